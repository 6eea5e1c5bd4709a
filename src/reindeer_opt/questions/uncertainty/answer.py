"""`uncertainty`: intervals for the wastage, the efficiency and each district's optimal herd."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, Unpack, cast

import numpy as np
import pandas as pd

from ...districts.records import District
from ...errors import InputError, require_whole
from ...estimation.biologies import PAPER
from ...estimation.scores import Array, modeling_efficiency
from ...estimation.wastage import bootstrap
from ...estimation.wastage.forms import Form, form_of, short_name
from ...estimation.wastage.optimal_herds import HerdTask, Optimum, Refit, optimal_herds
from ...estimation.wastage.point_estimate import point_estimate
from ...estimation.wastage.profiles import Profile, profile
from ...optimization.year_block import solver_settings
from ...parameters.reindeer import unused_by
from ...parameters.table import Parameters
from ...results.result import Result
from ...study import SEED, WASTAGE
from ...study.arguments import ClusterOptions, build_study, question
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes
from ...study.study import DistrictsArgument, Study
from ...study.wastage import refit_warnings
from ...wording import Caution
from . import DRAWS, MOST_DRAWS, VIEW

_LEVEL = 0.95
_STEADY_DRAWS = 200
_MOST_OPTIMA = 1_000_000
_EFFICIENCY = "modeling_efficiency"
_WASTAGE_ONLY = Caution(
    "The intervals cover only the uncertainty in wastage. Prices, counts and the biology are taken "
    "as exact, so the true uncertainty is greater."
)
_REFITTED = (
    "Each district's pasture is fitted to its surveys again under every draw's wastage. The "
    "intervals leave out the uncertainty of that fit, which those of `capacity` include."
)


@question()
def uncertainty(
    districts: DistrictsArgument = None,
    *,
    draws: int = DRAWS,
    seed: int = SEED,
    **shared: Unpack[ClusterOptions],
) -> Result:
    """Bootstrap the fit of the wastage over districts, and optimize with every draw.

    Here `wastage` is the form to fit, as in `estimate`. Under a fitted biology, each district's
    pasture is refitted in every draw. All intervals are 95% intervals.

    Arguments:
        districts: Those whose optimal herds to compute. The wastage is always fitted to all.
        draws: Bootstrap samples, from 2 to 100,000. Draws times districts is at most 1,000,000.
        seed: The seed of the samples.

    Rows:
        district: The district's name.
        counted_reindeer, observed_reindeer: The last winter herd, as counted and corrected for
            uncounted animals.
        reindeer: The optimal winter herd under the estimated wastage.
        reindeer_low, reindeer_high: Its interval over the draws.
        overstocked_share: The share of draws in which the corrected herd is above the optimal one.
        failed_draws: The draws whose fit or solve failed, which are left out.

    Summary:
        wastage, interest, draws: The form, the yearly interest and the number of draws.
        level: The share of the draws that an interval covers.
        failed_draws: The draws whose fit failed.
        modeling_efficiency, modeling_efficiency_low, modeling_efficiency_high: The held-out
            efficiency of `estimate`, and its interval.
        winter_at_0, winter_at_1000, summer_at_0, summer_at_1000: The wastage at 0 and at
            1,000 kg/ha of lichen, as a multiple of intake.
        winter_at_0_low, winter_at_1000_low, summer_at_0_low, summer_at_1000_low: The low ends of
            their intervals.
        winter_at_0_high, winter_at_1000_high, summer_at_0_high, summer_at_1000_high: The high ends.

    Table intervals:
        Each unknown of the fit, and the efficiency.
        quantity, estimate: Its name, and its value from all districts.
        low, high: The bootstrap interval.
        profile_low, profile_high: The values that an F test does not reject.

    Table draws:
        Each draw's wastage and efficiency.
        draw: The number of the draw.
        winter, summer: The wastage of the constant form.
        status: `converged`, or why the fit failed.

    Table herd_draws:
        Each district's optimal steady state in each draw.
        lichen_kg_ha, regime: As in `optimize`.
        status: `optimal` or `failed`.

    Table profiles:
        The best fit to all districts with one unknown fixed.
        value: The value at which `quantity` is fixed.
        in_sample_efficiency, least_efficiency: The efficiency of that fit, and the least that an
            F test accepts.
    """
    wastage = cast(str, shared.pop("wastage", WASTAGE))
    return compute_uncertainty(build_study(**shared), districts, draws, seed, wastage)


def compute_uncertainty(
    study: Study, districts: DistrictsArgument, draws: int, seed: int, wastage: str
) -> Result:
    """`uncertainty` of a study, with the form `wastage`."""
    chosen, p = study.select(districts), study.parameters
    form = form_of(wastage, p, own=study.processes.get("wastage"))
    draws, seed = require_whole("draws", draws, 2, MOST_DRAWS), require_whole("seed", seed, 0)
    if draws * len(chosen) > _MOST_OPTIMA:
        raise InputError(
            f"{draws:,} draws of {len(chosen):,} districts need {draws * len(chosen):,} optima, "
            f"and the limit is {_MOST_OPTIMA:,}. Ask for fewer draws or districts."
        )
    point = point_estimate(study.select(None), form, study.common_values)
    hindcast, validation = point.hindcast, point.validation
    estimated = replace(study, parameters=p.with_values(point.parameters, "calibrated"))

    batches = bootstrap.batches(hindcast, draws, seed)
    drawn = list(chain(*study.run(bootstrap.fit_batch, batches, "Refitting")))
    estimates = np.array([validation.mean_estimates, *(draw.estimates for draw in drawn)])
    tasks = [_herd_task(estimated, district, form, estimates) for district in chosen]
    optima = study.run(optimal_herds, tasks, "Optimizing")

    names = [unknown.name for unknown in form.unknowns]
    along_one = partial(profile, hindcast, point.full_fit, level=_LEVEL)
    profiles = dict(zip(names, study.run(along_one, range(len(names)), "Profiling"), strict=True))
    draw_table = _draw_table(form, drawn)
    efficiency = modeling_efficiency(hindcast.observed, validation.predicted)
    intervals = _interval_table([*validation.mean_estimates, efficiency], draw_table, profiles)
    arguments = {
        "districts": None if districts is None else [district.name for district in chosen],
        "draws": draws,
        "wastage": wastage,
    }
    solver = solver_settings(p).describe()
    notes = [
        *_cautions(draws, optima),
        _WASTAGE_ONLY,
        *point.notes(p),
        # The wastage is fitted under this run's own settings, so none of them is at odds with it.
        *(
            note
            for note in input_notes(estimated, chosen, unused_by("uncertainty"))
            if note not in refit_warnings(estimated.parameters)
        ),
        *[_REFITTED] * (study.biology != PAPER),
    ]
    return Result(
        rows=pd.DataFrame(map(partial(_herd_row, p), chosen, optima)),
        summary={
            "wastage": wastage,
            "interest": p["economy.interest"],
            "level": _LEVEL,
            "draws": draws,
            "failed_draws": sum(bool(draw.failure) for draw in drawn),
            **_interval_summary(form, intervals),
        },
        run=estimated.record(
            "uncertainty", arguments, study.dataset.districts, seed=seed, solver=solver
        ),
        tables={
            "intervals": intervals,
            "draws": draw_table,
            "herd_draws": _herd_draw_table(chosen, optima),
            "profiles": _profile_table(profiles),
            **fitted_tables(estimated, chosen),
        },
        notes=tuple(dict.fromkeys(notes)),
        failures=(*point.failures(), *_failures(chosen, drawn, optima)),
        view=VIEW,
    )


def _herd_task(study: Study, district: District, form: Form, estimates: Array) -> HerdTask:
    is_fitted = study.biology != PAPER and study.history(district).intervals
    refit = Refit(study.history(district), study.parameters) if is_fitted else None
    return HerdTask(district, form, study.values(district), estimates, refit)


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
    centres: Sequence[float], draws: pd.DataFrame, profiles: dict[str, Profile]
) -> pd.DataFrame:
    profiled = {name: (each.low, each.high) for name, each in profiles.items()}
    rows = [
        (name, centre, *_ends(draws[name]), *profile_ends)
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
        yield Caution(f"With only {draws} draws, the intervals change much from seed to seed.")
    if at_limit := sum(optimum.at_wastage_limit for optimum in chain(*optima)):
        yield Caution(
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
