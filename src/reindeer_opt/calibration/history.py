"""A district's records as the model meets them, and the calves that it gives in those years."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..inputs.parameters.reindeer import default_parameters
from ..inputs.parameters.table import Parameters
from ..inputs.records import Animals, District, HerdCount
from ..model.algebra import ARRAYS, TINY, Quantity, weighted_sum
from ..model.herd import USUAL_SHARES, aged, classes_of, mated_share, spread_over_ages
from ..model.intervals import Era, Interval, era_in, intervals_of
from ..model.site import site_of
from ..model.values import ParameterValues, Process, Stage, Values
from ..model.year import State, until_slaughter
from .biologies import CALF_LOSS, FOOD, GRAZING, GROWTH

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

USUAL_HERD = Animals(0, *USUAL_SHARES)
UNCHANGED: ParameterValues = {}
RECENT_COUNTS = 5
_LEAST_LICHEN_KG_HA = 1.0


class Winters(NamedTuple):
    """The winters whose calves were counted in the next autumn. Each field has one for each."""

    year: Array
    reindeer_ha: Array
    feed_kg: Array
    lichen_kg_ha: Array
    females: Array
    """This and the next two are shares of the winter herd."""
    males: Array
    calves: Array
    rut_males: Array
    """The males slaughtered after the rut, as a share of the winter herd."""
    calves_per_adult: Array
    survival: Array
    """Next autumn's adults over the winter herd, as counted; NaN where they were not."""

    def of(self, chosen: int | list[int] | Mask) -> "Winters":
        """Some of the winters, chosen as from an array."""
        return Winters(*(column[chosen] for column in self))


class Autumns(NamedTuple):
    """What the model gives after each winter."""

    calves_per_adult: Array
    survival: Array


@dataclass(frozen=True)
class DistrictHistory:
    """A district's records, with the conditions under which they were made."""

    district: District
    """This and `p` hold until the first of the `eras`."""
    p: Values
    set_by_user: frozenset[str]
    """The parameters that the user has set, and which a fit therefore leaves alone."""
    filled: tuple[str, ...]
    """The columns that the data lack and the user has set."""
    eras: tuple[Era, ...] = ()
    """The conditions after each dated change within the records."""

    def era_in(self, year: float) -> Era:
        """The conditions in a calendar year."""
        return era_in(year, self.district, self.eras)

    def values_from(
        self, year: int, values: ParameterValues = UNCHANGED
    ) -> tuple[District, Values]:
        """What a run that starts in a calendar `year` takes, with later changes as its stages."""
        first, p = self.era_in(year), self.p | values
        stages = tuple(
            Stage(era.from_year - year, era.district, p | era.changes)
            for era in self.eras
            if era.from_year > year
        )
        return first.district, (p | first.changes).with_stages(stages)

    @cached_property
    def _hindcastable(self) -> tuple[list[Interval], list[str]]:
        if len(self.district.surveys) < 2:
            return [], []
        return intervals_of([self.district], {self.district.name: self.eras})

    @property
    def intervals(self) -> list[Interval]:
        """The intervals between surveys that can be hindcast."""
        return self._hindcastable[0]

    @property
    def gaps(self) -> list[str]:
        """A note on each interval between surveys that is left out, or partly filled in."""
        return self._hindcastable[1]

    @cached_property
    def winters(self) -> Winters:
        """There are none without a survey, since the calves depend on the lichen."""
        rows = list(self._rows()) if self.district.surveys else []
        columns = np.array(rows, dtype=float).reshape(-1, len(Winters._fields)).T
        winters = Winters(*columns)
        return winters._replace(lichen_kg_ha=self.lichen_in(winters.year)) if rows else winters

    def lichen_in(self, years: Quantity) -> Quantity:
        """The lichen, changing geometrically between the surveys and level outside them."""
        surveys = self.district.surveys
        levels = np.log([max(survey.lichen_kg_ha, _LEAST_LICHEN_KG_HA) for survey in surveys])
        return np.exp(np.interp(years, [survey.year for survey in surveys], levels))

    def state(self, winters: Winters) -> State:
        """The district as each of `winters` began."""
        p, kept = self.p, 1 - self.district.mortality(self.p["herd.default_mortality"])
        shares = spread_over_ages(winters.females, winters.males, winters.calves, kept)
        # The rut came before the slaughter: of the oldest classes, or of the males in the data.
        older = aged(shares, 0, 0, classes_of(p))
        slaughtered = spread_over_ages(0, winters.rut_males, 0, kept)
        rut = [a + b for a, b in zip(older, slaughtered, strict=True)]
        herd = [winters.reindeer_ha * share for share in shares]
        return State(herd, winters.lichen_kg_ha, mated_share(rut, p, ARRAYS))

    def autumns(
        self, winters: Winters, values: ParameterValues = UNCHANGED, weather: Quantity = 1
    ) -> Autumns:
        """The model's autumn after each of `winters`, with some `values` changed."""
        eras = [self.era_in(year) for year in winters.year]
        parts = []
        for era, places in groupby(range(len(eras)), key=eras.__getitem__):
            p = self.p | values | era.changes
            parts.append(self._autumns(winters.of(list(places)), era.district, p, weather))
        if not parts:
            return Autumns(np.zeros(0), np.zeros(0))
        return Autumns(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))

    def _autumns(
        self, winters: Winters, district: District, p: Values, weather: Quantity
    ) -> Autumns:
        state = self.state(winters)
        feed_kg = winters.feed_kg + p["herd.unrecorded_feed_kg"]
        autumn = until_slaughter(state, feed_kg, site_of(district, p), p, ARRAYS, weather)
        adults_ha = weighted_sum(autumn.survival, state.herd)
        return Autumns(autumn.calves_ha / (adults_ha + TINY), adults_ha / winters.reindeer_ha)

    def _rows(self) -> Iterator[tuple[float, ...]]:
        district, usual = self.district, self.district.structure or USUAL_HERD
        full = {count.year: count for count in district.full_counts}
        by_year = {count.year: count for count in district.counts}
        # A calf percentage tells of the winter before it, even if that winter's herd is unknown.
        percentages = {
            count.year - 1: count for count in district.counts if count.calf_pct is not None
        }
        for year in sorted({*full, *percentages}):
            count: HerdCount = by_year.get(year) or percentages[year]
            reindeer = count.reindeer_after_slaughter
            if not reindeer:
                continue
            own = count.structure
            herd = own if own and own.females else usual
            shares = [animals / herd.total for animals in herd[1:]]
            if year in full and (adults := full[year].adults_before_next_slaughter):
                observed = full[year].calves_before_next_slaughter / adults, adults / reindeer
            elif year in percentages and herd.females:
                female_share = herd.females / (herd.females + herd.males)
                observed = (percentages[year].calf_pct or 0) / 100 * female_share, np.nan
            else:
                continue
            true_reindeer = reindeer * count.correction(self.p["herd.least_uncounted_share"])
            then = self.era_in(year).district
            yield (
                *(year, true_reindeer / then.lichen_pasture_ha, then.feeding_in(count), 0),
                *(*shares, (count.males_slaughtered or 0) / reindeer, *observed),
            )


def history_of(
    district: District,
    parameters: Parameters,
    processes: Mapping[str, Process],
    eras: tuple[Era, ...] = (),
) -> DistrictHistory:
    """The past of `district`. A `district.…` value counts as a fact only where the data lack it."""
    defaults, p = default_parameters(), Values(parameters.as_dict(), processes)
    facts = {
        column: value
        for column in district.defaulted
        if (value := p.get(f"district.{column}")) is not None
    }
    p |= {name: entry.value for name, entry in defaults.entries.items() if entry.future_only}
    set_by_user = filter(parameters.is_users, (CALF_LOSS, GRAZING, GROWTH, *FOOD.values()))
    past = replace(district, **facts)
    return DistrictHistory(past, p, frozenset(set_by_user), tuple(facts), eras)
