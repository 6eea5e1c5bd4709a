"""How sure are the fitted wastage and the optimal herds?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Headings, Section, Table, View
from ...wastage.columns import FORM_MEANING, WASTAGE_COLUMNS, wastage_words
from ..columns import COUNTED_HERDS, DISTRICT, STEADY_STATES

if TYPE_CHECKING:
    from ...runs.result import Result

DRAWS = 200
MOST_DRAWS = 100_000
COMMAND = Command(
    Group.TEST, "Give 95% intervals for the wastage and for each optimal herd.", all_cores=True
)


def _headings(result: "Result") -> Headings:
    failed = ("failed_draws",) if result.rows["failed_draws"].any() else ()
    herds = ("counted_reindeer", "observed_reindeer", "reindeer", "reindeer_low", "reindeer_high")
    return ROWS.headings_of("district", *herds, *failed)


def _intervals_title(result: "Result") -> str:
    return f"{wastage_words(result).capitalize()}, and its held-out efficiency"


ROWS = Table(
    "Each district's optimal herd, with its interval.",
    {
        **DISTRICT,
        "observed_reindeer": COUNTED_HERDS["observed_reindeer"],
        "reindeer": Column("The optimal winter herd under the estimated wastage.", "Optimal\nherd"),
        "reindeer_low": Column("The low end of its interval.", "95%\nfrom"),
        "reindeer_high": Column("The high end.", "95%\nto"),
        "overstocked_share": Column(
            "The share of draws in which the corrected herd is above the optimal one. Draws vary "
            "too little for this to be a probability, so judge by the interval."
        ),
        "failed_draws": Column("The draws whose fit or solve failed.", "Failed\ndraws", int),
        "counted_reindeer": COUNTED_HERDS["counted_reindeer"],
    },
    shown=_headings,
)
_QUANTITY = Column("The name of an unknown of the fit.", "Quantity", str)
_DRAW = Column("The number of the draw.", dtype=int)
INTERVALS = Table(
    "Each unknown of the fit, and the held-out efficiency.",
    {
        "quantity": _QUANTITY,
        "estimate": Column("Its value in `estimate`.", "Estimate"),
        "low": Column("The low end of its interval.", "95% from"),
        "high": Column("The high end.", "95% to"),
        "profile_low": Column("The least value that an F test does not reject."),
        "profile_high": Column("The greatest such value."),
    },
    title=_intervals_title,
)
DRAWS_TABLE = Table(
    "The estimate from each bootstrap sample of the districts.",
    {
        "draw": _DRAW,
        "winter": Column("The winter wastage of the constant form.", optional=True),
        "summer": Column("The summer wastage of the constant form.", optional=True),
        **WASTAGE_COLUMNS,
        "modeling_efficiency": Column("The held-out efficiency within the sample."),
        "status": Column("`converged`, or why the fit failed.", dtype=str),
    },
)
HERD_DRAWS = Table(
    "Each district's optimal steady state in each draw.",
    {
        **DISTRICT,
        "draw": _DRAW,
        **{name: STEADY_STATES.columns[name] for name in ("reindeer", "lichen_kg_ha", "regime")},
        "status": Column("`optimal` or `failed`.", dtype=str),
    },
)
PROFILES = Table(
    "The best fit to all districts with one unknown fixed.",
    {
        "quantity": _QUANTITY,
        "value": Column("The value at which it is fixed."),
        "in_sample_efficiency": Column("The efficiency of that fit."),
        "least_efficiency": Column("The least efficiency that an F test accepts."),
    },
)


def _conclusion(result: "Result") -> str:
    from ..tables import is_overstocked

    rows = result.rows.dropna(subset=["observed_reindeer", "reindeer_low"])
    if rows.empty:
        return ""
    above = is_overstocked(rows["observed_reindeer"], rows["reindeer_high"]).sum()
    below = is_overstocked(rows["reindeer_low"], rows["observed_reindeer"]).sum()
    counts = {"above": above, "within": len(rows) - above - below, "below": below}
    (where, count), *others = [(place, count) for place, count in counts.items() if count]
    text = f"The corrected herd lies {where} the 95% interval of the optimal herd"
    if len(rows) > 1:
        text += f" in {count} of {len(rows)} districts"
    return text + "".join(f", and {where} it in {count}" for where, count in others) + "."


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    rows=ROWS,
    summary={
        "wastage": FORM_MEANING,
        "interest": "The yearly interest, as a fraction.",
        "level": "How often an interval is meant to cover the truth.",
        "draws": "The number of draws.",
        "failed_draws": "The draws whose fit failed.",
        "modeling_efficiency": "The held-out efficiency of `estimate`.",
        **{name: column.meaning for name, column in WASTAGE_COLUMNS.items()},
        **{
            f"{name}_{end}": f"The {end} end of the interval of `{name}`."
            for name in ("modeling_efficiency", *WASTAGE_COLUMNS)
            for end in ("low", "high")
        },
    },
    tables={
        "intervals": INTERVALS,
        "draws": DRAWS_TABLE,
        "herd_draws": HERD_DRAWS,
        "profiles": PROFILES,
    },
    conclusion=_conclusion,
    figures=_figures,
    section=Section(
        "intervals",
        "Intervals",
        60,
        lead_rank=50,
        fits_wastage=True,
        would_add="intervals for the optimal herds",
    ),
)
