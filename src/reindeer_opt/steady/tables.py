"""Steady states as rows of a table, for a whole district and in everyday units."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ..calibration.biologies import FOOD, FORAGING
from ..calibration.district import FLOOR, NOTICEABLE_FOOD, CalibratedDistrict
from ..model.lichen import wastage_limit_kg_ha
from ..model.values import Values
from ..notes import Kind, Note, about
from .columns import CLASSES_TABLE, STEADY_STATES
from .search import SearchResult
from .state import AT_LIMIT, NO_HERD, SteadyState

Row = dict[str, Any]

_SAME_HERD = 1e-6
"""Herds that differ by a smaller share are equal, as far as the solver can tell."""
_AT_WASTAGE_LIMIT = "the lichen stops where the wastage reaches zero, past which the model fails"


def is_overstocked(observed_reindeer: Any, optimal_reindeer: Any) -> Any:
    """Whether the observed herd is above the optimal one. It takes numbers or arrays."""
    return observed_reindeer > (1 + _SAME_HERD) * optimal_reindeer


def district_rows(calibrated: CalibratedDistrict, found: SearchResult) -> list[Row]:
    """A row for each steady state, best first, or one row without numbers that says why not."""
    today, regimes = calibrated.reindeer, found.regimes
    shared = {
        "district": calibrated.name,
        "observed_reindeer": today,
        "counted_reindeer": calibrated.district.counted_reindeer,
        "observed_lichen_kg_ha": calibrated.lichen_kg_ha,
        "status": found.status,
        "steady_states": len(regimes),
        "message": found.failure or _doubt(found, calibrated.p),
    }
    rows = [
        shared | _numbers(state, today) | {"rank": rank}
        for rank, state in enumerate(regimes, start=1)
    ]
    return rows or [shared]


def _doubt(found: SearchResult, p: Values) -> str | None:
    if found.failed_starts:
        level_kg_ha, reason = found.failed_starts[0]
        return f"a regime may be missing, because near {level_kg_ha:,.0f} kg/ha {reason}"
    best = found.states[0]
    if best.reindeer and best.lichen_kg_ha > AT_LIMIT * wastage_limit_kg_ha(p):
        return _AT_WASTAGE_LIMIT
    return None


def _numbers(steady: SteadyState, observed_reindeer: float | None) -> Row:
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
    }


def steady_frame(rows: Sequence[Row], leading: Sequence[str] = ()) -> pd.DataFrame:
    """Rows of `district_rows` as a table, with the columns `leading` just after the district."""
    columns = STEADY_STATES.columns.keys() - {"rank", *leading}
    frame = STEADY_STATES.frame({name: row[name] for name in row.keys() & columns} for row in rows)
    for position, name in enumerate(leading, start=1):
        frame.insert(position, name, [row[name] for row in rows])
    return frame


def classes_frame(searches: Sequence[tuple[CalibratedDistrict, SearchResult]]) -> pd.DataFrame:
    """The herd, the slaughter and the shadow price of each class in each steady state."""
    return CLASSES_TABLE.frame(
        {"district": district.name, "rank": rank, **row}
        for district, found in searches
        for rank, steady in enumerate(found.regimes, start=1)
        for row in _class_rows(steady)
    )


def _class_rows(steady: SteadyState) -> Iterator[Row]:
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


def steady_warnings(
    rows: pd.DataFrame, districts: Sequence[CalibratedDistrict], varied: Sequence[str] = ()
) -> Iterator[Note]:
    """What could mislead a reader of `rows`, the gravest first. A sweep names what it `varied`."""

    def where(applies: pd.Series, subject: str, finding: str) -> list[Note]:
        names = rows["district"][applies.fillna(False)]
        if varied:
            finding = f"at {len(names):,} of {len(rows):,} points, {finding}"
        return about(list(names.unique()), Kind.WARNING, subject, finding)

    def calibrated(name: str, above: float) -> pd.Series:
        """The rows in which the calibration raises this parameter by more than `above`."""
        names = [each.name for each in districts if each.raises(name, above)]
        return rows["district"].isin([] if name in varied else names)

    is_solved, is_empty = rows["status"] == "optimal", rows["regime"] == NO_HERD
    has_herd, coexist = is_solved & ~is_empty, rows["steady_states"] > 1
    at_limit = rows["message"] == _AT_WASTAGE_LIMIT
    yield from where(
        is_solved & rows["message"].notna() & ~at_limit,
        "failed start",
        "a solve failed, so a regime may be missing (see the column `message`)",
    )
    yield from where(at_limit, "wastage", _AT_WASTAGE_LIMIT)
    yield from where(is_empty & ~coexist, "no herd", "the optimal herd is zero")
    yield from where(
        is_empty & coexist,
        "no herd",
        "keeping no herd has the highest yearly value, but a steady state with a herd exists too "
        "(see the table `regimes`)",
    )
    yield from where(
        has_herd & (rows["net_revenue_eur"] < 0), "loss", "the net revenue is negative"
    )
    is_raised = calibrated(FLOOR, above=0)
    yield from where(
        rows["floor_binds"] & is_raised,
        FLOOR,
        "the lichen floor binds, since the records cannot tell how a herd fares on less",
    )
    yield from where(
        rows["floor_binds"] & ~is_raised, FLOOR, f"the lichen is at the least allowed, {FLOOR}"
    )
    yield from where(
        has_herd & calibrated(FOOD[FORAGING], above=NOTICEABLE_FOOD),
        "free food",
        "the best lichen and the revenue rest on the unrecorded winter food being free",
    )
    finding = "steady states coexist (see the table `regimes`)"
    if "economy.interest" in varied or districts[0].p["economy.interest"] > 0:
        finding += ", and the best depends on today's state"
    yield from where(has_herd & coexist, "regimes", finding)
