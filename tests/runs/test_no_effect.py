"""A setting that can have no effect says so, and is right to."""

import pytest

import reindeer_opt as ro

MAIN = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]


@pytest.mark.parametrize(
    ("district", "name", "value"),
    [
        (11, "herd.default_mortality", 0.1),
        (11, "winter.variation", 0.4),
        (11, "predators.calf_compensation", 100),
        (11, "economy.subsidy_stops_at_permitted_herd", True),
        (11, "district.permitted_herd", 100),
        ("reference", "season.summer_days", 100),
        ("reference", "wastage.infrastructure_scale_pct", 5),
        ("reference", "district_scale.arboreal_lichen_kg_ha", 3),
    ],
)
def test_an_idle_setting_is_named(district, name, value):
    usual, changed = ro.optimize(district), ro.optimize(district, parameters={name: value})
    assert any(f"Setting {name} has no effect" in note for note in changed.notes)
    assert changed.rows[MAIN].to_numpy() == pytest.approx(usual.rows[MAIN].to_numpy(), rel=1e-6)


def test_a_setting_that_works_is_not_named():
    result = ro.optimize("reference", parameters={"herd.default_mortality": 0.1})
    assert not any("no effect" in note for note in result.notes)


def test_a_sweep_says_why_its_rows_are_alike():
    notes = ro.sweep(11, vary={"herd.default_mortality": [0.02, 0.1]}).notes
    assert any("no effect" in note and "predators.mortality" in note for note in notes)
    notes = ro.sweep(11, vary={"economy.feed_price": [2, 3]}).notes
    assert "The optimum is the same at every value of economy.feed_price that was tried." in notes


def test_an_empty_scenario_is_named(tmp_path):
    (tmp_path / "empty.toml").write_text("# nothing\n[economy]\n")
    assert any("sets nothing" in note for note in ro.check(scenario=tmp_path / "empty.toml").notes)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"from_year": 5, "economy.interest": 0.05}, "is set for the whole run"),
        ({"from_year": 5, "winter.variation": 0.3}, "energy.average_winter"),
        ({"economy.feed_price": 1}, "from_year"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused(change, message):
    with pytest.raises(ro.InputError, match=message):
        ro.simulate(11, changes=[change])
