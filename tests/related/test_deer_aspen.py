"""The deer and aspen model against the thesis's figures, closed forms and balances."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from reindeer_opt import related
from reindeer_opt.cli.app import app
from reindeer_opt.errors import InputError
from reindeer_opt.related.deer_aspen import MODEL, deer, forest
from reindeer_opt.related.deer_aspen.deer import (
    MODEL_YEAR,
    Herd,
    Metabolism,
    demand_kcal,
    starting_herd,
    weight_change_kg,
)
from reindeer_opt.related.deer_aspen.feeding import LEAVES, THICK, THIN, Browse, feed, ration
from reindeer_opt.related.deer_aspen.forest import (
    Stand,
    grow,
    mean_growth_cm,
    mortality,
    starting_stands,
)

DEFAULTS = MODEL.parameters
ONE_CLEARCUT = {
    "land.area_km2": 2.59,
    "start.deer_per_km2": 8.4,
    "start.stand_shares": [1, 0, 0, 0, 0, 0, 0],
    "clearcut.area_share": 0,
}


def run(parameters=None, **options):
    return related.run("deer-aspen", parameters=parameters, **options)


def density(parameters=None, runs=3, **options):
    return run(parameters, runs=runs, **options).rows.groupby("year")["deer_per_km2"].mean()


def alike(count, male, age_months, loss=0.0):
    herd = Herd.of([male] * count, [age_months] * count, [60.0] * count)
    herd.weight_kg = herd.weight_kg * (1 - loss)
    return herd


def saplings(*heights_m, trees_per_ha=1000.0, herb_kg_ha=0.0):
    height_m = np.array(heights_m)
    trees = np.full(len(heights_m), trees_per_ha)
    return Stand(5, 1.0, herb_kg_ha, trees, forest.dbh_at(height_m), height_m)


def fully_fed(herd, months, parameters=DEFAULTS):
    """The weights after each month."""
    metabolism, weights = Metabolism(parameters), []
    for month in months:
        change = weight_change_kg(metabolism.budget(herd, month), np.ones(len(herd)), month)
        herd.weight_kg = herd.weight_kg + change
        herd.age_months += 1
        weights.append(herd.weight_kg)
    return np.array(weights)


@pytest.fixture
def generator():
    return np.random.default_rng(0)


@pytest.fixture(scope="module")
def standard():
    return run(runs=4)


def test_the_starting_herd_is_the_thesis_s_and_is_ranked():
    herd = starting_herd(DEFAULTS)
    assert (len(herd), herd.male.sum()) == (243, 92)
    assert (herd.age_years[herd.male] == 0).mean() == pytest.approx(1 - np.exp(-1 / 1.5), abs=0.01)
    assert set(herd.weight_kg[~herd.male & (herd.age_years >= 4)]) == {85.02}
    assert (np.diff(2 * herd.age_months + herd.male) <= 0).all()


def test_a_newborn_wants_the_published_energy():
    fawn = Herd.of([False], [0], [16.0])
    demand = demand_kcal(fawn, Metabolism(DEFAULTS).budget(fawn, 6), 6)
    assert demand / 30 / 8 == pytest.approx(302.93, rel=0.001)


def test_a_maintenance_step_moves_fawn_weights_as_in_table_8():
    def november_kg(shift):
        parameters = DEFAULTS.with_values({"energy.maintenance_shift": shift})
        return fully_fed(Herd.of([True, False], [0, 0], [3.2, 3.04]), range(6, 11), parameters)[-1]

    assert november_kg(-0.1) - november_kg(0) == pytest.approx(
        [35.02 - 34.11, 38.49 - 36.43], abs=0.01
    )


def test_fully_fed_deer_thin_in_winter_but_never_near_starving():
    herd = Herd.of([True, False, False], [29, 29, 5], [94.04, 68.31, 36.43])
    loss = 1 - fully_fed(herd, MODEL_YEAR) / herd.autumn_weight_kg
    assert (loss.max(axis=0) > 0.03).all()
    assert (loss.max(axis=0) < DEFAULTS["deaths.starvation_onset"]).all()
    assert (loss[-1] < 0).all()


def test_twins_raise_a_doe_s_july_appetite_and_maintenance_alike():
    does = alike(2, False, 37)
    does.fawns[0] = 2
    appetite, maintenance, _ = Metabolism(DEFAULTS).budget(does, 7)
    assert appetite[0] - appetite[1] == pytest.approx(63 * 1.4)
    assert maintenance[0] - maintenance[1] == pytest.approx(63 * 1.4)


def test_food_for_20_and_a_half_days_feeds_the_upper_half_on_the_21st():
    assert ration(np.full(4, 30.0), 4 * 20.5, 30) == pytest.approx([21, 21, 20, 20])


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.floats(0.1, 100), min_size=1, max_size=20), st.floats(0, 2000))
def test_rationing_wastes_nothing_and_favours_rank(demand, supply):
    eaten = ration(np.array(demand), supply, 31)
    assert eaten.sum() == pytest.approx(min(supply, sum(demand)), abs=1e-9)
    assert (np.diff(eaten / demand) <= 1e-9).all()
    assert (eaten / demand <= 1 + 1e-9).all()


def test_only_tall_deer_eat_the_twigs_of_tall_trees():
    parameters = DEFAULTS.with_values({"food.reach_m": [1, 1.5, 2]})
    herd = Herd.of([True, False, False], [30, 30, 6], [90, 70, 35])
    for height_m, fed in [(0.9, [1, 1, 1]), (1.4, [1, 1, 0]), (1.9, [1, 0, 0]), (2.1, [0, 0, 0])]:
        meals = feed(herd, np.full(3, 1000.0), [Browse(saplings(height_m), 100)], 12, parameters)
        assert meals["aspen"] / 1000 == pytest.approx(fed)


def test_the_herd_feeds_in_the_richest_stand_alone():
    forest = [Browse(saplings(1.5, trees_per_ha=trees), 100) for trees in (100.0, 200.0)]
    before_kg = [browse.within_kg(3, False).sum() for browse in forest]
    feed(alike(1, False, 30), np.array([15700.0]), forest, 12, DEFAULTS)
    after_kg = [browse.within_kg(3, False).sum() for browse in forest]
    assert np.subtract(before_kg, after_kg) == pytest.approx([0, 10])


def test_herbs_make_up_for_aspen_until_november_and_run_out():
    stand, doe, demand = saplings(9.0, herb_kg_ha=15.0), alike(1, False, 29), np.array([20000.0])
    forest = [Browse(stand, 1)]
    assert sum(feed(doe, demand, forest, 12, DEFAULTS).values()) == 0
    eaten = [feed(doe, demand, forest, 11, DEFAULTS)["herb"].item() for _ in range(3)]
    assert eaten == pytest.approx([20000, 10000, 0])


def test_the_yard_gives_its_covered_part_each_month():
    meals = feed(alike(1, False, 32), np.array([1e12]), [], 2, DEFAULTS)
    assert meals["cedar"] == pytest.approx(0.16 * 258.9 * 184 * 2470)


def test_thick_twigs_are_eaten_last_and_in_proportion():
    browse = Browse(saplings(1.0, 1.5, 6.0), 1)
    offered = browse.within_kg(3.34, True)
    assert offered[LEAVES, 2] > 0 == offered[THIN:, 2].sum()
    browse.take(offered[:THICK].sum() + offered[THICK].sum() / 4, offered, True)
    left = browse.within_kg(3.34, True)
    assert left[:THICK] == pytest.approx(0)
    assert left[THICK] == pytest.approx(0.75 * offered[THICK])


@pytest.mark.parametrize(("loss", "chance"), [(0.19, 0), (0.3, 0.5), (0.41, 1)])
def test_starvation_follows_weight_loss_while_weight_falls(loss, chance, generator):
    herd, ones = alike(10_000, False, 32, loss), np.ones(10_000)
    assert deer.starved(herd, -ones, DEFAULTS, generator).mean() == pytest.approx(chance, abs=0.02)
    assert not deer.starved(herd, ones, DEFAULTS, generator).any()


def test_twelve_months_of_other_deaths_make_the_yearly_rate(generator):
    herd = alike(20_000, False, 5)
    for _ in range(12):
        herd.remove(deer.died_otherwise(herd, DEFAULTS, generator))
    assert len(herd) / 20_000 == pytest.approx(0.8, abs=0.01)


def test_a_buck_fawn_counts_as_antlerless(generator):
    herd = Herd.of([True, False, True], [17, 17, 5], [70, 55, 35])
    parameters = DEFAULTS.with_values({"harvest.antlered": 0, "harvest.antlerless": 1})
    assert deer.shot(herd, parameters, generator).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("loss", "shares"), [(0, [0, 0.6, 0.4]), (0.225, [0.3, 0.7, 0]), (0.36, [1, 0, 0])]
)
def test_litters_split_as_in_the_thesis_s_example(loss, shares, generator):
    parameters = DEFAULTS.with_values({"fawning.fawns_per_adult": 1.4})
    litters = deer.litters(alike(10_000, False, 34, loss), parameters, generator)
    assert np.bincount(litters, minlength=3) / 10_000 == pytest.approx(shares, abs=0.02)


def test_the_tree_equations_have_the_sizes_that_their_units_imply():
    assert forest.site_height_m(50, 70) == pytest.approx(70 * 0.3048, rel=0.005)
    assert forest.height_at(np.array(2.54)) == pytest.approx(13.82 * 0.3048, rel=0.001)
    # The two weight regressions, from different sources, meet where one hands over to the other.
    height_m = np.array(forest.site_height_m(3, 70))
    assert forest.sucker_kg(height_m, False) == pytest.approx(forest.wood_kg(height_m), rel=0.15)
    # Table 10 worked by hand for 3 inches, 90 ft²/acre and 20 years.
    assert mean_growth_cm(7.62, 90 / 4.356, 20, 70) / 2.54 == pytest.approx(0.0485, abs=0.0002)
    assert mortality(np.array(0.127), 7.62) == pytest.approx(0.1463, abs=0.001)


def test_starting_stands_have_table_2_s_diameters_and_a_forest_s_basal_area():
    older = starting_stands(DEFAULTS)[1:]
    means = [stand.mean(stand.dbh_cm) for stand in older]
    assert means == pytest.approx([4.8, 7.18, 12.22, 14.64], abs=0.05)
    assert all(10 < stand.basal_area_m2_ha < 40 for stand in older)


def test_stripped_trees_shrink_stop_thickening_and_die_more():
    stand = saplings(2.0, 2.0)
    dbh_cm = stand.dbh_cm[0]
    grow(stand, np.array([0.0, 1.0]), DEFAULTS)
    assert stand.height_m[0] > 2 > stand.height_m[1]
    assert stand.dbh_cm[0] > stand.dbh_cm[1] == pytest.approx(dbh_cm)
    assert stand.trees_per_ha[0] > stand.trees_per_ha[1]


def test_a_clearcut_takes_the_oldest_forest_and_keeps_the_area():
    parameters = DEFAULTS.with_values({"clearcut.area_share": 0.3})
    stands = forest.after_clearcut(starting_stands(parameters), parameters)
    assert [stand.age_years for stand in stands] == [1, 1, 11, 21, 31]
    assert [stand.area_share for stand in stands] == pytest.approx([0.3, 0.2, 0.2, 0.2, 0.1])
    assert stands[0].trees_per_ha == pytest.approx(24485)


def test_a_thin_stand_gives_fewer_suckers():
    thin = saplings(6.0)
    suckers = forest.after_clearcut([thin], DEFAULTS)[0].trees_per_ha
    assert suckers == pytest.approx(24485 * thin.basal_area_m2_ha / 10)


def test_every_deer_is_accounted_for(standard):
    for _, rows in standard.rows.groupby("run"):
        died = rows[["shot_antlered", "shot_antlerless", "starved", "other_deaths"]].sum(axis=1)
        following = rows["population"] + rows["born"] - died
        assert following.tolist()[:-1] == rows["population"].tolist()[1:]
    by_age = standard.tables["herd"].groupby(["run", "year"])["deer"].sum()
    assert by_age.sum() == standard.rows["population"].sum()


def test_the_standard_run_holds_crashes_and_grows_again(standard):
    deer = standard.rows.groupby("year")["deer_per_km2"].mean()
    assert 13 < deer.loc[3:7].mean() < 15
    assert deer[11] < 3
    assert deer[18] > 3 * deer[11]
    stands = standard.tables["stands"]
    assert stands.query("run == 1 and year == 11")["age"].tolist() == [1, 11, 21, 31, 41]


@pytest.mark.parametrize(("winter", "peak"), [("severe", 7), ("normal", 14), ("mild", 40)])
def test_one_clearcut_peaks_by_winter_and_then_empties(winter, peak):
    deer = density(ONE_CLEARCUT | {"winter.severity": winter})
    assert deer.loc[2:].max() == pytest.approx(peak, rel=0.2)
    assert deer[19] < 0.3


def test_shooting_bucks_raises_the_herd_and_shooting_half_the_does_sinks_it(standard):
    hunted = standard.rows.query("3 <= year <= 7")["deer_per_km2"].mean()
    assert hunted - density({"harvest.antlered": 0}, years=7).loc[3:].mean() > 2
    assert (density({"harvest.antlerless": 0.5}, years=7).diff().dropna() < 0).all()


def test_clearcuts_every_five_years_prevent_the_crash():
    assert density({"clearcut.first_year": 5, "clearcut.interval_years": 5}).loc[2:].min() > 11


def test_there_is_no_cap_on_the_herd():
    rows = run({"land.area_km2": 500}, years=3).rows
    assert rows["population"].iloc[-1] == pytest.approx(14.7 * 500, rel=0.1)


def test_a_change_takes_effect_in_its_year():
    plain, changed = run(years=5), run(years=5, changes=[{"from_year": 4, "harvest.antlerless": 1}])
    pd.testing.assert_frame_equal(plain.rows[:3], changed.rows[:3])
    assert changed.rows["does"].iloc[-1] == 0


@pytest.mark.parametrize(("parameters", "first"), [({}, 3), ({}, 10), (ONE_CLEARCUT, 19)])
def test_a_run_continued_from_json_equals_an_unbroken_one(parameters, first):
    whole = run(parameters, years=first + 3)
    states = json.loads(run(parameters, years=first).to_json())["summary"]["final_states"]
    rest = run(parameters, years=3, start=states)
    pd.testing.assert_frame_equal(
        rest.rows, whole.rows[first:].reset_index(drop=True), check_exact=True
    )
    assert rest.summary["final_states"] == whole.summary["final_states"]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.data())
def test_values_at_the_ends_of_their_ranges_give_finite_results(data):
    ends = {
        name: st.sampled_from(entry.range)
        for name, entry in DEFAULTS.entries.items()
        if entry.range
        and not isinstance(entry.value, tuple)
        and not name.endswith(("area_km2", "_onset", "_certain", "_loss"))
    }
    result = run({"land.area_km2": 1} | data.draw(st.fixed_dictionaries(ends)), years=7)
    for table in (result.rows, *result.tables.values()):
        numbers = table.select_dtypes("number").to_numpy(dtype=float)
        assert (np.isfinite(numbers) & (numbers >= 0)).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parameters": {"start.stand_shares[0]": 0.5}}, "add up to 1, not 1.3"),
        ({"parameters": {"deaths.starvation_onset": 0.5}}, "must be less than"),
        ({"changes": [{"from_year": 5, "fawning.barren_loss": 0.05}]}, "must be less than"),
    ],
)
def test_inconsistent_parameters_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        run(**options)


def test_the_command_gives_november_counts():
    answer = CliRunner().invoke(app, ["related", "deer-aspen", "--years", "2", "--format", "json"])
    first = json.loads(answer.stdout)["rows"][0]
    assert (first["year"], first["population"]) == (1, 243)
