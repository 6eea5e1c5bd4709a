import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reindeer_opt import InputError, related
from reindeer_opt.related import roe_deer

DEATHS = [
    "stillborn",
    "starved_bucks",
    "starved_does",
    "starved_fawns",
    "orphaned_fawns",
    "other_deaths",
]
IMMORTAL = {
    f"mortality.{who}_survival": 1 for who in ("fawn", "buck", "doe", "old_buck", "old_doe")
}
LONE_DOE = {**IMMORTAL, "start.bucks": 0, "start.doe_weight_kg": 24.1262}


def run(years, **parameters):
    return related.run("roe-deer", years=years, parameters=parameters).rows.set_index("year")


def stepped(months, parameters):
    herd = roe_deer.Herd(parameters=parameters)
    return herd, [herd.step() for _ in range(months)]


def living(herd, kind):
    return herd.groups().query("kind == @kind and number > 0")


def body_kj(weight_kg):
    return 4184 * math.exp(-0.3285) * weight_kg**1.3621


@pytest.fixture(scope="module")
def default():
    return related.run("roe-deer", years=20)


def test_a_litter_depends_on_the_does_weight():
    heavy, light = roe_deer.litter(24), roe_deer.litter(17.58)
    assert round(heavy.young, 2) == 1.85
    assert light.young == pytest.approx(1.58, abs=0.015)
    assert light.birth_weight_kg == pytest.approx(1, abs=0.001)
    assert light.females_per_male < 1 < heavy.females_per_male
    assert roe_deer.litter(8).young == 1


def test_the_life_table_is_that_of_appendix_iv():
    table = roe_deer.life_table(0.695)
    assert table.lifetime_daughters == pytest.approx(3.7575, rel=1e-3)
    assert table.generation_years == pytest.approx(6.356771, rel=1e-3)
    assert round(table.growth_factor_log10, 3) == 1.095
    assert table.growth_factor == pytest.approx(3.7575 ** (1 / 6.356771), rel=1e-3)
    assert roe_deer.life_table(0.185).growth_factor == pytest.approx(1, abs=1e-3)
    assert roe_deer.life_table(0).growth_factor == 0


def test_seven_years_of_growth_end_in_crashes_among_lactating_does(default):
    rows = default.rows.set_index("year")
    assert list(rows.index) == list(range(1, 21))
    assert rows["population"].loc[:8].is_monotonic_increasing
    assert rows["population"][9] < rows["population"][8]
    assert rows["starved_does"].loc[:7].sum() == 0
    assert (rows["starved_does"] > 0.2 * rows["does"]).sum() >= 5
    assert rows["starved_lactating_does"].sum() == pytest.approx(rows["starved_does"].sum())
    assert rows["starved_bucks"].sum() == rows["starved_fawns"].sum() == 0
    assert rows["does"][20] > 1


def test_every_deer_is_accounted_for(default):
    rows = default.rows
    following = rows["population"] + rows["born"] - rows[DEATHS].sum(axis="columns")
    counted = [*rows["population"][1:], default.summary["final_population"]]
    assert list(following) == pytest.approx(counted)
    assert len(default.tables["groups"]) == 60


def test_few_young_end_the_crashes():
    rows = run(18, **{"births.young_per_doe": 0.3, "start.does": 4, "start.bucks": 4})
    assert rows[DEATHS[:4]].sum(axis=None) == 0
    assert rows["population"].pct_change().loc[14:].between(-0.06, 0).all()


@pytest.mark.parametrize(
    ("years", "parameters"),
    [
        (30, {"births.females_per_male": 0.15, "start.does": 2.5, "start.bucks": 5}),
        (18, {"mortality.graded": True}),
    ],
)
def test_the_herd_levels_off_at_the_limit_of_its_food(years, parameters):
    late = run(years, **parameters).tail(6)
    assert late["population"].max() < 1.01 * late["population"].min()
    assert (late["need_met"] < 1).all()


def test_deaths_move_to_the_fawns_when_lactation_can_be_cut():
    rows = run(11, **{"lactation.can_be_cut": True})
    assert rows["starved_does"].sum() == 0
    assert (rows["starved_fawns"].loc[8:] > 0).all()


def test_a_grown_doe_needs_the_tabled_energy():
    _, months = stepped(12, {**LONE_DOE, "start.young_per_doe": 0})
    per_metabolic_kg = [months[month].need_kj / 31 / 24.1262**0.75 for month in (0, 11)]
    assert per_metabolic_kg == pytest.approx([555, 650], abs=0.5)


def test_growth_costs_what_appendix_ii_tabulates():
    herd, (january,) = stepped(1, {**LONE_DOE, "start.young_per_doe": 0, "start.doe_weight_kg": 18})
    weight = living(herd, "does")["weight_kg"].item()
    assert weight == pytest.approx(24.1262 - 6.1262 * math.exp(-0.1071), abs=0.002)
    upkeep = 31 * (415 / 0.92**2 + 65) * ((18 + weight) / 2) ** 0.75
    efficiency = (body_kj(weight) - body_kj(18)) / (january.eaten_kj - upkeep)
    assert efficiency == pytest.approx(4.7761 / 7.676149, rel=0.01)


def test_gestation_costs_the_energy_of_the_uterus_over_its_efficiency():
    twins, barren = (
        sum(month.need_kj for month in stepped(5, {**LONE_DOE, "start.young_per_doe": young})[1])
        for young in (2, 0)
    )
    uterus_kj_per_kg = 4.184 * math.exp(2.1548) * math.expm1(5.01)
    assert twins - barren == pytest.approx(2 * (0.099 * 24.1262 - 0.74) * uterus_kj_per_kg / 0.133)


def test_milk_costs_the_fawns_need_over_its_efficiency():
    (herd, suckling), (_, barren) = (
        stepped(6, {**LONE_DOE, "start.young_per_doe": young, "births.females_per_male": 0})
        for young in (1, 0)
    )
    weights = np.linspace(
        0.099 * 24.1262 - 0.74, living(herd, "male fawns")["weight_kg"].item(), 31
    )
    upkeep = ((415 / 0.92**2 + 220) * weights[:-1] ** 0.75).sum()
    growth = (body_kj(weights[-1]) - body_kj(weights[0])) / 0.7
    assert suckling[5].need_kj - barren[5].need_kj == pytest.approx(
        (upkeep + growth) / 0.65, rel=0.01
    )


def test_a_fasting_deer_pays_for_its_need_from_its_body():
    fasting = {**LONE_DOE, "start.young_per_doe": 0, "growth.doe_rate": 0.001}
    herd = roe_deer.Herd(parameters=fasting)
    month = herd.step(120_000)
    lost_kj = body_kj(24.1262) - body_kj(living(herd, "does")["weight_kg"].item())
    assert month.eaten_kj == pytest.approx(120_000)
    assert lost_kj == pytest.approx((month.need_kj - 120_000) / 0.75, rel=0.005)


def test_well_fed_fawns_follow_the_growth_curve_and_the_survival_table():
    herd, months = stepped(12, {"start.doe_weight_kg": 24.1262})
    yearling = living(herd, "does").query("year_class == 1")
    assert yearling["weight_kg"].item() == pytest.approx(
        1.6 + 22.5262 * (1 - math.exp(-0.1071 * 7)), abs=0.05
    )
    assert months[5].born == pytest.approx(2 * 0.95 ** (151 / 365))
    fawns = months[5].born * 0.7 * 0.95 ** (61 / 365)
    assert herd.population == pytest.approx(0.85 + 0.95 + fawns)


@pytest.mark.parametrize(("months_fed", "fawns_live"), [(5, False), (9, True)])
def test_fawns_outlive_their_mother_only_after_july(months_fed, fawns_live):
    herd, _ = stepped(months_fed, LONE_DOE)
    state = herd.state()
    state["energy_kj"][1][3] = body_kj(11)
    herd = roe_deer.Herd(parameters=LONE_DOE, state=state)
    month = herd.step()
    assert month.starved_lactating_does == 1
    assert month.orphaned_fawns == pytest.approx(0 if fawns_live else 2)
    assert living(herd, "female fawns").empty != fawns_live


def test_monthly_steps_equal_a_run_and_can_be_taken_up_in_midsummer(default):
    herd, first = stepped(12 + 7, {})
    herd = roe_deer.Herd(state=json.loads(json.dumps(herd.state())))
    rest = [herd.step(3.3e6, digestibility=0.79) for _ in range(5)]
    assert [month.eaten_kj for month in first + rest] == list(
        default.tables["months"]["eaten_kj"][:24]
    )
    assert (herd.year, herd.month, herd.population) == (3, 1, default.rows["population"][2])


@settings(derandomize=True, max_examples=8, deadline=None)
@given(
    supplies=st.lists(st.floats(0, 1.5e6), min_size=12, max_size=12),
    graded=st.booleans(),
    cut=st.booleans(),
)
def test_any_supply_keeps_the_herd_sound(supplies, graded, cut):
    herd = roe_deer.Herd(parameters={"mortality.graded": graded, "lactation.can_be_cut": cut})
    with np.errstate(invalid="raise", divide="raise", over="raise"):
        months = [herd.step(supply) for supply in supplies]
    assert all(0 <= month.eaten_kj <= month.supply_kj for month in months)
    change = sum(month.born - sum(getattr(month, name) for name in DEATHS) for month in months)
    assert herd.population == pytest.approx(2 + change)


def test_the_milk_of_autumn_falls_with_the_mothers():
    def august(doe_survival):
        state = stepped(7, LONE_DOE)[0].state()
        herd = roe_deer.Herd(
            parameters={**LONE_DOE, "mortality.doe_survival": doe_survival}, state=state
        )
        herd.step()
        return np.sum(herd.state()["peak_milk_kj"])

    assert august(0.01) / august(1) == pytest.approx(0.01 ** (31 / 365))


def test_the_young_of_a_light_doe_are_stillborn():
    _, months = stepped(6, {**LONE_DOE, "start.doe_weight_kg": 17, "growth.doe_rate": 0.001})
    assert months[5].stillborn == months[5].born == pytest.approx(2)


def test_a_herd_without_food_dies_out():
    result = related.run("roe-deer", years=2, parameters={"food.supply_kj": [0] * 12})
    assert list(result.rows["population"]) == [2, 0]
    assert result.summary["first_year_short_of_food"] == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: roe_deer.Herd().step(-1), "food.supply_kj = -1 is outside"),
        (lambda: roe_deer.Herd().step(float("nan")), "outside its range"),
        (lambda: roe_deer.Herd().step(digestibility=79), "Then write 0.79"),
        (lambda: roe_deer.Herd(state={"numbers": [1, 2]}), "numbers must be 4 lists of 15"),
        (lambda: roe_deer.Herd(parameters={"mortality.least_doe_kg": 30}), "must be less than"),
        (lambda: roe_deer.litter(0), "doe_weight_kg"),
        (lambda: roe_deer.life_table(-1), "daughters_per_doe"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(("august_kj", "herd_lasts"), [(-54, False), (-12, True)])
def test_the_june_birth_weight_ends_the_herd_only_with_the_tabled_august_need(
    august_kj, herd_lasts
):
    rows = run(16, **{"births.weight_month": 6, "energy.doe_other_kj[7]": august_kj})
    assert (rows["does"][16] > 2) == herd_lasts
