"""The three tables: their columns, units and ranges."""

import math
from dataclasses import dataclass, replace

from ..errors import InputError

MOST_DISTRICTS = 10_000
MOST_YEARS = 500
YES_OR_NO = "yes or no"


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table. Those with no range hold a name or yes and no."""

    name: str
    unit: str
    meaning: str
    range: tuple[float, float] | None = None
    excluded: float | None = None
    """An end of the range that is itself not allowed."""
    plausible: tuple[float, float] = (0, math.inf)
    """A value other than zero outside this gets a warning."""
    likely_cause: tuple[str, str] = ("", "")
    """What the warning asks about a value that is too small, and about one that is too large."""
    may_be_nil: bool = True
    """Whether 0 is an ordinary value. If not, a 0 or a dash most likely stands for no value."""
    factor: int = 1
    """What turns a number into the table's unit, where a heading states another."""

    @property
    def is_key(self) -> bool:
        """Whether it is the district or the year, which say what a row is about."""
        return self in (NAME, YEAR)

    @property
    def allowed(self) -> str:
        """The range, in words."""
        if self.range is None:
            return self.unit
        low, high = self.range
        if self.excluded == low:
            return f"above {low:,} and at most {high:,}"
        if self.excluded == high:
            return f"at least {low:,} and below {high:,}"
        return f"from {low:,} to {high:,}"

    def allows(self, number: float) -> bool:
        """Whether `number` is in the range."""
        assert self.range is not None
        return self.range[0] <= number <= self.range[1] and number != self.excluded

    def is_plausible(self, number: float) -> bool:
        """Whether `number` needs no warning."""
        return number == 0 or self.plausible[0] <= number <= self.plausible[1]

    def checked(self, number: float) -> float:
        """Return `number`, a year as an int, or refuse it."""
        if not self.allows(number):
            if self is YEAR and 10_000 <= number < 100_000:
                raise InputError(
                    f"{number:.15g} looks like Excel's number for a date. {YEAR_ADVICE}"
                )
            raise InputError(f"must be {self.allowed} ({self.unit}), not {number:.15g}.")
        if self is not YEAR:
            return float(number) + 0.0  # Adding zero turns -0.0 into 0.0.
        if number != int(number):
            raise InputError(f"must be a whole year, not {number:.15g}.")
        return int(number)


@dataclass(frozen=True, eq=False)
class Table:
    """A table's name, which is also its file's or sheet's, and its columns."""

    name: str
    meaning: str
    main: Column
    """The one value without which a row says nothing."""
    core: tuple[Column, ...]
    """The columns that the model always needs, from the data or by default."""
    extras: tuple[Column, ...] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        """All of them."""
        return self.core + self.extras


YEAR_ADVICE = "Format the column as a number and type the year again, such as 2008."
_BILLION = 10**9
_AREA_CAUSES = ("Is it in km²? 1 km² is 100 ha.", "Is it in m²? 1 ha is 10,000 m².")

NAME = Column("district", "text", "The district's name or number, the same in every table")
YEAR = Column(
    "year",
    "year",
    "Calendar year, or herding year: 2019/20 is the autumn of 2019",
    (0, 9999),
    plausible=(1000, 2999),
    likely_cause=("Write all four digits.", ""),
)
ROTATION = Column(
    "pasture_rotation",
    YES_OR_NO,
    "Whether lichen pasture is grazed only in winter and early spring",
)

FEEDING = Column(
    "feeding_kg_per_reindeer",
    "kg",
    "Supplementary feed given to one animal in a winter",
    (0, 10_000),
    plausible=(0, 500),
    likely_cause=("", "Is it for one animal?"),
)
AREA = Column(
    "lichen_pasture_ha",
    "ha",
    "Area of ground lichen pasture",
    (0, _BILLION),
    excluded=0,
    plausible=(1000, 3e6),
    likely_cause=_AREA_CAUSES,
    may_be_nil=False,
)


def _count(name: str, meaning: str) -> Column:
    return Column(
        name,
        "animals",
        meaning,
        (0, _BILLION),
        plausible=(20, 500_000),
        likely_cause=("Is it in thousands?", ""),
        may_be_nil=False,
    )


def _part(name: str, meaning: str) -> Column:
    return Column(name, "animals", meaning, (0, _BILLION), plausible=(1, 500_000))


def _price(name: str, unit: str, meaning: str, most: int, usual: float, nil: bool) -> Column:
    causes = ("", "Is it in euros?")
    return Column(name, unit, meaning, (0, most), None, (0, usual), causes, may_be_nil=nil)


DISTRICTS = Table(
    "districts",
    "One row for each district. Only the name and the lichen pasture's area are required.",
    AREA,
    (
        NAME,
        ROTATION,
        FEEDING,
        AREA,
        Column(
            "arboreal_pasture_ha",
            "ha",
            "Area of forest with arboreal lichen; 0 if there is none",
            (0, _BILLION),
            plausible=(100, 3e6),
            likely_cause=_AREA_CAUSES,
        ),
        Column(
            "arboreal_lichen_kg_ha",
            "kg/ha",
            "Arboreal lichen within reach in a winter",
            (0, 10_000),
            plausible=(0, 100),
            likely_cause=("", "Is all of it within reach?"),
        ),
        Column(
            "relative_growth",
            "ratio",
            "Lichen growth relative to old pine forest, which is 1",
            (0, 5),
            plausible=(0.1, 1.5),
            may_be_nil=False,
        ),
        Column(
            "heavy_metal_growth_loss_pct",
            "%",
            "Lichen growth lost to heavy metals",
            (0, 100),
            plausible=(0, 90),
        ),
        Column(
            "infrastructure_pct",
            "%",
            "Area that infrastructure disturbs",
            (0, 100),
            plausible=(0, 75),
        ),
    ),
    (
        _count("permitted_herd", "Largest winter herd allowed, in counted animals"),
        _price("meat_price_eur_kg", "€/kg", "Price of carcass meat", 1000, 30, nil=False),
        _price("feed_price_eur_kg", "€/kg", "Price of feed, delivered", 100, 2, nil=False),
        _price("subsidy_eur_per_reindeer", "€", "Yearly subsidy for an animal", 10_000, 100, True),
    ),
)

WINTER_HERD = _count("reindeer_after_slaughter", "Herd left after this year's autumn slaughter")
STRUCTURE = (
    _count("females_after_slaughter", "Females over a year old in that herd"),
    _part("males_after_slaughter", "Males over a year old in that herd"),
    _part("calves_after_slaughter", "This year's calves in that herd"),
)
SLAUGHTER = (
    _part("females_slaughtered", "Females over a year old slaughtered this autumn"),
    _part("males_slaughtered", "Males over a year old slaughtered this autumn"),
    _part("calves_slaughtered", "Calves slaughtered this autumn"),
)
SLAUGHTERED = _part("reindeer_slaughtered", "All animals slaughtered this autumn")
COUNTS = Table(
    "herd_counts",
    "Optional. One row for each district and year. The herd after slaughter is enough.",
    WINTER_HERD,
    (
        NAME,
        YEAR,
        WINTER_HERD,
        _count("adults_before_next_slaughter", "Adults counted in the autumn of the next year"),
        _count("calves_before_next_slaughter", "Calves counted in the autumn of the next year"),
        Column(
            "traffic_predator_mortality_pct",
            "%",
            "Herd lost to traffic and predators in between",
            (0, 100),
            excluded=100,
            plausible=(0, 30),
        ),
        Column(
            "uncounted_pct",
            "%",
            "Animals that this year's count missed",
            (0, 100),
            excluded=100,
            plausible=(0, 50),
        ),
    ),
    (
        Column("count_is_complete", YES_OR_NO, "Whether the count missed only what the row says"),
        *STRUCTURE,
        *SLAUGHTER,
        SLAUGHTERED,
        Column(
            "calf_pct",
            "%",
            "Calves for each 100 females this autumn, before the slaughter",
            (0, 200),
            plausible=(5, 100),
            may_be_nil=False,
        ),
        replace(FEEDING, meaning="Feed given to one animal in the winter after this autumn"),
        Column(
            "compensation_eur",
            "€",
            "The whole district's compensation for this herding year's losses",
            (0, _BILLION),
        ),
    ),
)

LICHEN = Column(
    "lichen_kg_ha",
    "kg/ha",
    "Mean lichen biomass of the lichen pasture",
    (0, 50_000),
    plausible=(10, 8000),
    likely_cause=("Is it in t/ha? 1 t/ha is 1,000 kg/ha.", ""),
    may_be_nil=False,
)
STANDARD_ERROR = Column(
    "standard_error_kg_ha",
    "kg/ha",
    "Standard error of that mean, if the survey reports one",
    (0, 50_000),
    excluded=0,
)
SURVEYS = Table(
    "lichen_surveys",
    "Optional. One row for each district and survey.",
    LICHEN,
    (NAME, YEAR, LICHEN),
    (STANDARD_ERROR,),
)
TABLES = (DISTRICTS, COUNTS, SURVEYS)
