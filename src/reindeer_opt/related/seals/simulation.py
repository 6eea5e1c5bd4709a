"""Follow the seals from summer to summer."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...parameters.scenario import Schedule
from ...parameters.table import Parameters
from ...wording import InputWarning
from ..contract import Outcome, RelatedModel
from .classes import Rates, Seals, next_summer
from .history import PERIODS, rate_sources, rates_from
from .stable import starting_fertility, starting_seals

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
        notes=tuple(map(InputWarning, _unused_overrides(given, schedule, course))),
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
) -> tuple[str, ...]:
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
        f"{name} = {value:g} has no effect on {course[0].year}–{course[-1].year}: its period lies "
        "outside these years, or a change, rates.* or options.history = false takes its place."
        for name, value in unused
    )


MODEL = RelatedModel(
    parameters=Parameters.from_toml(Path(__file__).with_name("parameters.toml")),
    default_years=34,
    simulate=_simulate,
)
