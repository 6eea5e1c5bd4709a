"""How does the optimum move with prices and nature?"""

from types import ModuleType
from typing import Any

from ...results.view import STEADY_HEADINGS, Section, View

MOST_POINTS = 1_000_000
"""A result of this many points, with its JSON, needs about 20 GB."""
_MOST_SHOWN = 1000


def _headings(result: Any) -> dict[str, str]:
    varied = {name: name for name in result.summary["varied"]}
    return {"district": "District", **varied, **STEADY_HEADINGS}


def _shown_rows(result: Any) -> Any:
    """The varied values as they were given, since rounding could make neighbours look alike."""
    rows = result.rows.head(_MOST_SHOWN)
    return rows.assign(**{n: rows[n].map("{:,.7g}".format) for n in result.summary["varied"]})


def _conclusion(result: Any) -> str:
    points, solved = len(result.rows), result.rows.dropna(subset="reindeer")
    text = f"An optimum was found at {len(solved):,} of {points:,} points."
    if len(solved) > 1:
        herd, lichen = (
            f"from {solved[name].min():,.0f} to {solved[name].max():,.0f}"
            for name in ("reindeer", "lichen_kg_ha")
        )
        text += f" The herd runs {herd} animals, and the lichen {lichen} kg/ha."
    cut = f" Only the first {_MOST_SHOWN:,} rows are shown; CSV and JSON have all."
    return text + cut * (points > _MOST_SHOWN)


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=_headings,
    shown_rows=_shown_rows,
    conclusion=_conclusion,
    figures=_figures,
    section=Section("sweeps", "Sweeps", 50, lead_rank=60),
)
