"""What is the best path from today's herd and lichen?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import Section, View, sample_of_years, year_headings

if TYPE_CHECKING:
    from ...results.result import Result

YEARS = 150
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
    figures=_figures,
    section=Section("plans", "Plans", 30, lead_rank=30),
)
