"""`uncertainty`: intervals for the wastage, the efficiency and each district's optimal herd."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, Unpack, cast

import numpy as np
import pandas as pd

from ...districts.records import District
from ...errors import require_whole
from ...estimation.biologies import PAPER
from ...estimation.intervals import intervals_of
from ...estimation.wastage import bootstrap
from ...estimation.wastage.fitting import fit
from ...estimation.wastage.forms import Form, for_own_wastage, form_of, short_name
from ...estimation.wastage.optimal_herds import HerdTask, Optimum, optimal_herds
from ...estimation.wastage.predictions import Hindcast
from ...estimation.wastage.profiles import Profile, profile
from ...optimization.year_block import solver_settings
from ...parameters.reindeer import unused_by
from ...parameters.table import Parameters
from ...reading.missing import notes_on
from ...results.result import Result
from ...study import SEED, WASTAGE
from ...study.arguments import ClusterOptions, build_study, question
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes
from ...study.study import DistrictsArgument, Study
from ..estimate.answer import compute_estimate
from . import DRAWS, VIEW

_LEVEL = 0.95
_STEADY_DRAWS = 200
_EFFICIENCY = "modeling_efficiency"
_WASTAGE_ONLY = (
    "The 95% intervals cover only the uncertainty in wastage that comes from having few districts. "
    "Prices, counts and the reconstructed biology are taken as exact."
)
_FITTED_ONCE = "The values that the biology has fitted stay the same in every draw."


@question()
def uncertainty(
    districts: DistrictsArgument = None,
    *,
    draws: int = DRAWS,
    seed: int = SEED,
    **shared: Unpack[ClusterOptions],
) -> Result:
    """Bootstrap the fit of the form `wastage` over districts, and optimize with every draw.

    The fit always uses all the data; `districts` chooses whose optimal herds to compute.
    """
    wastage = cast(str, shared.pop("wastage", WASTAGE))
    return compute_uncertainty(build_study(**shared), districts, draws, seed, wastage)


def compute_uncertainty(
    study: Study, districts: DistrictsArgument, draws: int, seed: int, wastage: str
) -> Result:
    """`uncertainty` of a study, with the form `wastage`."""
    dataset, settled = study.dataset, study.parameters
    chosen, form = study.select(districts), form_of(wastage, settled)
    draws, seed = require_whole("draws", draws, 2, 100_000), require_whole("seed", seed, 0)
    point = compute_estimate(study, wastage=wastage)
    if own := study.processes.get("wastage"):
        form = for_own_wastage(form, own, settled)
    hindcast = Hindcast(intervals_of(study.select(None))[0], form, study.common_values)

    batches = bootstrap.batches(hindcast, draws, seed)
    drawn = list(chain(*study.run(bootstrap.fit_batch, batches, "Refitting")))
    centre = [point.summary[short_name(unknown.parameters[0])] for unknown in form.unknowns]
    estimates = np.array([centre, *(draw.estimates for draw in drawn)], dtype=float)
    tasks = [HerdTask(district, form, study.values(district), estimates) for district in chosen]
    optima = study.run(optimal_herds, tasks, "Optimizing")

    best = fit(hindcast, np.ones(len(hindcast.intervals)))
    names = [unknown.name for unknown in form.unknowns]
    along_one = partial(profile, hindcast, best, level=_LEVEL)
    profiles = dict(zip(names, study.run(along_one, range(len(names)), "Profiling"), strict=True))
    draw_table = _draw_table(form, drawn)
    intervals = _interval_table([*centre, point.summary[_EFFICIENCY]], draw_table, profiles)
    arguments = {
        "districts": None if districts is None else [district.name for district in chosen],
        "draws": draws,
        "wastage": wastage,
    }
    solver = solver_settings(settled).describe()
    notes = [
        *_notes_on_the_fit(point, study),
        *input_notes(study, chosen, unused_by("uncertainty")),
        _WASTAGE_ONLY,
    ]
    notes += [*[_FITTED_ONCE] * (study.biology != PAPER), *_cautions(draws, optima)]
    return Result(
        rows=pd.DataFrame(map(partial(_herd_row, settled), chosen, optima)),
        summary={
            "wastage": wastage,
            "interest": settled["economy.interest"],
            "level": _LEVEL,
            "draws": draws,
            "failed_draws": sum(bool(draw.failure) for draw in drawn),
            **_interval_summary(form, intervals),
        },
        run=study.record("uncertainty", arguments, dataset.districts, seed=seed, solver=solver),
        tables={
            "intervals": intervals,
            "draws": draw_table,
            "herd_draws": _herd_draw_table(chosen, optima),
            "profiles": _profile_table(profiles),
            **fitted_tables(study, chosen),
        },
        notes=tuple(dict.fromkeys(notes)),
        failures=(*point.failures, *_failures(chosen, drawn, optima)),
        view=VIEW,
    )


def _notes_on_the_fit(point: Result, study: Study) -> list[str]:
    """The estimate's notes, less those on the data and on settings, which the optima use too."""
    on_data = notes_on(study.select(None), study.parameters)
    return [note for note in point.notes if note not in on_data and "has no effect" not in note]


def _ends(values: Iterable[float]) -> tuple[float, float]:
    """The percentile interval of the draws that succeeded; none unless two did."""
    draws = pd.Series(values, dtype=float)
    if draws.count() < 2:
        return np.nan, np.nan
    low, high = draws.quantile([(1 - _LEVEL) / 2, (1 + _LEVEL) / 2])
    return low, high


def _herd_row(p: Parameters, district: District, optima: Sequence[Optimum]) -> dict[str, Any]:
    observed = district.observed_reindeer(p["herd.least_uncounted_share"])
    herds = np.array([optimum.reindeer for optimum in optima[1:] if not optimum.failure])
    low, high = _ends(herds)
    comparable = observed is not None and herds.size
    return {
        "district": district.name,
        "observed_reindeer": np.nan if observed is None else observed,
        "reindeer": optima[0].reindeer,
        "reindeer_low": low,
        "reindeer_high": high,
        "overstocked_share": np.mean(herds < observed) if comparable else np.nan,
        "failed_draws": len(optima) - 1 - herds.size,
        "counted_reindeer": np.nan if observed is None else district.counted_reindeer,
    }


def _draw_table(form: Form, drawn: Sequence[bootstrap.Draw]) -> pd.DataFrame:
    names = [unknown.name for unknown in form.unknowns]
    return pd.DataFrame(
        {
            "draw": number,
            **dict(zip(names, draw.estimates, strict=True)),
            _EFFICIENCY: draw.efficiency,
            "status": f"failed: {draw.failure}" if draw.failure else "converged",
        }
        for number, draw in enumerate(drawn, start=1)
    )


def _herd_draw_table(
    districts: Sequence[District], optima: Sequence[Sequence[Optimum]]
) -> pd.DataFrame:
    rows = [
        (district.name, draw, reindeer, lichen_kg_ha, regime, "failed" if failure else "optimal")
        for district, its_optima in zip(districts, optima, strict=True)
        for draw, (reindeer, lichen_kg_ha, regime, _, failure) in enumerate(its_optima[1:], start=1)
    ]
    columns = ["district", "draw", "reindeer", "lichen_kg_ha", "regime", "status"]
    return pd.DataFrame(rows, columns=columns)


def _interval_table(
    centres: Sequence[float | None], draws: pd.DataFrame, profiles: dict[str, Profile]
) -> pd.DataFrame:
    profiled = {name: (each.low, each.high) for name, each in profiles.items()}
    rows = [
        (name, np.nan if centre is None else centre, *_ends(draws[name]), *profile_ends)
        for (name, profile_ends), centre in zip(
            {**profiled, _EFFICIENCY: (np.nan, np.nan)}.items(), centres, strict=True
        )
    ]
    return pd.DataFrame(
        rows, columns=["quantity", "estimate", "low", "high", "profile_low", "profile_high"]
    )


def _interval_summary(form: Form, intervals: pd.DataFrame) -> dict[str, float]:
    quantities = {
        short_name(parameter): unknown.name
        for unknown in form.unknowns
        for parameter in unknown.parameters
    }
    by_quantity = intervals.set_index("quantity")
    return {
        field + suffix: by_quantity.at[quantity, column]
        for field, quantity in {_EFFICIENCY: _EFFICIENCY, **quantities}.items()
        for suffix, column in (("", "estimate"), ("_low", "low"), ("_high", "high"))
    }


def _profile_table(profiles: dict[str, Profile]) -> pd.DataFrame:
    rows = [
        (name, value, efficiency, each.least_efficiency)
        for name, each in profiles.items()
        for value, efficiency in zip(each.values, each.efficiencies, strict=True)
    ]
    return pd.DataFrame(
        rows, columns=["quantity", "value", "in_sample_efficiency", "least_efficiency"]
    )


def _cautions(draws: int, optima: Sequence[Sequence[Optimum]]) -> Iterator[str]:
    if draws < _STEADY_DRAWS:
        yield f"With only {draws} draws, the ends of the intervals change much from seed to seed."
    if at_limit := sum(optimum.at_wastage_limit for optimum in chain(*optima)):
        yield (
            f"{at_limit:,} of {sum(map(len, optima)):,} optima lie where a falling wastage line "
            "reaches zero. They follow from the straight line, not from evidence."
        )


def _failures(
    districts: Sequence[District],
    drawn: Sequence[bootstrap.Draw],
    optima: Sequence[Sequence[Optimum]],
) -> list[str]:
    counts = Counter(("The fit", draw.failure) for draw in drawn if draw.failure)
    failures = []
    for district, (at_estimate, *in_draws) in zip(districts, optima, strict=True):
        if at_estimate.failure:
            failures.append(f"District {district.name}, at the estimate: {at_estimate.failure}.")
        reasons = [
            optimum.failure
            for optimum, draw in zip(in_draws, drawn, strict=True)
            if optimum.failure and not draw.failure
        ]
        if reasons:
            counts[f"District {district.name}", reasons[0]] = len(reasons)
    return failures + [
        f"{what}, in {count} of {len(drawn)} draws, which the intervals leave out: {reason}."
        for (what, reason), count in counts.items()
    ]
