"""What `estimate` and `uncertainty` share: the options of a fit, and its wastage in results."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

from ..runs.options import Option, assignments
from ..runs.view import Column, Table

if TYPE_CHECKING:
    import pandas as pd

    from ..runs.result import Result

FormArgument = Annotated[
    str,
    Option(
        "The form to fit: 'linear', 'constant' or 'proportional'.",
        flags=("--wastage-form", "--wastage"),
    ),
]
FixArgument = Annotated[
    Mapping[str, float] | None,
    Option(
        "Hold one wastage at a value while the others are fitted, as in winter_at_0=0. Repeatable.",
        'A mapping, such as `{"winter_at_0": 0}`. It may name arguments of your own `wastage`.',
        kind=list[str],
        parse=partial(assignments, flag="--fix"),
        metavar="NAME=VALUE",
    ),
]
FORM_MEANING = "The form that was fitted, or `own` if your function took the place of the lines."
WASTAGE_COLUMNS = {
    f"{season}_at_{kg_ha}": Column(
        f"The {season} wastage at {kg_ha:,} kg/ha of lichen, as a multiple of intake.",
        optional=True,
    )
    for season in ("winter", "summer")
    for kg_ha in (0, 1000)
}


def wastage_words(result: "Result") -> str:
    """The wastage that `result` has fitted, as "the linear wastage" or "your own wastage"."""
    is_own = "wastage" in (result.run.get("processes") or ())
    return "your own wastage" if is_own else f"the {result.summary['wastage']} wastage"


def frame_with_parameters(table: Table, rows: Iterable[Mapping[str, object]]) -> "pd.DataFrame":
    """`table.frame`, for rows that also have a column for each parameter that a user had fitted."""
    rows = list(rows)
    # Those stand where the wastage's own columns end.
    declared = list(table.columns.items())
    end = list(table.columns).index("summer_at_1000") + 1
    further = [(name, Column("")) for name in rows[0] if name not in table.columns]
    return replace(table, columns=dict([*declared[:end], *further, *declared[end:]])).frame(rows)
