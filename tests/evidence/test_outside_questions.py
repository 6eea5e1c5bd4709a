"""The next inventory and the reasons for larger herds, against figures from separate programs."""

import runpy
from dataclasses import replace
from pathlib import Path

import pytest

import reindeer_opt

FURTHER = Path(__file__).parents[2] / "studies" / "further"
WHY = runpy.run_path(str(FURTHER / "why_larger_herds.py"))


def test_the_forecasts_of_the_next_inventory():
    forecasts = runpy.run_path(str(FURTHER / "outside_records.py"))["inventory_forecasts"]()
    assert list(forecasts["change_of_mean_pct"]) == pytest.approx(
        [-31, -45, -25, -25, -24, -44, -29, 0], abs=0.6
    )
    assert list(forecasts["mean_change_pct"][:5]) == pytest.approx(
        [-35, -53, -29, -31, -25], abs=0.6
    )


@pytest.fixture(scope="module")
def why():
    return reindeer_opt.reproduce("why-larger-herds", districts=["5", "11", "18"])


def test_the_subsidy_is_the_least_at_which_the_optimum_reaches_the_herd(why):
    row = why.tables["why_larger_herds_districts"].set_index("district").loc["11"]
    # The optimum of district 11 jumps past its herd between 80 and 100 €.
    assert 80 < row["subsidy_eur"] <= 100
    for change_eur, overstocked in ((0, False), (-150 / 96, True)):
        subsidy = {"economy.subsidy": row["subsidy_eur"] + change_eur}
        assert reindeer_opt.optimize(11, parameters=subsidy).rows["overstocked"][0] == overstocked
    assert row.isna()["interest_pct"]


def test_the_cost_is_the_revenue_lost_under_that_least_herd(why):
    row = why.tables["why_larger_herds_districts"].set_index("district").loc["11"]
    kept = reindeer_opt.optimize(11, parameters={"limits.min_herd": row["observed_reindeer"]})
    assert row["cost_eur"] == pytest.approx(318_960 - kept.rows["net_revenue_eur"][0], rel=1e-4)


def test_a_herd_that_is_too_large_or_not_too_large_gets_no_values(why):
    table = why.tables["why_larger_herds_districts"].set_index("district")
    assert table.at["18", "finding"] == WHY["NOT_ABOVE"]
    assert table.loc["18", list(WHY["LEVERS"])].isna().all()
    assert why.plot()["why_larger_herds_values"].axes


def test_it_takes_a_users_districts_under_a_fitted_biology():
    own = reindeer_opt.read_districts().districts[10]
    data = reindeer_opt.Dataset(
        (replace(own, name="Crowded"), replace(own, name="Uncounted", counts=()))
    )
    mostly_lost = {"district_scale.lichen_pasture_ha": 0.05}
    result = reindeer_opt.reproduce(
        "why-larger-herds", data=data, biology="foraging", parameters=mostly_lost
    )
    findings = list(result.tables["why_larger_herds_districts"]["finding"])
    assert findings == [WHY["CANNOT_CARRY"], "there is no count"]
