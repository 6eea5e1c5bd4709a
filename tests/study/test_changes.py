"""Dated changes and a workbook's settings, as people give them."""

from dataclasses import replace

import numpy as np
import pytest

import reindeer_opt as ro
from reindeer_opt import related
from reindeer_opt.study.arguments import build_study

AREA = "district_scale.lichen_pasture_ha"


def stages(changes, **options):
    study = build_study(changes=changes, over_years=True, **options)
    return [(each.from_year, each.p[AREA]) for each in study.values(study.one(18)).stages]


@pytest.mark.parametrize("year", [2012, "2012", "2012/13", "2012–2013", np.int64(2012), 5])
def test_a_year_may_be_written_as_in_the_tables(year):
    assert stages([{"from_year": year, AREA: 0.9}]) == [(5, 0.9)]


@pytest.mark.parametrize("year", [20120, -1, 2012.5, True, None, "soon"])
def test_an_absurd_year_is_refused(year):
    with pytest.raises(ro.InputError, match="from_year must be a year up to 3000"):
        stages([{"from_year": year, AREA: 0.9}])


@pytest.mark.parametrize("same_year", [2012, "2012/13", 5])
def test_a_change_given_twice_is_refused(same_year):
    with pytest.raises(ro.InputError, match=f"{AREA} is given twice .* 0.7 and as 0.9"):
        stages([{"from_year": 2012, AREA: 0.7}, {"from_year": same_year, AREA: 0.9}])


def test_a_related_model_refuses_it_too():
    changes = [{"from_year": 1960, "rates.fertility": each} for each in (0.5, 0.6)]
    with pytest.raises(ro.InputError, match="given twice"):
        related.run("seals", changes=changes)


def test_a_saved_run_with_a_change_given_twice_still_reruns():
    run = ro.capacity(18, biology="paper", changes=[{"from_year": 2012, AREA: 0.9}])
    twice = [{"from_year": 2012, AREA: 0.7}, {"from_year": 2012, AREA: 0.9}]
    old = replace(run, run={**run.run, "arguments": run.run["arguments"] | {"changes": twice}})
    assert ro.rerun(old).rows["holding_herd_counted"][0] == pytest.approx(8557, abs=1)


def test_too_many_changes_are_refused(tmp_path):
    with pytest.raises(ro.InputError, match="200,000 dated changes, and the limit is 5,000"):
        stages([{"from_year": 1, AREA: 0.9}] * 200_000)
    (file := tmp_path / "many.toml").write_text(f"[[change]]\nfrom_year=1\n{AREA}=1\n" * 200_000)
    with pytest.raises(ro.InputError, match="limit of 1 MB"):
        stages([], scenario=file)


def test_a_scenario_name_that_no_file_can_have_is_refused():
    with pytest.raises(ro.InputError, match="too long"):
        ro.check(scenario="x" * 300)


@pytest.fixture
def with_settings():
    settings = {"economy.meat_price": 12, "economy.subsidy": 20}, {"from_year": 2012, AREA: 0.7}
    return replace(ro.read_districts(), settings=settings)


def test_the_datas_settings_apply_beneath_the_users_and_each_loss_is_told(with_settings):
    checked = ro.check(with_settings, parameters={"economy.subsidy": 25})
    p = checked.run["parameters"]
    assert (p["economy.meat_price"], p["economy.subsidy"]) == (12, 25)
    assert "You also set economy.subsidy elsewhere" in repr(checked)
    assert "used only by plan" in repr(ro.optimize(18, data=with_settings))
    assert stages([], data=with_settings) == [(5, 0.7)]
    later = [{"from_year": 2012, AREA: 0.9}]
    assert stages(later, data=with_settings) == [(5, 0.9)]
    assert "is 0.9, which replaces 0.7" in repr(ro.capacity(18, data=with_settings, changes=later))


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "mine.toml").write_text("economy.meat_price = 12")
    assert ro.save(ro.check(scenario="~/mine.toml"), "~/first") == tmp_path / "first"
    assert ro.load("~/first").run["parameters"]["economy.meat_price"] == 12
