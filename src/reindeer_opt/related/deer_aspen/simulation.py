"""The order of events in a year, and the tables and saved state of a run."""

import math
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...inputs.parameters.table import Parameters
from ..contract import Outcome, Schedule, require_ordered
from .deer import (
    APRIL,
    JUNE,
    MODEL_YEAR,
    Herd,
    Metabolism,
    demand_kcal,
    died_otherwise,
    litters,
    newborns,
    shot,
    starting_herd,
    starved,
    weight_change_kg,
)
from .feeding import HA_PER_KM2, Browse, feed, kcal_per_kg
from .forest import Stand, after_clearcut, clearcut_is_due, grow, starting_stands

_EVENTS = ("shot_antlered", "shot_antlerless", "starved", "other_deaths", "born")
_FOODS = ("aspen", "cedar", "herb")
_WEIGHT_COLUMNS = {"year": int, "sex": str, "age": int, "deer": int, "mean_weight_kg": float}


def _check(schedule: Schedule) -> None:
    require_ordered(
        schedule.from_year(1),
        ("deaths.starvation_onset", "less than", "deaths.starvation_certain"),
        ("fawning.harmless_loss", "less than", "fawning.barren_loss"),
    )
    total = sum(schedule.start["start.stand_shares"])
    if not math.isclose(total, 1, abs_tol=1e-6):
        raise InputError(f"start.stand_shares must add up to 1, not {total:.7g}.")


def simulate(
    schedule: Schedule, years: int, generator: np.random.Generator, state: dict[str, Any] | None
) -> Outcome:
    """Run one replicate."""
    _check(schedule)
    if state is None:
        parameters = schedule.in_year(1)
        first_year, herd, stands = 1, starting_herd(parameters), starting_stands(parameters)
    else:
        first_year, herd, stands = _restored(state)
    rows, stand_rows, herd_rows = [], [], []
    for year in range(first_year, first_year + years):
        parameters = schedule.in_year(year)
        forest = [Browse(stand, HA_PER_KM2 * parameters["land.area_km2"]) for stand in stands]
        reach_m = max(parameters["food.reach_m"])
        twigs_kg = [browse.within_kg(reach_m, in_leaf=False).sum() for browse in forest]
        stand_rows += [_stand_row(year, *pair) for pair in zip(forest, twigs_kg, strict=True)]
        herd_rows += _herd_rows(year, herd)
        census = _census(herd, parameters) | {"winter_browse_kg": sum(twigs_kg)}
        rows.append({"year": year, **census, **_deer_year(herd, forest, parameters, generator)})

        for browse in forest:
            grow(browse.stand, browse.browsed, parameters)
        if clearcut_is_due(year, parameters):
            stands = after_clearcut(stands, parameters)

    table = pd.DataFrame(rows)
    by_age = pd.DataFrame(herd_rows, columns=list(_WEIGHT_COLUMNS)).astype(_WEIGHT_COLUMNS)
    return Outcome(
        rows=table,
        state=_saved(first_year + years, herd, stands),
        summary={
            "peak_deer_per_km2": table["deer_per_km2"].max(),
            "mean_deer_per_km2": table["deer_per_km2"].mean(),
            "mean_yearly_harvest": (table["shot_antlered"] + table["shot_antlerless"]).mean(),
            "died_out": float(len(herd) == 0),
        },
        tables={"herd": by_age, "stands": pd.DataFrame(stand_rows)},
    )


def _deer_year(
    herd: Herd, forest: list[Browse], parameters: Parameters, generator: np.random.Generator
) -> dict[str, float]:
    """Take the herd from 1 November to the next, and count what happens to it."""
    events: Counter[str] = Counter()
    eaten_kg = dict.fromkeys(_FOODS, 0.0)
    metabolism = Metabolism(parameters)
    herd.autumn_weight_kg, herd.fawns = herd.weight_kg, np.zeros_like(herd.fawns)
    hunted = shot(herd, parameters, generator)
    events["shot_antlered"] = int((hunted & herd.antlered).sum())
    events["shot_antlerless"] = herd.remove(hunted) - events["shot_antlered"]

    for month in MODEL_YEAR:
        if month == APRIL:
            herd.fawns = litters(herd, parameters, generator)
        if month == JUNE:
            events["born"] = int(herd.fawns.sum())
            herd.add(newborns(herd, parameters, generator))
            for browse in forest:
                browse.stand.herb_kg_ha = parameters["food.herb_kg_ha"]
        if not herd:
            continue
        budget = metabolism.budget(herd, month)
        demand = demand_kcal(herd, budget, month)
        meals = feed(herd, demand, forest, month, parameters)
        for food, kcal in meals.items():
            eaten_kg[food] += kcal.sum() / kcal_per_kg(food, parameters)
        change_kg = weight_change_kg(budget, sum(meals.values()) / demand, month)
        herd.weight_kg = herd.weight_kg + change_kg
        events["starved"] += herd.remove(starved(herd, change_kg, parameters, generator))
        events["other_deaths"] += herd.remove(died_otherwise(herd, parameters, generator))
        herd.age_months += 1
    return {name: events[name] for name in _EVENTS} | {
        f"{food}_eaten_kg": kg for food, kg in eaten_kg.items()
    }


def _census(herd: Herd, parameters: Parameters) -> dict[str, float]:
    bucks, fawns = int(herd.antlered.sum()), int((herd.age_years == 0).sum())
    return {
        "population": len(herd),
        "deer_per_km2": len(herd) / parameters["land.area_km2"],
        "bucks": bucks,
        "does": len(herd) - bucks - fawns,
        "fawns": fawns,
    }


def _herd_rows(year: int, herd: Herd) -> list[tuple[int, str, int, int, float]]:
    rows = []
    for sex, chosen in (("female", ~herd.male), ("male", herd.male)):
        ages = herd.age_years[chosen]
        deer, total_kg = np.bincount(ages), np.bincount(ages, herd.weight_kg[chosen])
        rows += [
            (year, sex, age, deer[age], total_kg[age] / deer[age])
            for age in np.flatnonzero(deer).tolist()
        ]
    return rows


def _stand_row(year: int, browse: Browse, twigs_kg: float) -> dict[str, float]:
    stand = browse.stand
    return {
        "year": year,
        "age": stand.age_years,
        "area_ha": browse.area_ha,
        "trees_per_ha": stand.trees_per_ha.sum(),
        "mean_dbh_cm": stand.mean(stand.dbh_cm),
        "mean_height_m": stand.mean(stand.height_m),
        "basal_area_m2_ha": stand.basal_area_m2_ha,
        "winter_browse_kg_ha": twigs_kg / browse.area_ha,
    }


def _saved(next_year: int, herd: Herd, stands: list[Stand]) -> dict[str, Any]:
    # The autumn weights and litters are left out: each year sets them anew.
    return {
        "next_year": next_year,
        "herd": {
            name: getattr(herd, name).tolist() for name in ("male", "age_months", "weight_kg")
        },
        "stands": [
            {name: np.asarray(value).tolist() for name, value in vars(stand).items()}
            for stand in stands
        ],
    }


def _restored(state: dict[str, Any]) -> tuple[int, Herd, list[Stand]]:
    stands = []
    for saved in state["stands"]:
        classes = {
            name: np.array(value) for name, value in saved.items() if isinstance(value, list)
        }
        stands.append(Stand(**(saved | classes)))
    return state["next_year"], Herd.of(**state["herd"]), stands
