"""The record of how a result was computed."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib import metadata
from typing import Any

from ... import __version__
from ...errors import InputError
from ...inputs.parameters.reindeer import default_parameters, own_argument
from ...inputs.parameters.table import Parameters
from ...inputs.records import Dataset, District
from .migration import FORMAT_VERSION, chosen_values


def run_record(
    command: str,
    arguments: Mapping[str, Any],
    parameters: Parameters,
    *,
    districts: Sequence[District] | None = None,
    seed: int | None = None,
    solver: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Describe a call of the public function `command`.

    `arguments` are its keyword arguments as plain data, less `data`, `parameters` and `seed`, and
    less those that cannot change the answer. A rerun passes all four back to the function.
    """
    return {
        "format_version": FORMAT_VERSION,
        "command": command,
        "arguments": arguments,
        "inputs": None if districts is None else Dataset(tuple(districts)).to_records(),
        "parameters": parameters.as_dict(),
        "parameter_status": {name: entry.status for name, entry in parameters.entries.items()},
        "parameters_given": [name for name in parameters if parameters.is_users(name)],
        "seed": seed,
        "versions": _versions(),
        "solver": solver,
    }


def recorded_dataset(record: Mapping[str, Any]) -> Dataset | None:
    """The districts in the record of a run, if it has any."""
    try:
        return None if record["inputs"] is None else Dataset.from_records(record["inputs"])
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"The districts in the record are damaged: {error}.") from error


def recorded_parameters(record: Mapping[str, Any]) -> Parameters:
    """Today's table with the record's `chosen_values`, each with the status that it had."""
    values, _ = chosen_values(record)
    # The arguments of a user's own functions are in no shipped table.
    own = [
        own_argument(name, value)
        for name, value in record["parameters"].items()
        if name.partition(".")[0] in record.get("processes", ())
    ]
    entries = default_parameters().extended(own).with_values(values).entries
    statuses = {name: record["parameter_status"][name] for name in values}
    return Parameters(
        (
            replace(entry, status=statuses.get(name, entry.status))
            for name, entry in entries.items()
        ),
        [name for name in record["parameters_given"] if name in values],
    )


@cache
def _versions() -> dict[str, str]:
    versions = {"reindeer_opt": __version__, "python": platform.python_version()}
    for package in ("casadi", "numpy", "pandas", "pyomo", "scipy"):
        versions[package] = metadata.version(package)
    return versions
