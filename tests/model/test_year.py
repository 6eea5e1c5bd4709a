import math

import casadi
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model import condition, lichen
from reindeer_opt.model.algebra import ARRAYS, FLOATS, Algebra
from reindeer_opt.model.crowding import density_of
from reindeer_opt.model.energy import EasyFood
from reindeer_opt.model.herd import mated_share
from reindeer_opt.model.site import Site
from reindeer_opt.model.values import Values
from reindeer_opt.model.year import State, after_slaughter, until_slaughter

P = Values(default_parameters())
PLAIN = Site(rotation=1.0, arboreal_kg_ha=0.0, growth=1.0, infrastructure_pct=0.0, mortality=0.02)


def amounts(most):
    return st.just(0.0) | st.floats(1e-6, most)


herds = st.lists(amounts(0.05), min_size=30, max_size=30)
states = st.builds(State, herds, amounts(9000), amounts(1))
sites = st.builds(
    Site,
    st.sampled_from([0.0, 1.0]),
    amounts(30),
    amounts(1.2),
    amounts(40),
    amounts(0.2),
    st.just(1.0),
    st.just(0.0),
    st.just(1.0),
    st.just(1.0),
)


def numbers(autumn):
    return [
        *autumn.herd,
        *autumn.lichen,
        autumn.mated_share,
        *autumn.slaughter_weights_kg,
        *autumn[4:8],
        *autumn.survival,
        autumn.calves_ha,
        *autumn.upkeep,
    ]


@given(states, amounts(500), sites)
def test_animals_balance(state, feed_kg, site):
    autumn = until_slaughter(state, feed_kg, site, P, FLOATS)
    survivors = np.multiply(state.herd, autumn.survival)
    died, too_old = sum(state.herd) - sum(survivors), survivors[16] + survivors[29]
    slaughter = [0.3 * animals for animals in autumn.herd]
    following, _ = after_slaughter(autumn, slaughter, P)
    expected = sum(state.herd) - died - too_old + autumn.calves_ha - sum(slaughter)
    assert sum(following.herd) == pytest.approx(expected, abs=1e-12)


@given(states, amounts(500), sites)
def test_nothing_goes_negative(state, feed_kg, site):
    autumn = until_slaughter(state, feed_kg, site, P, FLOATS)
    after, growth, removed = autumn.lichen
    assert min(*autumn.herd, after, removed, autumn.calves_ha, autumn.weight_loss) >= 0
    assert 0 <= autumn.mated_share <= 1
    assert growth < 144 * site.growth + 1e-9


@pytest.mark.parametrize("ops", [FLOATS, ARRAYS])
@pytest.mark.parametrize(
    ("state", "zero"),
    [
        (State([0.01] * 30, 0.0, 1.0), lambda autumn: autumn.lichen.lichen_kg_ha),
        (State([0.01] * 17 + [0.0] * 13, 500.0, 0.0), lambda autumn: autumn.mated_share),
        (State([0.0] * 30, 500.0, 1.0), lambda autumn: sum(autumn.herd)),
        (State([0.0] * 30, 0.0, 0.0), lambda autumn: autumn.lichen.removed_kg_ha),
    ],
    ids=["no lichen", "no males", "no herd", "nothing"],
)
def test_empty_states_give_zero_and_no_nan(state, zero, ops):
    autumn = until_slaughter(state, 50.0, PLAIN._replace(arboreal_kg_ha=2.0), P, ops)
    assert all(map(math.isfinite, numbers(autumn)))
    assert zero(autumn) == 0


@given(states, amounts(500), sites)
def test_floats_arrays_and_symbols_agree(state, feed_kg, site):
    expected = numbers(until_slaughter(state, feed_kg, site, P, FLOATS))
    arrays = until_slaughter(state, np.full(2, feed_kg), site, P, ARRAYS)
    assert [np.ravel(each)[-1] for each in numbers(arrays)] == pytest.approx(expected)
    symbols = Algebra(casadi.exp, lambda _, x: casadi.fmin(x, 1), lambda x: casadi.fmax(x, 0))
    feed = casadi.SX.sym("feed")
    year = casadi.vertcat(*numbers(until_slaughter(state, feed, site, P, symbols)))
    assert casadi.Function("year", [feed], [year])(feed_kg).full().ravel() == pytest.approx(
        expected
    )


def test_one_winter_worked_by_hand():
    herd = [0.0] * 30
    herd[3] = 0.1
    autumn = until_slaughter(State(herd, 545.0, 0.8), 0.0, PLAIN, P, FLOATS)
    intake = 1 - math.exp(-545 / 800) + 0.342
    loss = 0.5 * math.exp(-math.exp((intake - 0.72) / 0.22))
    alive = 0.1 * 0.98 * (1 - (1 + math.exp((0.36 - loss) / 0.011)) ** -0.25)
    calving = 1.2272 * (1 - (1 + math.exp((0.2715 - loss) / 0.0239)) ** -0.1488)
    calf_kg = 0.59 * 70 * 1.0275 / (1 + math.exp((loss - 0.3146) / 0.0876))
    assert autumn.intake_over_need == pytest.approx(intake)
    assert autumn.herd[4] == pytest.approx(alive)
    assert autumn.herd[0] == autumn.herd[17] == pytest.approx(0.8 * calving * 0.9 * alive * 0.9 / 2)
    assert autumn.slaughter_weights_kg[0] == pytest.approx(calf_kg)
    _, accounts = after_slaughter(autumn, [0.01] + [0.0] * 29, P)
    assert accounts.net_revenue_eur == pytest.approx(0.01 * (5 * calf_kg - 13.35) - 3.954 - 1.14)
    fed = until_slaughter(State(herd, 545.0, 0.8), 20.0, PLAIN, P, FLOATS)
    assert fed.upkeep.feed_cost_eur == pytest.approx(0.1 * 20 * 0.5)


@pytest.mark.parametrize(("males", "share"), [(0.5, 2 * 10 / 30), (1.0, 1.0), (3.0, 1.0)])
def test_mating_is_a_capped_harmonic_mean(males, share):
    herd = [0.0] * 30
    herd[0], herd[4], herd[17 + 5] = 7.0, 20.0, males
    assert mated_share(herd, P, FLOATS) == pytest.approx(share)


@pytest.mark.parametrize("lichen_kg_ha", [50.0, 140.0, 900.0])
@pytest.mark.parametrize("feed_kg", [0.0, 100.0])
def test_the_pasture_loses_the_lichen_that_the_animals_gain(lichen_kg_ha, feed_kg):
    """A sparse herd grazes in winter only, wastes nothing and has no other plants."""
    p = P | {"season.rotation_spring_days": 0, "wastage.winter_at_1000": 0}
    p |= {"energy.bare_pasture_intake": 0}
    herd = [0.0] * 30
    herd[3], winter_mj = 1e-6, 181 * 0.84 * 70**0.75
    autumn = until_slaughter(
        State(herd, lichen_kg_ha, 1.0), feed_kg, PLAIN._replace(growth=0), p, FLOATS
    )
    lost_kg = (lichen_kg_ha - autumn.lichen.lichen_kg_ha) / 1e-6
    assert 10.8 * lost_kg + 10 * feed_kg == pytest.approx(
        autumn.intake_over_need * winter_mj, rel=1e-5
    )


def test_a_year_of_lichen_worked_by_hand():
    site, grazers = Site(0, 0, 0.8, 5, 0), lichen.Grazers(2.0, 1.9, 0.05, 0.1, EasyFood())
    calf_mj, summer_wastage = 0.84 * 68**0.75 * 0.05, 5.7 + 3.9 * 0.4

    def grazed(z, days, share, demand_mj, wastage):
        removal = days * share * (1 - math.exp(-z / 800)) * demand_mj / 10.8 * (1.2 + wastage)
        return z * math.exp(-removal / z)

    z = grazed(grazed(400, 181, 1, 2, 0.28), 31, 0.57, 1.9, summer_wastage / 2)
    growth = 0.8 * z * ((1 + z / 100.5832) ** -0.0853 - 0.7008)
    z = grazed(z, 120, 0.26, 1.9 + 0.4 * calf_mj, summer_wastage) + growth
    z = grazed(z, 33, 0.57, 1.9 + 0.65 * calf_mj, summer_wastage / 2)
    assert lichen.lichen_year(400, grazers, site, P, FLOATS)[:2] == pytest.approx((z, growth))


def test_growth_peaks_near_2300_and_stops_near_6400():
    levels = np.arange(0.0, 7000.0)
    growth = lichen.growth_kg_ha(levels, PLAIN, P)
    assert growth.max() == pytest.approx(143, abs=1)
    assert levels[growth.argmax()] == pytest.approx(2300, rel=0.05)
    assert lichen.carrying_capacity_kg_ha(P) == pytest.approx(levels[growth > 0].max(), abs=1)


def test_a_falling_wastage_line_is_floored_at_zero():
    p = P | {"wastage.winter_at_0": 2, "wastage.winter_at_1000": 1}
    assert lichen.wastage_limit_kg_ha(p) == 2000
    assert [lichen.wastage("winter", z, p, FLOATS) for z in (1500, 3000)] == [0.5, 0]


def test_the_condition_factors_are_one_without_weight_loss():
    fat = condition.Condition(0.0, density_of(0.1, PLAIN))
    assert condition.calving_factor(fat, 4, P, FLOATS) == pytest.approx(1, abs=0.002)
    assert condition.calf_weight_factor(fat, "male", P, FLOATS) == pytest.approx(1, abs=0.002)
