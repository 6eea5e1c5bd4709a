"""The study of the intervals' coverage, on a few made-up districts."""

import runpy

import numpy as np
import pytest

from reindeer_opt import Dataset, optimize
from reindeer_opt.shipped import shipped_path

STUDY = runpy.run_path(str(shipped_path("studies/further") / "intervals.py"))


def test_with_nothing_hidden_in_the_pasture_the_calibration_finds_the_true_herd(districts):
    truth, random = STUDY["Truth"](0, 0, 0, {}), np.random.default_rng(1)
    made, true_herds = zip(
        *(STUDY["made_up"](d, truth, random) for d in districts[6:12]), strict=True
    )
    misses = np.log(optimize(data=Dataset(made)).rows["reindeer"] / np.array(true_herds))
    # The grazing still drifts by 8%, and the herd's side is still hidden.
    assert np.sqrt(np.mean(misses**2)) < 0.15


def test_every_interval_of_the_wastage_alone_is_judged():
    claims, table = STUDY["study"](regions=0, sets=1, seed=1).values()
    assert claims["ours"].notna().all() and len(table) == 3 * (1 + 4 + 4)
    assert list(table["coverage"] + table["too_low"] + table["too_high"]) == pytest.approx([1] * 27)
    assert table["top_over_bottom"].dropna().between(1.05, 3).all()
