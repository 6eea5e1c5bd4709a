"""The projection, against arithmetic on the records."""

from dataclasses import replace

import numpy as np
import pytest

from reindeer_opt import Dataset, simulate
from reindeer_opt.advice.projection import keeping, project
from reindeer_opt.runs.arguments import build_study

PRICES = {"economy.meat_price": 11.5, "practice.calf_carcass_kg": 20}
PRICES |= {"practice.female_carcass_kg": 32, "practice.male_carcass_kg": 45}


def projected(data, parameters=None, **options):
    study = build_study(
        data=data, biology="foraging", parameters=parameters, over_years=True, **options
    )
    return project(study.one(None))


def carried_on(data, parameters=None, **options):
    projection = projected(data, parameters, **options)
    return projection.table([projection.reindeer] * 11)


def one_random_year(projection, runs, seed):
    return projection.in_random_years(keeping([projection.reindeer]), 1, runs, seed)


def changed(data, **columns):
    return Dataset((replace(data.districts[0], **columns),))


def recorded_incomes_eur(data):
    """Each year's accounts from the records alone, at `PRICES` and the default costs."""
    (district,) = data.districts
    incomes = []
    for winter, autumn in zip(district.counts, district.counts[1:], strict=False):
        taken = autumn.slaughter
        meat_kg = 20 * taken.calves + 32 * taken.females + 45 * taken.males
        true_herd = winter.reindeer_after_slaughter / 0.9
        upkeep_eur = (39.54 + 0.5 * winter.feeding_kg_per_reindeer) * true_herd
        fixed_eur = 1.14 * district.lichen_pasture_ha
        incomes.append(11.5 * meat_kg - 13.35 * taken.total - upkeep_eur - fixed_eur)
    return np.array(incomes)


@pytest.mark.parametrize("seed", range(4))
def test_the_first_year_earns_what_the_records_do(records, seed):
    data = records(seed)
    first_eur = carried_on(data, PRICES)["net_revenue_eur"][0]
    assert first_eur == pytest.approx(recorded_incomes_eur(data).mean(), rel=0.04)


def test_feed_replaces_the_lichen_that_is_lost_and_the_calves_stay(records):
    data = records(0, pasture_rotation=False, arboreal_pasture_ha=0)
    years = carried_on(data)
    lichen_kg_ha, usual_kg = years["lichen_kg_ha"], years["feed_kg_per_reindeer"][0]
    assert lichen_kg_ha[10] < 0.95 * lichen_kg_ha[0]
    winter_mj = 181 * 0.84 * projected(data).p["herd.standard_weight_kg"] ** 0.75
    easy = 10 * years["feed_kg_per_reindeer"] / winter_mj
    cratered = 1 - np.exp(-lichen_kg_ha / 800) + projected(data).p["energy.bare_pasture_intake"]
    intake = easy + np.exp(-0.25 * easy) * cratered
    assert intake == pytest.approx(intake[0], rel=1e-3)
    assert usual_kg == pytest.approx(data.districts[0].feeding_kg_per_reindeer)
    assert years["calves_counted"] == pytest.approx(years["calves_counted"][0], rel=2e-3)
    lost_eur = years["net_revenue_eur"][0] - years["net_revenue_eur"][10]
    assert lost_eur == pytest.approx(years["replacement_feed_eur"][10], rel=0.05)

    off = carried_on(data, {"practice.feed_replaces_lichen": False})
    assert off["feed_kg_per_reindeer"] == pytest.approx(usual_kg)
    assert off["calves_counted"][10] < 0.998 * off["calves_counted"][0]


def test_one_survey_saves_no_feed(records):
    data = records(0, pasture_rotation=False)
    rotating, last = {"district.pasture_rotation": True}, data.districts[0].surveys[-1:]
    assert carried_on(data, rotating)["replacement_feed_kg"][10] < -1
    assert carried_on(changed(data, surveys=last), rotating)["replacement_feed_kg"].min() == 0


def test_no_income_is_shown_once_the_lichen_has_run_out():
    result = simulate(1, years=15, runs=20)
    rows, year = result.rows, result.summary["lichen_runs_out_year"]
    assert rows["lichen_kg_ha"][year] < 10 <= rows["lichen_kg_ha"][year - 1]
    for name in ("net_revenue_eur", "net_revenue_eur_low", "chance_revenue_below"):
        assert list(rows[name].isna()) == [False] * year + [True] * (15 - year)
    assert f"runs out in {2008 + year}" in repr(result)
    shorter = simulate(1, years=year, runs=20).summary
    assert shorter["mean_present_value_eur"] == pytest.approx(
        result.summary["mean_present_value_eur"], rel=0.05
    )


def test_growing_lichen_saves_feed_until_none_is_given_and_then_gives_calves(records):
    given = {"district.pasture_rotation": True, "district.feeding_kg_per_reindeer": 10}
    years = carried_on(records(0, pasture_rotation=False), given)
    assert years["feed_kg_per_reindeer"][[0, 9, 10]] == pytest.approx([10, 0, 0])
    assert years["calves_counted"][10] > years["calves_counted"][9] > years["calves_counted"][0]


def test_lost_pasture_never_raises_the_income(records):
    data = records(1)
    whole, less = (carried_on(data, {"district_scale.lichen_pasture_ha": s}) for s in (1, 0.9))
    gains_eur = less["net_revenue_eur"] - whole["net_revenue_eur"]
    assert gains_eur[0] == pytest.approx(0, abs=1e-3)
    assert (gains_eur[1:] < 0).all()


def test_compensation_follows_the_winter_herd_in_a_row_of_its_own(records):
    paid, unpaid = (projected(records(2, compensation_eur=eur)) for eur in (110, None))
    herds = paid.reindeer * np.array([1, 0.9, 0.8])
    with_it, without = paid.table(herds), unpaid.table(herds)
    assert with_it["compensation_eur"] == pytest.approx(110 * with_it["winter_herd"])
    assert not with_it["subsidy_eur"].any()
    gains_eur = with_it["net_revenue_eur"] - without["net_revenue_eur"]
    assert gains_eur == pytest.approx(with_it["compensation_eur"])


def test_the_subsidy_stops_at_a_permitted_herd_unless_told_otherwise(records):
    data, subsidy = records(3, permitted_herd=1500), {"economy.subsidy": 20}
    assert carried_on(data, subsidy)["subsidy_eur"] == pytest.approx(20 * 1500)
    for years in (
        carried_on(data, subsidy | {"economy.subsidy_stops_at_permitted_herd": False}),
        carried_on(changed(data, permitted_herd=None), subsidy),
    ):
        assert years["subsidy_eur"] == pytest.approx(20 * years["winter_herd"])


def test_only_a_limit_that_was_set_cuts_the_kept_herd(records):
    data = records(3, permitted_herd=1500)
    today = data.districts[0].counted_reindeer / 0.9
    assert projected(data).kept_herds(2) == pytest.approx([today] * 3)
    later = [{"from_year": 2, "district.permitted_herd": 1350}]
    assert projected(data, changes=later).kept_herds(2) == pytest.approx([today, today, 1500])


def test_a_hard_last_winter_is_neither_paid_for_nor_grazed_with_for_ever(records):
    usual, hard = (carried_on(records(4, bad_winters=bad)) for bad in ((), (2025,)))
    for name in ("feed_kg_per_reindeer", "lichen_kg_ha", "net_revenue_eur"):
        assert hard[name] == pytest.approx(usual[name], rel=1e-3)


@pytest.mark.parametrize("bad_winters", [(), (2014,), (2010, 2014, 2018)])
def test_years_of_loss_are_as_frequent_and_about_as_deep_as_in_the_records(records, bad_winters):
    data = records(5, bad_winters=bad_winters)
    recorded_eur = recorded_incomes_eur(data)
    assert (recorded_eur < 0).sum() == len(bad_winters)
    result = simulate(data=data, parameters=PRICES, years=1, runs=10 * len(recorded_eur))
    assert result.rows["chance_revenue_below"][0] == pytest.approx((recorded_eur < 0).mean())
    runs_eur = result.tables["runs"]["least_net_revenue_eur"]
    assert np.ptp(runs_eur) == pytest.approx(np.ptp(recorded_eur), rel=0.25)


def test_a_bad_year_has_its_losses_feed_and_calves_together(records):
    data = records(5, bad_winters=(2014,))
    projection = projected(data)
    (year,) = map(projection.figures, one_random_year(projection, 17, seed=1))
    worst = year["calves_counted"].argmin()
    assert worst == year["feed_kg_per_reindeer"].argmax() == year["females_counted"].argmin()
    usual_kg = data.districts[0].feeding_kg_per_reindeer
    assert np.ptp(year["feed_kg_per_reindeer"]) == pytest.approx(4 * usual_kg, rel=1e-3)
    average = projection.table([projection.reindeer])
    for name in ("calves_counted", "females_counted", "feed_kg_per_reindeer"):
        assert year[name].mean() == pytest.approx(average[name][0], rel=5e-3)


def test_a_bad_year_brings_its_own_compensation(records):
    data = records(5, bad_winters=(2014,), compensation_eur=20)
    counts = [
        replace(count, compensation_eur=4 * count.compensation_eur) if count.year == 2014 else count
        for count in data.districts[0].counts
    ]
    projection = projected(changed(data, counts=tuple(counts)))
    (year,) = map(projection.figures, one_random_year(projection, 17, seed=1))
    assert year["compensation_eur"].argmax() == year["calves_counted"].argmin()
    assert np.ptp(year["compensation_eur"] / year["winter_herd"]) == pytest.approx(60)


def test_a_few_calm_years_do_not_rule_out_a_bad_one(records):
    projection = projected(records(6, years=4))
    assert len(projection.recorded_years) == 3
    (year,) = one_random_year(projection, 10, seed=0)
    assert year.autumn.calves_ha.min() < 0.8 * year.autumn.calves_ha.mean()


def test_setting_the_weather_replaces_the_own_years(records):
    data = records(5, bad_winters=(2014,))
    calm = simulate(data=data, parameters={"winter.variation": 0}, years=1, runs=20).rows
    assert calm["net_revenue_eur_low"][0] == pytest.approx(calm["net_revenue_eur"][0], rel=1e-2)


def test_with_no_survey_there_is_an_income_and_no_lichen(records):
    data = records(7)
    result = simulate(data=changed(data, surveys=()), parameters=PRICES, years=3, runs=20)
    assert result.rows[["lichen_kg_ha", "chance_lichen_below"]].isna().all(axis=None)
    first_eur = carried_on(data, PRICES)["net_revenue_eur"][0]
    assert list(result.rows["net_revenue_eur"]) == pytest.approx([first_eur] * 3, rel=0.01)
    assert "nan" not in repr(result).lower()
    assert result.plot()
