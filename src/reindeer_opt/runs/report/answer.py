"""`report`: one self-contained HTML page about some runs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Annotated, Unpack

from ...errors import InputError
from ...inputs.parameters.scenario import PathArgument
from ...inputs.records import Dataset
from ...inputs.text_files import expanded
from ...notes import Kind, Note
from .. import WASTAGE
from ..arguments import DataOptions, WorkerOptions, build_study, question
from ..catalog import load
from ..options import Option
from ..result import Result
from ..storage.atomic import page_target, write_file
from ..storage.record import recorded_dataset
from ..study import DistrictsArgument
from . import MOST_RUNS, OUT, VIEW

RunArgument = PathArgument | Result


@question(wastage=None, biology=None)
def report(
    runs: Annotated[
        RunArgument | Iterable[RunArgument],
        Option(
            f"Up to {MOST_RUNS} saved runs of any command, which bring their own data and "
            "settings. With none, optimize, estimate and capacity are run.",
            "Also results.",
            positional=True,
            kind=list[Path],
            metavar="[RUN]...",
        ),
    ] = (),
    *,
    out: Annotated[
        PathArgument,
        Option("A name that ends in .html, or a folder for report.html.", kind=Path),
    ] = OUT,
    force: Annotated[bool, Option("Replace an earlier page.")] = False,
    districts: DistrictsArgument = None,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Write a page about `runs`, which are results or the folders of saved ones.

    Each run gets its conclusion, warnings, tables and figures, and the page ends with the
    assumptions behind them. With no runs it calls `optimize`, `estimate` and `capacity`. The page
    is written even if a solve failed, and says so.
    """
    target = page_target(out, OUT, force)
    sources = [runs] if isinstance(runs, str | PathLike | Result) else list(runs)
    only: list[str] | None = None
    left_out: list[Note] = []
    if sources:
        _refuse_settings(shared)
        named = _loaded(sources)
        only = None if districts is None else _names_among(named.values(), districts)
    else:
        named, left_out = _usual_runs(districts, shared)
    # Matplotlib is slow to import, and bad input should be refused without that wait.
    from .page import render

    write_file(target, render(named, only, left_out).encode(errors="replace"), force=force)
    results = list(named.values())
    rows = results[0].rows
    return Result(
        rows[rows["district"].isin(only)] if only and "district" in rows else rows,
        {"path": str(target), "runs": [result.run["command"] for result in results]},
        {**results[0].run, "command": "report", "arguments": {}},
        notes=(*dict.fromkeys(note for result in results for note in result.notes), *left_out),
        failures=tuple(failure for result in results for failure in result.failures),
        view=VIEW,
    )


def _usual_runs(
    districts: DistrictsArgument, shared: WorkerOptions
) -> tuple[dict[str, Result], list[Note]]:
    """The runs of a report that is given none, and notes on what they leave out."""
    # A report of saved runs loads no solver.
    from ... import capacity, estimate, optimize

    wastage = shared.pop("wastage", None)
    study = build_study(**shared, over_years=True)
    names = None if districts is None else [district.name for district in study.select(districts)]
    # An optimum and an estimate are about today, so they get all settings but the future changes.
    p, future = study.parameters, study.future_changes
    today: DataOptions = {
        "data": replace(study.dataset, settings=()),
        "parameters": {name: p[name] for name in p if p.is_users(name)},
        "changes": [change for change in study.changes if change not in future],
        "processes": shared.get("processes"),
    }
    optimum = optimize(names, wastage=wastage, biology=study.biology, jobs=study.jobs, **today)
    runs = {"optimize": replace(optimum, notes=(*study.settings.warnings, *optimum.notes))}
    left_out = []
    if future:
        text = "The changes that are still to come enter only the run of capacity."
        left_out.append(Note(Kind.NOTE, "future changes", text))
    shared |= {"data": study.dataset, "wastage": wastage}
    need_surveys: dict[str, Callable[[], Result]] = {
        "estimate": lambda: estimate(
            wastage="constant" if wastage == "constant" else WASTAGE, **today
        ),
        "capacity": lambda: capacity(names, **shared),
    }
    for name, compute in need_surveys.items():
        try:
            runs[name] = compute()
        except InputError as error:
            left_out.append(Note(Kind.NOTE, name, f"There is no run of {name}. {error}"))
    return _without_idle_warnings(runs), left_out


def _without_idle_warnings(runs: dict[str, Result]) -> dict[str, Result]:
    """A setting that one run has no use for needs no warning, if another run uses them all."""
    others = {
        name: [n for n in run.notes if n.subject != "no effect"] for name, run in runs.items()
    }
    if all(len(others[name]) < len(run.notes) for name, run in runs.items()):
        return runs
    return {name: replace(run, notes=tuple(others[name])) for name, run in runs.items()}


def _refuse_settings(shared: Mapping[str, object]) -> None:
    def is_given(value: object) -> bool:
        return len(value) > 0 if isinstance(value, Mapping | list | tuple) else value is not None

    if given := [n for n in shared if n not in ("jobs", "progress") and is_given(shared[n])]:
        raise InputError(
            f"Saved runs bring their own data and settings, so {', '.join(given)} cannot be given "
            "with them. Leave the runs out to compute new ones."
        )


def _loaded(sources: list[RunArgument]) -> dict[str, Result]:
    """Each run, under a name by which the page can tell it from the others."""
    if len(sources) > MOST_RUNS:
        raise InputError(f"A report takes at most {MOST_RUNS} runs.")
    runs: dict[str, Result] = {}
    for number, source in enumerate(sources, start=1):
        if isinstance(source, Result):
            result, name = source, source.run["command"]
        elif isinstance(source, str | PathLike):
            # The page is handed on, so it names the folder and not the path to it.
            path = expanded(source).resolve()
            result, name = load(source), (path.parent if path.name == "run.json" else path).name
        else:
            raise InputError(f"A run is a result or the path of a saved one, not {source!r}.")
        runs[f"{name} ({number})" if name in runs else name] = result
    return runs


def _names_among(results: Iterable[Result], districts: DistrictsArgument) -> list[str]:
    """The names of `districts` as the runs spell them."""
    datasets = filter(None, (recorded_dataset(result.run) for result in results))
    known = {district.name: district for data in datasets for district in data.districts}
    return [district.name for district in Dataset(tuple(known.values())).select(districts)]
