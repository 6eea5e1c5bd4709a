"""Carry many estimates of the wastage through to a district's optimal steady state."""

from collections.abc import Mapping
from dataclasses import replace
from math import isclose, nan
from typing import NamedTuple

import numpy as np

from ..calibration.district import fitted_values
from ..calibration.history import DistrictHistory
from ..calibration.pasture import fit_pasture
from ..errors import InputError
from ..inputs.parameters.table import Parameters
from ..inputs.records import District
from ..model.lichen import wastage_limit_kg_ha
from ..model.values import Values
from ..steady.search import SearchResult, find_best, find_steady_states
from .forms import Form
from .scores import Array


class Refit(NamedTuple):
    """What it takes to fit a district's pasture again, since that fit depends on the wastage."""

    history: DistrictHistory
    parameters: Parameters

    def values(self, wastage: Mapping[str, float]) -> dict[str, float]:
        """The pasture's fitted values under this `wastage`."""
        history = replace(self.history, p=self.history.p | wastage)
        return fitted_values(fit_pasture(history, best_only=True).estimates(), self.parameters)


class HerdTask(NamedTuple):
    """A district, and in each row of `estimates` the unknowns to solve it for."""

    district: District
    form: Form
    values: Values
    estimates: Array
    """The first row is the point estimate. A row of NaN is a fit that failed."""
    refit: Refit | None = None
    """None where no pasture is fitted."""


class Optimum(NamedTuple):
    """The steady state of highest revenue, or why there is none."""

    reindeer: float = nan
    lichen_kg_ha: float = nan
    regime: str = ""
    at_wastage_limit: bool = False
    failure: str | None = None


def optimal_herds(task: HerdTask) -> list[Optimum]:
    """The optimum for each row, each search starting from that of the first."""
    district, form, values, estimates, refit = task
    optima, first = [], None
    for unknowns in estimates:
        if not np.isfinite(unknowns).all():
            optima.append(Optimum(failure="the wastage could not be fitted"))
            continue
        wastage = form.parameters(unknowns.tolist())
        try:
            p = values | wastage | (refit.values(wastage) if refit else {})
        except InputError:
            optima.append(Optimum(failure="the pasture could not be fitted under this wastage"))
            continue
        found = find_best(district, p, first) if first else find_steady_states(district, p)
        # Never from the row before, so that no row depends on how many others there are.
        first = first or found
        optima.append(_optimum(found, p))
    return optima


def _optimum(found: SearchResult, p: Values) -> Optimum:
    if not found.states:
        return Optimum(failure=found.failure)
    best = found.states[0]
    at_limit = isclose(best.lichen_kg_ha, wastage_limit_kg_ha(p), rel_tol=1e-5)
    return Optimum(best.reindeer, best.lichen_kg_ha, best.regime, at_limit)
