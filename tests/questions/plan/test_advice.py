"""Steady income, carrying on, gentle cuts, a district's own start, and changes from a year."""

from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt
from reindeer_opt import Dataset, InputError, optimize, plan, read_districts, simulate
from reindeer_opt.questions.plan.carrying_on import constant_herd_paths
from reindeer_opt.study.arguments import settle

PATH = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
CALM = {"winter.variation": 0}
GROUPS = ["calves_slaughtered", "females_slaughtered", "males_slaughtered"]


def steady(district=11, years=50, **options):
    return plan(district, years=years, steady_income=True, **{"price_limits": False, **options})


def noted(result, words):
    return any(words in note for note in result.notes)


@pytest.fixture(scope="module")
def eleven():
    return steady(years=80, parameters={"winter.variation": 0.3})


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


def test_carrying_on_holds_the_herd_and_is_what_the_slider_gives(eleven):
    held, study = eleven.tables["carrying_on"], settle()
    assert list(held["reindeer"]) == pytest.approx([9179 / 0.9] * 80)
    assert held["feed_kg_per_reindeer"].min() >= study.one(11).feeding_today_kg
    unfed = simulate(11, years=80, runs=1, parameters=CALM).summary["mean_present_value_eur"]
    assert eleven.summary["carry_on_present_value_of_years_shown_eur"] != pytest.approx(unfed)
    paths = constant_herd_paths(study, study.one(11), [5000, 9179 / 0.9])
    small, today = (paths[paths["herd"] == herd] for herd in (5000, 9179 / 0.9))
    assert today[PATH].to_numpy() == pytest.approx(held[PATH][:10].to_numpy())
    assert list(small["reindeer"][1:]) == pytest.approx([5000] * 9)
    assert small["lichen_kg_ha"].iloc[-1] > 128 > today["lichen_kg_ha"].iloc[-1]


def test_the_transition_is_costed_from_the_rows():
    result = steady(19, years=30, max_herd_change=0.05, parameters={"economy.feed_price": 0.6})
    rows, summary = result.rows, result.summary
    gaps = (rows["net_revenue_eur"] - rows["carry_on_net_revenue_eur"]) / 1.02 ** (rows["year"] + 1)
    worst = min(gaps[first:last].sum() for first in range(31) for last in range(first, 31))
    assert summary["transition_cost_eur"] == pytest.approx(-worst, abs=1)
    assert (gaps.cumsum()[summary["payback_year"] :] >= 0).all()
    assert not noted(result, "drastic")


def test_a_deep_cut_is_measured_and_warned_of(eleven):
    herd, summary = eleven.rows["reindeer"], eleven.summary
    assert summary["deepest_cut_pct"] == pytest.approx(100 * (1 - herd.min() / herd[0]), abs=0.01)
    assert summary["years_of_loss"] == (eleven.rows["net_revenue_eur"] < 0).sum() > 5
    assert noted(eleven, "This plan is drastic")


def test_a_gentler_cut_keeps_more_animals_and_less_value(monkeypatch):
    monkeypatch.setattr("reindeer_opt.questions.plan.answer.CUTS", (0.05, 0.15))
    gentle, usual = steady(7, years=5, trade_off=True).tables["trade_off"].to_dict("records")
    assert (gentle["max_herd_change_pct"], usual["value_change_pct"]) == (5, 0)
    assert gentle["smallest_herd"] > usual["smallest_herd"]
    assert gentle["value_change_pct"] < 0


def test_a_worker_gives_the_same_plan_under_the_other_biology():
    beside, alone = (
        steady(17, 12, biology="fed", jobs=2),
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
