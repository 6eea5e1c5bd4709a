"""The deer one by one: their energy, their deaths and their fawns."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...inputs.parameters.table import Parameters

# The calendar. Months are numbered from 1 for January, and a model year starts in November.


APRIL, JUNE, JULY, NOVEMBER = 4, 6, 7, 11
MODEL_YEAR = (11, 12, *range(1, 11))
DAYS = dict(enumerate((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31), start=1))
YARD_MONTHS = range(1, 4)
LEAF_MONTHS = range(4, 11)
HERB_MONTHS = range(6, 12)


# The deer, as arrays with one element for each animal, in order of rank.


Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass
class Herd:
    """Older deer come first, and males before females of the same age."""

    male: Flags
    age_months: Integers
    weight_kg: Floats
    autumn_weight_kg: Floats
    """The thesis's critical weight, from which a loss is measured."""
    fawns: Integers
    """How many fawns a doe carries or nurses."""

    @classmethod
    def of(cls, male: ArrayLike, age_months: ArrayLike, weight_kg: ArrayLike) -> "Herd":
        """Deer that have lost no weight and have no fawns, put in order of rank."""
        male, age_months = np.array(male, dtype=bool), np.array(age_months, dtype=np.int64)
        weight_kg = np.array(weight_kg, dtype=float)
        herd = cls(male, age_months, weight_kg, weight_kg.copy(), np.zeros_like(age_months))
        herd.keep(np.lexsort((~male, -age_months)))
        return herd

    def __len__(self) -> int:
        return len(self.male)

    @property
    def age_years(self) -> Integers:
        return self.age_months // 12

    @property
    def antlered(self) -> Flags:
        return self.male & (self.age_months >= 12)

    @property
    def weight_loss(self) -> Floats:
        """The fraction of its November weight that each deer has lost."""
        return 1 - self.weight_kg / self.autumn_weight_kg

    def keep(self, chosen: Flags | Integers) -> None:
        for name, values in vars(self).items():
            setattr(self, name, values[chosen])

    def remove(self, dead: Flags) -> int:
        """Take out the `dead`, and count them."""
        count = int(np.count_nonzero(dead))
        if count:
            self.keep(~dead)
        return count

    def add(self, youngest: "Herd") -> None:
        for name, values in vars(self).items():
            setattr(self, name, np.concatenate([values, getattr(youngest, name)]))


def starting_herd(parameters: Parameters) -> Herd:
    """The herd of the first November, with exponentially distributed ages in each sex."""
    deer = round(parameters["start.deer_per_km2"] * parameters["land.area_km2"])
    males = round(deer * parameters["start.male_share"])
    ages, weights = [], []
    for sex, count in (("male", males), ("female", deer - males)):
        quantiles = (np.arange(count) + 0.5) / count
        years = (-parameters[f"start.{sex}_mean_age"] * np.log1p(-quantiles)).astype(np.int64)
        ages.append(12 * years + NOVEMBER - JUNE)
        weights.append(np.take(parameters[f"start.{sex}_weight_kg"], years, mode="clip"))
    return Herd.of(np.arange(deer) < males, np.concatenate(ages), np.concatenate(weights))


# The seasonal energy budget: what a deer wants to eat, what it needs, and its weight.


# Times of year, on a scale where 1 is mid-January and 1.5 is the first of February.
_PEAK_APPETITE = 8.5
_GAIN_STARTS, _GAIN_ENDS = 4.0, 10.5
_MIDWINTER, _RUT = 2, NOVEMBER

_NURSING_MONTHS = 3
_MALE_FAWN_MONTHS = 10


class Budget(NamedTuple):
    """Each deer's budget in one month. The rates are in kcal a day per kg^0.75."""

    appetite: Floats
    maintenance: Floats
    gain: Floats
    """Kilograms gained for each kcal per kg^0.75 above maintenance."""


class Metabolism:
    """The curves of Figure 4, tabulated by sex (female, male) and month of life.

    All deer are born on 1 June, so the month of life gives the season too. The second year's
    twelve columns serve for every later year.
    """

    def __init__(self, parameters: Parameters) -> None:
        age = np.arange(24)
        month = (age + JUNE - 1) % 12 + 1
        mean = np.array(parameters["energy.mean_appetite"])[:, None]
        amplitude = np.array(parameters["energy.appetite_amplitude"])[:, None]
        appetite = mean + amplitude * _wave(month)
        appetite[1, month == JULY] -= parameters["energy.buck_july_dip"]
        _set_fawn_appetite(appetite, parameters)
        shift = parameters["energy.maintenance_shift"] * (age >= _NURSING_MONTHS)
        maintenance = mean + amplitude * _maintenance_lines(month) + shift
        as_fawn = age < np.array([[_NURSING_MONTHS], [_MALE_FAWN_MONTHS]])

        baseline = parameters["energy.baseline_kcal"]
        self._appetite: Floats = baseline * appetite
        self._maintenance: Floats = baseline * maintenance
        fawn_gain: float = parameters["energy.fawn_gain"]
        adult_gain: float = parameters["energy.adult_gain"]
        self._gain: Floats = np.where(as_fawn, fawn_gain, adult_gain)
        self._per_fawn = baseline * np.array(parameters["energy.cost_per_fawn"])

    def budget(self, herd: Herd, month: int) -> Budget:
        column = np.minimum(herd.age_months, 12 + herd.age_months % 12)
        cell = herd.male.astype(np.int64), column
        for_fawns = herd.fawns * self._per_fawn[month - 1]
        return Budget(
            self._appetite[cell] + for_fawns, self._maintenance[cell] + for_fawns, self._gain[cell]
        )


def demand_kcal(herd: Herd, budget: Budget, month: int) -> Floats:
    """What each deer would eat in the month, given enough."""
    demand: Floats = DAYS[month] * budget.appetite * herd.weight_kg**0.75
    return demand


def weight_change_kg(budget: Budget, fed: Floats, month: int) -> Floats:
    """The month's gain of deer that got the fraction `fed` of their demand."""
    return DAYS[month] * budget.gain * (fed * budget.appetite - budget.maintenance)


def _wave(month: np.ndarray) -> Floats:
    wave: Floats = np.cos(2 * np.pi * (month - _PEAK_APPETITE) / 12)
    return wave


def _maintenance_lines(month: np.ndarray) -> Floats:
    """A line up to the rut, through the wave where gain starts and ends, and one back down."""
    start, end = _wave(np.array([_GAIN_STARTS, _GAIN_ENDS]))
    corners = np.array([_MIDWINTER, _RUT])
    levels = start + (end - start) * (corners - _GAIN_STARTS) / (_GAIN_ENDS - _GAIN_STARTS)
    return np.asarray(np.interp(month, corners, levels, period=12))


def _set_fawn_appetite(appetite: Floats, parameters: Parameters) -> None:
    fourth, tenth = parameters["energy.male_fawn_appetite"]
    appetite[1, _NURSING_MONTHS:_MALE_FAWN_MONTHS] = np.linspace(
        fourth, tenth, _MALE_FAWN_MONTHS - _NURSING_MONTHS
    )
    appetite[:, :_NURSING_MONTHS] = np.linspace(
        parameters["energy.newborn_appetite"],
        appetite[:, _NURSING_MONTHS],
        _NURSING_MONTHS,
        endpoint=False,
        axis=1,
    )


# Who dies: by the hunt, of starvation, and of all other causes.


_AGE_CLASS_STARTS = np.array([1, 2, 10])


def shot(herd: Herd, parameters: Parameters, generator: np.random.Generator) -> Flags:
    chance = np.where(
        herd.antlered, parameters["harvest.antlered"], parameters["harvest.antlerless"]
    )
    dead: Flags = generator.random(len(herd)) < chance
    return dead


def starved(
    herd: Herd, change_kg: Floats, parameters: Parameters, generator: np.random.Generator
) -> Flags:
    """Figure 6, after a month's weight change. A deer that is gaining again is out of danger."""
    losses = parameters["deaths.starvation_onset"], parameters["deaths.starvation_certain"]
    chance = np.interp(herd.weight_loss, losses, (0, 1))
    return (generator.random(len(herd)) < chance) & (change_kg < 0)


def died_otherwise(herd: Herd, parameters: Parameters, generator: np.random.Generator) -> Flags:
    """One month's share of the deaths that depend on neither food nor density."""
    yearly = np.array([parameters["deaths.other_female"], parameters["deaths.other_male"]])
    monthly = 1 - (1 - yearly) ** (1 / 12)
    age_class = _AGE_CLASS_STARTS.searchsorted(herd.age_years, side="right")
    dead: Flags = generator.random(len(herd)) < monthly[herd.male.astype(np.int64), age_class]
    return dead


# Litters, which the winter's weight loss settles, and births.


def litters(herd: Herd, parameters: Parameters, generator: np.random.Generator) -> Integers:
    """Each deer's fawns: one of the two whole numbers around the mean that Figure 7 gives."""
    losses = parameters["fawning.harmless_loss"], parameters["fawning.barren_loss"]
    condition = np.interp(herd.weight_loss, losses, (1, 0))
    by_age = [parameters[f"fawning.fawns_per_{age}"] for age in ("fawn", "yearling", "adult")]
    at_best = np.take(by_age, herd.age_years, mode="clip")
    mean = np.where(herd.male, 0, at_best * condition)
    fawns: Integers = (mean + generator.random(len(herd))).astype(np.int64)
    return fawns


def newborns(herd: Herd, parameters: Parameters, generator: np.random.Generator) -> Herd:
    male = generator.random(herd.fawns.sum()) < parameters["fawning.male_share"]
    female_kg, male_kg = parameters["fawning.birth_weight_kg"]
    return Herd.of(male, np.zeros(len(male)), np.where(male, male_kg, female_kg))
