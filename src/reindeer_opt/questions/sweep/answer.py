"""`sweep`: the optimal steady state over a grid of parameters and districts."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Any, NamedTuple, Unpack

import pandas as pd

from ...districts.records import District
from ...errors import InputError
from ...model.values import Values
from ...optimization.steady.series import Step, continuation
from ...optimization.year_block import solver_settings
from ...parallel import completed_tasks, waiting
from ...parameters.scenario import PathArgument
from ...parameters.table import Parameters
from ...results.result import Result, plain
from ...results.steady_tables import RECONSTRUCTION_NOTE, district_rows, steady_frame
from ...storage.checkpoint import Checkpoint
from ...study.arguments import ClusterOptions, build_study, question
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes, unused_in_steady_states
from ...study.study import DistrictsArgument, Study
from ...text_files import expanded
from ...wording import Caution, InputWarning
from . import MOST_POINTS, VIEW

_POINTS_PER_TASK = 50
_FAILURES_LISTED = 20

Row = dict[str, Any]


class _Batch(NamedTuple):
    """Neighbouring points of one district. They depend on the grid, and never on the workers."""

    district: District
    p: Values
    points: list[dict[str, Any]]
    """The varied names and their values."""
    steps: list[Step]
    """The same as whole parameters, which differs where one element of a list is varied."""


@question()
def sweep(
    districts: DistrictsArgument = None,
    *,
    vary: Mapping[str, Iterable[float]],
    checkpoint: PathArgument | None = None,
    **shared: Unpack[ClusterOptions],
) -> Result:
    """Optimize each district at every combination of the values in `vary`.

    Arguments:
        vary: The values of each parameter, by its dotted name. The districts times the values of
            every parameter may come to at most 1,000,000 points.
        checkpoint: A file to which finished points are appended. A later call with the same inputs
            reads them back, and solves only the rest.

    Rows: As in `optimize`, for each district and point, with a column for each varied parameter.

    Summary:
        varied: The names of the varied parameters.
        points, solved: How many points there are, and how many have an optimum.

    Table regimes: As in `optimize`, every steady state of every point.
    """
    study = build_study(**shared)
    chosen = study.select(districts)
    axes = _checked_axes(vary, study.parameters, len(chosen))
    with waiting("Preparing the sweep", study.progress):
        return _sweep(study, chosen, axes, checkpoint)


def _sweep(
    study: Study,
    chosen: Sequence[District],
    axes: dict[str, list[Any]],
    checkpoint: PathArgument | None,
) -> Result:
    p = study.parameters
    record = study.record("sweep", {"vary": axes}, chosen, solver=solver_settings(p).describe())
    grid = _grid(axes, p)
    batches = [
        _Batch(
            district,
            study.values(district),
            points,
            [Step(*study.varied(district, s)) for s in steps],
        )
        for district in chosen
        for points, steps in grid
    ]

    job = (
        [record[key] for key in ("arguments", "inputs", "parameters", "processes", "fitted")],
        record["versions"]["reindeer_opt"],
    )
    journal = None if checkpoint is None else Checkpoint(expanded(checkpoint), job)
    answers = dict(journal.finished) if journal else {}
    resumed = sum(map(len, answers.values()))
    pending = [position for position in range(len(batches)) if position not in answers]
    for number, answer in completed_tasks(
        _solve,
        [batches[position] for position in pending],
        len(pending),
        **study.workers("Sweeping"),
    ):
        answers[pending[number]] = answer
        if journal:
            journal.add(pending[number], answer)

    points = [rows for position in sorted(answers) for rows in answers[position]]
    order = {
        name: {value: place for place, value in enumerate(values)}
        for name, values in {"district": [district.name for district in chosen], **axes}.items()
    }
    points.sort(key=lambda rows: [places[rows[0][name]] for name, places in order.items()])
    notes = [f"{resumed:,} finished points were taken from the checkpoint."] if resumed else []
    notes = [*input_notes(study, chosen, unused_in_steady_states(study), list(axes)), *notes]
    result = _result(points, list(axes), record, notes)
    return replace(result, tables={**result.tables, **fitted_tables(study, chosen)})


def _checked_axes(
    vary: Mapping[str, Iterable[float]], p: Parameters, districts: int
) -> dict[str, list[Any]]:
    if not vary:
        raise InputError("Name at least one parameter to vary.")
    axes = {}
    for name, values in vary.items():
        if (
            isinstance(values, str)
            or not isinstance(values, Iterable)
            or not (listed := list(islice(values, MOST_POINTS + 1)))
        ):
            raise InputError(f"{name} needs a list of one or more values, not {values!r}.")
        if not all(isinstance(value, int | float) for value in plain(listed)):
            raise InputError(f"The values of {name} must be finite numbers.")
        if name in p and p.entries[name].range is None:
            raise InputError(f"{name} is not a number, so it cannot be varied. Use compare.")
        axes[name] = list(dict.fromkeys(plain(listed)))
    if (count := districts * math.prod(map(len, axes.values()))) > MOST_POINTS:
        raise InputError(
            f"The grid has {count:,} points or more, and the limit is {MOST_POINTS:,}."
        )
    for end in (min, max):
        p.with_values({name: end(values) for name, values in axes.items()})
    return axes


def _grid(axes: dict[str, list[Any]], p: Parameters) -> list[tuple[list[Row], list[Row]]]:
    """Cut the grid into batches along its finest axis."""
    *others, finest = sorted(axes, key=lambda name: len(axes[name]))
    wholes = [name for name in p if any(re.match(rf"{re.escape(name)}\b", each) for each in axes)]
    parts = []
    for values in product(*(axes[name] for name in others)):
        line = [{**dict(zip(others, values, strict=True)), finest: value} for value in axes[finest]]
        for first in range(0, len(line), _POINTS_PER_TASK):
            points = line[first : first + _POINTS_PER_TASK]
            changed = map(p.with_values, points)
            parts.append((points, [{name: each[name] for name in wholes} for each in changed]))
    return parts


def _solve(batch: _Batch) -> list[list[Row]]:
    district, p, points, steps = batch
    return [
        [row | point for row in district_rows(district, found, p | step.changes)]
        for point, step, found in zip(points, steps, continuation(p, steps), strict=True)
    ]


def _is_flat(rows: pd.DataFrame, name: str, names: list[str]) -> bool:
    others = ["district", *(each for each in names if each != name)]
    groups = rows.groupby(others)[["reindeer", "lichen_kg_ha", "net_revenue_eur"]]
    spread = (groups.max() - groups.min()) / (groups.mean().abs() + 1)
    return bool(
        rows[name].nunique() > 1
        and rows["reindeer"].notna().all()
        and (spread < 1e-6).all(axis=None)
    )


def _result(
    points: list[list[Row]], names: list[str], record: dict[str, Any], notes: list[str]
) -> Result:
    best = [rows[0] for rows in points]
    failed = [row for row in best if row["status"] != "optimal"]
    failures = [
        f"District {row['district']} at {', '.join(f'{name} = {row[name]:g}' for name in names)}: "
        f"{row['message']}."
        for row in failed[:_FAILURES_LISTED]
    ]
    if len(failed) > len(failures):
        failures.append(f"{len(failed) - len(failures):,} more points; see the column `message`.")
    if several := sum(len(rows) > 1 for rows in points):
        notes.append(
            Caution(
                f"At {several:,} of the points steady states coexist. The one of highest revenue "
                "leads, and the table `regimes` has all."
            )
        )
    frame = steady_frame(best, names)
    notes += [
        InputWarning(f"The optimum is the same at every value of {name} that was tried.")
        for name in names
        if _is_flat(frame, name, names) and not any(name in note for note in notes)
    ]
    regimes = [row for rows in points for row in rows if "rank" in row]
    return Result(
        frame,
        {"varied": names, "points": len(best), "solved": len(best) - len(failed)},
        record,
        {"regimes": steady_frame(regimes, [*names, "rank"])},
        notes=(*notes, RECONSTRUCTION_NOTE),
        failures=tuple(failures),
        view=VIEW,
    )
