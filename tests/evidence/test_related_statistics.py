"""The related studies' own statistics, on made-up runs."""

import runpy
from collections import defaultdict

import pandas as pd
import pytest

from reindeer_opt.shipped import shipped_path


def script(name):
    return runpy.run_path(str(shipped_path("studies/related") / name))


def test_the_gain_from_shooting_bucks_compares_the_same_year():
    hunted = pd.DataFrame({"run": 14.0}, index=range(1, 21))
    unhunted = hunted - 3
    unhunted.loc[2] = 14
    deer = defaultdict(lambda: hunted, {"no hunt": unhunted})
    claims = script("deer_aspen.py")["hunting_claims"](deer)
    assert [each.ours for each in claims if "gain" in each.claim] == [3, 3]


def test_foals_are_counted_against_females_from_each_age():
    ages = pd.DataFrame(
        {"age_years": [0, 0, 1, 1, 3, 3], "female": [True, False] * 3, "horses": 10}
    ).assign(collapse=True, deaths=1, starved=1, days_to_starvation=300)
    found = script("konik.py")["age_statistics"](ages)
    assert [found[f"foals per 100 females aged {age}+"] for age in (1, 2)] == pytest.approx(
        [100, 200]
    )
