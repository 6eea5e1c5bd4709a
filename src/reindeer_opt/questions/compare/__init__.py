"""What would change under another scenario?"""

from types import ModuleType

from ...results.view import View

TODAY = "today"
"""The scenario that changes nothing."""
SCENARIOS = (TODAY, "finland")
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
COMPARED = tuple(HEADINGS)[2:]


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=HEADINGS,
    also_shown={
        "differences": ("Differences from the first scenario", HEADINGS),
        "other_biology": ("The same differences under the other fitted biology", HEADINGS),
    },
    figures=_figures,
)
