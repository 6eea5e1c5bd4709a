"""Scenarios: TOML files of overrides, some of which may start in a given year."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from operator import itemgetter
from os import PathLike
from pathlib import Path
from typing import Any, cast

from ...errors import InputError
from ...shipped import shipped_path
from ..text_files import expanded, read_text
from .table import Parameters, dotted

PathArgument = str | PathLike[str]
Scenarios = PathArgument | Sequence[PathArgument]
Overrides = Mapping[str, Any]

MOST_CHANGES = 5000
_MOST_BYTES = 1_000_000
# What a word processor or an e-mail makes of spaces, minus signs and quotation marks.
_TYPOGRAPHY = str.maketrans("\xa0\u202f\u2009−–“”‘’", "   --\"\"''", "\ufeff\u200b")
_SLIPS = (
    (r"=\s*[-+]?[\d.,]+\s*%", "Write a share as a fraction: 0.02 for 2%."),
    (r"=\s*[-+]?\d+[, ]\d", "Write decimals with a point, and nothing between thousands."),
    (r"=\s*[-+]?\.\d", "Write a zero before the decimal point."),
    (r"=\s*[^\W\d]", "Put a word in double quotes, and write true and false in lower case."),
    (r"^[^=\[]*$", "Write name = value, and begin a comment with #."),
)


def shipped_scenarios() -> dict[str, Path]:
    """The scenarios that come with the package, by name. A user's file of the same name wins."""
    return {path.stem: path for path in sorted(shipped_path("data/scenarios").glob("*.toml"))}


def read_scenario(path: PathArgument) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """A scenario's overrides by dotted name, and its `[[change]]` tables."""
    shipped = shipped_scenarios().get(str(path))
    file = expanded(path)
    # Unlike `Path.is_file`, this does not raise on a name that is too long.
    is_own = os.path.isfile(file)  # noqa: PTH113
    text = read_text(shipped if shipped and not is_own else file, _MOST_BYTES)
    text = text.translate(_TYPOGRAPHY)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}.{_advice(text, str(error))}") from error
    changes = document.pop("change", [])
    if not isinstance(changes, list) or not all(isinstance(change, dict) for change in changes):
        raise InputError(f"{path}: write each change as a [[change]] table with a from_year.")
    return _flattened(document, path), [_flattened(change, path) for change in changes]


def scenario_paths(scenario: Scenarios | None) -> Sequence[PathArgument]:
    """One scenario, several or none, in the order in which they apply."""
    if scenario is None:
        return ()
    paths = scenario if isinstance(scenario, list | tuple) else [scenario]
    if not all(isinstance(path, str | PathLike) for path in paths):
        raise InputError("scenario is a file or a list of files. Give values as parameters.")
    return cast(Sequence[PathArgument], paths)


def empty_scenario(path: PathArgument) -> list[str]:
    """A warning if the scenario sets nothing."""
    text = f"The scenario {path} sets nothing, so the defaults are used."
    return [] if any(read_scenario(path)) else [text]


def _flattened(table: Mapping[str, Any], path: PathArgument) -> dict[str, Any]:
    # TOML itself lets "economy.interest" in quotes stand beside interest under [economy].
    names = Counter(name for key, value in table.items() for name in dotted({key: value}))
    if repeated := [name for name, times in names.items() if times > 1]:
        raise InputError(*(f"{path}: {name} is given twice." for name in repeated))
    return dotted(table)


def _advice(text: str, problem: str) -> str:
    """The line that TOML refused, and how to mend the usual slips."""
    position = re.search(r"at line (\d+)", problem)
    line = text.split("\n")[int(position[1]) - 1] if position else text.rstrip().split("\n")[-1]
    advice = next((advice for slip, advice in _SLIPS if re.search(slip, line)), "")
    return f" The line is {line.strip()[:80]!r}. {advice}".rstrip()


def stages_of(start: Parameters, changes: Sequence[Overrides]) -> dict[int, Parameters]:
    """Each year in which one of `changes` comes, in order, with all parameters from then on."""
    stages, parameters = {}, start
    for change in sorted(changes, key=itemgetter("from_year")):
        stages[change["from_year"]] = parameters = parameters.with_values(new_values(change))
    return stages


def as_mapping(argument: str, given: object) -> dict[Any, Any]:
    """The `argument` of a public function as a dictionary. It may be a pandas Series, or None."""
    if given is None:
        return {}
    if not is_mapping(given):
        message = (
            f"{argument} must be a dictionary or a pandas Series of values by name, not "
            f"{type(given).__name__}."
        )
        if isinstance(given, list | tuple | zip):
            message += " Write dict(...) around a list of pairs."
        raise InputError(message)
    items = list(cast(Mapping[Any, Any], given).items())
    times = Counter(name for name, _ in items)
    if repeated := [name for name in times if times[name] > 1]:
        raise InputError(*(f"{argument}: {name} is given twice." for name in repeated))
    return dict(items)


def is_mapping(given: object) -> bool:
    """Whether `given` has values by name, as a dictionary, a Series and a DataFrame do."""
    return hasattr(given, "keys") and hasattr(given, "items")


def flat_changes(changes: Any) -> list[dict[str, Any]]:
    """A user's list of changes, each by dotted name."""
    if isinstance(changes, Sequence) and len(changes) > MOST_CHANGES:
        raise InputError(
            f"There are {len(changes):,} dated changes, and the limit is {MOST_CHANGES:,}."
        )
    if not isinstance(changes, Sequence) or not all(map(is_mapping, changes)):
        raise InputError("changes is a list of dictionaries, each with a from_year and new values.")
    return [dotted(as_mapping("A change", change)) for change in changes]


def new_values(change: Overrides) -> dict[str, Any]:
    """The parameter values of a flat change, without its year and its district."""
    return {name: value for name, value in change.items() if name not in ("from_year", "district")}


def require_once_a_year(changes: Sequence[Overrides]) -> None:
    """Refuse a parameter that `flat_changes` give two values for the same year and district."""
    first: dict[tuple[str, object, str], Any] = {}
    for change in changes:
        year, district = str(change.get("from_year")), change.get("district")
        for name, value in new_values(change).items():
            earlier = first.setdefault((year, district, name), value)
            if repr(earlier) != repr(value):
                where = f"district {district}" if year == "None" else f"the year {year}"
                raise InputError(f"{name} is given twice for {where}, as {earlier} and as {value}.")


def later_wins(changes: Sequence[Overrides]) -> tuple[dict[str, Any], ...]:
    """Changes from several sources, less the values that a later one replaces in the same year."""
    kept, seen = [], set[tuple[str, object, str]]()
    for change in reversed(changes):
        year, district = change.get("from_year"), change.get("district")
        left = {
            name: value
            for name, value in new_values(change).items()
            if seen.isdisjoint({(str(year), district, name), (str(year), None, name)})
        }
        if left:
            where = {} if district is None else {"district": district}
            kept.append({"from_year": year, **where, **left})
        seen |= {(str(year), district, name) for name in left}
    return tuple(reversed(kept))
