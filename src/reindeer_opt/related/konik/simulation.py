"""Follow the horses from year to year, and count them as the paper does."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...inputs.parameters.table import Parameters
from ...notes import Kind, Note
from ..contract import Outcome, RelatedModel, Schedule, require_ordered
from .compiled import fastest_stepper
from .equations import Array, foaling_day, ungrazed_kg_ha
from .herd import Herd, after_births, founders, from_lists, of_breeding_age, to_lists
from .stepping import Fates, Stepper, almanac, live_year

_MOST_HORSES = 1_000_000
_CYCLE_YEARS = 3


def check(schedule: Schedule, first_year: int) -> None:
    """Refuse parameters that conflict from `first_year` on."""
    require_ordered(
        schedule.from_year(first_year),
        ("growth.birth_structure_kg", "less than", "growth.adult_structure_kg"),
        ("mortality.starvation_condition", "less than", "energy.target_condition"),
        ("vegetation.winter_kg_ha", "at most", "vegetation.summer_kg_ha"),
        ("energy.catabolic_mj_kg", "at most", "energy.anabolic_mj_kg"),
        ("milk.energy_mj_kg", "at most", "milk.cost_mj_kg"),
    )
    day = foaling_day(schedule.in_year(1))
    for p in schedule.from_year(first_year):
        if foaling_day(p) != day:
            raise InputError(
                f"Foaling cannot move from day {day} to day {foaling_day(p)} during a run, since "
                "all horses share a birthday. Keep the sum of reproduction.fetal_start_day and "
                "reproduction.fetal_days, or set them from the start."
            )


def yearly_row(year: int, fates: Fates, p: Parameters) -> dict[str, Any]:
    """The herd just after the births, and what befell it until the next."""
    herd, deaths = fates.herd, np.count_nonzero(fates.died)
    return {
        "year": year,
        "population": herd.size,
        "births": np.count_nonzero(herd.age_years == 0),
        "yearlings": np.count_nonzero(herd.age_years == 1),
        "breeding_mares": np.count_nonzero(of_breeding_age(herd, p)),
        "deaths": deaths,
        "starved": np.count_nonzero(fates.starved),
        "vegetation_kg_ha": fates.vegetation_kg_ha[1:].mean(),
        "collapse": bool(deaths > p["statistics.collapse_toll"] * herd.size),
        "snow": fates.snow,
    }


class AgeTally:
    """Horses and their deaths by age and sex, summed over collapse years and over the others."""

    def __init__(self) -> None:
        # By quantity, age, sex and kind of year.
        self._sums = np.zeros((4, 0, 2, 2))

    def add(self, fates: Fates, collapse: bool) -> None:
        """Count one more year."""
        ages, known = fates.herd.age_years, self._sums.shape[1]
        classes = max(ages.max(initial=0) + 1, known)
        if classes > known:
            self._sums = np.pad(self._sums, [(0, 0), (0, classes - known), (0, 0), (0, 0)])
        groups = 2 * ages + fates.herd.female
        quantities = (None, fates.died, fates.starved, fates.starved * fates.days_lived)
        for sums, weights in zip(self._sums, quantities, strict=True):
            sums[..., int(collapse)] += np.bincount(groups, weights, 2 * classes).reshape(-1, 2)

    def table(self) -> pd.DataFrame:
        """One row for each age, sex and kind of year that occurred."""
        seen = self._sums[0] > 0
        ages, female, collapse = np.nonzero(seen)
        horses, deaths, starved, days = self._sums[:, seen]
        return pd.DataFrame(
            {
                "age_years": ages,
                "female": female.astype(bool),
                "collapse": collapse.astype(bool),
                "horses": horses.astype(np.int64),
                "deaths": deaths.astype(np.int64),
                "starved": starved.astype(np.int64),
                "mortality": deaths / horses,
                "days_to_starvation": days / np.where(starved > 0, starved, np.nan),
            }
        )


def summary(rows: pd.DataFrame) -> dict[str, float | None]:
    """The paper's main statistics of some years, each missing if there are too few."""
    return {
        "mean_population": rows["population"].mean(),
        "mean_births": rows["births"].mean(),
        "mean_deaths": rows["deaths"].mean(),
        "collapse_share": rows["collapse"].mean(),
        "autocorrelation_3_years": autocorrelation(rows["population"].to_numpy(), _CYCLE_YEARS),
    }


def autocorrelation(series: Array, lag: int) -> float | None:
    """The sample autocorrelation, or None for a series that is too short or constant."""
    if len(series) <= lag or np.ptp(series) == 0:
        return None
    deviations = series - series.mean()
    return float(deviations[lag:] @ deviations[:-lag] / (deviations @ deviations))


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
    stepper = stepper or fastest_stepper()

    rows, counted, tally = [], [], AgeTally()
    tabulated, age_classes = None, 0
    for year in range(first_year, first_year + years):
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
        herd, vegetation_kg_ha = fates.survivors(), float(fates.vegetation_kg_ha[-1])

        rows.append(yearly_row(year, fates, p))
        counted.append(year > p["statistics.transient_years"])
        if counted[-1]:
            tally.add(fates, rows[-1]["collapse"])

    table = pd.DataFrame(rows)
    return Outcome(
        rows=table,
        state={"year": year, "vegetation_kg_ha": vegetation_kg_ha, "herd": to_lists(herd)},
        summary=summary(table[counted]),
        tables={"mortality_by_age": tally.table()},
        notes=_notes(any(counted), herd, p),
    )


def _notes(any_counted: bool, survivors: Herd, p: Parameters) -> tuple[Note, ...]:
    notes = []
    if not any_counted:
        notes.append(
            f"The summary and the table by age leave out the first "
            f"{p['statistics.transient_years']} years, so they are empty. "
            "Run longer, or lower statistics.transient_years."
        )
    if not survivors.size:
        notes.append("The horses died out in at least one run; its empty years count as zeros.")
    return tuple(Note(Kind.WARNING, "summary", text) for text in notes)


MODEL = RelatedModel(
    parameters=Parameters.from_toml(Path(__file__).with_name("parameters.toml")),
    default_years=250,
    simulate=simulate,
    state_key="vegetation_kg_ha",
)
