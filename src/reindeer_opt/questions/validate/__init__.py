"""Does the model match each district's own counts and surveys?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import FurtherTables, Section, View

if TYPE_CHECKING:
    from ...results.result import Result


def calf_columns(result: "Result") -> tuple[str, str]:
    """The counted and the predicted calves behind the verdict. Older runs lack the tested years."""
    if "tested_years" in result.rows:
        return "tested_calves_per_adult", "forecast_calves_per_adult"
    return "observed_calves_per_adult", "predicted_calves_per_adult"


def _headings(result: "Result") -> dict[str, str]:
    counted, predicted = calf_columns(result)
    return {
        "district": "District",
        counted: "Calves\nper adult\ncounted",
        predicted: "model",
        "observed_survival": "Adult\nsurvival\ncounted",
        "predicted_survival": "model",
        "herd_held_share": "Share of\nthe herd\nkept",
        "observed_lichen_kg_ha": "Lichen\nkg/ha\nsurvey",
        "predicted_lichen_kg_ha": "model",
        "verdict": "Verdict",
    }


def _also_shown(result: "Result") -> FurtherTables:
    if not result.summary["district_years"]:
        return {}
    return {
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
    }


def _conclusion(result: "Result") -> str:
    summary, tested = result.summary, result.rows["fits"].count()
    if not tested:
        return "These records are too few to test the model."
    passed, biology = summary["districts_that_fit"], f"The {summary['biology']} biology"
    if "tested_years" not in result.rows and summary["biology"] != "paper":
        return "These verdicts of an earlier release rest on fitted records. Use rerun for a test."
    unseen = " on records that no fit has seen"
    text = f"{biology} passes every test{unseen} in {passed} of {tested} districts."
    if tested == 1:
        text = f"{biology} {'passes every' if passed else 'fails a'} test{unseen}."
    model, baseline = summary["late_calf_efficiency"], summary.get("late_weighted_mean_efficiency")
    if model is None or baseline is None:
        return text
    # A few years cannot show a gain of under a tenth in the root mean square error.
    how = "better" if 1 - model < 0.9**2 * (1 - baseline) else "no better"
    return f"{text} It forecasts calves {how} than a weighted mean of the earlier counts."


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings=_headings,
    conclusion=_conclusion,
    also_shown=_also_shown,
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
