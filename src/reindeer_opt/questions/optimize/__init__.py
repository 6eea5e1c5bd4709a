"""Which herd, lichen and slaughter pay best in the long run?"""

from types import ModuleType

from ...results.view import STEADY_HEADINGS, Section, View


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=STEADY_HEADINGS,
    also_shown={
        "biologies": (
            "The optimum under both fitted biologies, between which the counts cannot choose",
            {
                "district": "District",
                "counted_reindeer": "Counted\nherd",
                "observed_reindeer": "Corrected\nherd",
                "reindeer_fed": "Optimal\nherd\nfed",
                "reindeer_foraging": "foraging",
                "lichen_kg_ha_fed": "Lichen\nkg/ha\nfed",
                "lichen_kg_ha_foraging": "foraging",
                "net_revenue_eur_fed": "Revenue\n€/year\nfed",
                "net_revenue_eur_foraging": "foraging",
                "verdict": "Today's\nherd, under\nboth",
            },
        )
    },
    figures=_figures,
    section=Section(
        "overview",
        "Overview",
        10,
        lead_rank=10,
        tables=("regimes", "classes"),
        would_add="the overview and a page for each district",
    ),
)
