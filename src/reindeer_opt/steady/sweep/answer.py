"""`sweep`: the optimal steady state at many values of some parameters."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Unpack

import pandas as pd

from ...inputs.parameters.scenario import PathArgument
from ...inputs.records import District
from ...inputs.text_files import expanded
from ...notes import Kind, Note
from ...runs.arguments import ClusterOptions, build_study, question
from ...runs.input_notes import fitted_tables
from ...runs.options import Option
from ...runs.parallel import batches, completed_tasks, waiting
from ...runs.result import Result
from ...runs.storage.checkpoint import Checkpoint, Point
from ...runs.study import DistrictsArgument, Study
from ..tables import Row, steady_frame, steady_warnings
from ..varying import Batch, Case, Refit, RefitArgument, prepare_refit, with_replacement_warnings
from . import VIEW
from .points import MOST_POINTS, Points, checked_points, read_points, typed_axes

_POINTS_PER_TASK = 50
_FAILURES_LISTED = 20
_OPTIMUM = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
_SAME = 1e-5
"""Two optima that differ by less than this share are the same one."""
_ROUNDING = 1e-9


@question()
def sweep(
    districts: DistrictsArgument = None,
    *,
    vary: Annotated[
        Mapping[str, Iterable[float]] | None,
        Option(
            "The values of a parameter, evenly spaced. Repeatable. A sweep has at most "
            f"{MOST_POINTS:,} points in all districts together.",
            "Any values by dotted name, as a dictionary or as the columns of a DataFrame.",
            kind=list[str],
            parse=typed_axes,
            metavar="NAME=FROM:TO:COUNT",
        ),
    ] = None,
    points: Annotated[
        pd.DataFrame | Mapping[str, Iterable[float]] | None,
        Option(
            "A CSV file with a column for each of some parameters, and a row for each point.",
            "Give the table itself, as a DataFrame or a dictionary of columns.",
            kind=Path,
            parse=read_points,
        ),
    ] = None,
    refit_wastage: RefitArgument = False,
    checkpoint: PathArgument | None = None,
    **shared: Unpack[ClusterOptions],
) -> Result:
    """Optimize each district at each row of `points` and every combination of the values in `vary`.

    Each point is what `optimize` gives with those values set last. So they also take the place of
    any dated change of the same parameters.

    Arguments:
        checkpoint: A file to which finished points are appended. A later call with the same
            inputs, in any order, reads them back and solves only the rest.
    """
    study = build_study(**shared)
    chosen = study.select(districts)
    varied = checked_points(points, vary, study.parameters, len(chosen))
    ends = ({name: end(values) for name, values in varied.columns.items()} for end in (min, max))
    study = with_replacement_warnings(study, ends)
    with waiting("Preparing the sweep", study.progress):
        refit = prepare_refit(study, list(varied.columns)) if refit_wastage else Refit(study)
        journal = None if checkpoint is None else _open(checkpoint, refit, chosen, varied)
        return _result(refit, chosen, varied, journal)


def _open(
    path: PathArgument, refit: Refit, districts: Sequence[District], points: Points
) -> Checkpoint:
    """The checkpoint of this sweep, which is known by all that decides a point but no order."""
    study = refit.study
    read = study.select(None) if refit.fitter else districts
    record = study.record("sweep", {}, sorted(read, key=lambda district: district.name))
    job = {
        **{name: record[name] for name in ("inputs", "parameters", "processes")},
        "biology": study.biology,
        "given": sorted(record["parameters_given"]),
        "changes": study.changes,
        "release": record["versions"]["reindeer_opt"],
        "districts": sorted(district.name for district in districts),
        "varied": sorted(points.columns),
        "points": points.in_solving_order,
        "refit": refit.fitter is not None,
    }
    return Checkpoint(expanded(path), job)


def _solve(
    study: Study, cases: Mapping[Point, Case], journal: Checkpoint | None
) -> dict[Point, list[Row]]:
    """The steady states of all `cases`: those in the `journal`, and the rest solved now."""
    answers = dict(journal.finished) if journal else {}
    if journal and study.processes:
        _require_same_functions(study, cases, journal)
    pending = [point for point in cases if point not in answers]
    tasks = batches(pending, _POINTS_PER_TASK)
    work = (Batch.of(study, [cases[point] for point in task]) for task in tasks)
    for place, rows in completed_tasks(Batch.rows, work, len(tasks), **study.workers("Sweeping")):
        solved = dict(zip(tasks[place], rows, strict=True))
        answers |= solved
        if journal:
            journal.add(solved)
    return answers


def _require_same_functions(study: Study, cases: Mapping[Point, Case], journal: Checkpoint) -> None:
    """Solve one stored point again, since a function's source omits the values that it reads."""
    for point, (then, *_) in journal.finished.items():
        if then.get("reindeer"):
            now = Batch(study, [cases[point]]).rows()[0][0]
            pairs = ((now.get(column, math.nan), then[column]) for column in _OPTIMUM)
            if not all(math.isclose(*pair, rel_tol=_SAME) for pair in pairs):
                raise journal.of_another_sweep("other inputs: its functions gave other herds")
            return


def _result(
    refit: Refit, districts: Sequence[District], points: Points, journal: Checkpoint | None
) -> Result:
    study, names, calibrated = refit.study, list(points.columns), refit.calibrated(districts)
    values = [points.values(point) for point in points.in_solving_order]
    settings = list(zip(points.in_solving_order, values, refit.wastages(values), strict=True))
    cases = {
        (district.name, point): Case(district, its_values, wastage)
        for district in sorted(districts, key=lambda district: district.name)
        for point, its_values, wastage in settings
    }
    answers = _solve(study, cases, journal)

    def frame(rows: Sequence[tuple[Point, Row]], leading: list[str]) -> pd.DataFrame:
        table = steady_frame([row | dict(cases[point].values) for point, row in rows], leading)
        return table.join(refit.columns(cases[point].wastage for point, _ in rows))

    listed = [(district.name, point) for district in districts for point in points.in_given_order]
    rows = frame([(point, answers[point][0]) for point in listed], names)
    states = [(point, row) for point in listed for row in answers[point] if "rank" in row]
    on_input = refit.input_notes("sweep", calibrated, names)
    notes = [*steady_warnings(rows, calibrated, names), *on_input]
    if not any(note.subject == "no effect" for note in on_input):
        notes += _on_idle_axes(rows, points)
    if journal and journal.finished:
        text = f"{len(journal.finished):,} finished points were taken from the checkpoint."
        notes.append(Note(Kind.NOTE, "checkpoint", text))
    given = {"vary": points.axes, "points": points.table}
    return Result(
        rows,
        {"varied": names, "points": len(rows), "solved": (rows["status"] == "optimal").sum()},
        refit.record("sweep", {name: table for name, table in given.items() if table}, calibrated),
        {"regimes": frame(states, [*names, "rank"]), **fitted_tables(calibrated)},
        notes=tuple(notes),
        failures=(*refit.failures, *_failures(rows, names)),
        view=VIEW,
    )


def _failures(rows: pd.DataFrame, names: list[str]) -> Iterator[str]:
    failed = rows[rows["status"] != "optimal"]
    for row in failed.head(_FAILURES_LISTED).to_dict("records"):
        values = ", ".join(f"{name} = {row[name]:g}" for name in names)
        yield f"District {row['district']} at {values}: {row['message']}."
    if len(failed) > _FAILURES_LISTED:
        yield f"{len(failed) - _FAILURES_LISTED:,} more points; see the column `message`."


def _on_idle_axes(rows: pd.DataFrame, points: Points) -> Iterator[Note]:
    """A warning on each axis along which nothing moved."""
    if rows["reindeer"].isna().any():
        return
    for name, values in points.axes.items():
        lines = rows.groupby(["district", *(points.columns.keys() - {name})])[_OPTIMUM]
        spread = (lines.max() - lines.min()) / (lines.mean().abs() + 1)
        if len(values) > 1 and (spread < _ROUNDING).all(axis=None):
            text = f"The optimum is the same at every value of {name} that was tried."
            yield Note(Kind.WARNING, name, text)
