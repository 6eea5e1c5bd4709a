"""Fit the random years to the spread of a district's calves per adult between years."""

import numpy as np

from ...model.values import ParameterValues
from ...simulation.weather import lognormal, normal_quantiles
from ..estimates import NORMAL_95, Estimate, variance
from ..history import Array, DistrictHistory

_QUANTILES = 101
_LEAST_CALVES_PER_ADULT = 0.02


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
