"""The cross-validated wastage of some districts, and what a reader must know of it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...districts.records import District
from ...errors import InputError
from ...model.lichen import carrying_capacity_kg_ha, wastage_limit_kg_ha
from ...model.values import Values
from ...parameters.table import Parameters
from ...wording import Caution, InputWarning
from ..intervals import Interval, Period, intervals_of
from ..scores import Array
from .compiled_hindcast import CompiledHindcast
from .fitting import CrossValidation, Fit, cross_validate, fit
from .forms import Form
from .identifiability import undetermined, undetermined_notes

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
        """The notes on the fit itself, the most important first."""
        form, values = self.hindcast.form, self.hindcast.values
        started = {unknown.name for unknown in form.unknowns}
        if ignored := [
            name
            for name in form.parameters(self.validation.mean_estimates)
            if name not in started and given.is_users(name)
        ]:
            yield InputWarning(
                f"The fit decides {', '.join(ignored)}, so what was set there is not used."
            )
        if failed := len(self.validation.failures):
            yield Caution(
                f"The scores and means are incomplete: {failed} of {len(self.validation.folds)} "
                "folds failed."
            )
        if self.gaps:
            yield InputWarning(
                self.gaps[0]
                + f" There are {len(self.gaps) - 1:,} more such notes." * bool(self.gaps[1:])
            )
        yield from self.gaps[1:]
        yield from undetermined_notes(self.undetermined.values())
        p = values | self.parameters
        if self.parameters and (limit_kg_ha := wastage_limit_kg_ha(p)) < carrying_capacity_kg_ha(p):
            yield Caution(
                f"A fitted wastage line falls to zero at {limit_kg_ha:,.0f} kg/ha. An optimum at "
                "that biomass is an artefact of the straight line."
            )
        yield independence_note(each.district for each in self.hindcast.intervals)
        if form.switches:
            yield _CHOSEN_ON_THE_DATA


def independence_note(districts: Iterable[District]) -> str:
    """A caution if some of `districts` may be shipped ones, and otherwise a plain note."""
    years = ({survey.year for survey in each.surveys} for each in districts)
    return (Caution if any(each >= _SHIPPED_SURVEY_YEARS for each in years) else str)(
        _NOT_INDEPENDENT
    )


def point_estimate(
    districts: Sequence[District],
    form: Form,
    values: Values,
    fit_period: Period | None = None,
    score_period: Period | None = None,
) -> PointEstimate:
    """Cross-validate `form` on the surveys within `fit_period`. None stands for all years."""
    intervals, gaps = intervals_of(districts)
    _require_surveys(intervals, gaps, fit_period, score_period)
    intervals = [each for each in intervals if each.within(fit_period) or each.within(score_period)]
    fitted = np.array([each.within(fit_period) for each in intervals], dtype=float)
    scored = np.array([each.within(score_period) for each in intervals], dtype=float)
    hindcast = CompiledHindcast(intervals, form, values)
    validation = cross_validate(hindcast, fitted)
    reasons = {name: undetermined(hindcast, fold) for name, fold in validation.folds.items()}
    return PointEstimate(hindcast, scored, validation, fit(hindcast, fitted), reasons, gaps)


def _require_surveys(
    intervals: Sequence[Interval],
    gaps: Sequence[str],
    to_fit: Period | None,
    to_score: Period | None,
) -> None:
    usable = {each.district.name for each in intervals if each.within(to_fit)}
    if len(usable) < 2:
        when = f" within {to_fit[0]}–{to_fit[1]}" if to_fit else ""
        raise InputError(
            f"Too few districts: cross-validation needs at least 2 with two lichen surveys{when} "
            "and herd counts for at least a third of the years between them, and there are "
            f"{len(usable)}.",
            *gaps,
        )
    if to_score and not any(each.within(to_score) for each in intervals):
        raise InputError(
            f"Nothing to score: no district has two lichen surveys within {to_score[0]}–"
            f"{to_score[1]} and herd counts for at least a third of the years between them.",
            *gaps,
        )
