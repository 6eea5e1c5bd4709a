"""A district as a biology fits it: the one value from which advice, plans and simulations start."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..advice.outlook import PastureOutlook
from ..errors import InputError
from ..inputs.parameters.table import Parameters
from ..inputs.records import District
from ..model.algebra import FLOATS
from ..model.herd import mated_share
from ..model.practice import Practice, suited_state
from ..model.values import Stage, Values
from ..model.year import State
from .biologies import START_LICHEN
from .calves import CalfFit, fit_weather
from .estimates import Estimate
from .history import DistrictHistory
from .pasture import PastureFit, unfitted_pasture
from .practice import LOSSES, fit_losses, practice_of

Estimates = Mapping[str, Estimate]
"""By parameter name."""


class Learned(NamedTuple):
    """What a biology learns from a district's records. The reconstruction learns nothing."""

    pasture: PastureFit | None
    estimates: Estimates


def learn(history: DistrictHistory, biology: str, pasture: PastureFit) -> Learned:
    """Add the losses, the calves and the weather to the `pasture`, as far as the records allow."""
    estimates = pasture.estimates() | fit_losses(history.district)
    if not len(history.winters.year):
        return Learned(pasture, estimates)
    herd = CalfFit(history, biology).estimates()
    weather = fit_weather(history, {name: estimate.value for name, estimate in herd.items()})
    return Learned(pasture, herd | estimates | weather)


def fitted_values(estimates: Estimates, parameters: Parameters) -> dict[str, float]:
    """The values in force: the user's win, and `winter.variation = 0` turns off all weather."""
    values = {
        name: estimate.value
        for name, estimate in estimates.items()
        if not parameters.is_users(name)
    }
    if parameters["winter.variation"] == 0:
        values.pop("winter.calf_variation", None)
    if parameters["start.state"] != "observed":
        values.pop(START_LICHEN, None)
    return values


@dataclass(frozen=True)
class FittedDistrict:
    """A district under one biology, from `Study.fit`.

    The records are the past, and `history` and `recorded` describe it. The user's what-ifs belong
    to the future, which `district`, `p` and `pasture` describe. Herds are corrected for uncounted
    animals.
    """

    biology: str
    district: District
    """As it is today, after past changes and with the user's `district.…` values."""
    parameters: Parameters
    """Those in force today in this district, before any fit. They tell what the user has set."""
    p: Values
    """What the equations take, with the fitted values, and with future changes as its stages."""
    history: DistrictHistory
    learned: Learned

    @property
    def name(self) -> str:
        """The district's name."""
        return self.district.name

    @property
    def estimates(self) -> Estimates:
        """All that the biology has fitted, with the intervals."""
        return self.learned.estimates

    @property
    def fitted(self) -> dict[str, float]:
        """The fitted values that are in force."""
        return fitted_values(self.estimates, self.parameters)

    @cached_property
    def recorded(self) -> Stage:
        """The conditions in the last year of the records: the fitted values, and no what-if."""
        era = self.history.era_in((self.district.start_year or 0) - 1)
        return Stage(0, era.district, self.history.p | self.fitted | era.changes)

    @cached_property
    def pasture(self) -> PastureOutlook:
        """The pasture with its uncertainty."""
        fit = self.learned.pasture or unfitted_pasture(self.history)
        return PastureOutlook.of(self.district, self.p, fit)

    @cached_property
    def practice(self) -> Practice:
        """What the district does in an average year. Losses that the user has set stand."""
        _, district, p = self.recorded
        practice = practice_of(district, p | {LOSSES: self.parameters[LOSSES]})
        if self.parameters.is_users(LOSSES) and not district.has_mortality:
            return practice._replace(survival=1 - self.parameters[LOSSES])
        return practice

    @property
    def count_correction(self) -> float:
        """The corrected herd over the counted one."""
        return self.district.count_correction(self.p["herd.least_uncounted_share"])

    def counted(self, corrected: float) -> float:
        """A corrected number of animals as a count would show it."""
        return corrected / self.count_correction

    @property
    def lichen_kg_ha(self) -> float | None:
        """Today's lichen, if there is a survey or the user has set it."""
        lichen_kg_ha = self.p[START_LICHEN]
        return self.district.observed_lichen_kg_ha if lichen_kg_ha is None else float(lichen_kg_ha)

    @property
    def reindeer(self) -> float | None:
        """Today's winter herd, if there is a count or the user has set it."""
        if self.p["start.reindeer"] is not None:
            return float(self.p["start.reindeer"])
        return self.district.observed_reindeer(self.p["herd.least_uncounted_share"])

    def start(self, lichen_kg_ha: float | None = None) -> State:
        """Today's herd on today's lichen, or on this much.

        The herd has the classes that the user has set, or else those that the practice keeps.
        """
        lichen_kg_ha = self.lichen_kg_ha if lichen_kg_ha is None else lichen_kg_ha
        if not self.reindeer:
            raise InputError(f"District {self.name} has no herd to begin with. Set start.reindeer.")
        if lichen_kg_ha is None:
            raise InputError(f"District {self.name} has no lichen survey. Set {START_LICHEN}.")
        reindeer_ha = self.reindeer / self.district.lichen_pasture_ha
        given = (*self.p["start.females"], *self.p["start.males"])
        if any(given):
            herd = [reindeer_ha * animals / sum(given) for animals in given]
            return State(herd, lichen_kg_ha, mated_share(given, self.p, FLOATS))
        shares = self.practice.winter_shares(self.practice.survival)
        return suited_state(shares, reindeer_ha, lichen_kg_ha, self.p)
