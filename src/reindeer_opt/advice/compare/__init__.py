"""What would change under another scenario?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Table, View
from ...steady.columns import DISTRICT, STEADY_STATES
from ..year_columns import YEAR, YEARS_TABLE

if TYPE_CHECKING:
    from ...runs.result import Result

TODAY = "today"
"""The scenario that changes nothing."""
SCENARIOS = (TODAY, "finland")
MOST_SCENARIOS = 50
LONGEST_NAME = 100
YEARS = 10
_MOST_CONCLUDED = 4

COMMAND = Command(
    Group.ADVISE,
    "Set scenarios side by side, with their differences from the first.",
    all_cores=True,
)

_CASE = {"scenario": Column("The scenario's name.", "Scenario", str), **DISTRICT}
OWN_PRACTICE = {
    "holding_herd_counted": Column(
        "The largest herd that keeps today's lichen, as counted.", "Holding\nherd\ncounted"
    ),
    "carry_on_counted_reindeer": Column(
        "Under the district's own practice, the counted herd of year 10. It is today's, unless the "
        "scenario limits it.",
        "Herd in\n10 years\ncounted",
    ),
    "carry_on_lichen_kg_ha": Column("The lichen of year 10 then.", "Lichen in\n10 years\nkg/ha"),
    "chance_lichen_holds": Column(
        "The chance that from year 10 on the lichen is then at or above today's.",
        "Chance\nthat it\nholds",
    ),
    "carry_on_net_revenue_eur": Column(
        "The counted herd's mean net revenue in years 0 to 9, with any animals that a cut sells.",
        "Income over\n10 years\n€/year",
    ),
    "carry_on_later_net_revenue_eur": Column(
        "Its net revenue in year 10, when the herd is level.", "Income\nafter that\n€/year"
    ),
}
"""The district's advice: as its records show it, in counted animals."""
_PLAN = {
    "reindeer_in_ten_years": Column(
        "The optimal plan's herd in year 10.", "Plan's\nherd in\n10 years"
    ),
    "counted_reindeer_in_ten_years": Column("The same as counted."),
    "lichen_in_ten_years_kg_ha": Column("The plan's lichen in year 10.", "Plan's\nlichen\nthen"),
    "ten_year_revenue_eur": Column(
        "The yearly mean of the plan's net revenue in years 0 to 9.",
        "Plan's revenue\nover 10 years\n€/year",
    ),
    "present_value_eur": Column(
        "The present value of the whole plan, with all later years.", "Plan's\npresent\nvalue, €"
    ),
}
OPTIMUM = {
    **{
        name: STEADY_STATES.columns[name]
        for name in ("reindeer", "lichen_kg_ha", "net_revenue_eur")
    },
    **_PLAN,
}
"""The paper's study: the model's steady state and plan, with the uncounted animals."""
_HOLDING_HERD = {"holding_herd": Column("The holding herd, with the uncounted animals.")}


def _leading(result: "Result") -> dict[str, str]:
    """A run of an earlier release has only the optimum and the holding herd."""
    has_practice = "carry_on_net_revenue_eur" in result.rows
    columns = _CASE | (OWN_PRACTICE if has_practice else OPTIMUM | OWN_PRACTICE)
    return {name: column.heading for name, column in columns.items() if column.heading}


ROWS = Table(
    "One district under one scenario. The columns that `optimize` has too are "
    "those of the optimal steady state after the last dated change.",
    {
        **DISTRICT,
        **_CASE,
        **STEADY_STATES.columns,
        **_HOLDING_HERD,
        "holding_herd_counted": OWN_PRACTICE["holding_herd_counted"],
        **_PLAN,
        **OWN_PRACTICE,
    },
    shown=_leading,
)
DIFFERENCES = Table(
    "Each later scenario less the first.",
    _CASE | OPTIMUM | _HOLDING_HERD | OWN_PRACTICE,
    title="Differences from the first scenario",
    shown=_leading,
)
OPTIMA = Table(
    "The rows' figures of the paper's study.",
    _CASE | OPTIMUM,
    title="The model's optimum, which is not advice. Its herds include the uncounted animals",
)
CARRYING_ON = Table(
    "Years 0 to 10 under the district's own practice, in counted animals.",
    {
        **_CASE,
        **YEAR,
        "winter_herd": Column("The counted herd that starts the year."),
        **{
            name: YEARS_TABLE.columns[name]
            for name in ("lichen_kg_ha", "feed_kg_per_reindeer", "slaughtered", "net_revenue_eur")
        },
    },
)
_PLANNED_YEARS = Table(
    "Years 0 to 10 of each optimal plan, as in `plan`.",
    {
        **YEARS_TABLE.columns,
        "carry_on_lichen_kg_ha": Column("The lichen when carrying on, under the plan's biology."),
        "carry_on_net_revenue_eur": Column("The net revenue then, with the uncounted animals."),
        **_CASE,
    },
)


def _conclusion(result: "Result") -> str:
    """Each scenario's effect on the income, summed over the districts, and on the mean lichen."""
    changes = result.tables["differences"]
    measures = {
        "carry_on_net_revenue_eur": "the yearly income of the next ten years",
        "present_value_eur": "the optimal plan's present value",
        "net_revenue_eur": "the optimum's yearly revenue",
    }
    compared = [name for name in measures if name in changes and changes[name].notna().any()]
    if not compared:
        return "No two scenarios could be compared."
    column = compared[0]
    known = changes.dropna(subset=column)
    districts = known["district"].nunique()
    sentences = []
    if column in OWN_PRACTICE:
        sentences.append("The first two tables follow each district's own practice and counts.")
    for name, rows in list(known.groupby("scenario", sort=False))[:_MOST_CONCLUDED]:
        effect = _change(measures[column], rows[column].sum(), "€")
        if column in OWN_PRACTICE and rows["carry_on_lichen_kg_ha"].notna().any():
            gain_kg_ha = rows["carry_on_lichen_kg_ha"].mean()
            effect += f", and {_change('the lichen at their end', gain_kg_ha, 'kg/ha')}"
        sentences.append(f"Against {result.summary['scenarios'][0]}, {name} {effect}.")
    if districts > 1:
        sentences.append(f"Money is summed over {districts} districts, and lichen is their mean.")
    return " ".join(sentences)


def _change(measure: str, amount: float, unit: str) -> str:
    if round(amount) == 0:
        return f"does not change {measure}"
    return f"{'raises' if amount > 0 else 'lowers'} {measure} by {abs(amount):,.0f} {unit}"


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    rows=ROWS,
    summary={
        "scenarios": "The scenarios' names, in order.",
        "districts": "The number of districts.",
        "biology": "That of the steady states and the plans.",
        "practice_biology": "That of the holding herd and the district's own practice.",
    },
    tables={
        "differences": DIFFERENCES,
        "optima": OPTIMA,
        "carrying_on": CARRYING_ON,
        "years": _PLANNED_YEARS,
        "other_biology": Table(
            "With a fitted biology named, the differences under the other one.", DIFFERENCES.columns
        ),
    },
    conclusion=_conclusion,
    figures=_figures,
)
