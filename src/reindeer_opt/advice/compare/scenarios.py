"""The scenarios of a comparison, by name, as plain data that a record can hold."""

import os
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import InputError, unknown_name
from ...inputs.parameters.scenario import (
    Overrides,
    PathArgument,
    as_mapping,
    is_mapping,
    read_scenario,
    shipped_scenarios,
)
from ...inputs.parameters.table import dotted
from ...inputs.text_files import expanded
from ...runs.study import Study
from . import LONGEST_NAME, MOST_SCENARIOS, SCENARIOS, TODAY

ScenariosArgument = PathArgument | Iterable[PathArgument] | Mapping[str, Overrides] | None


def named_scenarios(given: ScenariosArgument) -> dict[str, dict[str, Any]]:
    """Each scenario's values, with any later ones under `change`. One alone is set beside today."""
    is_series_of_names = isinstance(given, pd.Series) and not any(map(is_mapping, given))
    if is_mapping(given) and not is_series_of_names:
        by_name = as_mapping("scenarios", given)
        if not all(map(is_mapping, by_name.values())):
            raise InputError("Each named scenario must be a dictionary of parameter values.")
        _require_within_limits(list(map(str, by_name)))
        named = {
            str(name): dotted(as_mapping(f"Scenario {name}", values))
            for name, values in by_name.items()
        }
    else:
        sources = _sources(given)
        stems = [Path(source).stem for source in sources]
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


def _sources(given: Any) -> list[PathArgument]:
    """The files and shipped names, with today before one that is alone."""
    if given is None:
        return list(SCENARIOS)
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    sources: list[Any] = [given] if is_one else list(given)
    for source in sources:
        if not isinstance(source, str | PathLike):
            raise InputError(f"A scenario is a file or the name of a shipped one, not {source!r}.")
    if len(sources) == 1 and sources != [TODAY]:
        return [TODAY, *sources]
    return sources or list(SCENARIOS)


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
        return study.with_values(values, changes, f"the scenario {name}")
    except InputError as error:
        raise InputError(*(f"Scenario {name}: {fault}" for fault in error.faults)) from None
