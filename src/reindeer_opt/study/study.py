"""The data, parameters, wastage and workers, checked once for every question to take."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..districts.records import REFERENCE, Dataset, District
from ..estimation.biologies import FED, FITTED_BIOLOGIES, PAPER
from ..estimation.district_fit import Fitted, fit_district, fitted_values
from ..estimation.history import DistrictHistory, history_of
from ..estimation.pasture.fit import PastureFit, fit_pasture, unfitted_pasture
from ..estimation.pasture.outlook import PastureOutlook
from ..model.values import Process, Stage, Values
from ..parallel import Answer, Task, run_tasks
from ..parameters.scenario import Overrides
from ..parameters.table import Parameters
from ..storage.record import run_record
from .changes import dated_parameters
from .district_values import adjusted, own_values
from .processes import described

DistrictsArgument = str | int | Iterable[str | int] | None


@dataclass(frozen=True)
class Study:
    """Checked inputs, and where to compute."""

    dataset: Dataset
    """As it was read. `select` applies the `district.…` parameters."""
    parameters: Parameters
    processes: Mapping[str, Process]
    changes: tuple[Overrides, ...]
    jobs: int
    scheduler: str | None
    progress: bool
    biology: str = PAPER
    biology_named: bool = True
    """False where the user has left the biology to its default."""
    _histories: dict[str, DistrictHistory] = field(default_factory=dict, init=False)
    """This and the next two start empty in any copy made by `replace`, so no fit goes stale."""
    _pastures: dict[str, PastureFit] = field(default_factory=dict, init=False)
    _fits: dict[tuple[str, str], Fitted] = field(default_factory=dict, init=False)

    @cached_property
    def _as_read(self) -> dict[str, District]:
        return {each.name: each for each in (REFERENCE, *self.dataset.districts)}

    def as_read(self, district: District) -> District:
        """`district` as the data give it, before any `district.…` parameter."""
        return self._as_read[district.name]

    def select(self, names: DistrictsArgument) -> tuple[District, ...]:
        """The named districts, or all."""
        return tuple(adjusted(each, self.parameters) for each in self.dataset.select(names))

    def one(self, name: str | int | None) -> District:
        """The named district, or the first."""
        return self.select([self.dataset.districts[0].name if name is None else name])[0]

    def with_values(self, overrides: Overrides) -> "Study":
        """The same study with some parameters set, as if by the user."""
        return replace(self, parameters=self.parameters.with_values(overrides))

    def under(self, biology: str) -> "Study":
        """The same study under another biology."""
        other = replace(self, biology=biology, biology_named=True)
        for cache in ("_as_read", "_histories", "_pastures", "_fits"):
            vars(other)[cache] = getattr(self, cache)
        return other

    def for_capacity(self) -> "Study":
        """The study that holding herds come from: a fitted one, unless a biology was named."""
        return self if self.biology_named else self.under(FED)

    def history(self, district: District) -> DistrictHistory:
        """The records of `district` as they were read, and the values that held in their time."""
        if (name := district.name) not in self._histories:
            self._histories[name] = history_of(self._as_read[name], self.parameters, self.processes)
        return self._histories[name]

    def fitted(self, district: District) -> Fitted:
        """What the study's biology fits in `district`, by parameter name. `paper` fits nothing."""
        if self.biology == PAPER:
            return {}
        if (key := (district.name, self.biology)) not in self._fits:
            pasture = self.pasture_fit(district)
            self._fits[key] = fit_district(self.history(district), self.biology, pasture)
        return self._fits[key]

    def pasture(self, district: District) -> PastureOutlook:
        """The pasture of `district` with its uncertainty. `paper` learns nothing from surveys."""
        return PastureOutlook.of(district, self.values(district), self.pasture_fit(district))

    def pasture_fit(self, district: District) -> PastureFit:
        """What the records of `district` say of its pasture. Both fitted biologies share it."""
        if self.biology == PAPER:
            return unfitted_pasture(self.history(district))
        if (name := district.name) not in self._pastures:
            self._pastures[name] = fit_pasture(self.history(district))
        return self._pastures[name]

    def other_biology(self, districts: Iterable[District]) -> "Study | None":
        """The study under the other fitted biology, if its own fits anything in `districts`."""
        if not any(map(self.fitted, districts)):
            return None
        (other,) = set(FITTED_BIOLOGIES) - {self.biology}
        return self.under(other)

    def labelled(self, failures: Iterable[str]) -> list[str]:
        """`failures` of this study, for a result that leads with another biology."""
        return [f"Under {self.biology}: {each}" for each in failures]

    @property
    def common_values(self) -> Values:
        """The parameter values and the replaced processes, before any district's own."""
        return Values(self.parameters.as_dict(), self.processes)

    def values(self, district: District) -> Values:
        """What the equations take in `district`, with any dated changes as its stages."""
        stages = []
        for year, parameters in dated_parameters(self.changes, self.parameters, district):
            changed = adjusted(self.as_read(district), parameters)
            stages.append(Stage(year, changed, self._values(changed, parameters)))
        return self._values(district, self.parameters).with_stages(tuple(stages))

    def _values(self, district: District, parameters: Parameters) -> Values:
        fitted = fitted_values(self.fitted(district), parameters)
        values = parameters.as_dict() | fitted | own_values(district, parameters)
        return Values(values, self.processes)

    def varied(self, district: District, changes: Overrides) -> tuple[District, Overrides]:
        """`district` under some changed parameters, and those with all that follows from them."""
        follows = ("district", "limits.max_herd", "herd.least_uncounted_share")
        if not any(name.startswith(follows) for name in changes):
            return district, changes
        parameters = self.parameters.with_values(changes)
        district = adjusted(self.as_read(district), parameters)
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
        arguments = {**arguments, **({"changes": self.changes} if self.changes else {})}
        arguments |= {} if self.biology == PAPER else {"biology": self.biology}
        arguments |= {} if self.biology_named else {"biology": None}
        read = [self.as_read(each) for each in districts]
        fitted = {
            each.name: fitted_values(fit, self.parameters)
            for each in districts
            if (fit := self.fitted(each))
        }
        record = run_record(command, arguments, self.parameters, districts=read, **more)
        return record | {
            "processes": described(self.processes),
            "biology": self.biology,
            "fitted": fitted,
        }
