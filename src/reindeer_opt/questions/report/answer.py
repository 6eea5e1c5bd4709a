"""`report`: one self-contained HTML page, from saved runs or from the default study."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice
from os import PathLike
from typing import Unpack, cast

from ...districts.records import Dataset
from ...errors import InputError, require_whole
from ...parallel import checked_jobs, waiting
from ...parameters.reindeer import unused_by
from ...parameters.scenario import PathArgument
from ...results.result import Result
from ...storage.atomic import page_target, write_file
from ...storage.record import recorded_dataset, recorded_parameters, run_record
from ...study import JOBS, SAMPLES, SEED
from ...study.arguments import ModelOptions, WorkerOptions, build_study, question
from ...study.notes import no_effect_notes
from ...study.study import DistrictsArgument, Study
from ...text_files import expanded
from ...wording import InputWarning
from ..catalog import load, view_of
from . import DRAWS, MOST_DRAWS, MOST_RUNS, OUT, VIEW
from .contents import SECTIONS, Contents, Run
from .default_study import add_estimate, default_study
from .district_curves import add_curves
from .findings import add_findings
from .tables import overview

RunArgument = PathArgument | Result


@question(wastage=None, biology=None)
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

    With no runs it computes the default study: `optimize`, `estimate`, `capacity`, `validate`,
    `sensitivity` and `uncertainty`. Unless a `biology` is named, the optima are those of `paper`
    and the holding herds come from each pasture's fit. The page is written even if a solve failed,
    and says so.

    Arguments:
        runs: Up to 100 results, or folders of saved runs. They bring their own data and settings.
        out: A file if it ends in `.html`, and otherwise a folder that gets `report.html`.
        force: Whether to replace a page that is there.
        draws: The default study's bootstrap draws, at most 100,000. Default: 100.
        samples: Its samples, within the limits of `sensitivity`. Default: 64.
        seed: The seed of both. Default: 0.

    Rows: The page's overview. The columns are as in `optimize` and as in `sensitivity`, and:
        refitted_reindeer, refitted_reindeer_low, refitted_reindeer_high: The optimal herd with the
            wastage fitted to the data by `uncertainty`, and its 95% interval.

    Summary:
        path: Where the page is.
        runs: The commands of the runs that it shows.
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
            data, p = _dataset(lead), recorded_parameters(lead.result.run)
            study = build_study(
                data=data, parameters=p, biology=lead.biology, jobs=jobs, progress=progress
            )
        else:
            study = build_study(**cast(ModelOptions, shared), jobs=jobs, progress=progress)
            sizes["draws"] = require_whole(
                "draws", DRAWS if draws is None else draws, 2, MOST_DRAWS
            )
            sizes["samples"] = require_whole("samples", SAMPLES if samples is None else samples, 2)
            seed = require_whole("seed", SEED if seed is None else seed, 0)
            contents = default_study(study, study.select(districts), **sizes, seed=seed)
            warnings = _input_warnings(contents, study)
        _add_district_parts(contents, study, is_saved=bool(sources))
        show("Writing the page")
        # Matplotlib is slow to import, and bad input should be refused without that wait.
        from .page import render

        write_file(target, render(contents, study).encode(errors="replace"), force=force)
    recorded = _dataset(contents.lead).districts
    return Result(
        overview(contents),
        {"path": str(target), "runs": [run.command for run in contents.runs]},
        run_record("report", sizes, study.parameters, districts=recorded, seed=seed),
        notes=(*warnings, *map(InputWarning, contents.mismatches()), *contents.left_out),
        failures=tuple(contents.failures()),
        view=VIEW,
    )


def _add_district_parts(contents: Contents, study: Study, is_saved: bool) -> None:
    lead = contents.lead
    if is_saved and lead.result.run.get("processes"):
        contents.left_out.append(
            "The districts have no pages, since those need the Python functions that the run used. "
            "Give the same processes to report itself, without saved runs."
        )
    elif lead.command == "optimize":
        if is_saved and not contents.of("estimate"):
            add_estimate(contents, study, f"estimate on the data of {lead.label}")
        add_curves(contents, study)
        add_findings(contents, study)


def _input_warnings(contents: Contents, study: Study) -> list[str]:
    """The runs' warnings on the user's input. A setting is idle only if no run uses it."""
    notes = (note for run in contents.runs for note in run.result.notes)
    kept = [note for note in notes if isinstance(note, InputWarning) and "no effect" not in note]
    unused = set.intersection(*(set(unused_by(run.command)) for run in contents.runs))
    chosen = study.select(list(contents.lead.result.rows["district"]))
    return list(dict.fromkeys([*kept, *no_effect_notes(study, chosen, unused)]))


def _refuse_with_runs(**options: object) -> None:
    if given := [name for name, value in options.items() if value not in (None, {})]:
        raise InputError(
            f"Saved runs bring their own data and settings, so {', '.join(given)} cannot be given "
            "with them. Leave the runs out to compute a new study."
        )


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
