"""Which herd, lichen and slaughter pay best in the long run?"""

from dataclasses import replace
from typing import TYPE_CHECKING

from ...runs.options import HERD_LIMITS, LIMITS, Command, Group, Option
from ...runs.view import View
from ..columns import CLASSES_TABLE, CONSTRAINTS, STEADY_STATES

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(
    Group.EXPLORE,
    "Find each district's optimal steady state, and show it beside today's.",
    extra={
        "fix_lichen": Option(
            "Fix the lichen at this many kg/ha.", sets="limits.fixed_lichen_kg_ha", panel=LIMITS
        ),
        **HERD_LIMITS,
    },
)


def _conclusion(result: "Result") -> str:
    solved = result.rows[result.rows["status"] == "optimal"]
    compared = solved.dropna(subset="observed_reindeer")
    interest = f"{100 * result.summary['interest']:g}% interest"
    optimum = f"the herd that pays best in the long run at {interest}"
    if solved.empty:
        return "No optimum was found."
    if compared.empty:
        return f"The optimal herd is {optimum}. There is no count to compare it with."
    above = int(compared["overstocked"].sum())
    today = "today's herd, corrected for uncounted animals, is"
    if len(compared) == 1:
        verdict = "above" if above else "not above"
        return f"In district {compared['district'].iloc[0]} {today} {verdict} {optimum}."
    return f"In {above:,} of {len(compared):,} districts {today} above {optimum}."


VIEW = View(
    rows=STEADY_STATES,
    summary={
        "interest": "The yearly interest, as a fraction.",
        "districts": "How many districts there are.",
        "solved": "How many have an optimum.",
        "overstocked": "How many are overstocked.",
    },
    tables={
        "regimes": replace(STEADY_STATES, about="Every steady state that was found."),
        "classes": CLASSES_TABLE,
        "constraints": CONSTRAINTS,
    },
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
