"""How much lichen do reindeer waste?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...results.view import FurtherTables, Section, View

if TYPE_CHECKING:
    from ...results.result import Result


def _also_shown(result: "Result") -> FurtherTables:
    without = result.summary.get("most_influential_district")
    return {
        "wastage": (
            f"The {result.summary['wastage']} wastage, at 0 and at 1,000 kg/ha of lichen",
            {"parameter": "Parameter", "estimate": "Estimate", "published": "2017 paper"},
        ),
        "scores": (
            "Modeling efficiency in held-out districts (1 is perfect, 0 is the mean survey)",
            {
                "predictor": "Predicted by",
                "efficiency": "In kg/ha",
                "log_efficiency": "In logarithms",
                **({"efficiency_without": f"Without\ndistrict {without}"} if without else {}),
            },
        ),
    }


def _conclusion(result: "Result") -> str:
    if (efficiency := result.summary["modeling_efficiency"]) is None:
        return "The predictions could not be scored."
    text = f"The model predicts the held-out surveys with an efficiency of {efficiency:.2f}."
    if "scores" not in result.tables:
        return text
    scores = result.tables["scores"].set_index("predictor")
    if scores["efficiency"].isna().any():
        return f"{text} The districts are too few to compare that with a regression."
    wins = [
        scores.at["model", column] > scores[column].drop("model").max()
        for column in ("efficiency", "log_efficiency")
    ]
    if all(wins):
        return f"{text} It beats every baseline, in kg/ha and in logarithms."
    if not any(wins):
        return f"{text} A baseline with no biology does better, in kg/ha and in logarithms."
    won, lost = ("kg/ha", "logarithms") if wins[0] else ("logarithms", "kg/ha")
    return f"{text} It beats every baseline in {won}, but not in {lost}."


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    headings={
        "district": "District",
        "from_year": "From",
        "year": "To",
        "opening_lichen_kg_ha": "First\nsurvey\nkg/ha",
        "observed_lichen_kg_ha": "Second\nsurvey\nkg/ha",
        "predicted_lichen_kg_ha": "Model,\nheld out\nkg/ha",
        "log_regression_lichen_kg_ha": "Regression,\nheld out\nkg/ha",
        "status": "Status",
    },
    also_shown=_also_shown,
    conclusion=_conclusion,
    figures=_figures,
    section=Section(
        "validation",
        "Validation",
        80,
        lead_rank=70,
        tables=("paths",),
        fits_wastage=True,
    ),
)
