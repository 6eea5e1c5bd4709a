"""Random years, of two kinds.

*Assumed weather* puts a lognormal factor on what each winter gives a cratering herd, and another on
each summer's calves. A district's *own years* are the losses, calves and feed of its records, which
are drawn again in a random order.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .algebra import Quantity
from .values import Values

Factors = NDArray[np.float64]


class Weather(NamedTuple):
    """Factors of mean 1, with a row for each year and a column for each run."""

    winters: Factors
    calf_factors: Factors | None
    """None where the calves vary only with the winters."""


class Departure(NamedTuple):
    """How a year differs from an average one. A field may be an array of years or of runs."""

    cratering_factor: Quantity = 1
    survival_factor: Quantity = 1
    calf_factor: Quantity = 1
    further_feed_kg: Quantity = 0
    """What the winter called for beyond the usual feed. The other fields include its effect."""
    further_compensation_eur: Quantity = 0
    """For each winter animal."""


AVERAGE_YEAR = Departure()


def lognormal(noise: Quantity, variation: Quantity) -> Factors:
    """Standard normal `noise` as factors of mean 1 with this coefficient of `variation`."""
    variance = np.log1p(variation**2)
    factors: Factors = np.exp(np.sqrt(variance) * noise - variance / 2)
    return factors


@cache
def normal_quantiles(count: int) -> Factors:
    """The middles of `count` equally likely parts of the standard normal distribution."""
    return np.array([NormalDist().inv_cdf((part + 0.5) / count) for part in range(count)])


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


def assumed_years(years: int, runs: int, seed: int, p: Values) -> Iterator[Departure]:
    """The `random_weather`, a year at a time."""
    winters, calves = random_weather(years, runs, seed, p)
    for year in range(years):
        yield Departure(winters[year], calf_factor=1 if calves is None else calves[year])


def resampled_years(
    own: Sequence[Departure], years: int, runs: int, seed: int
) -> Iterator[Departure]:
    """Draw each year of each run from a district's `own` years.

    In any one year, the own years are dealt out to the runs like a shuffled pack, and then again.
    So a bad year is as frequent as in the records, even in a few hundred runs.
    """
    packs = -(-runs // len(own))
    in_order = np.tile(np.arange(len(own), dtype=np.int32), (packs, years, 1))
    shuffled = np.random.default_rng(seed).permuted(in_order, axis=2)
    fields = np.array(own, dtype=float).T
    for year in range(years):
        yield Departure(*fields[:, shuffled[:, year].ravel()[:runs]])


def _noise(years: int, runs: int, seed: int | Sequence[int]) -> Factors:
    return np.random.default_rng(seed).standard_normal((runs, years)).T.copy()
