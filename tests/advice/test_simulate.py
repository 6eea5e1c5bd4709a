import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reindeer_opt import InputError, optimize, plan, simulate
from reindeer_opt.advice.rules import Reaction, Reactive, by_shares, to_size
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.inputs.records import REFERENCE
from reindeer_opt.model.algebra import ARRAYS, FLOATS
from reindeer_opt.model.simulation import run_district
from reindeer_opt.model.values import Values
from reindeer_opt.model.weather import random_winters
from reindeer_opt.model.year import State
from reindeer_opt.notes import Kind, warnings_among

PATH = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
P = Values(default_parameters())
DISTRICT = replace(REFERENCE, arboreal_pasture_ha=100, arboreal_lichen_kg_ha=10)
START = State([0.006] * 30, 300.0, 1.0)


@pytest.mark.parametrize("rule", ["today", "constant", "optimal"])
@pytest.mark.parametrize("feed_price", [0.5, 0.2])
def test_without_randomness_the_steady_state_stays_put(rule, feed_price):
    given = {"winter.variation": 0, "start.state": "optimum", "economy.feed_price": feed_price}
    rows = simulate(11, rule=rule, runs=2, parameters=given).rows
    steady = optimize(11, parameters=given).rows.loc[0, PATH].to_numpy(float)
    assert rows[PATH].to_numpy() == pytest.approx(np.tile(steady, (100, 1)), rel=1e-6)


def test_winters_have_the_stated_mean_spread_and_memory():
    winters = random_winters(50, 4000, 1, P | {"winter.correlation": 0.6})
    assert [winters.mean(), winters.std()] == pytest.approx([1, 0.15], abs=0.003)
    logs = np.log(winters)
    assert np.corrcoef(logs[1:].ravel(), logs[:-1].ravel())[0, 1] == pytest.approx(0.6, abs=0.01)


def test_the_seed_decides_and_more_runs_only_add():
    def values(runs, seed):
        return list(
            simulate(18, years=10, runs=runs, seed=seed).tables["runs"]["present_value_eur"]
        )

    assert values(9, 1)[:4] == pytest.approx(values(4, 1), rel=1e-12)
    assert values(4, 1) != values(4, 2)


def test_arrays_give_what_a_loop_over_runs_gives():
    winters, rule = random_winters(15, 4, 0, P), to_size(lambda year: 0.15, 10, [0.3] * 30)
    rule = rule._replace(least_intake=0.75)
    *_, together = run_district(START, rule, winters, DISTRICT, P, ARRAYS)
    for run in range(4):
        *_, alone = run_district(START, rule, winters[:, run].tolist(), DISTRICT, P, FLOATS)
        assert np.array(together.following.herd)[:, run] == pytest.approx(alone.following.herd)


@given(st.floats(0.05, 1.6))
def test_emergency_feed_lifts_the_intake_to_its_level_and_no_further(winter):
    rule = by_shares([5.0], [[0.2] * 30])
    (unfed,), (fed,) = (
        run_district(START, rule._replace(least_intake=level), [winter], DISTRICT, P, FLOATS)
        for level in (None, 0.75)
    )
    assert fed.autumn.intake_over_need == pytest.approx(max(unfed.autumn.intake_over_need, 0.75))


@given(st.lists(st.floats(1e-4, 0.02), min_size=30, max_size=30), st.floats(0, 0.5))
def test_a_herd_is_cut_to_size_without_negative_numbers(herd, size):
    slaughter = to_size(lambda year: size, 0, [0.5] * 30).slaughter(0, herd, FLOATS)
    assert all(-1e-15 <= taken <= there for taken, there in zip(slaughter, herd, strict=True))
    most = sum(herd) / 2 + (herd[0] + herd[17]) / 2
    assert sum(herd) - sum(slaughter) == pytest.approx(min(size, most), abs=1e-9)


def test_bands_and_chances_tell_the_same_story():
    rows = simulate(18, rule="optimal", years=30, runs=401).rows
    threshold = {"winter.lichen_threshold_kg_ha": rows["lichen_kg_ha_low"].iloc[-1] + 1e-9}
    result = simulate(18, rule="optimal", years=30, runs=401, parameters=threshold)
    assert result.rows["chance_lichen_below"].iloc[-1] == pytest.approx(21 / 401)
    assert result.summary["chance_lichen_ever_below"] >= result.rows["chance_lichen_below"].max()
    assert any("assumed" in note for note in result.notes)


def test_the_reconstruction_starves_a_herd_that_carrying_on_keeps_and_says_so_first():
    calm = {"years": 10, "runs": np.int64(1)}
    carried_on = simulate(2, **calm)
    assert list(carried_on.rows["counted_reindeer"]) == pytest.approx([5711] * 10)
    assert (carried_on.summary["family"], carried_on.run["biology"]) == ("advice", "foraging")
    starved, fed = (
        simulate(
            2,
            biology="paper",
            parameters={"winter.variation": 0, "limits.fixed_feed_kg": kg},
            **calm,
        )
        for kg in (None, 200)
    )
    assert starved.summary["family"] == "study"
    assert warnings_among(starved.notes)[0].kind is Kind.WARNING
    assert starved.rows["reindeer"][9] < 0.5 * starved.rows["reindeer"][0]
    assert any("the records show 69" in note for note in starved.notes)
    assert fed.rows["reindeer"][9] == pytest.approx(fed.rows["reindeer"][0])


def test_a_saved_plan_is_matched_leniently_and_is_not_made_again():
    saved = plan("reference", years=3, price_limits=False)
    result = simulate("Reference", plan=saved, runs=1, parameters={"economy.meat_price": 5})
    assert any("made with another economy.meat_price" in note for note in result.notes)
    assert not any("made with" in note for note in simulate(plan=saved, runs=1).notes)


def test_the_start_can_be_given_by_age_and_sex():
    males_only = {"start.males[3]": 1, "start.reindeer": 100, "winter.variation": 0}
    rows = simulate(18, herd=100, years=6, runs=1, parameters=males_only).rows
    assert list(rows["reindeer"]) == pytest.approx(
        [100, 100 * 0.9569, 100 * 0.9569**2, 0, 0, 0], rel=2e-3, abs=1e-6
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rule": "optimum"}, "Did you mean 'optimal'"),
        ({"rule": "plan"}, "needs a saved plan"),
        ({"rule": "today", "herd": 5}, "rule 'constant' alone"),
        ({"herd": -1}, "0 or more"),
        ({"runs": 0}, "runs must be"),
        ({"runs": 20_000_000, "years": 1}, "from 1 to 200,000"),
        ({"runs": 30_000, "years": 1000}, "from 1 to 20,000"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        simulate(11, **options)


def test_a_change_acts_from_its_year_and_a_later_one_is_noted():
    calm = {"years": 6, "runs": 1, "parameters": {"winter.variation": 0}}
    changes = [{"from_year": 2010, "economy.animal_cost": 49.54}]
    changes.append({"from_year": 6, "economy.animal_cost": 99})
    usual, dearer = simulate(18, **calm), simulate(18, changes=changes, **calm)
    extra_eur = (usual.rows - dearer.rows)["net_revenue_eur"] / usual.rows["counted_reindeer"]
    assert list(extra_eur) == pytest.approx([0, 0, 0, 10, 10, 10], abs=1e-6)
    assert any("from 2013 comes after the last year" in note for note in dearer.notes)


def test_settings_that_the_rule_cannot_use_are_named():
    given = {"plan.min_revenue_eur": 1, "rule.survey_interval": 2, "limits.max_herd": 9000}
    given |= {"practice.calf_carcass_kg": 20}

    def idle(**options):
        notes = simulate(18, years=2, runs=1, parameters=given, **options).notes
        warnings = " ".join(n for n in warnings_among(notes) if n.kind is Kind.WARNING)
        return {name for name in given if name in warnings}

    assert idle() == given.keys() - {"practice.calf_carcass_kg"}
    assert idle(biology="paper") == idle(rule="optimal") == given.keys()


def test_the_reactive_rule_beats_the_fixed_ones_in_winters_that_it_was_not_tuned_on():
    result = simulate(11, rule="reactive", runs=50, parameters={"rule.tuning_runs": 6})
    scores = result.tables["rules"].set_index("rule")
    assert scores["mean_present_value_eur"].idxmax() == "reactive"
    assert scores["worst_year_eur"].idxmax() == "reactive"
    alone = simulate(11, rule="constant", runs=50).summary["mean_present_value_eur"]
    assert scores["mean_present_value_eur"]["constant"] == alone
    with pytest.raises(InputError, match="tuned on seed 1000"):
        simulate(11, rule="reactive", seed=1000)


def test_the_reactive_rule_does_not_use_up_the_lichen_where_that_would_pay():
    tuning = {"rule.tuning_runs": 6}
    result = simulate(
        11, rule="reactive", runs=20, biology="foraging", other_biology=False, parameters=tuning
    )
    assert result.rows["lichen_kg_ha"].min() > 0.9 * P["lichen.floor_kg_ha"]


def test_the_reactive_rule_knows_only_the_last_survey():
    p = P | {"rule.survey_error": 0, "rule.survey_interval": 3}
    reactive = Reactive(REFERENCE, p, START, 0.2, 600, [0.3] * 30, None)
    rule = reactive.rule(Reaction(1, 1, 200, 1000), 6, 1, 0)
    years = list(run_district(START, rule, np.ones((6, 1)), DISTRICT, p, ARRAYS))
    surveys = np.repeat([float(np.mean(years[n].state.lichen_kg_ha)) for n in (0, 3)], 3)
    fed = [float(np.mean(year.autumn.feed_kg)) for year in years]
    assert fed == pytest.approx(200 * (1 - surveys / 1000))
    assert sum(years[0].following.herd) == pytest.approx(0.85 * 0.18)


def test_the_memory_does_not_grow_with_the_years():
    def peak_bytes(years):
        tracemalloc.start()
        simulate(18, years=years, runs=5000)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return peak

    short, long = peak_bytes(3), peak_bytes(43)
    # Only the order of the random years is kept for every year of every run.
    assert (long - short) / (40 * 5000) < 16


def test_a_run_too_large_for_memory_is_refused_with_its_need():
    changes = [{"from_year": year, "economy.meat_price": 9 + year % 2} for year in range(1, 900)]
    with pytest.raises(InputError, match=r"would need about \d\.\d GB"):
        simulate(11, runs=200_000, years=2, changes=changes)


def test_a_result_can_be_pickled():
    result = simulate(18, years=2, runs=3)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
