"""`sensitivity`: how much the optimal herd rests on the assumed and calibrated parameters."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import pandas as pd

from ...districts.records import District
from ...errors import InputError, require_whole
from ...model.values import Values
from ...optimization.steady.sampling import Uncertain, joint_samples, uncertain_parameters
from ...optimization.steady.series import Step, perturbations
from ...optimization.year_block import solver_settings
from ...parallel import waiting
from ...results.result import Result
from ...results.steady_tables import district_rows, steady_frame
from ...study import SAMPLES, SEED
from ...study.arguments import ClusterOptions, build_study, question
from ...study.biology_notes import NOT_REFITTED
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes, unused_in_steady_states
from ...study.study import DistrictsArgument, Study
from ...wording import Caution
from . import MOST_SOLVES, VIEW
from .ranges import envelope, ranges_in

_KEPT = ["district", "reindeer", "lichen_kg_ha", "net_revenue_eur", "regime", "status", "message"]
_NOTES = (
    Caution("The ranges are themselves assumed, so the shares of samples are not probabilities."),
    "The wastage is not fitted again as the parameters vary.",
)
_FITTED_RANGE = {
    False: "The ranges may leave out the calf loss and the intake on bare pasture that a "
    "district's counts favour; --fitted-range takes those in.",
    True: "Each district's ranges take in the intervals fitted to its own records, and the ranking "
    "gives the widest. The fitted grazing and growth offset each other, but are drawn apart here, "
    "which overstates the spread.",
}
_ENDS = ("low", "high")


@question()
def sensitivity(
    districts: DistrictsArgument = None,
    *,
    samples: int = SAMPLES,
    seed: int = SEED,
    vary: Mapping[str, Sequence[float]] | None = None,
    fitted_range: bool = False,
    **shared: Unpack[ClusterOptions],
) -> Result:
    """Vary every assumed and calibrated parameter over its plausible range, singly and jointly.

    Each district takes one solve, two more for each parameter and one for each sample. There may be
    at most 1,000,000 in all.

    Arguments:
        samples: How many times all the parameters are drawn at once, at least 2.
        seed: The seed of those draws.
        vary: Further or other ranges, as a low and a high end by dotted name (`--range`). The name
            `district_scale.COLUMN` varies a column of every district by a factor.
        fitted_range: Whether to widen each district's ranges of calf loss, winter food, grazing and
            growth to the values that its own counts and surveys allow.

    Rows: As in `optimize`, and:
        reindeer_low, reindeer_high: The 5% and 95% points of the optimal herd over the samples.
        overstocked_share: The share of samples in which the district is overstocked.
        overstocked_survives: Whether it is so in every sample. Empty if failures leave it open.
        failed_samples: The samples that have no optimum.

    Summary:
        parameters, samples: How many parameters were varied, and how many samples drawn.
        overstocked_in_every_sample: The number of such districts.
        most_influential: The first three parameters of the ranking.

    Table ranking: The parameters in order of their effect.
        parameter, status, unit, meaning: As in `parameter_table`.
        low, high: The ends of its range. For a list, they are factors on all of it.
        herd_change_at_low_pct, herd_change_at_high_pct: The change in the optimal herd at each
            end, averaged over the districts.
        effect_pct: The larger of the two changes in each district, averaged likewise.

    Table effects: The optimum with one parameter at one end of its range.
        end: `low` or `high`.
        herd_change_pct: The change in the optimal herd.

    Table samples: The optimum in each district and sample.
        sample: Its number, from 1.

    Table sample_values: The values drawn, with a column for each parameter.
    """
    study = build_study(**shared)
    with waiting("Preparing the samples", study.progress):
        return compute_sensitivity(study, districts, samples, seed, vary, fitted_range)


def checked_samples(samples: int, districts: int, parameters: int) -> int:
    """`samples`, unless a study of so many districts and parameters would be too large."""
    samples = require_whole("samples", samples, 2)
    if (solves := districts * (1 + 2 * parameters + samples)) > MOST_SOLVES:
        raise InputError(
            f"{samples:,} samples in {districts:,} districts take {solves:,} solves, and the limit "
            f"is {MOST_SOLVES:,}. Ask for fewer samples or districts."
        )
    return samples


def compute_sensitivity(
    study: Study,
    districts: DistrictsArgument,
    samples: int,
    seed: int,
    vary: Mapping[str, Sequence[float]] | None = None,
    fitted_range: bool = False,
) -> Result:
    """`sensitivity` of a study."""
    p = study.parameters
    chosen, solver = study.select(districts), solver_settings(p).describe()
    samples = checked_samples(samples, len(chosen), len(uncertain_parameters(p, vary or {})))
    seed = require_whole("seed", seed, 0)
    ranges = [ranges_in(each, study, vary or {}, fitted_range) for each in chosen]
    uncertain = envelope(ranges)
    drawn = [joint_samples(each, samples, seed) for each in ranges]
    labels: list[dict[str, Any]] = [{}]
    labels += [{"parameter": each.entry.name, "end": end} for each in uncertain for end in _ENDS]
    labels += [{"sample": number} for number in range(1, samples + 1)]
    tasks = [
        (
            each,
            study.values(each),
            [Step(*study.varied(each, step)) for step in _steps(own, own_drawn)],
        )
        for each, own, own_drawn in zip(chosen, ranges, drawn, strict=True)
    ]
    answers = study.run(_solve, tasks, "Varying parameters")
    solved = [row | label for rows in answers for row, label in zip(rows, labels, strict=True)]
    centres = steady_frame([rows[0] for rows in answers]).set_index("district")
    effects = steady_frame([row for row in solved if "end" in row], ["parameter", "end"])
    joint = steady_frame([row for row in solved if "sample" in row], ["sample"])
    central_herd = effects["district"].map(centres["reindeer"])
    effects["herd_change_pct"] = 100 * (
        effects["reindeer"] / central_herd.where(central_herd > 0) - 1
    )

    rows, ranking = _verdicts(centres, joint), _ranking(uncertain, effects)
    summary = {
        "parameters": len(uncertain),
        "samples": samples,
        "overstocked_in_every_sample": int(rows["overstocked_survives"].sum()),
        "most_influential": ", ".join(ranking["parameter"][:3]),
    }
    tables = {
        "ranking": ranking,
        "effects": effects[["parameter", "end", *_KEPT, "herd_change_pct"]],
        "samples": joint[["sample", *_KEPT]],
        "sample_values": _sample_values(chosen, uncertain, drawn),
        **fitted_tables(study, chosen),
    }
    failed = pd.DataFrame(solved).query("status != 'optimal'").groupby("district", sort=False)
    failures = tuple(
        f"District {name}: {len(group)} of {len(labels)} solves failed. "
        f"In the first, {group['message'].iloc[0]}."
        for name, group in failed
    )
    notes = [*input_notes(study, chosen, unused_in_steady_states(study), list(vary or ()))]
    notes = [*_NOTES, *notes]
    notes += [_FITTED_RANGE[bool(fitted_range)]] * any(each.counts != () for each in chosen)
    notes += [NOT_REFITTED] * ("fitted" in tables and not vary)
    options = {"vary": vary, "fitted_range": fitted_range}
    record = study.record(
        "sensitivity",
        {"samples": samples, **{name: given for name, given in options.items() if given}},
        chosen,
        seed=seed,
        solver=solver,
    )
    return Result(
        rows,
        summary,
        record,
        tables,
        tuple(notes),
        failures,
        view=VIEW,
    )


def _steps(uncertain: list[Uncertain], drawn: Any) -> list[dict[str, Any]]:
    """No change, then each end of each range alone, and then each joint sample."""
    singly = [{u.entry.name: u.value_at(getattr(u, end))} for u in uncertain for end in _ENDS]
    jointly = [
        {u.entry.name: u.value_at(x) for u, x in zip(uncertain, row, strict=True)} for row in drawn
    ]
    return [{}, *singly, *jointly]


def _sample_values(
    chosen: Sequence[District], uncertain: list[Uncertain], drawn: Sequence[Any]
) -> pd.DataFrame:
    """A row for each sample, or for each district and sample where their ranges differ."""
    names = [each.entry.name for each in uncertain]
    frames = [pd.DataFrame(x, columns=names).assign(sample=range(1, len(x) + 1)) for x in drawn]
    if all(frames[0].equals(each) for each in frames):
        return frames[0]
    named = [frame.assign(district=each.name) for each, frame in zip(chosen, frames, strict=True)]
    return pd.concat(named, ignore_index=True)


def _solve(task: tuple[District, Values, list[Step]]) -> list[dict[str, Any]]:
    district, p, steps = task
    searches = zip(steps, perturbations(district, p, steps), strict=True)
    return [district_rows(district, found, p | step.changes)[0] for step, found in searches]


def _verdicts(centres: pd.DataFrame, joint: pd.DataFrame) -> pd.DataFrame:
    by_district = joint.groupby("district", sort=False)
    share = by_district["overstocked"].mean().astype(float)
    failed = by_district["reindeer"].size() - by_district["reindeer"].count()
    # One sample against it settles the matter; a failed sample leaves an otherwise full yes open.
    survives = (share == 1).astype("boolean").mask(share.isna() | ((share == 1) & (failed > 0)))
    return (
        centres[["observed_reindeer", "reindeer"]]
        .assign(
            reindeer_low=by_district["reindeer"].quantile(0.05),
            reindeer_high=by_district["reindeer"].quantile(0.95),
            overstocked_share=share,
            overstocked_survives=survives,
            failed_samples=failed,
            counted_reindeer=centres["counted_reindeer"],
        )
        .reset_index()
    )


def _ranking(uncertain: list[Uncertain], effects: pd.DataFrame) -> pd.DataFrame:
    """The effect is the mean over districts of the larger change in the herd at either end."""
    changes = effects.set_index(["parameter", "district", "end"])["herd_change_pct"].unstack("end")
    means = changes.assign(size=changes.abs().max(axis=1)).groupby("parameter").mean()
    ranking = pd.DataFrame(
        {
            "parameter": each.entry.name,
            "status": each.entry.status,
            "effect_pct": means["size"][each.entry.name],
            "low": each.low,
            "high": each.high,
            "unit": "factor" if isinstance(each.entry.value, tuple) else each.entry.unit,
            "herd_change_at_low_pct": means["low"][each.entry.name],
            "herd_change_at_high_pct": means["high"][each.entry.name],
            "meaning": each.entry.meaning,
        }
        for each in uncertain
    )
    return ranking.sort_values("effect_pct", ascending=False, kind="stable", ignore_index=True)
