"""Run a related model by name, in seeded replicates, from its start or from a saved state."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd

from ..errors import InputError, require_whole, unknown_name
from ..inputs.parameters.scenario import (
    Overrides,
    PathArgument,
    Scenarios,
    empty_scenario,
    scenario_paths,
)
from ..notes import Kind, Note
from ..runs.options import Option
from ..runs.parallel import run_tasks
from ..runs.result import Result
from ..runs.storage.listing import list_parameters
from ..runs.storage.record import run_record
from ..runs.storage.saving import read_run
from ..runs.view import Column, Table, View
from .contract import Outcome, RelatedModel, Schedule, schedule_of


def _conclusion(result: Result) -> str:
    population = result.rows.groupby("year")["population"].mean()
    runs = result.run["arguments"]["runs"]
    return (
        f"{f'On average over {runs:,} runs, the' if runs > 1 else 'The'} population goes from "
        f"{population.iloc[0]:,.0f} in year {population.index[0]} to {population.iloc[-1]:,.0f} in "
        f"year {population.index[-1]}. Its mean is {population.mean():,.0f}."
    )


_FORMATS = {
    ",.0f": (
        *("population", "females", "breeding_females", "males", "pups", "influx"),
        *("vegetation_kg_ha", "winter_browse_kg"),
        *("aspen_eaten_kg", "cedar_eaten_kg", "herb_eaten_kg"),
    ),
    ",.1f": (
        *("deer_per_km2", "stillborn", "starved_bucks", "starved_does", "starved_lactating_does"),
        *("starved_fawns", "orphaned_fawns"),
    ),
    ".2f": ("pup_mortality", "fertility", "need_met"),
}
_ROWS = Table(
    "One for each year. Each model has its own columns, which its page explains.",
    {
        name: Column("", optional=True, format=number_format)
        for number_format, names in _FORMATS.items()
        for name in names
    },
)
VIEW = View(rows=_ROWS, conclusion=_conclusion, figures=f"{__package__}.figures")

NAMES = ("seals", "konik", "roe-deer", "deer-aspen")
_COMMAND = "related.run"
_MOST_YEARS = 100_000
_MOST_RUN_YEARS = 1_000_000

_Start = tuple[np.random.Generator, dict[str, Any] | None]


def run(
    name: Annotated[str, Option("seals, konik, roe-deer or deer-aspen.", positional=True)],
    *,
    years: Annotated[
        int | None, Option(f"The years to run, up to {_MOST_YEARS:,}. Default: the model's own.")
    ] = None,
    runs: Annotated[
        int | None,
        Option(
            "Replicates, up to 10,000, and a million years in all. With several, every table gains "
            "the column `run`. Default: 1."
        ),
    ] = None,
    seed: Annotated[int | None, Option("The seed of a new run. Default: 0.")] = None,
    parameters: Overrides | None = None,
    scenario: Scenarios | None = None,
    changes: Sequence[Overrides] = (),
    start: Annotated[
        PathArgument | Result | Sequence[Mapping[str, Any]] | None,
        Option(
            "A saved run to go on from, with its parameters, changes and random numbers, as if it "
            "had never stopped. New values apply from the first new year.",
            "Also a result, or its `final_states`.",
            flags=("--continue-from",),
            kind=Path,
        ),
    ] = None,
    jobs: int = 1,
    progress: bool = False,
) -> Result:
    """Simulate one of the four related models. Each model's own page explains its columns.

    Rows:
        year: The year.
        population: The number of animals, as each model's page defines it.

    Summary:
        model: The model's name. Its own further fields are means over the replicates.
        final_states: What a continued run starts from.
    """
    model = _model(name)
    years = require_whole("years", model.default_years if years is None else years, 1, _MOST_YEARS)
    if seed is not None:
        require_whole("seed", seed, 0)
    if isinstance(start, str | PathLike | Result):
        earlier = _run_to_continue(name, start, seed)
        inherited = model.parameters.with_values(earlier.run["parameters"])
        past = earlier.run["arguments"]["changes"], int(earlier.rows["year"].max()) + 1
        schedule = schedule_of(inherited, scenario, parameters, changes, *past)
        states, seed = earlier.summary["final_states"], earlier.run["seed"]
    else:
        schedule = schedule_of(model.parameters, scenario, parameters, changes)
        states, seed = start, seed or 0

    starts = _starts(states, runs, seed)
    if any(state is not None and model.state_key not in state for _, state in starts):
        raise InputError(f"start holds the final_states of another model than {name}.")
    if years * len(starts) > _MOST_RUN_YEARS:
        raise InputError(f"years times runs must be at most {_MOST_RUN_YEARS:,}.")
    simulate = partial(_simulate, name, schedule, years)
    answers = run_tasks(simulate, starts, jobs=jobs, progress=name if progress else None)
    outcomes = [outcome for outcome, _ in answers]
    rows = _stacked([outcome.rows for outcome in outcomes])
    means = pd.DataFrame([outcome.summary for outcome in outcomes], dtype=float).mean().to_dict()
    unused = [text for path in scenario_paths(scenario) for text in empty_scenario(path)]
    unused += _on_changes(schedule, rows["year"], is_new=states is None)
    notes = [Note(Kind.WARNING, "changes", text) for text in unused]
    notes += [note for outcome in outcomes for note in outcome.notes]
    arguments = {
        "name": name,
        "years": years,
        "runs": len(outcomes),
        "changes": schedule.changes,
        "start": states,
    }
    return Result(
        rows=rows,
        summary={"model": name, **means, "final_states": [state for _, state in answers]},
        run=run_record(_COMMAND, arguments, schedule.start, seed=seed),
        tables={
            table: _stacked([outcome.tables[table] for outcome in outcomes])
            for table in outcomes[0].tables
        },
        notes=tuple(dict.fromkeys(notes)),
        view=VIEW,
    )


def parameter_table(
    name: str, *, parameters: Overrides | None = None, scenario: Scenarios | None = None
) -> Result:
    """Every parameter of the model `name`, with its value, unit, range, meaning and status.

    Arguments:
        name: "seals", "konik", "roe-deer" or "deer-aspen".

    Rows: As in `parameter_table`.
    """
    settled = schedule_of(_model(name).parameters, scenario, parameters).start
    return list_parameters("related.parameter_table", {"name": name}, settled)


def _model(name: str) -> RelatedModel:
    if name not in NAMES:
        raise InputError(unknown_name("model", name, NAMES))
    model: RelatedModel = import_module(f".{name.replace('-', '_')}", __package__).MODEL
    return model


def _run_to_continue(name: str, start: PathArgument | Result, seed: int | None) -> Result:
    earlier = start if isinstance(start, Result) else read_run(start)
    record = earlier.run
    if record["command"] != _COMMAND or record["arguments"]["name"] != name:
        raise InputError(f"A run of {name} can only go on from another run of {name}.")
    if seed not in (None, record["seed"]):
        raise InputError(
            f"A continued run keeps the random numbers of its seed, {record['seed']}, "
            f"so seed cannot be {seed}."
        )
    return earlier


def _on_changes(schedule: Schedule, years: pd.Series, is_new: bool) -> Iterator[str]:
    """Point out each change outside the run's `years`, and each given value that it never uses."""
    first, last = years.min(), years.max()
    for year in schedule.stages:
        if year > last:
            yield f"The change from year {year} has no effect yet: the run ends in year {last}."
        elif year < first and is_new:
            yield f"The change from year {year} holds from the start, which is year {first}."
    at_first = schedule.in_year(first)
    for name, entry in schedule.start.entries.items():
        if is_new and entry.status == "user" and at_first[name] != entry.value:
            yield f"The value given for {name} is not used: a change replaces it from the start."


def _starts(
    states: Sequence[Mapping[str, Any]] | None, runs: int | None, seed: int
) -> list[_Start]:
    if states is None:
        count = require_whole("runs", 1 if runs is None else runs, 1, 10_000)
        return [(generator, None) for generator in np.random.default_rng(seed).spawn(count)]
    try:
        starts = [_restored(saved) for saved in states]
    except (AttributeError, KeyError, TypeError, ValueError):
        starts = []
    if not starts:
        raise InputError("start must be a run of this model, its folder, or its final_states.")
    if runs not in (None, len(starts)):
        raise InputError(f"The saved run has {len(starts)} replicates, so runs cannot be {runs}.")
    return starts


def _restored(saved: Mapping[str, Any]) -> _Start:
    generator = np.random.default_rng(0)
    counters = {key: int(text) for key, text in saved["random"]["state"].items()}
    generator.bit_generator.state = {**saved["random"], "state": counters}
    return generator, dict(saved["model"])


def _simulate(
    name: str, schedule: Schedule, years: int, start: _Start
) -> tuple[Outcome, dict[str, Any]]:
    generator, state = start
    outcome = _model(name).simulate(schedule, years, generator, state)
    random = dict(generator.bit_generator.state)
    # As text, because most JSON readers would round these 128-bit numbers.
    random["state"] = {key: str(number) for key, number in random["state"].items()}
    return outcome, {"model": outcome.state, "random": random}


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    if len(tables) == 1:
        return tables[0]
    numbered = [table.assign(run=number) for number, table in enumerate(tables, start=1)]
    return pd.concat(numbered, ignore_index=True)
