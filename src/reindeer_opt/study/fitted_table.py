"""The table of what a biology has fitted, which many results carry."""

from collections.abc import Sequence

import pandas as pd

from ..districts.records import District
from ..estimation.district_fit import fitted_values
from ..estimation.estimates import FITTED
from .study import Study

_COLUMNS = ["district", "parameter", "value", "low", "high", "unit", "status"]


def fitted_tables(study: Study, districts: Sequence[District]) -> dict[str, pd.DataFrame]:
    """The table `fitted`, with each fitted value in force and its 95% interval; or no table.

    Table fitted: Under a fitted biology, what it has learned from each district's records.
        district, parameter: The district, and the dotted name of the fitted parameter.
        value, low, high: The fitted value, and the ends of its 95% interval.
        unit, status: The parameter's unit, and the status "fitted".
    """
    p, rows = study.parameters, []
    for district in districts:
        fitted = study.fitted(district)
        for name in fitted_values(fitted, p):
            *numbers, status = fitted[name]
            if status == FITTED:
                rows.append((district.name, name, *numbers, p.entries[name].unit, status))
    return {"fitted": pd.DataFrame(rows, columns=_COLUMNS)} if rows else {}
