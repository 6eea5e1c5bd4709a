"""A cross-validation as tables, and its scores beside those of the baselines."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...estimation.scores import Array, efficiencies_without, log_lichen, modeling_efficiency, rmse
from ...estimation.wastage.compiled_hindcast import CompiledHindcast
from ...estimation.wastage.forms import short_name
from ...estimation.wastage.point_estimate import PointEstimate


def parameter_columns(hindcast: CompiledHindcast, estimates: Array) -> dict[str, float]:
    """The fitted parameters by column name."""
    values = hindcast.form.parameters(estimates)
    return {short_name(name): values[name] for name in values if name not in hindcast.form.switches}


def fold_table(point: PointEstimate) -> pd.DataFrame:
    """One row for each held-out district."""
    hindcast, validation = point.hindcast, point.validation
    scored = np.where(point.scored, validation.predicted, np.nan)
    districts = pd.factorize(hindcast.district_names)[0]
    influence = efficiencies_without(hindcast.observed, scored, districts)
    return pd.DataFrame(
        {
            "district": name,
            **parameter_columns(hindcast, fold.estimates),
            "fitted_intervals": np.count_nonzero(fold.weights),
            "in_sample_efficiency": modeling_efficiency(
                hindcast.observed, fold.predicted, fold.weights
            ),
            "undetermined": ", ".join(point.undetermined[name]),
            "efficiency_without": without,
            "status": f"failed: {fold.failure}" if fold.failure else "converged",
        }
        for (name, fold), without in zip(validation.folds.items(), influence, strict=True)
    )


def interval_table(point: PointEstimate, predictions: Mapping[str, Array]) -> pd.DataFrame:
    """One row for each scored interval, with the columns of `predictions`."""
    hindcast = point.hindcast
    columns = {
        "district": list(hindcast.district_names),
        "from_year": [each.opening.year for each in hindcast.intervals],
        "year": [each.closing.year for each in hindcast.intervals],
        "opening_lichen_kg_ha": hindcast.opening,
        "observed_lichen_kg_ha": hindcast.observed,
        **predictions,
    }
    return pd.DataFrame(columns)[point.scored > 0].reset_index(drop=True)


def score_table(
    point: PointEstimate, predictions: Mapping[str, Array], without: str | None
) -> pd.DataFrame:
    """The scores of the `predictions` of each predictor, and without one district."""
    observed, others = point.hindcast.observed, point.hindcast.district_names != without
    rows = []
    for name, everywhere in predictions.items():
        predicted = np.where(point.scored, everywhere, np.nan)
        without_one = modeling_efficiency(observed[others], predicted[others])
        rows.append(
            {
                "predictor": name,
                "efficiency": modeling_efficiency(observed, predicted),
                "log_efficiency": modeling_efficiency(log_lichen(observed), log_lichen(predicted)),
                "efficiency_without": without_one if without else np.nan,
                "rmse_kg_ha": rmse(observed, predicted),
            }
        )
    return pd.DataFrame(rows)


def path_table(point: PointEstimate) -> pd.DataFrame:
    """The held-out prediction of every year, for the scored intervals whose fold succeeded."""
    hindcast, rows = point.hindcast, []
    for position in np.flatnonzero(point.scored):
        district, opening, closing, _ = hindcast.intervals[position]
        fold = point.validation.folds[district.name]
        if not fold.failure:
            surveys = {survey.year: float(survey.lichen_kg_ha) for survey in (opening, closing)}
            path = hindcast.path(fold.estimates, int(position))
            rows += [
                (district.name, opening.year, year, lichen_kg_ha, surveys.get(year, np.nan))
                for year, lichen_kg_ha in enumerate(path, start=opening.year)
            ]
    columns = ["district", "from_year", "year", "predicted_lichen_kg_ha", "observed_lichen_kg_ha"]
    return pd.DataFrame(rows, columns=columns)
