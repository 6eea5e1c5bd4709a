"""How often the 95% intervals of `uncertainty` cover a known truth.

**A calibrated district.** Each made-up region has the pastures and winter herds of the 20 shipped
districts. Each district has hidden factors on its grazing and growth, and its own hidden winter
food and calf loss. Its years are run, and `uncertainty` sees only noisy counts and two noisy
surveys. The true herd is the optimum under the hidden values. Two truths have the model's own
equations, and a third has another growth, diet and wastage.

**The wastage alone,** under `paper`. Each made-up set has the shipped districts, with second
surveys from the published wastage and a random error.

The methods were chosen on other seeds. Run as a script, it takes the numbers of regions and of
sets, and a seed.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

import reindeer_opt as ro
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.herd import USUAL_SHARES, classes_of, spread_over_ages
from reindeer_opt.model.practice import suited_state
from reindeer_opt.model.site import site_of
from reindeer_opt.model.values import Values
from reindeer_opt.model.year import until_slaughter
from reindeer_opt.runs.processes import wrapped
from reindeer_opt.steady.search import find_steady_states

REGIONS, SETS, SEED = 10, 200, 2061
DEFAULTS = default_parameters()
COUNTED_SHARE, CALF_ERROR, FUTURE_CHANGE = 0.9, 0.2, 0.08
FLOORS_KG_HA = (50, 300)
LEAST_LICHEN_KG_HA = 20
PAPER_DISTRICTS = ("11", "5", "18")
"""One without pasture rotation, and the two ends of those with it: most and least overstocked."""
ERRORS = (("errors of 25%", "kg_ha"), ("errors of 80 kg/ha", "kg_ha"), ("errors of 25%", "log"))

Judged = tuple[str, float, float, float]
"""What an interval is of, the truth, and the interval's two ends."""


def logistic_growth(lichen_kg_ha: Any, relative_growth: Any) -> Any:
    return 0.2 * relative_growth * lichen_kg_ha * (1 - lichen_kg_ha / 3500)


def saturating_diet(lichen_kg_ha: Any, season: str) -> Any:
    most = {"winter": 1.0, "spring": 0.6, "summer": 0.25, "autumn": 0.6}[season]
    return most * lichen_kg_ha / (lichen_kg_ha + 600)


def level_wastage(season: str) -> float:
    return 0.4 if season == "winter" else 7.0


class Truth(NamedTuple):
    """How districts are made up. The numbers are standard deviations of logarithms."""

    grazing: float
    growth: float
    survey: float
    processes: dict[str, Callable[..., Any]]


OTHER_EQUATIONS: dict[str, Callable[..., Any]] = {
    "lichen_growth": logistic_growth,
    "lichen_in_diet": saturating_diet,
    "wastage": level_wastage,
}
TRUTHS = {
    "errors of the assumed scales": Truth(0.25, 0.30, 0.20, {}),
    "smaller errors": Truth(0.20, 0.25, 0.15, {}),
    "other equations": Truth(0.25, 0.30, 0.20, OTHER_EQUATIONS),
}


def made_up(real: ro.District, truth: Truth, random: Generator) -> tuple[ro.District, float]:
    """The records of a district like `real` but with hidden values, and its true optimal herd."""
    hidden = {
        "lichen.grazing_factor": random.lognormal(0, truth.grazing),
        "lichen.growth_factor": random.lognormal(0, truth.growth),
        "energy.bare_pasture_intake": random.uniform(0.342, 0.85),
        "herd.calf_summer_mortality": random.uniform(0.05, 0.3),
    }
    p = Values(DEFAULTS.as_dict() | hidden, wrapped(truth.processes)[0])
    site, area_ha = site_of(real, p), real.lichen_pasture_ha
    shares = spread_over_ages(*USUAL_SHARES, 1 - site.mortality, classes_of(p))
    herds = [count.reindeer_after_slaughter / COUNTED_SHARE for count in real.counts]
    lichen_kg_ha, counts, increases = [real.surveys[0].lichen_kg_ha], [], []
    for count, herd, next_herd in zip(real.counts, herds, [*herds[1:], herds[-1]], strict=True):
        state = suited_state(shares, herd / area_ha, lichen_kg_ha[-1], p)
        luck = random.lognormal(-(CALF_ERROR**2) / 2, CALF_ERROR)
        autumn = until_slaughter(state, real.feeding_in(count), site, p, FLOATS, calf_factor=luck)
        lichen_kg_ha.append(autumn.lichen.lichen_kg_ha)
        animals, calves = area_ha * sum(autumn.herd), area_ha * autumn.calves_ha
        increases.append(animals / herd)
        # A count finds all that are slaughtered, and misses some of those that are kept.
        missed = (1 - COUNTED_SHARE) * next_herd
        missed_calves = min(USUAL_SHARES[2] * missed, calves)
        counts.append(
            replace(
                count,
                adults_before_next_slaughter=max(animals - calves - (missed - missed_calves), 0),
                calves_before_next_slaughter=calves - missed_calves,
                traffic_predator_mortality_pct=100 * site.mortality,
                uncounted_pct=0,
            )
        )
    if np.mean(increases) < 1 or min(lichen_kg_ha) < LEAST_LICHEN_KG_HA:
        # No real district kept its herd on such a pasture.
        return made_up(real, truth, random)
    surveys = tuple(
        ro.LichenSurvey(survey.year, lichen_kg_ha[place] * random.lognormal(0, truth.survey))
        for survey, place in zip(real.surveys, (0, -1), strict=True)
    )
    hidden["lichen.grazing_factor"] *= random.lognormal(0, FUTURE_CHANGE)
    hidden["lichen.floor_kg_ha"] = np.clip(lichen_kg_ha[-1], *FLOORS_KG_HA)
    optima = find_steady_states(real, p | hidden).states
    if not optima:
        return made_up(real, truth, random)
    return replace(real, counts=tuple(counts), surveys=surveys), optima[0].reindeer


def calibrated_region(truth: Truth, random: Generator) -> Iterator[Judged]:
    """The interval of each district's optimal herd in one made-up region."""
    made = [made_up(real, truth, random) for real in ro.read_districts().districts]
    districts, true_herds = zip(*made, strict=True)
    rows = ro.uncertainty(data=ro.Dataset(districts), draws=1).rows
    for true_herd, row in zip(true_herds, rows.itertuples(), strict=True):
        yield "the optimal herd", true_herd, row.reindeer_low, row.reindeer_high


def paper_sets(errors: str, loss: str, sets: int, random: Generator) -> Iterator[Judged]:
    """The intervals of three herds and of each wastage, in each of some made-up sets."""
    exact = ro.hindcast()["predicted_lichen_kg_ha"].to_numpy()
    true_herds = ro.optimize(PAPER_DISTRICTS, biology="paper").rows["reindeer"]
    districts = ro.read_districts().districts
    for _ in range(sets):
        if errors == "errors of 25%":
            surveyed = exact * random.lognormal(0, 0.25, len(exact))
        else:
            surveyed = np.maximum(exact + random.normal(0, 80, len(exact)), 1)
        made = tuple(
            replace(each, surveys=(each.surveys[0], ro.LichenSurvey(each.surveys[1].year, kg_ha)))
            for each, kg_ha in zip(districts, surveyed.tolist(), strict=True)
        )
        result = ro.uncertainty(PAPER_DISTRICTS, data=ro.Dataset(made), biology="paper", loss=loss)
        for true_herd, row in zip(true_herds, result.rows.itertuples(), strict=True):
            yield "the optimal herd", true_herd, row.reindeer_low, row.reindeer_high
        for row in result.tables["intervals"].itertuples():
            name = f"wastage.{row.quantity}"
            yield str(row.quantity), DEFAULTS[name], row.low, row.high
            low, high = result.tables["draws"][name].quantile([0.025, 0.975])
            yield f"{row.quantity}, by the draws", DEFAULTS[name], low, high


def coverage(regions: int = REGIONS, sets: int = SETS, seed: int = SEED) -> pd.DataFrame:
    """A row for each truth and each interval. A missing interval counts as a miss."""
    rows: list[tuple[Any, ...]] = []
    for name, truth in TRUTHS.items():
        random = np.random.default_rng(seed)
        for _ in range(regions):
            rows += [(f"Calibrated, {name}", *row) for row in calibrated_region(truth, random)]
    for errors, loss in ERRORS:
        case = f"Paper, {errors}, loss {loss}"
        rows += [
            (case, *row) for row in paper_sets(errors, loss, sets, np.random.default_rng(seed))
        ]
    found = pd.DataFrame(rows, columns=["case", "of", "truth", "low", "high"])
    judged = found.assign(
        covers=found["truth"].between(found["low"], found["high"]),
        too_low=found["high"] < found["truth"],
        too_high=found["low"] > found["truth"],
        ratio=(found["high"] / found["low"]).where(found["of"] == "the optimal herd"),
    )
    return judged.groupby(["case", "of"], sort=False, as_index=False).agg(
        intervals=("covers", "size"),
        coverage=("covers", "mean"),
        too_low=("too_low", "mean"),
        too_high=("too_high", "mean"),
        top_over_bottom=("ratio", "median"),
    )


def study(regions: int = REGIONS, sets: int = SETS, seed: int = SEED) -> dict[str, pd.DataFrame]:
    """The coverage of each interval. Nothing has a published value."""
    table = coverage(regions, sets, seed)
    claims = [
        {
            "claim": f"{row.case}: coverage of {row.of}",
            "published": np.nan,
            "ours": row.coverage,
            "calibrated": False,
            "note": f"Too low in {row.too_low:.1%}, and too high in {row.too_high:.1%}.",
        }
        for row in table.itertuples()
    ]
    return {"claims": pd.DataFrame(claims), "coverage": table}


if __name__ == "__main__":
    print(coverage(*map(int, sys.argv[1:])).round(3).to_string(index=False))
