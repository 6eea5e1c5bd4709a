"""A saved plan as the inputs and the decisions of a simulation."""

from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...inputs.names import name_key
from ...inputs.parameters.scenario import PathArgument, as_mapping, flat_changes, later_wins
from ...notes import Kind, Note, listed
from ...runs.arguments import WorkerOptions
from ...runs.processes import described
from ...runs.result import Result, plain
from ...runs.storage.migration import chosen_values, is_earlier, recorded_biology
from ...runs.storage.record import recorded_dataset, recorded_parameters
from ...runs.storage.saving import read_run
from ...runs.study import Study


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
    record, functions = saved.run, as_mapping("processes", shared.get("processes"))
    given = described(functions)
    if lacking := [
        n for n, source in record.get("processes", {}).items() if given.get(n) != source
    ]:
        raise InputError(
            f"The plan was made with your own functions for {', '.join(lacking)}. Simulate it in "
            "Python, and pass the same functions as processes."
        )
    planned = flat_changes(record["arguments"].get("changes", ()))
    return {
        **shared,
        "data": shared.get("data") or recorded_dataset(record),
        "biology": shared.get("biology") or recorded_biology(record),
        "wastage": recorded_parameters(record),
        "changes": later_wins([*planned, *flat_changes(shared.get("changes", ()))]),
    }


def steps(saved: Result) -> dict[str, Any]:
    """A plan's start and decisions as plain data, so that the record needs no other file."""
    classes, first = saved.tables["classes"], saved.rows.iloc[0]
    shares = classes["slaughter_share"].to_numpy().reshape(len(saved.rows), -1)
    return {
        "reindeer": classes["reindeer"].iloc[: shares.shape[1]].tolist(),
        "lichen_kg_ha": float(first["lichen_kg_ha"]),
        "mated_share": float(first["mated_share"]),
        "feed_kg": saved.rows["feed_kg_per_reindeer"].tolist(),
        "slaughter_shares": shares.tolist(),
    }


def plan_warnings(saved: Result, study: Study) -> Iterator[Note]:
    """What differs from the conditions for which the plan was made."""
    record, now = saved.run, plain(study.parameters.as_dict())
    then = plain(recorded_parameters(record).as_dict())
    others = [n for n in then if then[n] != now.get(n) and not n.startswith("winter.")]
    if recorded_biology(record) != study.biology:
        others.insert(0, "biology")
    if is_earlier(record):
        others.insert(0, "release of the model")
    if others:
        text = f"The plan was made with another {listed(others)}, and is not made again."
        yield Note(Kind.WARNING, "saved plan", text)
    yield from chosen_values(record)[1]
