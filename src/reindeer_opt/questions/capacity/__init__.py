"""How large a winter herd can the pasture sustain?"""

from types import ModuleType
from typing import Any

from ...results.view import Section, View

YEARS = 10
"""The period for which Finland sets a permitted herd."""
MOST_YEARS = 200


def _herd_headings(kind: str) -> dict[str, str]:
    return {
        f"{kind}_herd": f"{kind.title()}\nherd\ncorrected",
        f"{kind}_herd_counted": f"{kind.title()}\nherd\ncounted",
        f"{kind}_herd_counted_low": "95%\nfrom",
        f"{kind}_herd_counted_high": "95%\nto",
    }


def _headings(result: Any) -> dict[str, str]:
    years, herd = result.summary["years"], result.summary["herd"]
    under = "" if herd is None else f"\nwith {herd:,.0f}"
    headings = {
        "district": "District",
        "counted_reindeer": "Today\ncounted",
        "observed_reindeer": "Today\ncorrected",
        **_herd_headings("holding"),
        "lichen_outlook": "Under today's\nherd, the\nlichen",
        "start_lichen_kg_ha": "Lichen\nnow\nkg/ha",
        "final_lichen_kg_ha": f"Lichen\nin {years}\nyears{under}",
    }
    if result.summary["lichen_target_kg_ha"] is None:
        return headings
    return headings | _herd_headings("target")


def _also_shown(result: Any) -> dict[str, Any]:
    headings = {"district": "District", "from_year": "From\nyear", "calendar_year": "From\nautumn"}
    headings |= _herd_headings("holding")
    return {"stages": ("The holding herd before and after each change", headings)}


def _conclusion(result: Any) -> str:
    rows, summary = result.rows.dropna(subset="holding_herd"), result.summary
    meaning = "the largest winter herd that keeps today's lichen"
    meaning += " in the long run" * ("stages" in result.tables)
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
    text = f"The holding herd, {meaning}, is {_rounded_herd(row, 'holding')}."
    if outlook := row.get("lichen_outlook"):
        trend = "may hold or fall" if outlook == "uncertain" else outlook
        trend += " in the end" * ("stages" in result.tables)
        text += f" Under today's {row['counted_reindeer']:,.0f} the lichen {trend}."
    if "target_herd" in row:
        text += f" The target allows {_rounded_herd(row, 'target')}."
    elif narrowing := row.get("next_survey_narrowing"):
        text += f" A survey in {row['next_survey_year']} would narrow the range by {narrowing:.0%}."
    return text


def _rounded_herd(row: Any, kind: str) -> str:
    herds = (row[f"{kind}_herd_counted{end}"] for end in ("", "_low", "_high"))
    best, low, high = (f"{float(f'{each:.2g}'):,.0f}" for each in herds)
    return f"about {best} counted animals ({low} to {high})"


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
