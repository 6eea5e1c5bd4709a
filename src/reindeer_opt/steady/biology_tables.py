"""The optima under several biologies side by side, and what they agree on."""

from collections.abc import Iterator, Mapping

import pandas as pd

from ..calibration.biologies import FITTED_BIOLOGIES
from ..notes import Kind, Note, about
from .state import LIKE_PASTURE

ABOVE, NOT_ABOVE, DEPENDS = "above", "not above", "depends"
_COMPARED = ("reindeer", "lichen_kg_ha", "net_revenue_eur", "feed_kg_per_reindeer")


def side_by_side(optima: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The rows of `optimize` by biology, as one table with columns such as `reindeer_fed`.

    The `verdict` is today's herd against every one of the optimal herds.
    """
    first = next(iter(optima.values()))
    table = first[["district", "counted_reindeer", "observed_reindeer", "observed_lichen_kg_ha"]]
    table = table.assign(
        **{
            f"{name}_{biology}": rows[name]
            for name in _COMPARED
            for biology, rows in optima.items()
        }
    )
    above = pd.concat([rows["overstocked"] for rows in optima.values()], axis=1)
    verdicts = [_verdict(overstocked) for _, overstocked in above.iterrows()]
    at_floor = pd.concat([rows["floor_binds"] for rows in optima.values()], axis=1).any(axis=1)
    return table.assign(verdict=pd.Series(verdicts, index=table.index), floor_binds=at_floor)


def _verdict(overstocked: pd.Series) -> str | None:
    if overstocked.isna().any():
        return None
    if overstocked.all():
        return ABOVE
    return DEPENDS if overstocked.any() else NOT_ABOVE


def comparison_notes(table: pd.DataFrame) -> Iterator[Note]:
    """A `side_by_side` table of the two fitted biologies in sentences."""
    under = "both fitted biologies"

    def where(applies: pd.Series, finding: str, kind: Kind = Kind.NOTE) -> list[Note]:
        return about(list(table["district"][applies]), kind, "biologies", finding)

    verdict = table["verdict"]
    yield from where(verdict == ABOVE, f"under {under}, today's herd is above the optimal one")
    yield from where(verdict == NOT_ABOVE, f"under {under}, today's herd is not above the optimum")
    yield from where(
        verdict == DEPENDS, "whether today's herd is too large depends on the biology", Kind.WARNING
    )
    lichen = table[[f"lichen_kg_ha_{biology}" for biology in FITTED_BIOLOGIES]]
    least, most = lichen.min(axis=1, skipna=False), lichen.max(axis=1, skipna=False)
    yield from where(
        (least > table["observed_lichen_kg_ha"]) & ~table["floor_binds"],
        f"under {under}, it pays to keep more lichen",
    )
    yield from where(
        most > LIKE_PASTURE * least,
        "the biologies disagree on the best level of lichen, so trust neither figure alone",
        Kind.WARNING,
    )
