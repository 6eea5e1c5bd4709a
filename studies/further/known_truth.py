"""The holding herd of made-up districts, against the truth that made their records.

`like_the_model` follows the model's own equations with hidden factors. `logistic` and `two_ranges`
share no equation with the model. The fit sees only the counts and some noisy surveys. The method
was developed on seeds below 300, and not on `SEED`.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from statistics import fmean, median
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.optimize import brentq

from reindeer_opt import Dataset, District, HerdCount, LichenSurvey, read_districts
from reindeer_opt.advice.outlook import PastureOutlook
from reindeer_opt.calibration.biologies import GRAZING, GROWTH
from reindeer_opt.inputs.columns import DEFAULTS
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.hindcast import counted_herd, hindcast_year
from reindeer_opt.model.site import site_of
from reindeer_opt.model.values import Values
from reindeer_opt.runs.arguments import build_study

DISTRICTS, SEED = 200, 9000
P = Values(default_parameters())
FUTURE_CHANGE = 0.08
YEARS = range(2004, 2026)
COUNTED_SHARE = 0.9
LEAST_LICHEN_KG_HA = 20
"""A district that falls below this is made up anew, since nobody would ask for its holding herd."""

LichenYear = Callable[[np.ndarray, float, float], np.ndarray]
"""From the lichen of each range, the winter herd per hectare and the feed, to the next lichen."""


class MadeUp(NamedTuple):
    """A district with no surveys yet, and the truth about it."""

    district: District
    lichen_kg_ha: dict[int, float]
    holding_herd: float
    """In true animals, in the last year that has a count or can be surveyed."""
    factors: dict[str, float]
    """The hidden factors of the decade to come, where the truth has the model's equations."""
    settings: tuple[dict[str, Any], ...] = ()
    """The dated changes that tell of its past."""

    def surveyed(
        self, years: Sequence[int], error: float, random: Generator, states_error: bool = False
    ) -> District:
        """The district with surveys, whose logarithms have the standard deviation `error`."""
        seen = {year: self.lichen_kg_ha[year] * random.lognormal(0, error) for year in years}
        surveys = tuple(
            LichenSurvey(year, kg_ha, error * kg_ha if states_error else None)
            for year, kg_ha in seen.items()
        )
        return replace(self.district, surveys=surveys)


@cache
def shipped() -> tuple[District, ...]:
    """The 20 shipped districts."""
    return read_districts().districts


def model_holding_herd(district: District, p: Values, lichen_kg_ha: float) -> float:
    """The winter herd under which the model leaves the lichen as it was a year before."""
    site, recent = site_of(district, p), district.full_counts[-5:]
    calves = fmean(count.calves_before_next_slaughter for count in recent)
    calves /= fmean(count.adults_before_next_slaughter for count in recent)
    feed_kg = median(count.feeding_kg_per_reindeer for count in recent)

    def gain_kg_ha(winter_ha: float) -> float:
        adults_ha = winter_ha * (1 - site.mortality)
        herd = winter_ha, adults_ha, adults_ha * calves, feed_kg
        return float(hindcast_year(lichen_kg_ha, herd, site, p, FLOATS) - lichen_kg_ha)

    return float(brentq(gain_kg_ha, 0, 100) * district.lichen_pasture_ha)


def like_the_model(
    name: str,
    random: Generator,
    spreads: tuple[float, float] = (0.20, 0.25),
    past_change: str | None = None,
) -> MadeUp:
    """A shipped district's pasture and counts (1995 to 2007), with hidden factors.

    `spreads` are those of the logarithms of the grazing and the growth. `past_change` is
    `pasture_rotation` if that began in some year, or `lichen_pasture_ha` if some was lost.
    """
    before = after = replace(shipped()[random.integers(len(shipped()))], name=name)
    change_year, settings = int(random.integers(1997, 2006)), ()
    if past_change == "pasture_rotation":
        before = replace(before, pasture_rotation=False)
        after = replace(before, pasture_rotation=True)
    elif past_change == "lichen_pasture_ha":
        kept_ha = before.lichen_pasture_ha * random.uniform(0.6, 0.9)
        after = replace(before, lichen_pasture_ha=kept_ha)
    if past_change:
        value = {f"district.{past_change}": getattr(after, past_change)}
        settings = ({"district": name, "from_year": change_year, **value},)

    grazing, growth = random.lognormal(0, spreads).tolist()
    p = P | {GRAZING: grazing, GROWTH: growth}
    lichen = {before.surveys[0].year: before.surveys[0].lichen_kg_ha}
    for count in before.full_counts:
        then = before if count.year < change_year else after
        herd, site = counted_herd(then, count, p), site_of(then, p)
        lichen[count.year + 1] = hindcast_year(lichen[count.year], herd, site, p, FLOATS)
    factors = {GRAZING: grazing * random.lognormal(0, FUTURE_CHANGE), GROWTH: growth}
    holding_herd = model_holding_herd(after, P | factors, lichen[max(lichen)])
    return MadeUp(replace(before, surveys=()), lichen, holding_herd, factors, settings)


def logistic(name: str, random: Generator) -> MadeUp:
    """Logistic growth, grazing that saturates, and a herd that stands in pens while it is fed."""
    site = _site(name, random)
    rate = 0.17 * site.relative_growth * random.lognormal(0, 0.25)
    most_kg_ha, half_kg_ha = random.lognormal(np.log([3500, 450]), [0.25, 0.4])
    appetite_kg = (450 if site.pasture_rotation else 1300) * random.lognormal(0, 0.25)

    def year(lichen_kg_ha: np.ndarray, reindeer_ha: float, feed_kg: float) -> np.ndarray:
        outside_pens = 1 - min(feed_kg / 500, 0.7)
        taken = appetite_kg * outside_pens * reindeer_ha / (half_kg_ha + lichen_kg_ha)
        return lichen_kg_ha * np.exp(rate * (1 - lichen_kg_ha / most_kg_ha) - taken)

    return _lived(site, year, np.ones(1), 0, random) or logistic(name, random)


def two_ranges(name: str, random: Generator) -> MadeUp:
    """Gompertz growth on a near and a far range, of which a survey sees the mean.

    The herd favours the near range, and leaves lichen that is very thin. Its pressure on the lichen
    wanders from year to year, as it would with new land use and changing winters.
    """
    site = _site(name, random)
    rate = 0.05 * site.relative_growth * random.lognormal(0, 0.25)
    most_kg_ha, refuge_kg_ha = random.lognormal(np.log([6000, 40]), [0.25, 0.4])
    share_per_animal_ha = (0.3 if site.pasture_rotation else 0.8) * random.lognormal(0, 0.3)
    near = random.uniform(0.55, 0.75)
    use = 2 * np.array([near, 1 - near])

    def year(lichen_kg_ha: np.ndarray, reindeer_ha: float, feed_kg: float) -> np.ndarray:
        worth_digging = lichen_kg_ha / (refuge_kg_ha + lichen_kg_ha)
        taken = share_per_animal_ha * use * reindeer_ha * worth_digging / (1 + feed_kg / 400)
        return lichen_kg_ha * np.exp(rate * np.log(most_kg_ha / lichen_kg_ha) - taken)

    return _lived(site, year, 2 - use, 0.025, random) or two_ranges(name, random)


def _site(name: str, random: Generator) -> District:
    """Pastures in the range of the Finnish ones."""
    area_ha = random.uniform(8000, 90_000)
    return District(
        name=name,
        pasture_rotation=bool(random.random() < 0.4),
        feeding_kg_per_reindeer=float(random.choice([10, 10, 40, 75, 150, 300])),
        lichen_pasture_ha=area_ha,
        arboreal_pasture_ha=area_ha * random.uniform(0, 1),
        arboreal_lichen_kg_ha=6.0,
        relative_growth=random.uniform(0.5, 0.9),
        heavy_metal_growth_loss_pct=0.0,
        infrastructure_pct=random.uniform(2, 15),
    )


def _lived(
    site: District, year: LichenYear, ranges: np.ndarray, yearly_drift: float, random: Generator
) -> MadeUp | None:
    """22 years of a herd that begins near its holding herd, and then drifts and varies."""
    feed_kg, area_ha = site.feeding_kg_per_reindeer, site.lichen_pasture_ha

    def holding_ha(lichen_kg_ha: np.ndarray) -> float:
        def gain_kg_ha(reindeer_ha: float) -> float:
            return float(np.mean(year(lichen_kg_ha, reindeer_ha, feed_kg) - lichen_kg_ha))

        return float(brentq(gain_kg_ha, 0, 100)) if gain_kg_ha(0) > 0 else 0.0

    lichen_kg_ha = ranges * np.exp(random.uniform(np.log(80), np.log(1500)))
    usual_ha = holding_ha(lichen_kg_ha) * random.lognormal(0.15, 0.3)
    trend, calves_per_adult = random.normal(0, 0.012), random.uniform(0.4, 0.65)
    lichen, counts, pressure = {}, [], 1.0
    for autumn in YEARS:
        lichen[autumn] = float(lichen_kg_ha.mean())
        reindeer_ha = usual_ha * np.exp(trend * len(counts)) * random.lognormal(0, 0.06)
        counted = COUNTED_SHARE * reindeer_ha * area_ha
        calves = 0.97 * counted * calves_per_adult * random.lognormal(0, 0.15)
        counts.append(HerdCount(autumn, round(counted), round(0.97 * counted), round(calves), 3, 0))
        if autumn < YEARS[-1]:
            grazing_ha = reindeer_ha * pressure * random.lognormal(0, 0.15)
            lichen_kg_ha = year(lichen_kg_ha, grazing_ha, feed_kg)
            pressure *= random.lognormal(0, yearly_drift)
    holding_herd = area_ha * holding_ha(lichen_kg_ha) / pressure
    holding_herd /= random.lognormal(0, FUTURE_CHANGE)
    if min(lichen.values()) < LEAST_LICHEN_KG_HA or not (usual_ha and holding_herd):
        return None
    return MadeUp(replace(site, counts=tuple(counts)), lichen, holding_herd, {})


class Truth(NamedTuple):
    """How districts are made up and surveyed."""

    make: Callable[[str, Generator], MadeUp]
    survey_years: tuple[int, ...]
    survey_error: float = 0.15
    states_error: bool = False


_SURVEYS = {"one survey": (2023,), "two surveys": (2008, 2023), "three surveys": (2006, 2015, 2023)}
_TWO = 1995, 2008
TRUTHS = {
    **{f"Logistic, {name}": Truth(logistic, years) for name, years in _SURVEYS.items()},
    **{f"Two ranges, {name}": Truth(two_ranges, years) for name, years in _SURVEYS.items()},
    "The model, one survey": Truth(like_the_model, (2008,)),
    "The model, two surveys": Truth(like_the_model, _TWO),
    "The model, three surveys": Truth(like_the_model, (1995, 2002, 2008)),
    "The model, two noisy surveys": Truth(like_the_model, _TWO, 0.30),
    "The model, five precise surveys": Truth(
        like_the_model, (1995, 1998, 2002, 2005, 2008), 0.03, states_error=True
    ),
    "The model, rotation began": Truth(
        partial(like_the_model, past_change="pasture_rotation"), _TWO
    ),
    "The model, pasture was lost": Truth(
        partial(like_the_model, past_change="lichen_pasture_ha"), _TWO
    ),
}


def trial(truth: Truth, districts: int, seed: int) -> dict[str, float]:
    """How near the fitted holding herds come to the true ones."""
    random = np.random.default_rng(seed)
    made = [truth.make(str(number), random) for number in range(districts)]
    data = Dataset(
        tuple(
            each.surveyed(truth.survey_years, truth.survey_error, random, truth.states_error)
            for each in made
        ),
        settings=tuple(setting for each in made for setting in each.settings),
    )
    calibrated = build_study(data=data, over_years=True).calibrated(None)
    outlooks = [PastureOutlook(each) for each in calibrated]
    best, low, high = np.transpose([outlook.holding_herd()[:3] for outlook in outlooks])
    proposed = np.array([outlook.herd_with_chance(0.75) for outlook in outlooks])
    true = np.array([each.holding_herd for each in made])
    paths = [list(each.lichen_kg_ha.values()) for each in made]
    has_fallen = np.array([path[-1] < path[0] for path in paths])

    def rmse(herds: np.ndarray) -> float:
        return float(np.sqrt(np.mean(np.log(herds / true) ** 2)))

    return {
        "rmse": rmse(best),
        "rmse_of_todays_herd": rmse(np.array([each.reindeer for each in calibrated])),
        "bias_where_lichen_fell": float(np.mean(np.log(best / true)[has_fallen])),
        "coverage": float(np.mean((low <= true) & (true <= high))),
        "median_width": float(np.median(np.sqrt(high / low))),
        "proposal_holds": float(np.mean(proposed <= true)),
    }


def default_spreads() -> pd.DataFrame:
    """How far each column's default moves the logarithm of the shipped districts' holding herds."""

    def logs(**columns: object) -> list[float]:
        changed = [replace(district, **columns) for district in shipped()]
        return [np.log(model_holding_herd(d, P, d.surveys[-1].lichen_kg_ha)) for d in changed]

    moves = {name: np.subtract(logs(**{name: x}), logs()) for name, x in DEFAULTS.items()}
    rows = [(name, np.sqrt(np.mean(move**2))) for name, move in moves.items()]
    return pd.DataFrame(rows, columns=["column", "spread"])


def study() -> dict[str, pd.DataFrame]:
    """Two figures for each kind of truth. Nothing here has a published value."""
    trials = [
        {"truth": name, **trial(truth, DISTRICTS, SEED + position)}
        for position, (name, truth) in enumerate(TRUTHS.items())
    ]
    claims = []
    for found in trials:
        name = found["truth"]
        baseline = f"Today's herd has {found['rmse_of_todays_herd']:.2f}."
        width = f"The interval runs {found['median_width']:.2f} times either way."
        claims += [
            (f"{name}: RMSE of the logarithm", np.nan, found["rmse"], False, baseline),
            (f"{name}: share within the 95% interval", np.nan, found["coverage"], False, width),
        ]
    columns = ["claim", "published", "ours", "calibrated", "note"]
    return {
        "claims": pd.DataFrame(claims, columns=columns),
        "trials": pd.DataFrame(trials),
        "default_spreads": default_spreads(),
    }


if __name__ == "__main__":
    print(study()["trials"].round(3).to_string(index=False))
