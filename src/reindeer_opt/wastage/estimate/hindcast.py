"""`hindcast`: the surveys beside their predictions, for a fit of the user's own."""

import warnings
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ...errors import InputError
from ...model.hindcast import hindcast_ends
from ...model.intervals import Interval
from ...notes import listed
from ...runs.arguments import DataOptions, build_study, question
from ...runs.given_wastage import WastageArgument
from ...runs.study import DistrictsArgument, Study
from ..forms import grazing_parameters


class HindcastOptions(DataOptions, total=False):
    """The shared arguments that bear on the lichen under the counted herds."""

    wastage: WastageArgument | None


@question()
def hindcast(
    districts: DistrictsArgument = None, **shared: Unpack[HindcastOptions]
) -> pd.DataFrame:
    """Predict each later survey from the one before it and the counted herds. Nothing is fitted.

    A row has the `district`, `from_year` and `year` of two successive surveys, their
    `opening_lichen_kg_ha` and `observed_lichen_kg_ha`, and the second one's `standard_error_kg_ha`
    and `predicted_lichen_kg_ha`. In a fit, read the data once and pass them as `data`. What is
    left out, filled in or not used is told by Python's warnings.
    """
    study = build_study(**shared, on_symbols=False)
    intervals, gaps = study.intervals(study.select(districts))
    if not intervals:
        raise InputError("No district has two lichen surveys with counts between them.", *gaps)
    for text in (*study.dataset.warnings, *study.settings.warnings, *gaps, *_unused(study)):
        warnings.warn(text, stacklevel=3)
    errors = [interval.closing.standard_error_kg_ha for interval in intervals]
    return pd.DataFrame(
        {
            **survey_columns(intervals),
            "standard_error_kg_ha": np.array(errors, dtype=float),
            "predicted_lichen_kg_ha": hindcast_ends(intervals, study.common_values),
        }
    )


def _unused(study: Study) -> list[str]:
    """A warning on what is set but not read, since a fit of it would stay where it started."""
    given = [name for name, entry in study.parameters.entries.items() if entry.status == "user"]
    read = grazing_parameters(given)
    idle = [name for name in given if name not in read and not name.startswith("district")]
    idle += study.unseen_by_a_hindcast()
    return [f"Setting {listed(idle)} has no effect on a hindcast."] if idle else []


def survey_columns(intervals: Sequence[Interval]) -> dict[str, Any]:
    """The columns that name each interval and give its two surveys."""
    return {
        "district": [span.district.name for span in intervals],
        "from_year": np.array([span.opening.year for span in intervals]),
        "year": np.array([span.closing.year for span in intervals]),
        "opening_lichen_kg_ha": np.array([span.opening.lichen_kg_ha for span in intervals], float),
        "observed_lichen_kg_ha": np.array([span.closing.lichen_kg_ha for span in intervals], float),
    }
