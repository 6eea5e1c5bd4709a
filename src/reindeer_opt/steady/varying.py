"""What `sweep` and `sensitivity` share: optima at many sets of parameter values.

The wastage is not measured. It is whatever makes the model lose as much lichen as the surveys
show, so it holds only for the other values that it was fitted with. Had the animals needed more
energy all along, the same surveys would give a smaller wastage, and nearly the same herd. To ask
how much a wrong value matters, the wastage must therefore be fitted again at each set of values.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

import pandas as pd

from ..calibration.estimates import FITTED
from ..errors import InputError
from ..inputs.parameters.reindeer import FITTED_WASTAGE, WASTAGE_LINES, default_parameters
from ..inputs.parameters.scenario import Overrides, as_mapping
from ..inputs.records import District
from ..model.values import Values
from ..notes import Kind, Note, as_note, listed
from ..runs.options import Option
from ..runs.study import Study
from ..wastage.forms import form_of, grazing_parameters
from ..wastage.point_estimate import point_estimate
from ..wastage.refit import FitFailure, WastageRefit
from .search import SearchResult, Step
from .tables import district_rows

Row = dict[str, Any]
Wastage = Mapping[str, float] | str
"""The fitted values by dotted name, or why the fit failed."""
RefitArgument = Annotated[
    bool,
    Option(
        "Fit the wastage to all the districts' surveys again at each set of values, as estimate "
        "would. Use it to ask how much a wrong value matters."
    ),
]
REFIT = "refit_wastage"
"""The argument's name in a record, and the subject of the notes on it."""
_FITS_PER_TASK = 200


@dataclass(frozen=True)
class Refit:
    """The wastage estimated under a study's own values, and the means to fit it under others."""

    study: Study
    """The study with that wastage in place of the given one."""
    fitter: WastageRefit
    varied: tuple[str, ...]
    """The varied parameters that the fit depends on."""
    notes: tuple[str, ...]
    failures: tuple[str, ...]

    def wastages(self, changes: Iterable[Overrides]) -> list[Wastage]:
        """The wastage under each set of `changes`. Sets that graze alike share one fit."""
        keys = [
            tuple((name, change[name]) for name in self.varied if name in change)
            for change in changes
        ]
        distinct = list(dict.fromkeys(keys))
        tasks = [
            distinct[first : first + _FITS_PER_TASK]
            for first in range(0, len(distinct), _FITS_PER_TASK)
        ]
        answers = self.study.run(partial(_fit_each, self.fitter), tasks, "Fitting the wastage")
        fitted = dict(zip(distinct, (fit for answer in answers for fit in answer), strict=True))
        return [fitted[key] for key in keys]

    def columns(self, wastages: Sequence[Wastage]) -> pd.DataFrame:
        """A row for each of `wastages`, which is blank where the fit failed."""
        rows = [{} if isinstance(wastage, str) else wastage for wastage in wastages]
        return pd.DataFrame(rows, columns=list(self.fitter.fitted), dtype=float)


def prepare_refit(study: Study, varied: Sequence[str]) -> Refit:
    """Estimate the wastage on all the study's districts, in the form that the study has."""
    p = study.parameters
    form = form_of(wastage_form(p), p, own=study.processes.get("wastage"))
    decided = {*FITTED_WASTAGE, *(name for unknown in form.unknowns for name in unknown.parameters)}
    if clash := [name for name in varied if name in decided]:
        raise InputError(
            f"With --refit-wastage the fit decides {listed(clash)}, so that cannot also be varied."
        )
    try:
        estimate = point_estimate(study.intervals(study.select(None)), form, study.common_values)
    except InputError as error:
        raise InputError("The wastage cannot be fitted to these data.", *error.faults) from error
    notes: list[str] = [
        Note(
            Kind.WARNING,
            REFIT,
            "The wastage is fitted to the data, so the optima are those of optimize with an "
            "estimate as its --wastage.",
        ),
        # No score of the fit is shown here, so nothing is offered as a validation.
        *(note for note in map(as_note, estimate.notes(p)) if note.subject != "calibration"),
    ]
    if columns := [name for name in varied if name.startswith(("district.", "district_scale."))]:
        text = (
            f"A change in {listed(columns)} is taken to come after the surveys, so the wastage "
            "is not fitted to it."
        )
        notes.append(Note(Kind.WARNING, REFIT, text))
    grazing = grazing_parameters(varied)
    return Refit(
        replace(study, parameters=p.with_values(estimate.parameters, FITTED)),
        WastageRefit(estimate, grazing),
        tuple(grazing),
        tuple(notes),
        tuple(estimate.failures()),
    )


def _fit_each(
    fitter: WastageRefit, changes: Sequence[tuple[tuple[str, float], ...]]
) -> list[Wastage]:
    wastages: list[Wastage] = []
    for change in changes:
        try:
            wastages.append(fitter.at(dict(change)))
        except FitFailure as failure:
            wastages.append(f"the wastage could not be fitted: {failure}")
    return wastages


def not_refitted_notes(varied: Sequence[str]) -> list[Note]:
    """A warning that names the `varied` parameters under which the wastage no longer holds."""
    names = [
        name
        for name in grazing_parameters(varied)
        # To vary the wastage itself is to ask what another one would do.
        if name not in FITTED_WASTAGE and not _is_own_wastage(name)
    ]
    if not names:
        return []
    text = (
        f"The wastage is not fitted again as these vary: {', '.join(names)}. That is right for a "
        "change that is yet to come. If a value has been wrong all along, the surveys give another "
        "wastage, and its effect can be far smaller or larger: --refit-wastage shows that."
    )
    return [Note(Kind.WARNING, REFIT, text)]


def _is_own_wastage(name: str) -> bool:
    return name.startswith("wastage.") and name not in default_parameters()


def wastage_form(p: Mapping[str, Any]) -> str:
    """The form of wastage that the parameters have."""
    if p.get("wastage.proportional_share") == 1:
        return "proportional"
    winter_at_0, winter_at_1000, summer_at_0, summer_at_1000 = (p[name] for name in WASTAGE_LINES)
    is_level = winter_at_0 == winter_at_1000 and summer_at_0 == summer_at_1000
    return "constant" if is_level else "linear"


def step_at(study: Study, district: District, changes: Overrides, wastage: Wastage) -> Step | str:
    """The problem of `district` under `changes` and `wastage`, or why there is none to solve."""
    if isinstance(wastage, str):
        return wastage
    return Step(*study.varied(district, {**changes, **wastage}))


def rows_at(
    district: District,
    p: Values,
    steps: Sequence[Step | str],
    search: Callable[[Sequence[Step]], Iterator[SearchResult]],
) -> Iterator[list[Row]]:
    """The rows of the steady states at each of `steps`. One that is only a reason has failed."""
    found = search([step for step in steps if isinstance(step, Step)])
    for step in steps:
        if isinstance(step, Step):
            yield district_rows(district, next(found), p | step.changes)
        else:
            yield district_rows(district, SearchResult(failure=step), p)


def recorded(
    study: Study, refit: Refit | None, chosen: Sequence[District]
) -> tuple[dict[str, Any], Sequence[District]]:
    """The further arguments and the districts that a record needs for a rerun.

    A refit needs every district's surveys, and so must name those that were optimized.
    """
    if refit is None:
        return {}, chosen
    return {REFIT: True, "districts": [district.name for district in chosen]}, study.select(None)


def values_by_name(vary: object) -> dict[str, Any]:
    """`vary` as a dictionary of plain values. A DataFrame gives its columns as lists."""
    return {
        str(name): values.tolist() if isinstance(values, pd.Series | pd.Index) else values
        for name, values in as_mapping("vary", vary).items()
    }
