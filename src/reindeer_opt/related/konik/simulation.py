"""Follow the horses from year to year."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...parameters.scenario import Schedule
from ...parameters.table import Parameters
from ...wording import Caution
from ..contract import Outcome, RelatedModel
from .almanac import almanac
from .census import AgeTally, summary, yearly_row
from .checks import check
from .compiled import fastest_stepper
from .herd import Herd, founders, from_lists, to_lists
from .reproduction import after_births
from .stepping import Stepper
from .vegetation import ungrazed_kg_ha
from .year import Fates, live_year

_MOST_HORSES = 1_000_000


def simulate(
    schedule: Schedule,
    years: int,
    generator: np.random.Generator,
    state: dict[str, Any] | None,
    stepper: Stepper | None = None,
) -> Outcome:
    """Run one replicate, with the fastest loop at hand unless `stepper` names one."""
    first_year = 1 if state is None else state["year"] + 1
    check(schedule, first_year)
    if state is None:
        p = schedule.in_year(first_year)
        herd, vegetation_kg_ha = founders(p), ungrazed_kg_ha(p)
    else:
        herd, vegetation_kg_ha = from_lists(state["herd"]), state["vegetation_kg_ha"]
    span = range(first_year, first_year + years)
    course = _course(
        herd, vegetation_kg_ha, schedule, span, generator, stepper or fastest_stepper()
    )

    rows, counted, tally = [], [], AgeTally()
    for year, p, fates in course:
        rows.append(yearly_row(year, fates, p))
        counted.append(year > p["statistics.transient_years"])
        if counted[-1]:
            tally.add(fates, rows[-1]["collapse"])
    table, survivors = pd.DataFrame(rows), fates.survivors()
    return Outcome(
        rows=table,
        state={
            "year": span[-1],
            "vegetation_kg_ha": float(fates.vegetation_kg_ha[-1]),
            "herd": to_lists(survivors),
        },
        summary=summary(table[counted]),
        tables={"mortality_by_age": tally.table()},
        notes=_notes(any(counted), survivors, p),
    )


def _course(
    herd: Herd,
    vegetation_kg_ha: float,
    schedule: Schedule,
    span: range,
    generator: np.random.Generator,
    stepper: Stepper,
) -> Iterator[tuple[int, Parameters, Fates]]:
    tabulated, age_classes = None, 0
    for year in span:
        p = schedule.in_year(year)
        herd = after_births(herd, p, generator)
        if herd.size > _MOST_HORSES:
            raise InputError(
                f"By year {year} there are over {_MOST_HORSES:,} horses, too many to follow one "
                "by one. Lower vegetation.area_ha or the productivity."
            )
        oldest = int(herd.age_years.max(initial=0))
        if p is not tabulated or oldest >= age_classes:
            tabulated, age_classes = p, oldest + 10
            tables = almanac(p, age_classes)
        fates = live_year(herd, vegetation_kg_ha, p, tables, generator, stepper)
        yield year, p, fates
        herd, vegetation_kg_ha = fates.survivors(), fates.vegetation_kg_ha[-1]


def _notes(any_counted: bool, survivors: Herd, p: Parameters) -> tuple[str, ...]:
    notes = []
    if not any_counted:
        notes.append(
            f"The summary and the table by age leave out the first "
            f"{p['statistics.transient_years']} years, so they are empty. "
            "Run longer, or lower statistics.transient_years."
        )
    if not survivors.size:
        notes.append("The horses died out in at least one run; its empty years count as zeros.")
    return tuple(map(Caution, notes))


MODEL = RelatedModel(
    parameters=Parameters.from_toml(Path(__file__).with_name("parameters.toml")),
    default_years=250,
    simulate=simulate,
)
