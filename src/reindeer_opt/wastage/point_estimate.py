"""The cross-validated wastage of some districts, and what a reader must know of it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..inputs.parameters.reindeer import FITTED_WASTAGE
from ..inputs.parameters.table import Parameters
from ..inputs.records import District
from ..model.intervals import Interval, Period
from ..model.lichen import carrying_capacity_kg_ha, wastage_limit_kg_ha
from ..model.possible import impossible_processes
from ..model.values import Values
from ..notes import Kind, Note
from .compiled_hindcast import CompiledHindcast
from .fitting import CrossValidation, Fit, cross_validate, fit
from .forms import Form
from .scores import Array

_SHIPPED_SURVEY_YEARS = {1995, 2008}
_NOT_INDEPENDENT = (
    "Parts of the model were calibrated on the 20 shipped districts, so on those districts this "
    "is not an independent validation."
)
_CHOSEN_ON_THE_DATA = (
    "The proportional form was chosen among several because it scored best on the shipped "
    "districts, which flatters its score there. Its lines give all removal, eaten or not, and are "
    "not multiples of intake."
)
_LEAST_OWN_EFFECT = 0.1
"""Of an unknown's effect, the share that the others must be unable to mimic."""

_TOO_FEW = "there are no more survey intervals to fit than unknowns"
_ALL_ROTATE = "every district rotates its pastures, so none is grazed in summer"
_NO_EFFECT = "the predictions do not respond"
_MIMICKED = "other unknowns have nearly the same effect"
_AT_TOP = "the fit ran to the top of the allowed range"
_IMPRECISE = "the standard error exceeds the estimate"


@dataclass(frozen=True)
class PointEstimate:
    """A fit without each district in turn, and one to all of them."""

    hindcast: CompiledHindcast
    scored: Array
    """1 for each interval that is to be scored, and 0 for the others."""
    validation: CrossValidation
    full_fit: Fit
    undetermined: dict[str, dict[str, str]]
    """For each fold, the unknowns that its data cannot determine, and why."""
    gaps: list[str]
    """A note on each interval that is left out or filled in."""

    @property
    def parameters(self) -> dict[str, float]:
        """The means over the folds, by dotted name; none if every fold failed."""
        means = self.validation.mean_estimates
        return self.hindcast.form.parameters(means.tolist()) if np.isfinite(means).all() else {}

    def failures(self) -> Iterator[str]:
        """Each fit that failed, and why."""
        for name, why in self.validation.failures.items():
            yield f"The fold without district {name}: {why}."
        if self.full_fit.failure:
            yield f"The fit to all districts: {self.full_fit.failure}."

    def notes(self, given: Parameters) -> Iterator[str]:
        """The notes on the fit itself. `given` are the parameters before it."""
        form, folds = self.hindcast.form, len(self.validation.folds)
        decided = form.parameters(self.validation.mean_estimates)
        # What is set for an unknown that bears its own dotted name is where its fit starts.
        started = {unknown.name for unknown in form.unknowns}
        ignored = [
            name
            for name in decided
            if name in FITTED_WASTAGE and name not in started and given.is_users(name)
        ]
        if ignored:
            yield Note(
                Kind.WARNING,
                ", ".join(ignored),
                f"The fit decides {', '.join(ignored)}, so what was set there is not used. To hold "
                "a wastage at a value, give it to estimate's --fix.",
            )
        if self.validation.failures:
            failed = f"{len(self.validation.failures)} of {folds} folds failed"
            yield Note(Kind.WARNING, "folds", f"The scores and means are incomplete: {failed}.")
        if self.gaps:
            first, *others = self.gaps
            more = f" There are {len(others):,} more such notes." if others else ""
            yield Note(Kind.WARNING, "gaps", first + more)
            yield from others
        yield from _undetermined_notes(self.undetermined.values())
        if self.parameters:
            yield from _fitted_wastage_notes(self.hindcast.values | self.parameters)
        yield independence_note(interval.district for interval in self.hindcast.intervals)
        if form.name == "proportional":
            yield _CHOSEN_ON_THE_DATA


def independence_note(districts: Iterable[District]) -> Note:
    """A caution if some of `districts` may be shipped ones, and otherwise a plain note."""
    surveyed = ({survey.year for survey in district.surveys} for district in districts)
    may_be_shipped = any(years >= _SHIPPED_SURVEY_YEARS for years in surveyed)
    return Note(Kind.WARNING if may_be_shipped else Kind.NOTE, "calibration", _NOT_INDEPENDENT)


def point_estimate(
    surveyed: tuple[Sequence[Interval], list[str]],
    form: Form,
    values: Values,
    fit_period: Period | None = None,
    score_period: Period | None = None,
) -> PointEstimate:
    """Cross-validate `form` on the surveys within `fit_period`. None stands for all years.

    `surveyed` are the intervals, and the notes on their gaps.
    """
    intervals, gaps = surveyed
    _require_surveys(intervals, gaps, fit_period, score_period)
    intervals = [span for span in intervals if span.within(fit_period) or span.within(score_period)]
    fitted = np.array([span.within(fit_period) for span in intervals], dtype=float)
    scored = np.array([span.within(score_period) for span in intervals], dtype=float)
    hindcast = CompiledHindcast(intervals, form, values)
    validation = cross_validate(hindcast, fitted)
    reasons = {name: _undetermined(hindcast, fold) for name, fold in validation.folds.items()}
    return PointEstimate(hindcast, scored, validation, fit(hindcast, fitted), reasons, gaps)


def _require_surveys(
    intervals: Sequence[Interval],
    gaps: Sequence[str],
    to_fit: Period | None,
    to_score: Period | None,
) -> None:
    usable = {span.district.name for span in intervals if span.within(to_fit)}
    if len(usable) < 2:
        when = f" within {to_fit[0]}–{to_fit[1]}" if to_fit else ""
        raise InputError(
            f"Too few districts: cross-validation needs at least 2 with two lichen surveys{when} "
            "and herd counts for at least a third of the years between them, and there are "
            f"{len(usable)}.",
            *gaps,
        )
    if to_score and not any(span.within(to_score) for span in intervals):
        raise InputError(
            f"Nothing to score: no district has two lichen surveys within {to_score[0]}–"
            f"{to_score[1]} and herd counts for at least a third of the years between them.",
            *gaps,
        )


def _undetermined(hindcast: CompiledHindcast, fit: Fit) -> dict[str, str]:
    """The unknowns that `fit` cannot determine, each with the reason.

    An unknown's effect is the change in the predictions as it moves. Its own share of that is the
    part that no combination of the others can give.
    """
    if fit.failure:
        return {}
    unknowns, used = hindcast.form.unknowns, np.flatnonzero(fit.weights)
    spare_intervals = len(used) - len(unknowns)
    if spare_intervals <= 0:
        return {unknown.name: _TOO_FEW for unknown in unknowns}
    effects = np.linalg.norm(fit.jacobian[used], axis=0)
    directions = fit.jacobian[used] / np.where(effects > 0, effects, 1)
    strengths, axes = np.linalg.eigh(directions.T @ directions)
    own_shares = (axes**2 @ (1 / strengths.clip(min=1e-14))) ** -0.5
    noise = np.sqrt(fit.squared_error / spare_intervals)
    years = (year for position in used for year in hindcast.intervals[position].years)
    all_rotate = all(year.district.pasture_rotation for year in years)

    reasons = {}
    for unknown, estimate, effect, own_share in zip(
        unknowns, fit.estimates, effects, own_shares, strict=True
    ):
        if all_rotate and unknown.name.startswith("summer"):
            reasons[unknown.name] = _ALL_ROTATE
        elif effect * unknown.scale < 1e-6:
            reasons[unknown.name] = _NO_EFFECT
        elif own_share < _LEAST_OWN_EFFECT:
            reasons[unknown.name] = _MIMICKED
        elif estimate == unknown.high:
            reasons[unknown.name] = _AT_TOP
        elif noise / (effect * own_share) > max(abs(estimate), unknown.scale):
            reasons[unknown.name] = _IMPRECISE
    return reasons


def _undetermined_notes(by_fold: Collection[dict[str, str]]) -> Iterator[Note]:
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
