"""Does the package give the published results?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import View

if TYPE_CHECKING:
    from ...results.result import Result


def _conclusion(result: "Result") -> str:
    compared = result.rows["published"].count()
    if not (calibrated := result.summary["calibrated_claims"]):
        return "None of these results was a target of calibration." if compared else ""
    if calibrated == compared:
        return "All these results were targets of calibration, so none of them tests the model."
    return (
        f"Of these {compared} published results, {calibrated} were targets of calibration. Only "
        "the others test the model."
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
