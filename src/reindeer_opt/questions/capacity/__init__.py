"""How large a winter herd can the pasture sustain?"""

from types import ModuleType
from typing import Any

from ...results.view import Section, View

YEARS = 10
"""The period for which Finland sets a permitted herd."""


def _headings(result: Any) -> dict[str, str]:
    years = result.summary["years"]
    headings = {
        "district": "District",
        "counted_reindeer": "Today\ncounted",
        "observed_reindeer": "Today\ncorrected",
        "holding_herd_counted": "Holding\nherd\ncounted",
        "holding_herd": "Holding\nherd\ncorrected",
        "holding_herd_low": "95%\nfrom",
        "holding_herd_high": "95%\nto",
        "verdict": "Today's herd,\nunder all three\nbiologies",
        "start_lichen_kg_ha": "Lichen\nnow\nkg/ha",
        "final_lichen_kg_ha": f"Lichen\nin {years}\nyears",
    }
    if result.summary["lichen_target_kg_ha"] is None:
        return headings
    return headings | {
        "target_herd_counted": "Target\nherd\ncounted",
        "target_herd": "Target\nherd\ncorrected",
        "target_herd_low": "95%\nfrom",
        "target_herd_high": "95%\nto",
    }


def _also_shown(result: Any) -> dict[str, Any]:
    headings = {
        "district": "District",
        "observed_reindeer": "Today\ncorrected",
        "holding_herd_paper": "paper",
        "holding_herd_fitted": "fed and\nforaging",
    }
    return {"biologies": ("Holding herds where the surveys correct the lichen's growth", headings)}


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=_headings,
    also_shown=_also_shown,
    figures=_figures,
    section=Section(
        "capacity",
        "Capacity",
        15,
        lead_rank=15,
        tables=("paths",),
        would_add="the herd that each pasture can sustain, which needs no prices",
    ),
)
