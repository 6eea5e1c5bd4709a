"""What `sweep` and `sensitivity` share: optima at many sets of parameter values.

Each set is laid over the study's own settings and calibrated, so its optimum is the one that
`optimize` gives with those values.

The wastage is not measured. It is whatever makes the model lose as much lichen as the surveys
show, so it holds only for the other values that it was fitted with. Had the animals needed more
energy all along, the same surveys would give a smaller wastage, and nearly the same herd. So the
wastage can be fitted again at each set of values too.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import isclose
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import pandas as pd

from ..calibration.district import CalibratedDistrict, calibrate
from ..errors import InputError
from ..inputs.parameters.reindeer import FITTED_WASTAGE, WASTAGE_LINES
from ..inputs.parameters.scenario import Overrides, as_mapping
from ..inputs.records import Dataset, District
from ..inputs.settings import COLUMN_PREFIXES
from ..notes import Kind, Note, listed
from ..runs.given_wastage import OTHER_VALUES, is_estimated
from ..runs.input_notes import input_notes
from ..runs.options import Option
from ..runs.parallel import batches
from ..runs.study import Study
from ..wastage.forms import form_of, grazing_parameters
from .search import SearchResult, continuation, perturbations
from .tables import Row, district_rows
from .year_block import solver_settings

if TYPE_CHECKING:
    from ..wastage.refit import WastageRefit

Wastage = Mapping[str, float] | str
"""The fitted values by dotted name, or why the fit failed."""
RefitArgument = Annotated[
    bool,
    Option(
        "Fit the wastage to all the districts' surveys again at each set of values, as estimate "
        "would. Use it to ask how much a wrong value matters."
    ),
]
_FITS_PER_TASK = 200


class Case(NamedTuple):
    """One district under some values, and under the wastage that was fitted to those, if any."""

    district: District
    values: Overrides
    wastage: Wastage


class Batch(NamedTuple):
    """The cases that one worker calibrates together. They never depend on the workers."""

    study: Study
    cases: Sequence[Case]

    @classmethod
    def of(cls, study: Study, cases: Sequence[Case]) -> "Batch":
        """A batch that is quick to send. Only dated changes need the other districts."""
        dataset = study.dataset if study.changes else Dataset((cases[0].district,))
        return cls(replace(study, dataset=dataset, scheduler=None), cases)

    def rows(self, centre: Case | None = None) -> list[list[Row]]:
        """The steady states of each case, or given a `centre` to start from, only the best."""
        calibrated = self._calibrated([*self.cases, centre] if centre else self.cases)
        problems = [(each.district, each.p) for each in calibrated]
        found = perturbations(problems.pop(), problems) if centre else continuation(problems)
        return [
            district_rows(each, SearchResult(failure=wastage) if isinstance(wastage, str) else own)
            for (_, _, wastage), each, own in zip(self.cases, calibrated, found, strict=False)
        ]

    def _calibrated(self, cases: Sequence[Case]) -> list[CalibratedDistrict]:
        timelines = [
            _under(self.study, wastage).timeline(district, values)
            for district, values, wastage in cases
        ]
        return calibrate(timelines, self.study.biology)


def _fitted_values(wastage: Wastage) -> Mapping[str, float]:
    return {} if isinstance(wastage, str) else wastage


def _under(study: Study, wastage: Wastage) -> Study:
    fitted = _fitted_values(wastage)
    return study.with_estimate(fitted) if fitted else study


@dataclass(frozen=True)
class Refit:
    """The wastage at other values than a study's own. With no `fitter` it stays as it is given."""

    study: Study
    fitter: "WastageRefit | None" = None
    varied: Sequence[str] = ()
    """The varied parameters that the fit depends on."""
    notes: Sequence[Note] = ()
    failures: Sequence[str] = ()

    def wastages(self, changes: Sequence[Overrides]) -> list[Wastage]:
        """The wastage under each set of `changes`. Sets that graze alike share one fit."""
        if self.fitter is None:
            return [{}] * len(changes)
        tables = map(self.study.parameters.with_values, changes)
        keys = [tuple((name, p[name]) for name in self.varied) for p in tables]
        distinct = list(dict.fromkeys(keys))
        tasks = batches(distinct, _FITS_PER_TASK)
        answers = self.study.run(partial(_fit_each, self.fitter), tasks, "Fitting the wastage")
        fitted = dict(zip(distinct, (fit for answer in answers for fit in answer), strict=True))
        return [fitted[key] for key in keys]

    def columns(self, wastages: Iterable[Wastage]) -> pd.DataFrame:
        """A row for each of `wastages`, which is blank where the fit failed."""
        names = list(self.fitter.fitted) if self.fitter else []
        return pd.DataFrame(list(map(_fitted_values, wastages)), columns=names, dtype=float)

    def calibrated(self, districts: Sequence[District]) -> list[CalibratedDistrict]:
        """The `districts` with nothing varied."""
        study = _under(self.study, *self.wastages([{}]))
        return calibrate([study.timeline(district) for district in districts], study.biology)

    def input_notes(
        self, command: str, districts: Sequence[CalibratedDistrict], varied: Sequence[str]
    ) -> list[Note]:
        """The notes on the fit and on the inputs. No value is at odds with a refitted wastage."""
        notes = input_notes(self.study, command, districts, varied)
        return [*self.notes, *(n for n in notes if not (self.fitter and n.subject == OTHER_VALUES))]

    def record(
        self,
        command: str,
        arguments: Mapping[str, Any],
        districts: Sequence[CalibratedDistrict],
        seed: int | None = None,
    ) -> dict[str, Any]:
        """The run's record. A refit needs all districts' surveys, so it names the chosen ones."""
        study = self.study
        read: Sequence[CalibratedDistrict | District] = districts
        if self.fitter:
            chosen = [district.name for district in districts]
            arguments = {**arguments, "refit_wastage": True, "districts": chosen}
            read = study.among_all(districts)
        solver = solver_settings(study.parameters).describe()
        return study.record(command, arguments, read, seed=seed, solver=solver)


def prepare_refit(study: Study, varied: Sequence[str]) -> Refit:
    """Estimate the wastage on all the study's districts, in the form that the study has."""
    # These are slow to import, and most runs do without them.
    from ..wastage.point_estimate import point_estimate
    from ..wastage.refit import WastageRefit

    p = study.parameters
    varied = list(dict.fromkeys(p.entry_of(name).name for name in varied))
    form = form_of(_wastage_form(p), p, own=study.processes.get("wastage"))
    decided = {*FITTED_WASTAGE, *(name for unknown in form.unknowns for name in unknown.parameters)}
    if clash := [name for name in varied if name in decided]:
        raise InputError(
            f"With --refit-wastage the fit decides {listed(clash)}, so that cannot also be varied."
        )
    try:
        estimate = point_estimate(study.intervals(study.select(None)), form, study.common_values)
    except InputError as error:
        raise InputError("The wastage cannot be fitted to these data.", *error.faults) from error
    notes = list(estimate.notes(p))
    fitted = estimate.parameters
    if is_estimated(p) and not all(isclose(p[name], fitted[name], abs_tol=1e-4) for name in fitted):
        text = (
            "With --refit-wastage the wastage is fitted anew, to all surveys in kg/ha, so the "
            "values of the given estimate are not used."
        )
        notes.append(Note(Kind.WARNING, "refit_wastage", text))
    if columns := [name for name in varied if name.startswith(COLUMN_PREFIXES)]:
        text = f"A change in {listed(columns)} comes after the surveys, so no wastage follows it."
        notes.append(Note(Kind.WARNING, "refit_wastage", text))
    grazing = grazing_parameters(varied)
    return Refit(study, WastageRefit(estimate, grazing), grazing, notes, list(estimate.failures()))


def _fit_each(
    fitter: "WastageRefit", changes: Sequence[tuple[tuple[str, float], ...]]
) -> list[Wastage]:
    from ..wastage.refit import FitFailure

    wastages: list[Wastage] = []
    for change in changes:
        try:
            wastages.append(fitter.at(dict(change)))
        except FitFailure as failure:
            wastages.append(f"the wastage could not be fitted: {failure}")
    return wastages


def _wastage_form(p: Mapping[str, Any]) -> str:
    if p["wastage.proportional_share"] == 1:
        return "proportional"
    winter_at_0, winter_at_1000, summer_at_0, summer_at_1000 = (p[name] for name in WASTAGE_LINES)
    is_level = winter_at_0 == winter_at_1000 and summer_at_0 == summer_at_1000
    return "constant" if is_level else "linear"


def with_replacement_warnings(study: Study, tried: Iterable[Overrides]) -> Study:
    """The study with a warning on each of its settings that the `tried` values will replace."""
    varied = [study.with_values(values, source="the varied ones").settings for values in tried]
    warnings = dict.fromkeys(warning for settings in varied for warning in settings.warnings)
    return study.with_warnings(note for note in warnings if note not in study.settings.warnings)


def values_by_name(argument: str, given: object) -> dict[str, Any]:
    """An argument as a dictionary of plain values. A DataFrame gives its columns as lists."""
    if isinstance(given, pd.DataFrame) and given.columns.has_duplicates:
        twice = given.columns[given.columns.duplicated()][0]
        raise InputError(f"{argument} has the column {twice} twice.")
    return {
        str(name): values.tolist() if isinstance(values, pd.Series | pd.Index) else values
        for name, values in as_mapping(argument, given).items()
    }
