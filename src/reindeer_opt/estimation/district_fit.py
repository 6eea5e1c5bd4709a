"""All that a fitted biology changes in one district."""

from collections.abc import Mapping

from ..parameters.table import Parameters
from .biologies import START_LICHEN
from .estimates import Estimate
from .herd.calves import CalfFit
from .herd.weather import fit_weather
from .history import DistrictHistory
from .pasture.fit import PastureFit, fit_pasture

Fitted = Mapping[str, Estimate]
"""By parameter name."""


def fit_district(
    history: DistrictHistory, biology: str, pasture: PastureFit | None = None
) -> Fitted:
    """The herd's values if there are calves to fit, and the pasture's, unless its fit is given."""
    of_pasture = (pasture or fit_pasture(history)).estimates()
    if not len(history.winters.year):
        return of_pasture
    herd = CalfFit(history, biology).estimates()
    weather = fit_weather(history, {name: each.value for name, each in herd.items()})
    return herd | of_pasture | weather


def fitted_values(fitted: Fitted, parameters: Parameters) -> dict[str, float]:
    """The values in force: the user's win, and `winter.variation = 0` turns off all weather."""
    values = {name: each.value for name, each in fitted.items() if not parameters.is_users(name)}
    if parameters["winter.variation"] == 0:
        values.pop("winter.calf_variation", None)
    if parameters["start.state"] != "observed":
        values.pop(START_LICHEN, None)
    return values
