"""Run a rule year after year. With arrays of winters, all runs advance together."""

from collections.abc import Callable, Iterable, Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..inputs.records import District
from .algebra import TINY, Algebra, Quantity, weighted_sum
from .economy import Accounts
from .energy import easy_food, intake_over_need
from .herd import ADULT_FEMALES, FEMALE_AGES, Herd
from .site import Site
from .stages import conditions_in
from .values import Values
from .year import Autumn, State, after_slaughter, needs_mj, until_slaughter

GROUPS = {
    "calves": slice(0, None, FEMALE_AGES),
    "females": ADULT_FEMALES,
    "males": slice(FEMALE_AGES + 1, None),
}
"""Where the calves, the adult females and the adult males stand in a herd."""
_FEEDING_ITERATIONS = 12


class Rule(NamedTuple):
    """A year's feed per animal, and its slaughter given the herd that there is to take it from."""

    feed_kg: Callable[[int], Quantity]
    slaughter: Callable[[int, Herd, Algebra], Herd]
    least_intake: Quantity | None = None
    """If given, further feed lifts each winter's intake over need to this."""
    observe: Callable[[int, State], None] = lambda year, state: None
    """Gets each year's opening state, before the feed and the slaughter are decided."""


class Year(NamedTuple):
    """One simulated year, from its opening state to the next."""

    state: State
    autumn: Autumn
    slaughter: Herd
    accounts: Accounts
    following: State


def run_district(
    state: State,
    rule: Rule,
    winters: Iterable[Quantity],
    district: District,
    p: Values,
    ops: Algebra,
    calf_factors: Iterable[Quantity] | None = None,
    first_year: int = 0,
) -> Iterator[Year]:
    """A year for each of `winters`, which scale the cratered energy, with any dated changes.

    `state` opens `first_year`.
    """
    weather = zip(winters, repeat(1) if calf_factors is None else calf_factors, strict=False)
    for number, (winter, calf_factor) in enumerate(weather):
        site, values = conditions_in(first_year + number, district, p)
        yield (year := one_year(number, state, rule, winter, calf_factor, site, values, ops))
        state = year.following


def one_year(
    number: int,
    state: State,
    rule: Rule,
    winter: Quantity,
    calf_factor: Quantity,
    site: Site,
    p: Values,
    ops: Algebra,
) -> Year:
    """The year of this `number` under `rule`, with its factors on cratering and on the calves."""
    rule.observe(number, state)
    feed_kg = rule.feed_kg(number)
    if rule.least_intake is not None:
        further_kg = emergency_feed_kg(state, feed_kg, rule.least_intake, winter, site, p, ops)
        feed_kg = feed_kg + further_kg
    autumn = until_slaughter(state, feed_kg, site, p, ops, winter, calf_factor)
    slaughter = rule.slaughter(number, autumn.herd, ops)
    following, accounts = after_slaughter(autumn, slaughter, p)
    return Year(state, autumn, slaughter, accounts, following)


def year_figures(year: Year, area_ha: float, count_correction: float = 1) -> dict[str, Quantity]:
    """A year for the whole district, in everyday units. Every table of years is made of these.

    With a `count_correction`, the animals and their money are those that a count finds: nobody
    slaughters or is paid for an animal that was never counted. `reindeer` always has them all.
    """
    money, reindeer_ha = year.accounts, sum(year.state.herd)
    per_ha = {
        "winter_herd": reindeer_ha,
        "herd_left": sum(year.following.herd),
        "calves_counted": year.autumn.calves_ha,
        "females_counted": sum(year.autumn.herd[GROUPS["females"]]),
        "slaughtered": sum(year.slaughter),
        **{f"{group}_slaughtered": sum(year.slaughter[among]) for group, among in GROUPS.items()},
        "meat_kg": money.meat_kg,
        "meat_eur": money.meat_revenue_eur,
        "subsidy_eur": money.subsidy_eur,
        "compensation_eur": money.compensation_eur,
        "feed_cost_eur": money.feed_cost_eur,
        "other_costs_eur": money.slaughter_cost_eur + money.herding_cost_eur,
    }
    figures = {name: area_ha / count_correction * amount for name, amount in per_ha.items()}
    figures["other_costs_eur"] = figures["other_costs_eur"] + area_ha * money.pasture_cost_eur
    income_eur = figures["meat_eur"] + figures["subsidy_eur"] + figures["compensation_eur"]
    return figures | {
        "net_revenue_eur": income_eur - figures["feed_cost_eur"] - figures["other_costs_eur"],
        "reindeer": area_ha * reindeer_ha,
        "lichen_kg_ha": year.state.lichen_kg_ha,
        "feed_kg_per_reindeer": year.autumn.feed_kg,
        "weight_loss_pct": 100 * year.autumn.weight_loss,
        "mated_share": year.state.mated_share,
    }


def discount_factors(years: int, interest: float) -> NDArray[np.float64]:
    """Today's worth of a euro earned in each year. Revenue comes at the year's end."""
    return (1.0 + interest) ** -np.arange(1.0, years + 1)


def emergency_feed_kg(
    state: State,
    feed_kg: Quantity,
    least_intake: Quantity,
    winter: Quantity,
    site: Site,
    p: Values,
    ops: Algebra,
) -> Quantity:
    """The further feed per animal that lifts the intake to `least_intake`."""
    reindeer_ha, need = sum(state.herd), weighted_sum(needs_mj(p), state.herd)
    kg_per_share = p["season.winter_days"] * need / (p["energy.feed_mj_kg"] * reindeer_ha + TINY)
    # Fed animals dig less, so a part of each top-up has to be made up again.
    further_kg = 0.0
    for _ in range(_FEEDING_ITERATIONS):
        food = easy_food(
            (feed_kg + further_kg) * reindeer_ha,
            site.arboreal_kg_ha,
            need,
            state.lichen_kg_ha,
            p,
            ops,
        )
        shortfall = least_intake - intake_over_need(food, state.lichen_kg_ha, winter, p, ops)
        further_kg = ops.at_least_zero(further_kg + shortfall * kg_per_share)
    return further_kg
