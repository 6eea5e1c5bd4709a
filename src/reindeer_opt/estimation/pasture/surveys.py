"""Lichen surveys with their errors, and how far the hindcast misses them."""

from dataclasses import replace
from math import exp, hypot, log, log1p, sqrt
from typing import NamedTuple

from ...districts.records import LichenSurvey
from ...model.algebra import FLOATS, TINY
from ...model.values import Values
from ..estimates import NORMAL_95, Estimate
from ..hindcast import hindcast_path
from ..history import DistrictHistory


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


def hindcast_misses(history: DistrictHistory) -> list[float]:
    """Each hindcast's logarithm less that of its closing survey, in the errors of both surveys."""
    found = []
    for interval in history.intervals:
        opening, closing = (measurement(x, history.p) for x in (interval.opening, interval.closing))
        from_trace = replace(interval, opening=LichenSurvey(opening.year, opening.kg_ha))
        predicted_kg_ha = hindcast_path(from_trace, history.p, FLOATS)[-1] + TINY
        found.append(log(predicted_kg_ha / closing.kg_ha) / hypot(opening.error, closing.error))
    return found
