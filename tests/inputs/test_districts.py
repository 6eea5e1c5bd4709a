"""A district's columns as parameters, its own prices, predators, and the permitted herd."""

from dataclasses import replace

import pytest

import reindeer_opt as ro

MAIN = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
(ELEVEN,) = ro.read_districts().select(11)


def best(parameters=None, **columns):
    data = ro.Dataset((replace(ELEVEN, **columns),))
    return ro.optimize(data=data, parameters=parameters, biology="paper").rows.iloc[0]


def same(one, other):
    return list(one[MAIN]) == pytest.approx(list(other[MAIN]), rel=1e-5)


def test_setting_a_column_is_editing_the_data():
    assert same(best({"district.relative_growth": 1}), best(relative_growth=1.0))
    assert same(best({"district.pasture_rotation": "yes"}), best(pasture_rotation=True))


def test_twice_the_land_keeps_twice_the_herd_and_a_rerun_does_not_scale_again():
    twice = {f"district_scale.{kind}_pasture_ha": 2 for kind in ("lichen", "arboreal")}
    result = ro.optimize(11, parameters=twice, biology="paper")
    assert result.rows["reindeer"][0] == pytest.approx(2 * best()["reindeer"], rel=1e-6)
    assert same(ro.rerun(result).rows.iloc[0], result.rows.iloc[0])


def test_a_sweep_and_a_sensitivity_study_vary_a_column():
    ends = [best(lichen_pasture_ha=area)["reindeer"] for area in (3e4, 9e4)]
    vary = {"district.lichen_pasture_ha": [3e4, 9e4]}
    assert list(ro.sweep(11, vary=vary, biology="paper").rows["reindeer"]) == pytest.approx(
        ends, rel=1e-5
    )
    study = ro.sensitivity(11, samples=2, vary=vary, biology="paper")
    effects = study.tables["effects"].query("parameter == 'district.lichen_pasture_ha'")
    assert list(effects["reindeer"]) == pytest.approx(ends, rel=1e-5)


def test_a_scaled_column_keeps_to_its_range():
    with pytest.raises(ro.InputError, match=r"District 11, once scaled: .*relative_growth"):
        best({"district_scale.relative_growth": 1000})


def test_a_districts_price_holds_unless_the_user_sets_one_even_in_a_rerun():
    assert same(best(meat_price_eur_kg=12), best({"economy.meat_price": 12}))
    data = ro.Dataset((replace(ELEVEN, meat_price_eur_kg=12),))
    overruled = ro.optimize(data=data, parameters={"economy.meat_price": 10}, biology="paper")
    assert same(ro.rerun(overruled).rows.iloc[0], best())
    assert any("meat_price_eur_kg is not used" in note for note in overruled.notes)


@pytest.mark.parametrize("permitted", [900, 90_000])
def test_the_subsidy_stops_at_the_permitted_herd(permitted):
    capped = {"economy.subsidy": 28.5, "economy.subsidy_stops_at_permitted_herd": True}
    row = best(capped, permitted_herd=permitted)
    true_permitted = permitted * ELEVEN.count_correction(0.1)
    assert row["subsidy_eur"] == pytest.approx(28.5 * min(row["reindeer"], true_permitted))
    # Above the cap one more animal earns no subsidy, and below it the whole.
    alike = best({"economy.subsidy": 0 if permitted == 900 else 28.5})
    assert row["reindeer"] == pytest.approx(alike["reindeer"], rel=1e-4)


def test_the_permitted_herd_is_in_counted_animals():
    row = best({"limits.keep_to_permitted_herd": True}, permitted_herd=2000)
    assert row["reindeer"] == pytest.approx(2000 * ELEVEN.count_correction(0.1), rel=1e-6)


def test_predators_of_every_class_alike_are_a_higher_mortality():
    hunted = ro.optimize(
        "reference", parameters={"predators.mortality": 0.05, "predators.calf_mortality": 0.2}
    )
    rates = {"herd.default_mortality": 1 - 0.98 * 0.95, "herd.calf_summer_mortality": 1 - 0.9 * 0.8}
    plain, spared = (ro.optimize("reference", parameters=each).rows.iloc[0] for each in (rates, {}))
    row = hunted.rows.iloc[0]
    assert same(row, plain)
    assert row["predation_cost_eur"] == pytest.approx(
        spared["net_revenue_eur"] - plain["net_revenue_eur"]
    )


def test_compensation_is_paid_for_the_animals_lost():
    parameters = {"predators.mortality": 0.04, "predators.female_risk": [0] * 17}
    paid = {"predators.male_compensation": 500, "predators.female_compensation": 700}
    result = ro.optimize(11, parameters=parameters | paid)
    males = result.tables["classes"].query("rank == 1 and sex == 'male'")["reindeer"].sum()
    assert result.rows["compensation_eur"][0] == pytest.approx(500 * 0.04 * males)
