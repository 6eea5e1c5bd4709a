"""The fit of one district's pasture to its surveys: its grazing, its growth and its true lichen.

The factors on grazing and growth and the errors of the surveys are all lognormal. The grazing
factor drifts as a random walk, and is fitted as one value for each decade of the records.

The posterior is drawn by randomized maximum likelihood. Each draw is a least squares fit, by the
Gauss-Newton method, to surveys and prior means that were shifted at random by their own errors.
That is exact for a linear model. All draws have the same weight, so they do not dwindle to a few
when the surveys are many, precise or far from the prior. The draws are fitted side by side, as the
rows of arrays.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from math import exp, hypot, log, log1p, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..inputs.parameters.reindeer import default_parameters
from ..inputs.records import LichenSurvey
from ..model.algebra import ARRAYS, FLOATS, TINY, Quantity
from ..model.hindcast import counted_herd, hindcast_path, hindcast_year
from ..model.intervals import GrazingYear, grazing_years
from ..model.lichen import MOST_LICHEN_KG_HA
from ..model.site import Site, site_of
from ..model.values import Values
from .biologies import GRAZING, GROWTH, START_LICHEN
from .estimates import NORMAL_95, Estimate, from_draws
from .history import Array, DistrictHistory

DECADE = 10
DRAWS = 501
_SEED = 0
_MOST_DEVIATIONS = 3.5
_GROWTH_COLUMNS = ("relative_growth", "heavy_metal_growth_loss_pct")
_FIRST_GUESSES = np.linspace(-20, 10, 31)
"""The grazing factors, in standard deviations, from the best of which a fit starts."""
_DIFFERENCE = 1e-6
_NUDGES = np.exp(_DIFFERENCE * np.eye(4, 3, -1)).T[..., None]
"""Factors on the lichen, the grazing and the growth: 1 for all three, and then a nudge to each."""
_LINEAR_BELOW_KG_HA = 1e-3
"""Less lichen changes in proportion to itself, and rounding would swamp a nudge to it."""
_LEAST_GAIN = 1e-4
_LONGEST_STEP = 3.0
_MOST_STEPS = 1000
"""A usual fit takes under ten. One that ends at the edge of a factor's range takes hundreds."""

Rows = NDArray[np.intp]
Misses = Callable[[Array, Rows], tuple[Array, Array]]
"""From some rows' unknowns to their misses (row, survey) and slopes (row, survey, unknown)."""


class Measurement(NamedTuple):
    """A survey as the fit reads it."""

    year: int
    kg_ha: float
    error: float
    """The standard deviation of its logarithm."""

    @property
    def estimate(self) -> Estimate:
        """The survey with its 95% interval."""
        ratio = exp(NORMAL_95 * self.error)
        return Estimate(self.kg_ha, self.kg_ha / ratio, self.kg_ha * ratio)


def measurement(survey: LichenSurvey, p: Values) -> Measurement:
    """`survey` with its own error, or the assumed one. A survey of no lichen stands for a trace."""
    kg_ha, error = survey.lichen_kg_ha, p["fit.survey_error"]
    if kg_ha < p["fit.trace_lichen_kg_ha"]:
        kg_ha = p["fit.trace_lichen_kg_ha"]
    elif (own_kg_ha := survey.standard_error_kg_ha) is not None:
        error = max(sqrt(log1p((own_kg_ha / kg_ha) ** 2)), p["fit.least_survey_error"])
    return Measurement(survey.year, kg_ha, error)


def hindcast_misses(history: DistrictHistory) -> list[float]:
    """How far each hindcast ends above its later survey, in standard errors of the two surveys."""
    found = []
    for interval in history.intervals:
        opening, closing = (
            measurement(survey, history.p) for survey in (interval.opening, interval.closing)
        )
        from_trace = replace(interval, opening=LichenSurvey(opening.year, opening.kg_ha))
        predicted_kg_ha = hindcast_path(from_trace, history.p, FLOATS)[-1] + TINY
        found.append(log(predicted_kg_ha / closing.kg_ha) / hypot(opening.error, closing.error))
    return found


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

    kg_ha: float
    spread: float
    """The standard deviation of the logarithm, which includes the survey's own error."""
    is_covered: bool
    """Whether the survey lies within the 95% interval."""


def fit_pasture(history: DistrictHistory, *, best_only: bool = False) -> PastureFit:
    """Fit the surveys, and bring the lichen forward to the last count."""
    district, model = history.district, _LichenHistory(history)
    normals = standard_normals(1 + model.unknowns + len(model.compared))[: 1 if best_only else None]
    change, unknowns, noise = np.split(normals, [1, 1 + model.unknowns], axis=1)
    all_years, surprise = np.array([len(model.years)]), 0.0
    if model.compared:
        unknowns = model.fit(all_years, unknowns, noise)
    past, _ = model.lichen(unknowns, all_years)
    if model.compared:
        surprise = np.abs(np.r_[unknowns[0], model.misses_of(past)[0]]).max()
    grazing, growth = model.factor(GRAZING, unknowns[:, 0]), model.factor(GROWTH, unknowns[:, 1])
    later = range(max(past), district.start_year or 0) if past else range(0)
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


def change_spread(p: Values, fitted_years: Quantity, later_years: Quantity = 0) -> Quantity:
    """The spread of the change from the fitted grazing factor to that of the decade to come.

    The fitted factor is a mean over `fitted_years`, and `later_years` have passed since. A random
    walk ends as far from its own mean as it moves in a third of that time.
    """
    return p["fit.grazing_change"] * np.sqrt(1 + (fitted_years / 3 + later_years) / DECADE)


def forecast_surveys(history: DistrictHistory) -> list[SurveyForecast]:
    """The later survey of each of `history.intervals`, from a fit to the earlier ones only.

    The fits run side by side, with a row for each survey. Each has its best fit alone, and its
    spread comes from the slopes there, by the delta method.
    """
    if not history.intervals:
        return []
    model = _LichenHistory(history)
    lengths = np.array([len(interval.years) for interval in history.intervals])
    years_seen, count = np.cumsum(lengths) - lengths, len(lengths)
    best = model.fit(years_seen, np.zeros((count, model.unknowns)), np.zeros((count, count)))
    path, misses, slopes = model.misses(best, years_seen)
    seen_slopes = slopes[..., :-1] * model.is_seen(years_seen)[..., None]
    precision = seen_slopes.transpose(0, 2, 1) @ seen_slopes + np.eye(model.unknowns)
    own_slopes = slopes[np.arange(count), np.arange(count)]
    by_unknowns, by_change = own_slopes[:, :-1], own_slopes[:, -1]
    # As the misses are, these variances are in units of the survey's own error.
    of_fit = (by_unknowns * np.linalg.solve(precision, by_unknowns[..., None])[..., 0]).sum(axis=1)
    change = change_spread(history.p, years_seen / _decades(years_seen), lengths)
    deviations = np.sqrt(1 + of_fit + (change * by_change) ** 2)
    return [
        SurveyForecast(
            float(path[survey.year][row]),
            float(deviation * survey.error),
            bool(abs(miss) <= NORMAL_95 * deviation),
        )
        for row, (survey, miss, deviation) in enumerate(
            zip(model.compared, misses.diagonal(), deviations, strict=True)
        )
    ]


def _decades(years: Quantity) -> Quantity:
    """The number of equal periods, each of about a decade, into which so many years are cut."""
    return np.maximum(np.round(years / DECADE), 1).astype(int)


class _LichenHistory:
    """The lichen up to the last survey, as a function of unknowns that are standard normal.

    The unknowns are, by column: the grazing, the growth, the grazing's step in each earlier decade,
    and the error of each survey from which a hindcast starts.

    `years_seen` is how many of `years` a fit rests on: one number for all rows, or one for each.
    The years after those have the grazing of the last decade that was seen.
    """

    def __init__(self, history: DistrictHistory) -> None:
        self.name, self.p = history.district.name, history.p
        self.spreads = {name: _prior_spread(history, name) for name in (GRAZING, GROWTH)}
        self.surveys = tuple(measurement(survey, self.p) for survey in history.district.surveys)
        self.years = [year for interval in history.intervals for year in interval.years]
        self._ends = np.cumsum([len(interval.years) for interval in history.intervals])
        compared_years = {interval.closing.year for interval in history.intervals}
        self.compared = [survey for survey in self.surveys if survey.year in compared_years]
        self.starts = [survey for survey in self.surveys if survey.year not in compared_years]
        self.decades = int(_decades(len(self.years)))
        self.unknowns = 1 + self.decades + len(self.starts)
        self._history, self._sites = history, dict[int, Site]()

    def factor(self, name: str, unknown: Array) -> Array:
        """The factor on grazing or on growth, within its parameter's range."""
        ends = default_parameters().entries[name].range or (0, np.inf)
        return np.asarray(np.clip(self.p[name] * np.exp(self.spreads[name] * unknown), *ends))

    def _factor_slope(self, name: str, unknown: Array) -> Array:
        """The slope of the factor's logarithm, which is zero beyond its parameter's range."""
        ratio = self.factor(name, unknown + _DIFFERENCE) / self.factor(name, unknown)
        return np.asarray(np.log(ratio) / _DIFFERENCE)

    def year(
        self, lichen_kg_ha: Array, grazed: GrazingYear, grazing: Array, growth: Array
    ) -> Array:
        """The lichen a year later."""
        p = self.p | {GRAZING: grazing, GROWTH: growth, **grazed.changes}
        era = self._history.era_in(grazed.count.year).from_year
        if era not in self._sites:
            self._sites[era] = site_of(grazed.district, p)
        herd = counted_herd(grazed.district, grazed.count, p)
        return np.asarray(hindcast_year(lichen_kg_ha, herd, self._sites[era], p, ARRAYS))

    def lichen(
        self, unknowns: Array, years_seen: Rows, *, with_slopes: bool = False
    ) -> tuple[dict[int, Array], dict[int, Array]]:
        """The lichen in each year, and the slopes of its logarithm in the years of the surveys.

        The slopes are by each unknown, and lastly by the logarithm of the grazing in unseen years.
        They are carried from year to year by the chain rule, so that each year is computed four
        times however many unknowns there are.
        """
        first_start, drift = 1 + self.decades, self.p["fit.grazing_change"]
        path, slopes = {}, {}
        for column, survey in enumerate(self.starts, first_start):
            lichen_kg_ha = survey.kg_ha * np.exp(survey.error * unknowns[:, column])
            path[survey.year] = np.minimum(lichen_kg_ha, MOST_LICHEN_KG_HA)
            slopes[survey.year] = np.zeros((len(unknowns), self.unknowns + 1))
            slopes[survey.year][:, column] = survey.error * (lichen_kg_ha < MOST_LICHEN_KG_HA)
        last_grazing, growth = (
            self.factor(GRAZING, unknowns[:, 0]),
            self.factor(GROWTH, unknowns[:, 1]),
        )
        grazing_slope = self._factor_slope(GRAZING, unknowns[:, 0])
        growth_slope = self._factor_slope(GROWTH, unknowns[:, 1])
        decades, surveyed = _decades(years_seen), {survey.year for survey in self.surveys}
        for position, grazed in enumerate(self.years):
            year = grazed.count.year
            decades_back = decades - 1 - position * decades // np.maximum(years_seen, 1)
            steps = drift * (np.arange(self.decades - 1) < decades_back[:, None])
            grazing = last_grazing * np.exp((steps * unknowns[:, 2:first_start]).sum(axis=1))
            if not with_slopes:
                path[year + 1] = self.year(path[year], grazed, grazing, growth)
                continue
            at_kg_ha = np.maximum(path[year], _LINEAR_BELOW_KG_HA)
            lichens, grazings, growths = _NUDGES * np.array([at_kg_ha, grazing, growth])[:, None]
            nudged = self.year(lichens, grazed, grazings, growths)
            logs = np.log(np.maximum(nudged, np.finfo(float).tiny))
            by_lichen, by_grazing, by_growth = (logs[1:] - logs[0]) / _DIFFERENCE
            slope = by_lichen[:, None] * (slopes[year] if year in surveyed else slopes.pop(year))
            slope[:, 0] += by_grazing * grazing_slope
            slope[:, 1] += by_growth * growth_slope
            slope[:, 2:first_start] += by_grazing[:, None] * steps
            slope[:, -1] += by_grazing * (position >= years_seen)
            path[year + 1], slopes[year + 1] = nudged[0] * (path[year] / at_kg_ha), slope
        return dict(sorted(path.items())), slopes

    def misses(self, unknowns: Array, years_seen: Rows) -> tuple[dict[int, Array], Array, Array]:
        """The lichen in each year, its misses, and the slopes of those."""
        path, slopes = self.lichen(unknowns, years_seen, with_slopes=True)
        by_survey = [
            slopes[survey.year] * (1 - TINY / (path[survey.year] + TINY))[:, None] / survey.error
            for survey in self.compared
        ]
        return path, self.misses_of(path), np.stack(by_survey, axis=1)

    def misses_of(self, path: dict[int, Array]) -> Array:
        """The lichen less each compared survey (column), in that survey's errors."""
        return np.transpose(
            [(np.log(path[s.year] + TINY) - log(s.kg_ha)) / s.error for s in self.compared]
        )

    def is_seen(self, years_seen: Rows) -> Array:
        """1 for each compared survey (column) that a fit (row) rests on, and else 0."""
        return np.asarray(self._ends <= years_seen[:, None], dtype=float)

    def fit(self, years_seen: Rows, priors: Array, noise: Array) -> Array:
        """The unknowns of each row: near its `priors`, with misses near its `noise`."""

        def seen_misses(unknowns: Array, rows: Rows) -> tuple[Array, Array]:
            of_rows = years_seen[rows] if len(years_seen) > 1 else years_seen
            _, misses, slopes = self.misses(unknowns, of_rows)
            seen = self.is_seen(of_rows)
            return misses * seen, slopes[..., :-1] * seen[..., None]

        guesses = np.outer(_FIRST_GUESSES, np.eye(self.unknowns)[0])
        # With no steps in the grazing, the path is the same however many years were seen.
        squares = self.misses_of(self.lichen(guesses, years_seen[:1])[0]) ** 2
        costs = _FIRST_GUESSES**2 + self.is_seen(years_seen) @ squares.T
        found = least_squares(seen_misses, guesses[costs.argsort(axis=1)[:, 0]], priors, noise)
        if found is None:
            raise InputError(
                f"District {self.name}: the fit to the lichen surveys did not converge. Check "
                "the surveys, the counts and the pasture's area."
            )
        return found


def _prior_spread(history: DistrictHistory, name: str) -> float:
    """A column left to its default adds spread."""
    defaults = [
        history.p.get(f"default_spread.{column}", 0)
        for column in history.district.defaulted
        if column not in history.filled and (column in _GROWTH_COLUMNS) == (name == GROWTH)
    ]
    own = history.p["fit.growth_spread" if name == GROWTH else "fit.grazing_spread"]
    return hypot(own, *defaults)


@cache
def standard_normals(columns: int) -> Array:
    """A row of zeros, and then random rows in opposite pairs. They are the same in every run."""
    half = np.random.default_rng(_SEED).standard_normal((columns, DRAWS // 2)).T
    if columns < len(half):
        # Exact variances and no correlations make a few hundred draws do the work of thousands.
        half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
    return np.vstack([np.zeros(columns), half, -half])


def least_squares(misses: Misses, start: Array, priors: Array, noise: Array) -> Array | None:
    """For each row, the unknowns nearest to its `priors` whose misses are nearest to its `noise`.

    The answer is None if any row does not converge.
    """
    steps = np.zeros_like(priors)
    found = start + steps
    costs, gains = np.full(len(priors), np.inf), np.zeros(len(priors))
    moving = np.arange(len(priors))
    for _ in range(_MOST_STEPS):
        trials = found[moving] + steps[moving]
        missed, slopes = misses(trials, moving)
        cost, step, gain = _gauss_newton(missed - noise[moving], slopes, trials - priors[moving])
        # A step that falls well short of its expected gain has overshot, and is halved.
        taken = cost < costs[moving] - gains[moving] / 2
        steps[moving] = np.where(taken[:, None], step, steps[moving] / 2)
        gains[moving] = np.where(taken, gain, gains[moving] / 2)
        found[moving[taken]], costs[moving[taken]] = trials[taken], cost[taken]
        moving = moving[gains[moving] > _LEAST_GAIN]
        if not moving.size:
            break
    converged = not moving.size and np.isfinite(costs + gains).all()
    return np.asarray(found + steps) if converged else None


def _gauss_newton(residuals: Array, slopes: Array, offsets: Array) -> tuple[Array, Array, Array]:
    """Each row's sum of squares, its step towards the least, and the gain expected from that."""
    transposed = slopes.transpose(0, 2, 1)
    gradient = transposed @ residuals[..., None] + offsets[..., None]
    step = -np.linalg.solve(transposed @ slopes + np.eye(offsets.shape[1]), gradient)[..., 0]
    step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
    cost = np.square(residuals).sum(axis=1) + np.square(offsets).sum(axis=1)
    return cost, np.asarray(step), -(gradient[..., 0] * step).sum(axis=1)


def unfitted_pasture(history: DistrictHistory) -> PastureFit:
    """The pasture with nothing learned from its surveys."""
    surveys = history.district.surveys[-1:]
    return fit_pasture(replace(history, district=replace(history.district, surveys=surveys)))
