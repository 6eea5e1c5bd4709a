"""The further studies, against values worked out another way."""

import re
from dataclasses import replace

import numpy as np
import pytest

from reindeer_opt import Dataset, optimize, read_districts, reproduce


def tables_of(study, **options):
    result = reproduce(study, **options)
    assert result.failures == ()
    prefix = f"{study.replace('-', '_')}_"
    tables = {name.removeprefix(prefix): table for name, table in result.tables.items()}
    return tables | {"claims": result.rows}


def ours(tables, claim):
    claims = tables["claims"]
    return claims.loc[claims["claim"].str.contains(claim, regex=False), "ours"].item()


def ungrazed(lichen_kg_ha, growth, years):
    for _ in range(years):
        lichen_kg_ha += growth * lichen_kg_ha * ((1 + lichen_kg_ha / 100.5832) ** -0.0853 - 0.7008)
    return lichen_kg_ha


@pytest.fixture(scope="module")
def records():
    return tables_of("outside-records")


@pytest.fixture(scope="module")
def later():
    return tables_of("later-papers")


def test_ungrazed_lichen_follows_the_growth_curve_and_outruns_both_records(records):
    recoveries = records["recoveries"]
    assert list(recoveries["growth"]) == pytest.approx([1, 0.6206] * 2)
    for case, opening in zip(recoveries.itertuples(), [130, 130, 504, 504], strict=True):
        by_hand = [ungrazed(opening, case.growth, years) for years in range(50)]
        assert case.lichen_kg_ha == pytest.approx(by_hand[case.recorded_years])
        assert by_hand[int(case.years)] < case.recorded_kg_ha < by_hand[int(case.years) + 1]
    assert list(recoveries["times_as_long"].round(1)) == [2.2, 1.4, 3.6, 2.3]


def test_the_islands_early_herd_is_that_of_a_leslie_matrix(records):
    calving = [0, 0.45, 0.8, 0.9, 0.93, 0.95, 0.95, 0.95, 0.93, 0.88, 0.82, 0.74, 0.65, 0.55, 0.45]
    calving += [0.3, 0.15]
    served = [0, 1, 4, 10, 16, 20, 20, 19, 17, 14, 10, 6, 3]
    weight_loss = 0.5 * np.exp(-np.exp((1.342 - 0.72) / 0.22))
    condition = 1.2272 * (1 - (1 + np.exp((0.2715 - weight_loss) / 0.0239)) ** -0.1488)
    females, males, mated = 24 * np.eye(17)[1], 5 * np.eye(13)[1], 1
    for _ in range(13):
        of_each_sex = 0.5 * 0.9 * condition * mated * females @ calving
        females, males = np.r_[of_each_sex, females[:-1]], np.r_[of_each_sex, males[:-1]]
        mated = min(1, 2 * (males @ served) / (females[1:].sum() + males @ served))
    assert ours(records, "reindeer in 1957") == pytest.approx(females.sum() + males.sum(), rel=0.01)
    calves_per_100_cows = 200 * females[0] / females[2:].sum()
    assert ours(records, "cows in 1957") == pytest.approx(calves_per_100_cows, rel=0.01)


def test_every_island_loses_its_lichen_and_then_its_herd_too_late(records):
    cases = records["st_matthew"].set_index("year").groupby(["lichen_share", "opening_kg_ha"])
    assert len(cases) == 6 and not records["claims"]["calibrated"].any()
    for (_, opening_kg_ha), path in cases:
        assert path["reindeer"].idxmax() > 1963
        assert path["reindeer"].iloc[-1] < 0.02 * path["reindeer"].max()
        assert path["lichen_kg_ha"].min() < 0.1 * opening_kg_ha


def test_the_misses_against_the_later_papers_are_reported(later):
    missed = later["claims"].query("ours != published")
    assert list(missed["claim"]) == [
        "2014: a male's shadow value over a female's",
    ]
    assert missed["ours"].iloc[0] == pytest.approx(1.1, abs=0.05)


def test_the_biomass_of_greatest_yield_is_the_growth_curves_peak(later):
    levels = np.arange(1000.0, 4000.0)
    peak_kg_ha = levels[(ungrazed(levels.copy(), 1, 1) - levels).argmax()]
    note = later["claims"].query("claim.str.contains('greatest yield')")["note"].item()
    stated = re.search(r"of ([\d,]+) kg/ha", note)[1]
    assert float(stated.replace(",", "")) == pytest.approx(peak_kg_ha, rel=0.005)


def test_predators_lower_the_revenue_in_every_case(later):
    revenue = later["predation"].pivot_table("net_revenue_eur", "predators", ["interest", "growth"])
    assert revenue.shape == (3, 3) and (revenue.diff().dropna() < -1000).all(axis=None)


def test_constant_winters_earn_what_the_steady_state_does(later):
    constant = later["winters"].query("winters == 'constant'").set_index("pasture")
    assert constant["net_revenue_eur"]["optimal"] == pytest.approx(21954, rel=0.01)


def test_the_forecasts_of_the_next_inventory_are_those_of_a_separate_program(records):
    forecasts = records["inventory"].drop(index=3)  # That program fitted the pastures another way.
    assert list(forecasts["change_of_mean_pct"]) == pytest.approx(
        [-31, -45, -25, -24, -44, -29, 0], abs=0.6
    )


def test_dearer_animals_lower_every_revenue_and_a_subsidy_raises_it():
    optima = tables_of("accounts")["optima"]
    revenue = optima.pivot_table("net_revenue_eur", "district", ["costs", "subsidy_eur"])
    assert (revenue["accounts"] < revenue["assumed"]).all(axis=None)
    assert (revenue["assumed", 28.5] > revenue["assumed", 0]).all()


def test_a_larger_herd_pays_best_at_the_subsidy_that_is_found():
    table = tables_of("why-larger-herds", districts=[11, 18], biology="paper")["districts"]
    above, below = table.to_dict("records")

    def optimum(parameters):
        return optimize(11, biology="paper", parameters=parameters).rows.iloc[0]

    assert not optimum({"economy.subsidy": above["subsidy_eur"]})["overstocked"]
    assert optimum({"economy.subsidy": above["subsidy_eur"] - 150 / 96})["overstocked"]
    kept = optimum({"limits.min_herd": above["observed_reindeer"]})
    assert above["cost_eur"] == pytest.approx(327_098 - kept["net_revenue_eur"], rel=1e-3)
    assert "not above" in below["finding"] and np.isnan(below["subsidy_eur"])


def test_why_larger_herds_takes_a_users_districts():
    own = read_districts().districts[10]
    data = Dataset((replace(own, name="Crowded"), replace(own, name="Uncounted", counts=())))
    mostly_lost = {"district_scale.lichen_pasture_ha": 0.05}
    result = reproduce("why-larger-herds", data=data, parameters=mostly_lost)
    crowded, uncounted = result.tables["why_larger_herds_districts"]["finding"]
    assert "cannot carry" in crowded and "no count" in uncounted
    assert result.plot()["why_larger_herds_values"].axes
