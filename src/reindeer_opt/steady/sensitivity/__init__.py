"""How much does the optimal herd rest on assumptions?"""

from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Table, View, whole
from ..columns import COUNTED_HERDS, DISTRICT, STEADY_STATES

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(
    Group.EXPLORE,
    'Rank the assumed and calibrated parameters, and test whether "overstocked" survives them.',
    all_cores=True,
)
OPTIMUM = {
    name: STEADY_STATES.columns[name]
    for name in (
        *("district", "reindeer", "lichen_kg_ha", "net_revenue_eur"),
        *("regime", "status", "message"),
    )
}
"""What is kept of each solve."""
VERDICTS = Table(
    "Each district's optimal herd, and how far it moves over the samples.",
    {
        **DISTRICT,
        **COUNTED_HERDS,
        "reindeer": whole("The optimal herd with no parameter varied.", "Optimal\nherd"),
        "reindeer_low": whole("The 5% point of the optimal herd.", "5% of\nsamples"),
        "reindeer_high": whole("Its 95% point.", "95% of\nsamples"),
        "overstocked_share": Column(
            "The share of samples in which `observed_reindeer` is above the optimal herd.",
            "Share\noverstocked",
            format=".0%",
        ),
        "overstocked_survives": Column(
            "Whether it is so in every sample. Empty if failures leave that open.",
            "In every\nsample",
            "boolean",
        ),
        "failed_samples": Column("The samples that have no optimum.", dtype=int),
    },
)
_PARAMETER = {"parameter": Column("The parameter's dotted name.", dtype=str)}
RANKING = Table(
    "The parameters in order of their effect.",
    {
        **_PARAMETER,
        "status": Column("Where its value comes from, as in `parameter_table`.", dtype=str),
        "effect_pct": Column(
            "The larger of the changes in the optimal herd at the two ends of its range, averaged "
            "over the districts.",
            format=".1f",
        ),
        "low": Column("The low end of its range. For a list, it is a factor on all of it."),
        "high": Column("The high end."),
        "unit": Column("The unit of both ends.", dtype=str),
        "herd_change_at_low_pct": Column(
            "The change in the optimal herd at the low end, averaged over the districts.",
            format=".1f",
        ),
        "herd_change_at_high_pct": Column("The same at the high end.", format=".1f"),
        "meaning": Column("What the parameter is.", dtype=str),
    },
)
EFFECTS = Table(
    "The optimum with one parameter at one end of its range.",
    {
        **_PARAMETER,
        "end": Column("`low` or `high`.", dtype=str),
        **OPTIMUM,
        "herd_change_pct": Column("The change in the optimal herd.", format=".1f"),
    },
)
_SAMPLE = {"sample": Column("The sample's number, from 1.", dtype=int)}
SAMPLED_OPTIMA = Table("The optimum in each district and sample.", _SAMPLE | OPTIMUM)
_SAMPLE_VALUES = Table(
    "The values drawn, with a column for each parameter and for each refitted wastage. Where the "
    "districts have ranges of their own, each has its own rows.",
    _SAMPLE | {"district": DISTRICT["district"]._replace(optional=True)},
)


def _conclusion(result: "Result") -> str:
    shares, samples = result.rows["overstocked_share"].dropna(), result.summary["samples"]
    above, text = "today's corrected herd is above the optimal herd", ""
    if len(shares) == 1:
        text = f"In {shares.iloc[0]:.0%} of the {samples:,} samples {above}. "
    elif len(shares):
        text = (
            f"In {(shares >= 0.8).sum():,} of {len(shares):,} districts {above} in at least 80% of "
            f"the {samples:,} samples, and in {result.rows['overstocked_survives'].sum():,} it is "
            "so in every sample. "
        )
    if text:
        text += "The ranges are assumed, so these shares are not probabilities. "
    if (result.tables["ranking"]["effect_pct"] > 0).any():
        text += f"The optimal herd depends most on {result.summary['most_influential']}."
    return text.strip()


VIEW = View(
    rows=VERDICTS,
    summary={
        "parameters": "How many parameters were varied.",
        "samples": "How many samples were drawn.",
        "overstocked_in_every_sample": "The number of such districts.",
        "most_influential": "The first three parameters of the ranking.",
    },
    tables={
        "ranking": RANKING,
        "effects": EFFECTS,
        "samples": SAMPLED_OPTIMA,
        "sample_values": _SAMPLE_VALUES,
    },
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
