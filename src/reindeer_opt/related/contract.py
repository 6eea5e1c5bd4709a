"""What a related model provides, and the dated changes that it may be given."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, require_whole
from ..inputs.parameters.scenario import (
    Overrides,
    Scenarios,
    as_mapping,
    flat_changes,
    later_wins,
    read_scenario,
    require_once_a_year,
    scenario_paths,
    stages_of,
)
from ..inputs.parameters.table import Parameters, dotted
from ..notes import Note


@dataclass(frozen=True)
class Schedule:
    """The parameters at the start of a run, and the changes that follow."""

    start: Parameters
    changes: Sequence[Overrides] = ()
    stages: Mapping[int, Parameters] = field(default_factory=dict)
    """Each year in which something changes, in order, with all parameters from then on."""

    def in_year(self, year: int) -> Parameters:
        """The parameters in force in `year`."""
        begun = [parameters for from_year, parameters in self.stages.items() if from_year <= year]
        return begun[-1] if begun else self.start

    def from_year(self, year: int) -> list[Parameters]:
        """The parameters in force in `year`, and after each later change."""
        return [self.in_year(year), *(p for later, p in self.stages.items() if later > year)]


@dataclass(frozen=True)
class Outcome:
    """One replicate of a run."""

    rows: pd.DataFrame
    """One row a year: `year`, `population`, then the model's own columns.

    A continued run repeats no row: its first year follows the last year here.
    """
    state: dict[str, Any]
    """All that the model needs to go on, as JSON data, apart from the random generator."""
    summary: Mapping[str, float | None] = field(default_factory=dict)
    """Figures about the run, which are averaged over replicates."""
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class RelatedModel:
    """A model's table and its simulation. Each model's package has one, called `MODEL`."""

    parameters: Parameters
    """Those in the section `start` shape only the first population, so no change may set them."""
    default_years: int
    simulate: Callable[[Schedule, int, np.random.Generator, dict[str, Any] | None], Outcome]
    """Run for some years, from a saved state or, given None, from the model's own start."""
    state_key: str
    """What its saved state holds, and that of no other model."""


def schedule_of(
    parameters: Parameters,
    scenario: Scenarios | None,
    overrides: Overrides | None,
    changes: Sequence[Overrides] = (),
    earlier: Sequence[Overrides] = (),
    next_year: int | None = None,
) -> Schedule:
    """Apply each scenario in turn, and then the `overrides` with the `changes`.

    A later source wins: what it sets from the first year on replaces any earlier change that has
    begun. A run that goes on in `next_year` has its `earlier` changes as its first source.
    """
    sources = [(f"{path}: ", *read_scenario(path)) for path in scenario_paths(scenario)]
    sources.append(("", dotted(as_mapping("parameters", overrides)), flat_changes(changes)))
    start, faults = parameters, list[str]()
    for origin, values, _ in sources:
        try:
            start = start.with_values(values)
        except InputError as error:
            faults += [origin + fault for fault in error.faults]
    if faults:
        raise InputError(*faults)
    if next_year is not None:
        _require_same_start(parameters, start, "a continued run")
        start = parameters  # The years that have been run keep their values.

    first_year, stacked = next_year or start.get("start.year", 1), list(earlier)
    for _, values, written in sources:
        own = _in_order(written)
        if next_year or any(change["from_year"] <= first_year for change in stacked):
            # Of two changes in one year the later wins, so this source's are moved to that year.
            moved = [change | {"from_year": max(change["from_year"], first_year)} for change in own]
            own = [values | {"from_year": first_year}, *moved]
        stacked += own
    kept = later_wins(stacked)
    stages = stages_of(start, kept)
    for year, changed in stages.items():
        _require_same_start(start, changed, f"the change from year {year}")
    return Schedule(start, kept, stages)


def _in_order(changes: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """One source's changes, by their checked years."""
    if any("district" in change for change in changes):
        raise InputError("A related model has no districts, so a change cannot name one.")
    require_once_a_year(changes)
    dated = [
        change | {"from_year": require_whole("A change's from_year", change.get("from_year"), 0)}
        for change in changes
    ]
    return sorted(dated, key=itemgetter("from_year"))


def _require_same_start(before: Parameters, after: Parameters, occasion: str) -> None:
    """Refuse a new value in the section `start`, which only shapes the first population."""
    faults = [
        f"{name} describes the start of a run, so {occasion} cannot set it."
        for name in before
        if name.startswith("start.") and after[name] != before[name]
    ]
    if faults:
        raise InputError(*faults)


def require_ordered(tables: Iterable[Parameters], *rules: tuple[str, str, str]) -> None:
    """Refuse values against a rule, which is a name, "less than" or "at most", and another name."""
    faults = [
        f"{low} ({p[low]:g}) must be {relation} {high} ({p[high]:g})."
        for p in tables
        for low, relation, high in rules
        if p[low] > p[high] or (p[low] == p[high] and relation == "less than")
    ]
    if faults:
        raise InputError(*dict.fromkeys(faults))
