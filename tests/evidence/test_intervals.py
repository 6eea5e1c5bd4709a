"""The study of the intervals' coverage, on a few sets."""

import runpy

import pytest

from reindeer_opt import read_districts
from reindeer_opt.shipped import shipped_path

STUDY = runpy.run_path(str(shipped_path("studies/further") / "intervals.py"))


def test_surveys_without_error_give_back_the_truth():
    districts = read_districts().districts
    exact = STUDY["true_surveys"](districts)
    assert exact[[3, 7, 16]] == pytest.approx([430.8, 537.0, 111.0], abs=0.06)
    found = {(kind, of): ends for kind, of, *ends in STUDY["intervals_from"](districts, exact)}
    assert found["herd", "11"] == pytest.approx([5464, 5464], rel=1e-3)
    assert found["wastage", "summer_at_1000"] == pytest.approx([9.6, 9.6], rel=1e-3)


def test_every_interval_is_judged_under_both_kinds_of_error():
    claims, table = STUDY["study"](1, seed=1).values()
    assert claims["ours"].notna().all()
    assert len(table) == 2 * (3 + 4 + 4)
    assert set(table["coverage"] + table["too_low"] + table["too_high"]) == {1}
    assert table["top_over_bottom"].dropna().between(1.05, 3).all()
