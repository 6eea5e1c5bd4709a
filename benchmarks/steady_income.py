"""What a steady income costs in each shipped district, and how steady it is.

Run it as a script, for about two minutes. A swing is the greatest gap between a year's revenue
and the mean, over the years from which the lichen stays within a band about its steady level.
"""

import numpy as np
import pandas as pd

from reindeer_opt import plan, read_districts

YEARS = 120
BANDS_PCT = (2, 5)


def measured(name: str) -> dict[str, float]:
    """One district's cost and swings, in per cent."""
    free = plan(name, years=80, price_limits=False).summary["present_value_eur"]
    steady = plan(name, years=YEARS, steady_income=True, price_limits=False)
    rows, summary = steady.rows, steady.summary
    gaps_pct = 100 * (rows["lichen_kg_ha"] / summary["steady_lichen_kg_ha"] - 1).abs()
    found = {"cost": 100 * (1 - summary["present_value_eur"] / free)}
    for band in BANDS_PCT:
        first = np.flatnonzero(gaps_pct > band).max(initial=-1) + 1
        revenues = rows["net_revenue_eur"][first:]
        found[f"year_within_{band}"] = first
        found[f"swing_within_{band}"] = 100 * (revenues / revenues.mean() - 1).abs().max()
    found["steady_revenue_year"] = settled = summary["steady_revenue_year"]
    found["herd_change_then"] = 100 * rows["reindeer"][settled:].pct_change().abs().max()
    return found


if __name__ == "__main__":
    names = [district.name for district in read_districts().districts]
    table = pd.DataFrame(map(measured, names), index=names)
    print(pd.concat([table, table.agg(["min", "median", "max"])]).round(2).to_string())
