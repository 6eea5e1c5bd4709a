"""A herd that runs for whole years, or a month at a time so that another model can drive it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, require_whole
from ...inputs.parameters.scenario import Overrides, Scenarios
from ...inputs.parameters.table import Parameters
from ..contract import Outcome, RelatedModel, Schedule, require_ordered, schedule_of
from .month import FIRST_YEAR, Month, run_month
from .physiology import (
    ADULTS,
    DAYS_IN_MONTH,
    DECEMBER,
    DOES,
    JANUARY,
    JUNE,
    KINDS,
    MALE_FAWNS,
    SHAPE,
    YEAR_CLASSES,
    Groups,
    Values,
    body_energy_kj,
    body_weight_kg,
)

DEFAULTS = Parameters.from_toml(Path(__file__).with_name("parameters.toml"))


_FAWN_SHAPE = (2, len(YEAR_CLASSES))
_SHAPES = {
    "numbers": SHAPE,
    "energy_kj": SHAPE,
    "newborn_kj": _FAWN_SHAPE,
    "peak_milk_kj": _FAWN_SHAPE,
}


class Herd:
    """The deer on the first day of `month` in `year`: at first 1 January of year 1.

    `parameters`, `scenario` and `changes` are those of `related.run`. `state` is what `state()`
    gave earlier; it holds the animals and the date, and no parameters.
    """

    def __init__(
        self,
        *,
        parameters: Overrides | None = None,
        scenario: Scenarios | None = None,
        changes: Sequence[Overrides] = (),
        state: Mapping[str, Any] | None = None,
    ) -> None:
        self._schedule = schedule_of(DEFAULTS, scenario, parameters, changes)
        require_ordered(
            [self._schedule.start, *self._schedule.stages.values()],
            ("mortality.least_newborn_kg", "less than", "growth.newborn_kg"),
            ("mortality.least_buck_kg", "less than", "growth.buck_full_kg"),
            ("mortality.least_doe_kg", "less than", "growth.doe_full_kg"),
        )
        if state is None:
            self.year, self.month = FIRST_YEAR, JANUARY
            self._groups = _starting_groups(self._schedule.in_year(FIRST_YEAR))
        else:
            self._groups = _restored_groups(state)
            self.year = require_whole("The state's year", state.get("year"), FIRST_YEAR)
            self.month = require_whole("The state's month", state.get("month"), JANUARY, DECEMBER)

    @property
    def population(self) -> float:
        """The bucks and does. This year's fawns join them on 1 January."""
        return float(self._groups.numbers[ADULTS].sum())

    def step(self, supply_kj: float | None = None, *, digestibility: float | None = None) -> Month:
        """Live one month on `supply_kj` of digestible energy. The defaults are the parameters'."""
        food = {f"food.supply_kj[{self.month - 1}]": supply_kj, "food.digestibility": digestibility}
        given = {name: value for name, value in food.items() if value is not None}
        p = self._schedule.in_year(self.year).with_values(given).as_dict()
        month = run_month(self._groups, self.year, self.month, p)
        self.year += self.month == DECEMBER
        self.month = self.month % DECEMBER + 1
        return month

    def groups(self) -> pd.DataFrame:
        """The number and mean weight of each of the 60 groups. The unborn have no weight."""
        weight_kg = body_weight_kg(self._groups.energy_kj, self._schedule.in_year(self.year))
        return pd.DataFrame(
            {
                "kind": np.repeat(KINDS, len(YEAR_CLASSES)),
                "year_class": np.tile(YEAR_CLASSES, len(KINDS)),
                "number": self._groups.numbers.flatten(),
                "weight_kg": np.where(weight_kg > 0, weight_kg, np.nan).flatten(),
            }
        )

    def state(self) -> dict[str, Any]:
        """The animals and the date as JSON data, from which a new `Herd` can go on."""
        tables = {name: getattr(self._groups, name).tolist() for name in _SHAPES}
        return {"year": self.year, "month": self.month, **tables}


def _starting_groups(p: Values) -> Groups:
    groups = Groups(**{name: np.zeros(shape) for name, shape in _SHAPES.items()})
    numbers, energy_kj = (
        table[:, p["start.year_class"] - 1] for table in (groups.numbers, groups.energy_kj)
    )
    numbers[ADULTS] = p["start.bucks"], p["start.does"]
    numbers[MALE_FAWNS] = p["start.young_per_doe"] * numbers[DOES]
    weight_kg = np.array([p["start.buck_weight_kg"], p["start.doe_weight_kg"]])
    energy_kj[ADULTS] = body_energy_kj(weight_kg, p) * (numbers[ADULTS] > 0)
    return groups


def _restored_groups(state: Mapping[str, Any]) -> Groups:
    tables = {}
    for name, shape in _SHAPES.items():
        try:
            table = tables[name] = np.array(state[name], dtype=float)
            if table.shape != shape or not (np.isfinite(table) & (table >= 0)).all():
                raise ValueError
        except (KeyError, TypeError, ValueError):
            raise InputError(
                f"The state's {name} must be {shape[0]} lists of {shape[1]} numbers of 0 or more, "
                "as Herd.state() gives them."
            ) from None
    return Groups(**tables)


_STARVED = ["starved_bucks", "starved_does", "starved_lactating_does", "starved_fawns"]
_FLOWS = ["born", "stillborn", *_STARVED, "orphaned_fawns", "other_deaths"]


def _simulate(
    schedule: Schedule, years: int, _: np.random.Generator, state: dict[str, Any] | None
) -> Outcome:
    herd = Herd(parameters=schedule.start, changes=schedule.changes, state=state)
    records = []
    for _month in range(years * len(DAYS_IN_MONTH)):
        census = _census(herd)
        records.append({**census, **asdict(herd.step())})
    months = pd.DataFrame(records)
    rows = _yearly(months)
    short_years = rows["year"][rows["need_met"] < 1]
    return Outcome(
        rows=rows,
        state=herd.state(),
        summary={
            "final_population": herd.population,
            "first_year_short_of_food": short_years.min(),
            **rows[_STARVED].sum(),
        },
        tables={"months": months, "groups": herd.groups()},
    )


def _census(herd: Herd) -> dict[str, float]:
    """The count on the first day of a month, before any births."""
    bucks, does, *fawns = np.sum(herd.state()["numbers"], axis=1)
    return {
        "year": herd.year,
        "month": herd.month,
        "population": herd.population,
        "bucks": bucks,
        "does": does,
        "fawns": sum(fawns) if herd.month > JUNE else 0.0,
    }


def _yearly(months: pd.DataFrame) -> pd.DataFrame:
    """The count on 1 January beside the totals of the year that follows."""
    counts = months[months["month"] == JANUARY].set_index("year")
    totals = months.groupby("year").sum()
    need_met = (totals["eaten_kj"] / totals["need_kj"]).rename("need_met")
    columns = [counts[["population", "bucks", "does"]], totals[_FLOWS], need_met]
    return pd.concat(columns, axis="columns").reset_index()


MODEL = RelatedModel(parameters=DEFAULTS, default_years=30, simulate=_simulate, state_key="numbers")
