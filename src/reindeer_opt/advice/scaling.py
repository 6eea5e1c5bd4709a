"""Scale the model to a district's records, which gives the `Projection` of its future."""

import numpy as np

from ..calibration.biologies import CALF_LOSS, FOOD, FORAGING
from ..calibration.district import FittedDistrict
from ..calibration.practice import compensation_eur_per_reindeer, recorded_years
from ..inputs.records import District
from ..model.algebra import ARRAYS, TINY
from ..model.economy import SUBSIDY_CAP
from ..model.herd import CLASSES, Herd, aged, classes_of
from ..model.practice import Practice, given_feed_kg, suited_start, suited_state
from ..model.predators import RATES
from ..model.simulation import GROUPS
from ..model.site import KEEP_TO_PERMITTED, permitted_reindeer, site_of
from ..model.values import ParameterValues, Values
from ..model.weather import Departure, lognormal, normal_quantiles
from ..model.year import Autumn, State, until_slaughter
from .projection import Projection, Scaling

WEATHER = ("winter.variation", "winter.calf_variation", "winter.correlation")
"""Setting any of these asks for the assumed weather in place of the district's own years."""
LEAST_OWN_YEARS = 10
_FORAGE = FOOD[FORAGING]
_CARCASSES = {
    "calves": "practice.calf_carcass_kg",
    "females": "practice.female_carcass_kg",
    "males": "practice.male_carcass_kg",
}
_STAND_IN_LICHEN_KG_HA = 300.0
"""With no survey the herd is run on this. The scaling to the records cancels its effect."""
_SHARE_OF_MOST_CALVES = 0.9
"""The last calves that a biology can give would take far more food than they are worth."""


def project(fit: FittedDistrict, start: State | None = None) -> Projection | None:
    """The projection from today, or from the size and lichen of `start`. None with no herd."""
    reindeer, lichen_kg_ha, pasture = fit.reindeer, fit.lichen_kg_ha, fit.pasture
    if start is not None:
        reindeer = sum(start.herd) * fit.district.lichen_pasture_ha
        if start.lichen_kg_ha != lichen_kg_ha:
            lichen_kg_ha, pasture = start.lichen_kg_ha, pasture.starting_at(start.lichen_kg_ha)
    if not reindeer:
        return None
    scaled_at_kg_ha = _STAND_IN_LICHEN_KG_HA if lichen_kg_ha is None else lichen_kg_ha

    # The scaling is found under the recorded conditions, so that it cannot absorb a what-if.
    _, past, then = fit.recorded
    practice, shares = fit.practice, fit.practice.winter_shares(fit.practice.survival)
    recorded_herd = past.observed_reindeer(then["herd.least_uncounted_share"]) or reindeer
    recorded = suited_state(shares, recorded_herd / past.lichen_pasture_ha, scaled_at_kg_ha, then)
    unscaled = _first_autumn(recorded, past, then)
    forage = _needed_forage(fit, recorded)
    autumn = _first_autumn(recorded, past, then | forage)
    survival_factor, calf_factor = _herd_factors(practice, autumn)
    weight_factors, carcass_kg = _carcasses(practice, autumn, then)
    if fit.parameters.is_users(CALF_LOSS):
        calf_factor = 1

    own_years = [] if any(map(fit.parameters.is_users, WEATHER)) else recorded_years(past, practice)
    today = fit.start(scaled_at_kg_ha) if start is None else suited_start(start, shares, fit.p)
    return Projection(
        district=fit.district,
        p=_future_values(fit, forage),
        practice=practice,
        shares=shares,
        start=today,
        pasture=None if lichen_kg_ha is None else pasture,
        scaling=Scaling(survival_factor, calf_factor, weight_factors),
        carcass_kg=carcass_kg,
        unscaled_slaughter=sum(unscaled.herd) / unscaled.winter_reindeer_ha - 1,
        compensation_eur=compensation_eur_per_reindeer(past),
        recorded_pasture_ha=past.lichen_pasture_ha,
        own_years=_filled_out(own_years, then["fit.calf_spread"]),
        recorded_years=len(own_years),
    )


def _first_autumn(state: State, district: District, p: Values) -> Autumn:
    return until_slaughter(state, given_feed_kg(district, p), site_of(district, p), p, ARRAYS)


def _herd_factors(practice: Practice, autumn: Autumn) -> tuple[float, float]:
    """The factors on survival and on calves that make the model's `autumn` the recorded one."""
    adults_ha = practice.survival * autumn.winter_reindeer_ha
    survival_factor = adults_ha / (sum(autumn.herd) - autumn.calves_ha + TINY)
    calves_ha = practice.calves_per_adult * adults_ha
    return survival_factor, calves_ha / (survival_factor * autumn.calves_ha + TINY)


def _carcasses(practice: Practice, autumn: Autumn, p: Values) -> tuple[Herd, dict[str, float]]:
    """The user's carcass weights over the model's for each class, and each group's mean."""
    shares, survival = practice.winter_shares(practice.survival), practice.survival
    before = aged(
        [survival * s for s in shares], survival * practice.calves_per_adult, 0.5, classes_of(p)
    )
    taken = np.subtract(before, shares).clip(TINY)
    factors, means_kg = np.ones(len(CLASSES)), {}
    for group, parameter in _CARCASSES.items():
        among = GROUPS[group]
        live_kg = np.average(autumn.slaughter_weights_kg[among], weights=taken[among])
        model_kg = p["economy.carcass_share"] * live_kg
        means_kg[group] = p[parameter] or model_kg
        factors[among] = means_kg[group] / model_kg
    return list(factors), means_kg


def _needed_forage(fit: FittedDistrict, recorded: State) -> ParameterValues:
    """The winter forage that the recorded calves need, where no winter food was fitted or set.

    Without it, the herd on thin lichen would be a starving one with its calves multiplied up, and
    would respond to every change as a starving herd does.
    """
    if any(name in fit.fitted or fit.parameters.is_users(name) for name in FOOD.values()):
        return {}
    _, past, then = fit.recorded
    amounts = np.linspace(then[_FORAGE], 1, 51)
    intakes = _first_autumn(recorded, past, then | {_FORAGE: amounts}).intake_over_need
    needed = _intake_for_slaughter(fit.practice, past, then)
    return {_FORAGE: np.interp(needed, np.broadcast_to(intakes, amounts.shape), amounts)}


def _intake_for_slaughter(practice: Practice, district: District, p: Values) -> float:
    """The least winter intake over need at which the model gives the recorded slaughter."""
    # A herd that lives on feed alone goes through every intake as the feed rises.
    p, site = p | dict.fromkeys(RATES, 0), site_of(district, p)._replace(arboreal_kg_ha=0)
    state = suited_state(practice.winter_shares(practice.survival), 1, 0, p)
    autumn = until_slaughter(state, np.linspace(0, 400, 81), site, p, ARRAYS, winter_factor=0)
    gained, intakes = np.broadcast_arrays(sum(autumn.herd) - 1, autumn.intake_over_need)
    wanted = min(practice.slaughtered, _SHARE_OF_MOST_CALVES * gained.max())
    return float(np.interp(wanted, np.maximum.accumulate(gained), intakes))


def _future_values(fit: FittedDistrict, forage: ParameterValues) -> Values:
    """The district's values and dated changes, with what a projection takes for granted."""
    is_users = fit.parameters.is_users

    def completed(district: District, p: Values) -> Values:
        if p[_FORAGE] == fit.recorded.p[_FORAGE]:
            p |= forage
        if district.permitted_herd is not None and not is_users(SUBSIDY_CAP):
            p |= {SUBSIDY_CAP: True}
        is_new_permit = district.permitted_herd != fit.recorded.district.permitted_herd
        if is_new_permit and not is_users(KEEP_TO_PERMITTED):
            limits = (p["limits.max_herd"], permitted_reindeer(district, p))
            p |= {"limits.max_herd": min(limit for limit in limits if limit is not None)}
        return p

    stages = [stage._replace(p=completed(stage.district, stage.p)) for stage in fit.p.stages]
    p = completed(fit.district, fit.p).with_stages(tuple(stages))
    is_known = "winter.calf_variation" in fit.fitted or is_users("winter.calf_variation")
    if p["winter.variation"] and not is_known:
        # The calves vary between years even where the records are too few to show it.
        p |= {"winter.calf_variation": p["fit.calf_spread"]}
    return p


def _filled_out(own_years: list[Departure], calf_spread: float) -> tuple[Departure, ...]:
    """A few calm years do not show that none is bad, so add years with the usual calf spread."""
    lacking = LEAST_OWN_YEARS - len(own_years)
    if not own_years or lacking <= 0:
        return tuple(own_years)
    factors = lognormal(normal_quantiles(lacking), calf_spread)
    return (*own_years, *(Departure(calf_factor=factor) for factor in factors / factors.mean()))
