"""How does a rule of management fare in good and bad winters?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import Section, View, sample_of_years, year_headings

if TYPE_CHECKING:
    from ...results.result import Result

YEARS = 100
RUNS = 1000
_SCORES = {
    "mean_present_value_eur": "Present value, €\nmean",
    "low_present_value_eur": "5%",
    "worst_year_eur": "Worst year, €\nmedian",
    "years_below_revenue_threshold": "Years of\nlow revenue",
    "last_reindeer": "Last herd\nmedian",
    "last_lichen_kg_ha": "Last lichen\nkg/ha",
}


def _band(name: str, median: str) -> dict[str, str]:
    return {name: median, f"{name}_low": "5%", f"{name}_high": "95%"}


def _headings(result: "Result") -> dict[str, str]:
    """The medians, each with its band."""
    return {
        **year_headings(result),
        "counted_reindeer": "Herd as\ncounted",
        **_band("reindeer", "Herd\nmedian"),
        **_band("lichen_kg_ha", "Lichen, kg/ha\nmedian"),
        **_band("net_revenue_eur", "Revenue, €\nmedian"),
        "chance_lichen_below": "Chance of\nlow lichen",
        "chance_revenue_below": "Chance of\nlow revenue",
    }


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=_headings,
    shown_rows=sample_of_years,
    also_shown={
        "rules": ("Each rule in the same winters", {"rule": "Rule", **_SCORES}),
        "biologies": ("The rule under each fitted biology", {"biology": "Biology", **_SCORES}),
    },
    figures=_figures,
    section=Section("winters", "Bad winters", 40, lead_rank=40),
)
