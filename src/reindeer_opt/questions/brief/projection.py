"""Run the district's practice through the coming years, on the lichen of its fitted pasture.

The model is scaled so that its first average year gives the recorded losses and calves, and any
carcass weights that the user has set. From there it says what a change of lichen or weather does.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...districts.records import District
from ...estimation.biologies import CALF_LOSS, FED, FOOD, FORAGING
from ...estimation.district_fit import fitted_values
from ...estimation.pasture.grazing import Pasture, in_every_stage
from ...model.algebra import ARRAYS, TINY, Quantity
from ...model.herd import CLASSES, Herd, aged
from ...model.site import site_of
from ...model.stages import conditions_in
from ...model.values import Values
from ...model.year import Autumn, State, after_slaughter, until_slaughter
from ...simulation.practice import (
    GROUPS,
    Practice,
    intake_for_slaughter,
    practice_rule,
    scaling_factors,
    suited_state,
    usual_feed_kg,
)
from ...simulation.weather import Weather
from ...simulation.years import Year, one_year
from ...study.practice import recorded_practice
from ...study.study import Study

_FORAGE = FOOD[FORAGING]
_CALF_SPREAD = "winter.calf_variation"
_CARCASSES = {"calves": "calf", "females": "female", "males": "male"}
_STAND_IN_LICHEN_KG_HA = 300.0
"""With no survey the lichen stays at this. The scaling to the records cancels its effect."""


@dataclass(frozen=True)
class Projection:
    """A district's herd, scaled to its records. Herds are corrected for uncounted animals."""

    district: District
    p: Values
    practice: Practice
    shares: Herd
    start: State
    survival_factor: float
    calf_factor: float
    weight_factors: Herd
    carcass_kg: dict[str, float]
    """The mean carcass of the calves, the females and the males in the first year."""

    def run(
        self, herds: Sequence[Quantity], pasture: Pasture | None, weather: Weather | None = None
    ) -> list[Year]:
        """A year from each of `herds`. Its slaughter leaves the next one, and the last its own."""
        area_ha, last = self.district.lichen_pasture_ha, len(herds) - 1
        rule = practice_rule(
            self.shares, lambda year: herds[min(year + 1, last)] / area_ha, self.district, self.p
        )._replace(survival_factor=self.survival_factor, calf_factor=self.calf_factor)
        state = self.start._replace(lichen_kg_ha=pasture.lichen_kg_ha) if pasture else self.start
        winters, calf_factors = weather or (None, None)
        years = []
        for number in range(len(herds)):
            winter = 1 if winters is None else winters[number]
            calves = 1 if calf_factors is None else calf_factors[number]
            site, p = conditions_in(number, self.district, self.p)
            year = one_year(number, state, rule, winter, calves, site, p, ARRAYS)
            weights_kg = zip(self.weight_factors, year.autumn.slaughter_weights_kg, strict=True)
            autumn = year.autumn._replace(slaughter_weights_kg=[f * kg for f, kg in weights_kg])
            following, accounts = after_slaughter(autumn, year.slaughter, p)
            lichen_kg_ha = state.lichen_kg_ha
            if pasture:
                lichen_kg_ha = pasture.step(number)(lichen_kg_ha, area_ha * sum(state.herd), winter)
            following = following._replace(lichen_kg_ha=lichen_kg_ha)
            years.append(Year(state, autumn, year.slaughter, accounts, following))
            state = following
        return years


def project(study: Study, district: District, reindeer: float) -> Projection:
    """Scale the model to the records of `district`, whose herd today is `reindeer`."""
    history, pasture = study.history(district), study.pasture(district)
    is_users = study.parameters.is_users
    past, fitted = history.district, fitted_values(study.fitted(district), study.parameters)
    then, practice = history.p | fitted, recorded_practice(study, district)
    shares = practice.winter_shares(practice.survival)
    lichen_kg_ha = pasture.lichen_kg_ha[0] if pasture.has_lichen else _STAND_IN_LICHEN_KG_HA
    start = suited_state(shares, reindeer / district.lichen_pasture_ha, lichen_kg_ha, then)
    site = site_of(past, then, district.lichen_pasture_ha)
    feed_kg = usual_feed_kg(past, then) + then[FOOD[FED]]

    def first_autumn(p: Values) -> Autumn:
        return until_slaughter(start, feed_kg, site, p, ARRAYS)

    p = study.values(district)
    if fitted.keys().isdisjoint(FOOD.values()) and not any(map(is_users, FOOD.values())):
        # No counted calves tell of the winter food, so other plants give what the calves need.
        amounts = np.linspace(then[_FORAGE], 1, 51)
        intakes = first_autumn(then | {_FORAGE: amounts}).intake_over_need + 0 * amounts
        forage = {_FORAGE: np.interp(intake_for_slaughter(practice, past, then), intakes, amounts)}
        then |= forage
        p = in_every_stage(p, lambda staged: forage if staged[_FORAGE] == amounts[0] else {})

    if _CALF_SPREAD not in fitted and not is_users(_CALF_SPREAD) and p["winter.variation"]:
        # The calves vary between years even where the records are too few to show it.
        p |= {_CALF_SPREAD: p["fit.calf_spread"]}

    autumn = first_autumn(then)
    survival_factor, calf_factor = scaling_factors(practice, autumn)
    calf_factor = 1 if is_users(CALF_LOSS) else calf_factor
    weights = _carcasses(practice, shares, autumn, then)
    return Projection(district, p, practice, shares, start, survival_factor, calf_factor, *weights)


def _carcasses(
    practice: Practice, shares: Herd, autumn: Autumn, p: Values
) -> tuple[Herd, dict[str, float]]:
    """The user's carcass weights over the model's for each class, and each group's mean."""
    calves = practice.survival * practice.calves_per_adult
    before = aged(shares, practice.survival, practice.survival, calves, p)
    taken, factors, means_kg = np.subtract(before, shares).clip(TINY), np.ones(len(CLASSES)), {}
    for group, animal in _CARCASSES.items():
        among = GROUPS[group]
        live_kg = np.average(autumn.slaughter_weights_kg[among], weights=taken[among])
        model_kg = p["economy.carcass_share"] * live_kg
        means_kg[group] = p[f"practice.{animal}_carcass_kg"] or model_kg
        factors[among] = means_kg[group] / model_kg
    return list(factors), means_kg
