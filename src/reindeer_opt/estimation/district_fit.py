"""All that a fitted biology changes in one district."""

from collections.abc import Mapping

from ..parameters.table import Parameters
from .biologies import START_LICHEN
from .estimates import Estimate
from .herd.calves import CalfFit
from .herd.weather import fit_weather
from .history import DistrictHistory
from .pasture.fit import PastureFit, fit_pasture
from .practice import fit_losses

Fitted = Mapping[str, Estimate]
"""By parameter name."""


def fit_district(
    history: DistrictHistory, biology: str, pasture: PastureFit | None = None
) -> Fitted:
    """The pasture, the losses and the calves, as far as the records allow.

    `pasture` saves fitting it again.
    """
    fitted = (pasture or fit_pasture(history)).estimates() | fit_losses(history.district)
    if not len(history.winters.year):
        return fitted
    herd = CalfFit(history, biology).estimates()
    weather = fit_weather(history, {name: each.value for name, each in herd.items()})
    return herd | fitted | weather


def fitted_values(fitted: Fitted, parameters: Parameters) -> dict[str, float]:
    """The values in force: the user's win, and `winter.variation = 0` turns off all weather."""
    values = {name: each.value for name, each in fitted.items() if not parameters.is_users(name)}
    if parameters["winter.variation"] == 0:
        values.pop("winter.calf_variation", None)
    if parameters["start.state"] != "observed":
        values.pop(START_LICHEN, None)
    return values
