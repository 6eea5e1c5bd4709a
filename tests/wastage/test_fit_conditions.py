"""Whatever is fitted remembers what it was fitted under, and every command uses it alike."""

from pathlib import Path

import pytest

import reindeer_opt as ro
from reindeer_opt.notes import Kind

SCALE = "lichen.intake_scale_kg_ha"
COMMANDS = {
    "optimize": lambda **given: ro.optimize(11, **given),
    "capacity": lambda **given: ro.capacity(11, **given),
    "validate": lambda **given: ro.validate(11, **given),
    "sweep": lambda **given: ro.sweep(11, vary={"economy.meat_price": [10]}, **given),
    "simulate": lambda **given: ro.simulate(11, years=2, runs=2, **given),
}


def logistic(ceiling):
    def growth(lichen_kg_ha, relative_growth, rate=0.15):
        return rate * relative_growth * lichen_kg_ha * (1 - lichen_kg_ha / ceiling)

    return {"lichen_growth": growth}


def warnings(result):
    notes = (note for note in result.notes if note.subject != "absorbed by the fit")
    return " ".join(note for note in notes if note.kind is Kind.WARNING and "wastage" in note)


@pytest.fixture(scope="module")
def rescaled():
    return ro.estimate(wastage="constant", parameters={SCALE: 500, "economy.meat_price": 3})


@pytest.fixture(scope="module")
def own_growth():
    return ro.estimate(processes=logistic(4000), parameters={"lichen_growth.rate": 0.2})


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_takes_an_estimates_grazing_parameters_and_no_others(rescaled, command):
    result = COMMANDS[command](wastage=rescaled)
    assert [result.run["parameters"][name] for name in (SCALE, "economy.meat_price")] == [500, 10]
    assert f"fitted with {SCALE} = 500" in warnings(result)


@pytest.mark.parametrize("biology", ["paper", "fed"])
def test_an_estimate_gives_what_setting_its_values_by_hand_gives(biology):
    changed = {SCALE: 500, "lichen.growth_factor": 0.8}
    fit = ro.estimate(wastage="constant", parameters=changed)
    result = ro.optimize(11, wastage=fit, biology=biology)
    by_hand = ro.optimize(
        11, parameters=changed | fit.summary["estimated_parameters"], biology=biology
    )
    for other in (by_hand, ro.rerun(result)):
        assert result.rows["reindeer"][0] == pytest.approx(other.rows["reindeer"][0])


@pytest.mark.parametrize("command", [*COMMANDS, "plan", "sensitivity"])
def test_every_command_refuses_an_estimate_without_its_process(own_growth, command):
    with pytest.raises(ro.InputError, match="your own function for lichen_growth"):
        COMMANDS.get(command, getattr(ro, command))(wastage=own_growth)


def test_a_saved_estimate_brings_the_arguments_of_its_process(own_growth, tmp_path):
    (saved := tmp_path / "fit.json").write_text(own_growth.to_json(), encoding="utf-8")
    result = ro.optimize(11, wastage=saved, processes=logistic(4000))
    assert result.run["parameters"]["lichen_growth.rate"] == 0.2
    assert "fitted with lichen_growth.rate = 0.2" in warnings(result)
    assert "not fitted" not in warnings(result) and "other values" not in warnings(result)


def test_another_function_is_noticed_even_with_the_same_source(own_growth, linear):
    for fit in (own_growth, linear):
        result = ro.optimize(11, wastage=fit, processes=logistic(2000))
        assert "not fitted with your present function for lichen_growth" in warnings(result)


def test_an_estimate_of_a_users_wastage_needs_that_function():
    fit = ro.estimate(processes={"wastage": lambda level=1.0: level})
    for processes in (None, {"wastage": lambda other=1.0: other}):
        with pytest.raises(ro.InputError, match="your own function for wastage"):
            ro.optimize(11, wastage=fit, processes=processes)


def test_changing_what_the_fit_rests_on_is_warned_of_wherever_the_estimate_goes(linear):
    changed = ro.optimize(11, wastage=linear, parameters={SCALE: 900})
    plan = ro.plan(11, years=3, wastage=linear)
    for result in (
        changed,
        ro.rerun(changed),
        ro.sweep(11, wastage=linear, vary={SCALE: [700, 900]}),
        ro.simulate(plan=plan, runs=2, parameters={SCALE: 900}),
    ):
        assert f"fitted with other values of {SCALE}" in warnings(result)


def test_changing_what_the_fit_does_not_rest_on_is_not(linear):
    price = {"processes": {"meat_price": lambda usual: usual}, "interest": 0.03}
    assert not warnings(ro.optimize(11, wastage=linear, **price))
    assert not warnings(ro.optimize(11, parameters={SCALE: 900}))


def test_a_fit_to_edited_data_says_so():
    edit = {"district_scale.relative_growth": 0.8}
    fit = ro.estimate(wastage="constant", parameters=edit)
    assert "district_scale.relative_growth" in warnings(ro.optimize(11, wastage=fit))
    assert not warnings(ro.optimize(11, wastage=fit, parameters=edit))


def test_an_estimate_of_the_first_release_still_works():
    saved = Path(__file__).parents[1] / "fixtures" / "format-1" / "estimate"
    result = ro.validate(11, wastage=saved)
    fitted = ro.load(saved).summary["estimated_parameters"]
    assert {name: result.run["parameters"][name] for name in fitted} == fitted


LESS_WASTAGE = {"wastage.summer_at_0": 2.85, "wastage.summer_at_1000": 4.8}


def is_absorbed(result):
    return any(note.subject == "absorbed by the fit" for note in result.notes)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_warns_that_the_fit_absorbs_a_users_wastage(command):
    assert is_absorbed(COMMANDS[command](biology="fed", parameters=LESS_WASTAGE))


def test_less_wastage_counts_as_a_policy_only_when_it_is_dated():
    undated = ro.capacity(11, parameters=LESS_WASTAGE)
    dated = ro.capacity(11, changes=[{"from_year": 0, **LESS_WASTAGE}])
    usual, absorbed, policy = (
        result.rows["holding_herd"][0] for result in (ro.capacity(11), undated, dated)
    )
    assert absorbed == pytest.approx(usual, rel=0.05) and policy > 1.25 * usual
    assert not is_absorbed(dated)
    assert not is_absorbed(ro.capacity(11, biology="paper", parameters=LESS_WASTAGE))


def test_a_rerun_still_tells_what_came_with_the_estimate(rescaled, tmp_path):
    result = ro.optimize(11, wastage=rescaled)
    ro.save(result, tmp_path / "run")
    assert SCALE in warnings(result)
    assert warnings(ro.rerun(tmp_path / "run")) == warnings(result)


def test_a_value_that_is_set_again_is_not_said_to_come_with_the_estimate(rescaled):
    assert not warnings(ro.optimize(11, wastage=rescaled, parameters={SCALE: 500}))


def test_to_vary_the_wastage_itself_is_not_at_odds_with_its_fit(rescaled):
    result = ro.sweep(11, points={"wastage.summer_at_0": [5, 6]}, wastage=rescaled)
    assert "other values" not in warnings(result)
