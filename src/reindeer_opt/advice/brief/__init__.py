"""What should this district's board do, in its own words?"""

import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Table, View

if TYPE_CHECKING:
    from ...runs.result import Result

OUT = "brief.html"
LANGUAGES = ("en", "fi")
YEARS = 10
CARRY_ON, ADVISED, REBUILD = "carry_on", "advised", "rebuild"
CUT, ROTATION, SCENARIO = "cut", "rotation", "scenario"

_OPTION = {
    "option": Column(
        "`carry_on`, `advised` or `rebuild`. Rebuilding needs a lichen survey.", dtype=str
    )
}
_YEAR = {
    "year": Column(
        "Years from the last count, 0 to 10. From year 10 the herd is kept level.", dtype=int
    )
}
_WINTER_HERD = {"winter_herd": Column("The counted herd that starts the year.")}
_SLAUGHTER = {
    "calves_slaughtered": Column(
        "Calves slaughtered in the autumn that closes the year.", "Slaughter\ncalves"
    ),
    "females_slaughtered": Column("Adult females slaughtered then.", "females"),
    "males_slaughtered": Column("Adult males slaughtered then.", "males"),
}
_SLAUGHTERED = {"slaughtered": Column("All the animals slaughtered in that autumn.")}
_FEED = {
    "feed_kg_per_reindeer": Column(
        "The winter's feed for one animal, with any that replaces lost lichen."
    )
}
_LICHEN_AND_REVENUE = {
    "lichen_kg_ha": Column("The lichen as the year starts.", "Lichen\nkg/ha"),
    "net_revenue_eur": Column("Income less costs of the counted herd, in €.", "Net revenue\n€"),
}
_MONEY = {
    "meat_eur": Column("Meat sold."),
    "subsidy_eur": Column("The subsidy and the compensation together."),
    "feed_cost_eur": Column("All the feed bought."),
    "other_costs_eur": Column("Herding, slaughter and the pasture's fixed cost."),
    "net_revenue_eur": Column("The meat and `subsidy_eur`, less the feed and the other costs."),
}
_PARTS_OF_MONEY = {
    "compensation_eur": Column("The part of `subsidy_eur` that is compensation for lost animals."),
    "replacement_feed_eur": Column(
        "The part of `feed_cost_eur` that replaces lost lichen. It is negative where more lichen "
        "saves feed."
    ),
}
_AFTER_TEN_YEARS = {
    "winter_herd": Column("The counted herd of year 10."),
    "lichen_kg_ha": Column("The lichen of year 10."),
}
_LATER_REVENUE = {
    "later_net_revenue_eur": Column(
        "The net revenue of year 10, when no animals are sold off or spared."
    )
}
_CHANCE = {
    "chance_lichen_holds": Column("The chance of at least today's lichen from year 10 onwards.")
}

PLAN = Table(
    "The advice in average years. There are no rows without a herd count.",
    {
        **_YEAR,
        "reindeer": Column("The winter herd, corrected for uncounted animals."),
        **_LICHEN_AND_REVENUE,
        **_FEED,
        **_SLAUGHTERED,
        "meat_kg": Column("Their carcasses, in kg."),
        "weight_loss_pct": Column("The share of its weight that a female loses in the winter."),
        "mated_share": Column("The share of the females that were mated in the last rut."),
        "calendar_year": Column("The autumn that opens the year.", "From\nautumn", "Int64"),
        "slaughter_year": Column("The autumn that closes it.", dtype="Int64"),
        "counted_reindeer": Column("The winter herd as counted.", "Winter herd\ncounted"),
        **_SLAUGHTER,
        "carry_on_lichen_kg_ha": Column("The lichen when carrying on."),
        "carry_on_net_revenue_eur": Column("The net revenue when carrying on."),
    },
    shown=("calendar_year", "counted_reindeer", *_SLAUGHTER, *_LICHEN_AND_REVENUE),
)
YEARLY_TABLES = {
    "advice": Table(
        "Each option in average years, in whole counted animals.",
        {**_OPTION, **_YEAR, **_WINTER_HERD, **_SLAUGHTER, **_FEED, **_LICHEN_AND_REVENUE},
    ),
    "herd_balance": Table(
        "How each winter herd becomes the next, in whole counted animals.",
        {
            **_OPTION,
            **_YEAR,
            **_WINTER_HERD,
            "lost": Column(
                "Winter animals that the next round-up does not find. It is negative where the "
                "records show more adults at the round-up than were in the winter herd."
            ),
            "calves_counted": Column("The calves at the round-up."),
            **_SLAUGHTERED,
            "herd_left": Column("The next winter herd."),
        },
    ),
    "income": Table(
        "Each option's net revenue by source, in € a year.",
        {**_OPTION, **_YEAR, **_MONEY, **_PARTS_OF_MONEY},
    ),
}
OPTIONS = Table(
    "The page's three options. Money is the mean of years 0 to 9, in € a year. The risks come from "
    "random years on every draw of the pasture's fit.",
    {
        **_OPTION,
        **_AFTER_TEN_YEARS,
        **_MONEY,
        **_LATER_REVENUE,
        "chance_of_loss": Column("The chance of a negative net revenue in any of the ten years."),
        "worst_year_eur": Column("The median of the lowest net revenue in the ten years."),
        **_CHANCE,
        "lichen_kg_ha_low": Column("The lichen of year 10 is under this in a tenth of the runs."),
        "lichen_kg_ha_high": Column("It is over this in a tenth of the runs."),
        **_PARTS_OF_MONEY,
        "mean_worst_year_eur": Column("The mean of the lowest net revenue in the ten years."),
    },
)
MEASURES = Table(
    "The measures between which a board chooses, each taken alone. They need a lichen survey.",
    {
        "measure": Column("`carry_on`, `cut`, `rotation` or `scenario`.", dtype=str),
        "cut_share": Column("For a `cut`, the share of today's herd that goes next autumn."),
        **_AFTER_TEN_YEARS,
        **_CHANCE,
        "net_revenue_eur": Column("The mean net revenue of years 0 to 9, in €."),
        **_LATER_REVENUE,
    },
)
CONSTANT_HERDS = Table(
    "Other winter herds, reached at the first slaughter or as fast as the calves allow. Each "
    "biology that was used has such a table.",
    {
        "herd": Column("The herd aimed at, corrected for uncounted animals."),
        "lichen_kg_ha": Column("The lichen of year 10."),
        "mean_revenue_eur": Column("The mean net revenue of years 0 to 9, in €."),
        "last_revenue_eur": Column("The net revenue of year 9, in €."),
        "feed_kg": Column("The feed for one animal in year 9."),
        "counted_herd": Column("The herd aimed at, as counted."),
    },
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
    rows=PLAN,
    summary={
        "path": "The page that was written.",
        "district": "The page's district.",
        "language": "The page's language.",
        "answers": "The page's opening answers, as plain text.",
        "carry_on_earns_less_from_year": "The year from which carrying on earns less than the "
        "advice for good. It is null if that does not happen within 30 years.",
    },
    tables={
        **YEARLY_TABLES,
        "options": OPTIONS,
        "measures": MEASURES,
        "plan_foraging": replace(
            PLAN, about="The rows under `foraging`. Each biology that was used has such a table."
        ),
        "plan_fed": replace(
            PLAN, about="The rows under `fed`, where the herd gets feed that the records lack."
        ),
        "constant_herds_foraging": CONSTANT_HERDS,
        "constant_herds_fed": replace(CONSTANT_HERDS, about="The same under `fed`."),
    },
    conclusion=_conclusion,
)
