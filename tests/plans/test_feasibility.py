"""Impossible limits are named, and possible ones are never called impossible."""

import json
import re

import pytest

from reindeer_opt import plan
from reindeer_opt.plans.feasibility import Violation, violation_of_limits
from reindeer_opt.plans.plan.answer import build_problem
from reindeer_opt.runs.arguments import build_study

REVENUE = "plan.min_revenue_eur"
TARGET, YEAR = "plan.lichen_target_kg_ha", "plan.lichen_target_year"


def violation(district, years, **options):
    study = build_study(**options, over_years=True)
    return violation_of_limits(build_problem(study.one(district), years), years)


@pytest.mark.parametrize(
    ("flags", "status", "named"),
    [
        ("--max-herd 5000", "infeasible", "limits.max_herd = 5,000"),
        ("--min-revenue 1000000", "infeasible", f"{REVENUE} = 1,000,000"),
        ("--lichen-target 900 --target-year 3", "infeasible", f"{TARGET} = 900"),
        ("--set solver.max_iter=2", "failed", "iteration limit"),
    ],
)
def test_an_impossible_plan_names_the_limit_and_gives_no_path(cli, flags, status, named):
    done = cli(f"plan --district 11 --no-price-limits --format json {flags}")
    document = json.loads(done.stdout)
    assert (done.exit_code, document["rows"], document["summary"]["status"]) == (1, [], status)
    assert document["summary"]["present_value_eur"] is None
    assert named in done.stderr


def test_only_the_limits_in_conflict_are_named(small):
    limits = {REVENUE: 150_000, TARGET: 2000, YEAR: 40, "limits.max_herd": 50_000}
    result = small(plan, 11, limits)
    assert result.summary["status"] == "infeasible"
    assert REVENUE in result.failures[0]
    assert TARGET in result.failures[0]
    assert "limits.max_herd" not in result.failures[0]


def test_the_nearest_value_in_the_message_is_where_a_limit_becomes_possible(small):
    free = {"plan.max_herd_change": None}
    (failure,) = small(plan, 11, free | {REVENUE: 200_000}).failures
    edge_eur = float(re.search(rf"{REVENUE} to ([\d,]+)", failure)[1].replace(",", ""))
    assert small(violation, 11, free | {REVENUE: 0.99 * edge_eur}, years=40) == Violation(0.0)
    assert REVENUE in small(violation, 11, free | {REVENUE: 1.02 * edge_eur}, years=40).limits


def test_limits_that_a_known_plan_only_just_meets_are_possible(small):
    rows = small(plan, 7, years=21, steady_income=True).rows
    limits = {
        REVENUE: rows["net_revenue_eur"].min(),
        TARGET: rows["lichen_kg_ha"][12:].min(),
        YEAR: 12,
        "limits.min_herd": rows["reindeer"][1:].min(),
        "limits.max_herd": rows["reindeer"][1:].max(),
    }
    assert small(violation, 7, limits, years=20) == Violation(0.0)
