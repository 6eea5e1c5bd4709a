"""The horses alive on a foaling day, and their conception and birth."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...inputs.parameters.table import Parameters
from .equations import YEAR_DAYS, Array, days_to_insemination, structure_kg


class Herd(NamedTuple):
    """One element for each horse. All share a birthday, so ages are whole years."""

    age_years: NDArray[np.int64]
    female: NDArray[np.bool_]
    pregnant: NDArray[np.bool_]
    reserves_kg: Array

    @property
    def size(self) -> int:
        """The number of horses."""
        return len(self.age_years)

    def chosen(self, which: NDArray[Any]) -> "Herd":
        """A copy with only the horses that a mask or a list of positions picks."""
        return Herd(*(column[which] for column in self))


def founders(p: Parameters) -> Herd:
    """The first horses, in target condition and not pregnant."""
    count, target = p["start.horses"], p["energy.target_condition"]
    ages = np.full(count, p["start.age_years"], dtype=np.int64)
    reserves_kg = structure_kg(ages * YEAR_DAYS, p) * target / (1 - target)
    return Herd(ages, np.arange(count) % 2 == 0, np.zeros(count, dtype=bool), reserves_kg)


def to_lists(herd: Herd) -> dict[str, list[Any]]:
    """The herd as JSON data."""
    return {name: column.tolist() for name, column in herd._asdict().items()}


def from_lists(lists: dict[str, list[Any]]) -> Herd:
    """The inverse of `to_lists`."""
    return Herd(
        np.array(lists["age_years"], dtype=np.int64),
        np.array(lists["female"], dtype=bool),
        np.array(lists["pregnant"], dtype=bool),
        np.array(lists["reserves_kg"], dtype=float),
    )


def of_breeding_age(herd: Herd, p: Parameters) -> NDArray[np.bool_]:
    """Which horses are mares old enough to conceive."""
    return herd.female & (herd.age_years >= int(p["reproduction.first_age_years"]))


def pregnancy_chance(herd: Herd, p: Parameters) -> Array:
    """Each horse's chance to conceive, given its reserves on the day of insemination."""
    chance: Array = of_breeding_age(herd, p) * p["reproduction.pregnancy_probability"]
    if p["reproduction.condition_dependent"]:
        lean_kg = structure_kg(herd.age_years * YEAR_DAYS + days_to_insemination(p), p)
        limits = [p["mortality.starvation_condition"], p["energy.target_condition"]]
        chance *= np.interp(herd.reserves_kg / (lean_kg + herd.reserves_kg), limits, [0, 1])
    return chance


def after_births(herd: Herd, p: Parameters, generator: np.random.Generator) -> Herd:
    """The herd with its new foals first, then their mothers in the same order, then the rest."""
    # The compiled loop is faster where like horses stand together.
    herd = herd.chosen(np.lexsort((herd.reserves_kg, herd.age_years, herd.female)))
    mothers, others = herd.chosen(herd.pregnant), herd.chosen(~herd.pregnant)
    foal_kg = p["growth.birth_structure_kg"]
    # Shared in proportion to structure, the reserves leave both in the mare's former condition.
    mother_kg = structure_kg(mothers.age_years * YEAR_DAYS, p)
    given_kg = mothers.reserves_kg * foal_kg / (foal_kg + mother_kg)
    barren = np.zeros(mothers.size, dtype=bool)
    fillies = generator.random(mothers.size) < p["reproduction.female_share"]
    foals = Herd(np.zeros_like(mothers.age_years), fillies, barren, given_kg)
    mothers = mothers._replace(pregnant=barren, reserves_kg=mothers.reserves_kg - given_kg)
    return Herd._make(np.concatenate(parts) for parts in zip(foals, mothers, others, strict=True))
