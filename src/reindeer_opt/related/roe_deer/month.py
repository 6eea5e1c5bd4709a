"""One month of the herd's life, a day at a time."""

from dataclasses import dataclass

import numpy as np

from . import physiology
from .physiology import (
    BUCKS,
    DAYS_IN_MONTH,
    DECEMBER,
    DOES,
    FAWNS,
    FEBRUARY,
    JANUARY,
    JULY,
    JUNE,
    NOVEMBER,
    SHAPE,
    Array,
    Groups,
    Values,
    age,
    days_before,
    gestation_cost_kj,
)

FIRST_YEAR = 1


@dataclass(frozen=True)
class Month:
    """What happened in one month. Energy is digestible plant energy, for the whole herd."""

    year: int
    month: int
    supply_kj: float
    need_kj: float
    eaten_kj: float
    born: float
    stillborn: float
    """Those of `born` that were below the least weight."""
    starved_bucks: float
    starved_does: float
    starved_lactating_does: float
    """Those of `starved_does` that were giving milk."""
    starved_fawns: float
    orphaned_fawns: float
    """Fawns that died because their mother did, in June or July."""
    other_deaths: float
    """Background deaths and old age."""


def run_month(groups: Groups, year: int, month: int, p: Values) -> Month:
    """Carry `groups` from the first day of `month` to the first day of the next."""
    # The first year's young are part of the starting population.
    if month == JANUARY and year > FIRST_YEAR:
        physiology.implant(groups, p)
    if month == FEBRUARY:
        physiology.settle_sexes(groups, p)
    if month == p["births.weight_month"]:
        physiology.settle_birth_weight(groups, p)
    born, stillborn = physiology.give_birth(groups, p) if month == JUNE else (0.0, 0.0)

    days = _Days(groups, month, p)
    for day in range(DAYS_IN_MONTH[month - 1]):
        days.live(day)
    died_of_age = age(groups) if month == DECEMBER else 0.0
    return Month(
        year=year,
        month=month,
        supply_kj=days.supply_kj,
        need_kj=days.need_kj,
        # Summing the daily shares can overshoot the supply in the last digit.
        eaten_kj=min(days.eaten_kj, days.supply_kj),
        born=born,
        stillborn=stillborn,
        starved_bucks=float(days.starved[BUCKS].sum()),
        starved_does=float(days.starved[DOES].sum()),
        starved_lactating_does=days.starved_lactating,
        starved_fawns=float(days.starved[FAWNS].sum()),
        orphaned_fawns=days.orphaned,
        other_deaths=days.other_deaths + died_of_age,
    )


class _Days:
    """The days of one month: what is the same on all of them, and the running totals."""

    def __init__(self, groups: Groups, month: int, p: Values) -> None:
        self.groups, self.month, self.p = groups, month, p
        self.suckling = JUNE <= month <= NOVEMBER
        self.supply_kj: float = p["food.supply_kj"][month - 1]
        self.daily_supply_kj = self.supply_kj / DAYS_IN_MONTH[month - 1]
        self.upkeep = physiology.upkeep_per_metabolic_kg(month, p)
        self.full_kg = physiology.full_weight_kg(p)
        self.daily_growth_rate = physiology.growth_rate(p) / DAYS_IN_MONTH[month - 1]
        self.background_survival = physiology.daily_survival(month, p)
        self.limits = physiology.weight_limits(month, p)
        self.need_kj = self.eaten_kj = 0.0
        self.starved_lactating = self.orphaned = self.other_deaths = 0.0
        self.starved = np.zeros(SHAPE)

    def live(self, day: int) -> None:
        """Feed, grow and die on the day numbered `day`, from 0. Both go by the morning's weight."""
        weight_kg = physiology.body_weight_kg(self.groups.energy_kj, self.p)
        self._feed(weight_kg, days_before(self.month) + day + 1)
        self._die(weight_kg, day)

    def _feed(self, weight_kg: Array, day_of_year: int) -> None:
        groups, p = self.groups, self.p
        fixed_kj = self.upkeep * weight_kg ** p["energy.weight_exponent"]
        gain_kj = physiology.possible_gain_kj(
            weight_kg, groups.energy_kj, self.full_kg, self.daily_growth_rate, p
        )
        milk_kj = np.zeros(SHAPE)
        if self.month < JUNE:
            fixed_kj[DOES] += gestation_cost_kj(groups.numbers, weight_kg[DOES], day_of_year, p)
        elif self.suckling:
            milk_kj[FAWNS] = self._milk_kj(fixed_kj[FAWNS], gain_kj[FAWNS], day_of_year)
            milk_cost_kj = physiology.lactation_cost_kj(groups.numbers, milk_kj[FAWNS], p)
            fixed_kj[DOES] += milk_cost_kj

        surplus_kj = (
            self._share_food(physiology.plant_need_kj(fixed_kj, gain_kj, milk_kj, p)) - fixed_kj
        )
        if self.suckling and p["lactation.can_be_cut"]:
            withheld = physiology.withheld_share(surplus_kj[DOES], milk_cost_kj)
            surplus_kj[DOES] += withheld * milk_cost_kj
            milk_kj[FAWNS] *= 1 - withheld
        change_kj = physiology.body_change_kj(surplus_kj + milk_kj, gain_kj, milk_kj, p)
        groups.energy_kj = np.maximum(groups.energy_kj + change_kj, 0)

    def _milk_kj(self, upkeep_kj: Array, gain_kj: Array, day_of_year: int) -> Array:
        """The milk on offer to a fawn, which is never more than it can use."""
        appetite_kj = upkeep_kj + gain_kj / self.p["energy.milk_storage_efficiency"]
        if self.month <= JULY:
            self.groups.peak_milk_kj = appetite_kj
        share = physiology.milk_share_of_peak(day_of_year, self.p)
        return np.asarray(np.minimum(share * self.groups.peak_milk_kj, appetite_kj))

    def _share_food(self, need_kj: Array) -> Array:
        """Each animal's intake: in a shortage everyone gets the same share of their need."""
        herd_need_kj = float(np.vdot(self.groups.numbers, need_kj))
        eaten_kj = min(herd_need_kj, self.daily_supply_kj)
        self.need_kj += herd_need_kj
        self.eaten_kj += eaten_kj
        return need_kj * (eaten_kj / herd_need_kj) if eaten_kj < herd_need_kj else need_kj

    def _die(self, weight_kg: Array, day: int) -> None:
        groups, limits = self.groups, self.limits
        fed_enough = physiology.starvation_survival(
            weight_kg, limits.least_kg[day], limits.well_fed_kg[day], self.p
        )
        if self.month < JUNE:
            fed_enough[FAWNS] = 1
        unstarved = groups.numbers * fed_enough
        starved = groups.numbers - unstarved
        survivors = unstarved * self.background_survival
        self.starved += starved
        self.other_deaths += float((unstarved - survivors).sum())
        if self.suckling:
            self.starved_lactating += float(starved[DOES] @ groups.numbers[FAWNS].any(axis=0))

        mothers_left = fed_enough[DOES] * self.background_survival[DOES]
        if self.month > JULY:
            # An orphan now lives on, but the milk of its group falls with the mothers.
            groups.peak_milk_kj = groups.peak_milk_kj * mothers_left
        else:
            if self.month >= JUNE:
                self.orphaned += float((survivors[FAWNS] * (1 - mothers_left)).sum())
            survivors[FAWNS] *= mothers_left
        groups.numbers = survivors
        groups.energy_kj *= survivors > 0
