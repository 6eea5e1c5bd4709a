"""`capacity` on made-up districts whose true holding herd is known.

Each made-up district has the pasture and the counts of a shipped one, and a lichen that follows the
model's equations with hidden factors on the herd and on the growth. `capacity` sees only the counts
and the noisy surveys. The truth is computed one district at a time, and uses no code of the fit.
This tests the fit, and not the lichen equations, which the truth shares.
"""

from dataclasses import replace
from statistics import fmean, median
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from reindeer_opt import Dataset, District, LichenSurvey, capacity, read_districts
from reindeer_opt.inputs.columns import DEFAULTS
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.hindcast import counted_herd, hindcast_year
from reindeer_opt.model.site import Site, site_of
from reindeer_opt.model.values import Values

DISTRICTS, SEED = 200, 2030
P = Values(default_parameters())
FUTURE_CHANGE = 0.08
CHANGE_YEARS, PASTURE_KEPT = (1997, 2006), (0.6, 0.9)


class Truth(NamedTuple):
    """How districts are made up. The numbers are standard deviations of logarithms."""

    grazing: float = 0.20
    growth: float = 0.25
    survey: float = 0.15
    yearly_drift: float = 0
    survey_years: tuple[int, ...] = (1995, 2008)
    gives_standard_errors: bool = False
    past_change: str | None = None
    """The column that changed in some year between the surveys, as the settings then say."""


TRUTHS = {
    "Usual errors": Truth(),
    "Growth errors alone": Truth(grazing=0, growth=0.40),
    "Noisier surveys": Truth(survey=0.30),
    "Drifting grazing": Truth(yearly_drift=0.04),
    "Five precise surveys": Truth(
        survey=0.03, survey_years=(1995, 1998, 2002, 2005, 2008), gives_standard_errors=True
    ),
    "Last survey seven years old": Truth(survey_years=(1995, 2000)),
    "One survey": Truth(survey_years=(2008,)),
    "Rotation began": Truth(past_change="pasture_rotation"),
    "Pasture was lost": Truth(past_change="lichen_pasture_ha"),
}


def holding_herd(district: District, site: Site, lichen_kg_ha: float) -> float:
    """The winter herd that leaves the lichen as it was a year before."""
    recent = district.full_counts[-5:]
    calves = fmean(count.calves_before_next_slaughter for count in recent)
    calves /= fmean(count.adults_before_next_slaughter for count in recent)
    feed_kg = median(count.feeding_kg_per_reindeer for count in recent)

    def gain_kg_ha(winter_ha: float) -> float:
        adults_ha = winter_ha * (1 - site.mortality)
        herd = winter_ha, adults_ha, adults_ha * calves, feed_kg
        return float(hindcast_year(lichen_kg_ha, herd, site, P, FLOATS) - lichen_kg_ha)

    return float(brentq(gain_kg_ha, 0, 100) * district.lichen_pasture_ha)


def past_change(
    real: District, column: str | None, random: np.random.Generator
) -> tuple[District, District, int]:
    """The district before and after a change of `column`, and the year of the change."""
    if column is None:
        return real, real, 0
    year = int(random.integers(*CHANGE_YEARS))
    if column == "pasture_rotation":
        return replace(real, pasture_rotation=False), replace(real, pasture_rotation=True), year
    kept_ha = real.lichen_pasture_ha * random.uniform(*PASTURE_KEPT)
    return real, replace(real, lichen_pasture_ha=kept_ha), year


def made_up(
    real: District, truth: Truth, random: np.random.Generator
) -> tuple[District, list[dict[str, Any]], float]:
    """`real` with made-up surveys, the settings that tell of its past, and its holding herd."""
    grazing, growth = random.lognormal(0, (truth.grazing, truth.growth))
    before, after, change_year = past_change(real, truth.past_change, random)
    lichen = {real.surveys[0].year: real.surveys[0].lichen_kg_ha}
    for count in real.full_counts:
        then = before if count.year < change_year else after
        site = site_of(then, P)
        site = site._replace(growth=site.growth * growth)
        *animals_ha, feed_kg = counted_herd(then, count, P)
        herd = [*(grazing * animals for animals in animals_ha), feed_kg]
        lichen[count.year + 1] = hindcast_year(lichen[count.year], herd, site, P, FLOATS)
        grazing *= random.lognormal(0, truth.yearly_drift)
    surveys = []
    for year in truth.survey_years:
        seen_kg_ha = float(lichen[year] * random.lognormal(0, truth.survey))
        error_kg_ha = truth.survey * seen_kg_ha if truth.gives_standard_errors else None
        surveys.append(LichenSurvey(year, seen_kg_ha, error_kg_ha))
    today_kg_ha = lichen[max(surveys[-1].year, real.counts[-1].year)]
    grazing *= random.lognormal(0, FUTURE_CHANGE)
    settings = []
    if truth.past_change:
        value = {f"district.{truth.past_change}": getattr(after, truth.past_change)}
        settings.append({"district": real.name, "from_year": change_year, **value})
    true_herd = holding_herd(after, site, today_kg_ha) / grazing
    return replace(before, surveys=tuple(surveys)), settings, true_herd


def trial(truth: Truth, districts: int, seed: int) -> dict[str, float]:
    """How near `capacity` comes to the true holding herds."""
    random, shipped = np.random.default_rng(seed), read_districts().districts
    made, settings, true_herds = zip(
        *(
            made_up(replace(shipped[number % len(shipped)], name=str(number)), truth, random)
            for number in range(districts)
        ),
        strict=True,
    )
    data = Dataset(made, settings=tuple(row for of_district in settings for row in of_district))
    rows = capacity(data=data, years=1).rows.assign(truth=true_herds)
    low, high = rows["holding_herd_low"], rows["holding_herd_high"]

    def rmse(column: str) -> float:
        return float(np.sqrt(np.mean(np.log(rows[column] / rows["truth"]) ** 2)))

    return {
        "rmse": rmse("holding_herd"),
        "coverage": rows["truth"].between(low, high).mean(),
        "median_width": np.sqrt(high / low).median(),
        "rmse_without_fit": rmse("holding_herd_paper"),
    }


def default_spreads() -> pd.DataFrame:
    """How far each column's default moves the logarithm of the shipped districts' holding herds."""

    def logs(**columns: object) -> list[float]:
        changed = [replace(district, **columns) for district in read_districts().districts]
        return [np.log(holding_herd(d, site_of(d, P), d.surveys[-1].lichen_kg_ha)) for d in changed]

    moves = {name: np.subtract(logs(**{name: x}), logs()) for name, x in DEFAULTS.items()}
    rows = [(name, np.sqrt(np.mean(move**2))) for name, move in moves.items()]
    return pd.DataFrame(rows, columns=["column", "spread"])


def study() -> dict[str, pd.DataFrame]:
    """Three figures for each kind of truth. Nothing here has a published value."""
    trials = [
        {"truth": name, **trial(truth, DISTRICTS, SEED + position)}
        for position, (name, truth) in enumerate(TRUTHS.items())
    ]
    claims = [
        (f"{found['truth']}: {claim}", np.nan, found[figure], False, note)
        for found in trials
        for figure, claim, note in (
            ("rmse", "RMSE of the logarithm", f"{found['rmse_without_fit']:.2f} without the fit."),
            ("coverage", "share within the 95% interval", ""),
            ("median_width", "median width", "The interval runs this many times either way."),
        )
    ]
    columns = ["claim", "published", "ours", "calibrated", "note"]
    return {
        "claims": pd.DataFrame(claims, columns=columns),
        "trials": pd.DataFrame(trials),
        "default_spreads": default_spreads(),
    }


if __name__ == "__main__":
    print(study()["trials"].round(3).to_string(index=False))
