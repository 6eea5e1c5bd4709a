"""A user's function serves every question, and is checked against values found without it."""

import math
import pickle
from dataclasses import replace
from typing import Annotated

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import reindeer_opt as ro
from reindeer_opt.model.processes import LICHEN_PROCESSES, PROCESSES
from reindeer_opt.notes import Kind

MAIN = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]


def logistic(lichen_kg_ha, relative_growth, rate=0.15, capacity_kg_ha=3000):
    return relative_growth * rate * lichen_kg_ha * (1 - lichen_kg_ha / capacity_kg_ha)


def falling_price(usual, meat_kg_ha, fall=0.05):
    return usual * (1 - fall * meat_kg_ha)


LOGISTIC = {"lichen_growth": logistic}


def best(**options):
    return ro.optimize("reference", **options).rows.iloc[0]


def test_ungrazed_logistic_lichen_rests_at_its_capacity():
    empty = best(processes=LOGISTIC, parameters={"limits.max_herd": 0})
    assert empty["lichen_kg_ha"] == pytest.approx(3000)


def test_logistic_lichen_follows_its_own_recursion():
    start = {"start.lichen_kg_ha": 200, "start.reindeer": 1, "winter.variation": 0}
    path = ro.simulate("reference", herd=0, years=20, runs=1, parameters=start, processes=LOGISTIC)
    lichen = path.rows["lichen_kg_ha"].to_numpy()[1:]
    assert lichen[1:] == pytest.approx(lichen[:-1] * (1.15 - lichen[:-1] / 20_000))


def test_a_falling_price_gives_the_optimum_of_its_marginal_revenue():
    """A seller facing p(1 − fq) acts as one facing the fixed price p(1 − 2fq)."""
    facing = best(processes={"meat_price": falling_price})
    meat_kg_ha = facing["meat_kg"] / 1000
    taking = best(parameters={"economy.meat_price": 10 * (1 - 2 * 0.05 * meat_kg_ha)})
    assert facing["meat_revenue_eur"] == pytest.approx(
        10 * (1 - 0.05 * meat_kg_ha) * facing["meat_kg"]
    )
    assert list(facing[MAIN[:2]]) == pytest.approx(list(taking[MAIN[:2]]), rel=1e-5)
    assert facing["reindeer"] != pytest.approx(best()["reindeer"], rel=1e-3)


def test_a_logistic_optimum_at_no_interest_is_the_peak_of_its_revenue_curve():
    def loss(lichen_kg_ha):
        held = {"limits.fixed_lichen_kg_ha": lichen_kg_ha}
        return -best(interest=0, processes=LOGISTIC, parameters=held)["net_revenue_eur"]

    peak = minimize_scalar(loss, bounds=(600, 2000), options={"xatol": 5})
    free = best(interest=0, processes=LOGISTIC)
    assert free["net_revenue_eur"] == pytest.approx(-peak.fun, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "function", "same_as"),
    [
        ("wastage", lambda season: 0.5 if season == "winter" else 8.5, {"wastage": "constant"}),
        (
            "lichen_in_diet",
            lambda usual, season: usual * (0.8 if season == "winter" else 1),
            {"parameters": {"lichen.winter_diet_share": 0.8}},
        ),
        ("mating", lambda usual: usual, {}),
        ("mortality", lambda sex, age: 0.05, {"parameters": {"herd.default_mortality": 0.05}}),
        (
            "calf_survival",
            lambda sex, age: 0.7,
            {"parameters": {"herd.calf_summer_mortality": 0.3}},
        ),
        (
            "calf_survival",
            lambda sex: 0.9 if sex == "female" else 0.6,
            {"parameters": {"herd.calf_summer_mortality": 0.25, "herd.female_calf_share": 0.6}},
        ),
        (
            "calving",
            lambda usual, age: usual if age < 9 else 0,
            {"parameters": {f"herd.calves_per_mated_female[{age}]": 0 for age in range(9, 17)}},
        ),
        (
            "adult_weight",
            lambda sex: 1.2 if sex == "male" else 1,
            {"parameters": {"carcass.male_factor": 1.2}},
        ),
        (
            "calf_weight",
            lambda usual, sex: usual * (0.5 / 0.63 if sex == "male" else 1),
            {"parameters": {"herd.male_calf_weight_ratio": 0.5}},
        ),
        ("calving", lambda usual: usual / 1.2272, {"parameters": {"condition.calving_scale": 1}}),
        (
            "winter_intake",
            lambda lichen_kg_ha, easy_food_share, exp: (
                easy_food_share + exp(-0.25 * easy_food_share) * (1.6 - exp(-lichen_kg_ha / 800))
            ),
            {"parameters": {"energy.bare_pasture_intake": 0.6}},
        ),
    ],
)
def test_a_function_that_restates_a_setting_gives_its_result(name, function, same_as):
    own = best(processes={name: function})
    assert list(own[MAIN]) == pytest.approx(list(best(**same_as)[MAIN]), rel=1e-5)


def test_own_parameters_are_swept_on_workers():
    options = {"processes": {"lichen_growth": lambda usual, factor=1.0: factor * usual}, "jobs": 2}
    own = ro.sweep([4, 11], vary={"lichen_growth.factor": [0.8, 1.2]}, biology="paper", **options)
    scaled = ro.sweep([4, 11], vary={"district_scale.relative_growth": [0.8, 1.2]}, biology="paper")
    assert own.rows[MAIN].to_numpy() == pytest.approx(scaled.rows[MAIN].to_numpy(), rel=1e-5)


def test_own_parameters_are_fitted_and_passed_on():
    def level(season, winter=1.0, summer=1.0):
        return winter if season == "winter" else summer

    own, constant = ro.estimate(processes={"wastage": level}), ro.estimate(wastage="constant")
    fitted = own.summary["estimated_parameters"]
    assert fitted["wastage.summer"] == pytest.approx(constant.summary["summer_at_0"], rel=1e-3)
    used = best(wastage=own, processes={"wastage": level})
    assert used["reindeer"] == pytest.approx(best(wastage=constant)["reindeer"], rel=1e-3)
    assert own.plot()
    further = ro.estimate(processes=LOGISTIC, fit="lichen_growth.rate")
    assert (
        further.summary["in_sample_efficiency"]
        > ro.estimate(processes=LOGISTIC).summary["in_sample_efficiency"]
    )


def test_the_run_records_the_function_and_is_not_rerun_without_it(tmp_path):
    saved = ro.load(ro.save(ro.optimize(11, processes=LOGISTIC), tmp_path / "run"))
    assert "capacity_kg_ha=3000" in saved.run["processes"]["lichen_growth"]["source"]
    assert saved.run["parameters"]["lichen_growth.rate"] == 0.15
    with pytest.raises(ro.InputError, match="replaced lichen_growth"):
        ro.rerun(saved)


@pytest.mark.parametrize(
    ("processes", "message"),
    [
        ({"growth": logistic}, "Did you mean 'lichen_growth'"),
        ({"calving": 1}, "must be a function"),
        ({"calving": lambda loss: loss}, "can ask for weight_loss"),
        ({"calving": lambda weight_loss: math.exp(-weight_loss)}, "arguments exp and log"),
        ({"calving": lambda weight_loss: np.maximum(weight_loss, 0.5)}, "no if, min or max"),
        ({"lichen_growth": lambda lichen_kg_ha: 0.1 * lichen_kg_ha}, "fall to zero"),
        ({"wastage": lambda season: -1}, "wastage gives a negative value"),
        ({"starvation": lambda usual: 1.5 + usual}, "starvation gives a value above 1"),
        ({"lichen_in_diet": lambda season: {"winter": 1}[season]}, "KeyError: 'spring'"),
    ],
)
def test_an_unusable_function_is_refused_with_the_cause(processes, message):
    with pytest.raises(ro.InputError, match=message):
        ro.check(processes=processes)


def line(lichen_kg_ha, season, winter_a=1.0, winter_b=1.0, summer_a=1.0, summer_b=1.0):
    at_0, at_1000 = (winter_a, winter_b) if season == "winter" else (summer_a, summer_b)
    return at_0 + (at_1000 - at_0) * lichen_kg_ha / 1000


def bounded_line(
    lichen_kg_ha,
    season,
    winter_a: Annotated[float, (0, None)] = 1.0,
    winter_b: "Annotated[float, (0, 200)]" = 1.0,
    summer_a=1.0,
    summer_b=1.0,
):
    return line(lichen_kg_ha, season, winter_a, winter_b, summer_a, summer_b)


def subjects(result, kind):
    return [note.subject for note in result.notes if getattr(note, "kind", None) is kind]


def test_a_fitted_wastage_that_goes_negative_is_named_as_the_cause():
    own = {"wastage": line}
    fit = ro.estimate(processes=own)
    assert "wastage" in subjects(fit, Kind.WARNING)
    assert "Your own wastage" in repr(fit) and "linear" not in repr(fit)
    optimum = ro.optimize(15, processes=own, wastage=fit, biology="paper")
    assert "function for wastage gives a negative value" in optimum.failures[0]
    assert "wastage" in subjects(optimum, Kind.WARNING)


def test_a_bounded_or_fixed_line_of_ones_own_is_the_built_in_one():
    built_in = list(ro.estimate().summary["estimated_parameters"].values())
    bounded = ro.estimate(processes={"wastage": bounded_line})
    fixed = ro.estimate(processes={"wastage": line}, fix={"winter_a": 0})
    for fit in (bounded, fixed):
        estimates = list(fit.summary["estimated_parameters"].values())
        assert estimates == pytest.approx(built_in, rel=1e-3)
        assert "wastage" not in subjects(fit, Kind.WARNING)
    assert ro.optimize(15, processes={"wastage": line}, wastage=fixed).ok
    assert repr(pickle.loads(pickle.dumps(bounded))) == repr(bounded)


def test_a_default_that_hides_a_column_is_warned_of():
    processes = {"mortality": lambda usual, infrastructure_pct=3: usual + infrastructure_pct / 300}
    result = ro.optimize(11, biology="paper", processes=processes)
    assert "mortality.infrastructure_pct" in subjects(result, Kind.WARNING)


@pytest.mark.parametrize("name", ["wastage.winter_a", "wastage.winter_b"])
def test_a_value_outside_an_arguments_bounds_is_refused(name):
    with pytest.raises(ro.InputError, match="outside its range"):
        ro.check(processes={"wastage": bounded_line}, parameters={name: -0.1})


@pytest.mark.parametrize("bounds", [(2, 3), (1, 1), (0,), ("a", 2)])
def test_senseless_bounds_are_refused(bounds):
    def scaled(usual, factor: Annotated[float, bounds] = 1.0):
        return factor * usual

    with pytest.raises(ro.InputError, match=r"The bounds of calving\.factor"):
        ro.check(processes={"calving": scaled})


@pytest.mark.parametrize("name", PROCESSES)
def test_every_function_changes_a_year_and_a_hindcast_only_if_it_acts_on_lichen(name):
    def revenue_eur(**own):
        rows = ro.simulate(4, biology="paper", years=2, runs=1, processes=own).rows
        return rows["net_revenue_eur"][1]

    def lichen_kg_ha(**own):
        return ro.hindcast(4, processes=own)["predicted_lichen_kg_ha"][0]

    own = {name: lambda usual: 0.9 * usual}
    assert revenue_eur(**own) != revenue_eur()
    if name in LICHEN_PROCESSES:
        assert lichen_kg_ha(**own) != lichen_kg_ha()
    else:
        with pytest.warns(UserWarning, match="no effect"):
            assert lichen_kg_ha(**own) == lichen_kg_ha()


def test_a_function_may_ask_for_any_numeric_column():
    shipped = ro.read_districts().select([4, 11])
    snowy = [
        replace(d, other_columns={"snow_cm": cm}) for d, cm in zip(shipped, (40, 80), strict=True)
    ]
    own = {
        "lichen_growth": lambda usual, snow_cm, infrastructure_pct: (
            usual * snow_cm / 10 / infrastructure_pct
        )
    }
    slower = [
        replace(
            d,
            relative_growth=d.relative_growth
            * d.other_columns["snow_cm"]
            / 10
            / d.infrastructure_pct,
        )
        for d in snowy
    ]
    for ask, column in (
        (ro.hindcast, "predicted_lichen_kg_ha"),
        (lambda **given: ro.optimize(biology="paper", **given).rows, "reindeer"),
        (lambda **given: ro.capacity(biology="paper", **given).rows, "holding_herd"),
    ):
        ours, theirs = (
            ask(data=ro.Dataset(tuple(snowy)), processes=own),
            ask(data=ro.Dataset(tuple(slower))),
        )
        assert list(ours[column]) == pytest.approx(list(theirs[column]), rel=1e-5)
    with pytest.raises(ro.InputError, match="district 11 has no value"):
        ro.optimize(data=ro.Dataset((snowy[0], shipped[1])), processes=own)


def test_a_function_that_changes_its_arguments_in_place_changes_no_state():
    def in_place(usual, lichen_kg_ha):
        lichen_kg_ha /= 1000
        usual *= 1 - lichen_kg_ha / 20
        return usual

    def copied(usual, lichen_kg_ha):
        return usual * (1 - lichen_kg_ha / 1000 / 20)

    ours, theirs = (ro.capacity(18, processes={"lichen_growth": own}) for own in (in_place, copied))
    assert ours.rows["holding_herd"][0] == theirs.rows["holding_herd"][0] > 5000


def test_seasons_that_do_not_sum_to_a_year_get_a_warning():
    longer = {"season.winter_days": 200}
    assert "seasons" in subjects(ro.optimize("reference", parameters=longer), Kind.WARNING)
    balanced = longer | {"season.summer_days": 101}
    assert "seasons" not in subjects(ro.optimize("reference", parameters=balanced), Kind.WARNING)


def test_a_default_that_an_input_overrides_gets_a_warning():
    own = {"wastage": lambda usual, reindeer_ha=2.0: usual + reindeer_ha}
    assert "wastage" in subjects(ro.optimize("reference", processes=own), Kind.WARNING)
