"""The time steps of stepping.py as loops over single horses, for numba to compile.

A step makes several short passes over the herd, because the compiler turns the simple ones into
vector instructions.
"""

from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .equations import (
    Array,
    Constants,
    appetite,
    availability,
    balance_to_store_mj,
    hunger,
    hunger_per_kg,
    maintenance_mj,
    regrown_kg_ha,
    reserves_after_kg,
    starvation_hazard,
    stays_ravenous,
)
from .stepping import Almanac, Stepper, Today, Year, conditions, needs, regrow, step_arrays


class _Budget(NamedTuple):
    """What one pass leaves for the next, for each horse."""

    lean_kg: Array
    hungry: Array
    costs_mj: Array
    intake_mj: Array


@cache
def fastest_stepper() -> Stepper:
    """The compiled loop if numba is installed, and otherwise the NumPy one."""
    try:
        from numba import njit
        from numba.extending import register_jitable
    except ImportError:
        return step_arrays
    called: list[Callable[..., Any]] = [
        *(appetite, balance_to_store_mj, hunger, hunger_per_kg, maintenance_mj, stays_ravenous),
        *(reserves_after_kg, starvation_hazard, availability, regrown_kg_ha),
        *(conditions, needs, regrow, _reckon_needs, _feed, _settle, _step_horses),
    ]
    for function in called:
        register_jitable(error_model="numpy", forceinline=True)(function)
    sources = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]
    fingerprint = sha256(b"".join(sources)).hexdigest()

    def stepper(year: Year, first: int, stop: int, tables: Almanac, rates: Constants) -> None:
        _step_horses(year, first, stop, tables, rates)

    # numba names its disk cache after the function, and would not notice a changed equation.
    stepper.__qualname__ = f"stepper_{fingerprint[:16]}"
    compiled: Stepper
    try:
        compiled = njit(stepper, error_model="numpy", cache=True)
    except RuntimeError:  # There is no folder that the cache could be written to.
        compiled = njit(stepper, error_model="numpy")
    return compiled


def _step_horses(year: Year, first: int, stop: int, tables: Almanac, rates: Constants) -> None:
    size = len(year.age_years)
    budget = _Budget(np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size))
    for step in range(first, stop):
        today = conditions(year, step, tables, rates)
        _reckon_needs(year, budget, tables.structure_kg[step], tables.growth_mj[step], today, rates)
        grazed_kg = _feed(year, budget, step, tables.capacity_kg[step], today, rates)
        _settle(year, budget, step, rates)
        regrow(year, step, grazed_kg, tables, rates)


def _reckon_needs(
    year: Year,
    budget: _Budget,
    structure_kg: Array,
    growth_mj: Array,
    today: Today,
    rates: Constants,
) -> None:
    lean_kg, hungry, costs_mj, _ = budget
    ages, pregnant, reserves_kg = year.age_years, year.pregnant, year.reserves_kg
    for i in range(len(ages)):
        lean_kg[i], costs_mj[i] = structure_kg[ages[i]], growth_mj[ages[i]]
    for i in range(len(ages)):
        lean_kg[i], hungry[i], costs_mj[i] = needs(
            lean_kg[i], costs_mj[i], pregnant[i], reserves_kg[i], today, rates
        )


def _feed(
    year: Year, budget: _Budget, step: int, capacity_kg: Array, today: Today, rates: Constants
) -> float:
    """Fill in each horse's intake, charge each mare for her milk, and give the herd's grazing."""
    lean_kg, hungry, costs_mj, intake_mj = budget
    ages, reserves_kg, last_step = year.age_years, year.reserves_kg, year.last_step
    grazed_kg, asked, answer = 0.0, (np.nan, np.nan, np.nan), np.nan
    for i in range(len(ages)):
        if last_step[i] < step:
            continue
        forage_kg = today.found * capacity_kg[ages[i]]
        offer_mj = today.energy_mj_kg * forage_kg
        mother, milk_kg, share = year.foals + i, 0.0, 1.0
        suckles = i < year.foals and last_step[mother] >= step
        if suckles:
            milk_kg = today.milk_per_kg * (lean_kg[mother] + reserves_kg[mother])
            offer_mj += rates.milk_energy_mj_kg * milk_kg
        if not stays_ravenous(hungry[i], offer_mj, rates):
            # Sated horses of one age and sex are neighbours, and soon alike to the last bit.
            if (hungry[i], offer_mj, costs_mj[i]) != asked:
                asked = (hungry[i], offer_mj, costs_mj[i])
                answer = appetite(hungry[i], offer_mj, costs_mj[i], rates)
            share = answer
        if suckles:
            costs_mj[mother] += rates.milk_cost_mj_kg * (share * milk_kg)
        intake_mj[i] = share * offer_mj
        grazed_kg += share * forage_kg
    return grazed_kg


def _settle(year: Year, budget: _Budget, step: int, rates: Constants) -> None:
    lean_kg, _, costs_mj, intake_mj = budget
    reserves_kg, endurance, last_step = year.reserves_kg, year.endurance, year.last_step
    for i in range(len(reserves_kg)):
        if last_step[i] >= step:
            reserves_kg[i] = reserves_after_kg(reserves_kg[i], intake_mj[i] - costs_mj[i], rates)
            endurance[i] -= starvation_hazard(lean_kg[i], reserves_kg[i], rates)
            if endurance[i] < 0:
                last_step[i] = step
