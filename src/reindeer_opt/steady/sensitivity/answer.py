"""`sensitivity`: how much the optimal herd rests on the assumed and calibrated parameters."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice, repeat
from typing import Annotated, NamedTuple, Unpack

import pandas as pd

from ...calibration.biologies import PAPER
from ...errors import require_whole
from ...inputs.parameters.scenario import Overrides
from ...inputs.records import District
from ...model.values import Values
from ...notes import Kind, Note
from ...runs import SAMPLES, SEED
from ...runs.arguments import ClusterOptions, build_study, question
from ...runs.biology_notes import fitted_tables
from ...runs.input_notes import input_notes, unused_in_steady_states
from ...runs.options import Option, assignments
from ...runs.parallel import completed_tasks, waiting
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ..sampling import Uncertain, uncertain_parameters
from ..search import Step, perturbations
from ..tables import steady_frame
from ..varying import (
    RefitArgument,
    Row,
    Wastage,
    not_refitted_notes,
    prepare_refit,
    recorded,
    rows_at,
    step_at,
    values_by_name,
)
from ..year_block import solver_settings
from . import EFFECTS, OPTIMUM, RANKING, SAMPLED_OPTIMA, VERDICTS, VIEW
from .design import ENDS, Design, designs_for, require_room, widest_ranges

_SOLVES_PER_TASK = 250
_NOT_PROBABILITIES = Note(
    Kind.WARNING,
    "ranges",
    "The ranges are themselves assumed, so the shares of samples are not probabilities.",
)
_WITHOUT_FITTED_RANGE = (
    "The ranges may leave out the calf loss and the intake on bare pasture that a district's "
    "counts favour; --fitted-range takes those in."
)
_WITH_FITTED_RANGE = (
    "Each district's ranges take in the intervals fitted to its own records, and the ranking gives "
    "the widest. The fitted grazing and growth offset each other, but are drawn apart here, which "
    "overstates the spread."
)
_FITTED_ONCE = (
    "Each district's own values are fitted once, and not again as the parameters vary. Where one "
    "of them is itself varied, the varied value is used."
)


def _typed_ranges(texts: Sequence[str]) -> dict[str, list[str]]:
    return {name: ends.split(":") for name, ends in assignments(texts, "--range").items()}


@question()
def sensitivity(
    districts: DistrictsArgument = None,
    *,
    samples: Annotated[
        int,
        Option(
            "How many times all the parameters are drawn at once, at least 2. A number whose "
            "result would not fit in 3 GB of memory is refused."
        ),
    ] = SAMPLES,
    seed: int = SEED,
    vary: Annotated[
        Mapping[str, Sequence[float]] | None,
        Option(
            "A further or another range. Repeatable. The name district_scale.COLUMN varies a "
            "column of every district by a factor.",
            "A low and a high end by dotted name, in a dictionary or a DataFrame.",
            flags=("--range", "--vary"),
            kind=list[str],
            parse=_typed_ranges,
            metavar="NAME=LOW:HIGH",
        ),
    ] = None,
    fitted_range: Annotated[
        bool,
        Option(
            "Widen each district's ranges of calf loss, winter food, grazing and growth to the "
            "values that its own counts and surveys allow."
        ),
    ] = False,
    refit_wastage: RefitArgument = False,
    **shared: Unpack[ClusterOptions],
) -> Result:
    """Vary every assumed and calibrated parameter over its plausible range, singly and jointly.

    Each district takes one solve, two more for each parameter and one for each sample.
    """
    study = build_study(**shared)
    ranges = values_by_name(vary)
    with waiting("Preparing the samples", study.progress):
        return compute_sensitivity(
            study, districts, samples, seed, ranges, fitted_range, refit_wastage
        )


def checked_samples(samples: int, study: Study, districts: int, fitted_range: bool = False) -> int:
    """`samples`, unless it is clear before any fit that the result would not fit in memory."""
    samples = require_whole("samples", samples, 2)
    designs = districts if fitted_range or study.biology != PAPER else 1
    require_room(samples, districts, designs, len(uncertain_parameters(study.parameters)))
    return samples


def compute_sensitivity(
    study: Study,
    districts: DistrictsArgument,
    samples: int,
    seed: int,
    vary: Mapping[str, Iterable[float]] = {},
    fitted_range: bool = False,
    refit_wastage: bool = False,
) -> Result:
    """`sensitivity` of a study."""
    samples = checked_samples(samples, study, len(study.select(districts)), fitted_range)
    seed = require_whole("seed", seed, 0)
    # One wastage serves all districts, so it follows these ranges, and not any district's own.
    common = uncertain_parameters(study.parameters, vary)
    names = [parameter.entry.name for parameter in common]
    refit = prepare_refit(study, names) if refit_wastage else None
    study = refit.study if refit else study
    chosen = study.select(districts)
    designs = designs_for(study, chosen, samples, seed, vary, fitted_range)
    uncertain = widest_ranges(designs)
    solves = 1 + len(ENDS) * len(uncertain) + samples
    wastages: Sequence[Wastage] = [{}] * solves
    if refit:
        wastages = refit.wastages(designs[0].with_ranges(common).changes())

    solved = _solve_all(study, chosen, designs, wastages)
    centres = solved[solved["solve"] == 0].set_index("district")
    effects = _effects(solved, centres, designs[0].names)
    joint = solved.assign(sample=solved["solve"] - (solves - samples - 1)).query("sample > 0")
    rows, ranking = _verdicts(centres, joint), _ranking(uncertain, effects)
    refitted = refit.columns(wastages[-samples:]) if refit else None
    tables = {
        "ranking": ranking,
        "effects": effects,
        "samples": joint[list(SAMPLED_OPTIMA.columns)].reset_index(drop=True),
        "sample_values": _sample_values(chosen, designs, refitted),
        **fitted_tables(study, chosen),
    }
    summary = {
        "parameters": len(uncertain),
        "samples": samples,
        "overstocked_in_every_sample": int(rows["overstocked_survives"].sum()),
        "most_influential": ", ".join(ranking["parameter"][:3]),
    }

    notes = [
        _NOT_PROBABILITIES,
        *(refit.notes if refit else not_refitted_notes(names)),
        *input_notes(study, chosen, unused_in_steady_states(study), list(vary)),
    ]
    if any(district.counts for district in chosen):
        notes.append(_WITH_FITTED_RANGE if fitted_range else _WITHOUT_FITTED_RANGE)
    if "fitted" in tables:
        notes.append(_FITTED_ONCE)
    arguments, read = recorded(study, refit, chosen)
    options = {"vary": vary, "fitted_range": fitted_range}
    arguments |= {"samples": samples, **{name: given for name, given in options.items() if given}}
    solver = solver_settings(study.parameters).describe()
    return Result(
        rows,
        summary,
        study.record("sensitivity", arguments, read, seed=seed, solver=solver),
        tables,
        tuple(notes),
        (*(refit.failures if refit else ()), *_failures(solved, solves)),
        view=VIEW,
    )


def count_always_overstocked(
    study: Study, districts: DistrictsArgument, samples: int, seed: int
) -> int:
    """The summary's `overstocked_in_every_sample` with the wastage kept as it is, and no more.

    One exception settles a district, and a sample that favours a large herd in one district tends
    to do so in the next. So such samples are tried first, and most districts take a few solves.
    """
    chosen, order, count = study.select(districts), list(range(samples)), 0
    for district, design in zip(chosen, designs_for(study, chosen, samples, seed, {}), strict=True):
        batches = _batches(study, district, map(design.sample, order), repeat({}))
        optima = (row for batch in batches for row in batch.optima())
        exceptions = (place for place, row in enumerate(optima) if not row.get("overstocked"))
        first_exception = next(exceptions, None)
        if first_exception is None:
            count += 1
        else:
            order.insert(0, order.pop(first_exception))
    return count


class _Batch(NamedTuple):
    """Some solves in one district. Each starts from the optimum with nothing varied."""

    district: District
    p: Values
    steps: list[Step | str]

    def optima(self) -> Iterator[Row]:
        search = partial(perturbations, self.district, self.p)
        return (rows[0] for rows in rows_at(self.district, self.p, self.steps, search))


def _batches(
    study: Study, district: District, changes: Iterable[Overrides], wastages: Iterable[Wastage]
) -> Iterator[_Batch]:
    steps = map(partial(step_at, study, district), changes, wastages)
    while some := list(islice(steps, _SOLVES_PER_TASK)):
        yield _Batch(district, study.values(district), some)


def _solve(batch: _Batch) -> pd.DataFrame:
    kept = [*OPTIMUM, "overstocked", "observed_reindeer", "counted_reindeer"]
    return steady_frame(list(batch.optima()))[kept]


def _solve_all(
    study: Study,
    districts: Sequence[District],
    designs: Sequence[Design],
    wastages: Sequence[Wastage],
) -> pd.DataFrame:
    """The optimum at each of `Design.changes` in each district, numbered by `solve` from 0."""
    batches = (
        batch
        for district, design in zip(districts, designs, strict=True)
        for batch in _batches(study, district, design.changes(), wastages)
    )
    total = len(districts) * math.ceil(len(wastages) / _SOLVES_PER_TASK)
    frames = dict(completed_tasks(_solve, batches, total, **study.workers("Varying parameters")))
    solved = pd.concat([frames[position] for position in range(total)], ignore_index=True)
    return solved.assign(solve=solved.index % len(wastages))


def _effects(solved: pd.DataFrame, centres: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    varied = pd.DataFrame([(name, end) for name in names for end in ENDS])
    varied = varied.set_axis(["parameter", "end"], axis=1).assign(solve=varied.index + 1)
    effects = solved.merge(varied, on="solve")
    central_herd = effects["district"].map(centres["reindeer"])
    change = effects["reindeer"] / central_herd.where(central_herd > 0) - 1
    return effects.assign(herd_change_pct=100 * change)[list(EFFECTS.columns)]


def _verdicts(centres: pd.DataFrame, joint: pd.DataFrame) -> pd.DataFrame:
    by_district = joint.groupby("district", sort=False)
    share = by_district["overstocked"].mean().astype(float)
    failed = by_district["reindeer"].size() - by_district["reindeer"].count()
    # One sample against it settles the matter; a failed sample leaves an otherwise full yes open.
    survives = (share == 1).astype("boolean").mask(share.isna() | ((share == 1) & (failed > 0)))
    verdicts = centres.assign(
        reindeer_low=by_district["reindeer"].quantile(0.05),
        reindeer_high=by_district["reindeer"].quantile(0.95),
        overstocked_share=share,
        overstocked_survives=survives,
        failed_samples=failed,
    )
    return verdicts.reset_index()[list(VERDICTS.columns)]


def _ranking(uncertain: list[Uncertain], effects: pd.DataFrame) -> pd.DataFrame:
    """The effect is the mean over districts of the larger change in the herd at either end."""
    changes = effects.set_index(["parameter", "district", "end"])["herd_change_pct"].unstack("end")
    means = changes.assign(size=changes.abs().max(axis=1)).groupby("parameter").mean()
    ranking = RANKING.frame(
        {
            "parameter": entry.name,
            "status": entry.status,
            "effect_pct": means["size"][entry.name],
            "low": low,
            "high": high,
            "unit": "factor" if isinstance(entry.value, tuple) else entry.unit,
            "herd_change_at_low_pct": means["low"][entry.name],
            "herd_change_at_high_pct": means["high"][entry.name],
            "meaning": entry.meaning,
        }
        for entry, low, high in uncertain
    )
    return ranking.sort_values("effect_pct", ascending=False, kind="stable", ignore_index=True)


def _sample_values(
    districts: Sequence[District], designs: Sequence[Design], wastages: pd.DataFrame | None
) -> pd.DataFrame:
    """A row for each sample, or for each district and sample where their ranges differ."""

    def values(design: Design) -> pd.DataFrame:
        return pd.concat([design.sample_values(), wastages], axis=1)

    if len(set(designs)) == 1:
        return values(designs[0])
    own = [
        values(design).assign(district=district.name)
        for district, design in zip(districts, designs, strict=True)
    ]
    return pd.concat(own, ignore_index=True)


def _failures(solved: pd.DataFrame, solves: int) -> Iterator[str]:
    for name, failed in solved.query("status != 'optimal'").groupby("district", sort=False):
        yield (
            f"District {name}: {len(failed):,} of {solves:,} solves failed. "
            f"In the first, {failed['message'].iloc[0]}."
        )
