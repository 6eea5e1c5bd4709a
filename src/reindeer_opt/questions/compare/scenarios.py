"""The scenarios of a comparison, by name, as plain data that a record can hold."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...errors import InputError, unknown_name
from ...parameters.scenario import (
    Overrides,
    PathArgument,
    later_wins,
    read_scenario,
    shipped_scenarios,
)
from ...parameters.table import dotted
from ...study.changes import checked_changes
from ...study.study import Study
from ...text_files import expanded
from . import LONGEST_NAME, MOST_SCENARIOS, SCENARIOS, TODAY

ScenariosArgument = PathArgument | Iterable[PathArgument] | Mapping[str, Overrides] | None


def named_scenarios(given: ScenariosArgument) -> dict[str, dict[str, Any]]:
    """Each scenario's values, with any later ones under `change`. One alone is set beside today."""
    if isinstance(given, Mapping):
        if not all(isinstance(each, Mapping) for each in given.values()):
            raise InputError("Each named scenario must be a dictionary of parameter values.")
        _require_within_limits(list(map(str, given)))
        named = {str(name): dotted(values) for name, values in given.items()}
    else:
        sources = [given] if isinstance(given, str | PathLike) else list(given or SCENARIOS)
        sources = [TODAY, *sources] if len(sources) == 1 and sources != [TODAY] else sources
        stems = [Path(each).stem for each in sources]
        _require_within_limits(stems)
        names = stems if len(set(stems)) == len(stems) else list(map(str, sources))
        if len(set(names)) < len(names):
            raise InputError(f"A scenario is given twice among {', '.join(names)}.")
        named = dict(zip(names, map(_read, sources), strict=True))
    if len(named) < 2:
        named = {TODAY: {}} | named
    if len(named) < 2:
        raise InputError(f"Name a scenario to set beside {TODAY}.")
    return named


def _require_within_limits(names: list[str]) -> None:
    if len(names) > MOST_SCENARIOS:
        raise InputError(f"Compare at most {MOST_SCENARIOS} scenarios, not {len(names):,}.")
    if len(longest := max(names, key=len, default="")) > LONGEST_NAME:
        raise InputError(
            f"A scenario's name has at most {LONGEST_NAME} characters, and the one that begins "
            f"{longest[:30]!r} has {len(longest):,}."
        )


def _read(source: PathArgument) -> dict[str, Any]:
    known = [TODAY, *shipped_scenarios()]
    # Unlike `Path.is_file`, this does not raise on a path that is too long.
    if not os.path.isfile(expanded(source)):  # noqa: PTH113
        if source == TODAY:
            return {}
        if source not in known:
            raise InputError(f"{source} is no file. {unknown_name('scenario', str(source), known)}")
    values, changes = read_scenario(source)
    return values | {"change": changes} if changes else values


def under(study: Study, name: str, scenario: Mapping[str, Any]) -> Study:
    """`study` with a scenario's values and changes on top of its own."""
    values = dict(scenario)
    changes = values.pop("change", ())
    try:
        changed = study.with_values(values)
        changes = *study.changes, *checked_changes(changes, changed.parameters)
        return replace(changed, changes=later_wins(changes))
    except InputError as error:
        raise InputError(*(f"Scenario {name}: {fault}" for fault in error.faults)) from None
