"""What is another scenario worth to the district?"""

import math
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Table, View, whole

if TYPE_CHECKING:
    import pandas as pd

    from ...runs.result import Result

TODAY = "today"
"""The scenario that changes nothing."""
SCENARIOS = (TODAY, "finland")
MOST_SCENARIOS = 50
LONGEST_NAME = 100
PERIOD_YEARS, LONGEST_PERIOD_YEARS = 30, 200
_MOST_CONCLUDED = 4

COMMAND = Command(Group.ADVISE, "Give each scenario's worth against the first, in € a year.")


_SCENARIO = {"scenario": Column("The scenario's name.", "Scenario", str)}
_CASE = {**_SCENARIO, "district": Column("The district's name.", "District", str)}
_YEAR = {
    **_CASE,
    "year": Column("Years from today, which is year 0.", dtype=int),
    "winter_herd": whole("The counted herd that starts the year."),
    "lichen_kg_ha": whole("The lichen as the year starts."),
    "feed_kg_per_reindeer": whole("The winter's feed for one animal."),
    "slaughtered": whole("The animals slaughtered as the year closes."),
    "net_revenue_eur": whole("Income less costs. It is blank once the lichen has run out."),
}
ROWS = Table(
    "One district under one scenario. The changes are against the first scenario.",
    {
        **_CASE,
        "holding_herd_counted": whole(
            "The largest herd that keeps today's lichen, as counted.", "Holding\nherd"
        ),
        "adjusted_herd_counted": whole(
            "The counted herd, adjusted as the brief would advise, once it has settled.",
            "Adjusted\nherd",
        ),
        "income_eur": whole("Its yearly income then.", "Income\n€/year"),
        "income_change_eur": whole("The change in that income.", "Change\n€/year"),
        "income_change_low_eur": whole(
            "The low end of its 95% range, from the same draws of the pasture in both.", "from"
        ),
        "income_change_high_eur": whole("The high end.", "to"),
        "present_value_change_eur": whole(
            "The present value of the yearly changes over the period.", "Present\nvalue, €"
        ),
        "period_years": Column(
            "The period's length, which is less than was asked if the lichen runs out.",
            dtype="Int64",
        ),
        "carry_on_counted_reindeer": whole(
            "When carrying on, the counted herd of year 10: today's, unless the scenario limits it."
        ),
        "carry_on_lichen_kg_ha": whole("The lichen of year 10 then."),
        "chance_lichen_holds": Column(
            "The chance that from year 10 on it is at or above today's. It needs two surveys.",
            format=".0%",
        ),
        "carry_on_net_revenue_eur": whole("The mean net revenue of years 0 to 9 then."),
        "carry_on_later_net_revenue_eur": whole("That of year 10."),
    },
)
CHANGES = Table(
    "Each value that a scenario sets.",
    {
        **_SCENARIO,
        "from_year": Column("As the scenario gives it, or blank for today.", "From", "Int64"),
        "parameter": Column("The parameter's dotted name.", dtype=str),
        "change": Column("The change in words.", "Change", str),
    },
    title="What the scenarios change",
)
ADJUSTED = Table(
    "Each average year with the herd adjusted, at least until it has settled.",
    {
        **_YEAR,
        "income_eur": whole("The net revenue, with the herd's growth at its slaughter value."),
    },
)
CARRYING_ON = Table("Years 0 to 10 when the herd is not adjusted.", _YEAR)


def _conclusion(result: "Result") -> str:
    first, *later = result.summary["scenarios"]
    rows = result.rows.dropna(subset="income_change_eur")
    sentences = [
        f"Against {first}, {name} {_worth(own, result.summary['interest'])}"
        for name in later[:_MOST_CONCLUDED]
        if len(own := rows[rows["scenario"] == name])
    ]
    if not sentences:
        return "No two scenarios could be compared."
    sentences.append("The herd is adjusted to the pasture in both, as the brief would advise.")
    if (districts := rows["district"].nunique()) > 1:
        sentences.append(
            f"The money and the ends of its range are sums of {districts:,} districts."
        )
    return " ".join(sentences)


def _worth(rows: "pd.DataFrame", interest: float) -> str:
    """One scenario's figure, with its range and its present value."""
    total = rows.filter(like="_change").sum(skipna=False)
    change_eur, present_eur = total["income_change_eur"], total["present_value_change_eur"]
    if abs(change_eur) < 1:
        text = "does not change the income once the herd has settled"
    else:
        verb, sign = ("raises", 1) if change_eur > 0 else ("lowers", -1)
        low, high = sorted(sign * total[["income_change_low_eur", "income_change_high_eur"]])
        text = f"{verb} the income by {_about(abs(change_eur))} € a year once the herd has settled"
        if _about(low) != _about(high):
            text += f" (95% range {_about(low)} to {_about(high)})"
    if abs(present_eur) < 1:
        return f"{text}."
    return (
        f"{text}. Over {rows['period_years'].max()} years at {100 * interest:g}% interest, the "
        f"{'gain' if present_eur > 0 else 'loss'} has a present value of "
        f"{_about(abs(present_eur))} €."
    )


def _about(amount: float) -> str:
    """To three significant digits, so as not to look exact."""
    return f"{float(f'{amount:.3g}'):z,.0f}" if math.isfinite(amount) else ""


VIEW = View(
    rows=ROWS,
    summary={
        "scenarios": "The scenarios' names, in order.",
        "interest": "The interest rate of the present values.",
    },
    tables={
        "changes": CHANGES,
        "adjusted": ADJUSTED,
        "carrying_on": CARRYING_ON,
    },
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
