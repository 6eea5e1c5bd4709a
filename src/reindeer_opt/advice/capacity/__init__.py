"""How large a winter herd can the pasture sustain?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Headings, Section, Table, View
from ...steady.columns import DISTRICT

if TYPE_CHECKING:
    import pandas as pd

    from ...runs.result import Result

YEARS = 10
"""The period for which Finland sets a permitted herd."""
MOST_YEARS = 200
LONGEST_RECOVERY_YEARS = 300

COMMAND = Command(
    Group.ADVISE,
    "Find the winter herd that the lichen can sustain, with no prices needed.",
    without=("interest",),
)


def _interval(name: str, *, is_shown: bool = False, optional: bool = False) -> dict[str, Column]:
    """The two columns that hold the 95% interval of the column `name`."""
    return {
        f"{name}_{end}": Column(
            f"The {word} end of the 95% interval of `{name}`.",
            heading if is_shown else "",
            optional=optional,
        )
        for end, word, heading in (("low", "lower", "95%\nfrom"), ("high", "upper", "95%\nto"))
    }


def _herd_columns(kind: str, meaning: str) -> dict[str, Column]:
    """The holding or the target herd with its interval, both corrected and as counted."""
    name, heading, optional = f"{kind}_herd", f"{kind.title()}\nherd", kind == "target"
    return {
        name: Column(meaning, f"{heading}\ncorrected", optional=optional),
        **_interval(name, optional=optional),
        f"{name}_counted": Column(
            f"`{name}` as a count would show it.", f"{heading}\ncounted", optional=optional
        ),
        **_interval(f"{name}_counted", is_shown=True, optional=optional),
    }


def _headings(result: "Result") -> Headings:
    years, herd = result.summary["years"], result.summary["herd"]
    headings = ROWS.headings_of()
    of_target = {name: headings.pop(name) for name in list(headings) if name.startswith("target")}
    under = "" if herd is None else f"\nwith {herd:,.0f}"
    headings["start_lichen_kg_ha"] = headings.pop("start_lichen_kg_ha")
    headings["final_lichen_kg_ha"] = f"Lichen\nin {years}\nyears{under}"
    return headings if result.summary["lichen_target_kg_ha"] is None else headings | of_target


ROWS = Table(
    "Each district. Herds are corrected for uncounted animals, unless their name says `counted`.",
    {
        **DISTRICT,
        "counted_reindeer": Column("The last winter herd, as counted.", "Today\ncounted"),
        "observed_reindeer": Column(
            "The same, corrected for uncounted animals: today's herd.", "Today\ncorrected"
        ),
        "observed_lichen_kg_ha": Column("The last survey."),
        **_herd_columns(
            "holding",
            "The holding herd. With future changes, it holds the lichen before and after them.",
        ),
        "holding_herd_paper": Column("The holding herd without the fit, under any biology."),
        "holding_herd_fitted": Column("The holding herd with the fit, under any biology."),
        "above_holding_herd": Column(
            "Whether today's herd is above the holding herd.", dtype="boolean"
        ),
        "verdict": Column(
            "`above` where the lichen surely or probably falls, `not above` where it holds, and "
            "else `depends`. Under `paper`, it says whether today's herd is above both, neither or "
            "one of `holding_herd_paper` and `holding_herd_fitted`.",
            dtype=str,
        ),
        "path_herd": Column("The herd of the lichen's path."),
        "start_lichen_kg_ha": Column(
            "Today's lichen, which is the level to hold. Under `paper` it is the last survey.",
            "Lichen\nnow\nkg/ha",
        ),
        "final_lichen_kg_ha": Column("The lichen at the end of the path."),
        **_interval("final_lichen_kg_ha"),
        **_interval("start_lichen_kg_ha"),
        "start_lichen_year": Column(
            "The year of today's lichen: that of the last count, or of a later survey.",
            dtype="Int64",
        ),
        "chance_lichen_holds": Column(
            "The chance that the lichen does not fall under today's herd."
        ),
        "path_chance_lichen_holds": Column("The same under `path_herd`."),
        "lichen_outlook": Column(
            "`chance_lichen_holds` in words: `surely falls` (under 2.5%), `probably falls` (under "
            "25%), `uncertain`, `probably holds` (over 75%) or `surely holds` (over 97.5%).",
            "Under today's\nherd, the\nlichen",
            str,
        ),
        "next_survey_year": Column("A year for one more survey.", dtype="Int64"),
        "next_survey_narrowing": Column(
            "The share by which that survey would narrow the holding herd's interval, on a "
            "logarithmic scale."
        ),
        **_herd_columns(
            "target",
            "With a target, the largest herd that reaches it. It is empty if the target cannot be "
            "reached even with no reindeer.",
        ),
        "reachable_lichen_kg_ha": Column(
            "With a target, the lichen after `years` with no reindeer.", optional=True
        ),
        "least_years_to_target": Column(
            f"The years that the target takes with no reindeer, up to {LONGEST_RECOVERY_YEARS}.",
            optional=True,
        ),
    },
    shown=_headings,
)
_LICHEN = {"lichen_kg_ha": Column("The lichen."), **_interval("lichen_kg_ha")}
PATHS = Table(
    "The lichen under `path_herd`.",
    {
        **DISTRICT,
        "year": Column("The years from the start.", dtype=int),
        **_LICHEN,
        "lichen_at_target_herd_kg_ha": Column("The lichen under the target herd, or under none."),
    },
)
PAST = Table(
    "The fitted lichen from the first survey to today.",
    {
        **DISTRICT,
        "year": Column("The calendar year.", dtype=int),
        **_LICHEN,
        "survey_kg_ha": Column("That year's survey, as the fit reads it."),
        **_interval("survey_kg_ha"),
    },
)
STAGES = Table(
    "With future changes, each period from one change to the next.",
    {
        **DISTRICT,
        "from_year": Column("When the period begins, in years from the start.", "From\nyear", int),
        "calendar_year": Column("The same by the calendar.", "From\nautumn", "Int64"),
        **_herd_columns(
            "holding", "The herd that holds today's lichen in the period's conditions."
        ),
    },
    title="The holding herd before and after each change",
)
BIOLOGIES = Table(
    "The districts in which the fit moves the holding herd.",
    {
        name: ROWS.columns[name]._replace(heading="")
        for name in ("district", "observed_reindeer", "holding_herd_paper", "holding_herd_fitted")
    },
)


def _conclusion(result: "Result") -> str:
    rows, summary = result.rows.dropna(subset="holding_herd"), result.summary
    meaning = "the largest winter herd that keeps today's lichen"
    has_future_changes = "stages" in result.tables
    if has_future_changes:
        meaning += " in the long run"
    if len(result.rows) > 1 or rows.empty:
        text = f"The holding herd is {meaning}."
        if summary["above_holding_herd"] is not None:
            text += (
                f" Today's herd is above it in {summary['above_holding_herd']:,} of "
                f"{rows['verdict'].count():,} districts, and surely so in "
                f"{summary['above_the_interval']:,}."
            )
        return text
    row = rows.iloc[0].dropna()
    text = f"The holding herd, {meaning}, is {_rounded_herd(row, 'holding')}."
    outlook, narrowing = row.get("lichen_outlook"), row.get("next_survey_narrowing")
    if outlook:
        trend = "may hold or fall" if outlook == "uncertain" else outlook
        if has_future_changes:
            trend += " in the end"
        text += f" Under today's {row['counted_reindeer']:,.0f} the lichen {trend}."
    if "target_herd" in row:
        text += f" The target allows {_rounded_herd(row, 'target')}."
    elif narrowing:
        text += f" A survey in {row['next_survey_year']} would narrow the range by {narrowing:.0%}."
    return text


def _rounded_herd(row: "pd.Series", kind: str) -> str:
    herds = (row[f"{kind}_herd_counted{end}"] for end in ("", "_low", "_high"))
    best, low, high = (f"{float(f'{herd:.2g}'):,.0f}" for herd in herds)
    return f"about {best} counted animals ({low} to {high})"


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    rows=ROWS,
    summary={
        "districts": "How many districts there are.",
        "above_holding_herd": "How many have more reindeer than their holding herd.",
        "above_under_all_biologies": "How many have more both with and without the fit.",
        "above_the_interval": "How many have more than the upper end of its interval.",
        "years": "The length of the path.",
        "herd": "The herd of the path, if one was given.",
        "lichen_target_kg_ha": "The target, if one was given.",
        "level": "The level of the intervals, 0.95.",
        "coverage": "The share of surveys within the interval that the earlier surveys predicted. "
        "Under `paper`, the share of held-out districts whose interval covers the herd that their "
        "surveys imply. It shows whether the intervals are too narrow, and not whether the model "
        "is right.",
        "coverage_districts": "The number of districts in that test.",
    },
    tables={"paths": PATHS, "past": PAST, "stages": STAGES, "biologies": BIOLOGIES},
    conclusion=_conclusion,
    figures=_figures,
    section=Section(
        "capacity",
        "Capacity",
        15,
        lead_rank=15,
        tables=("paths",),
        would_add="the herd that each pasture can sustain, which needs no prices",
    ),
)
