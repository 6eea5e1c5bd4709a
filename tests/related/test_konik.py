import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

from reindeer_opt import related, save
from reindeer_opt.errors import InputError
from reindeer_opt.related.contract import Schedule
from reindeer_opt.related.konik import MODEL, equations, simulation
from reindeer_opt.related.konik.compiled import fastest_stepper
from reindeer_opt.related.konik.equations import constants, starvation_hazard
from reindeer_opt.related.konik.herd import Herd, after_births, pregnancy_chance
from reindeer_opt.related.konik.simulation import autocorrelation
from reindeer_opt.related.konik.stepping import almanac, live_year, step_arrays

P = MODEL.parameters
IMMORTAL = {"mortality.background": 0, "mortality.senescence_age_days": 20000}
CROWDED = {"vegetation.area_ha": 60, "start.horses": 90, "statistics.transient_years": 0}


def herd_of(ages, female, reserves, pregnant=False):
    columns = np.broadcast_arrays(ages, female, pregnant, np.asarray(reserves, dtype=float))
    return Herd(*(np.array(column) for column in columns))


def one_year(herd, density, values, stepper=None):
    p = P.with_values(values)
    generator = np.random.default_rng(1)
    return live_year(herd, density, p, almanac(p, 40), generator, stepper or fastest_stepper())


@pytest.fixture(scope="module")
def default_run():
    return related.run("konik")


def test_vegetation_runs_between_the_published_limits():
    ceilings = equations.ceiling_kg_ha(np.array([0, 75, 150, 257.5]), P)
    assert ceilings == pytest.approx([4000, 6000, 4000, 2000], abs=0.1)


def test_a_pregnancy_costs_the_price_of_a_newborn():
    assert quad(equations.pregnancy_mj, 0, 275, args=(P,))[0] == pytest.approx(40 * 25.5)


def test_growth_costs_peak_in_the_second_year_as_in_figure_5():
    assert 365 < equations.growth_mj(np.arange(15000), P).argmax() < 730


def paper_rates(day, state, eta, area):
    """The paper's equations for a foal and its pregnant six-year-old mother."""
    foal, mare, density = state
    season, fetal = (day + 30) % 365, max(day - 90, 0)
    reserves, age = np.array([foal, mare]), day + np.array([0, 6 * 365])
    size = (280 ** (1 / 3) - (280 ** (1 / 3) - 25.5 ** (1 / 3)) * np.exp(-0.0023 * age)) ** 3
    mass = size + reserves + [0, 25.5 * (fetal / 275) ** 3]
    appetite = 1 / (1 + np.exp(-eta * (0.3 * mass - reserves)))
    grazed = 0.156 * size**0.75 * density / (100 + density) * appetite
    milk = 0.03 * mass[1] * np.exp(-0.004 * day) * appetite[0]
    balance = (
        10.7 * np.sqrt(1 - 3.5e-6 * season**2) * grazed
        - 0.6 * mass**0.75
        - 120 * np.exp(0.0015 * age) * 0.0023 * (280 ** (1 / 3) * size ** (2 / 3) - size)
        + [1.9 * milk, -3.31 * milk - 120 * 25.5 * fetal**2 / 275**3]
    )
    if season < 150:
        wave = np.sin(np.pi * season / 150) ** 0.3
    else:
        wave = -(np.sin(np.pi * (season - 150) / 215) ** 0.3)
    regrowth = 0.002 * (4000 + 2000 * wave - density)
    return [*balance / np.where(balance > 0, 54.6, 39.3), regrowth - grazed.sum() / area]


@pytest.mark.parametrize(("eta", "area"), [(15, 2.2), (15, 100), (0.2, 100)])
def test_steps_converge_to_an_adaptive_solution_of_the_papers_equations(eta, area):
    exact = solve_ivp(
        paper_rates, (0, 365), [8, 80, 500], "LSODA", args=(eta, area), rtol=1e-7, max_step=1
    ).y[:, -1]
    values = IMMORTAL | {
        "grazing.satiation_steepness": eta,
        "vegetation.area_ha": area,
        "reproduction.pregnancy_probability": 1,
    }
    for steps, tolerance in [(1, 0.01), (16, 0.001)]:
        pair = herd_of([0, 6], True, [8, 80])
        fates = one_year(pair, 500, values | {"integration.steps_per_day": steps})
        ours = [*fates.herd.reserves_kg, fates.vegetation_kg_ha[-1]]
        assert ours == pytest.approx(exact, rel=tolerance)


@settings(derandomize=True, deadline=None)
@given(st.floats(-200, 200), st.floats(0, 300), st.floats(1, 150))
def test_appetite_is_a_share_and_its_shortcut_is_exact(hungry, offer_mj, costs_mj):
    c = constants(P)
    share = equations.appetite(hungry, offer_mj, costs_mj, c)
    assert 0 <= share <= 1
    assert share == 1 or not equations.stays_ravenous(hungry, offer_mj, c)


def test_a_sated_horse_eats_just_its_maintenance():
    """Plain daily steps would swing around the target and waste food."""
    values = IMMORTAL | {
        "vegetation.energy_decline": 0,
        "vegetation.regrowth_rate": 1e-5,
        "vegetation.area_ha": 10,
        "vegetation.winter_kg_ha": 6000,
    }
    eaten_kg = 10 * (6000 - one_year(herd_of([20], False, 120), 6000, values).vegetation_kg_ha[-1])
    assert eaten_kg == pytest.approx(365 * 0.6 * 400**0.75 / 10.7, rel=0.005)


def test_birth_keeps_the_reserves_and_the_mares_condition():
    before = herd_of([9, 20, 4], [False, True, True], [100, 60, 70], [False, True, False])
    after = after_births(before, P, np.random.default_rng(0))
    assert after.age_years[:2].tolist() == [0, 20]
    assert after.reserves_kg.sum() == pytest.approx(230)
    condition = after.reserves_kg[:2] / (after.reserves_kg[:2] + np.array([25.5, 280]))
    assert condition == pytest.approx(60 / (60 + 280 + 25.5))
    assert not after.pregnant.any()


def test_pregnancy_needs_a_mare_of_three_and_in_the_variant_reserves():
    ages, female = [2, 3, 20, 20, 20, 20], [True, True, False, True, True, True]
    herd = herd_of(ages, female, [120, 120, 120, 120, 70, 28])
    assert pregnancy_chance(herd, P) == pytest.approx([0, 0.56, 0, 0.56, 0.56, 0.56])
    variant = P.with_values({"reproduction.condition_dependent": True})
    assert pregnancy_chance(herd, variant) == pytest.approx([0, 0.56, 0, 0.56, 0.28, 0], abs=1e-6)


def test_the_variant_judges_a_mare_at_insemination():
    # Snow from day 60 to day 120 takes mares from the target to below half of it.
    values = IMMORTAL | {"reproduction.condition_dependent": True, "vegetation.area_ha": 1e5}
    values |= {"snow.probability": 1, "snow.first_day": 60, "snow.days": 60}
    mares = herd_of(np.full(2000, 20), True, 120)
    early = values | {"reproduction.insemination_lead_days": 60}
    assert one_year(mares, 4000, early).herd.pregnant.mean() == pytest.approx(0.56, abs=0.03)
    assert one_year(mares, 4000, values).herd.pregnant.mean() < 0.2


def test_background_deaths_follow_equation_15():
    fates = one_year(herd_of(np.full(20000, 27), False, 120), 4000, {"vegetation.area_ha": 1e5})
    survival = np.exp(-3.86e-5 * 365 - (np.exp(365 / 912.5) - 1))
    assert fates.died.mean() == pytest.approx(1 - survival, abs=0.012)
    assert not fates.starved.any()


def test_starvation_follows_equation_16():
    hazards = starvation_hazard(np.array([90, 95, 100]), np.array([10, 5, 0]), constants(P))
    assert np.exp(-hazards) == pytest.approx([1, np.exp(-0.012), 0])


@pytest.mark.parametrize("stepper", [step_arrays, None])
def test_milk_stops_when_either_of_a_pair_dies(stepper):
    # A horse with no reserves dies in the first step, since there is no food.
    values = IMMORTAL | {"snow.probability": 1, "snow.first_day": 30, "snow.days": 1}
    pairs = herd_of([0, 0, 9, 9], False, [11, 0, 0, 60])
    values |= {"milk.energy_mj_kg": 1, "reproduction.pregnancy_probability": 0}
    broken = one_year(pairs, 150, values | {"vegetation.area_ha": 3}, stepper)
    weaned = one_year(pairs, 150, values | {"vegetation.area_ha": 3, "milk.nursing_days": 1})
    assert broken.days_lived[1:3].tolist() == [1, 1]
    assert broken.herd.reserves_kg == pytest.approx(weaned.herd.reserves_kg)
    assert broken.vegetation_kg_ha == pytest.approx(weaned.vegetation_kg_ha)


def test_snow_stops_grazing_and_regrowth_for_twenty_days():
    fates = one_year(herd_of([9], False, 120), 500, IMMORTAL | {"snow.probability": 1})
    frozen_season_days = np.flatnonzero(np.diff(fates.vegetation_kg_ha) == 0) + 30
    assert frozen_season_days.tolist() == list(range(300, 320))


def test_an_adult_under_lasting_snow_starves_when_its_reserves_run_out():
    def days_to_burn(to_kg):
        return quad(lambda reserves: 39.3 / (0.6 * (280 + reserves) ** 0.75), to_kg, 120)[0]

    values = IMMORTAL | {"snow.probability": 1, "snow.days": 365}
    fates = one_year(herd_of(np.full(300, 20), False, 120), 500, values)
    assert fates.starved.all()
    assert days_to_burn(280 / 9) < fates.days_lived.min()
    assert fates.days_lived.max() == pytest.approx(days_to_burn(0), abs=1)


def test_every_horse_is_accounted_for(default_run):
    rows = default_run.rows
    survivors = (rows["population"] - rows["deaths"]).to_numpy()[:-1]
    assert (rows["population"] - rows["births"]).tolist() == [20, *survivors]
    counts = default_run.tables["mortality_by_age"][["horses", "deaths", "starved"]].sum()
    assert counts.tolist() == rows[100:][["population", "deaths", "starved"]].sum().tolist()


def test_the_herd_collapses_as_published_and_is_within_the_documented_gap(default_run):
    assert default_run.summary["mean_population"] == pytest.approx(1003, rel=0.1)
    assert default_run.summary["mean_births"] == pytest.approx(165, rel=0.16)
    assert default_run.summary["collapse_share"] == pytest.approx(0.34, abs=0.07)
    collapses = default_run.tables["mortality_by_age"].query("collapse and female")
    foals, yearlings = collapses.iloc[0], collapses.iloc[1]
    assert yearlings["mortality"] > 0.95
    assert foals["mortality"] == pytest.approx(0.75, abs=0.12)
    assert yearlings["days_to_starvation"] < foals["days_to_starvation"]


def test_halved_productivity_evens_out_the_deaths():
    halved = {"vegetation.winter_kg_ha": 1000, "vegetation.summer_kg_ha": 3000}
    rows = related.run("konik", parameters=halved).rows[100:]
    assert (rows["deaths"] / rows["population"]).between(0.1, 0.2).mean() > 0.5


def test_compiled_and_numpy_steps_give_the_same_run():
    pytest.importorskip("numba")
    assert fastest_stepper() is not step_arrays
    schedule = Schedule(P.with_values(CROWDED | {"snow.probability": 0.5}))
    compiled, arrays = (
        simulation.simulate(schedule, 15, np.random.default_rng(3), None, stepper)
        for stepper in (fastest_stepper(), step_arrays)
    )
    assert compiled.rows["starved"].sum() > 20
    pd.testing.assert_frame_equal(compiled.rows, arrays.rows, rtol=1e-9)


def test_without_numba_the_numpy_steps_are_used(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    assert fastest_stepper.__wrapped__() is step_arrays


def test_a_saved_run_goes_on_as_if_unbroken(tmp_path):
    change = {"from_year": 9, "snow.probability": 1, "integration.steps_per_day": 2}
    options = {"parameters": CROWDED, "changes": [change], "seed": 4}
    whole = related.run("konik", years=25, **options)
    save(related.run("konik", years=6, **options), tmp_path / "first")
    rest = related.run("konik", years=19, start=tmp_path / "first")
    assert whole.rows["snow"].tolist() == [False] * 8 + [True] * 17
    assert rest.rows.equals(whole.rows[6:].reset_index(drop=True))
    assert rest.summary["final_states"] == whole.summary["final_states"]


def test_extinction_and_a_short_run_are_pointed_out():
    barren = {"grazing.capacity": 0}
    result = related.run("konik", years=3, parameters=barren)
    assert result.rows["population"].tolist() == [20, 0, 0]
    assert result.summary["mean_population"] is None
    assert "first 100 years" in result.notes[0] and "died out" in result.notes[1]
    assert related.run("konik", years=1, start=result).rows["population"].tolist() == [0]


def test_a_herd_cannot_eat_more_than_there_is():
    packed = IMMORTAL | {"vegetation.area_ha": 1, "grazing.half_saturation_kg_ha": 1}
    packed |= {"vegetation.winter_kg_ha": 0, "vegetation.summer_kg_ha": 0}
    fed, unfed = (one_year(herd_of(np.full(500, 20), False, 100), kg, packed) for kg in (50, 0))
    # 0.1 kg each is a fiftieth of a day's food; a full day's grazing would be two days of life.
    assert fed.days_lived.mean() == pytest.approx(unfed.days_lived.mean(), abs=0.1)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.dictionaries(st.sampled_from([n for n in P if P.entries[n].range]), st.integers(0, 1)))
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_parameters_at_their_limits_run_or_are_refused(ends):
    values = {name: P.entries[name].range[end] for name, end in ends.items()}
    values |= {"start.horses": 6, "integration.steps_per_day": 1}
    try:
        result = related.run("konik", years=3, parameters=values)
    except InputError as error:
        assert " must be " in str(error)
    else:
        assert np.isfinite(result.rows.to_numpy(dtype=float)).all()
        assert None not in result.summary["final_states"][0]["model"]["herd"]["reserves_kg"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vegetation.summer_kg_ha": 1000}, r"winter_kg_ha \(2000\) must be at most"),
        ({"mortality.starvation_condition": 0.3}, "less than energy.target_condition"),
        ({"reproduction.fetal_days": 280}, "Foaling cannot move from day 30 to day 35"),
    ],
)
def test_parameters_that_conflict_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        related.run("konik", years=3, changes=[{"from_year": 2, **change}])


def test_a_continued_run_cannot_move_the_foaling_day():
    first = related.run("konik", years=1)
    with pytest.raises(InputError, match="Foaling cannot move"):
        related.run("konik", years=1, start=first, parameters={"reproduction.fetal_days": 280})


def test_a_herd_too_large_to_follow_is_refused(monkeypatch):
    monkeypatch.setattr(simulation, "_MOST_HORSES", 30)
    with pytest.raises(InputError, match="over 30 horses"):
        related.run("konik", years=20)


def test_autocorrelation_of_an_exact_cycle():
    assert autocorrelation(np.tile([1.0, 2, 6], 100), 3) == pytest.approx(0.99)
    assert autocorrelation(np.zeros(10), 3) is None
