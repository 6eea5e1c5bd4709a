"""A made-up biology, against the same model written out by hand with none of the package's code."""

import math
from typing import Annotated

import numpy as np
import pytest
from scipy.optimize import least_squares

import reindeer_opt as ro

LINES = ["winter_at_0", "winter_at_1000", "summer_at_0", "summer_at_1000"]
STANDARD_MJ = 0.84 * 68**0.75
TABLES = dict(ro.parameter_table().rows.set_index("name")["value"])
WEIGHTS = np.array([*TABLES["herd.female_weight_kg"], *TABLES["herd.male_weight_kg"]])
OF_THE_HERD = {
    "winter_intake": lambda feed_share, arboreal_share, lichen_kg_ha: (
        0.45 + 0.6 * feed_share + 0.5 * arboreal_share + 0.6 * lichen_kg_ha / (lichen_kg_ha + 200)
    ),
    "weight_loss": lambda intake_over_need, exp: 0.4 * exp(-3 * intake_over_need**3),
    "starvation": lambda weight_loss: 2 * weight_loss**2,
    "mating": lambda females_ha, served_females_ha, exp: (
        1 - exp(-3 * served_females_ha / (females_ha + 1e-9))
    ),
    "wastage": lambda usual, reindeer_ha: usual * (1 + reindeer_ha),
}


def diet(lichen_kg_ha, season, half_kg_ha: Annotated[float, (50, 5000)] = 800):
    most = {"winter": 1.0, "spring": 0.6, "summer": 0.25, "autumn": 0.6}[season]
    return most * lichen_kg_ha / (lichen_kg_ha + half_kg_ha)


def digging(feed_share, arboreal_share):
    return 1 - 0.4 * feed_share - 0.1 * arboreal_share


@pytest.fixture(scope="module")
def own():
    return {"lichen_in_diet": diet, "digging_effort": digging}


def food_shares(district, feed_kg, reindeer, need_mj):
    arboreal_kg = district.arboreal_pasture_ha * district.arboreal_lichen_kg_ha
    feed, arboreal = 10 * feed_kg * reindeer / 181 / need_mj, 10.8 * arboreal_kg / 181 / need_mj
    return feed / max(feed + arboreal, 1), arboreal / max(feed + arboreal, 1)


def lichen_year(district, z, wastage, shares, winter_mj, adults_mj, calves):
    winter, summer = (max(0, a + (b - a) * z / 1000) for a, b in (wastage[:2], wastage[2:]))
    digging = 1 - 0.4 * shares[0] - 0.1 * shares[1]
    spring_days, free = (28, 0) if district.pasture_rotation else (31, 1)
    rate = district.relative_growth * (1 - district.heavy_metal_growth_loss_pct / 100)

    def grazed(z, demand_mj, most, wasted):
        eaten_kg_ha = most * z / (z + 800) * demand_mj / 10.8 / district.lichen_pasture_ha
        return z * math.exp(-eaten_kg_ha * (1 + wasted + district.infrastructure_pct / 25) / z)

    z = grazed(z, 181 * digging * winter_mj, 1, winter)
    z = grazed(z, spring_days * adults_mj, 0.6, summer / 2)
    growth = rate * z * ((1 + z / 100.5832) ** -0.0853 - 0.7008)
    z = grazed(z, free * 120 * (adults_mj + 0.4 * STANDARD_MJ * calves), 0.25, summer) + growth
    return grazed(z, free * 33 * (adults_mj + 0.65 * STANDARD_MJ * calves), 0.6, summer / 2)


def hindcast(district, wastage):
    z = district.surveys[0].lichen_kg_ha
    for count in district.counts:
        seen = 1 - max(0.1, count.uncounted_pct / 100)
        herd = count.reindeer_after_slaughter / seen
        shares = food_shares(district, district.feeding_kg_per_reindeer, herd, STANDARD_MJ * herd)
        adults_mj = STANDARD_MJ * count.adults_before_next_slaughter / seen
        calves = count.calves_before_next_slaughter / seen
        z = lichen_year(district, z, wastage, shares, STANDARD_MJ * herd, adults_mj, calves)
    return z


def herd_year(district, herd, z, mated, feed_kg):
    """The herd before the slaughter, the lichen and the mated share, under `OF_THE_HERD` too."""
    needs = 0.84 * WEIGHTS**0.75 * herd
    shares = food_shares(district, feed_kg, herd.sum(), needs.sum())
    intake = 0.45 + 0.6 * shares[0] + 0.5 * shares[1] + 0.6 * z / (z + 200)
    loss = 0.4 * math.exp(-3 * intake**3)
    survival = (1 - 2 * np.repeat([loss, 1.1 * loss], [17, 13]) ** 2) * (1 - district.mortality(0))
    calving = 1.2272 * (1 - (1 + math.exp((0.2715 - loss) / 0.0239)) ** -0.1488)
    alive = survival * herd
    calves = 0.9 * mated * calving * (alive[:17] @ TABLES["herd.calves_per_mated_female"])
    autumn = np.array([calves / 2, *alive[:16], calves / 2, *alive[17:-1]])
    served = autumn[17:] @ TABLES["herd.females_per_male"]
    wastage = np.array([0, 0.7, 5.7, 9.6]) * (1 + herd.sum() / district.lichen_pasture_ha)
    z = lichen_year(district, z, wastage, shares, needs.sum(), needs @ survival, calves)
    return autumn, z, 1 - math.exp(-3 * served / autumn[1:17].sum())


def test_the_estimate_is_that_of_the_model_written_by_hand(own):
    districts, fit = ro.read_districts().districts, ro.estimate(processes=own)
    for held_out in (4, 17):
        others = [district for district in districts if district is not districts[held_out]]
        by_hand = least_squares(
            lambda x, others=others: [hindcast(d, x) - d.observed_lichen_kg_ha for d in others],
            [1, 1, 5, 5],
            bounds=(0, 200),
        ).x
        row, fold = fit.rows.iloc[held_out], fit.tables["folds"].iloc[held_out]
        assert list(fold[LINES]) == pytest.approx(by_hand, rel=1e-3, abs=1e-4)
        predicted = hindcast(districts[held_out], by_hand)
        assert row["predicted_lichen_kg_ha"] == pytest.approx(predicted, rel=1e-4)


@pytest.mark.parametrize("feed_kg", [60, 400])
def test_the_optimum_is_a_steady_state_of_the_model_written_by_hand(own, feed_kg):
    """With 400 kg there is more easy food than the herd can eat."""
    fed = {"limits.fixed_feed_kg": feed_kg, "limits.min_herd": 3000}
    result = ro.optimize(11, processes=own | OF_THE_HERD, parameters=fed, biology="paper")
    best, classes = result.rows.iloc[0], result.tables["classes"].query("rank == 1")
    (district,) = ro.read_districts().select(11)
    state = classes["reindeer"].to_numpy(), best["lichen_kg_ha"], best["mated_share"]
    autumn, z, mated = herd_year(district, *state, feed_kg)
    assert autumn - classes["slaughtered"].to_numpy() == pytest.approx(state[0], abs=0.01)
    assert [z, mated] == pytest.approx(state[1:], rel=1e-6)


def test_a_simulation_keeps_that_optimum_too(own):
    processes, calm = own | OF_THE_HERD, {"start.state": "optimum", "winter.variation": 0}
    best = ro.optimize(11, processes=processes).rows.iloc[0]
    path = ro.simulate(11, rule="optimal", years=5, runs=1, parameters=calm, processes=processes)
    last = path.rows.iloc[-1]
    for name in ("reindeer", "lichen_kg_ha", "net_revenue_eur"):
        assert last[name] == pytest.approx(best[name], rel=1e-4)
