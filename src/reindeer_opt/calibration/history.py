"""A district's records with the conditions under which they were made: all that a fit sees."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..inputs.parameters.reindeer import default_parameters
from ..inputs.records import Animals, District, HerdCount
from ..inputs.timeline import Timeline, column_values
from ..model.herd import USUAL_SHARES
from ..model.intervals import Era, Interval, era_in, intervals_of
from ..model.values import ParameterValues, Values
from ..notes import Note
from .biologies import START_LICHEN

Array = NDArray[np.float64]

USUAL_HERD = Animals(0, *USUAL_SHARES)
RECENT_COUNTS = 5
_NOT_IN_A_FIT = (
    *("advice.", "economy.", "limits.", "plan.", "rule.", "solver.", "start."),
    *("lichen.floor_kg_ha", "lichen.run_out_kg_ha", "practice.feed_replaces_lichen"),
)
_UNSEEN = frozenset(
    name
    for name, entry in default_parameters().entries.items()
    if entry.future_only or name.startswith(_NOT_IN_A_FIT)
) - {"economy.carcass_share"}


@dataclass(frozen=True)
class DistrictHistory:
    """A district's records, and the values that held in their time."""

    district: District
    """This and `p` hold until the first of the `eras`."""
    p: Values
    filled: tuple[str, ...] = ()
    """The columns that the data lack and the user has set."""
    eras: tuple[Era, ...] = ()
    """The conditions after each dated change within the records."""

    @property
    def key(self) -> Hashable:
        """Histories that agree in this have the same fit."""
        eras = [(era.from_year, era.district, *era.changes.items()) for era in self.eras]
        return (
            self.district,
            self.district.fill_gaps,
            *self.p.values(),
            *self.p.processes.items(),
            *eras,
        )

    def era_in(self, year: float) -> Era:
        """The conditions in a calendar year."""
        return era_in(year, self.district, self.eras)

    @property
    def last_era(self) -> Era:
        """The conditions in which the records end."""
        return self.eras[-1] if self.eras else Era(0, self.district, {})

    def with_values(self, values: ParameterValues) -> "DistrictHistory":
        """The same records under some other values."""
        return replace(self, p=self.p | values)

    def with_counts(self, counts: tuple[HerdCount, ...]) -> "DistrictHistory":
        """The same conditions with other counts."""
        eras = [era._replace(district=replace(era.district, counts=counts)) for era in self.eras]
        return replace(self, district=replace(self.district, counts=counts), eras=tuple(eras))

    @cached_property
    def _hindcastable(self) -> tuple[list[Interval], list[Note]]:
        if len(self.district.surveys) < 2:
            return [], []
        return intervals_of([self.district], {self.district.name: self.eras})

    @property
    def intervals(self) -> list[Interval]:
        """The intervals between surveys that can be hindcast."""
        return self._hindcastable[0]

    @property
    def gaps(self) -> list[Note]:
        """A note on each interval between surveys that is left out, or partly filled in."""
        return self._hindcastable[1]


def history_of(timeline: Timeline, estimated: Collection[str] = ()) -> DistrictHistory:
    """The past of a district, with defaults for what concerns its future or is to be `estimated`.

    A `district.…` value counts as a fact only where the data lack that column, and
    `start.lichen_kg_ha` only where they lack a survey.
    """
    district, given, processes = timeline.as_read, timeline.undated, timeline.today.p.processes
    facts = {
        column: value
        for column in district.defaulted
        if (value := given.get(f"district.{column}")) is not None
    }
    if facts:
        district = replace(district, **facts)
    unseen = _UNSEEN.union(estimated) - (set() if district.surveys else {START_LICHEN})
    defaults = default_parameters().as_dict()
    values = given.as_dict() | {name: defaults[name] for name in unseen}
    eras = [
        era._replace(changes={n: value for n, value in era.changes.items() if n not in unseen})
        for era in timeline.eras
    ]
    p = Values(values | column_values(district, processes), processes)
    return DistrictHistory(district, p, tuple(facts), tuple(eras))
