"""Four records that played no part in building the model, beside what it gives.

The records leave some inputs free. Those are stated below, and nothing is tuned. Each source was
read as an abstract or a news item only:

- The lichen inventory of 2016–18: Natural Resources Institute Finland, as the newspaper Kaleva
  reported it on 15 May 2019.
- Exclosures: Akujärvi et al. (2014), Silva Fennica 48(3): 1153.
- Hagemeister Island: doi 10.7557/2.41.1.5340.
- St Matthew Island: Klein (1968), Journal of Wildlife Management 32: 350–367. Its founders, and a
  doubt about its calves, are from Miller, Barry and Calvert, "St. Matthew Island reindeer crash
  revisited", Rangifer.
"""

from itertools import product
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reindeer_opt import Dataset, District, dynamics, estimate, read_districts
from reindeer_opt.advice.outlook import PastureOutlook
from reindeer_opt.runs.arguments import build_study

CAUTION = (
    "The outside records were read only in abstracts and a news item, and some of our inputs are "
    "assumed."
)


class Recovery(NamedTuple):
    record: str
    opening_kg_ha: float
    closing_kg_ha: float
    years: int
    caution: str
    thinner_opening_kg_ha: float | None = None


class Island(NamedTuple):
    lichen_share: float
    opening_kg_ha: float


# Free: the exclosures' start, and the growth rate of all three places.
RECOVERIES = (
    Recovery("Exclosures", 130, 1929, 43, "The start was not measured: we take that outside.", 30),
    Recovery("Hagemeister", 504, 795, 12, "The record is of all lichens, on maritime tundra."),
)
PINE_FOREST, DISTRICTS_MEAN = "old pine forest", "the districts' mean"

FOUNDERS = {("female", 1): 24, ("male", 1): 5}
ISLAND_HA, RELEASE_YEAR, ISLAND_YEARS = 33_200, 1944, 40
# Free: how much of the island bore lichen, and how thick it was. The first case leads, because an
# island that was never grazed should be near the model's carrying capacity of 6,400 kg/ha.
ISLANDS = [Island(*inputs) for inputs in product((0.5, 0.25, 1.0), (6400, 2000))]
COUNTS = {1957: 1350, 1963: 6000, 1966: 42}
CALVES_PER_100_COWS = {1957: 75, 1963: 60}

INVENTORY_CHANGE_PCT, INVENTORY_YEARS = -30, 10
INVENTORY_CAUTION = (
    "It is one number, a mean of plots and not of districts, and we assume that the herds stayed "
    "as in 2007."
)

Claim = tuple[str, float, float, bool, str]


def model_forecasts() -> dict[str, pd.DataFrame]:
    """Each district's lichen at its last survey and ten years on, under its last counted herd."""
    choices = {
        "linear wastage": {"biology": "paper", "wastage": "linear"},
        "constant wastage": {"biology": "paper", "wastage": "constant"},
        "proportional wastage": {"biology": "paper", "wastage": estimate(wastage="proportional")},
        "each district's fitted pasture": {},
    }
    forecasts = {}
    for name, choice in choices.items():
        # The pasture's own year keeps the herd as it is, where the uncalibrated model starves it.
        paths = [
            np.ravel(PastureOutlook(district).best.path(district.reindeer, INVENTORY_YEARS))
            for district in build_study(**choice).calibrated(None)
        ]
        ends = [(path[0], path[-1]) for path in paths]
        forecasts[name] = pd.DataFrame(ends, columns=["before_kg_ha", "after_kg_ha"])
    return forecasts


def baseline_forecasts() -> dict[str, pd.DataFrame]:
    """The same with no biology. Each change of the logarithm is scaled from 13 years to ten."""
    districts = read_districts().districts
    first_kg_ha, last_kg_ha = np.transpose(
        [[survey.lichen_kg_ha for survey in district.surveys] for district in districts]
    )
    first, last = districts[0].surveys
    scale = INVENTORY_YEARS / (last.year - first.year)

    def predictors(lichen_kg_ha: np.ndarray, counts_used: slice) -> np.ndarray:
        rows = []
        for district, opening_kg_ha in zip(districts, lichen_kg_ha, strict=True):
            herd = fmean(count.reindeer_after_slaughter for count in district.counts[counts_used])
            density = herd / district.lichen_pasture_ha
            growth = district.relative_growth * (1 - district.heavy_metal_growth_loss_pct / 100)
            rows.append([1, *np.log([opening_kg_ha, density, growth]), district.pasture_rotation])
        return np.array(rows, dtype=float)

    slopes = np.linalg.lstsq(predictors(first_kg_ha, slice(None)), np.log(last_kg_ha), rcond=None)[
        0
    ]
    ratios = {
        "a regression in logarithms": np.exp(predictors(last_kg_ha, slice(-1, None)) @ slopes)
        / last_kg_ha,
        f"the trend of the mean since {first.year}": last_kg_ha.mean() / first_kg_ha.mean(),
        f"each district's own trend since {first.year}": last_kg_ha / first_kg_ha,
        "no change": 1.0,
    }
    return {
        name: pd.DataFrame({"before_kg_ha": last_kg_ha, "after_kg_ha": last_kg_ha * ratio**scale})
        for name, ratio in ratios.items()
    }


def inventory_forecasts() -> pd.DataFrame:
    """Each forecast of the next inventory, averaged over the districts in two ways."""
    rows = []
    for name, lichen in (model_forecasts() | baseline_forecasts()).items():
        before, after = lichen["before_kg_ha"], lichen["after_kg_ha"]
        rows.append(
            {
                "forecast": name,
                "change_of_mean_pct": 100 * (after.mean() / before.mean() - 1),
                "mean_change_pct": 100 * (after / before - 1).mean(),
            }
        )
    return pd.DataFrame(rows)


def inventory_claims(forecasts: pd.DataFrame) -> list[Claim]:
    claims = []
    for row in forecasts.itertuples():
        name = f"Inventory of 2016–18, change of lichen in %: {row.forecast}"
        note = f"The mean of the districts' own changes is {row.mean_change_pct:.0f}%."
        if not claims:
            note += f" {INVENTORY_CAUTION}"
        claims.append((name, INVENTORY_CHANGE_PCT, row.change_of_mean_pct, False, note))
    return claims


def pasture(area_ha: float, growth: float) -> District:
    """Lichen that is open to grazing all year, with no other winter food and no disturbance."""
    return District(
        name="pasture",
        pasture_rotation=False,
        feeding_kg_per_reindeer=0,
        lichen_pasture_ha=area_ha,
        arboreal_pasture_ha=0,
        arboreal_lichen_kg_ha=0,
        relative_growth=growth,
        heavy_metal_growth_loss_pct=0,
        infrastructure_pct=0,
    )


def run(
    land: District, lichen_kg_ha: float, herd: dict[tuple[str, int], int], years: int
) -> pd.DataFrame:
    """Average winters with no slaughter, feed or predators, in the uncalibrated model."""
    start = {"start.reindeer": 1, "start.lichen_kg_ha": lichen_kg_ha, "herd.default_mortality": 0}
    model = dynamics(data=Dataset((land,)), biology="paper", parameters=start)
    animals = np.array([herd.get(sex_and_age, 0) for sex_and_age in model.classes], dtype=float)
    state = model.state._replace(herd=animals, mated_share=1)
    is_calf = [age == 0 for _, age in model.classes]
    is_cow = [sex == "female" and age >= 2 for sex, age in model.classes]
    rows = []
    for year in range(years):
        calves, cows = state.herd[is_calf].sum(), state.herd[is_cow].sum()
        rows.append((year, state.herd.sum(), float(state.lichen_kg_ha), calves, cows))
        state, _ = model.step(state, np.zeros_like(animals), 0)
    return pd.DataFrame(rows, columns=["year", "reindeer", "lichen_kg_ha", "calves", "cows"])


def regrowth(recovery: Recovery, growth: float) -> dict[str, float]:
    """The ungrazed lichen after the record's years, and the years to the record's biomass."""
    path = run(pasture(1000, growth), recovery.opening_kg_ha, {}, 100)
    years = np.interp(recovery.closing_kg_ha, path["lichen_kg_ha"], path["year"])
    return {
        "recorded_kg_ha": recovery.closing_kg_ha,
        "lichen_kg_ha": path["lichen_kg_ha"][recovery.years],
        "recorded_years": recovery.years,
        "years": years,
        "times_as_long": recovery.years / years,
    }


def recovery_claims(recovery: Recovery, cases: pd.DataFrame) -> list[Claim]:
    claims = []
    for case in cases[cases["record"] == recovery.record].itertuples():
        name = f"{recovery.record}, growth of {case.growth_of} ({case.growth:.2f})"
        lichen = f"{name}: kg/ha after {recovery.years} years"
        time = f"{name}: years to {recovery.closing_kg_ha:,} kg/ha"
        slower = f"The real recovery took {case.times_as_long:.1f} times as long."
        if thinner := recovery.thinner_opening_kg_ha:
            years = regrowth(recovery._replace(opening_kg_ha=thinner), case.growth)["years"]
            slower += f" From a start of {thinner} kg/ha, ours would take {years:.0f} years."
        claims += [
            (lichen, recovery.closing_kg_ha, case.lichen_kg_ha, False, recovery.caution),
            (time, recovery.years, case.years, False, slower),
        ]
    return claims


def island_run(island: Island, growth: float) -> pd.DataFrame:
    land = pasture(island.lichen_share * ISLAND_HA, growth)
    path = run(land, island.opening_kg_ha, FOUNDERS, ISLAND_YEARS)
    return path.assign(year=RELEASE_YEAR + path["year"], **island._asdict())


def island_claims(paths: pd.DataFrame) -> list[Claim]:
    by_case = paths.pivot(index="year", columns=list(Island._fields))
    herds = by_case["reindeer"]

    def claim(name: str, published: float, ours: pd.Series, form: str, note: str = "") -> Claim:
        ends = dict.fromkeys(format(end, form) for end in (ours.min(), ours.max()))
        spread = f"The {len(ours)} choices of free inputs give {' to '.join(ends)}. {note}"
        return (f"St Matthew: {name}", published, ours[ISLANDS[0]], False, spread.strip())

    snow = "Our winters are all average, and that of 1963/64 had extreme snow."
    doubt = {1957: "Miller, Barry and Calvert put the record at about 60."}
    claims = [
        claim(f"reindeer in {year}", count, herds.loc[year], ",.0f", snow if year > 1963 else "")
        for year, count in COUNTS.items()
    ]
    claims.append(claim("last year before the herd falls", 1963, herds.idxmax(), "d", snow))
    for year, published in CALVES_PER_100_COWS.items():
        ours = 100 * by_case["calves"].loc[year] / by_case["cows"].loc[year]
        name = f"calves per 100 cows in {year}"
        claims.append(claim(name, published, ours, ".0f", doubt.get(year, "")))
    return claims


def study() -> dict[str, pd.DataFrame]:
    """The claims, the inventory's forecasts, the recoveries, and the island's herd in each case."""
    mean_growth = fmean(
        district.relative_growth * (1 - district.heavy_metal_growth_loss_pct / 100)
        for district in read_districts().districts
    )
    rows: list[dict[str, Any]] = [
        {"record": recovery.record, "growth_of": name, "growth": growth}
        | regrowth(recovery, growth)
        for recovery in RECOVERIES
        for name, growth in {PINE_FOREST: 1.0, DISTRICTS_MEAN: mean_growth}.items()
    ]
    recoveries = pd.DataFrame(rows)
    paths = pd.concat(
        [island_run(island, mean_growth) for island in ISLANDS],
        ignore_index=True,
    )
    claims = [claim for recovery in RECOVERIES for claim in recovery_claims(recovery, recoveries)]
    inventory = inventory_forecasts()
    claims += [*island_claims(paths), *inventory_claims(inventory)]
    return {
        "claims": pd.DataFrame(
            claims, columns=["claim", "published", "ours", "calibrated", "note"]
        ),
        "inventory": inventory,
        "recoveries": recoveries,
        "st_matthew": paths,
    }


if __name__ == "__main__":
    print(study()["claims"].round(1).to_string(index=False))
