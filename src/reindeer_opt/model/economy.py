"""A year's money, per hectare of lichen pasture."""

from typing import NamedTuple

from .algebra import TINY, Algebra, Quantity, weighted_sum
from .herd import Herd
from .processes import process
from .site import Site
from .values import Values

SUBSIDY_CAP = "economy.subsidy_stops_at_permitted_herd"


class Accounts(NamedTuple):
    """Meat, income and costs per hectare."""

    meat_kg: Quantity
    meat_revenue_eur: Quantity
    subsidy_eur: Quantity
    slaughter_cost_eur: Quantity
    herding_cost_eur: Quantity
    feed_cost_eur: Quantity
    pasture_cost_eur: Quantity
    compensation_eur: Quantity

    @property
    def net_revenue_eur(self) -> Quantity:
        """Income less costs."""
        variable_costs = self.slaughter_cost_eur + self.herding_cost_eur + self.feed_cost_eur
        income = self.meat_revenue_eur + self.subsidy_eur + self.compensation_eur
        return income - variable_costs - self.pasture_cost_eur


class Upkeep(NamedTuple):
    """The part of the accounts that is settled before the slaughter."""

    subsidy_eur: Quantity
    herding_cost_eur: Quantity
    feed_cost_eur: Quantity
    pasture_cost_eur: Quantity
    compensation_eur: Quantity


def upkeep(
    reindeer_ha: Quantity,
    feed_kg: Quantity,
    predator_compensation_eur: Quantity,
    site: Site,
    p: Values,
    ops: Algebra,
) -> Upkeep:
    """The money that goes with keeping a winter herd fed `feed_kg` each."""
    subsidised_ha = reindeer_ha
    if p[SUBSIDY_CAP]:
        filled = ops.at_most_one("permitted_share", reindeer_ha / (site.permitted_ha + TINY))
        subsidised_ha = filled * site.permitted_ha
    return Upkeep(
        subsidy_eur=p["economy.subsidy"] * p["economy.subsidised_share"] * subsidised_ha,
        herding_cost_eur=p["economy.animal_cost"] * reindeer_ha,
        feed_cost_eur=p["economy.feed_price"] * feed_kg * reindeer_ha,
        pasture_cost_eur=p["economy.pasture_cost"] * site.costed_share,
        compensation_eur=p["economy.compensation"] * reindeer_ha + predator_compensation_eur,
    )


def accounts(kept: Upkeep, slaughter: Herd, weights_kg: Herd, p: Values, ops: Algebra) -> Accounts:
    """The accounts of a winter herd, and of the slaughter that follows."""
    meat_kg = p["economy.carcass_share"] * weighted_sum(weights_kg, slaughter)
    return Accounts(
        meat_kg=meat_kg,
        meat_revenue_eur=process("meat_price", p["economy.meat_price"], p, ops, meat_kg_ha=meat_kg)
        * meat_kg,
        slaughter_cost_eur=p["economy.slaughter_cost"] * sum(slaughter),
        **kept._asdict(),
    )
