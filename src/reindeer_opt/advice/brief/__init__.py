"""What should this district's board do, in its own words?"""

import textwrap
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Table, View, whole

if TYPE_CHECKING:
    from ...runs.result import Result

OUT = "brief.html"
LANGUAGES = ("en", "fi")
CARRY_ON, ADVISED, REBUILD, GROW = "carry_on", "advised", "rebuild", "grow"
CUT, ROTATION = "cut", "rotation"


_OPTION = {
    "option": Column(
        "`carry_on`, `advised`, and `rebuild` or, where the lichen is rising, `grow`.", dtype=str
    )
}
SLAUGHTER = {
    "calves_slaughtered": whole("Calves slaughtered as the year closes.", "Slaughter\ncalves"),
    "females_slaughtered": whole("Adult females slaughtered then.", "females"),
    "males_slaughtered": whole("Adult males slaughtered then.", "males"),
}
MONEY = {
    "meat_eur": whole("Meat sold."),
    "subsidy_eur": whole("The subsidy."),
    "compensation_eur": whole("Compensation for lost animals."),
    "feed_cost_eur": whole("All the feed bought."),
    "replacement_feed_eur": whole(
        "The part of that which replaces lost lichen. It is negative where more lichen saves feed."
    ),
    "pasture_cost_eur": whole("The pasture's fixed cost."),
    "other_costs_eur": whole("Herding and slaughter."),
    "net_revenue_eur": whole("Income less costs.", "Net revenue\n€"),
}
_OUTCOME = {
    "winter_herd": whole("The counted herd of year 10."),
    "lichen_kg_ha": whole("The lichen of year 10."),
    "chance_lichen_holds": Column(
        "The chance of at least today's lichen from year 10 onwards. It needs two surveys.",
        format=".0%",
    ),
    "net_revenue_eur": whole("The mean net revenue of years 0 to 9."),
    "later_net_revenue_eur": whole("That of year 10, when no animals are sold off or spared."),
}

ADVISED_YEARS = Table(
    "The advice in average years. The money is blank once the lichen has run out, and there are no "
    "rows without a herd count.",
    {
        "year": Column("Years from today, 0 to 10.", dtype=int),
        "calendar_year": Column("The autumn that opens the year.", "From\nautumn", "Int64"),
        "winter_herd": whole("The counted herd that starts the year.", "Winter herd\ncounted"),
        **SLAUGHTER,
        "lichen_kg_ha": whole("The lichen as the year starts.", "Lichen\nkg/ha"),
        "feed_kg_per_reindeer": whole("The winter's feed for one animal."),
        **MONEY,
    },
)
YEARS_BY_OPTION = Table("The same years under each option.", _OPTION | dict(ADVISED_YEARS.columns))
OPTIONS = Table(
    "The page's options. Money is the mean of years 0 to 9, in € a year. The risks come from "
    "random years on every draw of the pasture's fit.",
    {
        **_OPTION,
        **MONEY,
        **_OUTCOME,
        "lichen_kg_ha_low": whole("The lichen of year 10 is under this in a tenth of the runs."),
        "lichen_kg_ha_high": whole("It is over this in a tenth of the runs."),
        "chance_of_loss": Column("The chance of a loss in any of the ten years.", format=".0%"),
        "mean_worst_year_eur": whole("The mean of the lowest net revenue in the ten years."),
    },
)
MEASURES = Table(
    "The measures between which a board chooses, each taken alone. They need two lichen surveys.",
    {
        "measure": Column("`carry_on`, `cut`, `grow` or `rotation`.", dtype=str),
        "cut_share": Column("For a `cut`, the share of today's herd that goes.", format=".0%"),
        **_OUTCOME,
    },
)
CONSTANT_HERDS = Table(
    "The slider's winter herds, each reached at the first slaughter or as the calves allow.",
    {name: column for name, column in _OUTCOME.items() if name != "chance_lichen_holds"},
)


def _conclusion(result: "Result") -> str:
    return " ".join(result.summary["answers"])


def _announce(result: "Result") -> tuple[str, str]:
    paragraphs = [textwrap.fill(answer, 100) for answer in result.summary["answers"]]
    return "\n\n".join(paragraphs) + "\n", f"Wrote {result.summary['path']}"


COMMAND = Command(
    Group.ADVISE,
    "Write one district's page for its board: the herd to keep and what to slaughter.",
    announce=_announce,
)
VIEW = View(
    rows=ADVISED_YEARS,
    summary={
        "path": "The page that was written.",
        "district": "The page's district.",
        "answers": "The page's opening answers, as plain text.",
    },
    tables={
        "advice": YEARS_BY_OPTION,
        "options": OPTIONS,
        "measures": MEASURES,
        "constant_herds": CONSTANT_HERDS,
    },
    conclusion=_conclusion,
)
