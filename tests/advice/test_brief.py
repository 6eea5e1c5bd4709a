import pickle
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
from babel.messages.extract import extract_from_dir
from babel.messages.frontend import parse_mapping_cfg
from babel.messages.pofile import read_po

import reindeer_opt as ro
from reindeer_opt.advice import brief as package
from reindeer_opt.advice.brief.language import Language

FOLDER = Path(package.__file__).parent
WORKBOOKS = Path(__file__).parents[1] / "fixtures" / "brief"
FELL, NORTH = WORKBOOKS / "fell-district.xlsx", WORKBOOKS / "north-district.xlsx"
DEEP_CUTS = {"advice.greatest_cut": 0.9}
CONSTANT_FEED = {"practice.feed_replaces_lichen": False}
(ELEVEN,) = ro.read_districts().select(11)
HOSTILE = "<script>window.ran = 1</script>"
SLAUGHTER = ["calves_slaughtered", "females_slaughtered", "males_slaughtered"]
LEVEL = dict.fromkeys(range(2011, 2025), ([4000, 300, 700], [300, 100, 2000]))
"""A herd of 5,000 that loses 6% and slaughters 2,400 every year."""


def text_of(result):
    page = Path(result.summary["path"]).read_text(encoding="utf-8")
    words = re.sub(r"(?s)<(style|script)>.*?</\1>|<img .*?>|<.*?>", " ", page)
    return " ".join(words.split())


def rows_of(result, section):
    """The figures of a section's table as the page shows them, by the label of their row."""
    page = Path(result.summary["path"]).read_text(encoding="utf-8")
    table = re.search(f'(?s)<section id="{section}">.*?</table>', page)[0]
    return {
        label.strip(): [
            None if cell == "–" else int(re.sub(r"[^\d-]", "", cell.replace("−", "-")) or 0)
            for cell in re.findall("<td>([^<]*)", cells)
        ]
        for label, cells in re.findall('(?s)<th scope="row">(.*?)</th>(.*?)</tr>', table)
    }


def years_of(result, option):
    return result.tables["advice"].query(f"option == '{option}'").reset_index(drop=True)


@pytest.fixture
def brief(tmp_path):
    def written(district, **options):
        return ro.brief(data=ro.Dataset((district,)), out=tmp_path, force=True, **options)

    return written


@pytest.fixture(scope="module")
def thin(tmp_path_factory):
    data = ro.Dataset((replace(ELEVEN, name=HOSTILE, permitted_herd=8000),))
    changes = [{"from_year": 2010 + year, "economy.feed_price": year + 0.6} for year in range(9)]
    return ro.brief(data=data, language="fi", changes=changes, out=tmp_path_factory.mktemp("thin"))


@pytest.fixture(scope="module")
def fell(tmp_path_factory):
    return ro.brief(data=FELL, out=tmp_path_factory.mktemp("fell"))


@pytest.fixture(scope="module")
def north(tmp_path_factory):
    return ro.brief(data=NORTH, out=tmp_path_factory.mktemp("north"))


def test_the_fell_district_gets_one_answer_that_is_like_its_records(fell):
    lichen, _, slaughter, _ = fell.summary["answers"]
    first = years_of(fell, "advised").iloc[0]
    assert lichen.startswith("It is too close to tell.")
    assert "A new survey in 2027" in fell.summary["answers"][1]
    assert first["feed_kg_per_reindeer"] == 12
    assert 2600 <= first[SLAUGHTER].sum() <= 3200
    assert first["calves_slaughtered"] / first[SLAUGHTER].sum() == pytest.approx(0.75, abs=0.05)
    quoted = [float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*", slaughter)[1:4]]
    assert quoted == pytest.approx(list(first[SLAUGHTER]), abs=5)
    assert "2024, recorded 2,569 488 188 3,245 7,300" in text_of(fell)


def test_level_records_come_back_with_the_income_of_their_own_books(brief, made_up):
    weights = {"calf_carcass_kg": 22, "female_carcass_kg": 33, "male_carcass_kg": 50}
    given = {"practice": weights, "economy.subsidy": 28.5}
    year = years_of(brief(made_up.district(LEVEL), parameters=given), "carry_on").iloc[0]
    assert list(year[SLAUGHTER]) == pytest.approx([2000, 300, 100], abs=0.5)
    # The animals that the count missed are fed and herded too, but get no subsidy.
    true_herd = 5000 / 0.9
    books = {
        "meat_eur": 10 * (2000 * 22 + 300 * 33 + 100 * 50),
        "subsidy_eur": 28.5 * 5000,
        "feed_cost_eur": 0.5 * 20 * true_herd,
        "pasture_cost_eur": 1.14 * 60_000,
        "other_costs_eur": 39.54 * true_herd + 13.35 * 2400,
    }
    assert dict(year[list(books)]) == pytest.approx(books, rel=0.01)


@pytest.mark.parametrize("seed", range(2))
def test_carrying_on_is_even_and_like_the_records(brief, made_up, seed):
    years = made_up.years(seed, gaps=seed % 2)
    held = ro.capacity(data=ro.Dataset((made_up.district(years),))).rows.iloc[0]
    # The pasture on which this herd about holds the lichen.
    area_ha = 60_000 * (held["observed_reindeer"] / held["holding_herd"]) ** 2
    result = brief(made_up.district(years, area_ha=area_ha), parameters=CONSTANT_FEED)
    path = years_of(result, "carry_on")
    assert np.ptp(path["lichen_kg_ha"]) < 0.15 * path["lichen_kg_ha"][0]
    assert np.ptp(path["net_revenue_eur"]) < 0.03 * path["net_revenue_eur"][0]
    for _, year in path.iterrows():
        taken = year[["females_slaughtered", "males_slaughtered", "calves_slaughtered"]]
        made_up.assert_like(list(taken / year["winter_herd"]), years)


def test_the_page_agrees_with_capacity(tmp_path):
    words = {"surely falls": "No.", "probably falls": "Probably not.", "surely holds": "Yes."}
    words |= {"uncertain": "It is too close to tell.", "probably holds": "Probably yes."}
    for row in ro.capacity([2, 18]).rows.itertuples():
        result = ro.brief(row.district, out=tmp_path, force=True)
        assert result.summary["answers"][0].startswith(words[row.lichen_outlook])
        assert f"About {float(f'{row.holding_herd_counted:.2g}'):,.0f} " in text_of(result)
        chance = result.tables["options"]["chance_lichen_holds"][0]
        assert chance == pytest.approx(row.chance_lichen_holds, abs=0.04)


def test_the_herd_meets_its_permit_at_once_and_then_falls_gently_to_the_holding_herd(thin):
    holding = ro.capacity(11).rows["holding_herd_counted"][0]
    herds = [9179, *(max(8000 * 0.95**year, holding) for year in range(10))]
    assert list(years_of(thin, "advised")["winter_herd"]) == pytest.approx(herds, abs=1)


def test_rebuilding_cuts_as_far_as_a_tenth_more_lichen_needs(tmp_path):
    lichen = years_of(ro.brief(4, out=tmp_path, parameters=DEEP_CUTS), "rebuild")["lichen_kg_ha"]
    assert lichen[10] / lichen[0] == pytest.approx(1.1, abs=0.01)


def test_where_the_lichen_rises_growth_is_offered_in_place_of_cuts(brief, made_up):
    district = made_up.district(LEVEL, lichen=(400, 650), area_ha=40_000)
    result = brief(district)
    herds = result.rows["winter_herd"]
    assert herds[1] == 5250
    proposed = ro.capacity(data=ro.Dataset((district,))).rows["proposed_herd_counted"][0]
    assert herds[10] == pytest.approx(proposed, abs=1)
    assert list(result.tables["options"]["option"]) == ["carry_on", "advised", "grow"]
    assert set(result.tables["measures"]["measure"]) == {"carry_on", "grow"}

    permitted = brief(replace(district, permitted_herd=5300))
    assert permitted.rows["winter_herd"].max() == 5300
    assert "probably bear" in permitted.summary["answers"][2]
    assert rows_of(permitted, "measures")["Grow to the permitted herd"][0] == 5300


@pytest.mark.parametrize("area_ha", [30_000, 90_000])
def test_one_survey_gives_no_verdict_no_growth_and_no_saved_feed(brief, made_up, area_ha):
    result = brief(made_up.district(LEVEL, lichen=(400,), area_ha=area_ha))
    lichen = result.summary["answers"][0]
    assert lichen.startswith("The records cannot tell.")
    assert "surveyed again" in lichen
    assert set(result.rows["winter_herd"]) == {5000}
    assert result.tables["advice"]["replacement_feed_eur"].min() > -1
    assert "Chance that" not in text_of(result)


def test_one_survey_does_not_show_that_the_lichen_is_running_out(brief, made_up):
    district = made_up.district(LEVEL, lichen=(100,), area_ha=12_000)
    lichen_kg_ha = ro.simulate(data=ro.Dataset((district,)), years=30, runs=1).rows["lichen_kg_ha"]
    assert lichen_kg_ha[10] > 10 > lichen_kg_ha[29]
    page = text_of(brief(district))
    assert "runs out" not in page and "nearly gone" not in page and "already thin" in page


def test_a_limit_on_the_yearly_change_holds_for_the_advice_unless_that_has_its_own(brief, made_up):
    district, for_plans = made_up.district(LEVEL, lichen=(500, 300)), {"plan.max_herd_change": 0.02}
    for given, herd in ((for_plans, 4900), (for_plans | {"advice.max_herd_change": 0.04}, 4800)):
        assert brief(district, parameters=given).rows["winter_herd"][1] == pytest.approx(herd)


def test_no_income_is_shown_once_the_lichen_has_run_out(tmp_path):
    result = ro.brief(1, out=tmp_path)
    years = years_of(result, "carry_on")
    is_known = years["net_revenue_eur"].notna()
    assert is_known[0]
    assert years["lichen_kg_ha"][is_known].min() > years["lichen_kg_ha"][~is_known].max()
    first_unknown = years["calendar_year"][~is_known].min()
    assert f"runs out in about {first_unknown}" in result.summary["answers"][3]
    assert rows_of(result, "options")["Net income, mean of the ten years"][0] is None
    assert result.rows["winter_herd"][10] < years["winter_herd"][10]


def test_a_loss_of_pasture_holds_in_every_row_of_the_page(north, tmp_path):
    loss = [{"from_year": 2029, "district_scale.lichen_pasture_ha": 0.88}]
    (tmp_path / "mine.toml").write_text(
        '[[change]]\nfrom_year = 2029\n"district_scale.lichen_pasture_ha" = 0.88\n'
    )
    result = ro.brief(data=NORTH, scenario=tmp_path / "mine.toml", out=tmp_path)
    measures, figures = result.tables["measures"], list(north.tables["measures"].columns[2:])
    assert list(measures.loc[0, figures]) == list(result.tables["options"].loc[0, figures])
    assert list(measures["measure"]) == list(north.tables["measures"]["measure"])
    assert (measures["lichen_kg_ha"] < north.tables["measures"]["lichen_kg_ha"]).all()
    assert measures.equals(
        ro.brief(data=NORTH, changes=loss, out=tmp_path / "b").tables["measures"]
    )


def test_dearer_feed_is_told_where_feed_is_over_a_third_of_the_costs(brief, made_up, fell):
    district = made_up.district(LEVEL, feed_kg=200)
    usual, dearer = (brief(district, parameters={"economy.feed_price": x}) for x in (0.5, 0.625))
    loss_eur = usual.rows["net_revenue_eur"][0] - dearer.rows["net_revenue_eur"][0]
    assert f"{round(loss_eur, -4):,.0f} € a year less" in usual.summary["answers"][3]
    assert "dearer" not in fell.summary["answers"][3]


def test_a_survey_that_would_narrow_nothing_is_not_offered(tmp_path):
    result = ro.brief(data=WORKBOOKS / "windridge.xlsx", out=tmp_path)
    lichen, herd, *_ = result.summary["answers"]
    assert lichen.startswith("It is too close to tell.")
    assert all(int(share) >= 5 for share in re.findall(r"(\d+)%", herd))


def test_a_poor_last_count_and_a_merger_are_told_and_do_not_move_the_advice(brief, made_up):
    district = made_up.district(LEVEL)
    usual = brief(district).rows
    last = district.counts[-1]
    names = [f"{name}_after_slaughter" for name in ("reindeer", "females", "males", "calves")]
    fewer = {name: getattr(last, name) * 0.7 / 0.9 for name in names}
    poor = replace(last, **fewer, uncounted_pct=30)
    result = brief(replace(district, counts=(*district.counts[:-1], poor)))
    assert "would have found 5,000" in text_of(result)
    assert list(result.rows.loc[0, SLAUGHTER]) == pytest.approx(usual.loc[0, SLAUGHTER], rel=0.05)

    halved = {year: np.divide(LEVEL[year], 2).tolist() for year in range(2011, 2016)}
    merged = brief(made_up.district(LEVEL | halved))
    assert "as in a merger" in text_of(merged)
    assert years_of(merged, "carry_on").loc[0, SLAUGHTER].sum() == pytest.approx(2400, rel=0.01)


def test_a_herd_does_not_grow_at_a_loss(brief, made_up):
    result = brief(made_up.district(LEVEL, lichen=(400, 650), feed_kg=200))
    assert years_of(result, "advised")["winter_herd"].max() == 5000
    assert "would not pay" in result.summary["answers"][2]


def test_one_hard_winter_is_not_taken_for_the_usual_feed(brief, made_up):
    district = made_up.district(LEVEL)
    hard = replace(district.counts[-1], feeding_kg_per_reindeer=90)
    later = [{"from_year": 2, "district_scale.feeding_kg_per_reindeer": 0.5}]
    later.append({"from_year": 3, "district.feeding_kg_per_reindeer": 60})
    district = replace(district, counts=(*district.counts[:-1], hard))
    result = brief(district, changes=later, parameters=CONSTANT_FEED)
    assert list(years_of(result, "carry_on")["feed_kg_per_reindeer"][:4]) == [20, 20, 10, 30]


def test_rebuilding_aims_at_a_given_target(brief, made_up):
    target = {"plan.lichen_target_kg_ha": 600, "plan.lichen_target_year": 8}
    result = brief(made_up.district(LEVEL), parameters=target)
    assert years_of(result, "rebuild")["lichen_kg_ha"][8] == pytest.approx(600, abs=2)
    beyond = brief(made_up.district(LEVEL), parameters=target | {"plan.lichen_target_year": 1})
    assert any("would not rebuild" in note for note in beyond.notes)


def test_a_dated_change_is_told_in_words_and_met_in_time(tmp_path):
    loss = [{"from_year": 2015, "district_scale.lichen_pasture_ha": 0.7}]
    result = ro.brief(18, changes=loss, parameters={"advice.max_herd_change": 0.025}, out=tmp_path)
    before, after = (ro.capacity(18, changes=c).rows["holding_herd_counted"][0] for c in ([], loss))
    page = text_of(result)
    assert "from 2015, the area of lichen pasture is 30% less" in page
    assert f"Before 2015, about {round(before, -2):,.0f} would" in page
    assert f"From 2015, about {round(after, -2):,.0f} would" in page
    assert "at most 2.5% a year" in page
    herds = years_of(result, "advised")["winter_herd"]
    assert herds[8] == pytest.approx(after, abs=1)
    assert herds.pct_change().min() == pytest.approx(-0.025, abs=2e-4)


def test_a_change_for_the_better_ends_the_cut(tmp_path):
    result = ro.brief(
        7, changes=[{"from_year": 2, "district.pasture_rotation": True}], out=tmp_path
    )
    lichen, _, herd, _ = result.summary["answers"]
    assert lichen.startswith("Probably not.")
    assert lichen.endswith("Would the lichen then hold? Yes.")
    assert "It can later grow" in herd
    herds = result.rows["winter_herd"]
    assert herds[1] == pytest.approx(0.95 * herds[0], abs=1)
    assert herds[1:].is_monotonic_increasing


def test_unrecorded_feed_is_told_where_fed_is_asked_for(tmp_path):
    fed = ro.brief(11, biology="fed", out=tmp_path)
    assert fed.rows["feed_kg_per_reindeer"].min() > 100
    assert "that the records do not show" in text_of(fed)


def test_without_a_survey_the_advice_is_the_practice_and_a_survey(brief, made_up):
    result = brief(made_up.district(LEVEL, lichen=()))
    assert "Have the lichen surveyed" in result.summary["answers"][2]
    assert np.allclose(result.tables["advice"][SLAUGHTER], [2000, 300, 100], atol=0.5)
    assert result.tables["advice"]["lichen_kg_ha"].isna().all()


def test_with_only_winter_totals_usual_values_are_named(brief, made_up):
    district = made_up.district(LEVEL, lichen=(90, 70), classes=False)
    counts = tuple(replace(each, reindeer_slaughtered=None) for each in district.counts)
    result = brief(replace(district, counts=counts))
    path = years_of(result, "carry_on")
    assert path.loc[0, SLAUGHTER].sum() == pytest.approx(5000 / 0.9 * (0.98 * 1.55 - 1), abs=2)
    assert path.loc[10, SLAUGHTER].sum() == pytest.approx(path.loc[0, SLAUGHTER].sum(), rel=0.05)
    assert "share of the slaughter is 75%" in text_of(result)


def test_a_name_and_an_area_give_a_rough_herd_and_no_slaughter(tmp_path):
    (tmp_path / "districts.csv").write_text("district,lichen_pasture_ha\nNew,50000\n")
    result = ro.brief(data=tmp_path, out=tmp_path / "page.html")
    lichen, herd, slaughter = result.summary["answers"]
    assert "no survey" in lichen
    assert herd.startswith("Roughly")
    assert slaughter.startswith("This page cannot say yet.")
    assert result.rows.empty
    assert "which the records lack" in text_of(result)


def test_the_finnish_page_has_finnish_numbers_and_no_english(thin):
    text = text_of(thin)
    assert "Poronhoitovuonna 2007/08 eloporoja oli 9 179" in text
    assert "vuodesta 2010 alkaen rehun hinta on 0,60 €/kg" in text
    assert not re.findall(r"\b(?:the|and|of|herd|is)\b", text, re.I)


def test_feed_replaces_the_lichen_that_the_northern_district_loses(north):
    years = years_of(north, "carry_on")
    more_kg = np.ptp(years["feed_kg_per_reindeer"])
    assert more_kg > 10
    true_herd = years["winter_herd"][10] / 0.9
    price_eur_kg = years["feed_cost_eur"][10] / years["feed_kg_per_reindeer"][10] / true_herd
    assert years["replacement_feed_eur"][10] == pytest.approx(price_eur_kg * more_kg * true_herd)
    assert f"{more_kg:.0f} kg more" in north.summary["answers"][3]


def test_the_year_from_which_carrying_on_earns_less_is_that_of_the_tables(tmp_path):
    result = ro.brief(4, out=tmp_path, parameters={"economy.feed_price": 0.8})
    carried_on, advised = (years_of(result, o)["net_revenue_eur"] for o in ("carry_on", "advised"))
    year = int(re.search(r"From (\d+) on", result.summary["answers"][3])[1]) - 2009
    assert (carried_on[year:] < advised[year:]).all()
    assert year == 0 or carried_on[year - 1] >= advised[year - 1]


def test_compensation_has_a_row_and_the_column_adds_up(tmp_path):
    result = ro.brief(data=WORKBOOKS / "predator-district.xlsx", out=tmp_path)
    rows = rows_of(result, "options")
    assert rows["Compensation"][0] == pytest.approx(222_000, rel=0.03)
    assert rows["Subsidy"][0] == pytest.approx(28.5 * 1918, abs=500)
    labels = list(rows)
    net = "Net income, mean of the ten years"
    sources = labels[labels.index("Meat, € a year") : labels.index(net)]
    assert list(np.sum([rows[label] for label in sources], axis=0)) == rows[net]
    assert rows_of(result, "measures")["Carry on"][3] == rows[net][0]


def test_a_rotation_that_began_within_the_records_is_history(tmp_path):
    result = ro.brief(data=WORKBOOKS / "rotation-began.xlsx", out=tmp_path)
    lichen, herd, *_ = result.summary["answers"]
    assert lichen.startswith("Probably yes.")
    assert "from 2015, pasture rotation is in use" in lichen
    assert "What if" not in lichen
    assert int(re.search(r"[\d,]+", herd)[0].replace(",", "")) == pytest.approx(7100, rel=0.05)
    assert "rotation" not in set(result.tables["measures"]["measure"])


@pytest.mark.parametrize(
    "what_if",
    [
        {"scenario": "summer-rotation"},
        {"parameters": {"district_scale.lichen_pasture_ha": 2}},
        {"parameters": {"lichen.grazing_factor": 0.3, "start.lichen_kg_ha": 150}},
        {"parameters": {"start.reindeer": 4000}},
        {"changes": [{"from_year": 2028, "district.pasture_rotation": True}]},
    ],
    ids=str,
)
def test_the_first_answer_is_about_the_records_and_then_names_the_what_if(north, tmp_path, what_if):
    lichen = ro.brief(data=NORTH, out=tmp_path, **what_if).summary["answers"][0]
    assert lichen.startswith(north.summary["answers"][0] + " What if?")
    assert lichen.lower().endswith("yes.")


def test_each_measure_is_what_the_page_would_give_for_it(north, tmp_path):
    measures = north.tables["measures"]
    assert list(measures["measure"]) == ["carry_on", "cut", "cut", "cut", "rotation"]
    herds = [11_798 * share for share in (1, 0.93, 0.85, 0.75, 1)]
    assert list(measures["winter_herd"]) == pytest.approx(herds, abs=0.6)
    assert measures["lichen_kg_ha"].is_monotonic_increasing

    rotated = ro.brief(data=NORTH, scenario="summer-rotation", out=tmp_path)
    figures = list(measures.columns[2:])
    assert "rotation" not in set(rotated.tables["measures"]["measure"])
    carried_on = rotated.tables["options"].loc[0, figures]
    assert list(carried_on) == pytest.approx(list(measures.loc[4, figures]))


def test_a_cut_of_the_permitted_herd_binds_when_carrying_on_too(tmp_path):
    measures = ro.brief(data=NORTH, scenario="permitted-herd-cut", out=tmp_path).tables["measures"]
    assert measures["winter_herd"].max() == measures["winter_herd"][0] == 0.93 * 12_000


def test_the_chart_of_the_lichen_marks_every_survey(north):
    page = unquote(Path(north.summary["path"]).read_text(encoding="utf-8"))
    marks = re.search(
        r"(?s)id=(?:&#34;|\")surveys.*?</g>", page.replace("&lt;", "<").replace("&gt;", ">")
    )
    assert marks[0].count("<use") == 3


def test_a_blank_year_and_an_unread_column_do_not_alarm_the_board(north, brief, made_up):
    assert any("not read" in note for note in north.notes)
    assert "Ask the person" not in text_of(north)
    assert "Ask the person" in text_of(brief(made_up.district(LEVEL, lichen=(4000, 40))))


def test_no_option_cuts_the_herd_by_more_than_half_without_a_target(tmp_path):
    at_once = {"advice.max_herd_change": None}
    result = ro.brief(5, parameters=at_once, out=tmp_path)
    assert list(result.tables["options"]["winter_herd"]) == pytest.approx([3079, 1540, 1540], abs=1)
    assert "no bearable cut would hold the lichen" in result.summary["answers"][1]
    assert "Rebuild" not in text_of(result)
    target = {"plan.lichen_target_kg_ha": 350, "plan.lichen_target_year": 10}
    aimed = ro.brief(5, parameters=target, out=tmp_path, force=True)
    assert years_of(aimed, "rebuild")["winter_herd"][10] < 1000


def test_where_the_lichen_is_nearly_gone_a_cut_must_be_worth_its_cost(brief, made_up):
    district = made_up.district(LEVEL, lichen=(55, 42), feed_kg=30)
    result = brief(district)
    lichen, _, herd, _ = result.summary["answers"]
    assert "nearly gone" in lichen
    assert set(result.rows["winter_herd"]) == {5000}
    needless = int(re.search(r"coming down to ([\d,]+)", herd)[1].replace(",", ""))
    # Where every animal makes a loss, the same cut pays for itself.
    costly = brief(district, parameters={"economy.animal_cost": 250})
    assert costly.rows["winter_herd"][10] == pytest.approx(needless, abs=5)
    # And where the permit forces that cut, the page does not argue against it.
    forced = brief(district, changes=[{"from_year": 4, "district.permitted_herd": needless}])
    assert forced.rows["winter_herd"][10] == pytest.approx(needless, abs=5)
    assert "buy little" not in forced.summary["answers"][2]


def test_the_page_lists_the_settings_that_it_uses(brief, made_up):
    district = made_up.district(LEVEL)
    idle = {"economy.interest": 0.05, "district.pasture_rotation": True, "rule.tuning_runs": 9}
    assert text_of(brief(district, parameters=idle)) == text_of(brief(district))
    own = brief(district, parameters={"advice.rebuilding_cut": 0.4})
    assert "third option is 40%" in text_of(own)


def test_the_result_can_be_pickled(fell):
    assert pickle.loads(pickle.dumps(fell)).to_json() == fell.to_json()


def test_chances_are_never_rounded_to_certainty():
    assert list(map(Language("en").chance, (0.001, 0.504, 1))) == ["<\xa01%", "50%", ">\xa099%"]


def test_it_loads_no_solver():
    code = "import sys, reindeer_opt.advice.brief.answer; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"pyomo", "casadi", "cyipopt"}.isdisjoint(loaded)


def test_the_slider_shows_what_the_package_computed(visit, fell):
    tab, herds = visit(fell.summary["path"]), fell.tables["constant_herds"]
    shown = tab.locator("#slider output")
    assert shown.first.inner_text() == "7,300"
    tab.locator("#slider input").press("Home")
    figures = [float(re.sub(r"[^\d-]", "", x.replace("−", "-"))) for x in shown.all_inner_texts()]
    expected = herds.loc[
        0, ["winter_herd", "lichen_kg_ha", "net_revenue_eur", "later_net_revenue_eur"]
    ]
    assert figures == pytest.approx(list(expected), rel=0.05)


def test_the_catalogue_translates_every_sentence_with_the_same_blanks():
    with (FOLDER / "locale" / "babel.cfg").open() as settings:
        used = {found[2] for found in extract_from_dir(FOLDER, *parse_mapping_cfg(settings))}
    with (FOLDER / "locale" / "fi" / "LC_MESSAGES" / "brief.po").open("rb") as file:
        catalogue = {each.id: each.string for each in read_po(file) if each.id}
    assert catalogue.keys() == used
    blanks = re.compile(r"%\(\w+\)s|</?b>").findall
    for english, finnish in catalogue.items():
        assert finnish
        assert sorted(blanks(finnish)) == sorted(blanks(english)), english


def test_bad_input_writes_and_overwrites_nothing(cli, tmp_path):
    (page := tmp_path / "mine.html").write_text("mine")
    assert cli("brief --out", page).exit_code == 2
    for words in ("--language sv", "--set start.state=optimum", "--district 99"):
        assert cli(f"brief {words} --force --out", page).exit_code == 2
    assert page.read_text() == "mine"


def test_it_fits_a_phone_and_two_sheets_and_keeps_names_as_text(visit, thin):
    tab = visit(thin.summary["path"])
    assert HOSTILE in tab.locator("h1").inner_text()
    assert tab.evaluate("[document.scripts.length, window.ran]") == [1, None]
    assert tab.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 3
    tab.set_viewport_size({"width": 360, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(prefer_css_page_size=True))) == 2


def test_a_page_crowded_with_changes_still_fits_two_sheets(visit, brief):
    lacking = ("arboreal_pasture_ha", "arboreal_lichen_kg_ha", "relative_growth")
    district = replace(ELEVEN, permitted_herd=8000, defaulted=lacking)
    changes = [{"from_year": 1997 + n, "district.infrastructure_pct": n + 1} for n in range(5)]
    changes += [
        {"from_year": 2009 + n, "district_scale.lichen_pasture_ha": 0.9 - n / 20}
        | {"economy.animal_cost": 40 + n}
        for n in range(5)
    ]
    own = {"predators": {"mortality": 0.02, "female_compensation": 600, "male_compensation": 500}}
    options = {"scenario": "better-lichen-range", "changes": changes, "parameters": own}
    tab = visit(brief(district, language="fi", **options).summary["path"])
    assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(prefer_css_page_size=True))) == 2
