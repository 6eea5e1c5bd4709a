import json
from itertools import product

import numpy as np
import pytest

from reindeer_opt import InputError, optimize, plan, read_districts, rerun, simulate
from reindeer_opt.advice.rules import to_size
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import ARRAYS
from reindeer_opt.model.simulation import discount_factors, run_district
from reindeer_opt.model.values import Values
from reindeer_opt.plans.planner import Planner
from reindeer_opt.plans.start import optimal_shares, present_state, unlimited_optimum
from reindeer_opt.solver.ipopt import SolveFailure

PATH = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
CALM = {"winter.variation": 0}


def quick(district=11, years=40, **parameters):
    named = {name.replace("__", "."): value for name, value in parameters.items()}
    return plan(district, years=years, price_limits=False, parameters=named)


@pytest.fixture(scope="module")
def eleven():
    return plan(11, years=80)


def test_the_overgrazed_herd_falls_and_the_lichen_settles(eleven):
    rows = eleven.rows
    assert list(rows.loc[0, PATH[:2]]) == pytest.approx([9179 / 0.9, 128])
    assert rows["reindeer"][10] == pytest.approx(9179 / 0.9 * 0.85**10, rel=1e-4)
    # The optimum cycles around the steady state, so single years stray further than the mean.
    assert rows["lichen_kg_ha"][30:].mean() == pytest.approx(652, rel=0.01)
    assert list(rows["lichen_kg_ha"][30:]) == pytest.approx([652] * 50, rel=0.05)
    assert rows["reindeer"].pct_change().abs().max() <= 0.15 + 1e-6
    assert eleven.summary["reaches_regime"] == "natural pasture"


def test_the_present_value_adds_up_and_the_limit_has_a_cost(eleven):
    shown = (eleven.rows["net_revenue_eur"] / 1.02 ** (eleven.rows["year"] + 1)).sum()
    assert eleven.summary["present_value_of_years_shown_eur"] == pytest.approx(shown)
    later = 318960 / 0.02 / 1.02**80
    assert eleven.summary["present_value_eur"] == pytest.approx(shown + later, rel=0.005)
    assert 0.05 < eleven.summary["cost_of_limits_eur"] / eleven.summary["present_value_eur"] < 0.2


@pytest.mark.parametrize(
    ("district", "value_eur", "cost_eur"), [(11, 11_355_535, 1_222_305), (5, 5_722_010, 48_377)]
)
def test_a_plan_is_worth_what_both_releases_found(district, value_eur, cost_eur):
    summary = plan(district).summary
    assert summary["present_value_eur"] == pytest.approx(value_eur, rel=0.005)
    assert summary["cost_of_limits_eur"] == pytest.approx(cost_eur, abs=0.002 * value_eur)


def test_a_failure_beside_the_plan_is_reported_with_it(monkeypatch):
    def diverge(planner, problem, main):
        raise SolveFailure("Ipopt diverged")

    monkeypatch.setattr(Planner, "freer_value_eur", diverge)
    result = plan(18, years=np.int64(3), interest=0.1)
    assert (len(result.rows), result.summary["cost_of_limits_eur"]) == (3, None)
    assert "the cost of its limits is unknown: Ipopt diverged" in result.failures[0]


def test_the_conclusion_gives_the_value_and_the_steady_state(eleven):
    text = " ".join(repr(eleven).split())
    assert f"is worth {eleven.summary['present_value_eur']:,.0f} €" in text
    assert "5,464 reindeer on 652 kg/ha" in text
    assert "the model's optimum, and not advice" in text


def test_the_simulator_replays_a_plan_from_its_record_alone(eleven):
    replay = rerun(simulate(plan=eleven, runs=1, parameters=CALM))
    assert replay.rows[PATH].to_numpy() == pytest.approx(eleven.rows[PATH].to_numpy(), rel=1e-5)


def test_the_plan_beats_every_constant_herd_reached_within_its_limit(eleven):
    (district,), p = read_districts().select(11), Values(default_parameters())
    optimum = unlimited_optimum(district, p)
    start, _ = present_state(district, optimum, p)
    herds_ha = np.linspace(0.01, 0.13, 60)
    values = []
    for feed_kg, intake in product((0, 60, 120), (0.7, 0.8, 0.9)):
        rule = to_size(
            lambda year: np.maximum(herds_ha, sum(start.herd) * 0.85 ** (year + 1)),
            feed_kg,
            optimal_shares(optimum),
        )._replace(least_intake=intake)
        years = run_district(start, rule, [np.ones(60)] * 500, district, p, ARRAYS)
        values += list(
            discount_factors(500, 0.02) @ [each.accounts.net_revenue_eur for each in years]
        )
    best_eur = max(values) * district.lichen_pasture_ha
    assert 0.7 < best_eur / eleven.summary["present_value_eur"] < 1


def test_a_short_horizon_is_not_cashed_out(eleven):
    short = quick(years=5)
    assert short.rows[PATH].to_numpy() == pytest.approx(eleven.rows[PATH][:5].to_numpy(), rel=1e-3)


def test_a_plan_from_the_optimum_is_worth_its_perpetuity():
    value = quick("reference").summary["present_value_eur"]
    perpetuity = optimize("reference").rows["net_revenue_eur"][0] / 0.02
    assert value == pytest.approx(perpetuity, rel=0.005)


def test_limits_hold_together(cli):
    done = cli(
        "plan --district 18 --years 40 --no-price-limits --format json --max-herd 9500"
        " --max-herd-change 0.05 --min-revenue 500000 --lichen-target 1000 --target-year 12"
    )
    rows = json.loads(done.stdout)["rows"]
    herd, lichen, revenue = np.array([[row[name] for name in PATH] for row in rows]).T
    assert herd.max() < 9500.01
    assert np.abs(herd[1:] / herd[:-1] - 1).max() < 0.050001
    assert revenue.min() > 499_999
    assert lichen[12:].min() == pytest.approx(1000, abs=0.01)


def test_a_herd_that_may_not_change_is_valued_as_one():
    result = quick(18, plan__max_herd_change=0)
    assert result.summary["steady_reindeer"] == pytest.approx(7826 / 0.9)
    assert list(result.rows["reindeer"]) == pytest.approx([7826 / 0.9] * 40)


@pytest.mark.parametrize(
    ("feed_price", "regime"), [(0.38, "intensive feeding"), (0.5, "natural pasture")]
)
def test_a_plan_says_which_coexisting_steady_state_it_reaches(feed_price, regime):
    # Natural pasture has the higher yearly revenue at both prices, so revenue does not decide.
    steady = optimize(5, parameters={"economy.feed_price": feed_price}).rows
    assert steady["regime"][0] == "natural pasture"
    result = quick(5, economy__feed_price=feed_price, start__lichen_kg_ha=400, start__reindeer=1100)
    assert (result.summary["steady_states"], result.summary["reaches_regime"]) == (2, regime)
    assert any(f"reaches {regime}" in note for note in result.notes)


def test_a_late_change_of_price_can_turn_a_plan_to_the_other_steady_state():
    changes = [
        {"from_year": 12, "district_scale.lichen_pasture_ha": 0.6},
        {"from_year": 45, "economy.meat_price": 13},
    ]
    summary = plan(8, years=80, changes=changes, price_limits=False).summary
    assert summary["reaches_regime"] == "intensive feeding"
    # Release 0.2.0 found this value. A plan that stays on natural pasture is worth 1% less.
    assert summary["present_value_eur"] == pytest.approx(17_797_129, rel=0.005)


def test_a_high_interest_is_solved_in_stretches():
    result = quick(18, years=90, economy__interest=0.1)
    steady_kg_ha = optimize(18, interest=0.1).rows["lichen_kg_ha"][0]
    assert list(result.rows["lichen_kg_ha"][25:]) == pytest.approx([steady_kg_ha] * 65, rel=0.1)


def test_a_district_under_the_floor_gets_time_to_reach_it():
    lichen_kg_ha = quick(1).rows["lichen_kg_ha"]
    assert lichen_kg_ha[0] == 29
    assert lichen_kg_ha[30:].min() > 50


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--max-herd 5000", "limits.max_herd = 5,000 cannot be met in year 1"),
        ("--min-revenue 1000000", "plan.min_revenue_eur = 1,000,000 cannot be kept up"),
        ("--lichen-target 900 --target-year 3", "plan.lichen_target_kg_ha = 900 cannot be met"),
        ("--min-revenue 250000 --max-herd-change none", "meets plan.min_revenue_eur = 250,000"),
        ("--set solver.max_iter=2", "iteration limit"),
    ],
)
def test_an_impossible_plan_names_the_limit_and_gives_no_path(cli, flags, reason):
    done = cli(f"plan --district 11 --years 20 --format json {flags}")
    document = json.loads(done.stdout)
    assert (done.exit_code, document["rows"], document["summary"]["present_value_eur"]) == (
        1,
        [],
        None,
    )
    assert reason in done.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_herd_change": 15}, "Did you mean 15%"),
        ({"years": 0}, "years must be"),
        ({"years": np.int64(1001)}, "from 1 to 1,000"),
        ({"parameters": {"plan.lichen_target_year": 5}}, "needs both"),
        ({"parameters": {"limits.fixed_lichen_kg_ha": 500}}, "cannot use"),
    ],
)
def test_bad_plan_input(options, message):
    with pytest.raises(InputError, match=message):
        plan(11, **options)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ({"start.females[3]": 1}, "has no males"),
        ({"start.males[3]": 1}, "has no females"),
        ({"start.lichen_kg_ha": 0}, "has no lichen"),
    ],
)
def test_a_start_with_no_future_is_refused_by_plan_and_explained_by_simulate(start, message):
    with pytest.raises(InputError, match=message):
        plan(11, parameters=start)
    assert any(message in note for note in simulate(11, years=2, runs=1, parameters=start).notes)
