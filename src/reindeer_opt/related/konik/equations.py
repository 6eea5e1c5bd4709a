"""The equations of a single horse and of the vegetation. Each serves numbers and arrays alike."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...inputs.parameters.table import Parameters

# The model's year, which runs from one foaling day to the next.


Array = NDArray[np.float64]

YEAR_DAYS = 365


def foaling_day(p: Parameters) -> int:
    """The day of the season, counted from 1 April, on which all foals are born."""
    return int(p["reproduction.fetal_start_day"] + p["reproduction.fetal_days"]) % YEAR_DAYS


def days_to_fetal_start(p: Parameters) -> int:
    """Days from the births to the start of the next fetuses."""
    return int(YEAR_DAYS - p["reproduction.fetal_days"])


def days_to_insemination(p: Parameters) -> int:
    """Days from the births to the day on which mares conceive."""
    return max(days_to_fetal_start(p) - int(p["reproduction.insemination_lead_days"]), 0)


def step_middles(p: Parameters) -> Array:
    """Days since the births in the middle of each time step."""
    steps_per_day: int = p["integration.steps_per_day"]
    return (np.arange(YEAR_DAYS * steps_per_day, dtype=float) + 0.5) / steps_per_day


def season_days(p: Parameters) -> Array:
    """Days since 1 April in the middle of each time step (equation 1)."""
    return (step_middles(p) + foaling_day(p)) % YEAR_DAYS


# The parameters that every time step needs, in a form that numba can compile.


Quantity = Any
"""One horse's number in compiled code, or an array for many horses in NumPy."""

TINY = 1e-200


class Constants(NamedTuple):
    """The rates and sizes that every time step needs. parameters.toml gives their meanings."""

    step_days: float
    target_condition: float
    satiation_steepness: float
    maintenance_mj: float
    anabolic_mj_kg: float
    catabolic_mj_kg: float
    milk_energy_mj_kg: float
    milk_cost_mj_kg: float
    starvation_rate: float
    starvation_condition: float
    half_saturation_kg_ha: float
    regrowth_rate: float
    area_ha: float


def constants(p: Parameters) -> Constants:
    """Pick them from the table."""
    return Constants(
        step_days=1 / p["integration.steps_per_day"],
        target_condition=p["energy.target_condition"],
        satiation_steepness=p["grazing.satiation_steepness"],
        maintenance_mj=p["energy.maintenance_mj"],
        anabolic_mj_kg=p["energy.anabolic_mj_kg"],
        catabolic_mj_kg=p["energy.catabolic_mj_kg"],
        milk_energy_mj_kg=p["milk.energy_mj_kg"],
        milk_cost_mj_kg=p["milk.cost_mj_kg"],
        starvation_rate=p["mortality.starvation_rate"],
        starvation_condition=p["mortality.starvation_condition"],
        half_saturation_kg_ha=p["grazing.half_saturation_kg_ha"],
        regrowth_rate=p["vegetation.regrowth_rate"],
        area_ha=p["vegetation.area_ha"],
    )


# Growth in structural mass, before birth and after, which no lack of food can slow.


def fetus_kg(fetal_days: Quantity, p: Parameters) -> Quantity:
    """Structural mass of a fetus (equation 3)."""
    return p["growth.birth_structure_kg"] * (fetal_days / p["reproduction.fetal_days"]) ** 3


def pregnancy_mj(fetal_days: Quantity, p: Parameters) -> Quantity:
    """Daily cost of a fetus: the derivative of equation 3, priced (equation 13)."""
    gain_kg = 3 * p["growth.birth_structure_kg"] * fetal_days**2 / p["reproduction.fetal_days"] ** 3
    return p["growth.cost_mj_kg"] * gain_kg


def structure_kg(age_days: Quantity, p: Parameters) -> Quantity:
    """Structural mass of a horse (equation 4)."""
    return (np.cbrt(p["growth.adult_structure_kg"]) - _length_to_grow(age_days, p)) ** 3


def growth_mj(age_days: Quantity, p: Parameters) -> Quantity:
    """Daily cost of growth: the derivative of equation 4, at a rising price (equation 12)."""
    area = structure_kg(age_days, p) ** (2 / 3)
    gain_kg = 3 * p["growth.rate"] * area * _length_to_grow(age_days, p)
    return p["growth.cost_mj_kg"] * np.exp(p["growth.cost_rise"] * age_days) * gain_kg


def _length_to_grow(age_days: Quantity, p: Parameters) -> Quantity:
    # Taken as S_m^(1/3) − S^(1/3), this would be rounding error in the old, at a huge price.
    at_birth = np.cbrt(p["growth.adult_structure_kg"]) - np.cbrt(p["growth.birth_structure_kg"])
    return at_birth * np.exp(-p["growth.rate"] * age_days)


# The milk that a mare offers her foal.


def milk_per_kg(foal_age_days: Quantity, p: Parameters) -> Quantity:
    """What a hungry foal can suckle in a day, per kg of its mother (equations 10 and 14)."""
    nursing = foal_age_days < p["milk.nursing_days"]
    return nursing * p["milk.daily_yield"] * np.exp(-p["milk.decline"] * foal_age_days)


# A horse's energy budget over one time step.


# Beyond this hunger the satiation curve is 1 to the last bit.
_RAVENOUS = 37.0
_NEARLY_ONE = 1 - 2.0**-52


def maintenance_mj(mass_kg: Quantity, rates: Constants) -> Quantity:
    """Daily maintenance (equation 11). Two square roots are far faster than a power."""
    return rates.maintenance_mj * np.sqrt(mass_kg * np.sqrt(mass_kg))


def reserves_after_kg(reserves_kg: Quantity, balance_mj: Quantity, rates: Constants) -> Quantity:
    """The reserves after a step with a daily surplus or deficit (equation 17)."""
    built_kg = np.maximum(balance_mj, 0.0) * (rates.step_days / rates.anabolic_mj_kg)
    burnt_kg = np.minimum(balance_mj, 0.0) * (rates.step_days / rates.catabolic_mj_kg)
    return np.maximum(reserves_kg + built_kg + burnt_kg, 0.0)


def balance_to_store_mj(change_kg: Quantity, rates: Constants) -> Quantity:
    """The daily surplus or deficit that changes the reserves by so much in one step."""
    surplus_mj = np.maximum(change_kg, 0.0) * (rates.anabolic_mj_kg / rates.step_days)
    return surplus_mj + np.minimum(change_kg, 0.0) * (rates.catabolic_mj_kg / rates.step_days)


def hunger(mass_kg: Quantity, reserves_kg: Quantity, rates: Constants) -> Quantity:
    """The argument of the satiation curve in equations 8, 10 and 14."""
    return rates.satiation_steepness * (rates.target_condition * mass_kg - reserves_kg)


def hunger_per_kg(rates: Constants) -> float:
    """How much one more kg of reserves, which also adds to the mass, lowers hunger."""
    return rates.satiation_steepness * (1 - rates.target_condition)


def stays_ravenous(hungry: Quantity, offer_mj: Quantity, rates: Constants) -> Quantity:
    """Whether `appetite` is sure to be 1, so that it need not be worked out."""
    return hungry > _RAVENOUS + offer_mj * (
        hunger_per_kg(rates) * rates.step_days / rates.anabolic_mj_kg
    )


def appetite(
    hungry: Quantity, offer_mj: Quantity, costs_mj: Quantity, rates: Constants
) -> Quantity:
    """The share of the food on offer that a horse takes during a step.

    This is the satiation curve, held back so that the step cannot carry the reserves past the
    level at which intake just meets the costs. A sated horse returns to that level within hours,
    so plain daily steps would swing around it and waste energy in building and burning reserves.
    """
    unchecked = 1 / (1 + np.exp(np.minimum(-hungry, _RAVENOUS)))
    per_offer = 1 / (offer_mj + TINY)
    break_even = costs_mj * per_offer
    reachable = np.minimum(break_even, _NEARLY_ONE)
    gap_kg = (hungry - np.log(reachable / (1 - reachable))) * (1 / hunger_per_kg(rates))
    to_level = break_even + balance_to_store_mj(gap_kg, rates) * per_offer
    least, most = np.minimum(break_even, to_level), np.maximum(break_even, to_level)
    return np.minimum(np.maximum(unchecked, least), np.minimum(most, 1.0))


# Seasonal vegetation, what horses can take of it, and snow.


def energy_mj_kg(season_day: Quantity, p: Parameters) -> Quantity:
    """Energy in the vegetation (equation 6)."""
    left = 1 - p["vegetation.energy_decline"] * season_day**2
    return p["vegetation.energy_mj_kg"] * left ** p["vegetation.energy_exponent"]


def ceiling_kg_ha(season_day: Quantity, p: Parameters) -> Quantity:
    """The density that regrowth tends to (equation 7)."""
    summer_days = p["vegetation.summer_days"]
    half_turns = np.interp(season_day, [0, summer_days, YEAR_DAYS], [0, 1, 2])
    wave = np.sin(np.pi * half_turns)
    season = np.sign(wave) * np.abs(wave) ** p["vegetation.season_exponent"]
    low, high = p["vegetation.winter_kg_ha"], p["vegetation.summer_kg_ha"]
    return low + (high - low) / 2 * (1 + season)


def ungrazed_kg_ha(p: Parameters) -> float:
    """The density on foaling day where nothing has ever grazed: a fading mean of the ceiling."""
    ceilings = ceiling_kg_ha(season_days(p), p)
    kept = 1 - p["vegetation.regrowth_rate"] / p["integration.steps_per_day"]
    return float(np.average(ceilings[::-1], weights=kept ** np.arange(len(ceilings))))


def under_snow(p: Parameters) -> Array:
    """1 for each time step that a spell of snow covers, and otherwise 0."""
    days_since_start = (season_days(p) - p["snow.first_day"]) % YEAR_DAYS
    return np.where(days_since_start < p["snow.days"], 1.0, 0.0)


def grazing_capacity_kg(structure_kg: Quantity, p: Parameters) -> Quantity:
    """The most that a hungry horse can graze in a day (equation 8, first factor)."""
    return p["grazing.capacity"] * structure_kg**0.75


def availability(vegetation_kg_ha: float, herd_capacity_kg: float, rates: Constants) -> float:
    """The share of its capacity that a hungry horse finds (equation 8, second factor)."""
    # A herd that could strip the land within one step gets what is there and no more.
    demand_kg_ha = rates.step_days * herd_capacity_kg / rates.area_ha
    return vegetation_kg_ha / max(rates.half_saturation_kg_ha + vegetation_kg_ha, demand_kg_ha)


def regrown_kg_ha(
    vegetation_kg_ha: float, ceiling: float, grazed_kg: float, rates: Constants
) -> float:
    """The density after a time step in which the herd grazes `grazed_kg` a day (equation 18)."""
    change = rates.regrowth_rate * (ceiling - vegetation_kg_ha) - grazed_kg / rates.area_ha
    return max(vegetation_kg_ha + rates.step_days * change, 0.0)


# Death by accident or old age, and by starvation. A horse dies once the hazard that it has run
# exceeds an exponential random number. That gives the same chances as a draw each day, and keeps
# random numbers out of the time steps.


def background_hazard(age_days: Quantity, p: Parameters) -> Quantity:
    """Minus the logarithm of the survival from birth of a well-fed horse (equation 15)."""
    mode, spread = p["mortality.senescence_age_days"], p["mortality.senescence_spread_days"]
    senescence = np.exp((age_days - mode) / spread) - np.exp(-mode / spread)
    return p["mortality.background"] * age_days + senescence


def last_steps(
    first_steps: NDArray[np.int64], hazards: Array, generator: np.random.Generator
) -> NDArray[np.int64]:
    """The time step, counted from now, at whose end each horse dies unless it starves first.

    `hazards` is the background hazard by steps of age, and `first_steps` each horse's place in it.
    """
    fatal = hazards[first_steps] + generator.standard_exponential(len(first_steps))
    return np.searchsorted(hazards, fatal, side="right") - first_steps - 1


def starvation_hazard(lean_kg: Quantity, reserves_kg: Quantity, rates: Constants) -> Quantity:
    """Minus the logarithm of the chance to survive starvation for one step (equation 16)."""
    shortfall_kg = rates.starvation_condition * (lean_kg + reserves_kg) - reserves_kg
    return (
        rates.starvation_rate
        * rates.step_days
        * np.maximum(shortfall_kg, 0.0)
        / (reserves_kg + TINY)
    )
