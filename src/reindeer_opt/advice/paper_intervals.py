"""The holding herd's interval under the reconstruction, which learns nothing from surveys.

The interval is judged by how the hindcast misses many districts' surveys. The error of the holding
herd's logarithm has two parts. The wastage's part follows from the covariance of a least squares
fit to the surveys. A district's own part is measured in each district with two surveys: the factor
on its counted herds that reproduces those surveys, which divides its holding herd. The hindcast is
nearly linear in the wastage, so its slopes give the fit without any one district.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from ..calibration.estimates import TAILS, Estimate
from ..calibration.history import Array, DistrictHistory
from ..inputs.parameters.reindeer import WASTAGE_LINES
from ..model.algebra import ARRAYS
from ..model.hindcast import hindcast_path
from ..model.values import Values
from .outlook import Pasture, in_every_stage

LEAST_DISTRICTS = 10
_STEP = 1e-3
_FLAT = 1e-10
_HERD_FACTORS = np.exp(np.arange(-230, 231) / 100)
"""From a tenth to ten times."""


class Evidence(NamedTuple):
    """What one district's surveys say."""

    misses_kg_ha: Array
    """The survey less the hindcast, in each interval."""
    miss_slopes: Array
    """Of each interval's hindcast (row), by each wastage parameter (column)."""
    own_error: float
    herd_slopes: Array


class Errors(NamedTuple):
    """The errors of the holding herd's logarithm."""

    own_variance: float
    wastage_covariance: Array
    freedom: int

    def factor(self, herd_slopes: Array) -> float:
        """The interval runs from the holding herd over this to the holding herd times this."""
        variance = self.own_variance + herd_slopes @ self.wastage_covariance @ herd_slopes
        return float(np.exp(stdtrit(self.freedom, TAILS[1]) * np.sqrt(variance)))

    def chance_above(self, herd_ratio: float, factor: float) -> float:
        """The chance that the truth is above `herd_ratio` times the holding herd.

        The interval ends at `factor` times or over the holding herd.
        """
        with np.errstate(divide="ignore"):
            share_of_interval = np.log(herd_ratio) / np.log(factor)
        return float(stdtr(self.freedom, -share_of_interval * stdtrit(self.freedom, TAILS[1])))


class PaperOutlook:
    """Answers as a `PastureOutlook` does, with the intervals of the reconstruction.

    What the district's own surveys imply is always within the interval.
    """

    def __init__(self, pasture: Pasture, history: DistrictHistory, errors: Errors) -> None:
        self.pasture, self.errors = pasture, errors
        self.holding = self.pasture.holding_herd()
        factor = errors.factor(herd_slopes(self.pasture))
        own = [surveyed_grazing(history)] if history.intervals else []
        self.grazing = np.array([1, 1 / factor, factor, *own])

    def holding_herd(self) -> Estimate:
        return _span(self.holding / self.grazing)

    def holding_herds_by_stage(self) -> dict[int, Estimate]:
        return {year: _span(x / self.grazing) for year, x in self.pasture.by_stage().items()}

    def chance_lichen_holds(self, reindeer: float) -> float:
        holding, low, high, _ = self.holding_herd()
        if not holding:
            return 0.0
        factor = high / holding if reindeer > holding else holding / low
        return self.errors.chance_above(reindeer / holding, factor)

    def target_herd(self, target_kg_ha: float, years: int) -> Estimate:
        return _span(self.pasture.target_herd(target_kg_ha, years) / self.grazing)

    def future_lichen(self, reindeer: float, years: int) -> list[Estimate]:
        return list(map(_span, self.pasture.path(reindeer * self.grazing, years)))


def _span(cases: Array) -> Estimate:
    return Estimate(cases[0], cases.min(), cases.max())


def surveyed_grazing(history: DistrictHistory) -> float:
    """The factor on the counted herds with which the hindcast comes nearest to the surveys."""
    misses_kg_ha = [
        hindcast_path(interval, history.p, ARRAYS, _HERD_FACTORS)[-1]
        - interval.closing.lichen_kg_ha
        for interval in history.intervals
    ]
    return float(_HERD_FACTORS[np.square(misses_kg_ha).sum(axis=0).argmin()])


def herd_slopes(pasture: Pasture) -> Array:
    """The slopes of the holding herd's logarithm by the wastage parameters."""
    shifts = _wastage_shifts(pasture.p)
    p = in_every_stage(pasture.p, lambda p: {name: p[name] + x for name, x in shifts.items()})
    centre, *shifted = np.broadcast_to(replace(pasture, p=p).holding_herd(), 1 + len(shifts))
    return np.asarray((np.array(shifted) / centre - 1) / _STEP if centre else np.zeros(len(shifts)))


def evidence_of(history: DistrictHistory) -> Evidence | None:
    """None for a district with no hindcast, or with no lichen to hold."""
    if not history.intervals or not history.intervals[-1].closing.lichen_kg_ha:
        return None
    p, last = history.p, history.intervals[-1].closing
    shifts = _wastage_shifts(p)
    shifted = p | {name: p[name] + shift for name, shift in shifts.items()}
    hindcasts = np.array(
        [
            np.broadcast_to(hindcast_path(interval, shifted, ARRAYS)[-1], 1 + len(shifts))
            for interval in history.intervals
        ]
    )
    return Evidence(
        np.array([interval.closing.lichen_kg_ha for interval in history.intervals])
        - hindcasts[:, 0],
        (hindcasts[:, 1:] - hindcasts[:, :1]) / _STEP,
        -float(np.log(surveyed_grazing(history))),
        herd_slopes(Pasture(*history.values_from(last.year), last.lichen_kg_ha)),
    )


def errors_of(evidence: Sequence[Evidence]) -> Errors:
    """The errors that these districts show."""
    slopes, misses = _stacked(evidence)
    unknowns = int(np.linalg.matrix_rank(slopes))
    freedom = max(len(evidence) - unknowns, 1)
    miss_variance = misses @ misses / max(len(misses) - unknowns, 1)
    covariance = miss_variance * np.linalg.pinv(slopes.T @ slopes, _FLAT, hermitian=True)
    return Errors(
        sum(district.own_error**2 for district in evidence) / freedom, covariance, freedom
    )


def covered(evidence: Sequence[Evidence]) -> list[bool]:
    """For each district, whether an interval made without it holds the herd that it shows."""
    found, with_all = [], _wastage_step(evidence)
    for position, held_out in enumerate(evidence):
        others = [*evidence[:position], *evidence[position + 1 :]]
        step = _wastage_step(others) - with_all
        errors = errors_of([_moved(district, step) for district in others])
        error = _moved(held_out, step).own_error
        found.append(bool(abs(error) <= np.log(errors.factor(held_out.herd_slopes))))
    return found


def _moved(evidence: Evidence, step: Array) -> Evidence:
    """The same evidence once the wastage has moved by `step`."""
    return evidence._replace(
        misses_kg_ha=evidence.misses_kg_ha - evidence.miss_slopes @ step,
        own_error=evidence.own_error - float(evidence.herd_slopes @ step),
    )


def _wastage_step(evidence: Sequence[Evidence]) -> Array:
    return np.asarray(np.linalg.lstsq(*_stacked(evidence), rcond=np.sqrt(_FLAT))[0])


def _stacked(evidence: Sequence[Evidence]) -> tuple[Array, Array]:
    return (
        np.concatenate([district.miss_slopes for district in evidence]),
        np.concatenate([district.misses_kg_ha for district in evidence]),
    )


def _wastage_shifts(p: Values) -> dict[str, Array]:
    """For each wastage parameter, no shift at first and then a small one in its own turn."""
    own = p.processes.get("wastage")
    names = (*WASTAGE_LINES, *(own.parameters.values() if own else ()))
    return dict(zip(names, _STEP * np.eye(len(names), len(names) + 1, 1), strict=True))
