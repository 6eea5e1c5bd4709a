import os

# Before NumPy loads: BLAS threads only slow down small matrices, and tests run in parallel.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")

from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import settings
from typer.testing import CliRunner

import reindeer_opt
from reindeer_opt.cli.app import app
from reindeer_opt.notes import Kind, Note

pytest_plugins = ["browser_fixtures", "hindcast_fixtures", "made_up"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli():
    """Run a command line, given as one string or as several arguments."""

    def run(words, *more):
        return CliRunner().invoke(app, [*words.split(), *map(str, more)], catch_exceptions=False)

    return run


@pytest.fixture(scope="session")
def result():
    """A small result with every kind of column, a further table, a note and a failure."""
    two = reindeer_opt.Dataset(reindeer_opt.read_districts().districts[:2])
    checked = reindeer_opt.check(two, parameters={"herd.least_uncounted_share": 0.3})
    kinds = pd.DataFrame(
        {
            "number": [0.1 + 0.2, None],
            "count": pd.array([1, None], dtype="Int64"),
            "switch": [True, False],
            "text": ["Näkkälä", None],
            "mixed": pd.Series([[1, 2], "a"], dtype=object),
        }
    )
    notes = (Note(Kind.NOTE, "test", "A note."),)
    return replace(checked, tables={"kinds": kinds}, notes=notes, failures=("A failure.",))
