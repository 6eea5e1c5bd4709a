import pickle
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import reindeer_opt
from reindeer_opt import Dataset, InputError
from reindeer_opt.cli.app import app
from reindeer_opt.notes import Kind, as_note
from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.report import computing
from reindeer_opt.runs.report.contents import FIXED_LICHEN, Contents, Run
from reindeer_opt.runs.report.page import slaughter_plan


def invoke(*arguments):
    return CliRunner().invoke(app, ["report", *map(str, arguments)])


def with_record(result, **changes):
    return replace(result, run={**result.run, **changes})


def test_every_run_gets_its_section(full):
    assert full.result.ok
    assert full.values("section", "id") == [
        *("findings", "overview", "districts", "plans", "winters", "sweeps"),
        *("intervals", "validation", "assumptions"),
    ]
    assert "mismatches" not in full.values("div", "id")
    for words in (
        "not an independent validation",
        "The biology and prices are a reconstruction",
        "A saved run of sensitivity would add",
        "larger than the optimal one in 2 of 3 districts that can be compared",
    ):
        assert words in full.text


def test_the_two_optimal_herds_keep_their_own_wastage(full, runs):
    published, refitted = runs["optimize"].rows.iloc[0], runs["uncertainty"].rows.iloc[0]
    row = full.result.rows.iloc[0]
    assert row["reindeer"] == published["reindeer"] != refitted["reindeer"]
    assert row["refitted_reindeer"] == refitted["reindeer"]
    assert full.result.rows["refitted_reindeer"][1:].isna().all()
    assert f"the optimum is {published['reindeer']:,.0f} reindeer" in full.text
    assert (
        "With the refitted wastage in place of the published wastage, the optimum is "
        f"{refitted['reindeer']:,.0f} (95% interval {refitted['reindeer_low']:,.0f}–"
    ) in full.text


def test_district_pages_are_whole_as_far_as_their_data_go(full):
    described = full.values("img", "alt")
    counts = {"The optimal autumn herd": 4, "Net revenue against lichen": 4, "Lichen by year": 3}
    for beginning, count in counts.items():
        assert sum(each.startswith(beginning) for each in described) == count
    assert any("The last survey found 128 kg/ha" in each for each in described)
    assert full.text.count("Slaughter in the long-run herd, not this autumn's") == 4
    assert "No hindcast." in full.text


def test_the_slaughter_plan_adds_up(runs):
    best = runs["optimize"]
    groups = pd.DataFrame(slaughter_plan(best.tables["classes"].head(30)))
    assert groups["animals"].iloc[0] == "female calves"
    assert len(groups) < 10
    for column in ("reindeer", "slaughtered"):
        assert groups[column].sum() == pytest.approx(best.rows[column][0], rel=1e-4)


def curves_of(result, **options):
    contents = Contents([Run("optimize", result)])
    computing.add_curves(contents, build_study(biology=result.run["biology"], **options))
    return contents.curves["11"]


@pytest.mark.parametrize("options", [{}, {"biology": "fed", "wastage": "constant"}], ids=str)
def test_the_curve_meets_the_optimum(options):
    result = reindeer_opt.optimize(11, **options)
    curves, best = curves_of(result, wastage=options.get("wastage")), result.rows.iloc[0]
    revenue = curves.revenue.set_index(FIXED_LICHEN)["net_revenue_eur"]
    assert revenue[best["lichen_kg_ha"]] == pytest.approx(best["net_revenue_eur"], rel=1e-3)
    assert 128 in revenue.index
    assert bool(curves.fitted_lichen) == bool(options)


def test_the_hindcast_is_that_of_validate():
    path = curves_of(reindeer_opt.optimize(11)).hindcast["lichen_kg_ha"]
    predicted = reindeer_opt.validate(11).rows["predicted_lichen_kg_ha"][0]
    assert [path.iloc[0], path.iloc[-1]] == pytest.approx([409, predicted])


@pytest.mark.parametrize("biology", [None, "paper"])
def test_the_holding_herd_is_that_of_capacity(write, biology):
    # With no herd allowed, every solve of the study is trivial.
    options = {"biology": biology, "parameters": {"limits.max_herd": 0}}
    data = Dataset(reindeer_opt.read_districts().select(11))
    page = write(data=data, samples=2, **options)
    row = reindeer_opt.capacity(data=data, **options).rows.iloc[0]
    assert (row["holding_herd"] == pytest.approx(8225, rel=0.005)) == (biology == "paper")
    assert f"would keep today's lichen, is {row['holding_herd']:,.0f}" in page.text
    assert ("Under today's herd the lichen surely falls" in page.text) == (biology is None)
    counted = row["holding_herd"] * 0.9
    assert f"a corrected herd, of which a count would find about {counted:,.0f}" in page.text
    assert "differs from" not in page.text


def test_the_default_study_passes_on_warnings_about_the_input(write, hostile):
    values = {"limits.max_herd": 0, "fit.survey_error": 0.3, "winter.variation": 0.2}
    page = write(data=Dataset(hostile.districts[:1]), parameters=values, samples=2, draws=9)
    warning, on_draws = [note for note in page.result.notes if as_note(note).kind is Kind.WARNING]
    assert "winter.variation" in warning and "fit.survey_error" not in warning
    assert "Setting draws has no effect" in on_draws


def test_an_infeasible_level_is_a_gap_but_a_failed_one_is_a_failure():
    curve = reindeer_opt.sweep(11, vary={FIXED_LICHEN: [10, 600]})
    assert curve.rows["status"].tolist() == ["infeasible", "optimal"]
    assert not Contents([Run("sweep", curve)]).failures()
    failed = replace(curve, rows=curve.rows.assign(status=["failed", "optimal"]))
    assert Contents([Run("sweep", failed)]).failures()


def test_runs_that_differ_are_named_and_kept_apart(runs, write):
    best, intervals = runs["optimize"], runs["uncertainty"]
    dearer = with_record(best, parameters={**best.run["parameters"], "economy.meat_price": 12.0})
    inputs = [{**each, "lichen_pasture_ha": 1.0} for each in intervals.run["inputs"]]
    strangers = [{**each, "name": "elsewhere"} for each in inputs]
    for lead, other, words in (
        (dearer, intervals, "economy.meat_price is 10 and not 12"),
        (best, replace(intervals, summary={"wastage": "constant"}), "is constant and not linear"),
        (best, with_record(intervals, inputs=inputs), "other data for districts <script>"),
        (best, with_record(intervals, inputs=strangers), "about district elsewhere"),
    ):
        contents = Contents([Run("B", other), Run("A", lead)])
        assert words in contents.mismatches()[0]
        assert contents.overview()["refitted_reindeer"].isna().all()
    page = write([best, dearer], districts="$x$")
    assert "mismatches" in page.values("div", "id")
    assert "economy.meat_price is 12 and not 10" in page.text
    assert page.result.rows["district"].tolist() == ["$x$"]


def test_a_failed_solve_exits_1_and_shows_no_numbers(tmp_path):
    outcome = invoke("--district", 11, "--set", "solver.max_iter=1", "--out", tmp_path)
    assert outcome.exit_code == 1
    assert "Failed: optimize: District 11" in outcome.stderr
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "No optimum: failed" in text
    assert "Some computations failed" in text
    # The holding herd needs no solve, so its section may give numbers.
    rest = re.sub(r'(?s)<section id="(capacity|validate)">.*?</section>', "", text)
    assert re.findall(r"(\w+ )?10,199", rest) == ["uses "], "only the note on the count has it"
    assert "Slaughter in the" not in text


def test_failed_plans_and_simulations_say_so(write):
    stunted = {"parameters": {"solver.max_iter": 1}}
    failed_rule = reindeer_opt.simulate(11, rule="constant", **stunted)
    page = write([reindeer_opt.plan(11, **stunted), failed_rule])
    assert len(page.result.failures) == 2
    assert page.result.rows.empty
    assert "No plan was found" in page.text
    assert "could not be run" in page.text


def test_the_default_study_says_what_the_data_cannot_support(write, hostile):
    # With no herd allowed, every solve of the study is trivial.
    page = write(data=Dataset(hostile.districts[3:]), parameters={"limits.max_herd": 0}, samples=2)
    assert page.result.summary["runs"] == ["optimize", "sensitivity"]
    for words in (
        "There are no validation plots and no intervals",
        "The data have no herd counts",
        "the optimal herd is zero",
        "no count to compare",
        "Set for this run: limits.max_herd = 0.",
    ):
        assert words in page.text


def test_three_districts_are_validated_but_too_few_to_resample(write, hostile):
    page = write(data=hostile, districts="$x$", parameters={"limits.max_herd": 0}, samples=2)
    assert page.result.ok
    assert page.result.summary["runs"] == [
        "optimize",
        "estimate",
        "capacity",
        "validate",
        "sensitivity",
    ]
    assert "There are no intervals, and the sensitivity study keeps the wastage" in page.text


def test_thousands_of_districts_keep_the_page_small(runs, write, monkeypatch):
    monkeypatch.setattr(computing, "MOST_PAGES", 1)
    best, names = runs["optimize"], [f"D{number}" for number in range(1999)]
    copies = best.rows.iloc[[0] * len(names)].assign(district=names)
    inputs = [best.run["inputs"][0], *({**best.run["inputs"][0], "name": name} for name in names)]
    rows = pd.concat([best.rows.head(1), copies], ignore_index=True)
    page = write(with_record(replace(best, rows=rows), inputs=inputs))
    assert "Only the first 1 of the 2,000 districts" in page.text
    assert "D1998" in page.text
    assert Path(page.path).stat().st_size < 700_000


def test_nothing_is_overwritten_without_force(runs, tmp_path):
    page, other = tmp_path / "page.html", tmp_path / "notes.txt"
    for file in (page, other):
        file.write_text("mine")
        assert invoke("--out", file).exit_code == 2
    assert invoke("--out", other, "--force").exit_code == 2
    assert page.read_text() == other.read_text() == "mine"
    (saved := tmp_path / "intervals.json").write_text(runs["uncertainty"].to_json())
    assert invoke(saved, "--out", page, "--force").exit_code == 0
    text = page.read_text(encoding="utf-8")
    assert "intervals.json" in text
    assert str(tmp_path) not in text


def test_bad_input_is_refused_and_writes_nothing(runs, tmp_path):
    best = runs["optimize"]
    for given, options, words in (
        (best, {"interest": 0.0, "seed": 0}, "interest, seed cannot be given"),
        (best, {"districts": "=SUM(A2)"}, "Did you mean '=SUM"),
        (runs["plan"], {"districts": "reference"}, "No run has results"),
        (replace(best, tables={}), {}, "damaged"),
        ([tmp_path / "absent", reindeer_opt.parameter_table()], {}, "absent(.|\n)*shows only"),
        ((), {"draws": 1}, "draws must be"),
        ((), {"samples": 500_000}, "would need about"),
        ([best] * 101, {}, "at most 100 runs"),
        ((), {"samples": 0}, "samples must be"),
        ((), {"wastage": ""}, "wastage|not a saved run"),
    ):
        with pytest.raises(InputError, match=words):
            reindeer_opt.report(given, out=tmp_path / "new", **options)
    assert not list(tmp_path.iterdir())


def test_a_run_of_the_first_format_can_be_reported(write):
    page = write(Path(__file__).parents[2] / "fixtures" / "format-1" / "optimize")
    assert page.result.ok
    assert "A saved run of uncertainty would add intervals" in page.text
    assert any(each.startswith("Lichen by year") for each in page.values("img", "alt"))


def test_runs_of_release_0_2_0_can_be_reported(write):
    folder = Path(__file__).parents[2] / "fixtures" / "format-1-release-0.2.0"
    saved = [path.parent for path in sorted(folder.glob("*/run.json"))]
    shown = [path for path in saved if reindeer_opt.load(path).view.section]
    page = write(shown)
    assert page.result.ok
    assert {"capacity", "records"} <= set(page.values("section", "id"))
    assert "saved by release 0.2.0" in page.text


def test_an_optimum_under_an_earlier_fit_keeps_that_fit(write):
    now = reindeer_opt.optimize(11, biology="fed")
    earlier = {"11": now.run["fitted"]["11"] | {"lichen.grazing_factor": 1.0}}
    page = write(with_record(now, fitted=earlier))
    assert "findings" not in page.values("section", "id")
    assert "this release fits the districts differently" in page.text


def test_the_page_leads_with_what_holds_under_all_biologies(full, hostile):
    assert (
        "In 2 of 3 districts, today's corrected herd is larger than the one that pays" in full.text
    )
    assert "On thin lichen it starves herds" in full.text
    foraging = reindeer_opt.optimize(hostile.districts[0].name, data=hostile, biology="foraging")
    assert f"and {foraging.rows['reindeer'][0]:,.0f} under the foraging biology." in full.text
    assert "was counted at 9,179, or 10,199 when corrected for the animals" in full.text


def test_one_district_gets_sentences_and_a_larger_optimum_its_condition(write):
    (district,) = reindeer_opt.read_districts().select(18)
    thin = replace(district, surveys=(reindeer_opt.LichenSurvey(2008, 200),))
    page = write(reindeer_opt.optimize(data=Dataset((thin,))))
    assert " of 1 " not in page.text
    assert "In district 18 the observed herd is not larger than the optimal one" in page.text
    assert "only once the lichen has grown back" in page.text


def test_runs_of_another_biology_or_with_own_functions_are_told_apart(write):
    own = reindeer_opt.optimize(11, processes={"calving": lambda usual, less=0.9: less * usual})
    page = write([own, reindeer_opt.optimize(11, biology="fed")])
    assert "its biology is fed and not paper; it replaces no process" in page.text
    assert "The districts have no pages" in page.text
    assert "calving.less" in page.text


def test_the_result_can_be_pickled(full):
    copy = pickle.loads(pickle.dumps(full.result))
    assert repr(copy) == repr(full.result)


def test_a_refitted_sensitivity_study_stands_beside_the_published_optimum(write):
    varied = reindeer_opt.sensitivity(11, samples=2, refit_wastage=True)
    contents = Contents([Run("A", reindeer_opt.optimize(11)), Run("B", varied)])
    assert contents.mismatches() == []
    assert contents.overview()["overstocked_share"][0] == varied.rows["overstocked_share"][0]
    text = write(varied).text
    assert "herd most, in district 11" in text and "fitted to the surveys again" in text
