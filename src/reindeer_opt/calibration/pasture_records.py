"""What the fit of a pasture reads: surveys with their errors, and the years of grazing as arrays.

Many districts are laid side by side, so that one call of the hindcast's year serves them all.
"""

from collections.abc import Sequence
from itertools import groupby
from math import exp, log1p, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..inputs.records import LichenSurvey
from ..model.algebra import ARRAYS
from ..model.hindcast import counted_herd, hindcast_year
from ..model.intervals import grazing_years
from ..model.site import Site, site_of
from ..model.values import Values
from .biologies import GRAZING, GROWTH
from .estimates import NORMAL_95, Estimate
from .history import Array, DistrictHistory

Indices = NDArray[np.intp]

_LINEAR_BELOW_KG_HA = 1e-3
"""Less lichen changes in proportion to itself, and rounding would swamp its slopes."""


class Measurement(NamedTuple):
    """A survey as the fit reads it."""

    year: int
    kg_ha: float
    error: float
    """The standard deviation of its logarithm."""

    @property
    def estimate(self) -> Estimate:
        """The survey with its 95% interval."""
        ratio = exp(NORMAL_95 * self.error)
        return Estimate(self.kg_ha, self.kg_ha / ratio, self.kg_ha * ratio)


def measurement(survey: LichenSurvey, p: Values) -> Measurement:
    """`survey` with its own error, or the assumed one. A survey of no lichen stands for a trace."""
    kg_ha, error = survey.lichen_kg_ha, p["fit.survey_error"]
    if kg_ha < p["fit.trace_lichen_kg_ha"]:
        kg_ha = p["fit.trace_lichen_kg_ha"]
    elif (own_kg_ha := survey.standard_error_kg_ha) is not None:
        error = max(sqrt(log1p((own_kg_ha / kg_ha) ** 2)), p["fit.least_survey_error"])
    return Measurement(survey.year, kg_ha, error)


class GrazedYears:
    """The herds and conditions of some districts, each over its own span of years.

    The years of all districts lie end to end. A step is a year counted from the start of a
    district's span, and the caller ignores the steps past its end.
    """

    def __init__(self, histories: Sequence[DistrictHistory], spans: Sequence[range]) -> None:
        values: list[Values] = []
        sites, herds, eras = [], [], []
        for history, span in zip(histories, spans, strict=True):
            years = grazing_years(history.district, history.eras, span).values()
            for _, of_era in groupby(years, key=lambda year: id(year.district)):
                first, *_ = in_era = list(of_era)
                p = history.p | first.changes
                herds += [counted_herd(year.district, year.count, p) for year in in_era]
                eras += [len(values)] * len(in_era)
                values.append(p)
                sites.append(site_of(first.district, p))

        self.steps = max(map(len, spans))
        self._bounds = np.cumsum([0, *map(len, spans)])  # where each district's years begin
        self._herds = np.array(herds, dtype=float).T  # kind, year
        self._eras = np.array(eras)  # year
        self._sites = np.array(sites, dtype=float).T  # field, era
        self._common = histories[0].p
        self._differing = _differing_numbers(self._common, values)

    def lichen_after(
        self, step: int, districts: Indices, lichen_kg_ha: Array, grazing: Array, growth: Array
    ) -> Array:
        """The lichen a year later, with these factors. The last axes run over `districts`."""
        years = np.minimum(self._bounds[districts] + step, self._bounds[districts + 1] - 1)
        eras = self._eras[years]
        p = self._common | {name: by_era[eras] for name, by_era in self._differing.items()}
        p |= {GRAZING: p[GRAZING] * grazing, GROWTH: p[GROWTH] * growth}
        herd, site = self._herds[:, years], Site(*self._sites[:, eras])
        at_kg_ha = np.maximum(lichen_kg_ha, _LINEAR_BELOW_KG_HA)
        after_kg_ha = hindcast_year(at_kg_ha, list(herd), site, p, ARRAYS)
        return np.asarray(after_kg_ha * (lichen_kg_ha / at_kg_ha))


def _differing_numbers(common: Values, values: Sequence[Values]) -> dict[str, Array]:
    """An array for each number in `common` that any of `values` changes."""
    differing = {}
    for name, value in common.items():
        if isinstance(value, int | float):
            column = [p.get(name) for p in values]
            if column.count(value) < len(column):
                differing[name] = np.array(column, dtype=float)
    return differing
