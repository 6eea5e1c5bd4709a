from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest

import reindeer_opt
from reindeer_opt import Dataset

HOSTILE = ["<script>window.ran = 1</script>", "=SUM(A1)", "$x$", '../x"><img src=x>']


class Page(HTMLParser):
    """A written report: its visible text, and its tags."""

    def __init__(self, result):
        super().__init__()
        self.result, self.path = result, result.summary["path"]
        self.tags, self._words = [], []
        self.feed(Path(self.path).read_text(encoding="utf-8"))
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        if self.lasttag not in ("script", "style"):
            self._words.append(data)

    def values(self, tag, attribute):
        return [attrs.get(attribute) for name, attrs in self.tags if name == tag]


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    def written(runs=(), **options):
        return Page(reindeer_opt.report(runs, out=tmp_path_factory.mktemp("page"), **options))

    return written


@pytest.fixture(scope="session")
def hostile():
    """Districts 11, 18, 6 and 10 under names that mean something to a browser or a spreadsheet."""
    districts = reindeer_opt.read_districts().select([11, 18, 6, 10])
    named = [replace(each, name=name) for each, name in zip(districts, HOSTILE, strict=True)]
    named[3] = replace(named[3], counts=(), surveys=())
    return Dataset(tuple(named))


@pytest.fixture(scope="session")
def runs(hostile):
    first = hostile.districts[0].name
    wider = Dataset((*hostile.districts, *reindeer_opt.read_districts().select(range(1, 6))))
    return {
        "optimize": reindeer_opt.optimize(data=hostile),
        "uncertainty": reindeer_opt.uncertainty(first, draws=4, data=wider),
        "plan": reindeer_opt.plan(first, years=5, price_limits=False, data=hostile),
        "simulate": reindeer_opt.simulate(first, years=10, runs=20, data=hostile),
        "sweep": reindeer_opt.sweep(first, vary={"economy.meat_price": [9, 11]}, data=hostile),
    }


@pytest.fixture(scope="session")
def full(write, runs):
    return write(runs.values())
