"""What a command's results hold, and how they are shown.

Each command declares its `View`, and imports nothing slow to do so. The types of its frames, the
printed tables and the reference all come from that declaration.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

    from .result import Result

Headings = Mapping[str, str]
"""The columns to show, each with its heading."""
_LATER_YEARS_SHOWN = (15, 20, 30, 40, 50, 75, 100)


class Column(NamedTuple):
    """One column of a result's table."""

    meaning: str
    heading: str = ""
    """A column with a heading is printed in the short table. It may have several lines."""
    dtype: type | str = float
    """`float`, `int`, `bool`, `str` or `object`; or "Int64" or "boolean" if cells may be blank."""
    optional: bool = False
    """Whether the column is left out when no row has it."""
    format: str = ""
    """How a number is printed, such as ",.0f" or ".0%". Left out, plainly, as suits a year."""


def whole(meaning: str, heading: str = "", optional: bool = False) -> Column:
    """A column of amounts that are printed as whole numbers."""
    return Column(meaning, heading, optional=optional, format=",.0f")


@dataclass(frozen=True, eq=False)
class Table:
    """One table of a result."""

    about: str
    """What a row stands for, for the reference."""
    columns: Mapping[str, Column]
    title: "str | Callable[[Result], str]" = ""
    """A further table with a title is printed under the rows."""
    shown: "tuple[str, ...] | Callable[[Result], Headings] | None" = None
    """The columns to print, where those are not simply the ones with a heading, in their order."""

    def frame(self, rows: Iterable[Mapping[str, object]]) -> "pd.DataFrame":
        """`rows` as a frame whose columns keep their types, however many cells are blank."""
        import pandas as pd

        rows = list(rows)
        given = {name for row in rows for name in row}
        if undeclared := given - self.columns.keys():
            raise KeyError(f"These columns are not declared: {', '.join(sorted(undeclared))}")
        return pd.DataFrame(
            {
                # Asked for `str`, an older pandas would turn a blank into the text "None".
                name: pd.Series(
                    [row.get(name) for row in rows],
                    dtype=None if column.dtype is str else column.dtype,
                )
                for name, column in self.columns.items()
                if name in given or not column.optional
            }
        )

    @property
    def formats(self) -> dict[str, str]:
        """The format of each column's numbers."""
        return {name: column.format for name, column in self.columns.items()}

    def title_for(self, result: "Result") -> str:
        """The title under which it is printed for `result`."""
        return self.title(result) if callable(self.title) else self.title

    def headings_of(self, *names: str) -> dict[str, str]:
        """The headings of these columns, or of all that have one."""
        names = names or tuple(name for name, column in self.columns.items() if column.heading)
        return {name: self.columns[name].heading or name for name in names}

    def headings(self, result: "Result") -> Headings:
        """The columns to print for `result`. With none, all are printed under their names."""
        return self.shown(result) if callable(self.shown) else self.headings_of(*self.shown or ())


@dataclass(frozen=True)
class View:
    """What people see of a result. The default shows all columns and the summary's fields."""

    rows: Table = Table("", {})
    summary: Mapping[str, str] = field(default_factory=dict)
    """The meaning of each field of the summary."""
    tables: Mapping[str, Table] = field(default_factory=dict)
    shown_rows: "Callable[[Result], pd.DataFrame] | None" = None
    conclusion: "Callable[[Result], str] | None" = None
    """What the result says, in a plain sentence or two."""
    figures: str = ""
    """The name of the module with `figures(result)`, which is imported only to draw."""


FITTED = Table(
    "The values that the calibration has taken from each district's records.",
    {
        "district": Column("The district's name.", dtype=str),
        "parameter": Column("The parameter's dotted name.", dtype=str),
        "value": Column("Its calibrated value."),
        "unit": Column("Its unit.", dtype=str),
    },
)
PATH_YEARS = {
    "year": Column("Years from the start, which is year 0.", "Year", int),
    "calendar_year": Column("The autumn that opens the year.", "From\nautumn", "Int64", format="d"),
}


def year_headings(result: "Result") -> dict[str, str]:
    """The years of a path, with calendar years where the run has them."""
    dated = result.summary.get("start_year") is not None
    return {"year": "Year", **({"calendar_year": "From\nautumn"} if dated else {})}


def sample_of_years(result: "Result") -> "pd.DataFrame":
    """The first eleven years of a path, some later ones and the last."""
    rows = result.rows
    return rows[rows.index.isin([*range(11), *_LATER_YEARS_SHOWN, len(rows) - 1])]
