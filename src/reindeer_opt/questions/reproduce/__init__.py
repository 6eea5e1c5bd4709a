"""Does the package give the published results?"""

from types import ModuleType

from ...results.view import View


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
    figures=_figures,
)
