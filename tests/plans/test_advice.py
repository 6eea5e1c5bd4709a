"""Steady income, carrying on, gentle cuts, a district's own start, and changes from a year."""

from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import Dataset, InputError, optimize, plan, read_districts, simulate
from reindeer_opt.notes import Kind, as_note
from reindeer_opt.plans import planner

PATH = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
CALM = {"winter.variation": 0}
GROUPS = ["calves_slaughtered", "females_slaughtered", "males_slaughtered"]


def steady(district=11, years=50, **options):
    return plan(district, years=years, steady_income=True, **{"price_limits": False, **options})


def noted(result, words, kind=None):
    return any(words in note and kind in (None, as_note(note).kind) for note in result.notes)


@pytest.fixture(scope="module")
def eleven():
    return steady(years=80, parameters={"winter.variation": 0.3})


@pytest.fixture(scope="module")
def uneven_eur():
    return plan(18, price_limits=False).summary["present_value_eur"]


def test_a_steady_income_settles_for_little_value(eleven):
    late = eleven.rows[40:]
    assert list(late["net_revenue_eur"]) == pytest.approx([318_960] * 40, rel=0.05)
    assert late["reindeer"].pct_change().abs().max() < 0.02
    assert 0.98 < eleven.summary["present_value_eur"] / 11_355_535 < 1
    assert noted(eleven, "probably too short")
    assert noted(eleven, "winter.variation has no effect")


def test_rows_have_calendar_years_counted_herds_and_no_noise(eleven):
    rows = eleven.rows
    assert list(rows.loc[0, ["calendar_year", "slaughter_year"]]) == [2007, 2008]
    assert rows["counted_reindeer"][0] == pytest.approx(9179)
    assert list(rows[GROUPS].sum(axis=1)) == pytest.approx(list(rows["slaughtered"]), abs=0.02)
    calves = eleven.tables["classes"].query("year == 3 and age == 0")["slaughtered"].sum()
    assert rows["calves_slaughtered"][3] == pytest.approx(calves, abs=0.01)
    assert not rows["feed_kg_per_reindeer"].between(1e-12, 1e-3).any()
    assert "18 of 80 rows shown" in repr(eleven)


def test_a_settled_steady_income_repeats_the_steady_state():
    long, best = steady(years=150), optimize(11).rows.loc[0, PATH].to_numpy(float)
    assert long.rows[PATH].iloc[-1].to_numpy() == pytest.approx(best, rel=1e-5)
    followed = simulate(plan=long, years=150, runs=1, parameters=CALM)
    assert followed.rows[PATH].to_numpy() == pytest.approx(long.rows[PATH].to_numpy(), rel=1e-5)


@pytest.mark.parametrize("within", [planner._PRICED_WITHIN, 0.05], ids=["rough", "too rough"])
def test_a_steady_income_costs_what_the_plan_without_it_gains(within, uneven_eur, monkeypatch):
    """A solve that is too rough for the simulator to repeat must be done again in full."""
    monkeypatch.setattr(planner, "_PRICED_WITHIN", within)
    summary = steady(18, price_limits=True).summary
    freer_eur = summary["present_value_eur"] + summary["cost_of_steady_income_eur"]
    assert freer_eur == pytest.approx(uneven_eur, rel=1e-3)


def test_the_transition_is_costed_from_the_rows():
    result = steady(8, years=150, max_herd_change=0.05, parameters={"economy.feed_price": 0.6})
    rows, summary = result.rows, result.summary
    gaps = (rows["net_revenue_eur"] - rows["carry_on_net_revenue_eur"]) / 1.02 ** (rows["year"] + 1)
    ahead = [0, *gaps.cumsum()]
    worst = min(min(ahead[first:]) - ahead[first] for first in range(151))
    assert summary["transition_cost_eur"] == pytest.approx(-worst, abs=1)
    assert (gaps.cumsum()[summary["payback_year"] :] >= 0).all()
    assert not noted(result, "drastic")


def test_a_deep_cut_is_measured_and_warned_of(eleven):
    herd, summary = eleven.rows["reindeer"], eleven.summary
    assert summary["deepest_cut_pct"] == pytest.approx(100 * (1 - herd.min() / herd[0]), abs=0.01)
    assert summary["years_of_loss"] == (eleven.rows["net_revenue_eur"] < 0).sum() > 5
    assert noted(eleven, "This plan is drastic", Kind.WARNING)


def test_a_gentler_cut_keeps_more_animals_and_less_value(monkeypatch):
    monkeypatch.setattr("reindeer_opt.plans.plan.answer.CUTS", (0.05, 0.1, 0.15))
    table = steady(7, years=5, trade_off=True, jobs=2).tables["trade_off"]
    gentle, _, usual = table.to_dict("records")
    alone = steady(7, years=5, max_herd_change=0.05).summary
    assert gentle["present_value_eur"] == pytest.approx(alone["present_value_eur"])
    assert (gentle["max_herd_change_pct"], usual["value_change_pct"]) == (5, 0)
    assert gentle["smallest_herd"] > usual["smallest_herd"]
    assert gentle["value_change_pct"] < 0


def test_the_plan_under_the_other_biology_is_its_own_best():
    beside, alone = (
        steady(17, 12, biology="fed"),
        steady(17, 12, biology="foraging", other_biology=False),
    )
    assert beside.tables["other_biology"][PATH].to_numpy() == pytest.approx(
        alone.rows[PATH].to_numpy()
    )
    assert list(beside.tables["biologies"]["biology"]) == ["fed", "foraging"]
    assert noted(beside, "Under both, the plan cuts the herd")
    followed = simulate(plan=beside, runs=1, parameters=CALM)
    assert followed.rows[PATH].to_numpy() == pytest.approx(beside.rows[PATH].to_numpy())
    assert len(followed.tables["biologies"]) == 2


def test_a_plan_that_grazes_the_lichen_bare_says_so():
    result = steady(11, 12, biology="foraging")
    assert result.summary["steady_lichen_kg_ha"] == pytest.approx(50)
    assert noted(result, "Under foraging the plan leaves the lichen at its floor of 50 kg/ha")


def test_a_herd_above_its_permit_and_near_the_floor_gets_time():
    given = {"limits.keep_to_permitted_herd": True, "district.permitted_herd": 6000}
    result = steady(11, 60, max_herd_change=0.05, parameters=given | {"start.lichen_kg_ha": 50})
    rows = result.rows
    assert rows["counted_reindeer"][8] > 6000 >= rows["counted_reindeer"][9:].max()
    assert rows["lichen_kg_ha"].min() < 50 < rows["lichen_kg_ha"].iloc[-1]
    assert noted(result, "come down only by 2016")
    assert noted(result, "cannot cut its herd fast enough")


@pytest.mark.parametrize(("permitted", "exceeded"), [(9000, True), (20_000, False), (None, False)])
def test_a_plan_warns_of_a_herd_above_the_permitted_one(permitted, exceeded):
    (district,) = read_districts().select(18)
    result = steady(18, 30, data=Dataset((replace(district, permitted_herd=permitted),)))
    counted = result.rows["counted_reindeer"]
    assert 9000 < counted.max() < 20_000
    assert noted(result, "exceeds the permitted herd", Kind.WARNING) == exceeded
    year = 2007 + (counted > 9000).idxmax()
    assert noted(result, f"first in {year}, with up to {counted.max():,.0f} counted") == exceeded


def test_the_start_has_the_structure_that_was_counted():
    (district,) = read_districts().select(18)
    given = {"females": 6000, "males": 500, "calves": 1326}
    last = replace(district.counts[-1], **{f"{n}_after_slaughter": x for n, x in given.items()})
    data = Dataset((replace(district, counts=(*district.counts[:-1], last)),))
    start = steady(18, 1, data=data).tables["classes"]
    groups = start.groupby(np.where(start["age"], start["sex"] + "s", "calves"))["reindeer"].sum()
    assert (0.9 * groups).to_dict() == pytest.approx(given)


def test_a_name_and_an_area_give_a_plan(tmp_path):
    (tmp_path / "districts.csv").write_text("district,lichen_pasture_ha\nNew,20000\n")
    result = steady(None, 3, data=tmp_path)
    assert result.rows["calendar_year"].isna().all()
    best = optimize(data=tmp_path).rows
    assert result.summary["present_value_eur"] == pytest.approx(
        best["net_revenue_eur"][0] / 0.02, rel=0.005
    )


def test_a_plan_prepares_for_lost_pasture_and_ends_at_its_optimum():
    lost = {"district_scale.lichen_pasture_ha": 0.7}
    changes = [{"from_year": 5, **lost}, {"from_year": 400, "economy.meat_price": 1}]
    result = steady("reference", 60, changes=changes)
    after = optimize("reference", parameters=lost).rows.loc[0, PATH].to_numpy(float)
    assert result.rows[PATH].iloc[-1].to_numpy() == pytest.approx(after, rel=0.03)
    assert noted(result, "year 400 comes after the last year shown, and it has no effect")
    followed = simulate(plan=result, runs=1, parameters=CALM)
    assert followed.rows[PATH].to_numpy() == pytest.approx(result.rows[PATH].to_numpy())


def test_processes_predators_and_a_capped_subsidy_reach_the_plan(tmp_path):
    def falling(usual, meat_kg_ha, slope=0.2):
        return usual - slope * meat_kg_ha

    given = {
        "meat_price.slope": 0.3,
        "predators.mortality": 0.02,
        "economy.subsidy": 20,
        "economy.subsidy_stops_at_permitted_herd": True,
    }
    options = {"processes": {"meat_price": falling}, "parameters": given}
    result = steady(18, **options)
    best = optimize(18, **options).rows.loc[0, PATH].to_numpy(float)
    assert result.rows[PATH].iloc[-1].to_numpy() == pytest.approx(best, rel=0.03)
    folder = reindeer_opt.save(result, tmp_path / "plan")
    with pytest.raises(InputError, match="your own functions for meat_price"):
        simulate(plan=folder)
    followed = simulate(plan=folder, runs=1, parameters=CALM, processes=options["processes"])
    assert followed.rows[PATH].to_numpy() == pytest.approx(result.rows[PATH].to_numpy())
