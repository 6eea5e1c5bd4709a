"""Impossible limits are found by one program, and possible ones are never called impossible."""

import re

import pytest

from reindeer_opt import plan
from reindeer_opt.plans import program
from reindeer_opt.plans.feasibility import Violation, violation_of_limits
from reindeer_opt.plans.plan.answer import build_problem
from reindeer_opt.runs.arguments import build_study

REVENUE, TARGET, YEAR = (
    "plan.min_revenue_eur",
    "plan.lichen_target_kg_ha",
    "plan.lichen_target_year",
)


def violation(district, limits, years=40):
    study = build_study(parameters=limits, over_years=True)
    problem, _ = build_problem(study.fit(study.one(district)), years)
    return violation_of_limits(problem, years)


@pytest.mark.parametrize(
    ("district", "limits", "named", "innocent"),
    [
        (
            11,
            {REVENUE: 150_000, TARGET: 2000, YEAR: 40, "limits.max_herd": 50_000},
            [REVENUE, TARGET],
            "limits.max_herd",
        ),
        (
            18,
            {TARGET: 1300, YEAR: 8, "plan.max_herd_change": 0.02, REVENUE: -1e7},
            [TARGET],
            REVENUE,
        ),
    ],
)
def test_one_solve_names_the_limits_in_conflict(monkeypatch, district, limits, named, innocent):
    solves, solve = [], program.solve
    monkeypatch.setattr(program, "solve", lambda *given: solves.append(given) or solve(*given))
    result = plan(district, parameters=limits)
    assert (result.summary["status"], len(solves)) == ("infeasible", 1)
    assert all(name in result.failures[0] for name in named)
    assert innocent not in result.failures[0]


def test_the_nearest_value_in_the_message_is_where_a_limit_becomes_possible():
    free = {"plan.max_herd_change": None}

    def nearest_eur(least_eur):
        (failure,) = plan(11, parameters=free | {REVENUE: least_eur}).failures
        return float(re.search(rf"at least {REVENUE} to ([\d,]+)", failure)[1].replace(",", ""))

    edge_eur = nearest_eur(280_000)
    assert violation(11, free | {REVENUE: 0.99 * edge_eur}) == Violation(0.0)
    assert nearest_eur(1.05 * edge_eur) == pytest.approx(edge_eur, rel=1e-3)


def test_limits_that_a_known_plan_only_just_meets_are_possible():
    rows = plan(7, years=41, steady_income=True, price_limits=False).rows
    limits = {
        REVENUE: rows["net_revenue_eur"].min(),
        TARGET: rows["lichen_kg_ha"][12:].min(),
        YEAR: 12,
        "limits.min_herd": rows["reindeer"][1:].min(),
        "limits.max_herd": rows["reindeer"][1:].max(),
    }
    assert violation(7, limits) == Violation(0.0)
