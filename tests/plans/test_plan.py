"""Plans against balances, other commands and simple rules."""

from itertools import product

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import InputError, optimize, plan, rerun, simulate
from reindeer_opt.model.algebra import ARRAYS
from reindeer_opt.model.simulation import discount_factors, run_district, to_size
from reindeer_opt.plans.start import optimal_shares, unlimited_optimum
from reindeer_opt.runs.arguments import build_study

PATH = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
CALM = {"winter.variation": 0}
NO_LIMIT = {"plan.max_herd_change": None}


def about(result, subject):
    return [note for note in result.notes if note.subject == subject]


def path_of(result):
    return result.rows[PATH].to_numpy(float)


@pytest.fixture(scope="module")
def paper():
    return plan(11, years=80, biology="paper")


@pytest.fixture(scope="module")
def calibrated():
    return plan(11, years=100)


@pytest.fixture(scope="module")
def unlimited(small):
    return small(plan, given=NO_LIMIT, years=30)


def test_the_overgrazed_herd_falls_and_the_lichen_settles_at_the_optimum(paper):
    rows = paper.rows
    assert list(rows.loc[0, PATH[:2]]) == pytest.approx([9179 / 0.9, 128])
    assert rows["reindeer"][10] == pytest.approx(9179 / 0.9 * 0.85**10, rel=1e-4)
    # The optimum cycles around the steady state, so single years stray further than the mean.
    assert rows["lichen_kg_ha"][30:].mean() == pytest.approx(627, rel=0.01)
    assert list(rows["lichen_kg_ha"][30:]) == pytest.approx([627] * 50, rel=0.05)
    assert rows["reindeer"].pct_change().abs().max() <= 0.15 + 1e-6
    assert paper.summary["reaches_regime"] == "natural pasture"


def test_the_summary_adds_up_from_the_rows(paper):
    rows, summary = paper.rows, paper.summary
    shown = (rows["net_revenue_eur"] / 1.02 ** (rows["year"] + 1)).sum()
    later = 327_098 / 0.02 / 1.02**80
    assert summary["present_value_eur"] == pytest.approx(shown + later, rel=0.005)
    assert summary["objective"] == pytest.approx(summary["present_value_eur"])
    herd = rows["reindeer"]
    assert summary["deepest_cut_pct"] == pytest.approx(100 * (1 - herd.min() / herd[0]), abs=0.01)
    assert summary["years_of_loss"] == (rows["net_revenue_eur"] < 0).sum() > 5
    assert f"{summary['present_value_eur']:,.0f} €" in " ".join(repr(paper).split())
    assert "cost_of_limits_eur" not in summary


def test_the_rows_agree_with_the_classes_and_have_no_noise(paper):
    rows, groups = paper.rows, [f"{name}_slaughtered" for name in ("calves", "females", "males")]
    assert rows["counted_reindeer"][0] == pytest.approx(9179)
    assert list(rows[groups].sum(axis=1)) == pytest.approx(list(rows["slaughtered"]), abs=0.02)
    calves = paper.tables["classes"].query("year == 3 and age == 0")["slaughtered"].sum()
    assert rows["calves_slaughtered"][3] == pytest.approx(calves, abs=0.01)
    assert not rows["feed_kg_per_reindeer"].between(1e-12, 1e-3).any()


def test_the_plan_beats_every_constant_herd_reached_within_its_limit(paper):
    eleven = build_study(biology="paper").one(11)
    district, p, start = eleven.district, eleven.p, eleven.start()
    shares, herds_ha = optimal_shares(unlimited_optimum(district, p), p), np.linspace(0.01, 0.1, 30)
    values = []
    for feed_kg, fed_years in product((60, 120), (10, 20)):
        rule = to_size(
            lambda year: np.maximum(herds_ha, sum(start.herd) * 0.85 ** (year + 1)), 0, shares
        )._replace(feed_kg=lambda year, kg=feed_kg, last=fed_years: kg * (year < last))
        years = run_district(start, rule, [np.ones(30)] * 300, district, p, ARRAYS)
        revenues = [year.accounts.net_revenue_eur for year in years]
        values += list(discount_factors(300, 0.02) @ revenues)
    best_eur = max(values) * district.lichen_pasture_ha
    assert 0.7 < best_eur / paper.summary["present_value_eur"] < 1


def test_the_simulator_replays_a_plan_from_its_record_alone(calibrated):
    replay = rerun(simulate(plan=calibrated, runs=1, parameters=CALM))
    assert path_of(replay) == pytest.approx(path_of(calibrated), rel=1e-4)


def test_carrying_on_is_what_simulate_shows(calibrated):
    ours, theirs = calibrated.tables["carrying_on"][:20], simulate(11, years=20, runs=1)
    assert ours[PATH].to_numpy() == pytest.approx(path_of(theirs))
    assert list(calibrated.rows.loc[0, PATH[:2]]) == pytest.approx(list(ours.loc[0, PATH[:2]]))


def test_carrying_on_has_no_value_if_its_lichen_runs_out(calibrated):
    assert calibrated.rows["carry_on_lichen_kg_ha"].iloc[-1] < 5
    assert calibrated.summary["carry_on_present_value_eur"] is None


def test_thin_lichen_dips_only_while_the_herd_comes_down_and_takes_no_feed(calibrated):
    lichen_kg_ha = calibrated.rows["lichen_kg_ha"]
    today = lichen_kg_ha[0]
    assert 0.7 * today < lichen_kg_ha.min() < 0.9 * today
    assert lichen_kg_ha[20:].min() == pytest.approx(today, rel=1e-5)
    assert calibrated.rows["feed_kg_per_reindeer"].max() == 0
    assert about(calibrated, "lichen floor")
    assert about(calibrated, "at the floor")
    assert about(calibrated, "free food")


def test_a_district_under_its_floor_gets_time_to_reach_it(small):
    given = {"lichen.floor_kg_ha": 900}
    lichen_kg_ha = small(plan, 18, given, years=60, interest=0.05).rows["lichen_kg_ha"]
    assert lichen_kg_ha[1] < 900
    assert lichen_kg_ha[15:].min() == pytest.approx(900, rel=1e-5)


def test_a_short_horizon_is_not_cashed_out(small, unlimited):
    short = small(plan, given=NO_LIMIT, years=5)
    assert path_of(short) == pytest.approx(path_of(unlimited)[:5], rel=1e-3)


def test_the_transition_is_costed_from_the_rows(small):
    result = small(plan, 7, {"start.reindeer": 3000}, interest=0.1)
    rows, summary = result.rows, result.summary
    discounts = 1.1 ** -(rows["year"] + 1.0)
    ahead = [
        0,
        *(discounts * (rows["net_revenue_eur"] - rows["carry_on_net_revenue_eur"])).cumsum(),
    ]
    worst = min(min(ahead[first:]) - ahead[first] for first in range(151))
    assert summary["transition_cost_eur"] == pytest.approx(-worst, abs=1)
    assert ahead[summary["payback_year"]] < 0 <= min(ahead[summary["payback_year"] + 1 :])
    carried_on_eur = (discounts * rows["carry_on_net_revenue_eur"]).sum()
    assert summary["carry_on_present_value_eur"] == pytest.approx(carried_on_eur, rel=1e-4)


def test_limits_hold_together_and_have_a_cost(small, unlimited):
    limits = {
        "limits.max_herd": 12_000,
        "plan.min_revenue_eur": 500_000,
        "plan.lichen_target_kg_ha": 900,
        "plan.lichen_target_year": 12,
    }
    result = small(plan, 18, limits, years=30, max_herd_change=0.05, price_limits=True)
    herd, lichen, revenue = path_of(result).T
    assert herd.max() < 12_000.01
    assert np.abs(herd[1:] / herd[:-1] - 1).max() < 0.050001
    assert revenue.min() > 499_999
    assert lichen[12:].min() == pytest.approx(900, abs=0.01)
    freer_eur = result.summary["present_value_eur"] + result.summary["cost_of_limits_eur"]
    assert freer_eur == pytest.approx(unlimited.summary["present_value_eur"])


def test_a_herd_that_may_not_change_is_valued_as_one():
    result = plan(18, years=20, max_herd_change=0)
    assert result.summary["steady_reindeer"] == pytest.approx(7826 / 0.9)
    assert list(result.rows["reindeer"]) == pytest.approx([7826 / 0.9] * 20)


def test_a_herd_that_does_not_pay_is_wound_up(small):
    result = small(plan, 11, {"economy.meat_price": 1}, years=60, steady_income=True)
    rows, area_ha = result.rows, build_study().one(11).district.lichen_pasture_ha
    assert result.summary["reaches_regime"] == "no herd"
    assert list(rows["reindeer"][:20].pct_change()[1:]) == pytest.approx([-0.15] * 19, abs=1e-5)
    assert rows["reindeer"][40:].max() == 0
    assert list(rows["net_revenue_eur"][40:]) == pytest.approx([-1.14 * area_ha] * 20)


def test_a_herd_above_its_permit_gets_time_to_come_down():
    given = {"limits.keep_to_permitted_herd": True, "district.permitted_herd": 9500}
    result = plan(19, years=20, max_herd_change=0.05, parameters=given)
    counted = result.rows["counted_reindeer"]
    assert counted[4] > 9500.01 > counted[5:].max()
    (warning,) = about(result, "limits.keep_to_permitted_herd")
    assert str(result.rows["calendar_year"][5]) in warning


def test_a_plan_warns_of_a_herd_above_the_permitted_one(small, paper):
    result = small(plan, 18, {"district.permitted_herd": 9500}, years=20)
    counted = result.rows["counted_reindeer"]
    (warning,) = about(result, "limits.keep_to_permitted_herd")
    assert str(result.rows["calendar_year"][(counted > 9500).idxmax()]) in warning
    assert f"{counted.max():,.0f}" in warning
    assert not about(paper, "limits.keep_to_permitted_herd")


def test_the_start_decides_between_coexisting_steady_states():
    options = {"biology": "paper", "parameters": {"economy.feed_price": 0.325}}
    # Good lichen has the higher yearly revenue, so revenue does not decide.
    assert optimize(5, **options).rows["lichen_kg_ha"][0] > 200
    options["parameters"] |= {"start.lichen_kg_ha": 50, "start.reindeer": 1600}
    result = plan(5, years=5, **options)
    assert result.summary["reaches_regime"] == "intensive feeding"
    assert about(result, "regimes")


def test_a_name_and_an_area_give_a_plan_that_is_worth_the_optimums_perpetuity(tmp_path):
    (tmp_path / "districts.csv").write_text("district,lichen_pasture_ha\nNew,20000\n")
    options = {"data": tmp_path, "interest": 0.04}
    result, best = plan(years=3, steady_income=True, **options), optimize(**options).rows
    assert result.rows["calendar_year"].isna().all()
    assert result.summary["present_value_eur"] == pytest.approx(
        best["net_revenue_eur"][0] / 0.04, rel=0.005
    )
    assert about(result, "start")


def test_a_plan_starts_from_the_optimum_or_from_given_classes(small):
    first = small(plan, 18, {"start.state": "optimum"}, years=1).rows.loc[0, PATH[:2]]
    assert list(first) == pytest.approx(list(small(optimize).rows.loc[0, PATH[:2]]))
    given = {
        "start.females": [0, 0, 0, 9, 0, 0],
        "start.males": [0, 0, 1, 0],
        "start.reindeer": 9000,
    }
    start = small(plan, 18, given, years=1).tables["classes"].query("reindeer > 0")
    assert start[["age", "reindeer"]].to_numpy() == pytest.approx(np.array([[3, 8100], [2, 900]]))


def test_a_plan_prepares_for_lost_pasture_and_ends_at_its_optimum(small):
    lost, options = {"district_scale.lichen_pasture_ha": 0.7}, {"interest": 0.04}
    changes = [{"from_year": 5, **lost}, {"from_year": 400, "economy.meat_price": 1}]
    result = small(plan, "reference", years=90, steady_income=True, changes=changes, **options)
    after = path_of(small(optimize, "reference", lost, **options))[0]
    assert path_of(result)[-1] == pytest.approx(after, rel=1e-4)
    assert "year 400" in about(result, "changes")[0]
    followed = simulate(plan=result, runs=1, years=90, parameters=CALM)
    assert path_of(followed) == pytest.approx(path_of(result), rel=1e-5)


def test_processes_and_fewer_age_classes_reach_the_plan(small, tmp_path):
    def falling(usual, meat_kg_ha, slope=0.2):
        return usual - slope * meat_kg_ha

    given = {
        "meat_price.slope": 0.3,
        "predators.mortality": 0.02,
    }
    options = {"processes": {"meat_price": falling}, "given": given}
    result = small(plan, years=90, steady_income=True, **options)
    assert result.tables["classes"].groupby("sex")["age"].max().to_dict() == {
        "female": 5,
        "male": 3,
    }
    assert path_of(result)[-1] == pytest.approx(path_of(small(optimize, **options))[0], rel=1e-4)
    folder = reindeer_opt.save(result, tmp_path / "plan")
    followed = simulate(plan=folder, runs=1, parameters=CALM, processes=options["processes"])
    assert path_of(followed) == pytest.approx(path_of(result), rel=1e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_herd_change": 15}, "15%"),
        ({"years": np.int64(1001)}, "1,000"),
        ({"parameters": {"plan.lichen_target_year": 5}}, "needs both"),
        ({"parameters": {"limits.fixed_lichen_kg_ha": 500}}, "cannot use"),
        ({"parameters": {"start.females[3]": 1}}, "no males"),
        ({"parameters": {"start.males[3]": 1}}, "no females"),
        ({"parameters": {"start.lichen_kg_ha": 0}}, "no lichen"),
    ],
)
def test_bad_plan_input(options, message):
    with pytest.raises(InputError, match=message):
        plan(11, **options)
