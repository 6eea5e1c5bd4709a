"""With the same data and settings, every command tells the same future, in the same animals."""

import pytest

import reindeer_opt as ro

COUNTED_SHARE = 0.9
SLAUGHTER = ["calves_slaughtered", "females_slaughtered", "males_slaughtered"]
FINNISH = {"economy.meat_price": 11.5, "economy.subsidy": 28.5, "practice.calf_carcass_kg": 19.5}
CASES = {
    "a hard last winter": ({"seed": 11, "bad_winters": (2015, 2025)}, {"parameters": FINNISH}),
    "compensation, and a herd above its permit": (
        {"seed": 12, "compensation_eur": 60, "permitted_herd": 5000},
        {"parameters": FINNISH},
    ),
    "rotation began, and pasture will be lost": (
        {"seed": 13, "pasture_rotation": False},
        {
            "changes": [
                {"from_year": 2016, "district.pasture_rotation": True},
                {"from_year": 2029, "district_scale.lichen_pasture_ha": 0.8},
            ]
        },
    ),
    "unrecorded feed": ({"seed": 14, "years": 9}, {"biology": "fed"}),
}


def alike(values):
    return pytest.approx(values, rel=0.02)


@pytest.mark.parametrize(("history", "settings"), CASES.values(), ids=CASES)
def test_all_commands_agree(records, history, settings, tmp_path):
    data = records(**history)
    given = {"data": data, **settings}
    advice = ro.brief(out=tmp_path, **given).tables["advice"].query("option == 'carry_on'")
    lichen_kg_ha, income_eur = list(advice["lichen_kg_ha"]), list(advice["net_revenue_eur"])
    slaughtered = list(advice[SLAUGHTER].sum(axis=1))

    capacity = ro.capacity(years=10, **given).rows.iloc[0]
    assert capacity["start_lichen_kg_ha"] == alike(lichen_kg_ha[0])
    assert capacity["final_lichen_kg_ha"] == alike(lichen_kg_ha[10])

    simulated = ro.simulate(years=11, runs=20, other_biology=False, **given).rows
    assert list(simulated["lichen_kg_ha"]) == alike(lichen_kg_ha)
    assert list(simulated["slaughtered"]) == alike(slaughtered)
    assert list(simulated["net_revenue_eur"]) == alike(income_eur)

    # A plan is the reconstruction's unless a biology is named, and has the uncounted animals.
    options = {"biology": "foraging", "price_limits": False, "other_biology": False}
    beside_plan = ro.plan(years=11, **options | given).tables["carrying_on"]
    fixed_eur = 1.14 * data.districts[0].lichen_pasture_ha
    counted_eur = COUNTED_SHARE * (beside_plan["net_revenue_eur"] + fixed_eur) - fixed_eur
    assert list(beside_plan["lichen_kg_ha"]) == alike(lichen_kg_ha)
    assert list(COUNTED_SHARE * beside_plan["slaughtered"]) == alike(slaughtered)
    assert list(counted_eur) == alike(income_eur)


def test_a_comparison_agrees_with_them(records):
    history, _ = CASES["compensation, and a herd above its permit"]
    # The optimal plans are not compared here, so they get none of the limits that take time.
    free = {"plan.steady_income": False, "limits.keep_to_permitted_herd": False}
    given = {
        "data": records(**history),
        "parameters": FINNISH | free | {"plan.max_herd_change": None},
    }
    result = ro.compare({"dearer meat": {"economy.meat_price": 13}}, **given)
    today, years = result.rows.iloc[0], result.tables["carrying_on"].query("scenario == 'today'")
    capacity = ro.capacity(years=10, **given).rows.iloc[0]
    simulated = ro.simulate(years=11, runs=1, **given).rows
    assert today["holding_herd"] == alike(capacity["holding_herd"])
    assert today["carry_on_lichen_kg_ha"] == alike(capacity["final_lichen_kg_ha"])
    assert today["carry_on_net_revenue_eur"] == alike(simulated["net_revenue_eur"][:10].mean())
    for name in ("lichen_kg_ha", "slaughtered", "net_revenue_eur"):
        assert list(years[name]) == alike(list(simulated[name]))
    assert today["chance_lichen_holds"] == alike(capacity["chance_lichen_holds"])
