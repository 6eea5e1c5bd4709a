"""How far do the optimal herds move at the costs that Finland's herders' accounts show?

In 2017/18 the mean enterprise had costs of 30,600 €, without its own labour and equity (Natural
Resources Institute Finland, read in a news item only). Its subsidy suggests about 200 counted
animals, which makes about 150 € a head, feed and fees included.

Here all of that is taken to vary with the herd, in place of the assumed costs of animals, slaughter
and pasture. Only feed keeps its price, so the districts' recorded feed is taken off the 150 €.
Any part that is really fixed would lower the revenue and leave the herds as they are.
"""

from itertools import product
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from reindeer_opt import optimize, parameter_table, read_districts
from reindeer_opt.runs.view import Column, Table

ACCOUNTS_EUR_PER_HEAD = 150
SUBSIDY_EUR = 28.5
CAUTION = "The cost for a head is worked out from a news item, with a herd size that we infer."
CASES = Table(
    "The optima of the 20 calibrated districts under each cost and subsidy.",
    {
        "costs": Column("The assumed ones, or those of the accounts.", "Costs", str),
        "subsidy_eur": Column("For each counted animal.", "Subsidy\n€", format=".2f"),
        "districts_with_herd": Column(
            "Those whose optimum keeps any.", "Districts\nwith a herd", int
        ),
        "reindeer": Column("The sum of the optimal herds.", "Optimal\nherds", format=",.0f"),
        "median_herd_change": Column(
            "Against the assumed costs with no subsidy.", "Median\nchange", format="+.0%"
        ),
        "net_revenue_eur": Column(
            "The sum of their revenues.", "Net revenue\n€/year", format=",.0f"
        ),
    },
    title="The optimal herds at the assumed costs and at those of the accounts",
)
SHOWN_TABLES = {"cases": CASES}


def animal_cost_eur() -> float:
    """The accounts' cost for each true animal of the winter herd, less its recorded feed."""
    p = parameter_table().rows.set_index("name")["value"]
    return fmean(
        ACCOUNTS_EUR_PER_HEAD / district.count_correction(p["herd.least_uncounted_share"])
        - p["economy.feed_price"] * district.feeding_kg_per_reindeer
        for district in read_districts().districts
    )


def study() -> dict[str, Any]:
    """The four cases, and each district's optimum in each."""
    head_eur = animal_cost_eur()
    costs = {
        "assumed": {},
        "accounts": {"animal_cost": head_eur, "slaughter_cost": 0, "pasture_cost": 0},
    }
    cases, optima = [], []
    for (name, values), subsidy_eur in product(costs.items(), (0, SUBSIDY_EUR)):
        result = optimize(parameters={"economy": {**values, "subsidy": subsidy_eur}})
        if not result.ok:
            raise RuntimeError(result.failures[0])
        case, herds = {"costs": name, "subsidy_eur": subsidy_eur}, result.rows["reindeer"]
        kept = result.rows[["district", "reindeer", "lichen_kg_ha", "net_revenue_eur"]]
        optima.append(kept.assign(**case))
        cases.append(
            {
                **case,
                "districts_with_herd": (herds >= 1).sum(),
                "reindeer": herds.sum(),
                "median_herd_change": (herds / optima[0]["reindeer"] - 1).median(),
                "net_revenue_eur": kept["net_revenue_eur"].sum(),
            }
        )
    claim = "The accounts' cost for a true animal, without feed, €"
    return {
        "claims": pd.DataFrame(
            [{"claim": claim, "published": np.nan, "ours": head_eur, "calibrated": False}]
        ),
        "cases": CASES.frame(cases),
        "optima": pd.concat(optima, ignore_index=True),
    }


if __name__ == "__main__":
    print(study()["cases"].round(2).to_string(index=False))
