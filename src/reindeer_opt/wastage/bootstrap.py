"""Repeat the whole cross-validation on districts drawn with replacement."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .compiled_hindcast import CompiledHindcast
from .fitting import cross_validate, fit
from .point_estimate import PointEstimate
from .scores import Array, modeling_efficiency

_DRAWS_IN_A_BATCH = 10

Samples = NDArray[np.int32]
"""For each draw (row), how many copies it has of each district (column)."""


class Batch(NamedTuple):
    """Some samples, with all that a worker needs to fit them."""

    hindcast: CompiledHindcast
    start: Array | None
    """The fit to all districts, unless it failed."""
    samples: Samples


class Draw(NamedTuple):
    """A sample's mean estimates over its folds, and its held-out efficiency; NaN if it failed."""

    estimates: Array
    efficiency: float
    failure: str | None


def batches(point: PointEstimate, draws: int, seed: int) -> list[Batch]:
    """Draw every sample at once, so that the workers cannot change them."""
    count, random = len(point.validation.folds), np.random.default_rng(seed)
    samples = np.empty((draws, count), dtype=np.int32)
    for sample in samples:
        sample[:] = np.bincount(random.integers(count, size=count), minlength=count)
    start = None if point.full_fit.failure else point.full_fit.estimates
    return [
        Batch(point.hindcast, start, samples[first : first + _DRAWS_IN_A_BATCH])
        for first in range(0, draws, _DRAWS_IN_A_BATCH)
    ]


def fit_batch(batch: Batch) -> list[Draw]:
    """Cross-validate each sample of `batch`, running only the districts that are in it."""
    districts = pd.factorize(batch.hindcast.district_names)[0]
    draws = []
    for sample in batch.samples:
        copies = sample[districts]
        drawn = np.flatnonzero(copies)
        draws.append(fit_sample(batch.hindcast.part(drawn.tolist()), copies[drawn], batch.start))
    return draws


def fit_sample(hindcast: CompiledHindcast, copies: Samples, start: Array | None = None) -> Draw:
    """Cross-validate a sample that has so many `copies` of each interval.

    The copies are weights, so a fold holds all of them out together.
    """
    weights = copies.astype(float)
    whole = fit(hindcast, weights, start=start)
    validation = cross_validate(hindcast, weights, whole)
    if validation.failures:
        failure = next(iter(validation.failures.values()))
        return Draw(np.full(len(hindcast.form.unknowns), np.nan), np.nan, failure)
    copies_by_district = dict(zip(hindcast.district_names, copies, strict=True))
    means = validation.mean(np.array(list(copies_by_district.values())))
    return Draw(means, modeling_efficiency(hindcast.observed, validation.predicted, weights), None)
