"""Planned and projected years as tables, for a whole district and in everyday units."""

from collections.abc import Sequence

import pandas as pd

from ..inputs.records import District
from ..model.algebra import Quantity
from ..model.herd import classes_of
from ..model.simulation import Year, slaughter_shares, year_figures
from ..model.values import Values
from .year_columns import YEAR_CLASSES_TABLE, YEARS_TABLE


def calendar(district: District, year: int) -> dict[str, int | None]:
    """The autumn that opens a year, and the next one, whose slaughter closes it."""
    if (first := district.start_year) is None:
        return {"calendar_year": None, "slaughter_year": None}
    return {"calendar_year": first + year, "slaughter_year": first + year + 1}


def counted(reindeer: Quantity, district: District, p: Values) -> Quantity:
    """What a usual count would find of a herd."""
    return reindeer / district.count_correction(p["herd.least_uncounted_share"])


def years_frame(years: Sequence[Year], district: District, p: Values) -> pd.DataFrame:
    """A path year by year."""
    rows = []
    for number, year in enumerate(years):
        row = year_figures(year, district.lichen_pasture_ha, p)
        row.update(calendar(district, number))
        row |= {"year": number, "counted_reindeer": counted(row["reindeer"], district, p)}
        for group in classes_of(p).groups:
            # An interior-point method leaves a millionth of an animal for none.
            row[f"{group}_slaughtered"] = round(float(row[f"{group}_slaughtered"]), 2)
        rows.append({name: row[name] for name in YEARS_TABLE.columns})
    return YEARS_TABLE.frame(rows)


def classes_frame(years: Sequence[Year], area_ha: float, p: Values) -> pd.DataFrame:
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
            for position, (sex, age) in enumerate(classes_of(p).names)
        ]
    return YEAR_CLASSES_TABLE.frame(classes)


def named_year(district: District, year: int) -> str:
    """A year from the start as a sentence names it."""
    return f"year {year}" if district.start_year is None else str(district.start_year + year)
