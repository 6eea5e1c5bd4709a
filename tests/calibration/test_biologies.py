import pytest

import reindeer_opt
from reindeer_opt.calibration.biologies import CALF_LOSS, FOOD


@pytest.fixture(scope="module")
def fed():
    return reindeer_opt.optimize(["2", "18"], biology="fed")


def test_the_default_names_the_districts_that_it_fails_and_the_option():
    failed, sound = (" ".join(reindeer_opt.optimize(name).notes) for name in ("2", "19"))
    assert "District 2: the reconstruction gives too few calves" in failed
    assert "--biology fed" in failed
    assert "--biology" not in sound


def test_optimize_shows_both_biologies_and_what_holds_under_both(fed):
    both = fed.tables["biologies"]
    foraging = reindeer_opt.optimize(["2", "18"], biology="foraging")
    assert list(both["reindeer_fed"]) == list(fed.rows["reindeer"])
    assert list(both["reindeer_foraging"]) == pytest.approx(list(foraging.rows["reindeer"]))
    assert list(both["verdict"]) == ["depends", "not above"]
    assert both["reindeer_fed"][0] < both["observed_reindeer"][0] < both["reindeer_foraging"][0]
    assert "District 2: the biologies disagree" in " ".join(fed.notes)


def test_the_fitted_values_are_those_in_force(fed):
    plain = reindeer_opt.optimize("18", parameters=fed.run["fitted"]["18"])
    assert plain.rows["reindeer"][0] == pytest.approx(fed.rows["reindeer"][1])
    table = fed.tables["fitted"]
    assert set(table["status"]) == {"fitted"}
    assert table["value"].between(table["low"], table["high"]).all()


def test_a_saved_run_keeps_its_biology(fed, tmp_path):
    again = reindeer_opt.rerun(reindeer_opt.save(fed, tmp_path / "run"))
    assert again.run["fitted"] == fed.run["fitted"]
    assert list(again.rows["reindeer"]) == pytest.approx(list(fed.rows["reindeer"]))


def test_the_terminal_prints_the_fit_and_refuses_an_unknown_biology(cli):
    assert FOOD["fed"] in cli("optimize --district 2 --biology fed --table fitted").stdout
    refused = cli("optimize --biology forageing")
    assert refused.exit_code == 2
    assert "Did you mean 'foraging'?" in refused.stderr


def test_sensitivity_can_cover_the_fitted_range():
    result = reindeer_opt.sensitivity("11", samples=2, fitted_range=True)
    ranking = result.tables["ranking"].set_index("parameter")
    fitted = reindeer_opt.validate("11", biology="foraging").run["fitted"]["11"]
    for name in (CALF_LOSS, FOOD["foraging"]):
        assert ranking.at[name, "low"] < fitted[name] <= ranking.at[name, "high"]
    assert ranking.at[FOOD["foraging"], "low"] == 0.4
    assert result.run["arguments"]["fitted_range"]


def test_settings_that_only_a_fit_would_use_are_named_under_paper():
    given = {"fit.food_spread": 1, FOOD["fed"]: 50}
    notes = " ".join(reindeer_opt.optimize("19", parameters=given).notes)
    assert all(f"Setting {name} has no effect" in notes for name in given)


def test_the_report_shows_saved_runs_of_validate_and_capacity(tmp_path):
    runs = [reindeer_opt.validate("2"), reindeer_opt.capacity("2", lichen_target=300)]
    reindeer_opt.report(runs, out=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "fails on calves, survival, herd size" in page
    assert f"{runs[1].rows['holding_herd'][0]:,.0f}" in page
