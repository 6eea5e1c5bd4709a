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
    notes: Sequence[Note] = ()
    failure: str = ""
    conclusion: str = ""


@question(wastage=None, biology=None)
def reproduce(
    studies: Annotated[str | Iterable[str] | None, _STUDIES] = None,
    *,
    districts: DistrictsArgument = None,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Compute the published results of the named studies; by default, all on the 2017 paper.

    Those use the biology "paper", which is the published experiment. The other studies, such as
    `seals`, run only when they are named. `why-larger-herds` takes your own data, biology and
    parameters. The rest have fixed inputs, and refuse any others.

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
    given = {name: value for name, value in shared.items() if _is_given(value)}
    if districts is not None:
        given["districts"] = districts
    tasks = [(script, _options(name, script, given)) for name, script in scripts.items()]
    record = _record(list(scripts), given if any(options for _, options in tasks) else {})
    outcomes = run_tasks(_run, tasks, jobs=jobs, progress="Studies" if progress else None)

    tables: dict[str, pd.DataFrame] = {}
    shown: dict[str, Table] = {}
    notes: list[Note] = []
    claims, findings, failures = [], [], []
    for name, outcome in zip(scripts, outcomes, strict=True):
        claims += [{"study": name, **claim} for claim in outcome.claims]
        tables |= outcome.tables
        shown |= outcome.shown
        notes += outcome.notes
        if outcome.conclusion:
            findings.append(outcome.conclusion)
        if outcome.failure:
            failures.append(f"The study {name}: {outcome.failure}")
    if any(script.folder != RELATED for script in scripts.values()):
        notes.append(_RECONSTRUCTED)
    rows, view = CLAIMS.frame(claims), replace(VIEW, tables=shown)
    return Result(rows, {"findings": findings}, record, tables, tuple(notes), tuple(failures), view)


def _is_given(value: object) -> bool:
    """Whether an argument asks for anything. A rerun passes the parameters of every record."""
    if isinstance(value, Parameters):
        return any(map(value.is_users, value))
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


def _options(name: str, script: Script, given: dict[str, Any]) -> dict[str, Any]:
    """The user's inputs, if the study takes any. It is an error if it would ignore one."""
    ignored = dict(given)
    if script.folder == PAPER and ignored.get("biology") == biologies.PAPER:
        del ignored["biology"]
    if not ignored:
        return {}
    if inspect.getfullargspec(script.definitions()["study"]).varkw:
        return given
    raise InputError(
        f"The study {name} has fixed inputs, so {', '.join(ignored)} cannot be given with it."
    )


def _record(names: list[str], given: Mapping[str, Any]) -> dict[str, Any]:
    arguments = {"studies": names, "biology": given.get("biology")}
    if not given:
        return run_record("reproduce", arguments, default_parameters())
    study = build_study(**{name: value for name, value in given.items() if name != "districts"})
    chosen = study.select(given.get("districts"))
    if "districts" in given:
        arguments["districts"] = [district.name for district in chosen]
    return study.record("reproduce", arguments, chosen)


def _run(task: tuple[Script, dict[str, Any]]) -> _Outcome:
    script, options = task
    try:
        defined = script.definitions()
        returned = dict(defined["study"](**options))
    except Exception as error:
        if isinstance(error, InputError) and options:
            raise
        # One study's fault must not lose the results of the others.
        return _Outcome(failure=f"{type(error).__name__}: {error}")
    notes = list(returned.pop("notes", ()))
    if "CAUTION" in defined:
        notes.append(Note(Kind.WARNING, script.path.stem, defined["CAUTION"]))
    return _Outcome(
        claims=returned.pop("claims").to_dict("records"),
        notes=notes,
        conclusion=returned.pop("conclusion", ""),
        tables={script.prefix + name: table for name, table in returned.items()},
        shown={
            script.prefix + name: table for name, table in defined.get("SHOWN_TABLES", {}).items()
        },
    )
