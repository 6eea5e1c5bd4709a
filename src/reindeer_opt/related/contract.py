"""What a related model provides, and the dated changes that it may be given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, require_whole
from ..inputs.parameters.scenario import (
    Overrides,
    Scenarios,
    Schedule,
    apply_overrides,
    build_schedule,
    flat_changes,
    read_scenario,
    require_once_a_year,
    scenario_paths,
)
from ..inputs.parameters.table import Parameters, dotted
from ..notes import Note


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


def with_settings(
    parameters: Parameters, scenario: Scenarios | None, overrides: Overrides | None
) -> tuple[Parameters, list[Overrides]]:
    """Apply each scenario in turn and then the `overrides`. Also give the scenarios' changes."""
    changes: list[Overrides] = []
    for path in scenario_paths(scenario):
        parameters, own_changes = apply_overrides(parameters, path)
        require_once_a_year(flat_changes(own_changes))
        changes += own_changes
    return apply_overrides(parameters, None, overrides)[0], changes


def checked_schedule(start: Parameters, changes: Sequence[Overrides]) -> Schedule:
    """Stack `changes` on `start`, and refuse any that would alter the first population."""
    schedule = build_schedule(start, changes)
    for year, parameters in dict(schedule.stages).items():
        require_same_start(start, parameters, f"the change from year {year}")
    return schedule


def require_same_start(before: Parameters, after: Parameters, occasion: str) -> None:
    """Refuse a new value in the section `start`, which only shapes the first population."""
    faults = [
        f"{name} describes the start of a run, so {occasion} cannot set it."
        for name in before
        if name.startswith("start.") and after[name] != before[name]
    ]
    if faults:
        raise InputError(*faults)


def continued_changes(
    earlier: Sequence[Overrides],
    next_year: int,
    scenario: Scenarios | None,
    new: Sequence[Overrides],
    overrides: Overrides,
) -> list[Overrides]:
    """The changes of a run that goes on in `next_year`, ordered so that what is new wins.

    In that year come the scenarios' own values, then the new changes whose year has passed, then
    the overrides. So giving the same scenario again alters nothing.
    """
    from_files = [read_scenario(path)[0] for path in scenario_paths(scenario)]
    overdue = sorted((change for change in new if _from_year(change) < next_year), key=_from_year)
    at_once = [dotted(values) for values in (*from_files, *overdue, overrides) if values]
    return [
        *earlier,
        *({**values, "from_year": next_year} for values in at_once),
        *(change for change in new if _from_year(change) >= next_year),
    ]


def early_change_notes(schedule: Schedule, first_year: int) -> list[str]:
    """Point out each change that precedes a new run, and each given value that it never uses."""
    early = [
        f"The change from year {year} holds from the start: the run begins in year {first_year}."
        for year, _ in schedule.stages
        if year < first_year
    ]
    replaced = [
        f"The value given for {name} is not used: a change replaces it from the first year."
        for name, entry in schedule.start.entries.items()
        if entry.status == "user" and schedule.in_year(first_year)[name] != entry.value
    ]
    return early + replaced


def late_change_notes(schedule: Schedule, last_year: int) -> list[str]:
    """Point out each change that the run did not reach."""
    return [
        f"The change from year {year} has no effect yet: the run ends in year {last_year}."
        for year, _ in schedule.stages
        if year > last_year
    ]


def _from_year(change: Overrides) -> int:
    return require_whole("A change's from_year", change.get("from_year"), 0)
