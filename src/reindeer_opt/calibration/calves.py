"""Fit the calves' summer loss and the unrecorded winter food to the counted calves per adult.

A mean calf rate cannot tell the two apart, so the fit is least squares with a penalty that draws
both towards the parameter table. The calves are proportional to those that survive the summer, so
the model runs once for each amount of food, and every fit and fold is arithmetic on that.

Calf rates drift over the years. The food is fitted to all counts alike, and then each year's loss
to the counts near that year. The loss in force is that of the last year. What the counts
still vary by then gives the district's random years.
"""

from copy import copy
from typing import NamedTuple

import numpy as np

from ..model.energy import daily_need_mj
from ..model.values import ParameterValues
from ..model.weather import lognormal, normal_quantiles
from .biologies import CALF_LOSS, FED, FOOD
from .estimates import NORMAL_95, Estimate, least, variance
from .history import Array, DistrictHistory, Mask

_MOST_LOSS = 0.95
_LOSSES = np.arange(476) / 500
_MOST_FEED_KG = 400
_AMOUNTS = 201
_USUAL_CALVES_PER_ADULT = 0.5
_LEAST_VARIANCE = 0.005**2
_QUANTILES = 101
_LEAST_CALVES_PER_ADULT = 0.02


class _Solution(NamedTuple):
    food: int
    """Its place among the amounts tried."""
    level_loss: float
    """The loss if it were the same in all years."""
    yearly_losses: Array
    error_variance: float
    misfit: Array
    """At each amount of food."""


def year_weights(history: DistrictHistory, used: Mask) -> Array:
    """The weight of each count (column) for each year (row), which halves with their distance."""
    years = history.winters.year
    distances = np.where(used, abs(years[:, None] - years), np.inf)
    distances -= distances.min(axis=1, keepdims=True)
    return np.asarray(0.5 ** (distances / history.p["fit.half_life_years"]))


class CalfFit:
    """One district's calves under one biology, ready to be fitted to any of its winters."""

    def __init__(self, history: DistrictHistory, biology: str) -> None:
        p, self._food = history.p, FOOD[biology]
        self._history, self._observed = history, history.winters.calves_per_adult
        # Food that the data do not show can only add to what the model has without it.
        foods, spread = np.linspace(p[self._food], 1, _AMOUNTS), p["fit.food_spread"]
        if biology == FED:
            need_mj = p["season.winter_days"] * daily_need_mj(p["herd.standard_weight_kg"], p)
            foods = np.linspace(0, _MOST_FEED_KG, _AMOUNTS)
            spread *= need_mj / p["energy.feed_mj_kg"]
        self._foods = np.array([p[self._food]]) if self._food in history.set_by_user else foods
        self._food_penalty = ((self._foods - p[self._food]) / spread) ** 2
        born = history.autumns(history.winters, {self._food: self._foods[:, None], CALF_LOSS: 0})
        # A user's own winter intake may take no notice of the food.
        self._born = np.broadcast_to(born.calves_per_adult, (len(self._foods), len(self._observed)))

    def with_counts(self, calves_per_adult: Array) -> "CalfFit":
        """The same winters with other counts, which is far faster than starting again."""
        other = copy(self)
        other._observed = calves_per_adult
        return other

    def estimates(self) -> dict[str, Estimate]:
        """The fit to all winters, of the parameters that the user has not set."""
        used = np.ones(len(self._observed), dtype=bool)
        found = self._fit(used)
        level = least(_LOSSES, self._misfit(used, _LOSSES[:, None], found.error_variance).min(1))
        # The last year's loss rests on fewer counts than a level one, and so is less certain.
        born, recent = self._born[found.food], self._nearness(used)[-1]
        information = np.array([born**2 @ recent, born @ born]) / found.error_variance
        variances = 1 / (information + self._history.p["fit.calf_loss_spread"] ** -2)
        further = NORMAL_95 * np.sqrt(max(variances[0] - variances[1], 0))
        below, above = np.hypot(np.array([level.low, level.high]) - found.level_loss, further)
        today = float(found.yearly_losses[-1])
        ends = np.clip([today - below, today + above], 0, _MOST_LOSS).tolist()
        both = {CALF_LOSS: Estimate(today, *ends), self._food: least(self._foods, found.misfit)}
        return {name: both[name] for name in both if name not in self._history.set_by_user}

    def predictions(self, used: Mask) -> Array:
        """The calves per adult after every winter, from a fit to those `used` alone."""
        found = self._fit(used)
        return np.asarray((1 - found.yearly_losses) * self._born[found.food])

    def values(self, used: Mask) -> dict[str, float]:
        """The loss of the last year and the food, from a fit to the winters `used` alone."""
        found = self._fit(used)
        return {
            CALF_LOSS: float(found.yearly_losses[-1]),
            self._food: float(self._foods[found.food]),
        }

    def _fit(self, used: Mask) -> _Solution:
        freely = self._best_losses(self._born, used, _LEAST_VARIANCE)
        usual = _USUAL_CALVES_PER_ADULT * self._history.p["fit.calf_spread"]
        error = variance(float(self._squares(used, freely).min()), int(used.sum()) - 2, usual)
        error = max(error, _LEAST_VARIANCE)
        losses = self._best_losses(self._born, used, error)
        misfit = self._misfit(used, losses, error)
        food = int(misfit.argmin())
        yearly = self._best_losses(self._born[food], self._nearness(used), error)
        return _Solution(food, float(losses[food]), yearly, error, misfit)

    def _nearness(self, used: Mask) -> Array:
        """Each count's weight (column) in each year's loss (row), summing to the counts' worth."""
        weights = year_weights(self._history, used)
        return np.asarray(weights * (weights.sum(axis=1) / (weights**2).sum(axis=1))[:, None])

    def _best_losses(self, born: Array, weights: Array | Mask, error: float) -> Array:
        """The loss of least misfit, for each row of `born` or of `weights`."""
        p = self._history.p
        products, squares = ((weights * born * calves).sum(-1) for calves in (self._observed, born))
        if CALF_LOSS in self._history.set_by_user:
            return np.full(len(squares), p[CALF_LOSS])
        pull = error / p["fit.calf_loss_spread"] ** 2
        left = (products + pull * (1 - p[CALF_LOSS])) / (squares + pull)
        return np.asarray(np.clip(1 - left, 0, _MOST_LOSS))

    def _squares(self, used: Mask, losses: Array) -> Array:
        born, observed, left = self._born[:, used], self._observed[used], 1 - losses
        squares = left**2 * (born**2).sum(axis=1) - 2 * left * (born @ observed)
        return np.asarray(squares + observed @ observed)

    def _misfit(self, used: Mask, losses: Array, error: float) -> Array:
        p = self._history.p
        loss_penalty = ((losses - p[CALF_LOSS]) / p["fit.calf_loss_spread"]) ** 2
        return np.asarray(self._squares(used, losses) / error + loss_penalty + self._food_penalty)


def fit_weather(history: DistrictHistory, values: ParameterValues) -> dict[str, Estimate]:
    """Share the counts' variance between the winters and a further factor on the calves.

    The winters get `fit.winter_share` of it, on the pasture of the last counted winter, but never
    vary more than the parameter table says. `values` are the district's other fitted values.
    """
    p, winters = history.p, history.winters
    observed = _log(winters.calves_per_adult)
    unexplained = observed - _log(history.autumns(winters, values).calves_per_adult)
    count = len(observed)
    squares = count * min(observed.var(), unexplained.var())
    # A standard deviation's logarithm has a standard error of 1/√(2·freedom).
    interval_ratio = np.exp(NORMAL_95 / np.sqrt(2 * max(count - 1, 1)))
    spread = np.sqrt(variance(squares, count - 1, p["fit.calf_spread"]))
    # All that follows is found for the estimate and for both ends of its interval at once.
    spreads = np.array([spread, spread / interval_ratio, spread * interval_ratio])

    tried = np.linspace(0, p["winter.variation"], 16)
    weather = lognormal(normal_quantiles(_QUANTILES), tried[:, None])
    calves = history.autumns(winters.of([-1]), values, weather).calves_per_adult
    by_winters = np.maximum.accumulate(np.broadcast_to(_log(calves), weather.shape).std(axis=1))
    wanted = np.minimum(np.sqrt(p["fit.winter_share"]) * spreads, by_winters[-1])
    further = np.sqrt(np.expm1(spreads**2 - wanted**2)).clip(0, 1)
    variation = Estimate(*np.interp(wanted, by_winters, tried).tolist())
    return {
        **({"winter.variation": variation} if variation.value < tried[-1] else {}),
        "winter.calf_variation": Estimate(*further.tolist()),
        "lichen.winter_response": Estimate(1.0, status="assumed"),
    }


def _log(calves_per_adult: Array) -> Array:
    return np.log(np.maximum(calves_per_adult, _LEAST_CALVES_PER_ADULT))
