"""Does the model match each district's own counts and surveys?"""

from types import ModuleType

from ...results.view import Section, View


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings={
        "district": "District",
        "observed_calves_per_adult": "Calves\nper adult\ncounted",
        "predicted_calves_per_adult": "model",
        "observed_survival": "Adult\nsurvival\ncounted",
        "predicted_survival": "model",
        "herd_held_share": "Share of\nthe herd\nheld",
        "observed_lichen_kg_ha": "Lichen\nkg/ha\nsurvey",
        "predicted_lichen_kg_ha": "model",
        "verdict": "Verdict",
    },
    also_shown={
        "scores": (
            "Calves per adult in years that the fit has not seen (efficiency 1 is perfect)",
            {
                "predictor": "Predicted by",
                "efficiency": "Each year\nheld out:\nefficiency",
                "rmse": "RMSE",
                "late_efficiency": "Late years\nfrom early:\nefficiency",
                "late_rmse": "RMSE",
            },
        )
    },
    figures=_figures,
    section=Section(
        "records",
        "Against the records",
        75,
        lead_rank=60,
        tables=("years", "scores"),
        would_add="a test of the model against each district's own counts and surveys",
    ),
)
