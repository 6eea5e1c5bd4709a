"""How does the optimum move with prices and nature?"""

from dataclasses import replace
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Headings, View
from ..columns import STEADY_STATES

if TYPE_CHECKING:
    import pandas as pd

    from ...runs.result import Result

COMMAND = Command(
    Group.EXPLORE,
    "Optimize over a grid or a table of values. With --out, an interrupted sweep resumes.",
    all_cores=True,
)
_MOST_SHOWN = 1000


def _headings(result: "Result") -> Headings:
    varied = {name: name for name in result.summary["varied"]}
    return STEADY_STATES.headings_of("district") | varied | dict(STEADY_STATES.headings(result))


def _shown_rows(result: "Result") -> "pd.DataFrame":
    """The varied values as they were given, since rounding could make neighbours look alike."""
    rows = result.rows.head(_MOST_SHOWN)
    as_given = {name: rows[name].map("{:,.7g}".format) for name in result.summary["varied"]}
    return rows.assign(**as_given)


def _conclusion(result: "Result") -> str:
    points, solved = len(result.rows), result.rows.dropna(subset="reindeer")
    text = f"An optimum was found at {len(solved):,} of {points:,} points."
    if len(solved) > 1:
        herd, lichen = (
            f"from {solved[name].min():,.0f} to {solved[name].max():,.0f}"
            for name in ("reindeer", "lichen_kg_ha")
        )
        text += f" The herd runs {herd} animals, and the lichen {lichen} kg/ha."
    if points > _MOST_SHOWN:
        text += f" Only the first {_MOST_SHOWN:,} rows are shown; CSV and JSON have all."
    return text


VIEW = View(
    rows=replace(
        STEADY_STATES,
        about="The steady state of highest revenue in each district at each point. Each varied "
        "parameter has a column under its dotted name, and so has each refitted wastage.",
        shown=_headings,
    ),
    summary={
        "varied": "The names of the varied parameters.",
        "points": "How many points there are, in all districts together.",
        "solved": "How many have an optimum.",
    },
    tables={"regimes": replace(STEADY_STATES, about="Every steady state of every point.")},
    shown_rows=_shown_rows,
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
