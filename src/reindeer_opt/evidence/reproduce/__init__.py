"""Does the package give the published results?"""

from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Table, View

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(
    Group.TEST,
    "Compute the 2017 paper's results and print them beside the published ones.",
    all_cores=True,
)
CLAIMS = Table(
    "Each result of a study, beside its source's.",
    {
        "study": Column("The study's name.", dtype=str),
        "claim": Column("What is compared, with its unit.", "Claim", str),
        "published": Column("The source's figure. A study of our own has none.", "Published"),
        "ours": Column("The figure that this package gives.", "Ours"),
        "calibrated": Column(
            "Whether the figure was a target when the model's values were chosen.",
            "Calibrated",
            bool,
        ),
        "note": Column("Why the two differ, or how ours was found.", "Note", str),
    },
)


def _conclusion(result: "Result") -> str:
    return " ".join(filter(None, [*result.summary["findings"], _on_calibration(result)]))


def _on_calibration(result: "Result") -> str:
    compared, calibrated = result.rows["published"].count(), result.rows["calibrated"].sum()
    if not calibrated:
        return "None of these results was a target of calibration." if compared else ""
    if calibrated == compared:
        return "All these results were targets of calibration, so none of them tests the model."
    return (
        f"The model's values were chosen to match {calibrated} of these {compared} published "
        "results. Only the others test the model."
    )


VIEW = View(
    rows=CLAIMS,
    summary={"findings": "What the studies conclude, if any of them does."},
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
