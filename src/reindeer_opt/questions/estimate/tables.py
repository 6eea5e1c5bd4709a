"""A cross-validation as tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...estimation.scores import modeling_efficiency
from ...estimation.wastage.fitting import CrossValidation
from ...estimation.wastage.forms import short_name
from ...estimation.wastage.predictions import Array, Hindcast


def parameter_columns(hindcast: Hindcast, estimates: Array) -> dict[str, float]:
    """The fitted parameters by column name."""
    values = hindcast.form.parameters(estimates)
    return {short_name(name): values[name] for name in values if name not in hindcast.form.switches}


def fold_table(
    hindcast: Hindcast, validation: CrossValidation, undetermined: Mapping[str, Mapping[str, str]]
) -> pd.DataFrame:
    """One row for each held-out district."""
    return pd.DataFrame(
        {
            "district": name,
            **parameter_columns(hindcast, fold.estimates),
            "fitted_intervals": np.count_nonzero(fold.weights),
            "in_sample_efficiency": modeling_efficiency(
                hindcast.observed, fold.predicted, fold.weights
            ),
            "undetermined": ", ".join(undetermined[name]),
            "status": f"failed: {fold.failure}" if fold.failure else "converged",
        }
        for name, fold in validation.folds.items()
    )


def interval_table(
    hindcast: Hindcast, scored: Array, predictions: Mapping[str, Array]
) -> pd.DataFrame:
    """One row for each scored interval, with the columns of `predictions`."""
    columns = {
        "district": list(hindcast.district_names),
        "from_year": [each.opening.year for each in hindcast.intervals],
        "year": [each.closing.year for each in hindcast.intervals],
        "opening_lichen_kg_ha": hindcast.opening,
        "observed_lichen_kg_ha": hindcast.observed,
        **predictions,
    }
    return pd.DataFrame(columns)[scored > 0].reset_index(drop=True)


def path_table(hindcast: Hindcast, validation: CrossValidation, scored: Array) -> pd.DataFrame:
    """The held-out prediction of every year, for the scored intervals whose fold succeeded."""
    rows = []
    for position in np.flatnonzero(scored):
        district, opening, closing, _ = hindcast.intervals[position]
        fold = validation.folds[district.name]
        if not fold.failure:
            surveys = {survey.year: float(survey.lichen_kg_ha) for survey in (opening, closing)}
            path = hindcast.path(fold.estimates, int(position))
            rows += [
                (district.name, opening.year, year, lichen_kg_ha, surveys.get(year, np.nan))
                for year, lichen_kg_ha in enumerate(path, start=opening.year)
            ]
    columns = ["district", "from_year", "year", "predicted_lichen_kg_ha", "observed_lichen_kg_ha"]
    return pd.DataFrame(rows, columns=columns)
