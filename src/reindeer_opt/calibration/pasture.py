"""The fit of a district's pasture to its records: its grazing, its growth and its true lichen.

The hindcast is run from the first count to today, with three unknowns: a factor on grazing, a
factor on growth, and the lichen at the start. Each is written as a score that is standard normal
before the records are seen. The best fit minimizes the squares of those scores, of the misses of
the surveys, and of the lichen's trend before the first survey. The start and that trend are what
let a single survey tell something: a herd that has been level for twenty years, and still has
lichen, cannot be four times too large.

The uncertainty is drawn by randomized maximum likelihood. Each draw is the same fit, with the
scores and the misses aimed at random values in place of zero, which is exact for a linear model.
All draws have the same weight, so they do not dwindle to a few when surveys are many or precise.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from math import hypot, log, sqrt
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.algebra import Quantity
from ..model.energy import winter_need_mj
from ..model.lichen import MOST_LICHEN_KG_HA
from ..model.site import site_of
from .biologies import GRAZING, GROWTH
from .estimates import TAILS
from .history import Array, DistrictHistory
from .pasture_records import GrazedYears, Indices, Measurement, measurement

DECADE = 10
DRAWS = 501
_SEED = 0

_TAIL_WEIGHT = 0.9
"""With this, `heavy_tailed` is within 7% of Student's t with 3 degrees of freedom, out to 99%."""
_MOST_FACTOR = 10
_LEAST_GROWTH_ROOM = 1.1
"""The growth factor may reach this even where the data themselves give a very fast growth."""
_GROWTH_COLUMNS = ("relative_growth", "heavy_metal_growth_loss_pct")
_MOST_YEARS_BEFORE_SURVEY = 30
_UNLIKELY_SCORE = 3.0
_BARE_SCORE = -100.0
"""A survey is missed by more than this only where the hindcast has no lichen left."""

_NUDGE = 1e-6
_LEAST_GAIN = 1e-4
_LONGEST_STEP = 1.5
_MOST_STEPS = 100


@dataclass(frozen=True)
class BestPasture:
    """The pasture that fits a district's records best."""

    grazing: float
    growth: float
    lichen_kg_ha: dict[int, float]
    """By calendar year, up to today. It lacks years that cannot be hindcast."""
    fitted: tuple[str, ...] = ()
    """Those of the two factors of which the records have told something."""
    explains_surveys: bool = True
    """False if the fit needs a very unlikely factor or error in a survey, or did not converge."""
    scores: tuple[float, ...] = field(default=(), repr=False)
    """The unknowns, from which the draws begin their search."""


@dataclass(frozen=True)
class PastureDraws:
    """Equally likely draws of a pasture. In each array, the first draw is the best fit."""

    grazing: Array
    """In the decade to come, so with a change that no record can reveal."""
    growth: Array
    lichen_kg_ha: dict[int, Array]
    """By calendar year, as in `BestPasture`."""


class SurveyForecast(NamedTuple):
    """A survey as the earlier surveys and the counts predict it."""

    kg_ha: float
    is_covered: bool
    """Whether the survey lies within the 95% interval, which includes its own error."""


def fit_pastures(histories: Sequence[DistrictHistory]) -> list[BestPasture]:
    """The best fit of each district. The histories must share their processes."""
    return _best_fits([_record(history) for history in histories]) if histories else []


def unfitted_pasture(history: DistrictHistory) -> BestPasture:
    """The pasture with nothing learned: the last survey as it is, hindcast to today."""
    return _best_fits([_unfitted_record(history)])[0]


def pasture_draws(history: DistrictHistory, best: BestPasture, fitted: bool) -> PastureDraws:
    """Draws around `best`. If it was not `fitted`, they are those of the prior."""
    return _draws(_record(history) if fitted else _unfitted_record(history), best)


def forecast_surveys(history: DistrictHistory) -> list[SurveyForecast]:
    """The later survey of each of `history.intervals`, from a fit to the earlier ones only."""
    forecasts = []
    for interval in history.intervals:
        survey = measurement(interval.closing, history.p)
        record = _record(history, before_year=survey.year)
        draws_kg_ha = _draws(record, _best_fits([record])[0]).lichen_kg_ha[survey.year]
        # A draw with next to no lichen would be surveyed as a trace.
        logs = np.log(np.maximum(draws_kg_ha, history.p["fit.trace_lichen_kg_ha"]))
        surveyed = logs + survey.error * np.random.default_rng(_SEED).standard_normal(DRAWS)
        low, high = np.quantile(surveyed, TAILS)
        is_covered = bool(low <= log(survey.kg_ha) <= high)
        forecasts.append(SurveyForecast(float(draws_kg_ha[0]), is_covered))
    return forecasts


def heavy_tailed(score: Array) -> Array:
    """A standard normal score, stretched so that values far from zero are not ruled out."""
    return np.asarray(np.sinh(_TAIL_WEIGHT * score) / _TAIL_WEIGHT)


class _Record(NamedTuple):
    """What one district's fit rests on."""

    history: DistrictHistory
    years: list[int]
    """Those whose lichen the hindcast gives. The last is today."""
    starts: list[Measurement]
    """The prior of the lichen in the first year, and after each stretch that cannot be hindcast."""
    surveys: list[Measurement]
    """Those that the fit is to match."""
    leading_years: list[int]
    """The years of grazing from a start to the survey that follows it."""
    last_survey_year: int

    @property
    def span(self) -> range:
        """The years of grazing."""
        return range(self.years[0], self.years[-1]) if self.years else range(0)

    @property
    def tells_of_factors(self) -> bool:
        """Whether any survey comes after a year of grazing."""
        return bool(self.leading_years) or len(self.surveys) > len(self.starts)


def _record(history: DistrictHistory, before_year: int | None = None) -> _Record:
    """All of a district's records, or those that were known before the survey of a year."""
    district, p = history.district, history.p
    surveys = [s for s in district.surveys if before_year is None or s.year < before_year]
    if not surveys:
        return _Record(history, [], [], [], [], 0)
    last_year = surveys[-1].year
    today = before_year or max(last_year, district.start_year or last_year)
    intervals = [each for each in history.intervals if each.closing.year <= last_year]
    enclosed = {year for each in intervals for year in range(each.opening.year, each.closing.year)}
    counted = [count.year for count in district.counts]

    starts, compared, leading_years = [], [], list[int]()
    previous_year = -np.inf
    for survey in (measurement(survey, p) for survey in surveys):
        if survey.year - 1 not in enclosed:
            earliest = max(previous_year + 1, survey.year - _MOST_YEARS_BEFORE_SURVEY)
            start = min([survey.year, *(year for year in counted if year >= earliest)])
            starts.append(Measurement(start, p["fit.usual_lichen_kg_ha"], p["fit.lichen_spread"]))
            leading_years += range(start, survey.year)
        # The grazing has drifted since, so an old survey says less of today's. A herd takes about a
        # tenth of the lichen a year, so a decade's drift moves the lichen by about as much.
        drift = p["fit.grazing_change"] * (last_year - survey.year) / DECADE
        compared.append(survey._replace(error=hypot(survey.error, drift)))
        previous_year = survey.year
    later_years = range(last_year, today + 1)
    years = sorted({*leading_years, *enclosed, *later_years, *(each.year for each in surveys)})
    return _Record(history, years, starts, compared, leading_years, last_year)


def _unfitted_record(history: DistrictHistory) -> _Record:
    """The last survey as the start, and nothing to match."""
    if not history.district.surveys:
        return _record(history)
    last = history.district.surveys[-1]
    start = measurement(last, history.p)._replace(kg_ha=last.lichen_kg_ha)
    today = max(last.year, history.district.start_year or last.year)
    return _Record(history, list(range(last.year, today + 1)), [start], [], [], last.year)


def _prior(history: DistrictHistory) -> tuple[float, float, float]:
    """The spreads of the two factors' logarithms, and the most that the growth's may be."""
    district, p = history.district, history.p
    grazing, growth = [p["fit.grazing_spread"]], [p["fit.growth_spread"]]
    for column in district.defaulted:
        if column not in history.filled:
            spreads = growth if column in _GROWTH_COLUMNS else grazing
            spreads.append(p.get(f"default_spread.{column}", 0))

    # A herd that lives on feed may stand in pens, and the records do not say for how long.
    feeds_kg = [district.feeding_in(count) for count in district.counts]
    feed_mj = p["energy.feed_mj_kg"] * fmean(feeds_kg or [district.feeding_kg_per_reindeer])
    need_mj = winter_need_mj(p["herd.standard_weight_kg"], p)
    grazing.append(p["fit.pen_spread"] * min(feed_mj / need_mj, 1))

    stated_growth = p[GROWTH] * site_of(district, p).growth
    room = p["fit.most_growth"] / max(stated_growth, p["fit.most_growth"] / _MOST_FACTOR)
    return hypot(*grazing), hypot(*growth), log(max(room, _LEAST_GROWTH_ROOM))


class _Pastures:
    """The lichen of some districts as a function of their scores.

    The scores' first axis has the grazing, the growth and each start. Their last axis has one case
    for each of `districts`, which are places in the list of records and may repeat.
    """

    def __init__(self, records: Sequence[_Record]) -> None:
        histories = [record.history for record in records]
        self.grazed = GrazedYears(histories, [record.span for record in records])
        self.grazing_spread, self.growth_spread, self.most_log_growth = np.transpose(
            [_prior(history) for history in histories]
        )
        self.starts = _padded(records, [record.starts for record in records])
        self.surveys = _padded(records, [record.surveys for record in records])
        self.last_survey_step = np.array([r.last_survey_year - r.span.start for r in records])
        self.unknowns, self.observations = 2 + len(self.starts.step), 1 + len(self.surveys.step)

        # The trend is the sum of the yearly changes in the logarithm, each with this weight.
        self.trend_weights = np.zeros((self.grazed.steps, len(records)))
        for place, record in enumerate(records):
            p = record.history.p
            steps = [year - record.span.start for year in record.leading_years]
            spread = hypot(p["fit.lichen_trend"] * len(steps), p["fit.survey_error"])
            self.trend_weights[steps, place] = 1 / spread

    def factors(self, scores: Array, districts: Indices) -> tuple[Array, Array]:
        """The grazing and the growth, relative to those in each history's values."""
        most = log(_MOST_FACTOR)
        grazing = self.grazing_spread[districts] * heavy_tailed(scores[0])
        growth = self.growth_spread[districts] * heavy_tailed(scores[1])
        growth_limit = np.where(growth > 0, self.most_log_growth[districts], most)
        # The tanh levels each logarithm off at its limit, and leaves the search a slope.
        return (
            np.exp(most * np.tanh(grazing / most)),
            np.exp(growth_limit * np.tanh(growth / growth_limit)),
        )

    def lichen(self, scores: Array, districts: Indices, later_change: Quantity = 1) -> Array:
        """The lichen at each step. The grazing after the last survey is times `later_change`."""
        grazing, growth = self.factors(scores, districts)
        start_steps, prior_kg_ha, spreads = (column[:, districts] for column in self.starts)
        path, lichen_kg_ha = [], np.zeros_like(grazing)
        for step in range(self.grazed.steps + 1):
            if step:
                is_later = step > self.last_survey_step[districts]
                now = grazing * np.where(is_later, later_change, 1)
                lichen_kg_ha = self.grazed.lichen_after(
                    step - 1, districts, lichen_kg_ha, now, growth
                )
            for start in np.flatnonzero((start_steps == step).any(axis=1)):
                kg_ha = prior_kg_ha[start] * np.exp(spreads[start] * scores[2 + start])
                kg_ha = np.minimum(kg_ha, MOST_LICHEN_KG_HA)
                lichen_kg_ha = np.where(start_steps[start] == step, kg_ha, lichen_kg_ha)
            path.append(lichen_kg_ha)
        return np.array(path)

    def misses(self, scores: Array, districts: Indices) -> Array:
        """The trend and then each survey's miss, as standard normal scores."""
        logs = np.log(self.lichen(scores, districts) + np.finfo(float).tiny)
        weights = self.trend_weights[:, None, districts]
        trend = (weights * np.diff(logs, axis=0)).sum(axis=0)
        steps = self.surveys.step[:, None, districts]
        kg_ha, errors = (column[:, None, districts] for column in self.surveys[1:])
        missed = (np.take_along_axis(logs, steps, axis=0) - np.log(kg_ha)) / errors
        # The inverse of `heavy_tailed`, since some pastures do collapse.
        trend_score = np.arcsinh(_TAIL_WEIGHT * trend) / _TAIL_WEIGHT
        return np.concatenate([[trend_score], np.where(steps >= 0, missed, 0)])


class _Padded(NamedTuple):
    """Measurements as arrays by number and district. A step of -1 fills out a shorter list."""

    step: Indices
    kg_ha: Array
    error: Array


def _padded(records: Sequence[_Record], lists: Sequence[list[Measurement]]) -> _Padded:
    shape = max(map(len, lists)), len(records)
    padded = _Padded(np.full(shape, -1), np.ones(shape), np.ones(shape))
    for place, (record, measurements) in enumerate(zip(records, lists, strict=True)):
        for number, (year, kg_ha, error) in enumerate(measurements):
            padded.step[number, place] = year - record.years[0]
            padded.kg_ha[number, place], padded.error[number, place] = kg_ha, error
    return padded


def _best_fits(records: Sequence[_Record]) -> list[BestPasture]:
    pastures, districts = _Pastures(records), np.arange(len(records))
    zeros = np.zeros((pastures.unknowns + pastures.observations, len(records)))
    scores, converged = least_squares(pastures.misses, zeros[: pastures.unknowns], zeros)
    survey_misses = pastures.misses(scores[:, None], districts)[1:, 0]
    # A user's diet may eat the last lichen. A pasture that is bare gives the search no slope, so
    # it starts again from light grazing.
    if (bare := np.flatnonzero((survey_misses < _BARE_SCORE).any(axis=0))).size:
        start = np.zeros((pastures.unknowns, bare.size))
        start[0] = -_UNLIKELY_SCORE
        scores[:, bare], converged[bare] = least_squares(
            lambda x, at: pastures.misses(x, bare[at]), start, zeros[:, bare]
        )
        survey_misses = pastures.misses(scores[:, None], districts)[1:, 0]
    grazing, growth = pastures.factors(scores, districts)
    paths = pastures.lichen(scores, districts)
    surprises = np.abs([*scores[:2], *survey_misses]).max(axis=0)
    return [
        BestPasture(
            float(record.history.p[GRAZING] * grazing[place]),
            float(record.history.p[GROWTH] * growth[place]),
            {year: float(paths[year - record.years[0], place]) for year in record.years},
            (GRAZING, GROWTH) if record.tells_of_factors else (),
            bool(converged[place] and surprises[place] <= _UNLIKELY_SCORE),
            tuple(scores[: 2 + len(record.starts), place].tolist()),
        )
        for place, record in enumerate(records)
    ]


def _draws(record: _Record, best: BestPasture) -> PastureDraws:
    pasture, same, p = _Pastures([record]), np.zeros(DRAWS, dtype=np.intp), record.history.p
    normals = standard_normals(2 + pasture.unknowns + pasture.observations)
    drift, curve_error, aims = normals[0], normals[1], normals[2:]
    scores = aims[: pasture.unknowns]
    if record.surveys:
        around_best = np.tile(np.array(best.scores)[:, None], DRAWS)
        scores, _ = least_squares(lambda x, at: pasture.misses(x, same[at]), around_best, aims)
        scores[:, 0] = best.scores

    # The grazing drifts in the decade to come, and has drifted in years that no surveys enclose.
    unseen_years = len(record.leading_years) + record.span.stop - record.last_survey_year
    decades = 1 + unseen_years / DECADE
    change = np.exp(p["fit.grazing_change"] * sqrt(decades) * drift)
    (grazing, growth), path = pasture.factors(scores, same), pasture.lichen(scores, same, change)
    lichen_kg_ha = {year: path[year - record.span.start] for year in record.years}
    if record.surveys:
        # The model's curves are assumed, so a factor that was fitted at one level of lichen holds
        # less surely at another.
        logs = np.log(np.maximum(list(lichen_kg_ha.values()), p["fit.trace_lichen_kg_ha"]))
        moved = np.abs(logs[-1] - logs.mean(axis=0))
        change = change * np.exp(p["fit.curve_spread"] * moved * curve_error)
    return PastureDraws(p[GRAZING] * grazing * change, p[GROWTH] * growth, lichen_kg_ha)


@cache
def standard_normals(rows: int) -> Array:
    """`DRAWS` in each row: a zero, and then opposite pairs. They are the same in every run."""
    half = np.random.default_rng(_SEED).standard_normal((rows, DRAWS // 2))
    if rows < DRAWS // 2:
        # Exact variances and no correlations make a few hundred draws do the work of thousands.
        half = np.linalg.solve(np.linalg.cholesky(half @ half.T / (DRAWS // 2)), half)
    return np.hstack([np.zeros((rows, 1)), half, -half])


def least_squares(
    misses: Callable[[Array, Indices], Array], start: Array, aims: Array
) -> tuple[Array, NDArray[np.bool_]]:
    """For each case (column), the scores that bring themselves and their misses nearest to `aims`.

    `misses` takes scores by unknown, variant and case, and the numbers of those cases. This is the
    Gauss-Newton method, for thousands of small problems at once. Each case stops by itself, and the
    second array says which have converged.
    """
    unknowns, cases = start.shape
    nudges = _NUDGE * np.eye(unknowns, 1 + unknowns, 1)[..., None]
    found, steps = start.copy(), np.zeros_like(start)
    costs, gains = np.full(cases, np.inf), np.zeros(cases)
    moving = np.arange(cases)
    for _ in range(_MOST_STEPS):
        trials = found[:, moving] + steps[:, moving]
        variants = trials[:, None] + nudges
        residuals = np.concatenate([variants, misses(variants, moving)]) - aims[:, None, moving]
        cost, step, gain = _gauss_newton(residuals.T)
        # A step that falls well short of its expected gain has overshot, and is halved.
        taken = cost < costs[moving] - gains[moving] / 4
        found[:, moving[taken]], costs[moving[taken]] = trials[:, taken], cost[taken]
        steps[:, moving] = np.where(taken, step.T, steps[:, moving] / 2)
        gains[moving] = np.where(taken, gain, gains[moving] / 2)
        moving = moving[gains[moving] > _LEAST_GAIN]
        if not moving.size:
            break
    return found, np.isfinite(costs) & (gains <= _LEAST_GAIN)


def _gauss_newton(residuals: Array) -> tuple[Array, Array, Array]:
    """Each case's sum of squares, its step towards the least, and the gain expected from that.

    The residuals are by case and variant: as they stand, and then with each unknown nudged.
    """
    standing = residuals[:, 0]
    slopes = (residuals[:, 1:] - standing[:, None]) / _NUDGE
    gradient = slopes @ standing[..., None]
    step = -np.linalg.solve(slopes @ slopes.transpose(0, 2, 1), gradient)[..., 0]
    step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
    gain = -(gradient[..., 0] * step).sum(axis=1)
    return np.square(standing).sum(axis=1), np.asarray(step), gain
