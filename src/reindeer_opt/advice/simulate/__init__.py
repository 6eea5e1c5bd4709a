"""How does a rule of management fare in good and bad years?"""

from dataclasses import replace
from types import ModuleType
from typing import TYPE_CHECKING

from ...runs.options import START, Command, Group, Option
from ...runs.view import Column, Section, Table, View, sample_of_years, year_headings
from ..year_columns import CALENDAR_YEAR, YEAR

if TYPE_CHECKING:
    from ...runs.result import Result

YEARS = 100
RUNS = 1000
MOST_YEARS, MOST_RUNS, MOST_RUN_YEARS = 1000, 200_000, 20_000_000
BAND = (0.05, 0.95)
ADVICE, STUDY = "advice", "study"
"""The two families of question: a district as its records show it, and the paper's study."""

COMMAND = Command(
    Group.ADVISE,
    "Carry on as today through random years, or try another rule or a saved plan.",
    extra={
        "lichen_threshold": Option(
            "Give the chance of fewer kg/ha than this.", sets="winter.lichen_threshold_kg_ha"
        ),
        "revenue_threshold": Option(
            "Give the chance of fewer euros a year than this.", sets="winter.revenue_threshold_eur"
        ),
        **START,
    },
)


def _banded(name: str, meaning: str, heading: str) -> dict[str, Column]:
    return {
        name: Column(meaning, heading),
        f"{name}_low": Column(f"The value that {BAND[0]:.0%} of the runs fall under.", "5%"),
        f"{name}_high": Column(f"The value that {BAND[1]:.0%} of the runs fall under.", "95%"),
    }


def _shown(result: "Result") -> dict[str, str]:
    """Advice is in counted animals, and a rule of the paper's study has the uncounted ones too."""
    lichen = ("lichen_kg_ha", "lichen_kg_ha_low", "lichen_kg_ha_high")
    revenue = ("net_revenue_eur", "net_revenue_eur_low", "net_revenue_eur_high")
    herd = ("counted_reindeer", "reindeer", "reindeer_low", "reindeer_high")
    if result.summary.get("family") == ADVICE:
        herd = (
            "counted_reindeer",
            "counted_reindeer_low",
            "slaughtered",
            "mean_feed_kg_per_reindeer",
        )
    names = [*herd, *lichen, *revenue, "chance_lichen_below", "chance_revenue_below"]
    known = [name for name in names if name in result.rows and result.rows[name].notna().any()]
    return year_headings(result) | ROWS.headings_of("year", *known)


ROWS = Table(
    "One year. In the family `advice`, the herd, lichen, slaughter and revenue are those of "
    "average years, as in the brief, and the slaughter and money are those of the counted animals. "
    "In the family `study` they are the medians of the runs, with the uncounted animals.",
    {
        **YEAR,
        **_banded("reindeer", "The winter herd, with the uncounted animals.", "Corrected\nherd"),
        **_banded("lichen_kg_ha", "The lichen as the year starts.", "Lichen\nkg/ha"),
        **_banded("net_revenue_eur", "The year's income less its costs.", "Net\nrevenue, €"),
        "mean_feed_kg_per_reindeer": Column("The runs' mean feed for one animal.", "Feed\nkg"),
        "chance_lichen_below": Column(
            "The share of runs under the threshold of lichen.", "Chance of\nlow lichen"
        ),
        "chance_revenue_below": Column(
            "The share of runs under the threshold of revenue.", "Chance of\nlow revenue"
        ),
        **CALENDAR_YEAR,
        "counted_reindeer": Column("The winter herd as a count would find it.", "Counted\nherd"),
        "counted_reindeer_low": Column("The same for `reindeer_low`.", "5%"),
        "slaughtered": Column("The animals slaughtered as the year closes.", "Slaugh-\ntered"),
        "median_net_revenue_eur": Column("The median net revenue of the runs, in either family."),
    },
    shown=_shown,
)
EACH_RUN = Table(
    "The outcome of each run.",
    {
        "run": Column("Its number, from 1.", dtype=int),
        "present_value_eur": Column("The present value of its years."),
        "least_reindeer": Column("Its smallest winter herd, with the uncounted animals."),
        "least_lichen_kg_ha": Column("Its least lichen."),
        "least_net_revenue_eur": Column("Its lowest yearly net revenue."),
    },
)
_SCORES = {
    "mean_present_value_eur": Column(
        "The mean present value of the years simulated.", "Present value, €\nmean"
    ),
    "chance_lichen_ever_below": Column(
        "The share of runs under the threshold of lichen in any year, year 0 included."
    ),
    "chance_revenue_ever_below": Column("The same for the threshold of revenue."),
    "low_present_value_eur": Column("The present value that 5% of the runs fall under.", "5%"),
    "worst_year_eur": Column("The median of each run's lowest revenue.", "Worst year, €\nmedian"),
    "years_below_revenue_threshold": Column(
        "The mean number of years under that threshold.", "Years of\nlow revenue"
    ),
    "last_reindeer": Column("The last row's `reindeer`.", "Last herd\ncorrected"),
    "last_lichen_kg_ha": Column("The last row's lichen.", "Last lichen\nkg/ha"),
}
RULES_TABLE = Table(
    "The rule `reactive` beside the fixed rules, in the same winters and with uncounted animals.",
    {"rule": Column("The rule's name.", "Rule", str), **_SCORES},
    title="Each rule in the same winters, with the uncounted animals",
)
BIOLOGIES = Table(
    "The rule under each fitted biology.",
    {"biology": Column("The biology's name.", "Biology", str), **_SCORES},
    title="The rule under each fitted biology",
)


def _conclusion(result: "Result") -> str:
    summary = result.summary
    if result.rows.empty:
        return "The rule could not be run."
    family = (
        "This is the district as its records show it, in counted animals and average years; the "
        "percentages and chances come from the random years."
        if summary.get("family") == ADVICE
        else "This is the model of the paper's study, with the uncounted animals; each figure is "
        "the median of the runs."
    )
    risks = (
        f"A year's revenue is at some time under {summary['revenue_threshold_eur']:,.0f} € in "
        f"{summary['chance_revenue_ever_below']:.0%} of the runs"
    )
    if result.rows["lichen_kg_ha"].notna().any():
        risks += (
            f", and the lichen under {summary['lichen_threshold_kg_ha']:,.0f} kg/ha in "
            f"{summary['chance_lichen_ever_below']:.0%}"
        )
    return (
        f"{family} Under the rule '{summary['rule']}', the years simulated are worth "
        f"{summary['mean_present_value_eur']:,.0f} € today, on average. {risks}."
    )


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    rows=ROWS,
    summary={
        "district": "The district's name.",
        "rule": "The rule that was run.",
        "runs": "The number of runs.",
        "start_year": "The autumn of year 0.",
        "family": "`advice` for carrying on as the records show it, and otherwise `study`.",
        "reaction": "The tuned settings of the rule `reactive`.",
        "mean_present_value_eur": _SCORES["mean_present_value_eur"].meaning,
        "lichen_threshold_kg_ha": "The parameter `winter.lichen_threshold_kg_ha`.",
        "chance_lichen_ever_below": _SCORES["chance_lichen_ever_below"].meaning,
        "revenue_threshold_eur": "The parameter `winter.revenue_threshold_eur`.",
        "chance_revenue_ever_below": "The share of runs under that threshold in any year.",
    },
    tables={
        "runs": EACH_RUN,
        "rules": RULES_TABLE,
        "biologies": BIOLOGIES,
        "other_biology": replace(ROWS, about="The rows under the other fitted biology."),
    },
    shown_rows=sample_of_years,
    conclusion=_conclusion,
    figures=_figures,
    section=Section("winters", "Bad winters", 40, lead_rank=40),
)
