"""A steady income evens the revenue out, and never gains by waste."""

from itertools import pairwise

import numpy as np
import pytest

from reindeer_opt import optimize, plan
from reindeer_opt.plans.income import Utility
from reindeer_opt.plans.plan.answer import build_problem
from reindeer_opt.runs.arguments import build_study

PATH = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]


@pytest.fixture(scope="module")
def steady(small):
    return small(plan, 19, years=300, steady_income=True, price_limits=True, interest=0.03)


def test_the_revenue_settles_at_the_optimums_for_little_value(small, steady):
    best = small(optimize, 19, interest=0.03).rows.loc[0, PATH].to_numpy(float)
    assert list(steady.rows["net_revenue_eur"][30:]) == pytest.approx([best[2]] * 270, rel=0.1)
    assert steady.rows[PATH].iloc[-1].to_numpy(float) == pytest.approx(best, rel=1e-5)
    assert 0 < steady.summary["cost_of_steady_income_eur"] < 0.02 * best[2] / 0.03


def test_the_objective_is_the_even_revenue_of_equal_utility(small, steady):
    unlimited = small(optimize, 19, interest=0.03)
    aversion = 0.3 / unlimited.rows["net_revenue_eur"][0]
    weights = 1.03 ** -steady.rows["year"]
    mean = np.average(np.exp(-aversion * steady.rows["net_revenue_eur"]), weights=weights)
    assert steady.summary["objective"] == pytest.approx(-np.log(mean) / aversion / 0.03, rel=1e-3)
    assert steady.summary["objective"] < steady.summary["present_value_eur"]


def test_a_looser_limit_is_never_worth_less_and_buys_no_idle_feed(small):
    plans = [
        small(plan, 5, years=1, steady_income=True, max_herd_change=change) for change in (0.1, 0.5)
    ]
    tighter, looser = (each.summary for each in plans)
    assert looser["objective"] > tighter["objective"]
    assert looser["present_value_eur"] > 0.99 * tighter["present_value_eur"]
    assert plans[1].rows["feed_kg_per_reindeer"][0] < 60


def test_no_limit_moves_the_utility_or_the_early_floors():
    def problem(**limits):
        study = build_study(parameters={"plan.steady_income": True, **limits}, over_years=True)
        return build_problem(study.one(11), 10)

    usual = problem()
    assert usual.early_floors_kg_ha
    for name, value in [
        ("plan.max_herd_change", 0.1),
        ("plan.max_herd_change", None),
        ("limits.max_herd", 4000),
        ("limits.fixed_feed_kg", 100),
    ]:
        limited = problem(**{name: value})
        assert limited.utility == pytest.approx(usual.utility)
        assert limited.early_floors_kg_ha == usual.early_floors_kg_ha
    assert problem(**{"lichen.floor_kg_ha": 200}).utility == pytest.approx(usual.utility)


def test_a_steady_state_that_earns_nothing_gets_an_even_revenue(small):
    free_eur = small(optimize, 18, {"economy.pasture_cost": 0}).rows
    area_ha = build_study().one(18).district.lichen_pasture_ha
    usual_eur = free_eur["net_revenue_eur"][0]
    given = {"economy.pasture_cost": usual_eur / area_ha}
    result = small(plan, 18, given, years=80, steady_income=True)
    assert result.summary["steady_net_revenue_eur"] == pytest.approx(0, abs=1)
    assert result.rows["net_revenue_eur"][40:].abs().max() < 0.05 * usual_eur


def test_the_trade_off_has_the_plans_that_each_limit_gives(small):
    options = {"years": 1, "steady_income": True, "interest": 0.04}
    table = (
        small(plan, trade_off=True, **options).tables["trade_off"].set_index("max_herd_change_pct")
    )
    alone = small(plan, max_herd_change=0.05, **options).summary
    assert table.loc[5, "present_value_eur"] == pytest.approx(alone["present_value_eur"])
    assert table.loc[15, "value_change_pct"] == 0
    assert all(looser > 0.99 * tighter for tighter, looser in pairwise(table["present_value_eur"]))


@pytest.mark.parametrize("revenue", [-50.0, 0.0, 3.0, 40.0])
def test_the_utility_has_its_slope_and_its_inverse(revenue):
    utility = Utility(0.05, 3.0)
    slope = (utility(revenue + 1e-4) - utility(revenue - 1e-4)) / 2e-4
    assert utility.slope(revenue) == pytest.approx(slope)
    assert utility.revenue_of(utility(revenue)) == pytest.approx(revenue, abs=1e-9)
