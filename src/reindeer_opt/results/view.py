"""How a question's results are shown. Each question declares its own, and imports nothing slow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

    from .result import Result

Headings = Mapping[str, str]
"""The columns to show, each with its heading."""
FurtherTables = Mapping[str, tuple[str, Headings | None]]
"""A title and headings, by the name of a table."""
HERD_HEADINGS = {
    "district": "District",
    "counted_reindeer": "Counted\nherd",
    "observed_reindeer": "Corrected\nherd",
    "reindeer": "Optimal\nherd",
}
"""The first columns of a table that goes on to the optimal herd's range."""
STEADY_HEADINGS = {
    "district": "District",
    "reindeer": "Optimal\nherd",
    "counted_reindeer": "Counted\nherd",
    "observed_reindeer": "Corrected\nherd",
    "lichen_kg_ha": "Optimal\nlichen\nkg/ha",
    "observed_lichen_kg_ha": "Observed\nlichen\nkg/ha",
    "net_revenue_eur": "Net\nrevenue\n€/year",
    "feed_kg_per_reindeer": "Feed\nkg",
    "predation_cost_eur": "Cost of\npredation\n€/year",
    "regime": "Regime",
    "status": "Status",
}
_LATER_YEARS_SHOWN = (15, 20, 30, 40, 50, 75, 100)


class Section(NamedTuple):
    """How the report treats the runs of a question."""

    anchor: str
    title: str
    place: int
    """The sections stand in this order."""
    lead_rank: int
    """The run of lowest rank leads the report. It depends on the most parameters."""
    tables: tuple[str, ...] = ()
    """Those that the section cannot do without."""
    fits_wastage: bool = False
    """Whether the question fits its own wastage, and so takes no notice of the given one."""
    would_add: str = ""
    """What a report without it lacks, if that is worth saying."""


@dataclass(frozen=True)
class View:
    """What people see of a result. The default shows all columns and the summary's fields."""

    headings: "Headings | Callable[[Result], Headings] | None" = None
    shown_rows: "Callable[[Result], pd.DataFrame] | None" = None
    also_shown: "FurtherTables | Callable[[Result], FurtherTables]" = field(default_factory=dict)
    """The further tables that a reader should not miss."""
    conclusion: "Callable[[Result], str] | None" = None
    """What the result says, in a plain sentence or two. It must also suit a run of any release."""
    figures: Callable[[], ModuleType] | None = None
    """Imports the module with `figures(result)` and, for the report, `report_panels(result)`."""
    section: Section | None = None


def year_headings(result: "Result") -> dict[str, str]:
    """The years of a path, with calendar years where the run has them."""
    dated = result.summary.get("start_year") is not None
    return {"year": "Year", **({"calendar_year": "From\nautumn"} if dated else {})}


def sample_of_years(result: "Result") -> "pd.DataFrame":
    """The first eleven years of a path, some later ones and the last."""
    rows = result.rows
    return rows[rows.index.isin([*range(11), *_LATER_YEARS_SHOWN, len(rows) - 1])]
