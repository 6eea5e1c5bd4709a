"""What is the model's best path from today's herd and lichen?"""

from dataclasses import replace
from types import ModuleType
from typing import TYPE_CHECKING

from ...advice.year_columns import YEAR_CLASSES_TABLE, YEARS_TABLE
from ...runs.options import HERD_LIMITS, LIMITS, START, Command, Group, Option
from ...runs.view import Column, Section, Table, View, sample_of_years, year_headings
from ...steady.columns import CONSTRAINTS

if TYPE_CHECKING:
    from ...runs.result import Result

YEARS = 150
"""Those that are shown by default, and the least over which carrying on is compared."""
_NEGLIGIBLE_COST = 1e-4
"""A smaller share of the present value is left out of the conclusion."""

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


ROWS = Table(
    YEARS_TABLE.about,
    {
        **YEARS_TABLE.columns,
        "carry_on_lichen_kg_ha": Column("The lichen under carrying on."),
        "carry_on_net_revenue_eur": Column("The net revenue of carrying on.", "Carrying\non, €"),
    },
    shown=_headings,
)
_PRESENT_VALUE = Column(
    "The value today of the plan's whole future. At no interest, that of the years shown.",
    "Present\nvalue, €",
)
_HARDSHIP = {
    "smallest_herd": Column("The smallest winter herd.", "Smallest\nherd"),
    "deepest_cut_pct": Column("How far that herd lies under today's.", "Deepest\ncut, %"),
    "years_of_loss": Column(
        "The years with a negative net revenue, among the first 100.", "Years\nof loss", "Int64"
    ),
}
_AGAINST_CARRYING_ON = {
    "transition_cost_eur": Column("The most that the plan falls behind carrying on, discounted."),
    "payback_year": Column(
        "The year from which the plan stays ahead of carrying on, if any.", dtype="Int64"
    ),
}
TRADE_OFF = Table(
    "One plan for each limit on the herd's yearly change.",
    {
        "max_herd_change_pct": Column("That limit.", "Yearly change\nat most, %"),
        "status": Column("`optimal`, `infeasible` or `failed`.", dtype=str),
        "present_value_eur": _PRESENT_VALUE,
        "value_change_pct": Column(
            "That value against the value of the plan in the rows.", "Against\nthis plan, %"
        ),
        "smallest_counted_herd": Column(
            "What a count would find of the smallest herd.", "As\ncounted"
        ),
        **_HARDSHIP,
    },
    title="Gentler and harder cuts",
    shown=(
        *("max_herd_change_pct", "present_value_eur", "value_change_pct"),
        *("smallest_herd", "smallest_counted_herd", "deepest_cut_pct", "years_of_loss"),
    ),
)
BIOLOGIES = Table(
    "Under a fitted biology, the best plans of both side by side.",
    {
        "biology": Column("`fed` or `foraging`.", "Biology", str),
        "first_slaughter": Column("The animals slaughtered in year 0.", "First\nslaughter"),
        "reindeer_in_ten_years": Column("The winter herd of year 10.", "Herd in\n10 years"),
        "counted_reindeer_in_ten_years": Column("What a count would find of it.", "As\ncounted"),
        "ten_year_herd_change_pct": Column("Its change from today."),
        "lichen_in_ten_years_kg_ha": Column("The lichen of year 10.", "Lichen then\nkg/ha"),
        "steady_reindeer": Column("The herd of the steady state nearest to the last 20 years."),
        "steady_lichen_kg_ha": Column("The lichen of that steady state."),
        "present_value_eur": _PRESENT_VALUE,
        "carry_on_present_value_eur": Column("The same for carrying on.", "Carrying\non, €"),
        **_HARDSHIP,
        **_AGAINST_CARRYING_ON,
    },
    title="The best plan under each fitted biology",
    shown=(
        *("biology", "first_slaughter", "reindeer_in_ten_years", "counted_reindeer_in_ten_years"),
        *("lichen_in_ten_years_kg_ha", "deepest_cut_pct", "years_of_loss"),
        *("present_value_eur", "carry_on_present_value_eur"),
    ),
)


def _conclusion(result: "Result") -> str:
    """A run of the first release has no carrying on, and a failed plan has no value."""
    summary = result.summary
    if summary["present_value_eur"] is None:
        return f"No plan was found for district {summary['district']}."
    text = (
        f"At {100 * summary['interest']:g}% interest the plan for district {summary['district']} "
        f"is worth {summary['present_value_eur']:,.0f} €"
    )
    if summary.get("carry_on_present_value_eur") is not None:
        text += f", and carrying on {summary['carry_on_present_value_eur']:,.0f} €"
    if summary["reaches_regime"]:
        text += (
            f". It leads to about {summary['steady_reindeer']:,.0f} reindeer on "
            f"{summary['steady_lichen_kg_ha']:,.0f} kg/ha of lichen"
        )
    for name, subject in ("limits", "Its limits cost"), ("steady_income", "A steady income costs"):
        cost_eur = summary.get(f"cost_of_{name}_eur") or 0
        if cost_eur > _NEGLIGIBLE_COST * abs(summary["present_value_eur"]):
            text += f". {subject} {cost_eur:,.0f} €"
    return f"{text}. This is the model's optimum, and not advice: for that, use brief."


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    rows=ROWS,
    summary={
        "district": "The district's name.",
        "status": "`optimal`, `infeasible` or `failed`. With no plan most other fields are absent.",
        "interest": "The yearly interest, as a fraction.",
        "start_year": "The calendar year of year 0, if the district has counts.",
        **{
            name: BIOLOGIES.columns[name].meaning
            for name in ("present_value_eur", "carry_on_present_value_eur")
        },
        "present_value_of_years_shown_eur": "The plan's value today for the rows alone.",
        "carry_on_present_value_of_years_shown_eur": "The same for carrying on.",
        "steady_states": "How many optimal steady states coexist.",
        **{
            name: BIOLOGIES.columns[name].meaning
            for name in ("steady_reindeer", "steady_lichen_kg_ha")
        },
        "steady_counted_reindeer": "What a count would find of its herd.",
        "steady_net_revenue_eur": "Its yearly net revenue.",
        "reaches_regime": "How its herd is wintered, if those years average within 15% of it.",
        **{name: column.meaning for name, column in (_AGAINST_CARRYING_ON | _HARDSHIP).items()},
        "smallest_herd_year": "The year of the smallest herd.",
        "lichen_recovered_year": "The year from which the lichen stays within 5% of its level.",
        "steady_revenue_year": "The year from which the revenue stays within 5% of its later mean.",
        "limits": "The names of the limits in force.",
        "cost_of_limits_eur": "What a plan without them would add to the present value.",
        "cost_of_steady_income_eur": "What a plan without the steady income would add.",
    },
    tables={
        "classes": YEAR_CLASSES_TABLE,
        "carrying_on": replace(YEARS_TABLE, about="The years of carrying on."),
        "trade_off": TRADE_OFF,
        "biologies": BIOLOGIES,
        "other_biology": replace(ROWS, about="The plan under the other fitted biology."),
        "constraints": CONSTRAINTS,
    },
    shown_rows=sample_of_years,
    conclusion=_conclusion,
    figures=_figures,
    section=Section("plans", "Plans", 30, lead_rank=30),
)
