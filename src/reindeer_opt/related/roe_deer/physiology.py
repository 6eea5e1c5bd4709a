"""A roe deer's weight, energy, young and survival, for all the herd's groups at once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

# The model's calendar: 365 days, with every birth on 1 June.


DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
JANUARY, FEBRUARY, JUNE, JULY, NOVEMBER, DECEMBER = 1, 2, 6, 7, 11, 12


def days_before(month: int) -> int:
    """The days of the year that have passed when `month` begins."""
    return sum(DAYS_IN_MONTH[: month - 1])


YEAR_DAYS = sum(DAYS_IN_MONTH)
GESTATION_DAYS = days_before(JUNE)
FAWN_DAYS = YEAR_DAYS - GESTATION_DAYS


# The 60 groups: bucks, does, male fawns and female fawns in each of 15 year classes. A fawn's year
# class is its mother's. Until June the fawns are unborn and have no body energy.


Array = NDArray[np.float64]
Values = Mapping[str, Any]

KINDS = ("bucks", "does", "male fawns", "female fawns")
BUCKS, DOES, MALE_FAWNS, FEMALE_FAWNS = range(4)
ADULTS, FAWNS = slice(0, 2), slice(2, 4)
YEAR_CLASSES = np.arange(1, 16)
SHAPE = (len(KINDS), len(YEAR_CLASSES))


@dataclass
class Groups:
    """The herd's whole state, with a row for each kind and a column for each year class."""

    numbers: Array
    energy_kj: Array
    """The mean energy in one animal's body."""
    newborn_kj: Array
    """For the two kinds of fawn, the body energy that they will have at birth."""
    peak_milk_kj: Array
    """For the two kinds of fawn, the daily milk from which the decline of autumn starts."""


def by_sex(male: float, female: float) -> Array:
    """A column that gives each kind the value of its sex."""
    return np.array([[male], [female], [male], [female]], dtype=float)


def ratio(top: Array, bottom: Array) -> Array:
    """`top / bottom`, and 0 where an empty group makes `bottom` 0."""
    return top / np.where(bottom > 0, bottom, np.inf)


def age(groups: Groups) -> float:
    """Move everyone up at the year's end, the fawns into class 1. Give the deaths of old age."""
    numbers, energy = groups.numbers, groups.energy_kj
    oldest = float(numbers[ADULTS, -1].sum())
    recruits = numbers[FAWNS].sum(axis=1)
    recruit_kj = ratio((numbers[FAWNS] * energy[FAWNS]).sum(axis=1), recruits)
    for table, youngest in ((numbers, recruits), (energy, recruit_kj)):
        table[ADULTS] = np.column_stack([youngest, table[ADULTS, :-1]])
        table[FAWNS] = 0
    return oldest


# Weight, body energy and growth.


KJ_PER_KCAL = 4.184


def body_energy_kj(weight_kg: Array, p: Values) -> Array:
    """The energy in a body of this weight."""
    return cast(Array, _kj_at_one_kg(p) * weight_kg ** p["body.energy_exponent"])


def body_weight_kg(energy_kj: Array, p: Values) -> Array:
    """The weight of a body that holds this energy."""
    return cast(Array, (energy_kj / _kj_at_one_kg(p)) ** (1 / p["body.energy_exponent"]))


def empty_weight_kg(weight_kg: Array, p: Values) -> Array:
    """The weight without gut contents."""
    factor = math.exp(p["body.empty_weight_intercept"])
    return cast(Array, factor * weight_kg ** p["body.empty_weight_exponent"])


def full_weight_kg(p: Values) -> Array:
    """The weight that each kind approaches when well fed."""
    return by_sex(p["growth.buck_full_kg"], p["growth.doe_full_kg"])


def growth_rate(p: Values) -> Array:
    """The share of the gap to its full weight that each kind can close, per month."""
    return by_sex(p["growth.buck_rate"], p["growth.doe_rate"])


def growth_curve_kg(newborn_kg: float, grown_kg: Array, age_months: Array, p: Values) -> Array:
    """The weight at an age, on a curve of the species' shape between two weights."""
    return grown_kg - (grown_kg - newborn_kg) * np.exp(-growth_rate(p) * age_months)


def possible_gain_kj(
    weight_kg: Array, energy_kj: Array, full_kg: Array, daily_rate: Array, p: Values
) -> Array:
    """The most energy that a body can add in a day. It depends on weight and not on age."""
    grown_kg = weight_kg + daily_rate * (full_kg - weight_kg)
    return np.maximum(body_energy_kj(grown_kg, p) - energy_kj, 0) * (energy_kj > 0)


def _kj_at_one_kg(p: Values) -> float:
    return 1000 * KJ_PER_KCAL * math.exp(p["body.energy_intercept"])


# The energy budget of a day: what an animal needs, and what its body gains or loses.


def upkeep_per_metabolic_kg(month: int, p: Values) -> Array:
    """Each kind's daily kJ for basal metabolism and for activity, heat and moult."""
    basal = p["energy.fasting_kj"] / (p["energy.rumen_efficiency"] * p["energy.urine_efficiency"])
    buck, doe = p["energy.buck_other_kj"][month - 1], p["energy.doe_other_kj"][month - 1]
    return cast(Array, basal + np.array([[buck], [doe], [doe], [doe]]))


def plant_storage_efficiency(p: Values) -> float:
    """The share of digestible plant energy, spent on growth, that ends up in the body."""
    return float(
        p["energy.storage_slope"] * p["food.digestibility"] + p["energy.storage_intercept"]
    )


def plant_need_kj(fixed_kj: Array, gain_kj: Array, milk_kj: Array, p: Values) -> Array:
    """The plant energy that pays for what milk leaves unpaid. Milk goes to growth first."""
    milk_efficiency = p["energy.milk_storage_efficiency"]
    milk_for_growth = np.minimum(milk_kj, gain_kj / milk_efficiency)
    plants_for_growth = (gain_kj - milk_efficiency * milk_for_growth) / plant_storage_efficiency(p)
    return cast(Array, np.maximum(fixed_kj - (milk_kj - milk_for_growth) + plants_for_growth, 0))


def body_change_kj(surplus_kj: Array, gain_kj: Array, milk_kj: Array, p: Values) -> Array:
    """Store what is left after the fixed costs, or make up a shortfall from the body."""
    milk_efficiency = p["energy.milk_storage_efficiency"]
    on_milk = np.minimum(np.minimum(surplus_kj, milk_kj), gain_kj / milk_efficiency)
    stored = milk_efficiency * on_milk + plant_storage_efficiency(p) * (surplus_kj - on_milk)
    mobilised = surplus_kj / p["energy.mobilisation_efficiency"]
    return cast(Array, np.where(surplus_kj < 0, mobilised, stored))


# Litter size, sex ratio and birth weight, which all depend on the doe's weight.


FIRST_BREEDING_CLASS = 2


def young_per_doe(doe_kg: Array, p: Values) -> Array:
    """One young, and a second by a chance that rises with weight."""
    if p["births.young_per_doe"] is not None:
        return np.full_like(doe_kg, p["births.young_per_doe"])
    excess_kg = np.maximum(empty_weight_kg(doe_kg, p) - p["births.twin_threshold_kg"], 0)
    return cast(Array, 2 - np.exp(-p["births.twin_rate"] * excess_kg))


def females_per_male(doe_kg: Array, p: Values) -> Array:
    """The sex ratio of the young: heavier does have more daughters."""
    if p["births.females_per_male"] is not None:
        return np.full_like(doe_kg, p["births.females_per_male"])
    slope = p["births.male_log_odds_slope"]
    return cast(Array, np.exp(-p["births.male_log_odds"] - slope * empty_weight_kg(doe_kg, p)))


def birth_weight_kg(doe_kg: Array, p: Values) -> Array:
    """The weight of each of a doe's young."""
    line = p["births.weight_slope"] * doe_kg + p["births.weight_intercept_kg"]
    return cast(Array, np.maximum(line, 0))


def implant(groups: Groups, p: Values) -> None:
    """Fix the number of young, at the turn of the year. They pass for males until February."""
    mothers = groups.numbers[DOES] * (YEAR_CLASSES >= FIRST_BREEDING_CLASS)
    groups.numbers[MALE_FAWNS] = mothers * young_per_doe(_doe_kg(groups, p), p)


def settle_sexes(groups: Groups, p: Values) -> None:
    """Divide the unborn young between the sexes, on 1 February."""
    odds = females_per_male(_doe_kg(groups, p), p)
    males = groups.numbers[FAWNS].sum(axis=0) / (1 + odds)
    groups.numbers[MALE_FAWNS], groups.numbers[FEMALE_FAWNS] = males, odds * males


def settle_birth_weight(groups: Groups, p: Values) -> None:
    """Fix the size at which the young will be born."""
    groups.newborn_kj[:] = body_energy_kj(birth_weight_kg(_doe_kg(groups, p), p), p)


def give_birth(groups: Groups, p: Values) -> tuple[float, float]:
    """Give the young their bodies, on 1 June. Count them, and those too light to live."""
    born = groups.numbers[FAWNS].copy()
    viable = body_weight_kg(groups.newborn_kj, p) >= p["mortality.least_newborn_kg"]
    groups.numbers[FAWNS] = born * viable
    groups.energy_kj[FAWNS] = groups.newborn_kj * (groups.numbers[FAWNS] > 0)
    return float(born.sum()), float(born[~viable].sum())


def _doe_kg(groups: Groups, p: Values) -> Array:
    return body_weight_kg(groups.energy_kj[DOES], p)


# The cost of pregnancy, from the delayed implantation on 1 January to the birth.


def gestation_cost_kj(numbers: Array, doe_kg: Array, day_of_year: int, p: Values) -> Array:
    """What a doe of each year class spends today on her unborn young."""
    litter_kg = ratio(numbers[FAWNS].sum(axis=0), numbers[DOES]) * birth_weight_kg(doe_kg, p)
    stored_per_kg = _uterus_kj_per_kg(day_of_year, p) - _uterus_kj_per_kg(day_of_year - 1, p)
    return litter_kg * float(stored_per_kg / p["gestation.efficiency"])


def _uterus_kj_per_kg(days: int, p: Values) -> float:
    percent = 100 * days / GESTATION_DAYS
    return KJ_PER_KCAL * math.exp(
        p["gestation.uterus_intercept"] + p["gestation.uterus_slope"] * percent
    )


# Milk: a fawn's whole need in June and July, then less and less until the end of November.


_LAST_DAY_OF_FULL_MILK = days_before(JULY + 1)


def milk_share_of_peak(day_of_year: int, p: Values) -> float:
    """Wood's lactation curve, from 1 August on."""
    days = day_of_year - _LAST_DAY_OF_FULL_MILK
    if days <= 0:
        return 1.0
    rise: float = days ** p["lactation.decline_exponent"]
    return rise * math.exp(-p["lactation.decline_rate"] * days)


def lactation_cost_kj(numbers: Array, milk_kj: Array, p: Values) -> Array:
    """What a doe of each year class spends today to give each of her fawns `milk_kj`."""
    milk_per_doe = ratio((numbers[FAWNS] * milk_kj).sum(axis=0), numbers[DOES])
    return milk_per_doe / float(p["lactation.efficiency"])


def withheld_share(doe_surplus_kj: Array, cost_kj: Array) -> Array:
    """The share of her milk that a doe holds back so as not to draw on her own body."""
    return ratio(np.minimum(np.maximum(-doe_surplus_kj, 0), cost_kj), cost_kj)


# Background deaths, which depend on age and sex, and starvation, which depends on weight.


_LAST_PRIME_CLASS = 6
_OLD_CLASS = 11


class WeightLimits(NamedTuple):
    """For each day of a month and each group, the least weight and the well-fed weight."""

    least_kg: Array
    well_fed_kg: Array


def yearly_survival(sex: str, p: Values) -> Array:
    """The background survival of a `buck` or `doe` in each year class: level, then a line."""
    prime, old = p[f"mortality.{sex}_survival"], p[f"mortality.old_{sex}_survival"]
    ageing = np.maximum(YEAR_CLASSES - _LAST_PRIME_CLASS, 0) / (_OLD_CLASS - _LAST_PRIME_CLASS)
    return np.asarray(np.clip(prime + (old - prime) * ageing, 0, 1))


def daily_survival(month: int, p: Values) -> Array:
    """Each group's background survival. The unborn die only with their mothers."""
    survival = np.ones(SHAPE)
    survival[BUCKS] = yearly_survival("buck", p) ** (1 / YEAR_DAYS)
    survival[DOES] = yearly_survival("doe", p) ** (1 / YEAR_DAYS)
    if month >= JUNE:
        survival[FAWNS] = p["mortality.fawn_survival"] ** (1 / FAWN_DAYS)
    return survival


def weight_limits(month: int, p: Values) -> WeightLimits:
    """The limits, which grow with age, at the start of each day of `month`."""
    days = DAYS_IN_MONTH[month - 1]
    age_months = np.full(SHAPE, float(month - JUNE))
    age_months[ADULTS] += 12 * YEAR_CLASSES
    age_months = np.maximum(age_months + np.arange(days).reshape(-1, 1, 1) / days, 0)
    least_grown_kg = by_sex(p["mortality.least_buck_kg"], p["mortality.least_doe_kg"])
    return WeightLimits(
        growth_curve_kg(p["mortality.least_newborn_kg"], least_grown_kg, age_months, p),
        growth_curve_kg(p["growth.newborn_kg"], full_weight_kg(p), age_months, p),
    )


def starvation_survival(weight_kg: Array, least_kg: Array, well_fed_kg: Array, p: Values) -> Array:
    """The share of each group that its weight lets live through a day."""
    if not p["mortality.graded"]:
        return (weight_kg >= least_kg).astype(np.float64)
    yearly = np.clip((weight_kg - least_kg) / (well_fed_kg - least_kg), 0, 1)
    return yearly ** (1 / YEAR_DAYS)
