"""A saved plan as the inputs and the rule of a simulation."""

from collections.abc import Mapping
from typing import Any

from ...errors import InputError
from ...inputs.names import name_key
from ...inputs.parameters.scenario import PathArgument, as_mapping, flat_changes, later_wins
from ...inputs.records import District
from ...model.herd import CLASSES
from ...model.simulation import Rule
from ...model.year import State
from ...runs.arguments import WorkerOptions
from ...runs.processes import described, wrapped
from ...runs.result import Result
from ...runs.storage.record import recorded_dataset, recorded_parameters
from ...runs.storage.saving import read_run
from ..rules import by_shares


def saved_plan(source: PathArgument | Result, district: str | int | None) -> Result:
    """The solved plan in `source`, which must be for `district` if one is named."""
    saved = source if isinstance(source, Result) else read_run(source)
    if saved.run["command"] not in ("plan", "solve_plan") or saved.rows.empty:
        raise InputError("The saved run is not a plan that was solved.")
    if district is not None and name_key(str(district)) != name_key(saved.summary["district"]):
        raise InputError(f"The plan is for district {saved.summary['district']}, not {district}.")
    return saved


def with_inputs_of(saved: Result, shared: WorkerOptions) -> WorkerOptions:
    """`shared`, with the plan's data, biology, parameters and changes beneath the user's own."""
    if shared.get("wastage") is not None:
        raise InputError(
            "A plan brings its own wastage. Set the wastage.… parameters to change it."
        )
    record, (functions, arguments) = saved.run, wrapped(shared.get("processes"))
    given, used = described(functions), record.get("processes", {})
    if lacking := [name for name, source in used.items() if given.get(name) != source]:
        raise InputError(
            f"The plan was made with your own functions for {', '.join(lacking)}. Simulate it in "
            "Python, and pass the same functions as processes."
        )
    planned = flat_changes(record["arguments"].get("changes", ()))
    values = dict(record["parameters"])
    own = {entry.name: values.pop(entry.name) for entry in arguments if entry.name in values}
    return {
        **shared,
        "data": shared.get("data") or recorded_dataset(record),
        "biology": shared.get("biology") or record.get("biology"),
        "wastage": recorded_parameters({**record, "parameters": values, "processes": {}}),
        "parameters": {**own, **as_mapping("parameters", shared.get("parameters"))},
        "changes": later_wins([*planned, *flat_changes(shared.get("changes", ()))]),
    }


def steps(saved: Result) -> dict[str, Any]:
    """A plan's start and decisions as plain data, so that the record needs no other file."""
    classes, first = saved.tables["classes"], saved.rows.iloc[0]
    shares = classes["slaughter_share"].to_numpy()
    return {
        "reindeer": classes["reindeer"].iloc[: len(CLASSES)].tolist(),
        "lichen_kg_ha": float(first["lichen_kg_ha"]),
        "mated_share": float(first["mated_share"]),
        "feed_kg": saved.rows["feed_kg_per_reindeer"].tolist(),
        "slaughter_shares": shares.reshape(-1, len(CLASSES)).tolist(),
    }


def following(plan: Mapping[str, Any], district: District) -> tuple[State, Rule]:
    """The start and the rule that a plan's `steps` give."""
    herd = [animals / district.lichen_pasture_ha for animals in plan["reindeer"]]
    start = State(herd, plan["lichen_kg_ha"], plan["mated_share"])
    return start, by_shares(plan["feed_kg"], plan["slaughter_shares"])
