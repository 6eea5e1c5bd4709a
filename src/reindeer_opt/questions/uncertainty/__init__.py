"""How sure are the fitted wastage and the optimal herds?"""

from types import ModuleType

from ...results.view import Section, View

DRAWS = 200


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings={
        "district": "District",
        "counted_reindeer": "Counted\nherd",
        "observed_reindeer": "Corrected\nherd",
        "reindeer": "Optimal\nherd",
        "reindeer_low": "95%\nfrom",
        "reindeer_high": "95%\nto",
        "overstocked_share": "Share of draws\noverstocked",
        "failed_draws": "Failed\ndraws",
    },
    figures=_figures,
    section=Section(
        "intervals",
        "Intervals",
        60,
        lead_rank=50,
        fits_wastage=True,
        would_add="intervals for the optimal herds",
    ),
)
