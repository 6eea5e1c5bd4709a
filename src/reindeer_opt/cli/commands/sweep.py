"""`reindeer-opt sweep`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import reindeer_opt

from ...errors import InputError, require_whole
from ...parameters.reindeer import default_parameters
from ...questions.sweep import MOST_POINTS
from ...text_files import expanded
from .. import options as opt
from ..command import ALL_CORES, Group, command


def _checkpoint(out: Path) -> Path:
    return Path(f"{expanded(out).resolve()}.partial.jsonl")


@command(
    Group.EXPLORE,
    opt.MODEL | opt.OUTPUT | opt.CLUSTER | ALL_CORES,
    lambda out: _checkpoint(out).unlink(),
)
def run(
    vary: Annotated[
        list[str],
        Option(
            metavar="NAME=FROM:TO:COUNT",
            help=f"Evenly spaced values of a parameter. Repeatable, up to {MOST_POINTS:,} points "
            "in all districts together.",
        ),
    ],
    district: opt.Districts = None,
    out: opt.Out = None,
    **shared: Any,
) -> Any:
    """Optimize over a grid of parameters. With --out, an interrupted sweep resumes."""
    axes = {name: _spaced(name, text) for name, text in opt.assignments(vary, "--vary").items()}
    return reindeer_opt.sweep(district, vary=axes, checkpoint=out and _checkpoint(out), **shared)


def _spaced(name: str, text: str) -> list[float]:
    # An unknown name is left for the sweep itself to refuse.
    entry = default_parameters().entries.get(name, default_parameters().entries["economy.interest"])
    try:
        start, stop, number = text.split(":")
        first, last, count = entry.typed_number(start), entry.typed_number(stop), int(number)
    except ValueError:
        raise InputError(f"--vary takes NAME=FROM:TO:COUNT, not {name}={text}.") from None
    require_whole(f"The COUNT of {name}", count, 1, MOST_POINTS)
    # Rounding keeps 0.30000000000000004 out of the tables, and the last value within its range.
    return [float(f"{first + (last - first) * i / max(count - 1, 1):.14g}") for i in range(count)]
