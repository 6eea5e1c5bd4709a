"""The browse of each stand, where the herd feeds, and how rank shares out food that runs short."""

from itertools import pairwise

import numpy as np

from ...inputs.parameters.table import Parameters
from .deer import DAYS, HERB_MONTHS, LEAF_MONTHS, YARD_MONTHS, Floats, Herd
from .forest import SAPLING_AGE, Stand, leaves_kg, sucker_kg, twig_shares, wood_kg

LEAVES, THIN, THICK = range(3)


class Browse:
    """Amounts are kilograms in the whole stand, by kind (leaves, thin, thick) and class."""

    def __init__(self, stand: Stand, forest_ha: float) -> None:
        self.stand = stand
        self.area_ha = forest_ha * stand.area_share
        self._unbrowsed_kg = {
            in_leaf: self.area_ha * stand.trees_per_ha * _tree_browse_kg(stand, in_leaf)
            for in_leaf in (False, True)
        }
        self._left = np.ones((3, len(stand.height_m)))
        self.browsed = np.zeros(len(stand.height_m))
        """The fraction of its twigs that each class has lost."""

    def within_kg(self, reach_m: float, in_leaf: bool) -> Floats:
        """What is left on trees up to `reach_m` tall, with the leaves of all, which will fall."""
        left_kg: Floats = self._unbrowsed_kg[in_leaf] * self._left
        left_kg[THIN:] *= self.stand.height_m <= reach_m
        return left_kg

    def take(self, eaten_kg: float, offered_kg: Floats, in_leaf: bool) -> None:
        """Spread `eaten_kg` over the classes in proportion to the offer, thick twigs last."""
        taken_kg = np.zeros_like(offered_kg)
        for kinds in (slice(THICK), slice(THICK, None)):
            total_kg = offered_kg[kinds].sum()
            part_kg = min(eaten_kg, total_kg)
            if part_kg > 0:
                taken_kg[kinds] = offered_kg[kinds] * (part_kg / total_kg)
                eaten_kg -= part_kg
        unbrowsed_kg = self._unbrowsed_kg[in_leaf]
        self._left = np.maximum(self._left - _fraction(taken_kg, unbrowsed_kg), 0)
        self.browsed += _fraction(taken_kg[THIN:].sum(axis=0), unbrowsed_kg[THIN:].sum(axis=0))


def _fraction(part: Floats, whole: Floats) -> Floats:
    """`part` over `whole`, and 0 where there is no whole."""
    ratio: Floats = np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
    return ratio


def _tree_browse_kg(stand: Stand, in_leaf: bool) -> Floats:
    height_m = stand.height_m
    suckers = stand.age_years < SAPLING_AGE
    # A sucker's summer weight includes its leaves.
    weight_kg = sucker_kg(height_m, in_leaf) if suckers else wood_kg(height_m)
    leaves = leaves_kg(height_m) if in_leaf and not suckers else np.zeros_like(height_m)
    thin, thick = twig_shares(height_m, in_leaf)
    return np.array([leaves, thin * weight_kg, thick * weight_kg])


HA_PER_KM2 = 100


def feed(
    herd: Herd, demand_kcal: Floats, forest: list[Browse], month: int, parameters: Parameters
) -> dict[str, Floats]:
    """Feed the herd for a month. Gives the kcal that each deer got from each food."""
    if month in YARD_MONTHS:
        return {"cedar": ration(demand_kcal, _cedar_kcal(parameters), DAYS[month])}
    reach_m = max(parameters["food.reach_m"])
    richest = max(forest, key=lambda browse: browse.within_kg(reach_m, month in LEAF_MONTHS).sum())
    meals = {"aspen": _eat_aspen(herd, demand_kcal, richest, month, parameters)}
    if month in HERB_MONTHS:
        meals["herb"] = _eat_herbs(demand_kcal - meals["aspen"], richest, month, parameters)
    return meals


def ration(demand: Floats, supply: float, days: int) -> Floats:
    """All eat their fill for as many whole days as `supply` lasts; the rest goes by rank."""
    total = demand.sum()
    if total <= supply:
        return demand
    daily = demand / days
    whole_days, rest = divmod(supply, total / days)
    eaten_by_betters = np.cumsum(daily) - daily
    eaten: Floats = whole_days * daily + np.clip(rest - eaten_by_betters, 0, daily)
    return eaten


def kcal_per_kg(food: str, parameters: Parameters) -> float:
    return float(1000 * parameters[f"food.{food}_kcal_g"])


def _cedar_kcal(parameters: Parameters) -> float:
    """The cedar that the snow lets the herd get to in one month."""
    yard_ha = HA_PER_KM2 * parameters["land.area_km2"] * parameters["winter.yard_share"]
    access = parameters[f"winter.{parameters['winter.severity']}_access"]
    cedar_kg: float = access * yard_ha * parameters["winter.cedar_kg_ha"]
    return cedar_kg * kcal_per_kg("cedar", parameters)


def _eat_aspen(
    herd: Herd, demand_kcal: Floats, browse: Browse, month: int, parameters: Parameters
) -> Floats:
    """Eat by layers from the top, so that tall deer first take what the others cannot reach."""
    in_leaf, energy = month in LEAF_MONTHS, kcal_per_kg("aspen", parameters)
    fawn_m, doe_m, buck_m = parameters["food.reach_m"]
    reach_m = np.where(herd.age_years == 0, fawn_m, np.where(herd.male, buck_m, doe_m))
    tops_m = sorted({fawn_m, doe_m, buck_m}, reverse=True)
    within_kg = [browse.within_kg(top_m, in_leaf) for top_m in tops_m]
    within_kg.append(np.zeros_like(within_kg[0]))
    eaten_kcal = np.zeros(len(herd))
    for top_m, (up_to_top_kg, lower_kg) in zip(tops_m, pairwise(within_kg), strict=True):
        layer_kg = up_to_top_kg - lower_kg
        if layer_kg.any():
            wanted_kcal = np.maximum(demand_kcal - eaten_kcal, 0) * (reach_m >= top_m)
            meal_kcal = ration(wanted_kcal, energy * layer_kg.sum(), DAYS[month])
            browse.take(meal_kcal.sum() / energy, layer_kg, in_leaf)
            eaten_kcal += meal_kcal
    return eaten_kcal


def _eat_herbs(wanted_kcal: Floats, browse: Browse, month: int, parameters: Parameters) -> Floats:
    stand, kcal_per_kg_ha = browse.stand, browse.area_ha * kcal_per_kg("herb", parameters)
    meal_kcal = ration(np.maximum(wanted_kcal, 0), stand.herb_kg_ha * kcal_per_kg_ha, DAYS[month])
    stand.herb_kg_ha = max(0.0, stand.herb_kg_ha - float(meal_kcal.sum()) / kcal_per_kg_ha)
    return meal_kcal
