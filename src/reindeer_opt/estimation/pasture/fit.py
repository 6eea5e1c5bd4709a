"""The fit of one district's pasture: its own grazing and growth, and its true lichen.

The factors on grazing and growth and the errors of the surveys are all lognormal. The grazing
factor drifts as a random walk, and is fitted as one value for each decade of the records.
"""

from dataclasses import dataclass, replace
from math import hypot, log, sqrt
from typing import NamedTuple

import numpy as np

from ...districts.records import LichenSurvey
from ...errors import InputError
from ...model.algebra import ARRAYS, TINY
from ...model.lichen import MOST_LICHEN_KG_HA
from ...model.site import site_of
from ...model.values import Values
from ...parameters.reindeer import default_parameters
from ..biologies import GRAZING, GROWTH, START_LICHEN
from ..estimates import NORMAL_95, Estimate, from_draws
from ..hindcast import counted_herd, hindcast_year
from ..history import Array, DistrictHistory
from ..intervals import GrazingYear, grazing_years
from .sampling import DRAWS, posterior_draws, standard_normals
from .surveys import Measurement, measurement

DECADE = 10
_MOST_DEVIATIONS = 3.5
_GROWTH_COLUMNS = ("relative_growth", "heavy_metal_growth_loss_pct")


@dataclass(frozen=True)
class PastureFit:
    """Equally likely draws of a pasture. In each array, the first draw is the best fit."""

    grazing: Array
    """The factor on grazing in the years before the last survey."""
    future_grazing: Array
    """The same after the last survey, with the change that no record can reveal."""
    growth: Array
    past: dict[int, Array]
    """The lichen in kg/ha by calendar year. Years that cannot be hindcast are left out."""
    surveys: tuple[Measurement, ...] = ()
    fitted: tuple[str, ...] = ()
    """The parameters of which the records have told something."""
    explains_surveys: bool = True
    """False if the best fit needs a very unlikely factor, or a very unlikely error in a survey."""

    @property
    def year(self) -> int | None:
        """The year of today's lichen: that of the last count or the last survey, if later."""
        return max(self.past, default=None)

    @property
    def lichen_kg_ha(self) -> Array | None:
        """Today's lichen, if there is a survey."""
        return self.past[max(self.past)] if self.past else None

    def estimates(self) -> dict[str, Estimate]:
        """The fitted values, by parameter name."""
        draws = {GRAZING: self.grazing, GROWTH: self.growth}
        draws |= {START_LICHEN: self.past[max(self.past)]} if self.past else {}
        return {name: from_draws(draws[name]) for name in self.fitted}


class SurveyForecast(NamedTuple):
    """A survey as the earlier surveys and the counts predict it."""

    survey: LichenSurvey
    kg_ha: float
    low_kg_ha: float
    high_kg_ha: float
    """The 95% interval, which includes the survey's own error."""
    spread: float
    """The standard deviation of the logarithm, likewise."""
    is_covered: bool
    """Whether the survey lies within the interval."""


def fit_pasture(
    history: DistrictHistory, until: int | None = None, *, best_only: bool = False
) -> PastureFit:
    """Fit the surveys, and bring the lichen forward to the year `until`, or to the last count."""
    district, model = history.district, _LichenHistory(history)
    normals = standard_normals(1 + model.unknowns + len(model.compared))[: 1 if best_only else None]
    change, unknowns, noise = np.split(normals, [1, 1 + model.unknowns], axis=1)
    surprise = 0.0
    if model.compared:
        if (found := posterior_draws(model.misses, unknowns, noise)) is None:
            raise InputError(
                f"District {district.name}: the fit to the lichen surveys did not converge. Check "
                "the surveys, the counts and the pasture's area."
            )
        unknowns, surprise = found, np.abs(np.c_[found[:1], model.misses(found[:1])]).max()
    past, growth = model.lichen(unknowns), model.factor(GROWTH, unknowns[:, 1])
    grazing = model.factor(GRAZING, unknowns[:, 0])
    later = range(max(past), until or district.start_year or 0) if past else range(0)
    spread = change_spread(history.p, len(model.years) / model.decades, len(later))
    future_grazing = grazing * np.exp(spread * change[:, 0])
    for year, grazed in grazing_years(district, history.eras, later).items():
        past[year + 1] = model.year(past[year], grazed, future_grazing, growth)

    fitted = [name for name in (GRAZING, GROWTH) if model.compared and model.spreads[name]]
    if past and past[max(past)][0] != district.observed_lichen_kg_ha:
        fitted.append(START_LICHEN)
    explained = bool(surprise <= _MOST_DEVIATIONS)
    return PastureFit(
        grazing, future_grazing, growth, past, model.surveys, tuple(fitted), explained
    )


def change_spread(p: Values, fitted_years: float, later_years: int = 0) -> float:
    """The spread of the change from the fitted grazing factor to that of the decade to come.

    The fitted factor is a mean over `fitted_years`, and `later_years` have passed since. A random
    walk ends as far from its own mean as it moves in a third of that time.
    """
    return float(p["fit.grazing_change"]) * sqrt(1 + (fitted_years / 3 + later_years) / DECADE)


def unfitted_pasture(history: DistrictHistory) -> PastureFit:
    """The pasture with nothing learned from its surveys. The last one is today's lichen."""
    last = history.district.surveys[-1:]
    past = {each.year: np.full(DRAWS, float(each.lichen_kg_ha)) for each in last}
    return replace(fit_pasture(_with_first_surveys(history, 0)), past=past)


def forecast_surveys(history: DistrictHistory) -> list[SurveyForecast]:
    """The survey that closes each of `history.intervals`, from a fit to the earlier ones only."""
    forecasts = []
    for survey in (each.closing for each in history.intervals):
        earlier = _with_first_surveys(history, history.district.surveys.index(survey))
        logs = np.log(fit_pasture(earlier, survey.year).past[survey.year] + TINY)
        seen = measurement(survey, history.p)
        spread = hypot(logs.std(), seen.error)
        centre, low, high = map(float, np.exp(logs[0] + NORMAL_95 * spread * np.array([0, -1, 1])))
        forecasts.append(
            SurveyForecast(survey, centre, low, high, spread, low <= seen.kg_ha <= high)
        )
    return forecasts


def _with_first_surveys(history: DistrictHistory, count: int) -> DistrictHistory:
    district = history.district
    return replace(history, district=replace(district, surveys=district.surveys[:count]))


class _LichenHistory:
    """The lichen up to the last survey, as a function of unknowns that are standard normal.

    The unknowns are, by column: the grazing, the growth, the grazing's step in each earlier decade,
    and the error of each survey from which a hindcast starts.
    """

    def __init__(self, history: DistrictHistory) -> None:
        self.district, self.p = history.district, history.p
        self.spreads = {name: _prior_spread(history, name) for name in (GRAZING, GROWTH)}
        self.surveys = tuple(measurement(each, self.p) for each in self.district.surveys)
        self.years = [year for interval in history.intervals for year in interval.years]
        closing = {each.closing.year for each in history.intervals}
        self.compared = [each for each in self.surveys if each.year in closing]
        self.starts = [each for each in self.surveys if each.year not in closing]
        self.decades = max(round(len(self.years) / DECADE), 1)
        self.unknowns = 1 + self.decades + len(self.starts)

    def factor(self, name: str, unknown: Array) -> Array:
        """The factor on grazing or on growth, within its parameter's range."""
        ends = default_parameters().entries[name].range or (0, np.inf)
        return np.asarray(np.clip(self.p[name] * np.exp(self.spreads[name] * unknown), *ends))

    def year(
        self, lichen_kg_ha: Array, grazed: GrazingYear, grazing: Array, growth: Array
    ) -> Array:
        """The lichen a year later."""
        p = self.p | {GRAZING: grazing, GROWTH: growth, **grazed.changes}
        herd, site = counted_herd(grazed.district, grazed.count, p), site_of(grazed.district, p)
        return np.asarray(hindcast_year(lichen_kg_ha, herd, site, p, ARRAYS))

    def lichen(self, unknowns: Array) -> dict[int, Array]:
        """The lichen in each year, for each row of `unknowns`."""
        steps, errors = np.split(unknowns.T[2:], [self.decades - 1])
        path = {
            each.year: np.minimum(each.kg_ha * np.exp(each.error * error), MOST_LICHEN_KG_HA)
            for each, error in zip(self.starts, errors, strict=True)
        }
        grazing = [self.factor(GRAZING, unknowns[:, 0])]
        for step in steps:
            grazing.insert(0, grazing[0] * np.exp(self.p["fit.grazing_change"] * step))
        growth = self.factor(GROWTH, unknowns[:, 1])
        for position, grazed in enumerate(self.years):
            decade = position * self.decades // len(self.years)
            year = grazed.count.year
            path[year + 1] = self.year(path[year], grazed, grazing[decade], growth)
        return dict(sorted(path.items()))

    def misses(self, unknowns: Array) -> Array:
        """The lichen less each survey that closes a hindcast, in that survey's errors."""
        path = self.lichen(unknowns)
        return np.transpose(
            [(np.log(path[s.year] + TINY) - log(s.kg_ha)) / s.error for s in self.compared]
        )


def _prior_spread(history: DistrictHistory, name: str) -> float:
    """A factor that the user has set is known. Each column left to its default adds doubt."""
    if name in history.set_by_user:
        return 0.0
    defaults = [
        history.p.get(f"default_spread.{column}", 0)
        for column in history.district.defaulted
        if column not in history.filled and (column in _GROWTH_COLUMNS) == (name == GROWTH)
    ]
    own = history.p["fit.growth_spread" if name == GROWTH else "fit.grazing_spread"]
    return hypot(own, *defaults)
