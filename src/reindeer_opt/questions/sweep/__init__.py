"""How does the optimum move with prices and nature?"""

from types import ModuleType
from typing import Any

from ...results.view import STEADY_HEADINGS, Section, View


def _headings(result: Any) -> dict[str, str]:
    varied = {name: name for name in result.summary["varied"]}
    return {"district": "District", **varied, **STEADY_HEADINGS}


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=_headings,
    figures=_figures,
    section=Section("sweeps", "Sweeps", 50, lead_rank=60),
)
