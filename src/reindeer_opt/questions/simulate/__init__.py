"""How does a rule of management fare in good and bad winters?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import Section, View, sample_of_years, year_headings

if TYPE_CHECKING:
    from ...results.result import Result

YEARS = 100
RUNS = 1000
MOST_YEARS, MOST_RUNS, MOST_RUN_YEARS = 1000, 200_000, 20_000_000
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


def _conclusion(result: "Result") -> str:
    summary = result.summary
    if result.rows.empty:
        return "The rule could not be run."
    return (
        f"Under the rule '{summary['rule']}', the years simulated are worth "
        f"{summary['mean_present_value_eur']:,.0f} € today, on average. The lichen is at some time "
        f"under {summary['lichen_threshold_kg_ha']:,.0f} kg/ha in "
        f"{summary['chance_lichen_ever_below']:.0%} of the runs, and a year's revenue under "
        f"{summary['revenue_threshold_eur']:,.0f} € in {summary['chance_revenue_ever_below']:.0%}."
    )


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
    conclusion=_conclusion,
    figures=_figures,
    section=Section("winters", "Bad winters", 40, lead_rank=40),
)
