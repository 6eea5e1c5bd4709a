"""Which herd, lichen and slaughter pay best in the long run?"""

from types import ModuleType
from typing import Any

from ...results.view import STEADY_HEADINGS, Section, View


def _conclusion(result: Any) -> str:
    solved = result.rows[result.rows["status"] == "optimal"]
    compared = solved.dropna(subset="observed_reindeer")
    optimum = f"the herd that pays best in the long run at {100 * result.summary['interest']:g}%"
    if solved.empty:
        return "No optimum was found."
    if compared.empty:
        return f"The optimal herd is {optimum} interest. There is no count to compare it with."
    above, both = int(compared["overstocked"].sum()), result.summary.get("overstocked_under_both")
    count = "the last count, corrected for uncounted animals, is"
    if len(compared) == 1:
        where = f"In district {compared['district'].iloc[0]}"
        return f"{where} {count} {'above' if above else 'not above'} {optimum} interest."
    text = f"In {above:,} of {len(compared):,} districts {count} above {optimum} interest."
    return text if both is None else f"{text} In {both:,} it is so under both fitted biologies."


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
    conclusion=_conclusion,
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
