"""How much does the optimal herd rest on assumptions?"""

from types import ModuleType

from ...results.view import Section, View


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings={
        "district": "District",
        "counted_reindeer": "Counted\nherd",
        "observed_reindeer": "Corrected\nherd",
        "reindeer": "Optimal\nherd",
        "reindeer_low": "5% of\nsamples",
        "reindeer_high": "95% of\nsamples",
        "overstocked_share": "Share\noverstocked",
        "overstocked_survives": "In every\nsample",
    },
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
