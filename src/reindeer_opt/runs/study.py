"""The checked data and settings of one call, and where to compute."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..calibration.district import CalibratedDistrict, calibrate
from ..errors import InputError
from ..inputs.parameters.scenario import (
    Overrides,
    PathArgument,
    empty_scenario,
    flat_changes,
    new_values,
    read_scenario,
)
from ..inputs.parameters.table import Parameters
from ..inputs.records import REFERENCE, Dataset, District
from ..inputs.settings import COLUMN_PREFIXES, Settings, applies_to, has_begun, is_past
from ..inputs.timeline import Timeline, adjusted, column_values, past_of, timeline_of
from ..model.intervals import Era, Interval, intervals_of
from ..model.processes import LICHEN_PROCESSES
from ..model.values import Process, Values
from ..notes import Kind, Note
from .given_wastage import with_estimated
from .parallel import Answer, Scheduler, Task, run_tasks
from .processes import described
from .storage.migration import without_removed
from .storage.record import run_record

DistrictsArgument = str | int | Iterable[str | int] | None


@dataclass(frozen=True)
class Study:
    """Checked inputs. `calibrated` resolves and fits the districts, which are then handed down."""

    dataset: Dataset
    settings: Settings
    processes: Mapping[str, Process]
    biology: str
    over_years: bool
    """False for a question about today or the past, in which future changes have no part."""
    jobs: int
    scheduler: Scheduler | None
    progress: bool

    @property
    def parameters(self) -> Parameters:
        """Those for all districts, before any dated change."""
        return self.settings.parameters

    @property
    def changes(self) -> tuple[Overrides, ...]:
        """The values that are dated, or are for one district."""
        return self.settings.changes

    @property
    def future_changes(self) -> list[Overrides]:
        """Those that have not begun in any district."""
        districts = (*self.dataset.districts, REFERENCE)
        return [c for c in self.changes if not any(has_begun(c, each) for each in districts)]

    @property
    def common_values(self) -> Values:
        """The parameters, and the replaced processes with the first district's columns."""
        columns = column_values(self.dataset.districts[0], self.processes)
        return Values(self.parameters.as_dict() | columns, self.processes)

    def with_values(
        self, values: Overrides, changes: Any = (), source: str = "a later setting"
    ) -> "Study":
        """The same study with a later `source` of plain values and of changes."""
        values, warnings = without_removed(values)
        kept = []
        for written in flat_changes(changes):
            change, on_removed = without_removed(written)
            warnings += on_removed
            if new_values(change) or not on_removed:
                kept.append(change)
        settings = self.settings.then(source, values, kept, self.dataset)
        return replace(self, settings=settings).with_warnings(warnings)

    def with_scenario(self, path: PathArgument) -> "Study":
        """The same study with a scenario as a later source."""
        values, changes = read_scenario(path)
        try:
            study = self.with_values(values, changes, f"the scenario {path}")
        except InputError as error:
            raise InputError(*(f"{path}: {fault}" for fault in error.faults)) from None
        empty = [] if values or changes else empty_scenario(path)
        return study.with_warnings(Note(Kind.WARNING, "scenario", text) for text in empty)

    def with_estimate(self, values: Overrides) -> "Study":
        """The same study as if it had been given an estimate of these `values` as its wastage."""
        parameters = with_estimated(self.parameters, values)
        return replace(self, settings=replace(self.settings, parameters=parameters))

    def with_warnings(self, warnings: Iterable[Note]) -> "Study":
        """The same study with more to say of its settings."""
        settings = replace(self.settings, warnings=(*self.settings.warnings, *warnings))
        return replace(self, settings=settings)

    def select(self, names: DistrictsArgument) -> tuple[District, ...]:
        """The named districts, or all, as the data give them."""
        return self.dataset.select(names)

    def timeline(self, district: District, values: Overrides | None = None) -> Timeline:
        """The settings of one of the data's districts, with any further `values`."""
        settings = self.with_values(values).settings if values else self.settings
        return timeline_of(district, settings, self.processes, self.over_years)

    def calibrated(self, names: DistrictsArgument) -> list[CalibratedDistrict]:
        """The named districts, or all, under the study's biology."""
        return calibrate([self.timeline(each) for each in self.select(names)], self.biology)

    def one(self, name: str | int | None) -> CalibratedDistrict:
        """The named district, or the first."""
        return self.calibrated([self.dataset.districts[0].name if name is None else name])[0]

    def require_usable(self, names: DistrictsArgument = None) -> None:
        """Refuse whatever any command would refuse of these districts' settings."""
        faults: list[str] = []
        for district in self.select(names):
            try:
                timeline_of(district, self.settings, self.processes, over_years=True)
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*dict.fromkeys(faults))

    def intervals(self, districts: Iterable[District]) -> tuple[list[Interval], list[Note]]:
        """The intervals for an estimate of the wastage, and a note on each of their gaps.

        Unlike a calibration, they take the `district.…` parameters as corrections of the data.
        """
        first, eras = [], {}
        for district in districts:
            undated, _, past_eras = past_of(district, self.settings, self.processes)
            own = {
                name: undated[name]
                for name in (() if undated is self.parameters else undated)
                if undated[name] != self.parameters[name] and not name.startswith(COLUMN_PREFIXES)
            }
            conditions = [Era(0, adjusted(district, undated), {})]
            for year, changed, changes in past_eras:
                # A value that only stood in for a missing column was the one before the change.
                known = set(district.defaulted) - set(changed.defaulted)
                edits = undated.with_values({f"district.{column}": None for column in known})
                conditions.append(Era(year, adjusted(changed, edits), changes))
            first.append(conditions[0].district)
            eras[district.name] = [
                Era(year, then, {**own, **changes, **column_values(then, self.processes)})
                for year, then, changes in conditions
            ]
        return intervals_of(first, eras)

    def unseen_by_a_hindcast(self) -> list[str]:
        """The processes that do not act on the lichen, and the changes after the last record."""
        return [name for name in self.processes if name not in LICHEN_PROCESSES] + [
            f"{name} from today"
            for change in self.changes
            if change["from_year"] is not None
            if not any(is_past(change, district) for district in self.dataset.districts)
            for name in new_values(change)
        ]

    def among_all(
        self, calibrated: Sequence[CalibratedDistrict]
    ) -> list[CalibratedDistrict | District]:
        """Every district, with the `calibrated` in their places, for a run that fits to all."""
        by_name = {each.name: each for each in calibrated}
        return [by_name.get(district.name, district) for district in self.dataset.districts]

    def workers(self, label: str) -> dict[str, Any]:
        """The keyword arguments of `run_tasks`, with `label` on the progress bar."""
        progress = label if self.progress else None
        return {"jobs": self.jobs, "scheduler": self.scheduler, "progress": progress}

    def run(
        self, work: Callable[[Task], Answer], tasks: Sequence[Task], label: str
    ) -> list[Answer]:
        """Every task's answer, from the study's workers."""
        return run_tasks(work, tasks, **self.workers(label))

    def record(
        self,
        command: str,
        arguments: Mapping[str, Any],
        districts: Sequence[CalibratedDistrict | District],
        **more: Any,
    ) -> dict[str, Any]:
        """The `run_record` of a command. It names the biology if its `districts` are calibrated."""
        read = [as_read(district) for district in districts]
        is_used = applies_to if self.over_years else has_begun
        changes = [
            change
            for change in self.changes
            if any(is_used(change, district) for district in read or [REFERENCE])
        ]
        arguments = {**arguments, **({"changes": changes} if changes else {})}
        about: dict[str, Any] = {"processes": described(self.processes)}
        if calibrated := [each for each in districts if isinstance(each, CalibratedDistrict)]:
            arguments["biology"] = about["biology"] = self.biology
            about["fitted"] = {each.name: each.estimates for each in calibrated if each.estimates}
        return run_record(command, arguments, self.parameters, districts=read, **more) | about


def as_read(district: CalibratedDistrict | District) -> District:
    """A district as the data give it."""
    return district if isinstance(district, District) else district.timeline.as_read
