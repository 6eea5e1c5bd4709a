"""Take the horses and the vegetation from one foaling day to the next, in NumPy arrays.

compiled.py takes the same time steps horse by horse, and calls the same equations.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...inputs.parameters.table import Parameters
from . import equations
from .equations import (
    YEAR_DAYS,
    Array,
    Constants,
    Quantity,
    appetite,
    availability,
    background_hazard,
    constants,
    days_to_insemination,
    hunger,
    last_steps,
    maintenance_mj,
    milk_per_kg,
    regrown_kg_ha,
    reserves_after_kg,
    starvation_hazard,
)
from .herd import Herd, pregnancy_chance

# All that depends on age and date alone, worked out once for every time step of a year.


class Almanac(NamedTuple):
    """Values in the middle of each step. The first three have a column for each age in years."""

    structure_kg: Array
    capacity_kg: Array
    growth_mj: Array
    fetus_kg: Array
    pregnancy_mj: Array
    milk_per_kg: Array
    energy_mj_kg: Array
    ceiling_kg_ha: Array
    under_snow: Array
    background_hazard: Array
    """Since birth, at the start of each step of a life and at the end of the last."""


def almanac(p: Parameters, age_classes: int) -> Almanac:
    """The almanac for horses less than `age_classes` years old."""
    days, season_days = equations.step_middles(p), equations.season_days(p)
    age_days = days[:, np.newaxis] + YEAR_DAYS * np.arange(age_classes)
    fetal_days = np.maximum(days - equations.days_to_fetal_start(p), 0)
    structure_kg = equations.structure_kg(age_days, p)
    life_days = np.arange(age_days.size + 1) / p["integration.steps_per_day"]
    return Almanac(
        structure_kg=structure_kg,
        capacity_kg=equations.grazing_capacity_kg(structure_kg, p),
        growth_mj=equations.growth_mj(age_days, p),
        fetus_kg=equations.fetus_kg(fetal_days, p),
        pregnancy_mj=equations.pregnancy_mj(fetal_days, p),
        milk_per_kg=milk_per_kg(days, p),
        energy_mj_kg=equations.energy_mj_kg(season_days, p),
        ceiling_kg_ha=equations.ceiling_kg_ha(season_days, p),
        under_snow=equations.under_snow(p),
        background_hazard=background_hazard(life_days, p),
    )


# The time steps.


class Year(NamedTuple):
    """A year in progress. The steps change `reserves_kg` and the three arrays after it."""

    foals: int
    """Foal i, which is horse i, has horse `foals + i` for its mother."""
    snow: bool
    herd_capacity_kg: float
    """A bound on what all horses together can graze in a day."""
    age_years: NDArray[np.int64]
    pregnant: NDArray[np.bool_]
    reserves_kg: Array
    endurance: Array
    """The starvation hazard that a horse can still bear; below zero once it has starved."""
    last_step: NDArray[np.int64]
    """The step at whose end a horse dies."""
    vegetation_kg_ha: Array
    """At the start of each step, and at the end of the last."""


class Today(NamedTuple):
    """What is the same for all horses during a step."""

    found: float
    """The share of its grazing capacity that a hungry horse can fill."""
    energy_mj_kg: float
    fetus_kg: float
    pregnancy_mj: float
    milk_per_kg: float


Stepper = Callable[[Year, int, int, Almanac, Constants], None]


def step_arrays(year: Year, first: int, stop: int, tables: Almanac, rates: Constants) -> None:
    """Take the steps from `first` up to `stop`."""
    foals, mothers = slice(year.foals), slice(year.foals, 2 * year.foals)
    older = slice(year.foals, None)
    ages, reserves_kg, endurance = year.age_years, year.reserves_kg, year.endurance
    share = np.empty_like(reserves_kg)
    for step in range(first, stop):
        today, alive = conditions(year, step, tables, rates), year.last_step >= step
        lean_kg, hungry, costs_mj = needs(
            tables.structure_kg[step][ages],
            tables.growth_mj[step][ages],
            year.pregnant,
            reserves_kg,
            today,
            rates,
        )
        forage_kg = (today.found * tables.capacity_kg[step])[ages] * alive
        offer_mj = today.energy_mj_kg * forage_kg

        milk_kg = today.milk_per_kg * (lean_kg[mothers] + reserves_kg[mothers])
        milk_kg *= alive[foals] & alive[mothers]
        offer_mj[foals] += rates.milk_energy_mj_kg * milk_kg
        share[foals] = appetite(hungry[foals], offer_mj[foals], costs_mj[foals], rates)
        costs_mj[mothers] += rates.milk_cost_mj_kg * (share[foals] * milk_kg)
        share[older] = appetite(hungry[older], offer_mj[older], costs_mj[older], rates)

        after_kg = reserves_after_kg(reserves_kg, share * offer_mj - costs_mj, rates)
        np.copyto(reserves_kg, after_kg, where=alive)
        endurance -= alive * starvation_hazard(lean_kg, reserves_kg, rates)
        year.last_step[alive & (endurance < 0)] = step
        regrow(year, step, float(share @ forage_kg), tables, rates)


def conditions(year: Year, step: int, tables: Almanac, rates: Constants) -> Today:
    """What the horses meet in `step`."""
    found = availability(year.vegetation_kg_ha[step], year.herd_capacity_kg, rates)
    return Today(
        0.0 if year.snow and tables.under_snow[step] else found,
        tables.energy_mj_kg[step],
        tables.fetus_kg[step],
        tables.pregnancy_mj[step],
        tables.milk_per_kg[step],
    )


def needs(
    structure_kg: Quantity,
    growth_mj: Quantity,
    pregnant: Quantity,
    reserves_kg: Quantity,
    today: Today,
    rates: Constants,
) -> tuple[Quantity, Quantity, Quantity]:
    """Mass less reserves (equation 5), hunger, and all daily costs but that of milk."""
    lean_kg = structure_kg + pregnant * today.fetus_kg
    mass_kg = lean_kg + reserves_kg
    costs_mj = maintenance_mj(mass_kg, rates) + growth_mj + pregnant * today.pregnancy_mj
    return lean_kg, hunger(mass_kg, reserves_kg, rates), costs_mj


def regrow(year: Year, step: int, grazed_kg: float, tables: Almanac, rates: Constants) -> None:
    """Record the vegetation at the end of `step`."""
    density = year.vegetation_kg_ha[step]
    if not (year.snow and tables.under_snow[step]):
        density = regrown_kg_ha(density, tables.ceiling_kg_ha[step], grazed_kg, rates)
    year.vegetation_kg_ha[step + 1] = density


# The order of events from one foaling day to the next.


class Fates(NamedTuple):
    """What a year did to each horse that began it, and to the land."""

    herd: Herd
    """With the ages at the year's start, and the pregnancies and reserves at its end."""
    died: NDArray[np.bool_]
    starved: NDArray[np.bool_]
    days_lived: Array
    """Since the births; it has a meaning only for a horse that died."""
    vegetation_kg_ha: Array
    snow: bool

    def survivors(self) -> Herd:
        """The herd just before the next births."""
        alive = self.herd.chosen(~self.died)
        return alive._replace(age_years=alive.age_years + 1)


def live_year(
    herd: Herd,
    vegetation_kg_ha: float,
    p: Parameters,
    tables: Almanac,
    generator: np.random.Generator,
    stepper: Stepper,
) -> Fates:
    """Follow a herd, in the order that `after_births` leaves it in, up to the next births."""
    rates, steps = constants(p), len(tables.fetus_kg)
    herd = herd._replace(pregnant=herd.pregnant.copy(), reserves_kg=herd.reserves_kg.copy())
    year = Year(
        foals=int(np.count_nonzero(herd.age_years == 0)),
        snow=bool(generator.random() < p["snow.probability"]),
        herd_capacity_kg=float(tables.capacity_kg[-1, herd.age_years].sum()),
        age_years=herd.age_years,
        pregnant=herd.pregnant,
        reserves_kg=herd.reserves_kg,
        endurance=generator.standard_exponential(herd.size),
        last_step=last_steps(herd.age_years * steps, tables.background_hazard, generator),
        vegetation_kg_ha=np.full(steps + 1, vegetation_kg_ha, dtype=float),
    )
    insemination = days_to_insemination(p) * p["integration.steps_per_day"]
    stepper(year, 0, insemination, tables, rates)
    year.pregnant[:] = generator.random(herd.size) < pregnancy_chance(herd, p)
    stepper(year, insemination, steps, tables, rates)
    return Fates(
        herd=herd,
        died=year.last_step < steps,
        starved=year.endurance < 0,
        days_lived=(year.last_step.astype(float) + 1) * rates.step_days,
        vegetation_kg_ha=year.vegetation_kg_ha,
        snow=year.snow,
    )
