"""Planned years as tables, for a whole district and in everyday units."""

from collections.abc import Sequence

import pandas as pd

from ..districts.records import District
from ..model.algebra import Quantity
from ..model.herd import CLASSES
from ..model.values import Values
from ..simulation.rules import slaughter_shares
from ..simulation.years import Year
from .frames import typed_frame

_GROUPS = ("calves_slaughtered", "females_slaughtered", "males_slaughtered")
_YEAR_COLUMNS = {
    "year": int,
    **dict.fromkeys(("reindeer", "lichen_kg_ha", "net_revenue_eur", "feed_kg_per_reindeer"), float),
    **dict.fromkeys(("slaughtered", "meat_kg", "weight_loss_pct", "mated_share"), float),
    **dict.fromkeys(("calendar_year", "slaughter_year"), "Int64"),
    **dict.fromkeys(("counted_reindeer", *_GROUPS), float),
}
_CLASS_COLUMNS = {
    "year": int,
    "sex": "str",
    "age": int,
    **dict.fromkeys(("reindeer", "slaughtered", "slaughter_share"), float),
}


def year_totals(year: Year, area_ha: float) -> dict[str, Quantity]:
    """The main figures of one year, for the whole district."""
    return {
        "reindeer": area_ha * year.autumn.winter_reindeer_ha,
        "lichen_kg_ha": year.state.lichen_kg_ha,
        "net_revenue_eur": area_ha * year.accounts.net_revenue_eur,
        "feed_kg_per_reindeer": year.autumn.feed_kg,
    }


def calendar(district: District, year: int) -> dict[str, int | None]:
    """The autumn that opens a year, and the next one, whose slaughter closes it."""
    if (first := district.start_year) is None:
        return {"calendar_year": None, "slaughter_year": None}
    return {"calendar_year": first + year, "slaughter_year": first + year + 1}


def counted(reindeer: Quantity, district: District, p: Values) -> Quantity:
    """What a count like the district's last would find of a herd."""
    return reindeer / district.count_correction(p["herd.least_uncounted_share"])


def years_frame(years: Sequence[Year], district: District, p: Values) -> pd.DataFrame:
    """A path year by year."""
    rows, area_ha = [], district.lichen_pasture_ha
    for number, year in enumerate(years):
        totals, groups = year_totals(year, area_ha), dict.fromkeys(_GROUPS, 0.0)
        for (sex, age), taken in zip(CLASSES, year.slaughter, strict=True):
            groups[f"{sex}s_slaughtered" if age else "calves_slaughtered"] += area_ha * taken
        rows.append(
            totals
            | calendar(district, number)
            # An interior-point method leaves a millionth of an animal for none.
            | {name: round(animals, 2) for name, animals in groups.items()}
            | {
                "year": number,
                "slaughtered": area_ha * sum(year.slaughter),
                "meat_kg": area_ha * year.accounts.meat_kg,
                "weight_loss_pct": 100 * year.autumn.weight_loss,
                "mated_share": year.state.mated_share,
                "counted_reindeer": counted(totals["reindeer"], district, p),
            }
        )
    return typed_frame(rows, _YEAR_COLUMNS)


def classes_frame(years: Sequence[Year], area_ha: float) -> pd.DataFrame:
    """A path class by class."""
    classes = []
    for number, year in enumerate(years):
        shares = slaughter_shares(year.autumn.herd, year.slaughter)
        classes += [
            {
                "year": number,
                "sex": sex,
                "age": age,
                "reindeer": area_ha * year.state.herd[position],
                "slaughtered": area_ha * year.slaughter[position],
                "slaughter_share": shares[position],
            }
            for position, (sex, age) in enumerate(CLASSES)
        ]
    return typed_frame(classes, _CLASS_COLUMNS)


def named_year(district: District, year: int) -> str:
    """A year from the start as a sentence names it."""
    return f"year {year}" if district.start_year is None else str(district.start_year + year)
