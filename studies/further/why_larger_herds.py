"""Why are real herds larger than the optimal ones?

The 2017 paper ends on this question, and suggests subsidies, interest and cheap feed. For each
district, this study finds what the observed herd costs in the long run. It then changes each of the
three alone, until the optimal herd is as large as the observed one.

The search is a grid that is twice made finer around the first point that reaches the herd. The
optimum can jump from natural pasture to intensive feeding, and so may pass the observed herd
without ever being equal to it.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reindeer_opt import InputError, Result, optimize, read_districts, sweep
from reindeer_opt.runs.display.style import BLUE, GREY, short_label
from reindeer_opt.runs.view import Column, Table


class Lever(NamedTuple):
    """A parameter that could make a larger herd pay, and how far it is tried."""

    parameter: str
    district_column: str | None
    """The column of the data that gives a district its own value."""
    farthest: float
    direction: int
    name: str
    unit: str
    scale: float = 1


LEVERS = {
    "subsidy_eur": Lever("economy.subsidy", "subsidy_eur_per_reindeer", 150, 1, "subsidy", "€"),
    "feed_price_eur_kg": Lever(
        "economy.feed_price", "feed_price_eur_kg", 0.05, -1, "feed price", "€/kg"
    ),
    "interest_pct": Lever("economy.interest", None, 0.1, 1, "interest", "%", scale=100),
}
FIRST_STEPS, FINER_STEPS, REFINEMENTS = 6, 4, 2
"""So a value is found to about 1/96 of the range that is tried."""
NOT_ABOVE = "not above the optimum"
CANNOT_CARRY = "the pasture cannot carry it"
NONE_WOULD = "none would make it pay best"
MOST_DRAWN = 40

DISTRICTS = Table(
    "Each district's observed herd, its cost, and the values at which it would pay best.",
    {
        "district": Column("The district's name.", "District", str),
        "observed_reindeer": Column("The last count, corrected.", "Corrected\nherd", format=",.0f"),
        "reindeer": Column("The optimal herd.", "Optimal\nherd", format=",.0f"),
        "net_revenue_eur": Column("The net revenue of the optimum."),
        "kept_lichen_kg_ha": Column("The lichen of the best steady state with the observed herd."),
        "kept_feed_kg_per_reindeer": Column("Its feed for one animal."),
        "cost_eur": Column(
            "How much less it earns in a year than the optimum.", "Cost\n€/year", format=",.0f"
        ),
        "subsidy_eur": Column(
            "The least subsidy for one animal at which the optimum reaches the observed herd.",
            "Subsidy\n€",
            format=".0f",
        ),
        "feed_price_eur_kg": Column("The highest such price of feed.", "Feed\n€/kg", format=".2f"),
        "interest_pct": Column("The least such interest.", "Interest\n%", format=".1f"),
        "subsidy_eur_herd": Column("The optimal herd at that subsidy."),
        "feed_price_eur_kg_herd": Column("The optimal herd at that price."),
        "interest_pct_herd": Column("The optimal herd at that interest."),
        "finding": Column("The outcome in words.", "The observed herd", str),
    },
    title="What the observed herd costs, and what would make it pay best, changed alone",
)
SHOWN_TABLES = {"districts": DISTRICTS}


def solved(result: Result) -> pd.DataFrame:
    """The rows of a result. A failed solve must not pass for a herd that does not pay."""
    if (result.rows["status"] == "failed").any():
        raise RuntimeError(" ".join(result.failures))
    return result.rows


def with_parameters(given: Mapping[str, Any], values: Mapping[str, float]) -> dict[str, Any]:
    return {**given, "parameters": {**dict(given.get("parameters", {})), **values}}


def present_value_of(lever: Lever, district: str, optimum: Result) -> float:
    """A value that the user has set goes before the district's own, and that before the default."""
    record = next(record for record in optimum.run["inputs"] if record["name"] == district)
    own = record.get(lever.district_column)
    if own is None or lever.parameter in optimum.run["parameters_given"]:
        return optimum.run["parameters"][lever.parameter]
    return own


def reaching(
    lever: Lever, district: str, start: float, given: Mapping[str, Any]
) -> pd.Series | None:
    """The optimum at the value nearest to `start` that makes it as large as the observed herd."""
    if lever.direction * (lever.farthest - start) <= 0:
        return None
    parameters = {
        name: value
        for name, value in dict(given.get("parameters", {})).items()
        if name != lever.parameter
    }
    given = {**given, "parameters": parameters}
    if lever.parameter == "economy.interest":
        given.pop("interest", None)

    too_little, found = start, None
    values = np.linspace(start, lever.farthest, FIRST_STEPS + 1)[1:]
    for _ in range(1 + REFINEMENTS):
        result = sweep(district, vary={lever.parameter: values.tolist()}, **given)
        rows = solved(result) if found is None else result.rows
        for _, row in rows.sort_values(lever.parameter, ascending=lever.direction > 0).iterrows():
            if row["status"] == "failed":
                # Right at a jump the solve may not settle. The value is then found less finely.
                continue
            if row["status"] == "optimal" and not row["overstocked"]:
                found = row
                break
            too_little = row[lever.parameter]
        if found is None:
            return None
        values = np.linspace(too_little, found[lever.parameter], FINER_STEPS + 1)[1:-1]
    return found


def district_row(best: pd.Series, optimum: Result, given: Mapping[str, Any]) -> dict[str, Any]:
    district, observed = best["district"], best["observed_reindeer"]
    row = best[["district", "observed_reindeer", "reindeer", "net_revenue_eur"]].to_dict()
    if best["status"] != "optimal":
        return row | {"finding": "no steady state meets the limits"}
    if not observed > 0:
        return row | {"finding": "there is no count"}

    exactly = {"limits.min_herd": observed, "limits.max_herd": observed}
    kept = solved(optimize(district, **with_parameters(given, exactly))).iloc[0]
    if kept["status"] == "infeasible":
        return row | {"finding": CANNOT_CARRY}
    row["kept_lichen_kg_ha"] = kept["lichen_kg_ha"]
    row["kept_feed_kg_per_reindeer"] = kept["feed_kg_per_reindeer"]
    row["cost_eur"] = best["net_revenue_eur"] - kept["net_revenue_eur"]
    if not best["overstocked"]:
        return row | {"finding": NOT_ABOVE}

    reached = []
    for column, lever in LEVERS.items():
        found = reaching(lever, district, present_value_of(lever, district, optimum), given)
        if found is not None:
            row[column] = lever.scale * found[lever.parameter]
            row[f"{column}_herd"] = found["reindeer"]
            reached.append(lever.name)
    return row | {"finding": f"pays best at that {' or '.join(reached)}" if reached else NONE_WOULD}


def conclusion(districts: pd.DataFrame) -> str:
    findings = districts["finding"]
    is_above = districts["cost_eur"].notna() & (findings != NOT_ABOVE)
    above, too_large = districts[is_above], int((findings == CANNOT_CARRY).sum())
    sentences = []
    if too_large:
        sentences.append(
            f"In {too_large} of {len(districts)} districts the pasture cannot carry the observed "
            "herd for good, even with feed, unless the lichen falls below its floor."
        )
    if len(above):
        sentences.append(
            f"In {len(above)} it can be kept but is above the optimum, at a median cost of "
            f"{above['cost_eur'].median():,.0f} € a year."
        )
        for column, lever in LEVERS.items():
            values, farthest = above[column].dropna(), lever.scale * lever.farthest
            if values.empty:
                limit = f"{'up' if lever.direction > 0 else 'down'} to {farthest:g} {lever.unit}"
                sentences.append(f"No {lever.name} {limit} makes such a herd pay best.")
                continue
            ends = "–".join(dict.fromkeys(f"{end:.3g}" for end in (values.min(), values.max())))
            sentences.append(
                f"The {lever.name} alone would make it pay best in {len(values)}, at {ends} "
                f"{lever.unit}."
            )
    return " ".join(sentences).replace(" %", "%") or "No observed herd is above its optimum."


def study(districts: Any = None, **given: Any) -> dict[str, Any]:
    """The claims, and the table of the districts. The arguments are those of `optimize`."""
    given["data"] = read_districts(given.get("data"))
    optimum = optimize(districts, **given)
    if solved(optimum)["observed_reindeer"].isna().all():
        raise InputError("The study why-larger-herds needs a herd count in at least one district.")
    table = DISTRICTS.frame(
        district_row(best, optimum, given) for _, best in optimum.rows.iterrows()
    )

    counts = {
        "Districts whose pasture cannot carry the observed herd": table["finding"] == CANNOT_CARRY,
        **{
            f"Districts whose herd pays best at another {lever.name}": table[column].notna()
            for column, lever in LEVERS.items()
        },
    }
    claims = [(claim, np.nan, applies.sum(), False, "") for claim, applies in counts.items()]
    return {
        "claims": pd.DataFrame(
            claims, columns=["claim", "published", "ours", "calibrated", "note"]
        ),
        "districts": table,
        "conclusion": conclusion(table),
        "notes": list(optimum.notes),
    }


def figures(tables: Mapping[str, pd.DataFrame]) -> dict[str, Figure]:
    """The cost, and each value at which the herd would pay best, for the first districts."""
    table = tables["districts"].head(MOST_DRAWN).reset_index(drop=True)
    figure = Figure(figsize=(11, 1.6 + 0.24 * len(table)), layout="constrained")
    cost_axes, *lever_axes = figure.subplots(1, 1 + len(LEVERS), sharey=True)
    cost_axes.barh(table.index, table["cost_eur"] / table["observed_reindeer"], color=BLUE)
    cost_axes.set_xlabel("Cost of the observed herd,\n€ an animal a year")
    cost_axes.set_yticks(table.index, map(short_label, table["district"]))
    cost_axes.set(ylabel="District", ylim=(len(table) - 0.4, -0.6))

    def remark(axes: Any, place: int, text: str) -> None:
        where = axes.get_yaxis_transform()
        axes.text(0.02, place, text, transform=where, va="center", color=GREY, fontsize="small")

    for place in table.index[table["cost_eur"].isna()]:
        remark(cost_axes, place, table["finding"][place])
    for axes, (column, lever) in zip(lever_axes, LEVERS.items(), strict=True):
        axes.plot(table[column], table.index, "o", color=BLUE, clip_on=False)
        axes.set_xlabel(f"{lever.name.capitalize()} at which it\nwould pay best, {lever.unit}")
        axes.set_xlim(0, np.nanmax([lever.scale * lever.farthest, 0.5, *table[column]]))
        for place in table.index[table["cost_eur"].notna() & table[column].isna()]:
            remark(axes, place, NOT_ABOVE if table["finding"][place] == NOT_ABOVE else "none")
    figure.suptitle("What would make the observed herds pay best, each changed alone")
    return {"values": figure}


if __name__ == "__main__":
    found = study()
    print(found["districts"].round(2).to_string(index=False), found["conclusion"], sep="\n")
