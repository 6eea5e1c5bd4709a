import html
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import reindeer_opt
from reindeer_opt import InputError, related, report
from reindeer_opt.notes import Kind, Note

FIXTURES = Path(__file__).parents[1] / "fixtures"
WINDFARM = FIXTURES / "report" / "future-windfarm.xlsx"
"""One district, whose settings take 12% of its pasture from a year to come."""
EARLIER = FIXTURES / "format-2-release-0.4.0"
HOSTILE = "<script>window.ran = 1</script>"


def text_of(result, section=None):
    """The words on a report's page, or in one of its sections."""
    page = Path(result.summary["path"]).read_text(encoding="utf-8")
    if section:
        page = re.search(f'<section id="{section}">.*?</section>', page, re.DOTALL)[0]
    page = re.sub(r'src="[^"]*"|<style>.*?</style>', "", page, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def said_by(result):
    """The conclusion of a result, as the command prints it."""
    return " ".join(result.view.conclusion(result).split())


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return report(data=WINDFARM, out=tmp_path_factory.mktemp("usual"))


def test_with_no_runs_it_says_what_the_commands_say(usual):
    optimum, capacity = reindeer_opt.optimize(data=WINDFARM), reindeer_opt.capacity(data=WINDFARM)
    pd.testing.assert_frame_equal(usual.rows, optimum.rows)
    assert said_by(optimum) in text_of(usual, "run-1")
    assert said_by(capacity) in text_of(usual, "run-2")
    assert f"{capacity.rows['holding_herd_counted'][0]:,.0f}" in text_of(usual, "run-2")
    assert "0.88" in text_of(usual, "assumptions")


def test_a_default_price_is_not_listed_where_the_district_has_its_own(usual):
    assumed = text_of(usual, "assumptions")
    assert "Price of carcass meat, €/kg 11" in assumed
    assert "economy.meat_price 10" not in assumed and "economy.animal_cost 39.54" in assumed


def test_an_estimate_that_one_district_cannot_give_is_left_out_with_its_cause(usual):
    assert usual.summary["runs"] == ["optimize", "capacity"]
    (note,) = (note for note in usual.notes if note.subject == "estimate")
    assert " ".join(note.split()) in text_of(usual)


def test_data_without_surveys_still_give_the_optimum_and_the_warnings_on_settings(tmp_path):
    (district,) = reindeer_opt.read_districts(WINDFARM).districts
    data = reindeer_opt.Dataset((replace(district, surveys=()),))
    page = report(data=data, parameters={"plan.settling": 1}, out=tmp_path)
    assert page.summary["runs"] == ["optimize"]
    assert {"capacity", "plan.settling"} <= {note.subject for note in page.notes}


def test_a_scenarios_future_changes_go_to_capacity_alone(tmp_path):
    data, scenario = EARLIER / "districts.xlsx", EARLIER / "scenario.toml"
    page = report(districts="Example A", data=data, scenario=scenario, out=tmp_path)
    assert page.summary["runs"] == ["optimize", "estimate", "capacity"]
    today = reindeer_opt.optimize("Example A", data=data, parameters={"economy.meat_price": 11.5})
    pd.testing.assert_frame_equal(page.rows, today.rows)
    assert said_by(reindeer_opt.estimate(data=data)) in text_of(page, "run-2")
    later = reindeer_opt.capacity("Example A", data=data, scenario=scenario)
    assert said_by(later) in text_of(page, "run-3")
    # Only the optimum takes the price, and that is enough.
    assert not [note for note in page.notes if note.subject == "no effect"]


def test_a_comparison_comes_with_all_that_it_rests_on(tmp_path):
    farm = {"change": [{"from_year": 2029, "district_scale.lichen_pasture_ha": 0.87}]}
    compared = reindeer_opt.compare(
        {"today": {}, "farm": farm},
        data=EARLIER / "northfell.xlsx",
        parameters={"economy.feed_price": 0.47},
    )
    page = report(reindeer_opt.save(compared, tmp_path / "claim"), out=tmp_path)
    assert said_by(compared) in text_of(page, "run-1")
    assumed = text_of(page, "assumptions")
    for words in ("foraging", "42,000", "0.87 2029 farm", "€/kg 0.47 set", "€/kg 10 assumed"):
        assert words in assumed
    assert f"{compared.run['fitted']['Northfell']['lichen.growth_factor']:.3g}" in assumed
    assert "wastage.summer_at_0 5.7" in assumed.partition("published")[2]
    assert str(tmp_path) not in text_of(page)
    # It gives the pace that the herd kept to, and no parameter of plans or of the solver.
    assert "advice.max_herd_change 0.05" in assumed
    assert not re.findall(r"\b(?:plan|rule|solver)\.\w+", assumed)
    # The data's permit binds, whatever the defaults of these switches are.
    assert "permitted_herd no" not in assumed and "subsidy stops at the permitted" in assumed


def test_every_run_of_every_release_can_be_shown(tmp_path):
    runs = sorted(FIXTURES.glob("format-*/*/run.json"))
    page = report(runs, out=tmp_path)
    assert page.summary["runs"] == [reindeer_opt.load(run).run["command"] for run in runs]
    holding_herd = reindeer_opt.load(EARLIER / "capacity").rows["holding_herd"][0]
    number = runs.index(EARLIER / "capacity" / "run.json") + 1
    assert f"{holding_herd:.0f}" in text_of(page, f"run-{number}")


def test_a_related_model_is_shown_with_its_figure_and_without_reindeer(tmp_path):
    page = report(related.run("seals", years=3), out=tmp_path)
    assert "<img" in Path(page.summary["path"]).read_text(encoding="utf-8")
    assert "lichen" not in text_of(page) and "Pekkarinen" not in text_of(page)


def test_districts_pick_the_rows_of_saved_runs(tmp_path):
    page = report(EARLIER / "check-settings", districts="example b", out=tmp_path)
    assert list(page.rows["district"]) == ["Example B"]
    assert "Example B" in text_of(page, "run-1") and "Example C" not in text_of(page)


def test_failures_and_warnings_stand_on_the_page_and_set_the_exit_code(result, cli, tmp_path):
    warned = replace(result, notes=(Note(Kind.WARNING, "floor", "The floor binds."),))
    answer = cli("report", reindeer_opt.save(warned, tmp_path / "run"), "--out", tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert answer.exit_code == 1 and "A failure." in page and "The floor binds." in page


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"interest": 0.03}, "bring their own"),
        ({"districts": "Nowhere"}, "Unknown district"),
        ({"runs": [EARLIER / "check"] * 101}, "at most 100"),
        ({"runs": [5]}, "a result or the path"),
        ({"out": __file__}, "is a file"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, arguments, cause):
    with pytest.raises(InputError, match=cause):
        report(**{"runs": EARLIER / "check", "out": tmp_path} | arguments)
    assert not list(tmp_path.iterdir())


def test_a_page_is_replaced_only_with_force(result, tmp_path):
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match="--force"):
        report(result, out=tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"
    assert "Report" in text_of(report(result, out=tmp_path, force=True))


def test_in_a_browser_names_stay_whole_text_and_the_page_fits(visit, usual, tmp_path):
    (district,) = reindeer_opt.read_districts(WINDFARM).districts
    data = reindeer_opt.Dataset((district, replace(district, name=HOSTILE)))
    runs = [reindeer_opt.optimize(data=data, biology="paper"), EARLIER / "compare"]
    tab = visit(report(runs, out=tmp_path).summary["path"])
    assert tab.evaluate("[document.scripts.length, window.ran]") == [0, None]
    assert tab.locator("tbody th", has_text=HOSTILE).count()
    images = tab.evaluate("[...document.images].map(image => [image.naturalWidth, image.alt])")
    assert images and all(width and description for width, description in images)
    tab.set_viewport_size({"width": 360, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") == 360
    # The width of A4 inside the page's margins.
    tab.set_viewport_size({"width": 680, "height": 1000})
    tab.emulate_media(media="print")
    assert tab.evaluate("document.documentElement.scrollWidth") == 680
    lines_of = """cell => {
        const text = document.createRange();
        text.selectNodeContents(cell);
        return text.getClientRects().length;
    }"""
    names = tab.get_by_role("rowheader", name=district.name, exact=True).all()
    assert {name.evaluate(lines_of) for name in names} == {1}
