"""`reproduce`: run the study scripts, and set each published result beside ours."""

import inspect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, NamedTuple, Unpack

import pandas as pd

from ...calibration import biologies
from ...errors import InputError, unknown_name
from ...inputs.parameters.reindeer import default_parameters
from ...inputs.parameters.table import Parameters
from ...notes import Kind, Note
from ...runs import JOBS
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.options import Option
from ...runs.parallel import checked_jobs, run_tasks
from ...runs.result import Result
from ...runs.storage.record import run_record
from ...runs.study import DistrictsArgument
from ...runs.view import Table
from . import CLAIMS, VIEW
from .scripts import FURTHER, PAPER, RELATED, Script, scripts_in

_CALIBRATED = (
    "A calibrated result was a target when the model's values were chosen, so a match there "
    "validates nothing."
)
_RECONSTRUCTED = Note(
    Kind.WARNING,
    "reconstruction",
    "The reindeer model's biology and prices are a reconstruction: the 2017 paper takes them from "
    "earlier papers and does not state them.",
)
_STUDIES = Option(
    f"One study. Repeatable. By default these run: {', '.join(scripts_in(PAPER))}. "
    f"Only by name: {', '.join(scripts_in(FURTHER, RELATED))}.",
    "A name or a list of names.",
    flags=("--study",),
    kind=list[str],
)


class _Outcome(NamedTuple):
    """What one study gave."""

    tables: Mapping[str, pd.DataFrame] = {}
    shown: Mapping[str, Table] = {}
    claims: Sequence[Mapping[str, Any]] = ()
    notes: tuple[str, ...] = ()
    failures: tuple[str, ...] = ()
    conclusion: str = ""


@question(wastage=None, biology=None)
def reproduce(
    studies: Annotated[str | Iterable[str] | None, _STUDIES] = None,
    *,
    districts: DistrictsArgument = None,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Compute the published results of the named studies; by default, all on the 2017 paper.

    The other studies, such as `seals`, run only when they are named. Most have fixed inputs, and
    refuse any others. `why-larger-herds` takes your own data, biology and parameters.

    Table figure_1, figure_2, figure_3, figure_4, figure_5, figure_6 and figure_7:
        The data of the paper's figures. As in `estimate`, as in `optimize`, and:
        source, season, times_intake: Whose wastage it is, its season, and its size.
        observed_change_kg_ha, predicted_change_kg_ha: The change in lichen from 1995 to 2008.
        is_optimum: Whether the row is the best point of its curve.
        feed_price_eur_kg: The price below which intensive feeding leads.
        least, most: The range of a source's winter wastage, as a multiple of intake.

    Table table_2 and district_one:
        The fits of each version of the model, and of each reading of district 1's surveys. The
        tables of the other studies are named after them, and described in their scripts.
        version, reading: The version of the model, or the two surveys in kg/ha.
        ours_with_wastage_kept: The efficiency if the wastage is not fitted again.
    """
    jobs, progress = checked_jobs(shared.pop("jobs", JOBS)), shared.pop("progress", False)
    scripts = _named(studies)
    inputs = {"districts": districts, **shared}
    given = {name: value for name, value in inputs.items() if _is_given(value)}
    arguments = {name: _arguments(name, script, given) for name, script in scripts.items()}
    record = _record(list(scripts), given if any(arguments.values()) else {})
    # Several studies share the workers, and one alone may have them all.
    tasks = [
        (scripts[name], own, jobs if len(scripts) == 1 else 1) for name, own in arguments.items()
    ]
    outcomes = run_tasks(_run, tasks, jobs=jobs, progress="Studies" if progress else None)

    by_name = dict(zip(scripts, outcomes, strict=True))
    rows = CLAIMS.frame(
        {"study": name, **claim} for name, outcome in by_name.items() for claim in outcome.claims
    )
    summary: dict[str, Any] = {"claims": len(rows), "calibrated_claims": rows["calibrated"].sum()}
    if findings := [outcome.conclusion for outcome in outcomes if outcome.conclusion]:
        summary["findings"] = findings
    notes = [note for outcome in outcomes for note in outcome.notes]
    if rows["calibrated"].any():
        notes.append(_CALIBRATED)
    if any(script.folder != RELATED for script in scripts.values()):
        notes.append(_RECONSTRUCTED)
    shown = {name: table for outcome in outcomes for name, table in outcome.shown.items()}
    return Result(
        rows,
        summary,
        record,
        {name: table for outcome in outcomes for name, table in outcome.tables.items()},
        tuple(notes),
        tuple(
            f"The study {name}: {failure}"
            for name, outcome in by_name.items()
            for failure in outcome.failures
        ),
        view=replace(VIEW, tables=shown),
    )


def _is_given(value: object) -> bool:
    return bool(value) if isinstance(value, tuple) else value is not None


def _named(studies: str | Iterable[str] | None) -> dict[str, Script]:
    if studies is None:
        return scripts_in(PAPER)
    known = scripts_in(PAPER, FURTHER, RELATED)
    typed = [studies] if isinstance(studies, str) else studies
    names = [str(name).replace("_", "-") for name in typed]
    if not names:
        raise InputError("Name at least one study, or leave the choice out to get the paper's.")
    if faults := [unknown_name("study", name, known) for name in names if name not in known]:
        raise InputError(*faults)
    return {name: known[name] for name in names}


def _arguments(name: str, script: Script, given: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the user's inputs that a study takes. It is an error if it would ignore one."""
    if not given:
        return {}
    takes = inspect.signature(script.definitions()["study"]).parameters
    if any(argument.kind is argument.VAR_KEYWORD for argument in takes.values()):
        return dict(given)
    ignored = [key for key in given if key not in takes and not _is_default(key, given[key])]
    if ignored:
        raise InputError(
            f"The study {name} has fixed inputs, so {', '.join(ignored)} cannot be given with it."
        )
    return {key: value for key, value in given.items() if key in takes}


def _is_default(argument: str, value: object) -> bool:
    """Whether it asks for nothing. A rerun passes the biology and the parameters of any record."""
    if isinstance(value, Parameters):
        return not any(map(value.is_users, value))
    return argument == "biology" and value == biologies.PAPER


def _record(names: list[str], given: Mapping[str, Any]) -> dict[str, Any]:
    if not given:
        return run_record("reproduce", {"studies": names, "biology": None}, default_parameters())
    inputs: dict[str, Any] = {"biology": None, **given}
    districts = inputs.pop("districts", None)
    study = build_study(**inputs)
    chosen = study.select(districts)
    arguments = {"studies": names, "biology": inputs["biology"]}
    if districts is not None:
        arguments["districts"] = [district.name for district in chosen]
    return study.record("reproduce", arguments, chosen)


def _run(task: tuple[Script, dict[str, Any], int]) -> _Outcome:
    script, arguments, jobs = task
    try:
        defined = script.definitions()
        if "jobs" in inspect.signature(defined["study"]).parameters:
            arguments = {**arguments, "jobs": jobs}
        returned = dict(defined["study"](**arguments))
    except Exception as error:
        if isinstance(error, InputError) and arguments.keys() - {"jobs"}:
            raise
        # One study's fault must not lose the results of the others.
        return _Outcome(failures=(f"{type(error).__name__}: {error}",))
    notes = list(returned.pop("notes", ()))
    if "CAUTION" in defined:
        notes.append(Note(Kind.WARNING, script.path.stem, defined["CAUTION"]))
    return _Outcome(
        claims=returned.pop("claims").to_dict("records"),
        notes=tuple(notes),
        failures=tuple(returned.pop("failures", ())),
        conclusion=returned.pop("conclusion", ""),
        tables={script.prefix + name: table for name, table in returned.items()},
        shown={
            script.prefix + name: table for name, table in defined.get("SHOWN_TABLES", {}).items()
        },
    )
