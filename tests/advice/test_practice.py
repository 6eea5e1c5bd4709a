"""Carrying on does what the records show."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reindeer_opt as ro
from reindeer_opt.calibration.practice import fit_losses, practice_of
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.herd import aged
from reindeer_opt.model.practice import Practice, slaughter_to
from reindeer_opt.model.simulation import GROUPS
from reindeer_opt.model.values import Values

P = Values(default_parameters())
SLAUGHTER = ["females_slaughtered", "males_slaughtered", "calves_slaughtered"]


@pytest.mark.parametrize("gaps", [False, True])
def test_the_practice_slaughters_as_the_records_do(made_up, gaps):
    for seed in range(100):
        years = made_up.years(seed, gaps)
        practice = practice_of(made_up.district(years), P)
        adults = practice.females_slaughtered, practice.males_slaughtered
        made_up.assert_like([*adults, practice.slaughtered - sum(adults)], years)
        assert not practice.assumed


def test_totals_alone_give_the_slaughter_and_usual_values_its_classes(made_up):
    years = made_up.years(0)
    by_class, totals = (practice_of(made_up.district(years, classes=c), P) for c in (True, False))
    assert totals.slaughtered == pytest.approx(by_class.slaughtered)
    assert totals.females_slaughtered + totals.males_slaughtered == pytest.approx(
        0.25 * totals.slaughtered
    )
    assert {"herd.default_mortality", "practice.calf_share_of_slaughter"} < set(totals.assumed)


def test_the_losses_are_those_of_the_counts_unless_the_data_give_them(made_up):
    level = dict.fromkeys(range(2011, 2025), ([800, 60, 140], [60, 20, 400]))
    district = made_up.district(level)
    assert fit_losses(district)["herd.default_mortality"].value == pytest.approx(0.06)
    counts = tuple(replace(each, traffic_predator_mortality_pct=3) for each in district.counts)
    assert fit_losses(replace(district, counts=counts)) == {}


@given(st.floats(0.8, 1), st.floats(0.06, 0.25), st.floats(0.02, 0.1), st.floats(0.03, 0.2))
def test_the_suited_herd_comes_back_every_year(survival, females, males, male_share):
    shares = Practice(survival, 0.9, females, males, male_share).winter_shares(survival)
    autumn = aged(shares, survival, survival, 0.9, P)
    slaughter = slaughter_to(1, shares, autumn, FLOATS)
    assert np.subtract(autumn, slaughter) == pytest.approx(shares, abs=1e-9)
    taken = [sum(slaughter[GROUPS[name]]) for name in ("females", "males")]
    assert taken == pytest.approx([females, males], abs=0.01)


@given(st.lists(st.floats(0, 0.02), min_size=30, max_size=30), st.floats(0, 0.5))
def test_any_herd_is_cut_to_size_without_negative_numbers(herd, size):
    shares = Practice(0.95, 0.5, 0.08, 0.03, 0.08).winter_shares(0.95)
    slaughter = slaughter_to(size, shares, herd, FLOATS)
    assert all(0 <= taken <= there for taken, there in zip(slaughter, herd, strict=True))
    can_stay = sum(herd) - herd[16] - herd[29]
    assert sum(herd) - sum(slaughter) == pytest.approx(min(size, can_stay), abs=1e-9)


@pytest.mark.parametrize(("biology", "seed"), [("paper", 2), ("fed", 3), ("foraging", 1)])
def test_beside_a_plan_carrying_on_slaughters_as_the_records_do(made_up, biology, seed):
    years = made_up.years(seed, gaps=biology == "fed")
    data = ro.Dataset((made_up.district(years),))
    options = {"price_limits": False, "other_biology": False}
    result = ro.plan(data=data, biology=biology, years=3, **options)
    first = result.tables["carrying_on"].iloc[0]
    assert first[["reindeer", "lichen_kg_ha"]].tolist() == pytest.approx(
        result.rows.loc[0, ["reindeer", "lichen_kg_ha"]].tolist()
    )
    made_up.assert_like(list(first[SLAUGHTER] / first["reindeer"]), years)
    unrecorded_kg = result.run["fitted"].get("Made-up", {}).get("herd.unrecorded_feed_kg", 0)
    assert first["feed_kg_per_reindeer"] == pytest.approx(20 + unrecorded_kg)
