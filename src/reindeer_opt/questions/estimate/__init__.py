"""How much lichen do reindeer waste?"""

from types import ModuleType
from typing import Any

from ...results.view import Section, View

_HEADINGS = {
    "district": "District",
    "from_year": "From",
    "year": "To",
    "opening_lichen_kg_ha": "Opening\nkg/ha",
    "observed_lichen_kg_ha": "Observed\nkg/ha",
    "predicted_lichen_kg_ha": "Held out\nkg/ha",
    "winter_at_0": "Winter\nat 0",
    "winter_at_1000": "Winter\nat 1000",
    "summer_at_0": "Summer\nat 0",
    "summer_at_1000": "Summer\nat 1000",
}


def _headings(result: Any) -> dict[str, str]:
    further = {name: name for name in result.run["arguments"]["fit"]}
    return {**_HEADINGS, **further, "status": "Status"}


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=_headings,
    figures=_figures,
    section=Section(
        "validation",
        "Validation",
        80,
        lead_rank=70,
        tables=("paths",),
        fits_wastage=True,
    ),
)
