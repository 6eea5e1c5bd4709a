"""Which herd, lichen and slaughter pay best in the long run?"""

from dataclasses import replace
from types import ModuleType
from typing import TYPE_CHECKING

from ...runs.options import HERD_LIMITS, LIMITS, Command, Group, Option
from ...runs.view import Column, Section, Table, View
from ..columns import (
    CLASSES_TABLE,
    CONSTRAINTS,
    COUNTED_HERDS,
    DISTRICT,
    STEADY_STATES,
)

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(
    Group.EXPLORE,
    "Find each district's optimal steady state, and show it beside the observed one.",
    extra={
        "fix_lichen": Option(
            "Fix the lichen at this many kg/ha.", sets="limits.fixed_lichen_kg_ha", panel=LIMITS
        ),
        **HERD_LIMITS,
    },
)
BIOLOGIES = Table(
    "Under a fitted biology, the optima of both side by side.",
    {
        **DISTRICT,
        **COUNTED_HERDS,
        "observed_lichen_kg_ha": Column("The last survey."),
        "reindeer_fed": Column("The optimal herd under `fed`.", "Optimal\nherd\nfed"),
        "reindeer_foraging": Column("The same under `foraging`.", "foraging"),
        "lichen_kg_ha_fed": Column("The optimal lichen under `fed`.", "Lichen\nkg/ha\nfed"),
        "lichen_kg_ha_foraging": Column("The same under `foraging`.", "foraging"),
        "net_revenue_eur_fed": Column("The net revenue under `fed`.", "Revenue\n€/year\nfed"),
        "net_revenue_eur_foraging": Column("The same under `foraging`.", "foraging"),
        "feed_kg_per_reindeer_fed": Column("Feed per animal and winter under `fed`."),
        "feed_kg_per_reindeer_foraging": Column("The same under `foraging`."),
        "verdict": Column(
            "Whether the corrected count is `above` both optima, `not above` either, or it "
            "`depends`.",
            "Today's\nherd, under\nboth",
            str,
        ),
        "floor_binds": Column("Whether the lichen is at its floor under either.", dtype=bool),
    },
    title="The optimum under both fitted biologies, between which the counts cannot choose",
)


def _conclusion(result: "Result") -> str:
    solved = result.rows[result.rows["status"] == "optimal"]
    compared = solved.dropna(subset="observed_reindeer")
    optimum = f"the herd that pays best in the long run at {100 * result.summary['interest']:g}%"
    if solved.empty:
        return "No optimum was found."
    if compared.empty:
        return f"The optimal herd is {optimum} interest. There is no count to compare it with."
    above, both = int(compared["overstocked"].sum()), result.summary.get("overstocked_under_both")
    count = "the last count, corrected for uncounted animals, is"
    biology = result.run.get("biology", "paper")
    under = f"Under {'the reconstruction' if biology == 'paper' else biology},"
    if len(compared) == 1:
        where = f"{under} in district {compared['district'].iloc[0]}"
        return f"{where} {count} {'above' if above else 'not above'} {optimum} interest."
    text = f"{under} in {above:,} of {len(compared):,} districts {count} above {optimum} interest."
    return text if both is None else f"{text} In {both:,} it is so under both fitted biologies."


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    rows=STEADY_STATES,
    summary={
        "interest": "The yearly interest, as a fraction.",
        "districts": "How many districts there are.",
        "solved": "How many have an optimum.",
        "overstocked": "How many are overstocked.",
        "overstocked_under_both": "Under a fitted biology, how many are so under both of them.",
    },
    tables={
        "regimes": replace(STEADY_STATES, about="Every steady state that was found."),
        "classes": CLASSES_TABLE,
        "biologies": BIOLOGIES,
        "constraints": CONSTRAINTS,
    },
    conclusion=_conclusion,
    figures=_figures,
    section=Section(
        "overview",
        "Overview",
        10,
        lead_rank=10,
        tables=("regimes", "classes"),
        would_add="the overview and a page for each district",
    ),
)
