"""Simulated years as bands and risks, for a whole district and in everyday units."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...districts.records import District
from ...model.values import Values
from ...results.year_tables import calendar, counted, year_totals
from ...simulation.years import Year, discount_factors

BAND = (0.05, 0.95)
_BANDED = ("reindeer", "lichen_kg_ha", "net_revenue_eur")


def simulation_frames(
    years: Iterable[Year], runs: int, district: District, p: Values
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The median, band and risks of each year, and the outcome of each run."""
    totals = [year_totals(year, district.lichen_pasture_ha) for year in years]
    # Each year's array is let go once it is copied, to save memory in a large run.
    paths = {
        name: np.array([np.broadcast_to(year.pop(name), runs) for year in totals], dtype=float)
        for name in list(totals[0])
    }
    lichen, revenue = paths["lichen_kg_ha"], paths["net_revenue_eur"]
    rows: dict[str, Any] = {"year": np.arange(len(totals))}
    for name in _BANDED:
        quantiles = np.quantile(paths[name], [0.5, *BAND], axis=1)
        rows |= dict(zip((name, f"{name}_low", f"{name}_high"), quantiles, strict=True))
    rows["mean_feed_kg_per_reindeer"] = paths["feed_kg_per_reindeer"].mean(axis=1)
    rows["chance_lichen_below"] = (lichen < p["winter.lichen_threshold_kg_ha"]).mean(axis=1)
    rows["chance_revenue_below"] = (revenue < p["winter.revenue_threshold_eur"]).mean(axis=1)
    dates = [calendar(district, year)["calendar_year"] for year in range(len(totals))]
    rows["calendar_year"] = pd.array(dates, dtype="Int64")
    rows["counted_reindeer"] = counted(rows["reindeer"], district, p)
    each_run = {
        "run": np.arange(1, runs + 1),
        "present_value_eur": discount_factors(len(totals), p["economy.interest"]) @ revenue,
        "least_reindeer": paths["reindeer"].min(axis=0),
        "least_lichen_kg_ha": lichen.min(axis=0),
        "least_net_revenue_eur": revenue.min(axis=0),
    }
    return pd.DataFrame(rows), pd.DataFrame(each_run)


def risks(each_run: pd.DataFrame, p: Values) -> dict[str, float]:
    """The mean present value, and the chances of being under the thresholds in any year."""
    lichen_kg_ha = p["winter.lichen_threshold_kg_ha"]
    revenue_eur = p["winter.revenue_threshold_eur"]
    return {
        "mean_present_value_eur": each_run["present_value_eur"].mean(),
        "lichen_threshold_kg_ha": lichen_kg_ha,
        "chance_lichen_ever_below": (each_run["least_lichen_kg_ha"] < lichen_kg_ha).mean(),
        "revenue_threshold_eur": revenue_eur,
        "chance_revenue_ever_below": (each_run["least_net_revenue_eur"] < revenue_eur).mean(),
    }


def scores(rows: pd.DataFrame, each_run: pd.DataFrame, p: Values) -> dict[str, float]:
    """What rules and biologies are compared by."""
    return {
        name: value for name, value in risks(each_run, p).items() if "threshold" not in name
    } | {
        "low_present_value_eur": each_run["present_value_eur"].quantile(BAND[0]),
        "worst_year_eur": each_run["least_net_revenue_eur"].median(),
        "years_below_revenue_threshold": rows["chance_revenue_below"].sum(),
        "last_reindeer": rows["reindeer"].iloc[-1],
        "last_lichen_kg_ha": rows["lichen_kg_ha"].iloc[-1],
    }
