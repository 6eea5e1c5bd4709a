"""How does a rule of management fare in good and bad years?"""

from typing import TYPE_CHECKING

from ...runs.options import START, Command, Group, Option
from ...runs.view import FITTED, PATH_YEARS, Column, Table, View, sample_of_years, whole

if TYPE_CHECKING:
    from ...runs.result import Result

YEARS = 100
RUNS = 1000
MOST_YEARS, MOST_RUNS, MOST_RUN_YEARS = 1000, 200_000, 20_000_000
BAND = (0.05, 0.95)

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


def _banded(name: str, meaning: str, heading: str = "") -> dict[str, Column]:
    columns = {name: whole(meaning, heading)}
    for end, share in zip(("low", "high"), BAND, strict=True):
        under = f"The value that {share:.0%} of the runs fall under."
        columns[f"{name}_{end}"] = whole(under, heading and f"{share:.0%}")
    return columns


def _shown(result: "Result") -> dict[str, str]:
    return {name: text for name, text in ROWS.headings_of().items() if result.rows[name].count()}


ROWS = Table(
    "One year. The herd, slaughter, feed, lichen and revenue are those of average years, and the "
    "bands and chances come from the random ones. No revenue is given once the lichen has run out.",
    {
        **PATH_YEARS,
        **_banded("reindeer", "The winter herd, with the uncounted animals."),
        "counted_reindeer": whole("That herd as counted.", "Counted\nherd"),
        "slaughtered": whole("The slaughter that closes the year.", "Slaugh-\ntered"),
        "feed_kg_per_reindeer": whole("The feed for one animal.", "Feed\nkg"),
        "mean_feed_kg_per_reindeer": whole("The same as a mean of the runs."),
        **_banded("lichen_kg_ha", "The lichen as the year starts.", "Lichen\nkg/ha"),
        **_banded("net_revenue_eur", "The year's income less its costs.", "Net\nrevenue, €"),
        "median_net_revenue_eur": whole("The median net revenue of the runs."),
        "chance_lichen_below": Column(
            "The share of runs under the threshold of lichen.",
            "Chance of\nlow lichen",
            format=".0%",
        ),
        "chance_revenue_below": Column(
            "The share of runs under the threshold of revenue.",
            "Chance of\nlow revenue",
            format=".0%",
        ),
    },
    shown=_shown,
)
EACH_RUN = Table(
    "The outcome of each run.",
    {
        "run": Column("Its number, from 1.", dtype=int),
        "present_value_eur": whole("The present value of its years."),
        "least_reindeer": whole("Its smallest winter herd, corrected."),
        "least_lichen_kg_ha": whole("Its least lichen."),
        "least_net_revenue_eur": whole("Its lowest yearly net revenue."),
    },
)
_SCORES = {
    "mean_present_value_eur": whole(
        "The mean present value of the years simulated, until any in which the lichen runs out.",
        "Present value, €\nmean",
    ),
    "low_present_value_eur": whole("The present value that 5% of the runs fall under.", "5%"),
    "worst_year_eur": whole("The median of each run's lowest revenue.", "Worst year, €\nmedian"),
    "chance_lichen_ever_below": Column(
        "The share of runs under the threshold of lichen in any year, year 0 included.",
        format=".0%",
    ),
    "chance_revenue_ever_below": Column("The same for the threshold of revenue.", format=".0%"),
    "last_reindeer": whole("The last row's `reindeer`.", "Last herd\ncorrected"),
    "last_lichen_kg_ha": whole("The last row's lichen.", "Last lichen\nkg/ha"),
    "lichen_runs_out_year": Column(
        "The year from the start in which the lichen of average years runs out, if it does.",
        "Lichen runs\nout in year",
        "Int64",
    ),
}
RULES_TABLE = Table(
    "The rule `reactive` beside the fixed rules, in the same years.",
    {"rule": Column("The rule's name.", "Rule", str), **_SCORES},
    title="Each rule in the same years",
)


def _conclusion(result: "Result") -> str:
    summary = result.summary
    if result.rows.empty:
        return "The rule could not be run."
    opening, valued = f"Under the rule '{summary['rule']}',", "the years simulated"
    if (year := summary["lichen_runs_out_year"]) is not None:
        when = f"year {year}" if summary["start_year"] is None else summary["start_year"] + year
        opening += f" the lichen runs out in {when}, and no record shows what a herd earns then. So"
        valued = "only the years before it are valued, and they"
    risks = (
        f"A year's revenue is at some time under {summary['revenue_threshold_eur']:,.0f} € in "
        f"{summary['chance_revenue_ever_below']:.0%} of the runs"
    )
    if summary["chance_lichen_ever_below"] is not None:
        risks += (
            f", and the lichen under {summary['lichen_threshold_kg_ha']:,.0f} kg/ha in "
            f"{summary['chance_lichen_ever_below']:.0%}"
        )
    years = "drawn from the district's own" if summary["own_years"] else "of assumed weather"
    return (
        f"{opening} {valued} are worth {summary['mean_present_value_eur']:,.0f} € today, on "
        f"average. {risks}. The table shows average years, and its bands and chances come from "
        f"random years {years}."
    )


VIEW = View(
    rows=ROWS,
    summary={
        "district": "The district's name.",
        "rule": "The rule that was run.",
        "runs": "The number of runs.",
        "start_year": "The autumn of year 0.",
        "own_years": "Whether the random years are the district's own, and not assumed weather.",
        "reaction": "The tuned settings of the rule `reactive`.",
        "lichen_threshold_kg_ha": "The parameter `winter.lichen_threshold_kg_ha`.",
        "revenue_threshold_eur": "The parameter `winter.revenue_threshold_eur`.",
        **{
            name: _SCORES[name].meaning
            for name in (
                *("mean_present_value_eur", "lichen_runs_out_year"),
                *("chance_lichen_ever_below", "chance_revenue_ever_below"),
            )
        },
    },
    tables={"runs": EACH_RUN, "rules": RULES_TABLE, "fitted": FITTED},
    shown_rows=sample_of_years,
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
