"""`report`: one self-contained HTML page, from saved runs or from the default study."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Unpack, cast

from ...districts.records import Dataset
from ...errors import InputError, require_whole
from ...parameters.scenario import PathArgument
from ...results.result import Result
from ...storage.atomic import page_target, write_file
from ...storage.record import recorded_dataset, recorded_parameters, run_record
from ...study import JOBS, SAMPLES, SEED
from ...study.arguments import ModelOptions, WorkerOptions, build_study, question
from ...study.study import DistrictsArgument
from ..catalog import load, view_of
from . import DRAWS, OUT
from .contents import SECTIONS, Contents, Run
from .findings import add_findings
from .page import render
from .parts import add_estimate, add_pages, default_study
from .tables import overview

RunArgument = PathArgument | Result


@question(wastage=None)
def report(
    runs: RunArgument | Iterable[RunArgument] = (),
    *,
    out: PathArgument = OUT,
    force: bool = False,
    districts: DistrictsArgument = None,
    draws: int | None = None,
    samples: int | None = None,
    seed: int | None = None,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Write a page about `runs`, which are results or the folders of saved ones.

    With no runs it computes the default study, by default with 100 `draws`, 64 `samples` and seed
    0. `out` is a file if it ends in `.html`, and otherwise a folder that gets `report.html`. The
    rows are the overview. The page is written even if a solve failed, and says so.
    """
    target = page_target(out, OUT, force)
    jobs, progress = shared.pop("jobs", JOBS), shared.pop("progress", False)
    require_whole("jobs", jobs, 1)

    sizes: dict[str, int] = {}
    if sources := [runs] if isinstance(runs, str | PathLike | Result) else list(runs):
        _refuse_with_runs(**shared, draws=draws, samples=samples, seed=seed)
        contents = _saved(sources, districts)
    else:
        study = build_study(**cast(ModelOptions, shared), jobs=jobs, progress=progress)
        for name, given, usual in (("draws", draws, DRAWS), ("samples", samples, SAMPLES)):
            sizes[name] = require_whole(name, usual if given is None else given, 2, 100_000)
        seed = require_whole("seed", SEED if seed is None else seed, 0)
        contents = default_study(study, study.select(districts), **sizes, seed=seed)

    lead = contents.lead
    recorded = _dataset(lead)
    if sources:
        p = recorded_parameters(lead.result.run)
        study = build_study(
            data=recorded, parameters=p, biology=lead.biology, jobs=jobs, progress=progress
        )
    p = study.parameters
    if sources and lead.result.run.get("processes"):
        contents.left_out.append(
            "The districts have no pages, since those need the Python functions that the run used. "
            "Give the same processes to report itself, without saved runs."
        )
    elif lead.command == "optimize":
        if sources and not contents.of("estimate"):
            add_estimate(contents, study, f"estimate on the data of {lead.label}")
        add_pages(contents, study)
        add_findings(contents, study)
    write_file(target, render(contents, study).encode(errors="replace"), force=force)
    rows = overview(contents)
    return Result(
        rows,
        {"path": str(target), "runs": [run.command for run in contents.runs]},
        run_record("report", sizes, p, districts=recorded.districts, seed=seed),
        notes=(*contents.mismatches(), *contents.left_out),
        failures=tuple(contents.failures()),
    )


def _refuse_with_runs(**options: object) -> None:
    if given := [name for name, value in options.items() if value not in (None, {})]:
        raise InputError(
            f"Saved runs bring their own data and settings, so {', '.join(given)} cannot be given "
            "with them. Leave the runs out to compute a new study."
        )


def _saved(sources: Iterable[RunArgument], districts: DistrictsArgument) -> Contents:
    runs, faults = [], list[str]()
    for number, source in enumerate(sources, start=1):
        try:
            runs.append(_loaded(source, number))
        except InputError as error:
            faults.extend(error.faults)
    if faults:
        raise InputError(*faults)
    contents = Contents(runs if districts is None else _narrowed(runs, districts))
    contents.left_out += [
        f"A saved run of {command} would add {section.would_add}."
        for command, section in SECTIONS.items()
        if section.would_add and not contents.of(command)
    ]
    return contents


def _loaded(source: RunArgument, number: int) -> Run:
    if isinstance(source, Result):
        result, name = source, f"run {number}"
    elif isinstance(source, str | PathLike):
        # The page is handed on, so it names the folder and not the path to it.
        path = Path(source).resolve()
        result, name = load(source), (path.parent if path.name == "run.json" else path).name
    else:
        raise InputError(f"A run is a result or the path of a saved one, not {source!r}.")
    if (command := result.run["command"]) not in SECTIONS:
        raise InputError(
            f"{name}: is a run of {command}, and a report shows only {', '.join(SECTIONS)}."
        )
    if missing := [table for table in SECTIONS[command].tables if table not in result.tables]:
        raise InputError(f"{name}: the record is damaged: it lacks the table {missing[0]}.")
    return Run(f"{command} “{name}”", replace(result, view=view_of(command)))


def _narrowed(runs: list[Run], districts: DistrictsArgument) -> list[Run]:
    """Keep only the rows of `districts`, and drop any run that is left with none."""
    known = {each.name: each for run in runs for each in _dataset(run).districts}
    names = [each.name for each in Dataset(tuple(known.values())).select(districts)]
    kept = []
    for run in runs:
        result = run.result
        if run.command == "estimate" or result.summary.get("district") in names:
            kept.append(run)
        elif "district" in result.rows:
            rows = result.rows[result.rows["district"].isin(names)]
            kept += [run._replace(result=replace(result, rows=rows))] if len(rows) else []
    if not kept:
        raise InputError(f"No run has results for district {', '.join(names)}.")
    return kept


def _dataset(run: Run) -> Dataset:
    if (dataset := recorded_dataset(run.result.run)) is None:
        raise InputError(f"{run.label}: the record is damaged: it has no districts.")
    return dataset
