"""One district's herds and lichen paths, with their intervals."""

from typing import Any, NamedTuple

import numpy as np

from ...districts.records import District
from ...estimation.biologies import GROWTH
from ...estimation.history import Array, DistrictHistory
from ...estimation.pasture.capacity_intervals import Errors, herd_slopes
from ...estimation.pasture.grazing import Pasture, Variants
from ...estimation.pasture.surveys import surveyed_grazing
from ...model.values import Values

ABOVE, WITHIN, DEPENDS = "above", "not above", "depends"
LONGEST_RECOVERY_YEARS = 300
_ENDS = ("", "_low", "_high")

COLUMNS = {
    "district": "str",
    **dict.fromkeys(("counted_reindeer", "observed_reindeer", "observed_lichen_kg_ha"), float),
    **{f"holding_herd{kind}{end}": float for kind in ("", "_counted") for end in _ENDS},
    **dict.fromkeys(("holding_herd_paper", "holding_herd_fitted"), float),
    "above_holding_herd": "boolean",
    "verdict": "str",
    **dict.fromkeys(("path_herd", "start_lichen_kg_ha"), float),
    **{f"final_lichen_kg_ha{end}": float for end in _ENDS},
}
TARGET_COLUMNS = {
    **{f"target_herd{kind}{end}": float for kind in ("", "_counted") for end in _ENDS},
    "reachable_lichen_kg_ha": float,
    "least_years_to_target": float,
}
PATH_COLUMNS = {
    "district": "str",
    "year": int,
    **{f"lichen_kg_ha{end}": float for end in _ENDS},
    "lichen_at_target_herd_kg_ha": float,
}


class Asked(NamedTuple):
    """What is asked of every district."""

    years: int
    herd: float | None
    target_kg_ha: float | None
    errors: Errors


class Task(NamedTuple):
    """A district with its values: under the study's biology, under `paper`, and as fitted."""

    district: District
    history: DistrictHistory
    p: Values
    paper: Values
    fitted: Values


def start_lichen_kg_ha(district: District, p: Values) -> float | None:
    """The last survey, unless the user has set another start."""
    given: float | None = p["start.lichen_kg_ha"]
    return district.observed_lichen_kg_ha if given is None else given


def district_answer(asked: Asked, task: Task) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The district's row, and a row for each year of its paths."""
    district, p = task.district, task.p
    today = district.observed_reindeer(p["herd.least_uncounted_share"])
    start = start_lichen_kg_ha(district, p)
    row: dict[str, Any] = {
        "district": district.name,
        "counted_reindeer": district.counted_reindeer,
        "observed_reindeer": today,
        "observed_lichen_kg_ha": district.observed_lichen_kg_ha,
        "start_lichen_kg_ha": start,
    }
    if not start:
        return row, []
    pasture = Pasture(district, p, start)
    variants = _variants(pasture, task.history, asked.errors)
    row |= _herd_columns("holding_herd", pasture.holding_herd(variants), task)
    both = [Pasture(district, each, start).holding_herd()[0] for each in (task.paper, task.fitted)]
    row["holding_herd_paper"], row["holding_herd_fitted"] = both
    if today is not None:
        row["above_holding_herd"] = bool(today > row["holding_herd"])
        row["verdict"] = ABOVE if today > max(both) else DEPENDS if today > min(both) else WITHIN

    paths: dict[str, Array] = {}
    herds = (asked.herd, p["start.reindeer"], today)
    if (herd := next((each for each in herds if each is not None), None)) is not None:
        paths = _with_ends("lichen_kg_ha", pasture.path(herd, asked.years, variants)[..., 0].T)
        row |= {"path_herd": herd} | {f"final_{name}": path[-1] for name, path in paths.items()}
    if (target := asked.target_kg_ha) is not None:
        found = pasture.target_herd(target, asked.years, variants)
        row |= _herd_columns("target_herd", found, task) | _ungrazed(pasture, target, asked.years)
        paths["lichen_at_target_herd_kg_ha"] = pasture.path(np.nan_to_num(found[0]), asked.years)
    return row, [
        {"district": district.name, "year": year, **dict(zip(paths, levels, strict=True))}
        for year, levels in enumerate(zip(*paths.values(), strict=True))
    ]


def _variants(pasture: Pasture, history: DistrictHistory, errors: Errors) -> Variants:
    """The model itself, and then those that bound the intervals.

    What the district's own surveys imply is always within the interval.
    """
    factor = errors.factor(herd_slopes(pasture))
    growth, grazing = [1.0, 1.0, 1.0], [1, 1 / factor, factor]
    if history.intervals:
        growth.append(history.p[GROWTH] / pasture.p[GROWTH])
        grazing.append(surveyed_grazing(history))
    return Variants(np.array(growth)[:, None], np.array(grazing)[:, None])


def _with_ends(name: str, variants: Array) -> dict[str, Any]:
    """The first variant, the least and the greatest. One that no herd can meet counts as zero."""
    met = np.nan_to_num(variants) if np.isfinite(variants).any() else variants
    return {name: variants[0], f"{name}_low": met.min(axis=0), f"{name}_high": met.max(axis=0)}


def _herd_columns(name: str, herds: Array, task: Task) -> dict[str, Any]:
    correction = task.district.count_correction(task.p["herd.least_uncounted_share"])
    return _with_ends(name, herds) | _with_ends(f"{name}_counted", herds / correction)


def _ungrazed(pasture: Pasture, target_kg_ha: float, years: int) -> dict[str, Any]:
    """The most lichen that `years` can give, and the fewest years that the target takes."""
    path = pasture.path(0.0, years)
    reachable = path[-1]
    if path.max() < target_kg_ha:
        path = pasture.path(0.0, LONGEST_RECOVERY_YEARS)
    reached = np.flatnonzero(path >= target_kg_ha)
    return {
        "reachable_lichen_kg_ha": reachable,
        "least_years_to_target": reached[0] if reached.size else None,
    }
