"""`sweep`: the optimal steady state over a grid of parameters and districts."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, NamedTuple, Unpack

import pandas as pd

from ...calibration.biologies import PAPER
from ...inputs.parameters.scenario import PathArgument
from ...inputs.records import District
from ...inputs.text_files import expanded
from ...model.values import Values
from ...notes import Kind, Note, as_note, listed
from ...runs.arguments import ClusterOptions, build_study, question
from ...runs.biology_notes import fitted_tables
from ...runs.input_notes import input_notes, unused_in_steady_states
from ...runs.options import Option
from ...runs.parallel import completed_tasks, waiting
from ...runs.result import Result
from ...runs.storage.checkpoint import Checkpoint, Point
from ...runs.study import DistrictsArgument, Study
from ..search import Step, continuation
from ..tables import RECONSTRUCTION_NOTE, steady_frame
from ..varying import (
    Refit,
    RefitArgument,
    Row,
    Wastage,
    not_refitted_notes,
    prepare_refit,
    recorded,
    rows_at,
    step_at,
)
from ..year_block import solver_settings
from . import VIEW
from .grid import Coordinates, Grid, checked_grid, typed_axes

_POINTS_PER_TASK = 50
_FAILURES_LISTED = 20
_OPTIMUM = ["reindeer", "lichen_kg_ha", "net_revenue_eur"]
_SAME = 1e-6
"""Two optima that differ by less than this share are the same one."""


@question()
def sweep(
    districts: DistrictsArgument = None,
    *,
    vary: Annotated[
        Mapping[str, Iterable[float]],
        Option(
            "The values of a parameter, evenly spaced. Repeatable. A grid whose result would not "
            "fit in 3 GB of memory is refused.",
            "Any values by dotted name, as a dictionary or as the columns of a DataFrame.",
            kind=list[str],
            parse=typed_axes,
            metavar="NAME=FROM:TO:COUNT",
        ),
    ],
    refit_wastage: RefitArgument = False,
    checkpoint: PathArgument | None = None,
    **shared: Unpack[ClusterOptions],
) -> Result:
    """Optimize each district at every combination of the values in `vary`.

    Arguments:
        checkpoint: A file to which finished points are appended. A later call with the same
            inputs, in any order, reads them back and solves only the rest.
    """
    study = build_study(**shared)
    grid = checked_grid(vary, study.parameters, len(study.select(districts)))
    with waiting("Preparing the sweep", study.progress):
        refit = prepare_refit(study, grid.whole_names) if refit_wastage else None
        journal = None if checkpoint is None else _open(checkpoint, study, districts, grid, refit)
        study = refit.study if refit else study
        return _result(_Sweep(study, study.select(districts), grid, refit), journal)


class _Batch(NamedTuple):
    """Neighbouring points of one district. They depend on the grid, and never on the workers."""

    district: District
    p: Values
    points: list[Coordinates]
    steps: list[Step | str]


def _solve(batch: _Batch) -> dict[Point, list[Row]]:
    district, p, points, steps = batch
    rows = rows_at(district, p, steps, partial(continuation, p))
    return {(district.name, point): found for point, found in zip(points, rows, strict=True)}


@dataclass
class _Sweep:
    """What is to be solved."""

    study: Study
    districts: Sequence[District]
    grid: Grid
    refit: Refit | None

    def __post_init__(self) -> None:
        self.wastages: dict[Coordinates, Wastage] = {}
        if self.refit:
            points = list(self.grid.in_given_order())
            fitted = self.refit.wastages(map(self.grid.changes, points))
            self.wastages = dict(zip(points, fitted, strict=True))

    def answers(self, journal: Checkpoint | None) -> dict[Point, list[Row]]:
        """The steady states at every point: those in the `journal`, and the rest solved now."""
        answers = journal.finished if journal else {}
        if journal and self.study.processes:
            self._require_same_functions(journal)
        pending = [
            (district, points)
            for district in self.districts
            for line in self.grid.lines(_POINTS_PER_TASK)
            if (points := [point for point in line if (district.name, point) not in answers])
        ]
        batches = (self._batch(district, points) for district, points in pending)
        workers = self.study.workers("Sweeping")
        for _, solved in completed_tasks(_solve, batches, len(pending), **workers):
            answers |= solved
            if journal:
                journal.add(solved)
        return answers

    def _batch(self, district: District, points: list[Coordinates]) -> _Batch:
        steps = [
            step_at(self.study, district, self.grid.changes(point), self.wastages.get(point, {}))
            for point in points
        ]
        return _Batch(district, self.study.values(district), points, steps)

    def _require_same_functions(self, journal: Checkpoint) -> None:
        """Solve one stored point again, since a function's source omits the values it reads."""
        for (name, point), (then, *_) in journal.finished.items():
            if then.get("reindeer"):
                (district,) = self.study.select(name)
                now = _solve(self._batch(district, [point]))[name, point][0]
                if not all(
                    math.isclose(now.get(column, math.nan), then[column], rel_tol=10 * _SAME)
                    for column in _OPTIMUM
                ):
                    raise journal.of_another_sweep("other inputs: its functions gave other herds")
                return


def _open(
    path: PathArgument, study: Study, districts: DistrictsArgument, grid: Grid, refit: Refit | None
) -> Checkpoint:
    """The checkpoint of this sweep, which is known by all that decides a point but no order."""
    chosen = study.select(districts)
    _, read = recorded(study, refit, chosen)
    in_order = sorted(read, key=lambda district: district.name)
    # The fitted values follow from the rest, and their last digits may differ between computers.
    record = study.under(PAPER).record("sweep", {}, in_order)
    job = {
        **{name: record[name] for name in ("inputs", "parameters", "processes")},
        "biology": study.biology,
        "given": sorted(record["parameters_given"]),
        "changes": study.changes,
        "release": record["versions"]["reindeer_opt"],
        "districts": sorted(district.name for district in chosen),
        "axes": {name: sorted(map(float, values)) for name, values in grid.axes.items()},
        "refit": refit is not None,
    }
    return Checkpoint(expanded(path), job)


def _result(job: _Sweep, journal: Checkpoint | None) -> Result:
    study, chosen, grid, refit = job.study, job.districts, job.grid, job.refit
    names, resumed = list(grid.axes), len(journal.finished) if journal else 0
    answers = job.answers(journal)
    points = [(district.name, point) for district in chosen for point in grid.in_given_order()]
    rows = _frame(job, [(point, answers[point][0]) for point in points], names)
    states = [(point, row) for point in points for row in answers[point] if "rank" in row]
    regimes = _frame(job, states, [*names, "rank"])

    on_input = input_notes(study, chosen, unused_in_steady_states(study), names)
    notes = [
        *_point_notes(rows, study, names),
        *(refit.notes if refit else not_refitted_notes(grid.whole_names)),
        *on_input,
        *_flat_notes(rows, names, on_input),
        RECONSTRUCTION_NOTE,
    ]
    if resumed:
        notes.append(f"{resumed:,} finished points were taken from the checkpoint.")
    arguments, read = recorded(study, refit, chosen)
    solver = solver_settings(study.parameters).describe()
    return Result(
        rows,
        {"varied": names, "points": len(rows), "solved": (rows["status"] == "optimal").sum()},
        study.record("sweep", {"vary": grid.axes, **arguments}, read, solver=solver),
        {"regimes": regimes, **fitted_tables(study, chosen)},
        notes=tuple(notes),
        failures=(*(refit.failures if refit else ()), *_failures(rows, names)),
        view=VIEW,
    )


def _frame(job: _Sweep, rows: Sequence[tuple[Point, Row]], leading: list[str]) -> pd.DataFrame:
    """Steady states as a table, each with the values of its point."""
    frame = steady_frame(
        [row | dict(zip(job.grid.names, values, strict=True)) for (_, values), row in rows], leading
    )
    if job.refit:
        return frame.join(job.refit.columns([job.wastages[values] for (_, values), _ in rows]))
    return frame


def _failures(rows: pd.DataFrame, names: list[str]) -> Iterator[str]:
    failed = rows[rows["status"] != "optimal"]
    for row in failed.head(_FAILURES_LISTED).to_dict("records"):
        values = ", ".join(f"{name} = {row[name]:g}" for name in names)
        yield f"District {row['district']} at {values}: {row['message']}."
    if len(failed) > _FAILURES_LISTED:
        yield f"{len(failed) - _FAILURES_LISTED:,} more points; see the column `message`."


def _point_notes(rows: pd.DataFrame, study: Study, names: list[str]) -> Iterator[Note]:
    """What could mislead a reader of some of the rows, as `optimize` says it of a district."""

    def where(applies: pd.Series, kind: Kind, subject: str, finding: str) -> Iterator[Note]:
        districts = rows["district"][applies.fillna(False)]
        if len(districts):
            named = list(districts.unique())
            place = f"district{'s' if named[1:] else ''} {listed(named)}"
            count = f"{len(districts):,} of {len(rows):,} points"
            yield Note(kind, subject, f"At {count}, in {place}, {finding}.")

    yield from where(
        (rows["status"] == "optimal") & rows["message"].notna(),
        Kind.WARNING,
        "failed start",
        "a solve failed, so a regime may be missing (see the column `message`)",
    )
    floor = "lichen.floor_kg_ha"
    level = "" if floor in names else f" of {study.parameters[floor]:g} kg/ha"
    yield from where(rows["floor_binds"], Kind.WARNING, floor, f"the lichen floor{level} binds")
    yield from where(
        rows["steady_states"] > 1,
        Kind.WARNING,
        "regimes",
        "steady states coexist. The one of highest revenue leads, and the table `regimes` has all",
    )


def _flat_notes(rows: pd.DataFrame, names: list[str], said: Sequence[str]) -> Iterator[Note]:
    """A warning on each parameter that moved nothing, unless a note has `said` why it cannot."""
    explained = {note.subject for note in map(as_note, said) if note.kind is Kind.WARNING}
    if rows["reindeer"].isna().any():
        return
    for name in names:
        if name in explained or rows[name].nunique() == 1:
            continue
        lines = rows.groupby(["district", *(other for other in names if other != name)])[_OPTIMUM]
        spread = (lines.max() - lines.min()) / (lines.mean().abs() + 1)
        if (spread < _SAME).all(axis=None):
            text = f"The optimum is the same at every value of {name} that was tried."
            yield Note(Kind.WARNING, name, text)
