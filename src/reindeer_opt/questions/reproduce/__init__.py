"""Does the package give the published results?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import View

if TYPE_CHECKING:
    from ...results.result import Result


def _conclusion(result: "Result") -> str:
    compared = result.rows.dropna(subset="published")
    if compared.empty:
        return ""
    free = compared[~compared["calibrated"].astype(bool)]
    if free.empty:
        return "All these results were targets when the model's values were chosen."
    near = (free["ours"] - free["published"]).abs() <= 0.1 * free["published"].abs()
    return (
        f"Of the {len(free)} results that were not calibrated, {near.sum()} are within 10% of the "
        "published figure."
    )


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings={
        "claim": "Claim",
        "published": "Published",
        "ours": "Ours",
        "calibrated": "Calibrated",
        "note": "Note",
    },
    conclusion=_conclusion,
    figures=_figures,
)
