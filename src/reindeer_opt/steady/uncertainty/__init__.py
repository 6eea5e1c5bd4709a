"""How sure are the fitted wastage and the optimal herds?"""

from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Table, View, whole
from ...wastage.columns import FIT_SUMMARY, loss_words, wastage_words
from ..columns import COUNTED_HERDS, DISTRICT

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(Group.TEST, "Give 95% intervals for the wastage and for each optimal herd.")


def _intervals_title(result: "Result") -> str:
    return f"{wastage_words(result).capitalize()}, fitted {loss_words(result)}"


ROWS = Table(
    "Each district's optimal herd, with its interval.",
    {
        **DISTRICT,
        "counted_reindeer": COUNTED_HERDS["counted_reindeer"],
        "observed_reindeer": COUNTED_HERDS["observed_reindeer"],
        "reindeer": whole("The optimal winter herd under the estimated wastage.", "Optimal\nherd"),
        "reindeer_low": whole("The low end of its interval.", "95%\nfrom"),
        "reindeer_high": whole("The high end.", "95%\nto"),
    },
)
INTERVALS = Table(
    "Each unknown of the fit.",
    {
        "quantity": Column("The name of the unknown.", "Parameter", str),
        "estimate": Column("Its value in `estimate`.", "Estimate"),
        "low": Column("The low end of its interval.", "95% from"),
        "high": Column("The high end.", "95% to"),
    },
    title=_intervals_title,
)
DRAWS = Table(
    "Draws from the estimate's error, with a column for each parameter that the fit decides, by "
    "its dotted name. `sweep` takes the table as its `points`.",
    {},
)


def _conclusion(result: "Result") -> str:
    from ..tables import is_overstocked

    rows = result.rows.dropna(subset=["observed_reindeer", "reindeer_low"])
    if rows.empty:
        return ""
    above = is_overstocked(rows["observed_reindeer"], rows["reindeer_high"]).sum()
    below = is_overstocked(rows["reindeer_low"], rows["observed_reindeer"]).sum()
    counts = {"above": above, "within": len(rows) - above - below, "below": below}
    (where, count), *others = [(place, count) for place, count in counts.items() if count]
    text = f"The corrected herd lies {where} the 95% interval of the optimal herd"
    if len(rows) > 1:
        text += f" in {count} of {len(rows)} districts"
    text += "".join(f", and {where} it in {count}" for where, count in others)
    return f"{text}. These optima are under the fitted wastage, and not under the published one."


VIEW = View(
    rows=ROWS,
    summary={
        **FIT_SUMMARY,
        "interest": "The yearly interest, as a fraction.",
        "level": "How often an interval is meant to cover the truth.",
    },
    tables={"intervals": INTERVALS, "draws": DRAWS},
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
