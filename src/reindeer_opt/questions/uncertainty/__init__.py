"""How sure are the fitted wastage and the optimal herds?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import Section, View

if TYPE_CHECKING:
    from ...results.result import Result

DRAWS = 200
MOST_DRAWS = 100_000


def _conclusion(result: "Result") -> str:
    rows = result.rows.dropna(subset=["observed_reindeer", "reindeer_low"])
    if rows.empty:
        return ""
    above = (rows["observed_reindeer"] > rows["reindeer_high"]).sum()
    below = (rows["observed_reindeer"] < rows["reindeer_low"]).sum()
    if len(rows) == 1:
        where = "above" if above else "below" if below else "within"
        return f"The corrected herd lies {where} the 95% interval of the optimal herd."
    return (
        f"The corrected herd lies above the 95% interval of the optimal herd in {above} of "
        f"{len(rows)} districts, within it in {len(rows) - above - below} and below it in {below}."
    )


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
    also_shown={
        "intervals": (
            "The wastage and its held-out efficiency",
            {"quantity": "Quantity", "estimate": "Estimate", "low": "95% from", "high": "95% to"},
        )
    },
    conclusion=_conclusion,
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
