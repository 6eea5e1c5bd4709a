"""Repeat the whole cross-validation on districts drawn with replacement."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.values import Values
from ..intervals import Interval
from ..scores import Array, modeling_efficiency
from .compiled_hindcast import CompiledHindcast
from .fitting import cross_validate
from .forms import Form

_DRAWS_IN_A_BATCH = 5

Sample = dict[str, int]
"""How many copies of each district a draw has."""


class Batch(NamedTuple):
    """Some samples, with all that a worker needs to fit them."""

    intervals: Sequence[Interval]
    form: Form
    values: Values
    samples: Sequence[Sample]


class Draw(NamedTuple):
    """A sample's mean estimates over its folds, and its held-out efficiency; NaN if it failed."""

    estimates: Array
    efficiency: float
    failure: str | None


def batches(hindcast: CompiledHindcast, draws: int, seed: int) -> list[Batch]:
    """Draw every sample at once, so that the workers cannot change them."""
    names = list(dict.fromkeys(hindcast.district_names))
    picks = np.random.default_rng(seed).integers(len(names), size=(draws, len(names)))
    samples = [
        {names[pick]: int(copies) for pick, copies in enumerate(np.bincount(row)) if copies}
        for row in picks
    ]
    return [
        Batch(
            hindcast.intervals,
            hindcast.form,
            hindcast.values,
            samples[first : first + _DRAWS_IN_A_BATCH],
        )
        for first in range(0, draws, _DRAWS_IN_A_BATCH)
    ]


def fit_batch(batch: Batch) -> list[Draw]:
    """Cross-validate each sample of `batch`, running only the districts that are in it."""
    draws = []
    for sample in batch.samples:
        drawn = [each for each in batch.intervals if each.district.name in sample]
        draws.append(fit_sample(CompiledHindcast(drawn, batch.form, batch.values), sample))
    return draws


def fit_sample(hindcast: CompiledHindcast, sample: Sample) -> Draw:
    """Cross-validate one sample. Copies are weights, so a fold holds all of them out together."""
    weights = np.array([sample.get(name, 0) for name in hindcast.district_names], dtype=float)
    validation = cross_validate(hindcast, weights, sample)
    if failure := next(iter(validation.failures.values()), None):
        return Draw(np.full_like(validation.mean_estimates, np.nan), np.nan, failure)
    efficiency = modeling_efficiency(hindcast.observed, validation.predicted, weights)
    return Draw(validation.mean_estimates, efficiency, None)
