"""Seeded steady-state problems, over the range of prices and pastures that users may bring."""

from dataclasses import replace
from functools import cache

import numpy as np

from reindeer_opt import District, read_districts
from reindeer_opt.inputs.parameters.reindeer import PUBLISHED_CONSTANT_WASTAGE, default_parameters
from reindeer_opt.model.values import Process, Values
from reindeer_opt.runs.processes import wrapped
from reindeer_opt.steady.search import largest_herd
from reindeer_opt.steady.sensitivity.design import uncertain_parameters

RANGES = {
    "economy.meat_price": (4, 16),
    "economy.feed_price": (0.15, 0.9),
    "economy.subsidy": (0, 35),
    "economy.interest": (0, 0.08),
    "herd.calf_summer_mortality": (0.05, 0.45),
    "energy.bare_pasture_intake": (0.25, 0.9),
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
        for varied in uncertain_parameters(default_parameters(), {})
    }


def calibrated_problem(seed: int) -> tuple[District, Values]:
    """A problem with values such as a calibration gives: a higher floor, and much free forage."""
    (district, p), random = problem(seed), np.random.default_rng([seed, 4])
    return district, p | {
        "limits.fixed_lichen_kg_ha": None,
        "lichen.floor_kg_ha": random.uniform(50, 300),
        "energy.bare_pasture_intake": random.uniform(0.3, 1.2),
        "lichen.grazing_factor": random.lognormal(0, 0.4),
        "lichen.growth_factor": random.lognormal(0, 0.3),
        "herd.unrecorded_mortality": random.uniform(0, 0.08),
        **{
            f"carcass.{kind}_factor": random.uniform(0.8, 1.1)
            for kind in ("calf", "female", "male")
        },
    }


def _mortality(usual: float, sex: str, age: int, rise: float = 0.002) -> float:
    return usual + rise * age**2 * (1.5 if sex == "male" else 1) / 3


def _calf_survival(usual: float, weight_loss: float, age: int, cost: float = 1.0) -> float:
    return usual * (1 - cost * weight_loss) * (0.8 if age < 3 else 1)


def _adult_weight(weight_loss: float, lasting: float = 0.3) -> float:
    return 1 - lasting * weight_loss


@cache
def _processes_by_class() -> dict[str, Process]:
    functions = _mortality, _calf_survival, _adult_weight
    return wrapped({function.__name__.lstrip("_"): function for function in functions})[0]


def problem_with_processes(seed: int) -> tuple[District, Values]:
    """A problem in which survival differs by sex and age, and weights follow the winter."""
    (district, p), random = problem(seed), np.random.default_rng([seed, 5])
    own = {
        "mortality.rise": random.uniform(0, 0.006),
        "calf_survival.cost": random.uniform(0, 1.5),
        "adult_weight.lasting": random.uniform(0, 0.8),
    }
    return district, Values(p | own, _processes_by_class())


def problem_of_another_species(seed: int) -> tuple[District, Values]:
    """An ungulate of 20 to 500 kg with 4 to 8 ages, which may have twins and may be sparse."""
    (district, p), random = problem(seed), np.random.default_rng([seed, 6])
    grown_kg, ages = 20 * 25 ** random.random(), np.arange(random.integers(4, 9))
    female_kg = grown_kg * (1 - 0.55 * random.uniform(0.3, 0.6) ** ages)
    male_kg = female_kg * (1 + random.uniform(0, 0.5) * ages / ages[-1])
    by_age = {
        "herd.female_weight_kg": female_kg,
        "herd.male_weight_kg": male_kg,
        "herd.calves_per_mated_female": random.uniform(1, 2) * np.minimum(ages / 2, 1),
        "herd.females_per_male": random.uniform(2, 15) * np.minimum(ages / 3, 1),
        "predators.female_risk": np.ones(ages.size),
        "predators.male_risk": np.ones(ages.size),
    }
    costs = "economy.animal_cost", "economy.slaughter_cost", "economy.subsidy"
    return district, p | {
        **{name: tuple(values.tolist()) for name, values in by_age.items()},
        **{name: p[name] * grown_kg / 76 for name in costs},
        "herd.standard_weight_kg": 0.9 * grown_kg,
        "herd.female_calf_weight_ratio": 0.47,
        "herd.male_calf_weight_ratio": 0.5,
        "lichen.growth_factor": 0.1 ** random.random(),
    }


KINDS = {
    "usual": problem,
    "any-biology": problem_with_any_biology,
    "calibrated": calibrated_problem,
    "processes": problem_with_processes,
    "species": problem_of_another_species,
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
