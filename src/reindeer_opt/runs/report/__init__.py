"""What do these runs say, on one page?"""

from typing import TYPE_CHECKING

from ...steady.columns import STEADY_STATES
from ..options import Command, Group
from ..view import Column, Table, View

if TYPE_CHECKING:
    from ..result import Result

OUT = "report.html"
MOST_RUNS = 100
OPTIMUM = (
    *("district", "reindeer", "lichen_kg_ha", "net_revenue_eur", "feed_kg_per_reindeer"),
    *("observed_reindeer", "observed_lichen_kg_ha", "regime", "status", "overstocked"),
)
"""The columns that the overview takes from `optimize`."""
OVERVIEW = Table(
    "The page's overview: each district's optimum, with what the other runs say of it.",
    {
        **{name: STEADY_STATES.columns[name] for name in OPTIMUM},
        "refitted_reindeer": Column(
            "The optimal herd with the wastage fitted to the data, from `uncertainty`."
        ),
        "refitted_reindeer_low": Column("The low end of its 95% interval."),
        "refitted_reindeer_high": Column("The high end."),
        "overstocked_survives": Column(
            "Whether the district is overstocked in every sample of `sensitivity`.", dtype="boolean"
        ),
        "overstocked_share": Column("The share of those samples in which it is."),
        "counted_reindeer": STEADY_STATES.columns["counted_reindeer"],
    },
    shown=(
        *("district", "reindeer", "counted_reindeer", "observed_reindeer", "lichen_kg_ha"),
        *("observed_lichen_kg_ha", "net_revenue_eur", "feed_kg_per_reindeer", "regime", "status"),
    ),
)


def _announcement(result: "Result") -> tuple[str, str]:
    return "", f"Wrote {result.summary['path']}"


def _conclusion(result: "Result") -> str:
    return f"The page is {result.summary['path']}."


COMMAND = Command(
    Group.ADVISE,
    "Write one HTML page that works offline, from saved runs or from a new study.",
    all_cores=True,
    announce=_announcement,
)
VIEW = View(
    rows=OVERVIEW,
    summary={"path": "Where the page is.", "runs": "The commands of the runs that it shows."},
    conclusion=_conclusion,
)
