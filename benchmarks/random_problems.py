"""Seeded steady-state problems, over the range of prices and pastures that users may bring."""

from dataclasses import replace
from functools import cache

import numpy as np

from reindeer_opt import District, read_districts
from reindeer_opt.inputs.parameters.reindeer import PUBLISHED_CONSTANT_WASTAGE, default_parameters
from reindeer_opt.model.values import Values
from reindeer_opt.steady.sampling import uncertain_parameters
from reindeer_opt.steady.search import largest_herd

RANGES = {
    "economy.meat_price": (4, 16),
    "economy.feed_price": (0.15, 0.9),
    "economy.subsidy": (0, 35),
    "economy.interest": (0, 0.08),
    "herd.calf_summer_mortality": (0.05, 0.45),
    "energy.bare_pasture_intake": (0.4, 0.97),
    "herd.default_mortality": (0, 0.1),
}

_shipped = cache(read_districts)


def problem(seed: int) -> tuple[District, Values]:
    """A shipped district or a random pasture, with random parameters.

    A quarter of the problems have no interest, a third constant wastage, and a tenth fixed lichen.
    """
    random = np.random.default_rng(seed)
    p = Values(default_parameters())
    p |= {name: random.uniform(*ends) for name, ends in RANGES.items()}
    if random.random() < 1 / 4:
        p["economy.interest"] = 0.0
    if random.random() < 1 / 3:
        p |= PUBLISHED_CONSTANT_WASTAGE
    if random.random() < 1 / 10:
        p["limits.fixed_lichen_kg_ha"] = random.uniform(100, 1200)
    if random.random() < 1 / 2:
        return _shipped().districts[random.integers(len(_shipped().districts))], p
    (reference,) = _shipped().select("reference")
    return replace(
        reference,
        pasture_rotation=bool(random.integers(2)),
        relative_growth=random.uniform(0.4, 1.2),
        heavy_metal_growth_loss_pct=max(random.uniform(-60, 60), 0),
        infrastructure_pct=random.uniform(0, 20),
        arboreal_pasture_ha=max(random.uniform(-1, 2), 0) * reference.lichen_pasture_ha,
        arboreal_lichen_kg_ha=random.uniform(2, 12),
    ), p


def problem_with_any_biology(seed: int) -> tuple[District, Values]:
    """A problem in which every parameter that has a plausible range is drawn from it."""
    (district, p), random = problem(seed), np.random.default_rng([seed, 1])
    return district, p | {
        varied.entry.name: varied.value_at(random.uniform(varied.low, varied.high))
        for varied in uncertain_parameters(default_parameters())
    }


def with_limits(district: District, p: Values, seed: int) -> Values:
    """`p` with each limit that a user can set drawn or left out. Half then have no interest.

    The limits on the herd lie around the largest that can last, so that they bind and some are
    impossible.
    """
    random = np.random.default_rng([seed, 2])
    if random.random() < 1 / 3:
        p |= {"economy.interest": 0.0}
    if random.random() < 1 / 4:
        p |= {"limits.fixed_feed_kg": max(random.uniform(-100, 300), 0)}
    if random.random() < 1 / 4 and p["limits.fixed_lichen_kg_ha"] is None:
        p |= {"lichen.floor_kg_ha": 20 * 40 ** random.random()}
    most = largest_herd(district, p) or 0.1 * district.lichen_pasture_ha
    kind = random.choice(["least", "greatest", "both", "neither"], p=[0.5, 0.25, 0.15, 0.1])
    if kind in ("least", "both"):
        p |= {"limits.min_herd": most * random.uniform(0.4, 1.05)}
    if kind == "both":
        p |= {"limits.max_herd": p["limits.min_herd"] * random.uniform(1, 1.2)}
    if kind == "greatest":
        p |= {"limits.max_herd": most * random.uniform(0.1, 0.9)}
    return p
