"""`sensitivity`: how much the optimal herd rests on the assumed and calibrated parameters."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Unpack

import pandas as pd

from ...errors import InputError, require_whole
from ...inputs.parameters.scenario import new_values
from ...inputs.records import District
from ...inputs.settings import has_begun
from ...notes import Kind, Note, listed
from ...runs import SAMPLES, SEED
from ...runs.arguments import ClusterOptions, build_study, question
from ...runs.input_notes import fitted_tables
from ...runs.options import Option, assignments
from ...runs.parallel import batches, completed_tasks, waiting
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ..columns import COUNTED_HERDS
from ..tables import steady_frame, steady_warnings
from ..varying import (
    Batch,
    Case,
    Refit,
    RefitArgument,
    Wastage,
    prepare_refit,
    values_by_name,
    with_replacement_warnings,
)
from . import EFFECTS, OPTIMUM, RANKING, SAMPLED_OPTIMA, VERDICTS, VIEW
from .design import ENDS, Design, Uncertain, designs_for, widest_ranges

MOST_SAMPLES = 200_000
"""In all districts together."""
_SOLVES_PER_TASK = 250
_KEPT = [*OPTIMUM, *COUNTED_HERDS, "overstocked", "floor_binds", "steady_states"]


def _typed_ranges(texts: Sequence[str]) -> dict[str, list[str]]:
    return {name: ends.split(":") for name, ends in assignments(texts, "--range").items()}


@question()
def sensitivity(
    districts: DistrictsArgument = None,
    *,
    samples: Annotated[
        int,
        Option(
            "How many times all the parameters are drawn at once: at least 2, and at most "
            f"{MOST_SAMPLES:,} in all districts together."
        ),
    ] = SAMPLES,
    seed: int = SEED,
    vary: Annotated[
        Mapping[str, Sequence[float]] | None,
        Option(
            "A further or another range. Repeatable. The name district_scale.COLUMN varies a "
            "column of every district by a factor.",
            "A low and a high end by dotted name, in a dictionary or a DataFrame.",
            flags=("--range",),
            kind=list[str],
            parse=_typed_ranges,
            metavar="NAME=LOW:HIGH",
        ),
    ] = None,
    refit_wastage: RefitArgument = False,
    **shared: Unpack[ClusterOptions],
) -> Result:
    """Vary the assumed and calibrated parameters over their plausible ranges, singly and jointly.

    Each district is calibrated again under each set of values, so the parameters that a
    calibration gives are left out, unless `vary` names them. So are those with a dated change,
    which one value for all years would undo.
    """
    study, ranges = build_study(**shared), values_by_name("vary", vary)
    chosen = study.select(districts)
    samples, seed = require_whole("samples", samples, 2), require_whole("seed", seed, 0)
    if samples * len(chosen) > MOST_SAMPLES:
        raise InputError(
            f"There can be at most {MOST_SAMPLES:,} samples in all districts together."
        )
    with waiting("Preparing the samples", study.progress):
        calibrated = study.calibrated(districts)
        dated = _dated_parameters(study, chosen)
        designs = designs_for(calibrated, samples, seed, ranges, dated)
        lows = {each.entry.name: each.value_at(each.low) for each in designs[0].uncertain}
        study = with_replacement_warnings(study, [{name: lows[name] for name in ranges}])
        refit = Refit(study)
        if refit_wastage:
            refit = prepare_refit(study, designs[0].names)
            calibrated = refit.calibrated(chosen)
        # One wastage serves all districts, whose designs seldom differ but in prices.
        wastages = refit.wastages(designs[0].changes)
        solved = _solve_all(study, chosen, designs, wastages)

    centres = solved[solved["solve"] == 0].set_index("district")
    effects = _effects(solved, centres, designs[0].names)
    joint = solved.assign(sample=solved["solve"] - (len(wastages) - samples - 1))
    joint = joint[joint["sample"] > 0]
    rows, ranking = _verdicts(centres, joint), _ranking(widest_ranges(designs), effects)
    summary = {
        "parameters": len(ranking),
        "samples": samples,
        "overstocked_in_every_sample": int(rows["overstocked_survives"].sum()),
        "most_influential": ", ".join(ranking["parameter"][:3]),
    }
    tables = {
        "ranking": ranking,
        "effects": effects,
        "samples": joint[list(SAMPLED_OPTIMA.columns)].reset_index(drop=True),
        "sample_values": _sample_values(chosen, designs, refit.columns(wastages[-samples:])),
        **fitted_tables(calibrated),
    }
    arguments = {"samples": samples, **({"vary": ranges} if ranges else {})}
    return Result(
        rows,
        summary,
        refit.record("sensitivity", arguments, calibrated, seed),
        tables,
        notes=(
            *steady_warnings(centres.reset_index(), calibrated),
            *refit.input_notes("sensitivity", calibrated, list(ranges)),
            *_on_dated([name for name in dated if name not in designs[0].names], study),
        ),
        failures=(*refit.failures, *_failures(solved, len(wastages))),
        view=VIEW,
    )


def _dated_parameters(study: Study, districts: Sequence[District]) -> list[str]:
    """The parameters that have had more than one value in some of the `districts`."""
    names = [
        study.parameters.entry_of(name).name
        for change in study.changes
        if change["from_year"] is not None and any(has_begun(change, each) for each in districts)
        for name in new_values(change)
    ]
    return list(dict.fromkeys(names))


def _on_dated(names: Sequence[str], study: Study) -> Iterator[Note]:
    if left_out := [name for name in names if study.parameters.entries[name].plausible]:
        text = f"What has a dated change is not varied, and is taken as exact: {listed(left_out)}."
        yield Note(Kind.WARNING, "not varied", text)


def _solve(task: tuple[Batch, Case]) -> pd.DataFrame:
    batch, centre = task
    return steady_frame([rows[0] for rows in batch.rows(centre)])[_KEPT]


def _solve_all(
    study: Study,
    districts: Sequence[District],
    designs: Sequence[Design],
    wastages: Sequence[Wastage],
) -> pd.DataFrame:
    """The optimum at each of `Design.changes` in each district, numbered by `solve` from 0."""

    def tasks() -> Iterator[tuple[Batch, Case]]:
        for district, design in zip(districts, designs, strict=True):
            cases = [Case(district, *each) for each in zip(design.changes, wastages, strict=True)]
            for batch in batches(cases, _SOLVES_PER_TASK):
                yield Batch.of(study, batch), cases[0]

    total = len(districts) * math.ceil(len(wastages) / _SOLVES_PER_TASK)
    frames = dict(completed_tasks(_solve, tasks(), total, **study.workers("Varying parameters")))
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
    districts: Sequence[District], designs: Sequence[Design], wastages: pd.DataFrame
) -> pd.DataFrame:
    """A row for each sample, or for each district and sample where their ranges differ."""

    def values(design: Design) -> pd.DataFrame:
        drawn = pd.DataFrame(design.drawn, columns=design.names)
        return drawn.assign(sample=drawn.index + 1).join(wastages)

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
