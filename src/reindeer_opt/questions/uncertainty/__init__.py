"""How sure are the fitted wastage and the optimal herds?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import HERD_HEADINGS, Section, View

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
    counts = {"above": above, "within": len(rows) - above - below, "below": below}
    (where, count), *others = [each for each in counts.items() if each[1]]
    text = f"The corrected herd lies {where} the 95% interval of the optimal herd"
    text += f" in {count} of {len(rows)} districts" * (len(rows) > 1)
    return text + "".join(f", and {where} it in {count}" for where, count in others) + "."


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings={
        **HERD_HEADINGS,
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
