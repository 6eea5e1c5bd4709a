"""`report`: one self-contained HTML page, from saved runs or from the default study."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Annotated, Unpack, cast

from ...errors import InputError, require_whole
from ...inputs.parameters.reindeer import unused_by
from ...inputs.parameters.scenario import PathArgument
from ...inputs.records import Dataset
from ...inputs.text_files import expanded
from ...notes import Kind, Note, as_note
from ...steady.varying import REFIT
from .. import JOBS, SAMPLES, SEED
from ..arguments import ModelOptions, WorkerOptions, build_study, question
from ..catalog import load, view_of
from ..input_notes import no_effect_notes
from ..options import Option
from ..parallel import checked_jobs, waiting
from ..result import Result
from ..storage.atomic import page_target, write_file
from ..storage.record import recorded_dataset, recorded_parameters, run_record
from ..study import DistrictsArgument, Study
from . import MOST_RUNS, OUT, VIEW
from .computing import LEAST_DRAWS, add_district_parts, default_study
from .contents import SECTIONS, Contents, Run

RunArgument = PathArgument | Result
_STUDY = "The default study"
_NO_DRAWS = Note(
    Kind.WARNING,
    "draws",
    "Setting draws has no effect, because the page's intervals come from the folds of the fit.",
)


@question(wastage=None, biology=None)
def report(
    runs: Annotated[
        RunArgument | Iterable[RunArgument],
        Option(
            f"Up to {MOST_RUNS} saved runs, which bring their own data and settings. With none, "
            "the default study is computed.",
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
    draws: Annotated[
        int | None,
        Option("No longer needed: the page's intervals take no bootstrap draws.", panel=_STUDY),
    ] = None,
    samples: Annotated[
        int | None, Option(f"The samples of sensitivity. Default: {SAMPLES}.", panel=_STUDY)
    ] = None,
    seed: Annotated[
        int | None, Option(f"The seed of those samples. Default: {SEED}.", panel=_STUDY)
    ] = None,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Write a page about `runs`, which are results or the folders of saved ones.

    With no runs it computes the default study: `optimize`, `estimate`, `capacity`, `validate`,
    `sensitivity` with the wastage refitted, and `uncertainty`. Unless a `biology` is named, the
    optima are those of the reconstruction and the holding herds come from each pasture's fit. The
    page is written even if a solve failed, and says so.
    """
    target = page_target(out, OUT, force)
    jobs, progress = checked_jobs(shared.pop("jobs", JOBS)), shared.pop("progress", False)
    sources = (
        [runs] if isinstance(runs, str | PathLike | Result) else [*islice(runs, MOST_RUNS + 1)]
    )
    sizes, warnings = dict[str, int](), list[str]()
    with waiting("Preparing the report", progress) as show:
        if sources:
            _refuse_with_runs(**shared, draws=draws, samples=samples, seed=seed)
            contents = _saved(sources, districts)
            lead = contents.lead
            record = lead.result.run
            study = build_study(
                data=_dataset(lead),
                parameters=recorded_parameters(record),
                biology=lead.biology,
                # Only an optimum gets district pages, and its changes all lie in the past.
                changes=record["arguments"].get("changes", ()) if contents.of("optimize") else (),
                jobs=jobs,
                progress=progress,
            )
        else:
            study = build_study(**cast(ModelOptions, shared), jobs=jobs, progress=progress)
            sizes["draws"] = require_whole("draws", LEAST_DRAWS if draws is None else draws, 2)
            sizes["samples"] = require_whole("samples", SAMPLES if samples is None else samples, 2)
            seed = require_whole("seed", SEED if seed is None else seed, 0)
            contents = default_study(study, study.select(districts), sizes["samples"], seed)
            warnings = _warnings(contents, study)
            if draws is not None:
                warnings.append(_NO_DRAWS)
        add_district_parts(contents, study, is_saved=bool(sources))
        show("Writing the page")
        # Matplotlib is slow to import, and bad input should be refused without that wait.
        from .page import render

        write_file(target, render(contents, study).encode(errors="replace"), force=force)
    recorded = _dataset(contents.lead).districts
    mismatches = [Note(Kind.WARNING, "runs", text) for text in contents.mismatches()]
    return Result(
        contents.overview(),
        {"path": str(target), "runs": [run.command for run in contents.runs]},
        run_record("report", sizes, study.parameters, districts=recorded, seed=seed),
        notes=(*warnings, *mismatches, *contents.left_out),
        failures=tuple(contents.failures()),
        view=VIEW,
    )


def _warnings(contents: Contents, study: Study) -> list[str]:
    """What the runs warn of in the user's input, and the answers that cannot be relied on."""
    notes = [as_note(note) for run in contents.runs for note in run.result.notes]
    kept = [
        note
        for note in notes
        # The report has no flag for the refit, and says itself where it had to go without one.
        if note.kind in (Kind.WARNING, Kind.WARNING, Kind.WARNING) and note.subject != REFIT
    ]
    # A setting that one run has no use for is idle only if no other uses it.
    unused = set.intersection(*(set(unused_by(run.command)) for run in contents.runs))
    chosen = study.select(list(contents.lead.result.rows["district"]))
    return list(dict.fromkeys([*kept, *no_effect_notes(study, chosen, unused)]))


def _refuse_with_runs(**options: object) -> None:
    if given := [name for name, value in options.items() if _is_given(value)]:
        raise InputError(
            f"Saved runs bring their own data and settings, so {', '.join(given)} cannot be given "
            "with them. Leave the runs out to compute a new study."
        )


def _is_given(value: object) -> bool:
    return len(value) > 0 if isinstance(value, Mapping | list | tuple) else value is not None


def _saved(sources: list[RunArgument], districts: DistrictsArgument) -> Contents:
    if len(sources) > MOST_RUNS:
        raise InputError(f"A report takes at most {MOST_RUNS} runs.")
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
        path = expanded(source).resolve()
        result, name = load(source), (path.parent if path.name == "run.json" else path).name
    else:
        raise InputError(f"A run is a result or the path of a saved one, not {source!r}.")
    command = result.run["command"]
    if command not in SECTIONS:
        raise InputError(
            f"{name}: is a run of {command}, and a report shows only {', '.join(SECTIONS)}."
        )
    if missing := [table for table in SECTIONS[command].tables if table not in result.tables]:
        raise InputError(f"{name}: the record is damaged: it lacks the table {missing[0]}.")
    return Run(f"{command} “{name}”", replace(result, view=view_of(command)))


def _narrowed(runs: list[Run], districts: DistrictsArgument) -> list[Run]:
    """Keep only the rows of `districts`, and drop any run that is left with none."""
    known = {district.name: district for run in runs for district in _dataset(run).districts}
    names = [district.name for district in Dataset(tuple(known.values())).select(districts)]
    kept = []
    for run in runs:
        result = run.result
        if run.command == "estimate" or result.summary.get("district") in names:
            kept.append(run)
        elif "district" in result.rows:
            rows = result.rows[result.rows["district"].isin(names)]
            if len(rows):
                kept.append(Run(run.label, replace(result, rows=rows)))
    if not kept:
        raise InputError(f"No run has results for district {', '.join(names)}.")
    return kept


def _dataset(run: Run) -> Dataset:
    dataset = recorded_dataset(run.result.run)
    if dataset is None:
        raise InputError(f"{run.label}: the record is damaged: it has no districts.")
    return dataset
