"""What crowding changes, if calves are fewer and lighter in a large herd as they are in Norway.

The slopes come from the counts of 63 Norwegian districts in 1985–2013: Correia, Tveraa, Stien and
Yoccoz (2022), Oecologia 198: 889–904, with the data at doi 10.7910/DVN/FTMDK6. Those data do not
come with the package. To compute the slopes from your own copy, run this file with its path.
"""

import sys

import numpy as np
import pandas as pd

from reindeer_opt import optimize

INSTRUMENT_LAG_YEARS = 2
"""A count's error is in both the herd and its growth, but not in the herd of two years before."""
CAUTION = (
    "The slopes are Norwegian. Whether Finnish herds are crowded in the same way is not known."
)


def norwegian_slopes(counts: pd.DataFrame) -> pd.DataFrame:
    """Slopes on the logarithm of the winter herd, with district and year effects."""
    counts = counts.assign(
        herd=np.log(counts["Nt"]),
        calf_carcass=np.log(counts["CalfHarvest_AvgMass"]),
        # Next winter's herd and this autumn's slaughter, less this herd, for each animal in it.
        net_production=np.expm1(counts["popgrowth"]),
    )
    rows = []
    for lag in (0, INSTRUMENT_LAG_YEARS, INSTRUMENT_LAG_YEARS + 1):
        earlier = counts[["dist"]].assign(yr=counts["yr"] + lag, instrument=counts["herd"])
        paired = counts.merge(earlier)
        effects = pd.get_dummies(paired[["dist", "yr"]].astype(str)).to_numpy(float)
        for outcome in ("calf_carcass", "net_production"):
            values = paired[[outcome, "herd", "instrument"]].to_numpy()
            y, x, z = (values - effects @ np.linalg.lstsq(effects, values, rcond=None)[0]).T
            slope = z @ y / (z @ x)
            by_district = pd.Series(z * (y - slope * x)).groupby(paired["dist"]).sum()
            error = np.sqrt(len(by_district) * by_district.var()) / abs(z @ x)
            rows.append((outcome, lag, len(paired), slope, 1.96 * error))
    columns = ["outcome", "instrument_lag_years", "district_years", "slope", "margin_95"]
    return pd.DataFrame(rows, columns=columns)


def study() -> dict[str, pd.DataFrame]:
    """The 20 districts' calibrated optima, without and with crowding."""
    results = [optimize(parameters={"crowding.enabled": on}) for on in (False, True)]
    if failures := [failure for result in results for failure in result.failures]:
        raise RuntimeError(failures[0])
    usual, crowded = (result.rows for result in results)
    optima = usual[["district", "observed_reindeer"]].assign(
        **{
            name + suffix: rows[name]
            for name in ("reindeer", "lichen_kg_ha", "net_revenue_eur", "calves_per_female")
            for suffix, rows in (("", usual), ("_crowded", crowded))
        }
    )
    herd_pct, revenue_pct = (
        100 * (crowded[name] / usual[name] - 1) for name in ("reindeer", "net_revenue_eur")
    )
    findings = {
        "Median change in the optimal herd, %": herd_pct.median(),
        "Median change in its net revenue, %": revenue_pct.median(),
        "Least change in that revenue, %": revenue_pct.min(),
        "Greatest change in that revenue, %": revenue_pct.max(),
        "Districts above their optimal herd without crowding": usual["overstocked"].sum(),
        "Districts above their optimal herd with crowding": crowded["overstocked"].sum(),
        "Most autumn calves per female with crowding": crowded["calves_per_female"].max(),
    }
    claims = pd.DataFrame({"claim": list(findings), "ours": map(float, findings.values())})
    return {"claims": claims.assign(published=np.nan, calibrated=False, note=""), "optima": optima}


if __name__ == "__main__":
    print(norwegian_slopes(pd.read_csv(sys.argv[1])).round(3).to_string(index=False))
