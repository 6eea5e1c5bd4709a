"""The cross-validated wastage of some districts, and what a reader must know of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..inputs.parameters.reindeer import FITTED_WASTAGE
from ..inputs.parameters.table import Parameters
from ..model.intervals import Interval, Period
from ..model.lichen import carrying_capacity_kg_ha, wastage_limit_kg_ha
from ..model.possible import impossible_processes
from ..model.values import Values
from ..notes import Kind, Note
from .compiled_hindcast import CompiledHindcast
from .fitting import KG_HA, STANDARD_ERRORS, Fit, Misses, fit
from .forms import Form
from .scores import Array, Mask

_LEAST_OWN_EFFECT = 0.1
"""Of an unknown's effect, the share that the others must be unable to mimic."""


@dataclass(frozen=True)
class PointEstimate:
    """A fit without each district in turn, and one to all of them."""

    misses: Misses
    folds: dict[str, Fit]
    """By the district that is held out."""
    full_fit: Fit
    scored: Mask
    """The intervals that are to be scored."""
    gaps: Sequence[Note]
    """On each interval that is left out or filled in."""

    @property
    def hindcast(self) -> CompiledHindcast:
        """The intervals, the form and the values that were fitted with."""
        return self.misses.hindcast

    @cached_property
    def fold_estimates(self) -> Array:
        """A row for each fold that converged."""
        return np.array([fold.estimates for fold in self.folds.values() if not fold.failure])

    @cached_property
    def estimates(self) -> Array:
        """The means over those folds; NaN if there are none."""
        if not self.fold_estimates.size:
            return np.full(len(self.hindcast.form.unknowns), np.nan)
        # Rounding must not carry the mean of values on a limit beyond it.
        return np.asarray(self.fold_estimates.mean(axis=0).clip(*self.hindcast.form.limits))

    @property
    def parameters(self) -> dict[str, float]:
        """The `estimates` by dotted name; none if every fold failed."""
        is_known = self.fold_estimates.size
        return self.hindcast.form.parameters(self.estimates.tolist()) if is_known else {}

    @cached_property
    def undetermined(self) -> dict[str, dict[str, str]]:
        """For each fold, the unknowns that its data cannot determine, and why."""
        return {name: _undetermined(self.hindcast, fold) for name, fold in self.folds.items()}

    def failures(self) -> Iterator[str]:
        """Each fit that failed, and why."""
        for name, fold in self.folds.items():
            if fold.failure:
                yield f"The fold without district {name}: {fold.failure}."
        if self.full_fit.failure:
            yield f"The fit to all districts: {self.full_fit.failure}."

    def notes(self, given: Parameters) -> Iterator[Note]:
        """The notes on the fit itself. `given` are the parameters before it."""
        yield from _unused_inputs(self, given)
        if failed := len(self.folds) - len(self.fold_estimates):
            text = f"The estimate is incomplete: {failed} of {len(self.folds)} folds failed."
            yield Note(Kind.WARNING, "folds", text)
        if self.gaps:
            first, *others = self.gaps
            more = f" There are {len(others):,} more such notes." if others else ""
            yield Note(Kind.WARNING, "gaps", first + more)
            yield from others
        yield from _undetermined_notes(list(self.undetermined.values()))
        if self.parameters:
            yield from _fitted_wastage_notes(self.hindcast.values | self.parameters)


def point_estimate(
    surveyed: tuple[Sequence[Interval], Sequence[Note]],
    form: Form,
    values: Values,
    loss: str = KG_HA,
    fit_period: Period | None = None,
    score_period: Period | None = None,
) -> PointEstimate:
    """Cross-validate `form` on the surveys within `fit_period`. None stands for all years.

    `surveyed` are the intervals, and the notes on their gaps.
    """
    intervals, gaps = surveyed
    _require_surveys(intervals, gaps, fit_period, score_period)
    intervals = [span for span in intervals if span.within(fit_period) or span.within(score_period)]
    fitted = np.array([span.within(fit_period) for span in intervals])
    scored = np.array([span.within(score_period) for span in intervals])
    hindcast = CompiledHindcast(intervals, form, values)
    misses, names = Misses(hindcast, loss, fitted), hindcast.district_names
    # No fold starts from another fit, so nothing of the held-out district can reach it.
    folds = {name: fit(misses, fitted & (names != name)) for name in dict.fromkeys(names)}
    return PointEstimate(misses, folds, fit(misses, fitted), scored, gaps)


def _require_surveys(
    intervals: Sequence[Interval],
    gaps: Sequence[Note],
    to_fit: Period | None,
    to_score: Period | None,
) -> None:
    counts = "and herd counts for at least a third of the years between them"
    usable = {span.district.name for span in intervals if span.within(to_fit)}
    if len(usable) < 2:
        when = f" within {to_fit[0]}–{to_fit[1]}" if to_fit else ""
        raise InputError(
            f"Too few districts: cross-validation needs at least 2 with two lichen surveys{when} "
            f"{counts}, and there are {len(usable)}.",
            *gaps,
        )
    if to_score and not any(span.within(to_score) for span in intervals):
        raise InputError(
            "Nothing to score: no district has two lichen surveys within "
            f"{to_score[0]}–{to_score[1]} {counts}.",
            *gaps,
        )


def _unused_inputs(point: PointEstimate, given: Parameters) -> Iterator[Note]:
    form, loss = point.hindcast.form, point.misses.loss
    # What is set for an unknown that bears its own dotted name is where its fit starts.
    started = {unknown.name for unknown in form.unknowns}
    decided = [name for name in form.parameters(point.estimates) if name not in started]
    if ignored := ", ".join(n for n in decided if n in FITTED_WASTAGE and given.is_users(n)):
        yield Note(
            Kind.WARNING,
            ignored,
            f"The fit decides {ignored}, so what was set there is not used. In estimate and "
            "uncertainty, --fix holds a wastage at a value.",
        )
    errors = (interval.closing.standard_error_kg_ha for interval in point.hindcast.intervals)
    if loss != STANDARD_ERRORS and any(errors):
        yield Note(
            Kind.WARNING,
            "standard_error_kg_ha",
            f"The surveys' standard_error_kg_ha has no effect on the wastage under the loss "
            f"{loss}. Only the loss {STANDARD_ERRORS} weights the surveys by it.",
        )


def _undetermined(hindcast: CompiledHindcast, fold: Fit) -> dict[str, str]:
    """The unknowns that `fold` cannot determine, each with the reason.

    An unknown's effect is the change in the misses as it moves. Its own share of that is the part
    that no combination of the others can give.
    """
    unknowns, intervals = hindcast.form.unknowns, hindcast.intervals
    if fold.failure:
        return {}
    if fold.spare_surveys <= 0:
        too_few = "there are no more survey intervals to fit than unknowns"
        return {unknown.name: too_few for unknown in unknowns}
    effects = np.linalg.norm(fold.slopes, axis=0)
    directions = fold.slopes / np.where(effects > 0, effects, 1)
    strengths, axes = np.linalg.eigh(directions.T @ directions)
    own_shares = (axes**2 @ (1 / strengths.clip(min=1e-14))) ** -0.5
    noise = np.sqrt(fold.squared_error / fold.spare_surveys)
    years = (year for position in np.flatnonzero(fold.used) for year in intervals[position].years)
    all_rotate = all(year.district.pasture_rotation for year in years)

    reasons = {}
    for unknown, estimate, effect, own_share in zip(
        unknowns, fold.estimates, effects, own_shares, strict=True
    ):
        if all_rotate and unknown.name.startswith("summer"):
            reason = "every district rotates its pastures, so none is grazed in summer"
        elif effect * unknown.scale < 1e-6:
            reason = "the predictions do not respond"
        elif own_share < _LEAST_OWN_EFFECT:
            reason = "other unknowns have nearly the same effect"
        elif estimate == unknown.high:
            reason = "the fit ran to the top of the allowed range"
        elif noise / (effect * own_share) > max(abs(estimate), unknown.scale):
            reason = "the standard error exceeds the estimate"
        else:
            continue
        reasons[unknown.name] = reason
    return reasons


def _undetermined_notes(by_fold: Sequence[dict[str, str]]) -> Iterator[Note]:
    """One sentence for each reason that some of the folds give."""
    reasons = Counter(reason for fold in by_fold for reason in dict.fromkeys(fold.values()))
    for reason, folds in reasons.items():
        names = dict.fromkeys(name for fold in by_fold for name in fold if fold[name] == reason)
        text = f"The data cannot determine {', '.join(names)} in {folds} of {len(by_fold)} folds"
        yield Note(Kind.WARNING, "undetermined", f"{text}: {reason}.")


def _fitted_wastage_notes(p: Values) -> Iterator[Note]:
    for fault in impossible_processes(p):
        yield Note(
            Kind.WARNING,
            fault.process,
            f"With the fitted values, {fault.cause}, which is impossible. To keep the fit from "
            "that, give its arguments bounds, as in `rate: Annotated[float, (0, None)] = 1.0`.",
        )
    limit_kg_ha = wastage_limit_kg_ha(p)
    if limit_kg_ha < carrying_capacity_kg_ha(p):
        yield Note(
            Kind.WARNING,
            "wastage limit",
            f"The fitted wastage falls to zero at {limit_kg_ha:,.0f} kg/ha. An optimum at that "
            "biomass follows from the form of the wastage, and not from evidence.",
        )
