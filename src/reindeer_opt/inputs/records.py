"""Checked district data. The fields are the columns that `columns.toml` declares."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from numbers import Real
from statistics import fmean, median
from typing import Any, NamedTuple

from ..errors import InputError, unknown_name
from ..notes import Note
from .names import name_key

_USUAL_WITHIN = 0.05


class Animals(NamedTuple):
    """One autumn's counted animals. The calves are those of both sexes born that spring."""

    year: int
    females: float
    males: float
    calves: float

    @property
    def total(self) -> float:
        """All of them."""
        return self.females + self.males + self.calves


@dataclass(frozen=True)
class HerdCount:
    """The herd left after one autumn's slaughter, and the animals counted a year later.

    All numbers are as counted. Any field after the first two is None where it is not known.

    Fields:
        year: The autumn that opens the herding year.
        reindeer_after_slaughter: The winter herd that was left in that autumn.
        adults_before_next_slaughter, calves_before_next_slaughter: The animals in the next autumn.
        traffic_predator_mortality_pct: The year's losses to traffic and predators, %.
        uncounted_pct: The animals that the count missed, %.
        count_is_complete: Whether it missed no more than `uncounted_pct`, or none if that is empty.
        females_after_slaughter, males_after_slaughter, calves_after_slaughter: The winter herd.
        females_slaughtered, males_slaughtered, calves_slaughtered, reindeer_slaughtered: The
            slaughter in the autumn of `year`, by class and in all.
        calf_pct: Calves for each 100 females, before that slaughter.
        feeding_kg_per_reindeer: The feed in the winter that follows, kg an animal.
        compensation_eur: The whole district's compensation for that herding year's losses, €.
    """

    year: int
    reindeer_after_slaughter: float
    adults_before_next_slaughter: float | None
    calves_before_next_slaughter: float | None
    traffic_predator_mortality_pct: float | None
    uncounted_pct: float | None
    count_is_complete: bool | None = None
    females_after_slaughter: float | None = None
    males_after_slaughter: float | None = None
    calves_after_slaughter: float | None = None
    females_slaughtered: float | None = None
    males_slaughtered: float | None = None
    calves_slaughtered: float | None = None
    calf_pct: float | None = None
    feeding_kg_per_reindeer: float | None = None
    reindeer_slaughtered: float | None = None
    compensation_eur: float | None = None

    def correction(self, least_uncounted_share: float) -> float:
        """The factor that turns this year's counts into true numbers."""
        least = 0 if self.count_is_complete else least_uncounted_share
        return 1 / (1 - max(least, (self.uncounted_pct or 0) / 100))

    @property
    def structure(self) -> Animals | None:
        """The winter herd as females, males and calves: all three, or two and the total."""
        given = [self.females_after_slaughter, self.males_after_slaughter]
        return self._animals([*given, self.calves_after_slaughter], self.reindeer_after_slaughter)

    @property
    def slaughter(self) -> Animals | None:
        """This autumn's slaughter as females, males and calves: all three, or two and the total."""
        given = [self.females_slaughtered, self.males_slaughtered, self.calves_slaughtered]
        return self._animals(given, self.reindeer_slaughtered)

    def _animals(self, classes: list[float | None], total: float | None) -> Animals | None:
        known = [number for number in classes if number is not None]
        if len(known) == 3:
            return Animals(self.year, *known)
        if len(known) < 2 or total is None or (rest := total - sum(known)) < 0:
            return None
        return Animals(self.year, *(rest if number is None else number for number in classes))


@dataclass(frozen=True)
class FullCount(HerdCount):
    """A count that has all that a year of grazing needs."""

    adults_before_next_slaughter: float
    calves_before_next_slaughter: float
    feeding_kg_per_reindeer: float = 0.0


@dataclass(frozen=True)
class LichenSurvey:
    """The lichen biomass measured in one year.

    Fields:
        year, lichen_kg_ha: The year of the survey, and the ground lichen that it found, kg/ha.
        standard_error_kg_ha: The survey's own standard error, where the data give one.
    """

    year: int
    lichen_kg_ha: float
    standard_error_kg_ha: float | None = None


@dataclass(frozen=True)
class District:
    """One district's pastures, with its counts and surveys.

    Fields:
        name: The district's name or number, as text.
        pasture_rotation: Whether the herd is kept off the lichen pasture in summer and autumn.
        feeding_kg_per_reindeer: The usual feed, kg an animal a winter.
        lichen_pasture_ha, arboreal_pasture_ha: The land with ground and arboreal lichen.
        arboreal_lichen_kg_ha: The arboreal lichen within reach on that land.
        relative_growth: The lichen's growth, relative to that in old pine forest.
        heavy_metal_growth_loss_pct: The growth that is lost to heavy metals, %.
        infrastructure_pct: The area that other land use disturbs, %.
        counts, surveys: Each `HerdCount` and each `LichenSurvey`, in order of year.
        permitted_herd: The largest winter herd that the authorities allow, in counted animals.
        meat_price_eur_kg, feed_price_eur_kg, subsidy_eur_per_reindeer: The district's own prices.
        defaulted: The columns that the data did not give, and which have their defaults.
        fill_gaps: Whether a hindcast may fill in the counts that are missing between two surveys.
        other_columns: Any further numeric columns, by name, which only your own processes read.
    """

    name: str
    pasture_rotation: bool
    feeding_kg_per_reindeer: float
    lichen_pasture_ha: float
    arboreal_pasture_ha: float
    arboreal_lichen_kg_ha: float
    relative_growth: float
    heavy_metal_growth_loss_pct: float
    infrastructure_pct: float
    counts: tuple[HerdCount, ...] = ()
    surveys: tuple[LichenSurvey, ...] = ()
    permitted_herd: float | None = None
    meat_price_eur_kg: float | None = None
    feed_price_eur_kg: float | None = None
    subsidy_eur_per_reindeer: float | None = None
    defaulted: tuple[str, ...] = ()
    fill_gaps: bool = field(default=False, compare=False)
    other_columns: Mapping[str, float] = field(default_factory=dict, hash=False)

    def calendar_year(self, year: int) -> int | None:
        """The autumn so many years from the start, if the records are dated."""
        return None if self.start_year is None else self.start_year + year

    def named_year(self, year: int) -> str:
        """A year from the start as a sentence names it."""
        return str(self.calendar_year(year) or f"year {year}")

    def count_correction(self, least_uncounted_share: float) -> float:
        """The true herd over the counted one: as in the last count, unless that was unusual."""
        usual = self.usual_correction(least_uncounted_share)
        last = self.counts[-1].correction(least_uncounted_share) if self.counts else usual
        return last if abs(last / usual - 1) <= _USUAL_WITHIN else usual

    def usual_correction(self, least_uncounted_share: float) -> float:
        """The true herd over the counted one, in the median count."""
        if not self.counts:
            return 1 / (1 - least_uncounted_share)
        return median(count.correction(least_uncounted_share) for count in self.counts)

    @property
    def start_year(self) -> int | None:
        """Today, in every command: the autumn of the last count or the last survey, if later."""
        return max((rows[-1].year for rows in (self.counts, self.surveys) if rows), default=None)

    @property
    def numbers(self) -> dict[str, float]:
        """Every numeric column that has a value, for a user's processes. Yes counts as 1."""
        own = {name: value for name, value in vars(self).items() if isinstance(value, Real)}
        del own["fill_gaps"]
        return {name: float(value) for name, value in {**self.other_columns, **own}.items()}

    def mortality(self, default: float) -> float:
        """The mean traffic and predator mortality of the counts that give it, as a fraction."""
        given = self._given("traffic_predator_mortality_pct")
        return fmean(given) / 100 if given else default

    @property
    def has_mortality(self) -> bool:
        """Whether any count gives the mortality, so that no default is needed."""
        return bool(self._given("traffic_predator_mortality_pct"))

    def observed_reindeer(self, least_uncounted_share: float) -> float | None:
        """The last herd after slaughter, corrected for uncounted animals."""
        if not self.counts:
            return None
        last = self.counts[-1]
        return last.reindeer_after_slaughter * last.correction(least_uncounted_share)

    @property
    def counted_reindeer(self) -> float | None:
        """The last herd after slaughter, as counted."""
        return self.counts[-1].reindeer_after_slaughter if self.counts else None

    @property
    def structure(self) -> Animals | None:
        """The latest winter herd that is known as females, males and calves, and is not empty."""
        return next((herd for herd in self._given("structure")[::-1] if herd.total), None)

    def feeding_in(self, count: HerdCount) -> float:
        """The feed in kg for one animal in the winter after `count`: its own, or the usual."""
        own = count.feeding_kg_per_reindeer
        return self.feeding_kg_per_reindeer if own is None else own

    @property
    def feeding_today_kg(self) -> float:
        """The feed for one animal in the winter after the last count."""
        return self.feeding_in(self.counts[-1]) if self.counts else self.feeding_kg_per_reindeer

    @cached_property
    def full_counts(self) -> tuple[FullCount, ...]:
        """The counts whose next autumn is known, from their own row or the next year's.

        Nothing in them is estimated, and their years may have gaps.
        """
        autumns = {count.year: (count.structure, count.slaughter) for count in self.counts}
        full = []
        for count in self.counts:
            known = {name: value for name, value in vars(count).items() if value is not None}
            left, taken = autumns.get(count.year + 1, (None, None))
            if left and taken:
                adults = (left.females + taken.females) + (left.males + taken.males)
                known.setdefault("adults_before_next_slaughter", adults)
                known.setdefault("calves_before_next_slaughter", left.calves + taken.calves)
            if {"adults_before_next_slaughter", "calves_before_next_slaughter"} <= known.keys():
                known["feeding_kg_per_reindeer"] = self.feeding_in(count)
                full.append(FullCount(**vars(count) | known))
        return tuple(full)

    @property
    def years_not_counted(self) -> list[int]:
        """The years with no count, between the first count and the last."""
        pairs = pairwise(count.year for count in self.counts)
        return [year for before, after in pairs for year in range(before + 1, after)]

    @property
    def observed_lichen_kg_ha(self) -> float | None:
        """The last survey's biomass."""
        return self.surveys[-1].lichen_kg_ha if self.surveys else None

    def _given(self, name: str) -> list[Any]:
        return [value for count in self.counts if (value := getattr(count, name)) is not None]


REFERENCE = District(
    name="reference",
    pasture_rotation=True,
    feeding_kg_per_reindeer=0.0,
    lichen_pasture_ha=1000.0,
    arboreal_pasture_ha=0.0,
    arboreal_lichen_kg_ha=0.0,
    relative_growth=1.0,
    heavy_metal_growth_loss_pct=0.0,
    infrastructure_pct=0.0,
)


@dataclass(frozen=True)
class Dataset:
    """Some districts, as `read_districts` gives them.

    Fields:
        districts: Each `District`.
        warnings, notes: What reading the files gave: the warnings, and the background. Each is a
            string that also has a `kind` and a `subject`.
        settings: A workbook's settings: parameter values by name. A group of them may have a
            `from_year`, and a `district` to which alone it applies.
    """

    districts: tuple[District, ...]
    warnings: tuple[Note, ...] = field(default=(), compare=False)
    settings: tuple[Mapping[str, Any], ...] = field(default=(), compare=False)
    notes: tuple[Note, ...] = field(default=(), compare=False)

    def select(self, names: str | int | Iterable[str | int] | None) -> tuple[District, ...]:
        """The named districts, or all. `reference` is known unless the data use that name.

        A name's case, spacing and Unicode form do not matter, unless they tell two districts apart.
        """
        if names is None:
            return self.districts
        is_one = isinstance(names, str) or not isinstance(names, Iterable)
        wanted = [str(name) for name in ([names] if is_one else names)]  # type: ignore[union-attr]
        if not wanted:
            raise InputError("Name at least one district, or leave the choice out to get all.")
        known = {district.name: district for district in self.districts}
        known.setdefault(REFERENCE.name, REFERENCE)
        by_key: dict[object, list[str]] = {}
        for name in known:
            by_key.setdefault(name_key(name), []).append(name)
        found, faults = {}, []
        for name in dict.fromkeys(wanted):
            match [name] if name in known else by_key.get(name_key(name), []):
                case [one]:
                    found[one] = known[one]
                case []:
                    faults.append(unknown_name("district", name, known))
                case several:
                    choices = " or ".join(map(repr, several))
                    faults.append(f"District {name!r} may be {choices}. Write it exactly.")
        if faults:
            raise InputError(*faults)
        return tuple(found.values())

    def to_records(self) -> list[dict[str, Any]]:
        """The districts as plain data, for the record of a run."""
        return [
            _used_fields(district)
            | {"counts": tuple(map(_used_fields, district.counts))}
            | {"surveys": tuple(map(_used_fields, district.surveys))}
            for district in self.districts
        ]

    @classmethod
    def from_records(cls, records: Iterable[Mapping[str, Any]]) -> "Dataset":
        """The inverse of `to_records`."""
        districts = []
        for record in records:
            values = dict(record)
            values["counts"] = tuple(HerdCount(**count) for count in record["counts"])
            values["surveys"] = tuple(LichenSurvey(**survey) for survey in record["surveys"])
            values["defaulted"] = tuple(record.get("defaulted", ()))
            districts.append(District(**values))
        return cls(tuple(districts))


def _used_fields(record: District | HerdCount | LichenSurvey) -> dict[str, Any]:
    """Those that do not have their defaults, which would make up most of a record."""
    return {
        name: value
        for name, declared in record.__dataclass_fields__.items()
        if (value := getattr(record, name)) != declared.default and value != {}
    }


def year_spans(years: Iterable[int]) -> str:
    """Rising years for a sentence, such as `2001–2003, 2007`."""
    runs = [
        [year for _, year in run]
        for _, run in groupby(enumerate(years), key=lambda pair: pair[1] - pair[0])
    ]
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)
