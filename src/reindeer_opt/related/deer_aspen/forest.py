"""The aspen stands: their trees' size, growth and death, and the clearcuts that renew them."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, gammainc, ndtr

from ...inputs.parameters.table import Parameters
from .deer import Floats

# An aspen's height, weight and browse (Tables 11 to 13), with metric arguments and results.


CM_PER_INCH = 2.54
M_PER_FOOT = 0.3048

_HEIGHT_A, _HEIGHT_B = 4.1803, 1.5919
# The pairs (a, b) are keyed by whether the trees are in leaf.
_SUCKER_WEIGHT = {False: (4.7113, 1.348), True: (5.1571, 1.3709)}
_SUCKER_FACTOR = 0.8
_THIN_TWIGS = {False: (1.3202, 0.2022), True: (1.4625, 0.1984)}
_ALL_TWIGS = {False: (1.6465, 0.2089), True: (1.4303, 0.1393)}
_LEAVES, _BRANCHES, _STEM = (2.328, 0.228), (3.130, 2.613), (3.364, 1.482)


def height_at(dbh_cm: Floats) -> Floats:
    """Height in metres."""
    height_ft: Floats = (np.exp(_HEIGHT_A) * dbh_cm / CM_PER_INCH) ** (1 / _HEIGHT_B)
    return M_PER_FOOT * height_ft


def dbh_at(height_m: Floats) -> Floats:
    """Diameter at breast height in centimetres."""
    dbh_in: Floats = (height_m / M_PER_FOOT) ** _HEIGHT_B / np.exp(_HEIGHT_A)
    return CM_PER_INCH * dbh_in


def site_height_m(age_years: int, site_index_ft: float) -> float:
    """The site index curve, which stands in for the height of unbrowsed suckers."""
    return float(M_PER_FOOT * 1.48 * site_index_ft * (1 - np.exp(-0.0214 * age_years)) ** 0.9377)


def sucker_kg(height_m: Floats, in_leaf: bool) -> Floats:
    """A whole sucker. Unlike the other regressions, this one takes its height in metres."""
    a, b = _SUCKER_WEIGHT[in_leaf]
    grams: Floats = _SUCKER_FACTOR * np.exp(a) * height_m**b
    return grams / 1000


def leaves_kg(height_m: Floats) -> Floats:
    return _part_kg(height_m, *_LEAVES)


def wood_kg(height_m: Floats) -> Floats:
    return _part_kg(height_m, *_BRANCHES) + _part_kg(height_m, *_STEM)


def twig_shares(height_m: Floats, in_leaf: bool) -> tuple[Floats, Floats]:
    """The parts of a tree that are browse up to 0.64 cm thick, and from there to 1.27 cm."""
    thin, both = (
        np.clip(a - b * height_m / M_PER_FOOT, 0, 1)
        for a, b in (_THIN_TWIGS[in_leaf], _ALL_TWIGS[in_leaf])
    )
    return thin, both - thin


def _part_kg(height_m: Floats, a: float, b: float) -> Floats:
    grams: Floats = (height_m / M_PER_FOOT) ** a / np.exp(b)
    return grams / 1000


# Even-aged aspen stands, as arrays with one element for each diameter class.


SAPLING_AGE = 4
"""A younger stand is one class of suckers, all of the mean size."""
_CLASS_WIDTH_CM = 0.25
_STARTING_AGES = range(11, 62, 10)


@dataclass
class Stand:
    age_years: int
    area_share: float
    herb_kg_ha: float
    trees_per_ha: Floats
    dbh_cm: Floats
    height_m: Floats
    """Kept apart from the diameter, because browsing can shorten a tree."""

    @property
    def basal_area_m2_ha(self) -> float:
        return float((self.trees_per_ha * np.pi * (self.dbh_cm / 200) ** 2).sum())

    def mean(self, by_class: Floats) -> float:
        """The mean over the trees, or 0 if there are none."""
        trees = self.trees_per_ha.sum()
        return float((self.trees_per_ha * by_class).sum() / trees) if trees else 0.0


def starting_stands(parameters: Parameters) -> list[Stand]:
    """The stands of Table 2 that have some area, youngest first."""
    youngest_share, *shares = parameters["start.stand_shares"]
    herbs = parameters["food.herb_kg_ha"]
    stands = [sucker_stand(youngest_share, parameters["aspen.suckers_per_ha"], herbs, parameters)]
    columns = (parameters[f"start.{name}"] for name in ("trees_per_ha", "mean_dbh_cm", "dbh_sd_cm"))
    for age, share, trees, mean, sd in zip(_STARTING_AGES, shares, *columns, strict=True):
        stands.append(Stand(age, share, herbs, *_normal_classes(trees, mean, sd)))
    return [stand for stand in stands if stand.area_share > 0]


def sucker_stand(
    area_share: float, suckers_per_ha: float, herb_kg_ha: float, parameters: Parameters
) -> Stand:
    """A stand that has grown for one summer."""
    height_m = np.array([site_height_m(1, parameters["land.site_index_ft"])])
    trees = np.array([suckers_per_ha], dtype=float)
    return Stand(1, area_share, herb_kg_ha, trees, dbh_at(height_m), height_m)


def spread_into_classes(stand: Stand, parameters: Parameters) -> None:
    """Figure 2: give suckers a gamma distribution of diameters, which leans to the small."""
    mean_cm = parameters["aspen.sapling_dbh_ratio"] * dbh_at(stand.height_m).item()
    variation = parameters["aspen.sapling_dbh_cv"]
    shape = variation**-2
    stand.trees_per_ha, stand.dbh_cm, stand.height_m = _classes(
        stand.trees_per_ha.item(),
        lambda dbh_cm: gammainc(shape, shape * dbh_cm / mean_cm),
        largest_cm=mean_cm * (1 + 6 * variation),
    )


def _normal_classes(trees: float, mean_cm: float, sd_cm: float) -> tuple[Floats, Floats, Floats]:
    return _classes(trees, lambda dbh_cm: ndtr((dbh_cm - mean_cm) / sd_cm), mean_cm + 4 * sd_cm)


def _classes(
    trees: float, share_below: Callable[[Floats], Floats], largest_cm: float
) -> tuple[Floats, Floats, Floats]:
    edges = _CLASS_WIDTH_CM * np.arange(largest_cm // _CLASS_WIDTH_CM + 2, dtype=float)
    shares = np.diff(share_below(edges))
    dbh_cm = edges[1:] - _CLASS_WIDTH_CM / 2
    return trees * shares / shares.sum(), dbh_cm, height_at(dbh_cm)


# A year's growth and mortality of aspen (Table 10), and what browsing does to them.


_FT2_ACRE_PER_M2_HA = 4.356
_SHORTEST_M = 0.1


def grow(stand: Stand, browsed: Floats, parameters: Parameters) -> None:
    """Age `stand` by a year in which each class lost the fraction `browsed` of its twigs."""
    # Figure 3.
    vigour = np.interp(
        browsed,
        (parameters["aspen.harmless_browsing"], 1),
        (1, parameters["aspen.stripped_growth"]),
    )
    if stand.age_years < SAPLING_AGE:
        _grow_suckers(stand, vigour, parameters)
    elif stand.basal_area_m2_ha > 0:
        _grow_trees(stand, vigour, parameters["land.site_index_ft"])
    stand.age_years += 1
    if stand.age_years == SAPLING_AGE:
        spread_into_classes(stand, parameters)


def mean_growth_cm(
    mean_dbh_cm: float, basal_area_m2_ha: float, age_years: int, site_index_ft: float
) -> float:
    """The mean tree's potential diameter growth, times the fraction that crowding leaves."""
    inches, basal_area = mean_dbh_cm / CM_PER_INCH, _FT2_ACRE_PER_M2_HA * basal_area_m2_ha
    crown_ratio = max(0, -0.007 * age_years + 4.298 / (1 + 0.023 * basal_area / inches))
    potential = 0.11789 - 0.00015 * inches**2.3618 + 0.000042 * site_index_ft * crown_ratio * inches
    modifier = 1 - np.exp(-117 * float(1 - np.exp(-0.1366 * inches)) / basal_area)
    return float(CM_PER_INCH * max(0, potential) * modifier)


def mortality(growth_cm: Floats, mean_dbh_cm: float) -> Floats:
    """The fraction of trees that die in a year of this diameter growth."""
    growth, inches = growth_cm / CM_PER_INCH, mean_dbh_cm / CM_PER_INCH
    dying: Floats = expit(0.0786 - 213.63 * growth**1.7126 - 0.25812 * inches) + 0.02276
    return dying


def _grow_suckers(stand: Stand, vigour: Floats, parameters: Parameters) -> None:
    age, site_index = stand.age_years, parameters["land.site_index_ft"]
    rise_m = site_height_m(age + 1, site_index) - site_height_m(age, site_index)
    stand.height_m = np.maximum(stand.height_m + vigour * rise_m, _SHORTEST_M)
    stand.dbh_cm = np.maximum(stand.dbh_cm, dbh_at(stand.height_m))
    stand.trees_per_ha = stand.trees_per_ha * (1 - parameters["aspen.sucker_mortality"])


def _grow_trees(stand: Stand, vigour: Floats, site_index_ft: float) -> None:
    mean_cm = stand.mean(stand.dbh_cm)
    growth_cm = mean_growth_cm(mean_cm, stand.basal_area_m2_ha, stand.age_years, site_index_ft)
    # Each tree's part of the stand's growth is its part of the sum of diameters.
    unbrowsed_cm = stand.dbh_cm * (1 + growth_cm / mean_cm)
    before_m = height_at(stand.dbh_cm)
    rise_m = vigour * (height_at(unbrowsed_cm) - before_m)
    thickening_cm = np.maximum(dbh_at(before_m + np.maximum(rise_m, 0)) - stand.dbh_cm, 0)
    stand.height_m = np.maximum(stand.height_m + rise_m, _SHORTEST_M)
    stand.dbh_cm = stand.dbh_cm + thickening_cm
    stand.trees_per_ha = stand.trees_per_ha * (1 - mortality(thickening_cm, mean_cm))


# Clearcuts, and the suckers that follow.


_SLIVER = 1e-9


def clearcut_is_due(year: int, parameters: Parameters) -> bool:
    since_first: int = year - parameters["clearcut.first_year"]
    on_time = since_first >= 0 and since_first % parameters["clearcut.interval_years"] == 0
    return bool(on_time and parameters["clearcut.area_share"] > _SLIVER)


def after_clearcut(stands: list[Stand], parameters: Parameters) -> list[Stand]:
    """Fell the oldest forest first. Both lists run from the youngest stand to the oldest."""
    standing: list[Stand] = []
    felled = stocked = herbs = 0.0
    for stand in reversed(stands):
        share = min(stand.area_share, parameters["clearcut.area_share"] - felled)
        felled += share
        stocked += share * min(1, stand.basal_area_m2_ha / parameters["aspen.full_suckering_m2_ha"])
        herbs += share * stand.herb_kg_ha
        if stand.area_share - share > _SLIVER:
            standing.insert(0, replace(stand, area_share=stand.area_share - share))
    suckers_per_ha = parameters["aspen.suckers_per_ha"] * stocked / felled
    return [sucker_stand(felled, suckers_per_ha, herbs / felled, parameters), *standing]
