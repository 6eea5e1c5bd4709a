"""The seals by age and sex, followed from summer to summer."""

import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...inputs.parameters.table import Parameters
from ...notes import Kind, Note
from ..contract import Outcome, RelatedModel, Schedule

# The age and sex classes, and one year's deaths, immigration, ageing and births.


class Rates(NamedTuple):
    """What carries the population from one summer to the next."""

    pup_mortality: float
    fertility: float
    influx: float
    female_mortality: float
    male_mortality: float
    first_pup_age: int


class Seals(NamedTuple):
    """The population in summer, just after the births."""

    young_females: tuple[float, ...]
    """Those too young to breed, aged 1, 2 and so on."""
    breeding_females: float
    males: float
    pups: float

    @property
    def females(self) -> float:
        """All females aged one or more."""
        return sum(self.young_females) + self.breeding_females

    @property
    def population(self) -> float:
        """All seals but the pups."""
        return self.females + self.males


def counted(animals: float, whole: bool) -> float:
    """`animals`, or the nearest whole number of them. Halves go up, unlike with `round`."""
    return math.floor(animals + 0.5) if whole else animals


def next_summer(seals: Seals, rates: Rates, whole: bool) -> Seals:
    """The population a year later."""
    female_survival = 1 - rates.female_mortality
    yearlings_of_each_sex = (seals.pups * (1 - rates.pup_mortality) + rates.influx) / 2
    aged = [yearlings_of_each_sex, *(female_survival * females for females in seals.young_females)]
    young, maturing = aged[: rates.first_pup_age - 1], aged[rates.first_pup_age - 1 :]
    # Recruits join their new class before it is rounded; the published figures depend on that.
    breeding = counted(female_survival * seals.breeding_females + sum(maturing), whole)
    return Seals(
        young_females=tuple(counted(females, whole) for females in young),
        breeding_females=breeding,
        males=counted((1 - rates.male_mortality) * seals.males + yearlings_of_each_sex, whole),
        pups=counted(rates.fertility * breeding, whole),
    )


# The stable starting population, and the fertility that keeps it stable.


def starting_fertility(p: Parameters) -> float:
    """The fertility that was given, or else the one whose pups just replace the deaths."""
    if p["start.fertility"] is not None:
        return float(p["start.fertility"])
    pups = (2 * _yearlings_of_each_sex(p) - p["start.influx"]) / (1 - p["start.pup_mortality"])
    fertility: float = pups / _breeding_females(p)
    if not 0 <= fertility <= 1:
        raise InputError(
            f"The starting population cannot be stable: it would need {fertility:.3g} pups a year "
            "per breeding female, and a seal has 0 to 1. Give start.fertility, or keep the start "
            "as it is and set the rates.* of the years that follow."
        )
    return fertility


def starting_seals(p: Parameters, whole: bool) -> Seals:
    """The classes of a population whose size and make-up do not change."""
    young = tuple(
        counted(_females_aged(age, p), whole) for age in range(1, p["start.first_pup_age"])
    )
    breeding = counted(_breeding_females(p), whole)
    # The males take up the rounding of the females' classes, so the total is the one asked for.
    males = max(counted(p["start.population"], whole) - sum(young) - breeding, 0)
    return Seals(young, breeding, males, counted(starting_fertility(p) * breeding, whole))


def _yearlings_of_each_sex(p: Parameters) -> float:
    years_lived_by_a_pair = 1 / p["start.female_mortality"] + 1 / p["start.male_mortality"]
    return float(p["start.population"] / years_lived_by_a_pair)


def _females_aged(age: int, p: Parameters) -> float:
    return float(_yearlings_of_each_sex(p) * (1 - p["start.female_mortality"]) ** (age - 1))


def _breeding_females(p: Parameters) -> float:
    return float(_females_aged(p["start.first_pup_age"], p) / p["start.female_mortality"])


# Where a year's rates come from: the user's own, else the period's, else the start's.


PERIODS = ("hunting", "recovery", "pollution", "immigration")


def rate_sources(year: int, p: Parameters) -> list[str]:
    """The name of the parameter that gives each of the `Rates` which lead to the summer `year`."""
    sections = ["rates", *reversed(_periods_begun(year, p))]
    sources = []
    for rate in Rates._fields:
        candidates = [f"{section}.{rate}" for section in sections]
        given = [name for name in candidates if p.get(name) is not None]
        sources.append(given[0] if given else f"start.{rate}")
    return sources


def rates_from(sources: list[str], p: Parameters) -> Rates:
    """The values of `sources`."""
    return Rates._make(
        starting_fertility(p) if name == "start.fertility" else p[name] for name in sources
    )


def _periods_begun(year: int, p: Parameters) -> list[str]:
    if not p["options.history"]:
        return []
    for earlier, later in pairwise(f"{period}.from_year" for period in PERIODS):
        if p[earlier] > p[later]:
            raise InputError(
                f"{earlier} = {p[earlier]} comes after {later} = {p[later]}. "
                f"The periods go in the order {', '.join(PERIODS)}."
            )
    return [period for period in PERIODS if p[f"{period}.from_year"] <= year]


# A run.


# Beyond this a float no longer holds every whole number.
_MOST_SEALS = 2**53


class Summer(NamedTuple):
    """One year's count, with the rates that led to it and the parameters that gave them."""

    year: int
    seals: Seals
    rates: Rates
    sources: list[str]


def summers(
    schedule: Schedule, years: int, state: dict[str, Any] | None = None
) -> Iterator[Summer]:
    """The start, unless the run goes on from `state`, and then each of `years` more summers."""
    if state is None:
        last_year = schedule.start["start.year"]
        p = schedule.in_year(last_year)
        seals = starting_seals(p, p["options.whole_animals"])
        sources = [f"start.{rate}" for rate in Rates._fields]
        yield Summer(last_year, seals, rates_from(sources, p), sources)
    else:
        last_year, seals = state["year"], Seals(**state["seals"])
    for year in range(last_year + 1, last_year + years + 1):
        p = schedule.in_year(year)
        sources = rate_sources(year, p)
        rates = rates_from(sources, p)
        seals = next_summer(seals, rates, p["options.whole_animals"])
        if seals.population > _MOST_SEALS:
            raise InputError(
                f"Nothing limits the seals' growth, and by {year} they are too many to count. "
                "Run fewer years."
            )
        yield Summer(year, seals, rates, sources)


def _simulate(
    schedule: Schedule, years: int, _: np.random.Generator, state: dict[str, Any] | None
) -> Outcome:
    course = list(summers(schedule, years, state))
    last = course[-1]
    given = schedule.start if state is None else schedule.in_year(course[0].year)
    return Outcome(
        rows=pd.DataFrame(map(_row, course)),
        state={"year": last.year, "seals": last.seals._asdict()},
        summary={
            "starting_fertility": starting_fertility(schedule.start),
            "final_population": last.seals.population,
        },
        notes=_unused_overrides(given, schedule, course),
    )


def _row(summer: Summer) -> dict[str, float]:
    seals = summer.seals
    return {
        "year": summer.year,
        "population": seals.population,
        "females": seals.females,
        "breeding_females": seals.breeding_females,
        "males": seals.males,
        "pups": seals.pups,
        "pup_mortality": summer.rates.pup_mortality,
        "fertility": summer.rates.fertility,
        "influx": summer.rates.influx,
    }


def _unused_overrides(
    given: Parameters, schedule: Schedule, course: list[Summer]
) -> tuple[Note, ...]:
    """Name each value of a rate or a period that the user gave and that no year drew on."""
    tables = [schedule.in_year(summer.year) for summer in course]
    dates = [f"{period}.from_year" for period in PERIODS]
    used = {
        (name, p[name])
        for summer, p in zip(course, tables, strict=True)
        for name in summer.sources + (dates if p["options.history"] else [])
    }
    unused = dict.fromkeys(
        (name, p[name])
        for p in (given, *tables)
        for name, entry in p.entries.items()
        if name.startswith(("rates", *PERIODS)) and entry.status == "user"
        if p[name] is not None and (name, p[name]) not in used
    )
    return tuple(
        Note(
            Kind.WARNING,
            name,
            f"{name} = {value:g} has no effect on {course[0].year}–{course[-1].year}: its period "
            "lies outside these years, or a change, rates.* or options.history = false takes its "
            "place.",
        )
        for name, value in unused
    )


MODEL = RelatedModel(
    parameters=Parameters.from_toml(Path(__file__).with_name("parameters.toml")),
    default_years=34,
    simulate=_simulate,
    state_key="seals",
)
