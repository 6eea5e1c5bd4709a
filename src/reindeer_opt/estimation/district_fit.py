"""All that a fitted biology changes in one district."""

from collections.abc import Mapping

from ..parameters.table import Parameters
from .estimates import Estimate
from .herd.calves import CalfFit
from .herd.weather import fit_weather
from .history import DistrictHistory
from .pasture.surveys import fit_growth

Fitted = Mapping[str, Estimate]
"""By parameter name."""


def fit_district(history: DistrictHistory, biology: str) -> Fitted:
    """The herd's values if there are calves to fit, and the growth if the surveys call for it."""
    if not len(history.winters.year):
        return fit_growth(history)
    herd = CalfFit(history, biology).estimates()
    weather = fit_weather(history, {name: each.value for name, each in herd.items()})
    return herd | fit_growth(history) | weather


def fitted_values(fitted: Fitted, parameters: Parameters) -> dict[str, float]:
    """The values in force: the user's win, and `winter.variation = 0` turns off all weather."""
    values = {name: each.value for name, each in fitted.items() if not parameters.is_users(name)}
    if parameters["winter.variation"] == 0:
        values.pop("winter.calf_variation", None)
    return values
