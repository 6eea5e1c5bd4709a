import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reindeer_opt import InputError, optimize, plan, rerun, simulate
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.simulation import Wintering, to_size
from reindeer_opt.model.site import Site
from reindeer_opt.model.values import Values
from reindeer_opt.model.weather import assumed_years
from reindeer_opt.model.year import State

PATH = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
P = Values(default_parameters())


def subjects(result):
    return [note.subject for note in result.notes]


@pytest.mark.parametrize("rule", ["today", "constant", "optimal"])
@pytest.mark.parametrize("feed_price", [0.5, 0.2])
def test_without_randomness_the_steady_state_stays_put(rule, feed_price):
    given = {"winter.variation": 0, "start.state": "optimum", "economy.feed_price": feed_price}
    rows = simulate(11, rule=rule, runs=2, years=30, parameters=given).rows
    steady = optimize(11, parameters=given).rows.loc[0, PATH].to_numpy(float)
    assert rows[PATH].to_numpy() == pytest.approx(np.tile(steady, (30, 1)), rel=1e-5)


def test_winters_have_the_stated_mean_spread_and_memory():
    winters = np.array(
        [y.cratering_factor for y in assumed_years(50, 4000, 1, P | {"winter.correlation": 0.6})]
    )
    assert [winters.mean(), winters.std()] == pytest.approx([1, 0.15], abs=0.003)
    logs = np.log(winters)
    assert np.corrcoef(logs[1:].ravel(), logs[:-1].ravel())[0, 1] == pytest.approx(0.6, abs=0.01)


def test_the_seed_decides_and_more_runs_only_add():
    def values(runs, seed):
        return list(
            simulate(18, years=10, runs=runs, seed=seed, emergency_feeding=True).tables["runs"][
                "present_value_eur"
            ]
        )

    assert values(9, 1)[:4] == pytest.approx(values(4, 1), rel=1e-12)
    assert values(4, 1) != values(4, 2)


@given(st.floats(0.3, 1.6))
def test_emergency_feed_lifts_the_intake_to_its_level_and_no_further(winter):
    wintering = Wintering(State([0.006] * 30, 300.0, 1.0), Site(1, 1, 1, 0, 0), P, winter)
    fed = wintering.intake(wintering.feed_for_kg(0.75, 5, 5))
    assert fed == pytest.approx(max(wintering.intake(5), 0.75), abs=1e-4)


def test_a_users_rule_that_restates_a_built_in_one_gives_its_runs():
    options = {"years": 8, "runs": 30}
    for own, built_in in ((lambda reindeer: reindeer, {}), (lambda: 7000, {"herd": 7000})):
        ours, theirs = simulate(18, rule=own, **options), simulate(18, **built_in, **options)
        assert ours.rows[PATH].to_numpy() == pytest.approx(theirs.rows[PATH].to_numpy())
    assert ours.tables["runs"].to_numpy() == pytest.approx(theirs.tables["runs"].to_numpy())


def test_a_users_rule_sees_each_runs_winter_and_cannot_change_the_state():
    winters = {}

    def hard_winters(year, reindeer, lichen_kg_ha, winter_factor, level=0.95):
        winters[year, len(winter_factor)] = winter_factor.copy()
        feed_kg = np.where(winter_factor < level, 100, 0)
        lichen_kg_ha *= 0
        winter_factor *= 0
        return reindeer, feed_kg

    result = simulate(8, rule=hard_winters, years=3, runs=200, biology="paper")
    fed = [100 * np.mean(winters[year, 200] < 0.95) for year in range(3)]
    assert list(result.rows["mean_feed_kg_per_reindeer"]) == pytest.approx(fed)
    assert min(fed) > 20 and result.rows["lichen_kg_ha_low"].min() > 400
    assert not result.summary["own_years"]
    with pytest.raises(InputError, match="Python"):
        rerun(result)


@given(st.lists(st.floats(1e-4, 0.02), min_size=30, max_size=30), st.floats(0, 0.5))
def test_a_herd_is_cut_to_size_without_negative_numbers(herd, size):
    slaughter = to_size(lambda year: size, 0, [0.5] * 30).slaughter(0, herd, P, FLOATS)
    assert all(-1e-15 <= taken <= there for taken, there in zip(slaughter, herd, strict=True))
    most = sum(herd) / 2 + (herd[0] + herd[17]) / 2
    assert sum(herd) - sum(slaughter) == pytest.approx(min(size, most), abs=1e-9)


def test_bands_and_chances_tell_the_same_story():
    rows = simulate(18, rule="optimal", years=30, runs=401).rows
    threshold = {"winter.lichen_threshold_kg_ha": rows["lichen_kg_ha_low"].iloc[-1] + 1e-9}
    result = simulate(18, rule="optimal", years=30, runs=401, parameters=threshold)
    assert result.rows["chance_lichen_below"].iloc[-1] == pytest.approx(21 / 401)
    assert result.summary["chance_lichen_ever_below"] >= result.rows["chance_lichen_below"].max()


def test_uncalibrated_a_herd_on_thin_lichen_needs_feed_that_the_records_do_not_show():
    calm = {"years": 10, "runs": np.int64(1)}
    carried_on, fed = simulate(2, **calm), simulate(2, biology="paper", **calm)
    for result in (carried_on, fed):
        assert list(result.rows["counted_reindeer"]) == pytest.approx([5711] * 10)
    assert carried_on.rows["feed_kg_per_reindeer"][0] == pytest.approx(12)
    assert "carrying on" in subjects(fed) and "carrying on" not in subjects(carried_on)
    unfed = {"practice.feed_replaces_lichen": False}
    starved = simulate(2, biology="paper", parameters=unfed, **calm).rows
    assert starved["reindeer"][9] < 0.5 * starved["reindeer"][0]


def test_a_saved_plan_is_matched_leniently_and_is_not_made_again():
    saved = plan("reference", years=3)
    result = simulate("Reference", plan=saved, runs=1, parameters={"economy.meat_price": 5})
    assert any("made with another economy.meat_price" in note for note in result.notes)
    assert not any("made with" in note for note in simulate(plan=saved, runs=1).notes)


def test_the_start_can_be_given_by_age_and_sex():
    males_only = {"start.males[3]": 1, "start.reindeer": 100, "winter.variation": 0}
    rows = simulate(18, herd=100, years=6, runs=1, biology="paper", parameters=males_only).rows
    assert list(rows["reindeer"]) == pytest.approx(100 * 0.9569 ** np.arange(6), rel=2e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rule": "optimum"}, "Did you mean 'optimal'"),
        ({"rule": lambda herd: herd}, "can ask for year"),
        ({"rule": lambda: -5}, "herd of -5"),
        ({"rule": lambda: None}, "herd of nan"),
        ({"rule": lambda: (100, [1, 2, 3])}, "one for each run"),
        ({"rule": lambda lichen_kg_ha: 1 if lichen_kg_ha > 5 else 2}, "numpy.where"),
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
    changes = [{"from_year": 2011, "economy.animal_cost": 49.54}]
    changes.append({"from_year": 6, "economy.animal_cost": 99})
    usual, dearer = simulate(18, **calm), simulate(18, changes=changes, **calm)
    extra_eur = (usual.rows - dearer.rows)["net_revenue_eur"] / usual.rows["reindeer"]
    assert list(extra_eur) == pytest.approx([0, 0, 0, 10, 10, 10], abs=1e-6)
    assert any("from 2014 comes after the last year" in note for note in dearer.notes)


def test_the_reactive_rule_keeps_the_lichen_and_beats_a_constant_herd_in_other_years():
    result = simulate(8, rule="reactive", runs=50, parameters={"rule.tuning_runs": 6})
    scores = result.tables["rules"].set_index("rule")["mean_present_value_eur"]
    assert scores["reactive"] > max(scores["today"], scores["constant"])
    assert result.rows["lichen_kg_ha"].iloc[-1] > 0.8 * 300
    assert (
        scores["constant"]
        == simulate(8, rule="constant", runs=50).summary["mean_present_value_eur"]
    )
    reaction, rows = result.summary["reaction"], result.rows
    surveys = rows["lichen_kg_ha"][::5].repeat(5).to_numpy()
    shortage = np.maximum(1 - surveys / reaction["no_feed_from_kg_ha"], 0)
    assert list(rows["feed_kg_per_reindeer"]) == pytest.approx(
        reaction["feed_on_bare_pasture_kg"] * shortage
    )
    with pytest.raises(InputError, match="tuned on seed 1000"):
        simulate(11, rule="reactive", seed=1000)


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


def test_a_run_with_too_many_changes_is_refused():
    changes = [{"from_year": year, "economy.meat_price": 9 + year % 2} for year in range(1, 900)]
    with pytest.raises(InputError, match="runs must be"):
        simulate(11, runs=200_000, years=2, changes=changes)


def test_a_result_can_be_pickled():
    result = simulate(18, years=2, runs=3)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
