import json

import pytest

import reindeer_opt
from reindeer_opt.calibration.district import estimated_by
from reindeer_opt.inputs.parameters.reindeer import default_parameters


def test_every_parameter_is_described():
    rows = reindeer_opt.parameter_table().rows
    assert set(rows["status"]) == {"published", "calibrated", "assumed"}
    assert (rows[["unit", "range", "meaning"]].map(len) > 0).all(axis=None)


def test_every_uncertain_part_of_the_model_has_a_plausible_range():
    settings = ("limits.", "start.", "plan.", "winter.", "solver.", "wastage.proportional_share")
    settings += ("rule.", "district", "predators.", "economy.subsidy_stops")
    settings += ("energy.average_winter", "lichen.winter_response", "lichen.growth_factor")
    settings += ("advice.", "default_spread.", "crowding.", "practice.", "lichen.grazing_factor")
    settings += ("fit.", "herd.unrecorded_feed_kg", "herd.default_calves_per_adult")
    # A calibration gives these.
    settings += (*estimated_by("foraging"), "economy.costed_pasture_ha", "lichen.run_out_kg_ha")
    for name, entry in default_parameters().entries.items():
        if entry.status != "published" and not name.startswith(settings):
            low, high = entry.plausible
            assert low <= (1 if isinstance(entry.value, tuple) else entry.value) <= high, name


def test_set_wins_over_the_scenario_and_changed_values_lose_their_status(cli, tmp_path):
    scenario = tmp_path / "prices.toml"
    scenario.write_text("[economy]\nmeat_price = 8\nfeed_price = 0.4\n")
    done = cli(
        "parameters --format json --wastage constant --set economy.meat_price=12"
        " --set herd.male_weight_kg[1]=60 --scenario",
        scenario,
    )
    rows = {row["name"]: (row["value"], row["status"]) for row in json.loads(done.stdout)["rows"]}
    assert rows["economy.meat_price"] == (12, "user")
    assert rows["economy.feed_price"] == (0.4, "user")
    assert rows["wastage.summer_at_0"] == (8.5, "published")
    assert rows["herd.male_weight_kg"][0][:3] == [45, 60, 76]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--set economy.meat_prize=8", "Did you mean 'economy.meat_price'?"),
        ("--set feed_price=1", "Did you mean 'economy.feed_price'?"),
        ("--set economy.meat_price=-1", "0 to 1000"),
        ("--set economy.meat_price=nan", "outside its range"),
        ("--set economy.meat_price=8,500", "Write decimals with a point"),
        ("--set economy.meat_price", "NAME=VALUE"),
        ("--set solver.max_iter=2.5", "whole number"),
        ("--set solver.backend=knitro", "auto or cyipopt or casadi"),
        ("--set herd.male_weight_kg=1,2", "list of 3 to 60 numbers"),
        ("--set herd.male_weight_kg[13]=90", "from 0 to 12"),
        ("--max-herd 5 --set limits.max_herd=6", "twice"),
        ("--interest 2", "Did you mean 2%? Then write 0.02"),
        ("--wastage lineal", "Did you mean 'linear'?"),
        ("--district 21", "Unknown district '21'"),
        ("--jobs 0", "jobs must be a whole number"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, arguments, message):
    done = cli(f"optimize {arguments}")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_all_faults_come_together():
    with pytest.raises(reindeer_opt.InputError) as caught:
        reindeer_opt.optimize(interest=1, parameters={"a": 1, "economy.feed_price": "x"})
    assert len(caught.value.faults) == 3
