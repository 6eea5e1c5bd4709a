"""Random years: what each winter gives a cratering herd, and each summer's luck with calves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.algebra import Quantity
from ..model.values import Values

Factors = NDArray[np.float64]


class Weather(NamedTuple):
    """Factors of mean 1 for `run_years`, with a row for each year and a column for each run."""

    winters: Factors
    calf_factors: Factors | None
    """None where the calves vary only with the winters."""


def lognormal(noise: Quantity, variation: Quantity) -> Factors:
    """Standard normal `noise` as factors of mean 1 with this coefficient of `variation`."""
    variance = np.log1p(variation**2)
    factors: Factors = np.exp(np.sqrt(variance) * noise - variance / 2)
    return factors


def random_winters(years: int, runs: int, seed: int, p: Values) -> Factors:
    """Factors on the energy from cratering. A run is the same however many follow."""
    noise, correlation = _noise(years, runs, seed), p["winter.correlation"]
    for year in range(1, years):
        noise[year] = correlation * noise[year - 1] + np.sqrt(1 - correlation**2) * noise[year]
    return lognormal(noise, p["winter.variation"])


def random_weather(years: int, runs: int, seed: int, p: Values) -> Weather:
    """The `random_winters`, and factors on the calves that are independent of them."""
    variation = p["winter.calf_variation"]
    calves = lognormal(_noise(years, runs, (seed, 1)), variation) if variation else None
    return Weather(random_winters(years, runs, seed, p), calves)


def weather_note(p: Values, fitted: bool) -> str:
    """Where the random years come from. `fitted` says whether a biology fitted them."""
    origin = (
        "The random years are fitted to the spread of the district's counted calves, unless set"
        if fitted
        else "The winters are assumed, not measured"
    )
    calves = p["winter.calf_variation"]
    further = f", and the calves by a further {calves:.0%} (winter.calf_variation)" * bool(calves)
    spared = " A hard winter spares lichen (lichen.winter_response)."
    return (
        f"{origin}: cratering varies by {p['winter.variation']:.0%} (winter.variation){further}."
        + spared * bool(p["lichen.winter_response"])
    )


def _noise(years: int, runs: int, seed: int | Sequence[int]) -> Factors:
    return np.random.default_rng(seed).standard_normal((runs, years)).T.copy()
