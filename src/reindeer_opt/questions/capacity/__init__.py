"""How large a winter herd can the pasture sustain?"""

from types import ModuleType
from typing import Any

from ...results.view import Section, View

YEARS = 10
"""The period for which Finland sets a permitted herd."""
MOST_YEARS = 200
_HOLDING = {
    "holding_herd_counted": "Holding\nherd\ncounted",
    "holding_herd": "Holding\nherd\ncorrected",
    "holding_herd_low": "95%\nfrom",
    "holding_herd_high": "95%\nto",
}


def _headings(result: Any) -> dict[str, str]:
    years, herd = result.summary["years"], result.summary["herd"]
    under = "" if herd is None else f"\nwith {herd:,.0f}"
    headings = {
        "district": "District",
        "counted_reindeer": "Today\ncounted",
        "observed_reindeer": "Today\ncorrected",
        **_HOLDING,
        "lichen_outlook": "Under today's\nherd, the\nlichen",
        "start_lichen_kg_ha": "Lichen\nnow\nkg/ha",
        "final_lichen_kg_ha": f"Lichen\nin {years}\nyears{under}",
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
    headings = {"district": "District", "from_year": "From\nyear", "calendar_year": "From\nautumn"}
    return {"stages": ("The holding herd before and after each change", headings | _HOLDING)}


def _conclusion(result: Any) -> str:
    rows, summary = result.rows.dropna(subset="holding_herd"), result.summary
    meaning = "the largest winter herd that keeps today's lichen"
    if len(result.rows) > 1 or rows.empty:
        text = f"The holding herd is {meaning}."
        if summary["above_holding_herd"] is not None:
            text += (
                f" Today's herd is above it in {summary['above_holding_herd']:,} of "
                f"{rows['verdict'].count():,} districts, and surely so in "
                f"{summary['above_the_interval']:,}."
            )
        return text
    row = rows.iloc[0].dropna()
    best, low, high = (row[f"holding_herd_counted{end}"] for end in ("", "_low", "_high"))
    best, low, high = (f"{float(f'{x:.3g}'):,.0f}" for x in (best, low, high))
    text = f"The holding herd, {meaning}, is about {best} counted animals ({low} to {high})."
    if outlook := row.get("lichen_outlook"):
        trend = "may hold or fall" if outlook == "uncertain" else outlook
        text += f" Under today's {row['counted_reindeer']:,.0f} the lichen {trend}."
    if narrowing := row.get("next_survey_narrowing"):
        text += f" A survey in {row['next_survey_year']} would narrow the range by {narrowing:.0%}."
    return text


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=_headings,
    also_shown=_also_shown,
    conclusion=_conclusion,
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
