"""What is the best path from today's herd and lichen?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import Section, View, sample_of_years, year_headings

if TYPE_CHECKING:
    from ...results.result import Result

YEARS = 150
MOST_YEARS = 1000
_NEGLIGIBLE_COST = 1e-4
_HARDSHIP = {"deepest_cut_pct": "Deepest\ncut, %", "years_of_loss": "Years\nof loss"}


def _headings(result: "Result") -> dict[str, str]:
    """The slaughter is that of the autumn that closes the year."""
    return year_headings(result) | {
        "reindeer": "Winter\nherd",
        "counted_reindeer": "As\ncounted",
        "lichen_kg_ha": "Lichen\nkg/ha",
        "feed_kg_per_reindeer": "Feed\nkg",
        "calves_slaughtered": "Next\nslaughter:\ncalves",
        "females_slaughtered": "\n\nfemales",
        "males_slaughtered": "\n\nmales",
        "net_revenue_eur": "Net\nrevenue, €",
        "carry_on_net_revenue_eur": "Carrying\non, €",
    }


def _conclusion(result: "Result") -> str:
    """A run of the first release has no carrying on, and a failed plan has no value."""
    summary = result.summary
    if summary["present_value_eur"] is None:
        return f"No plan was found for district {summary['district']}."
    text = (
        f"At {100 * summary['interest']:g}% interest the plan for district {summary['district']} "
        f"is worth {summary['present_value_eur']:,.0f} €"
    )
    if (carrying_on_eur := summary.get("carry_on_present_value_eur")) is not None:
        text += f", and carrying on {carrying_on_eur:,.0f} €"
    if summary["reaches_regime"]:
        text += (
            f". It leads to about {summary['steady_reindeer']:,.0f} reindeer on "
            f"{summary['steady_lichen_kg_ha']:,.0f} kg/ha of lichen"
        )
    for name, subject in ("limits", "Its limits cost"), ("steady_income", "A steady income costs"):
        cost_eur = summary.get(f"cost_of_{name}_eur") or 0
        if cost_eur > _NEGLIGIBLE_COST * abs(summary["present_value_eur"]):
            text += f". {subject} {cost_eur:,.0f} €"
    return f"{text}."


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=_headings,
    shown_rows=sample_of_years,
    also_shown={
        "trade_off": (
            "Gentler and harder cuts",
            {
                "max_herd_change_pct": "Yearly change\nat most, %",
                "present_value_eur": "Present\nvalue, €",
                "value_change_pct": "Against\nthis plan, %",
                "smallest_herd": "Smallest\nherd",
                "smallest_counted_herd": "As\ncounted",
                **_HARDSHIP,
            },
        ),
        "biologies": (
            "The best plan under each fitted biology",
            {
                "biology": "Biology",
                "first_slaughter": "First\nslaughter",
                "reindeer_in_ten_years": "Herd in\n10 years",
                "counted_reindeer_in_ten_years": "As\ncounted",
                "lichen_in_ten_years_kg_ha": "Lichen then\nkg/ha",
                **_HARDSHIP,
                "present_value_eur": "Present\nvalue, €",
                "carry_on_present_value_eur": "Carrying\non, €",
            },
        ),
        "constraints": ("Your constraints", None),
    },
    conclusion=_conclusion,
    figures=_figures,
    section=Section("plans", "Plans", 30, lead_rank=30),
)
