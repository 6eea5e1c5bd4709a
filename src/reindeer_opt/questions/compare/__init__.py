"""What would change under another scenario?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import View

if TYPE_CHECKING:
    from ...results.result import Result

TODAY = "today"
"""The scenario that changes nothing."""
SCENARIOS = (TODAY, "finland")
MOST_SCENARIOS = 50
LONGEST_NAME = 100
HEADINGS = {
    "scenario": "Scenario",
    "district": "District",
    "reindeer": "Long-run\nherd\ncorrected",
    "lichen_kg_ha": "Long-run\nlichen\nkg/ha",
    "net_revenue_eur": "Long-run\nrevenue\n€/year",
    "holding_herd_counted": "Holding\nherd\ncounted",
    "holding_herd": "Holding\nherd\ncorrected",
    "counted_reindeer_in_ten_years": "Herd in\n10 years\ncounted",
    "reindeer_in_ten_years": "Herd in\n10 years\ncorrected",
    "lichen_in_ten_years_kg_ha": "Lichen\nin 10\nyears",
    "ten_year_revenue_eur": "Revenue\nover 10\nyears, €/year",
    "present_value_eur": "Whole plan,\npresent\nvalue, €",
}
_MOST_CONCLUDED = 4
COMPARED = tuple(HEADINGS)[2:]


def _conclusion(result: "Result") -> str:
    """Each scenario's gain in present value, summed over the districts."""
    names, changes = result.summary["scenarios"], result.tables["differences"]
    column, measure = "present_value_eur", "the present value"
    if changes[column].isna().all():
        column, measure = "net_revenue_eur", "the long-run yearly revenue"
    known = changes.dropna(subset=column)
    gains = known.groupby("scenario", sort=False)[column].sum()
    clauses = [
        f"{name} {'raises' if gain > 0 else 'lowers'} {'it' if place else measure} by "
        f"{abs(gain):,.0f} €"
        for place, (name, gain) in enumerate(gains.head(_MOST_CONCLUDED).items())
    ]
    if not clauses:
        return "No two scenarios could be compared."
    districts = known["district"].nunique()
    where = f" and summed over {districts} districts" * (districts > 1)
    return f"Against {names[0]}{where}, {'; '.join(clauses)}."


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=HEADINGS,
    also_shown={"differences": ("Differences from the first scenario", HEADINGS)},
    conclusion=_conclusion,
    figures=_figures,
)
