"""Steady states as rows of a table, for a whole district and in everyday units."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ..inputs.records import District
from ..model.lichen import wastage_limit_kg_ha
from ..model.values import ParameterValues, Values
from ..notes import Kind, Note, about
from .columns import CLASSES_TABLE, STEADY_STATES
from .search import SearchResult
from .state import AT_LIMIT, NO_HERD, SteadyState

RECONSTRUCTION_NOTE = (
    "The biology and prices are a reconstruction; "
    "`reindeer-opt parameters` gives each value's status."
)

_SAME_HERD = 1e-6
"""Herds that differ by a smaller share are equal, as far as the solver can tell."""


def is_overstocked(observed_reindeer: Any, optimal_reindeer: Any) -> Any:
    """Whether the observed herd is above the optimal one. It takes numbers or arrays."""
    return observed_reindeer > (1 + _SAME_HERD) * optimal_reindeer


def district_rows(
    district: District, found: SearchResult, p: ParameterValues
) -> list[dict[str, Any]]:
    """A row for each steady state, best first, or one row without numbers that says why not."""
    observed = district.observed_reindeer(p["herd.least_uncounted_share"])
    shared = {
        "district": district.name,
        "observed_reindeer": observed,
        "counted_reindeer": district.counted_reindeer,
        "observed_lichen_kg_ha": district.observed_lichen_kg_ha,
        "status": found.status,
        "steady_states": len(found.regimes),
        "message": found.failure or _unsearched(found),
    }
    rows = [
        shared | _numbers(state, observed) | {"rank": rank}
        for rank, state in enumerate(found.regimes, start=1)
    ]
    return rows or [shared]


def _unsearched(found: SearchResult) -> str | None:
    if not found.failed_starts:
        return None
    level_kg_ha, reason = found.failed_starts[0]
    return f"a regime may be missing, because near {level_kg_ha:,.0f} kg/ha {reason}"


def _numbers(steady: SteadyState, observed_reindeer: float | None) -> dict[str, Any]:
    autumn, females = steady.autumn, sum(steady.state.herd[steady.classes.adult_females])
    return {
        "reindeer": steady.reindeer,
        "lichen_kg_ha": steady.lichen_kg_ha,
        "net_revenue_eur": steady.net_revenue_eur,
        "feed_kg_per_reindeer": steady.feed_kg,
        "regime": steady.regime,
        "overstocked": None
        if observed_reindeer is None
        else bool(is_overstocked(observed_reindeer, steady.reindeer)),
        "floor_binds": bool(steady.at_floor),
        "slaughtered": steady.area_ha * sum(steady.slaughter),
        **{name: steady.area_ha * amount for name, amount in steady.accounts._asdict().items()},
        "weight_loss_pct": 100 * autumn.weight_loss if steady.reindeer else 0.0,
        "calves_per_female": autumn.calves_ha / females if females else 0.0,
        "mated_share": steady.state.mated_share,
        "lichen_shadow_price_eur_per_kg": steady.lichen_price_eur_kg,
        "one_year_drift": steady.drift,
    }


def steady_frame(rows: Sequence[dict[str, Any]], leading: Sequence[str] = ()) -> pd.DataFrame:
    """Rows of `district_rows` as a table, with the columns `leading` just after the district."""
    columns = STEADY_STATES.columns.keys() - {"rank", *leading}
    frame = STEADY_STATES.frame({name: row[name] for name in row.keys() & columns} for row in rows)
    for position, name in enumerate(leading, start=1):
        frame.insert(position, name, [row[name] for row in rows])
    return frame


def classes_frame(searches: Sequence[tuple[District, SearchResult]]) -> pd.DataFrame:
    """The herd, the slaughter and the shadow price of each class in each steady state."""
    rows = [
        {"district": district.name, "rank": rank, **row}
        for district, found in searches
        for rank, steady in enumerate(found.regimes, start=1)
        for row in _class_rows(steady)
    ]
    return CLASSES_TABLE.frame(rows)


def _class_rows(steady: SteadyState) -> Iterator[dict[str, Any]]:
    prices = steady.animal_prices_eur or (math.nan,) * len(steady.classes)
    for position, (sex, age) in enumerate(steady.classes.names):
        yield {
            "sex": sex,
            "age": age,
            "reindeer": steady.area_ha * steady.state.herd[position],
            "before_slaughter": steady.area_ha * steady.autumn.herd[position],
            "slaughtered": steady.area_ha * steady.slaughter[position],
            "shadow_price_eur_per_animal": prices[position],
        }


def steady_cautions(rows: pd.DataFrame, p: Values) -> Iterator[Note]:
    """What could mislead a reader of `rows`, the gravest first."""

    def where(applies: pd.Series, kind: Kind, subject: str, finding: str) -> list[Note]:
        return about(list(rows["district"][applies.fillna(False)].unique()), kind, subject, finding)

    has_herd = rows["regime"] != NO_HERD
    yield from where(
        (rows["status"] == "optimal") & rows["message"].notna(),
        Kind.WARNING,
        "failed start",
        "a solve failed, so a regime may be missing (see the column `message`)",
    )
    yield from where(
        has_herd & (rows["lichen_kg_ha"] > AT_LIMIT * wastage_limit_kg_ha(p)),
        Kind.WARNING,
        "wastage",
        "the lichen stops where a wastage line reaches zero, past which the model does not hold",
    )
    floor = f"the lichen floor of {p['lichen.floor_kg_ha']:g} kg/ha binds"
    yield from where(rows["floor_binds"], Kind.WARNING, "lichen.floor_kg_ha", floor)
    yield from where(
        ~has_herd, Kind.WARNING, "no herd", "no herd pays its way, so the optimal herd is zero"
    )
    at_a_loss = has_herd & (rows["net_revenue_eur"] < 0)
    yield from where(at_a_loss, Kind.WARNING, "loss", "the net revenue is negative")


def coexistence_notes(rows: pd.DataFrame, p: Values) -> list[Note]:
    """A note on the districts that have more than one steady state."""
    finding = "steady states coexist. The highest revenue leads, and the table `regimes` has all"
    if p["economy.interest"] > 0:
        finding += ". At a positive interest the best one depends on the present state: see `plan`"
    districts = list(rows["district"][rows["steady_states"] > 1].unique())
    return about(districts, Kind.WARNING, "regimes", finding)
