"""Compute what a brief says: a plan that a district could follow, its risks, and other herds."""

import math
from dataclasses import replace
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...districts.records import District
from ...estimation.pasture.grazing import Pasture
from ...estimation.pasture.surveys import contradiction
from ...model.values import Values
from ...results.result import Result
from ...results.year_tables import counted
from ...study.district_values import KEEP_TO_PERMITTED
from ...study.study import Study
from ..plan.answer import compute_plan
from ..plan.carrying_on import constant_herd_paths
from ..simulate.saved_plan import steps
from ..simulate.trial import Trial

YEARS = 10
_FOLLOWABLE = {"plan.steady_income": True, "plan.max_herd_change": 0.05}
_SLIDER_SHARES = np.arange(30, 135, 5) / 100
_LICHEN_LEVELS_KG_HA = (100, 200, 400, 800)


class Outlook(NamedTuple):
    """The next ten years under one biology. Without a plan, the tables are empty."""

    plan: Result
    risks: pd.DataFrame
    """For the `plan` and for `carrying_on`, what random winters do to the revenue."""
    herds: pd.DataFrame
    """For each constant herd, its lichen and revenue."""
    failures: tuple[str, ...]


def with_advisory_defaults(study: Study) -> Study:
    """`study` with a steady income and a gentle cut, unless the user has set those."""
    p = study.parameters
    return study.with_values({name: x for name, x in _FOLLOWABLE.items() if not p.is_users(name)})


def within_bounds(study: Study, district: District, holding: pd.Series | None) -> Study:
    """`study` with the permitted and the holding herd as limits, unless the user has set those.

    Money alone would often graze the lichen down to the floor, which no board may plan for.
    """
    limits: dict[str, Any] = {KEEP_TO_PERMITTED: district.permitted_herd is not None}
    if holding is not None and 0 < holding["holding_herd"] < math.inf:
        most, miss = holding["holding_herd"], contradiction(study.history(district))
        if miss and miss.kg_ha > 0 and district.counts:
            # Where the model has overrated the lichen, it is no ground for a larger herd.
            most = min(most, holding["observed_reindeer"])
        limits["limits.max_herd"] = most
        # This switch also gives a herd above its limit the time to come down.
        limits[KEEP_TO_PERMITTED] |= bool(holding["observed_reindeer"] > holding["holding_herd"])
    return study.with_values({n: x for n, x in limits.items() if not study.parameters.is_users(n)})


def can_plan(district: District, p: Values) -> bool:
    """Whether today's herd and lichen are known. Otherwise a plan would start from the optimum."""
    has_herd = district.counts or p["start.reindeer"]
    return bool(has_herd and (district.surveys or p["start.lichen_kg_ha"]))


def followable_plan(study: Study, district: District) -> Result:
    """Ten years of a plan, and the state that they leave."""
    return compute_plan(study, district.name, YEARS + 1)


def outlook(study: Study) -> Outlook:
    """The outlook of a study's only district."""
    study = replace(study, jobs=1, progress=False)
    district = study.one(None)
    planned = followable_plan(study, district)
    if not planned.ok:
        return Outlook(planned, pd.DataFrame(), pd.DataFrame(), planned.failures)
    risks, failures = {}, list[str]()
    for name, plan in (("plan", steps(planned)), ("carrying_on", None)):
        trial = Trial(district, study.values(district), YEARS, 1000, 0, True, None, plan)
        worst_eur = trial.frames("plan" if plan else "today")[1]["least_net_revenue_eur"]
        risks[name] = {
            "chance_of_loss": (worst_eur < 0).mean(),
            "worst_year_eur": worst_eur.median(),
        }
    herds = planned.rows["reindeer"][0] * _SLIDER_SHARES
    paths = constant_herd_paths(study, district, herds.tolist(), YEARS + 1).set_index("herd")
    table = pd.DataFrame(
        {
            "lichen_kg_ha": paths.query(f"year == {YEARS}")["lichen_kg_ha"],
            "mean_revenue_eur": paths.query(f"year < {YEARS}")
            .groupby("herd")["net_revenue_eur"]
            .mean(),
            "last_revenue_eur": paths.query(f"year == {YEARS - 1}")["net_revenue_eur"],
            "feed_kg": paths.query(f"year == {YEARS - 1}")["feed_kg_per_reindeer"],
        }
    ).reset_index()
    table["counted_herd"] = counted(table["herd"], district, study.values(district))
    return Outlook(planned, pd.DataFrame(risks).T, table, tuple(failures))


def chance_of_overgrazing(reindeer: float, holding: pd.Series) -> float:
    """The chance that the holding herd is under `reindeer`, reading its interval as lognormal."""
    centre, low, high = (holding[f"holding_herd{end}"] for end in ("", "_low", "_high"))
    if not 0 < low < centre < high < math.inf:
        return math.nan
    end = high if reindeer > centre else low
    deviation = abs(math.log(end / centre)) / NormalDist().inv_cdf(0.975)
    return NormalDist(math.log(centre), deviation).cdf(math.log(reindeer))


def holding_by_lichen(study: Study, district: District) -> pd.DataFrame:
    """For a district with no survey: the holding herd at some levels of lichen."""
    p = study.values(district)
    herds = [Pasture(district, p, level).holding_herd()[0] for level in _LICHEN_LEVELS_KG_HA]
    rows = pd.DataFrame({"lichen_kg_ha": _LICHEN_LEVELS_KG_HA, "holding_herd": herds})
    return rows.assign(holding_herd_counted=counted(rows["holding_herd"], district, p))
