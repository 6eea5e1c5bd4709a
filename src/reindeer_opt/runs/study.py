"""The data, parameters, wastage and workers, checked once for every question to take."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, cast

from ..calibration.biologies import FED, FITTED_BIOLOGIES, PAPER
from ..calibration.district import FittedDistrict, Learned, fitted_values, learn
from ..calibration.history import DistrictHistory, history_of
from ..calibration.pasture import fit_pasture
from ..errors import InputError
from ..inputs.changes import (
    COLUMN_PREFIXES,
    Timeline,
    applies_to,
    checked_changes,
    has_begun,
    timeline_of,
    without_what_ifs,
    yielding_to,
)
from ..inputs.district_values import adjusted, own_values
from ..inputs.parameters.scenario import Overrides, later_wins
from ..inputs.parameters.table import Parameters, dotted
from ..inputs.records import REFERENCE, Dataset, District
from ..model.intervals import Era, Interval, intervals_of
from ..model.site import KEEP_TO_PERMITTED
from ..model.values import Process, Stage, Values
from .parallel import Answer, Task, run_tasks
from .processes import described
from .storage.record import run_record

DistrictsArgument = str | int | Iterable[str | int] | None
Fit = TypeVar("Fit")

GENTLE_HERD_CHANGE = 0.05
_NOT_IN_A_FIT = ("advice.", "economy.", "limits.", "plan.", "practice.", "solver.", "start.")


def require_whole_target(p: Values) -> None:
    """Refuse a lichen target that has no year, and a year that has no target."""
    if (p["plan.lichen_target_kg_ha"] is None) != (p["plan.lichen_target_year"] is None):
        raise InputError(
            "A lichen target needs both plan.lichen_target_kg_ha and plan.lichen_target_year."
        )


class _Fits:
    """Each district's latest fits. A study's copies share them, so a what-if refits nothing."""

    def __init__(self) -> None:
        self._latest: dict[tuple[str, str], tuple[object, object]] = {}

    def __reduce__(self) -> tuple[type["_Fits"], tuple[()]]:
        """A worker fits its own district, which is faster than sending it all the others."""
        return _Fits, ()

    def get(self, kind: str, history: DistrictHistory, fit: Callable[[], Fit]) -> Fit:
        """The last fit of this `kind` if it was made to the same `history`, and else a new one."""
        values = {n: value for n, value in history.p.items() if not n.startswith(_NOT_IN_A_FIT)}
        basis = replace(history, p=Values(values)), history.p.processes, history.district.fill_gaps
        key = history.district.name, kind
        if key not in self._latest or self._latest[key][0] != basis:
            self._latest[key] = basis, fit()
        return cast(Fit, self._latest[key][1])


@dataclass(frozen=True)
class Study:
    """Checked inputs, and where to compute. `fit` gives all that follows for one district."""

    dataset: Dataset
    """As it was read. `select` applies past changes and the `district.…` parameters."""
    parameters: Parameters
    """Those for all districts, before any dated change."""
    processes: Mapping[str, Process]
    changes: tuple[Overrides, ...]
    jobs: int
    scheduler: str | None
    progress: bool
    biology: str = PAPER
    biology_named: bool = True
    """False where the user has left the biology to its default."""
    over_years: bool = True
    """False for a question about today or the past, in which future changes have no part."""
    _fits: _Fits = field(default_factory=_Fits, compare=False)
    _timelines: dict[str, Timeline] = field(default_factory=dict, init=False, compare=False)
    """This and the next two start empty in any copy made by `replace`, so none goes stale."""
    _histories: dict[str, DistrictHistory] = field(default_factory=dict, init=False, compare=False)
    _fitted: dict[str, FittedDistrict] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def _as_read(self) -> dict[str, District]:
        return {district.name: district for district in (REFERENCE, *self.dataset.districts)}

    def as_read(self, district: District) -> District:
        """`district` as the data give it, before any change or `district.…` parameter."""
        return self._as_read[district.name]

    def select(self, names: DistrictsArgument) -> tuple[District, ...]:
        """The named districts, or all, as they are today."""
        timelines = map(self.timeline, self.dataset.select(names))
        return tuple(adjusted(timeline.district, timeline.today) for timeline in timelines)

    def one(self, name: str | int | None) -> District:
        """The named district, or the first."""
        return self.select([self.dataset.districts[0].name if name is None else name])[0]

    def with_values(self, overrides: Overrides) -> "Study":
        """The same study with some parameters set, as if by the user."""
        changes, _ = yielding_to(list(dotted(overrides)), self.changes, self.dataset)
        return replace(self, parameters=self.parameters.with_values(overrides), changes=changes)

    def with_changes(self, changes: Sequence[Overrides]) -> "Study":
        """The same study with further dated changes, which win over its own."""
        further = checked_changes(changes, self.parameters, self.dataset)
        return replace(self, changes=later_wins((*self.changes, *further)))

    def with_advisory_limits(self, district: District) -> "Study":
        """The study with a gentle change of the herd and any permit, unless the user set those."""
        timeline = self.timeline(district)
        stages = [timeline.today, *(parameters for _, parameters in timeline.future)]
        permits = [adjusted(timeline.district, parameters).permitted_herd for parameters in stages]
        limits = {
            "plan.max_herd_change": GENTLE_HERD_CHANGE,
            KEEP_TO_PERMITTED: any(permit is not None for permit in permits),
        }
        is_users = timeline.today.is_users
        return self.with_values({name: limits[name] for name in limits if not is_users(name)})

    def as_recorded(self, district: District) -> "Study":
        """The study without future changes, and without what-ifs about the pasture of `district`.

        Past changes, prices and the permitted herd stay.
        """
        undated = self.timeline(district).undated
        permit = {n: undated[n] for n in undated if n.endswith(".permitted_herd")}
        parameters = without_what_ifs(undated, self.as_read(district)).with_values(permit)
        return replace(self, parameters=parameters, changes=self.timeline(district).past)

    def under(self, biology: str) -> "Study":
        """The same study under another biology."""
        other = replace(self, biology=biology, biology_named=True)
        for cache in ("_as_read", "_timelines", "_histories"):
            vars(other)[cache] = getattr(self, cache)
        return other

    def for_capacity(self) -> "Study":
        """The study that holding herds come from: a fitted one, unless a biology was named."""
        return self if self.biology_named else self.under(FED)

    def timeline(self, district: District) -> Timeline:
        """The settings of `district` in its past, today and in its future."""
        if district.name not in self._timelines:
            self._timelines[district.name] = timeline_of(
                self.as_read(district), self.parameters, self.changes, self.over_years
            )
        return self._timelines[district.name]

    def history(self, district: District) -> DistrictHistory:
        """The records of `district` as they were read, and the values that held in their time."""
        if district.name not in self._histories:
            timeline = self.timeline(district)
            self._histories[district.name] = history_of(
                self.as_read(district), timeline.undated, self.processes, timeline.eras
            )
        return self._histories[district.name]

    def intervals(self, districts: Iterable[District]) -> tuple[list[Interval], list[str]]:
        """The intervals for an estimate of the wastage, and notes on their gaps.

        Unlike a `history`, they take the `district.…` parameters as corrections of the data.
        """
        first, eras = [], {}
        for district in districts:
            undated = self.timeline(district).undated
            own = {
                name: value
                for name, value in undated.items()
                if value != self.parameters[name] and not name.startswith(COLUMN_PREFIXES)
            }
            first.append(adjusted(self.as_read(district), undated))
            eras[district.name] = [Era(0, first[-1], own)]
            for year, changed, changes in self.timeline(district).eras:
                # A value that only stood in for a missing column was the one before the change.
                known = set(self.as_read(district).defaulted) - set(changed.defaulted)
                edits = undated.with_values({f"district.{column}": None for column in known})
                eras[district.name].append(Era(year, adjusted(changed, edits), {**own, **changes}))
        return intervals_of(first, eras)

    def fit(self, district: District) -> FittedDistrict:
        """`district` under the study's biology. It is fitted once."""
        if district.name not in self._fitted:
            self._fitted[district.name] = self._fit(self.timeline(district), self.history(district))
        return self._fitted[district.name]

    def _fit(self, timeline: Timeline, history: DistrictHistory) -> FittedDistrict:
        learned = Learned(None, {})
        if self.biology != PAPER:
            # Both fitted biologies have the same pasture.
            pasture = self._fits.get("pasture", history, lambda: fit_pasture(history))
            learned = self._fits.get(
                self.biology, history, lambda: learn(history, self.biology, pasture)
            )

        def stage(year: int, parameters: Parameters) -> Stage:
            district = adjusted(timeline.district, parameters)
            fitted = fitted_values(learned.estimates, parameters)
            values = parameters.as_dict() | fitted | own_values(district, parameters)
            return Stage(year, district, Values(values, self.processes))

        _, district, p = stage(0, timeline.today)
        p = p.with_stages(tuple(stage(*change) for change in timeline.future))
        return FittedDistrict(self.biology, district, timeline.today, p, history, learned)

    def require_usable(self, names: DistrictsArgument = None) -> None:
        """Refuse whatever any question would refuse of these districts' records and settings."""
        faults: list[str] = []
        study = replace(self, biology=FED, over_years=True)
        for district in self.dataset.select(names):
            try:
                require_whole_target(study.fit(district).p)
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*dict.fromkeys(faults))

    def values(self, district: District) -> Values:
        """What the equations take in `district`, with any future changes as its stages."""
        return self.fit(district).p

    def other_biology(self, districts: Iterable[District]) -> "Study | None":
        """The study under the other fitted biology, if its own fits anything in `districts`."""
        if not any(self.fit(district).estimates for district in districts):
            return None
        (other,) = set(FITTED_BIOLOGIES) - {self.biology}
        return self.under(other)

    def labelled(self, failures: Iterable[str]) -> list[str]:
        """`failures` of this study, for a result that leads with another biology."""
        return [f"Under {self.biology}: {failure}" for failure in failures]

    @property
    def common_values(self) -> Values:
        """The parameter values and the replaced processes, before any district's own."""
        return Values(self.parameters.as_dict(), self.processes)

    def varied(self, district: District, changes: Overrides) -> tuple[District, Overrides]:
        """`district` under some changed parameters, and those with all that follows from them."""
        follows = ("district", "limits.max_herd", "herd.least_uncounted_share")
        if not any(name.startswith(follows) for name in changes):
            return district, changes
        timeline = self.timeline(district)
        parameters = timeline.today.with_values(changes)
        district = adjusted(timeline.district, parameters)
        return district, {**changes, **own_values(district, parameters)}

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
        self, command: str, arguments: Mapping[str, Any], districts: Sequence[District], **more: Any
    ) -> dict[str, Any]:
        """The `run_record` of a question about `districts`."""
        is_used = applies_to if self.over_years else has_begun
        changes = tuple(
            change
            for change in self.changes
            if any(is_used(change, district) for district in districts or [REFERENCE])
        )
        arguments = {**arguments, **({"changes": changes} if changes else {})}
        arguments |= {} if self.biology == PAPER else {"biology": self.biology}
        arguments |= {} if self.biology_named else {"biology": None}
        read = [self.as_read(district) for district in districts]
        fits = () if self.biology == PAPER else map(self.fit, districts)
        fitted = {fit.name: fit.fitted for fit in fits if fit.estimates}
        record = run_record(command, arguments, self.parameters, districts=read, **more)
        return record | {
            "processes": described(self.processes),
            "biology": self.biology,
            "fitted": fitted,
        }
