"""How much does the optimal herd rest on assumptions?"""

from types import ModuleType
from typing import Any

from ...results.view import HERD_HEADINGS, Section, View

MOST_SOLVES = 1_000_000
"""Over all districts. Their parameter values and rows then need about 20 GB."""


def _conclusion(result: Any) -> str:
    shares, samples = result.rows["overstocked_share"].dropna(), result.summary["samples"]
    above, text = "the corrected count is above the optimal herd", ""
    if len(shares) == 1:
        text = f"In {shares.iloc[0]:.0%} of the {samples:,} samples {above}. "
    elif len(shares):
        text = (
            f"In {(shares >= 0.8).sum():,} of {len(shares):,} districts {above} in at least 80% of "
            f"the {samples:,} samples. "
        )
    if (result.tables["ranking"]["effect_pct"] > 0).any():
        text += f"The optimal herd depends most on {result.summary['most_influential']}."
    return text.strip()


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings={
        **HERD_HEADINGS,
        "reindeer_low": "5% of\nsamples",
        "reindeer_high": "95% of\nsamples",
        "overstocked_share": "Share\noverstocked",
        "overstocked_survives": "In every\nsample",
    },
    conclusion=_conclusion,
    figures=_figures,
    section=Section(
        "sensitivity",
        "Sensitivity",
        70,
        lead_rank=20,
        tables=("ranking",),
        would_add="a test of how far the result rests on the assumptions",
    ),
)
