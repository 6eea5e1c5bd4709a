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


_LEAST_OWN_YEARS = 10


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


def assumed_years(years: int, runs: int, seed: int, p: Values) -> Iterator[Departure]:
    """Factors of mean 1 on the winters and on the calves. A run is the same however many follow."""
    winters, correlation = _noise(years, runs, seed), p["winter.correlation"]
    calves = _noise(years, runs, (seed, 1))
    for year in range(years):
        if year:
            fresh = np.sqrt(1 - correlation**2) * winters[year]
            winters[year] = correlation * winters[year - 1] + fresh
        yield Departure(
            cratering_factor=lognormal(winters[year], p["winter.variation"]),
            calf_factor=lognormal(calves[year], p["winter.calf_variation"]),
        )


def filled_out(own: Sequence[Departure], calf_spread: float) -> Sequence[Departure]:
    """A few calm years do not show that none is bad, so add years with the usual calf spread."""
    if (lacking := _LEAST_OWN_YEARS - len(own)) <= 0:
        return own
    factors = lognormal(normal_quantiles(lacking), calf_spread)
    return (*own, *(Departure(calf_factor=factor) for factor in factors / factors.mean()))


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
