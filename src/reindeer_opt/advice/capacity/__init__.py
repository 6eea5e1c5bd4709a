"""How large a winter herd can the pasture sustain, and what should the permitted herd be?"""

from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Headings, Table, View, whole
from ...steady.columns import DISTRICT

if TYPE_CHECKING:
    import pandas as pd

    from ...runs.result import Result

YEARS = 10
"""The period for which Finland sets a permitted herd."""
MOST_YEARS = 200
CHANCE = 0.75

COMMAND = Command(
    Group.ADVISE,
    "Find the winter herd that the lichen can sustain, and propose a permitted herd.",
    without=("interest",),
)


def _estimate(
    name: str, meaning: str, heading: str = "", optional: bool = False
) -> dict[str, Column]:
    """A column, and the two that hold its 95% interval."""
    interval = f"end of the 95% interval of `{name}`."
    return {
        name: whole(meaning, heading, optional),
        f"{name}_low": whole(f"The lower {interval}", heading and "95%\nfrom", optional),
        f"{name}_high": whole(f"The upper {interval}", heading and "95%\nto", optional),
    }


def _herd(name: str, meaning: str, heading: str, optional: bool = False) -> dict[str, Column]:
    """A herd with its interval, both corrected and as counted."""
    counted = f"`{name}` as a count would show it."
    return _estimate(name, meaning, "", optional) | _estimate(
        f"{name}_counted", counted, heading, optional
    )


def _shown_rows(result: "Result") -> "pd.DataFrame":
    """Where the records cannot tell, the later lichen would read as a direction."""
    rows = result.rows
    can_tell = rows["lichen_outlook"] != "cannot tell"
    return rows.assign(final_lichen_kg_ha=rows["final_lichen_kg_ha"].where(can_tell))


def _headings(result: "Result") -> Headings:
    """The columns that have something to show. A target takes the place of the proposal."""
    rows, summary = _shown_rows(result), result.summary
    headings = ROWS.headings_of()
    headings["final_lichen_kg_ha"] = f"Lichen\nin {summary['years']}\nyears"
    hidden = [name for name in headings if name not in rows or rows[name].isna().all()]
    if summary["lichen_target_kg_ha"] is not None:
        hidden += ["proposed_herd_counted", "years_to_proposed_herd", "income_change_eur"]
    return {name: heading for name, heading in headings.items() if name not in hidden}


ROWS = Table(
    "Each district. Herds are corrected for uncounted animals, unless they are said to be counted.",
    {
        **DISTRICT,
        "counted_reindeer": whole("Today's winter herd, as counted.", "Herd\ntoday"),
        "observed_reindeer": whole("The same, corrected for uncounted animals."),
        **_herd(
            "holding_herd",
            "The largest winter herd that keeps today's lichen, before and after any change.",
            "Holding\nherd",
        ),
        "chance_lichen_holds": Column(
            "The chance that the lichen does not fall under today's herd.", format=".0%"
        ),
        "lichen_outlook": Column(
            "That chance in words: `surely falls` (under 2.5%), `probably falls` (under 25%), "
            "`uncertain`, `probably holds` (over 75%) or `surely holds` (over 97.5%). It is "
            "`cannot tell` unless the records have two surveys and the counts between them.",
            "Under today's\nherd, the\nlichen",
            str,
        ),
        "start_lichen_year": Column("Today: the year of the last count or survey.", dtype="Int64"),
        "start_lichen_kg_ha": whole("Today's lichen, the level to hold.", "Lichen\ntoday\nkg/ha"),
        "final_lichen_kg_ha": whole("The lichen after `years`, as in `paths`.", "Lichen\nlater"),
        "permitted_herd": whole("The permitted herd in force, as counted.", "Per-\nmitted\nherd"),
        "proposed_herd_counted": whole(
            "The largest counted herd that holds today's lichen with the given chance. Where the "
            "records cannot tell, it is at most today's.",
            "Pro-\nposed\nherd",
        ),
        "years_to_proposed_herd": whole(
            "The years from today's herd to the proposed one, at the brief's pace.",
            "Years\nto get\nthere",
        ),
        "income_change_eur": Column(
            "The yearly income of the proposed herd less that of today's, both on today's lichen.",
            "Income\nchange\n€ a year",
            format="+,.0f",
        ),
        "next_survey_year": Column("A year for one more survey, if it would help.", dtype="Int64"),
        "next_survey_narrowing": Column(
            "The share by which that survey would narrow the holding herd's interval, on a "
            "logarithmic scale.",
            format=".0%",
        ),
        **_herd(
            "target_herd",
            "With a target, the largest herd that reaches it. It is empty if the target cannot be "
            "reached even with no reindeer.",
            "Target\nherd",
            optional=True,
        ),
        "reachable_lichen_kg_ha": whole(
            "Where the target is out of reach, the lichen after `years` with no reindeer.",
            "Lichen\nwith no\nherd",
            optional=True,
        ),
        "least_years_to_target": whole(
            f"There, the years that the target takes with no reindeer, up to {MOST_YEARS}.",
            "Years\nwith no\nherd",
            optional=True,
        ),
    },
    shown=_headings,
)
PATHS = Table(
    "The lichen if the district carries on, or keeps `herd` from the next slaughter.",
    {
        **DISTRICT,
        "year": Column("The years from today.", dtype=int),
        **_estimate("lichen_kg_ha", "The lichen."),
        "lichen_at_target_herd_kg_ha": whole(
            "With a target, the lichen under the target herd, or under none.", optional=True
        ),
    },
)
PAST = Table(
    "The fitted lichen up to today.",
    {
        **DISTRICT,
        "year": Column("The calendar year.", dtype=int),
        **_estimate("lichen_kg_ha", "The lichen."),
        **_estimate("survey_kg_ha", "That year's survey, as the fit reads it."),
    },
)
STAGES = Table(
    "With future changes that move the holding herd, each period from one to the next.",
    {
        **DISTRICT,
        "from_year": Column("When the period begins, in years from today.", "From\nyear", int),
        "calendar_year": Column("The same by the calendar.", "From\nautumn", "Int64"),
        **_herd(
            "holding_herd",
            "The herd that holds today's lichen in the period's conditions.",
            "Holding\nherd",
        ),
    },
    title="The holding herd before and after each change",
)


def _conclusion(result: "Result") -> str:
    rows, summary = result.rows.dropna(subset="holding_herd"), result.summary
    meaning = "the largest winter herd that keeps today's lichen"
    if "stages" in result.tables:
        meaning += " both before and after the changes"
    if len(result.rows) == len(rows) == 1:
        sentences = _on_one_district(rows.iloc[0].dropna(), meaning)
    else:
        sentences = [f"The holding herd is {meaning}.", *_on_districts(rows)]
    if summary["lichen_target_kg_ha"] is None and len(rows):
        sentences.append(
            f"The proposed herd keeps the lichen with a chance of {summary['chance']:.0%}. Its "
            "income is compared with today's, which does not last where the lichen falls."
        )
    if summary["herd"] is not None:
        herd = f"{summary['herd']:,.0f} animals, the uncounted included"
        sentences.append(f"The later lichen is that under {herd}.")
    return " ".join([*sentences, "The table's herds are counted animals."])


def _on_districts(rows: "pd.DataFrame") -> list[str]:
    verdicts = rows["lichen_outlook"].dropna()
    told = verdicts[verdicts != "cannot tell"]
    sentences = []
    if len(told):
        falls = told.isin(["surely falls", "probably falls"]).sum()
        sentences.append(
            f"Under today's herd the lichen probably or surely falls in {falls:,} of "
            f"{len(told):,} districts."
        )
    if untold := len(verdicts) - len(told):
        sentences.append(f"In {untold:,} the records cannot tell, and another survey is needed.")
    return sentences


def _on_one_district(row: "pd.Series", meaning: str) -> list[str]:
    outlook, year = row.get("lichen_outlook"), row.get("next_survey_year")
    holding = f"holding herd, {meaning}, is {_rounded_herd(row, 'holding_herd')}."
    if outlook == "cannot tell":
        sentences = [
            "The records cannot tell whether the lichen holds under today's herd: that takes two "
            "surveys and the counts between them.",
            f"Survey the lichen again in {year}." if year else "Have the lichen surveyed.",
            f"A first guess at the {holding}",
            "All the table's estimates are as unsure, and are no ground for a change.",
        ]
    else:
        sentences = [f"The {holding}"]
        if outlook:
            trend = "may hold or fall" if outlook == "uncertain" else outlook
            sentences.append(f"Under today's {row['counted_reindeer']:,.0f} the lichen {trend}.")
        if year:
            narrowing = row["next_survey_narrowing"]
            sentences.append(f"A survey in {year} would narrow the range by about {narrowing:.0%}.")
    if "target_herd" in row:
        sentences.append(f"The target allows {_rounded_herd(row, 'target_herd')}.")
    return sentences


def _rounded_herd(row: "pd.Series", name: str) -> str:
    herds = (row[f"{name}_counted{end}"] for end in ("", "_low", "_high"))
    best, low, high = (f"{float(f'{herd:.2g}'):,.0f}" for herd in herds)
    return f"about {best} animals ({low} to {high})"


VIEW = View(
    rows=ROWS,
    summary={
        "chance": "The chance with which a proposed herd holds the lichen.",
        "years": "The length of the path.",
        "herd": "The herd of the path, if one was given.",
        "lichen_target_kg_ha": "The target, if one was given.",
    },
    tables={"paths": PATHS, "past": PAST, "stages": STAGES},
    shown_rows=_shown_rows,
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
