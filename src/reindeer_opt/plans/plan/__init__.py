"""What is the model's best path from today's herd and lichen?"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...runs.options import HERD_LIMITS, LIMITS, START, Command, Group, Option
from ...runs.view import PATH_YEARS, Column, Table, View, sample_of_years, whole, year_headings
from ...steady.columns import CONSTRAINTS

if TYPE_CHECKING:
    from ...runs.result import Result

YEARS = 150
"""Those that are shown by default, and the least over which carrying on is compared."""

COMMAND = Command(
    Group.EXPLORE,
    "Find the model's optimal path from a district's present herd and lichen.",
    extra={
        **START,
        "min_revenue": Option(
            "Least net revenue in any year, in euros.", sets="plan.min_revenue_eur", panel=LIMITS
        ),
        "lichen_target": Option(
            "Lichen to reach and keep, kg/ha.", sets="plan.lichen_target_kg_ha", panel=LIMITS
        ),
        "target_year": Option(
            "Years from now to reach it in, at most 1,000.",
            sets="plan.lichen_target_year",
            panel=LIMITS,
        ),
        **HERD_LIMITS,
    },
    all_cores=True,
)


def _headings(result: "Result") -> dict[str, str]:
    """The slaughter is that of the autumn that closes the year."""
    return year_headings(result) | ROWS.headings_of(
        *("reindeer", "counted_reindeer", "lichen_kg_ha", "feed_kg_per_reindeer"),
        *("calves_slaughtered", "females_slaughtered", "males_slaughtered"),
        *("net_revenue_eur", "carry_on_net_revenue_eur"),
    )


YEARS_TABLE = Table(
    "One year, from one autumn's slaughter to the next.",
    {
        **PATH_YEARS,
        "reindeer": whole(
            "The winter herd that starts the year, with the uncounted animals.", "Winter\nherd"
        ),
        "lichen_kg_ha": whole("The lichen as the year starts.", "Lichen\nkg/ha"),
        "net_revenue_eur": whole("The year's income less its costs.", "Net\nrevenue, €"),
        "feed_kg_per_reindeer": whole("The feed for one animal in that winter.", "Feed\nkg"),
        "slaughtered": Column("The animals slaughtered in the autumn that closes the year."),
        "meat_kg": Column("The weight of their carcasses."),
        "weight_loss_pct": Column("A female's loss of weight in that winter."),
        "mated_share": Column("The share of females mated in the rut before the year."),
        "slaughter_year": Column(
            "The autumn whose slaughter closes the year.", dtype="Int64", format="d"
        ),
        "counted_reindeer": whole("The winter herd as a count would find it.", "As\ncounted"),
        "calves_slaughtered": whole("The calves slaughtered.", "Next\nslaughter:\ncalves"),
        "females_slaughtered": whole("The adult females slaughtered.", "\n\nfemales"),
        "males_slaughtered": whole("The adult males slaughtered.", "\n\nmales"),
    },
)
YEAR_CLASSES_TABLE = Table(
    "Each year's herd and slaughter by age and sex.",
    {
        "year": PATH_YEARS["year"],
        "sex": Column("`female` or `male`.", dtype=str),
        "age": Column("The age in years. Calves are aged 0.", dtype=int),
        "reindeer": Column("The animals of that age in the winter herd."),
        "slaughtered": Column("The animals slaughtered at that age as the year closes."),
        "slaughter_share": Column("Their share of the animals of that age."),
    },
)
ROWS = Table(
    YEARS_TABLE.about,
    {
        **YEARS_TABLE.columns,
        "carry_on_lichen_kg_ha": whole("The lichen under carrying on."),
        "carry_on_net_revenue_eur": whole(
            "The net revenue of carrying on, until its lichen runs out.", "Carrying\non, €"
        ),
    },
    shown=_headings,
)
_OF_A_PLAN = {
    "present_value_eur": whole(
        "The value today of the plan's whole future. At no interest, that of the years shown.",
        "Present\nvalue, €",
    ),
    "smallest_herd": whole("The smallest winter herd.", "Smallest\nherd"),
    "deepest_cut_pct": Column(
        "How far that herd lies under today's.", "Deepest\ncut, %", format=".0f"
    ),
    "years_of_loss": Column(
        "The years with a negative net revenue, among the first 80.", "Years\nof loss", "Int64"
    ),
    "least_lichen_kg_ha": whole("The least lichen.", "Least lichen\nkg/ha"),
}
TRADE_OFF = Table(
    "One plan for each limit on the herd's yearly change.",
    {
        "max_herd_change_pct": Column("That limit.", "Yearly change\nat most, %", format="g"),
        "status": Column("`optimal`, `infeasible` or `failed`.", dtype=str),
        **_OF_A_PLAN,
        "value_change_pct": Column(
            "The present value against that of the plan in the rows.",
            "Value against\nthis plan, %",
            format="+.1f",
        ),
    },
    title="Gentler and harder cuts",
)


def _conclusion(result: "Result") -> str:
    summary = result.summary
    if summary["present_value_eur"] is None:
        return f"No plan was found for district {summary['district']}."
    sentences = [*_on_the_value(summary, len(result.rows)), *_on_the_path(summary)]
    return " ".join([*sentences, "This is the model's optimum, and not advice."])


def _on_the_value(summary: Mapping[str, Any], years: int) -> Iterator[str]:
    interest, carry_on_eur = summary["interest"], summary["carry_on_present_value_eur"]
    terms = f"At {100 * interest:g}% interest" if interest else f"Over {years} years at no interest"
    worth = f"{terms} the plan for district {summary['district']} is worth"
    if carry_on_eur is None:
        beside = "while carrying on runs out of lichen"
    else:
        beside = f"and carrying on {carry_on_eur:,.0f} €"
    yield f"{worth} {summary['present_value_eur']:,.0f} €, {beside}."
    for name, demand in ("limits", "its limits"), ("steady_income", "a steady income"):
        if (cost_eur := summary.get(f"cost_of_{name}_eur")) is not None:
            more = "less" if round(cost_eur) < 0 else "more"
            yield f"The best plan found without {demand} is worth {abs(cost_eur):,.0f} € {more}."


def _on_the_path(summary: Mapping[str, Any]) -> Iterator[str]:
    if summary["deepest_cut_pct"] >= 1:
        years = summary["years_of_loss"]
        losses = f", and {years} of its first 80 years bring{'s' if years == 1 else ''} a loss"
        yield (
            f"Its herd falls by {summary['deepest_cut_pct']:.0f}% at most, to "
            f"{summary['smallest_herd']:,.0f}{losses if years else ''}."
        )
    if summary["reaches_regime"] and not summary["steady_reindeer"]:
        yield "No herd pays its way in the long run."
    elif summary["reaches_regime"]:
        yield (
            f"It leads to about {summary['steady_reindeer']:,.0f} reindeer on "
            f"{summary['steady_lichen_kg_ha']:,.0f} kg/ha of lichen, which earn "
            f"{summary['steady_net_revenue_eur']:,.0f} € a year."
        )


VIEW = View(
    rows=ROWS,
    summary={
        "district": "The district's name.",
        "status": "`optimal`, `infeasible` or `failed`. With no plan most other fields are absent.",
        "interest": "The yearly interest, as a fraction.",
        "start_year": "The calendar year of year 0, if the district has counts.",
        **{name: column.meaning for name, column in _OF_A_PLAN.items()},
        "objective": "What the plan maximizes, in euros. With a steady income it is the present "
        "value of the even revenue that has the same utility, and otherwise the present value.",
        "carry_on_present_value_eur": "The value of carrying on, unless its lichen runs out.",
        "transition_cost_eur": "The most that the plan falls behind carrying on, discounted.",
        "payback_year": "The year from which the plan stays ahead of carrying on, if any. Both "
        "fields count only the years until carrying on runs out of lichen.",
        "steady_reindeer": "The herd of the steady state nearest to the last 20 years.",
        "steady_lichen_kg_ha": "The lichen of that steady state.",
        "steady_net_revenue_eur": "Its yearly net revenue.",
        "reaches_regime": "How its herd is wintered, if those years average within 15% of it.",
        "cost_of_limits_eur": "With `price_limits`, what a plan without the limits would add to "
        "the present value.",
        "cost_of_steady_income_eur": "The same for a plan without the steady income.",
    },
    tables={
        "classes": YEAR_CLASSES_TABLE,
        "carrying_on": replace(YEARS_TABLE, about="The years of carrying on."),
        "trade_off": TRADE_OFF,
        "constraints": CONSTRAINTS,
    },
    shown_rows=sample_of_years,
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
