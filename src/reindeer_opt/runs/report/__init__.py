"""What do these runs say, on one page?"""

from typing import TYPE_CHECKING

from ..options import Command, Group
from ..view import Table, View

if TYPE_CHECKING:
    from ..result import Result

OUT = "report.html"
MOST_RUNS = 100


def _announcement(result: "Result") -> tuple[str, str]:
    return "", f"Wrote {result.summary['path']}"


COMMAND = Command(
    Group.ADVISE,
    "Write one HTML page to hand on: any saved runs, and the assumptions behind them.",
    announce=_announcement,
)
VIEW = View(
    rows=Table("Those of the first run on the page, which by default is `optimize`.", {}),
    summary={"path": "Where the page is.", "runs": "The commands of the runs that it shows."},
    shown_rows=lambda result: result.rows.iloc[:, :6],
    conclusion=lambda result: f"The page is {result.summary['path']}.",
)
