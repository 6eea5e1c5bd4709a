"""How much lichen do reindeer waste?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Headings, Section, Table, View
from ...steady.columns import DISTRICT
from ..columns import FORM_MEANING, WASTAGE_COLUMNS, wastage_words

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(
    Group.TEST, "Fit lichen wastage to the surveys, and score it on each district left out in turn."
)


def _wastage_title(result: "Result") -> str:
    lines = ", at 0 and at 1,000 kg/ha of lichen" if "winter_at_0" in result.summary else ""
    return wastage_words(result).capitalize() + lines


def _wastage_headings(result: "Result") -> Headings:
    table = result.tables["wastage"]
    known = [name for name in ("published", "fixed") if name in table and table[name].any()]
    return WASTAGE_TABLE.headings_of("parameter", "estimate", *known)


def _score_headings(result: "Result") -> Headings:
    headings, without = SCORES.headings_of(), result.summary.get("most_influential_district")
    return headings | ({"efficiency_without": f"Without\ndistrict {without}"} if without else {})


_FROM_YEAR = Column("The year of the first of two successive surveys.", "From", int)
_STATUS = Column("`converged`, or why the fold failed.", "Status", str)
ROWS = Table(
    "Each pair of successive surveys, with the wastage of the fold that held its district out. Any "
    "other fitted parameter has a column too, under its dotted name.",
    {
        **DISTRICT,
        "from_year": _FROM_YEAR,
        "year": Column("The year of the second.", "To", int),
        "opening_lichen_kg_ha": Column("The first survey.", "First\nsurvey\nkg/ha"),
        "observed_lichen_kg_ha": Column("The second survey.", "Second\nsurvey\nkg/ha"),
        "predicted_lichen_kg_ha": Column(
            "The second survey, as the fold predicts it.", "Model,\nheld out\nkg/ha"
        ),
        "full_fit_lichen_kg_ha": Column("The same from a fit to all districts."),
        "regression_lichen_kg_ha": Column("The same from a straight line on the first survey."),
        "log_regression_lichen_kg_ha": Column(
            "The same from a regression in logarithms on the first survey, the herd's density, the "
            "growth rate, the years between the surveys and rotation.",
            "Regression,\nheld out\nkg/ha",
        ),
        **WASTAGE_COLUMNS,
        "status": _STATUS,
    },
)
FOLDS = Table(
    "The fit without each district.",
    {
        **DISTRICT,
        **WASTAGE_COLUMNS,
        "fitted_intervals": Column("The pairs of surveys that the fold was fitted to.", dtype=int),
        "in_sample_efficiency": Column("The fold's efficiency on those."),
        "undetermined": Column("The unknowns that they cannot determine.", dtype=str),
        "efficiency_without": Column("The held-out efficiency if this district is not scored."),
        "status": _STATUS,
    },
)
PATHS = Table(
    "The held-out prediction of every year between the surveys.",
    {
        **DISTRICT,
        "from_year": _FROM_YEAR,
        "year": Column("The year that is predicted.", dtype=int),
        "predicted_lichen_kg_ha": Column("The lichen in that year's autumn."),
        "observed_lichen_kg_ha": Column("That year's survey, if there is one."),
    },
)
SCORES = Table(
    "The model beside three baselines with no biology, all held out.",
    {
        "predictor": Column(
            "`model`, `log regression`, `straight line` or `no change`.", "Predicted by", str
        ),
        "efficiency": Column("The modeling efficiency in kg/ha.", "In kg/ha"),
        "log_efficiency": Column("The modeling efficiency in logarithms.", "In logarithms"),
        "efficiency_without": Column("In kg/ha, if the most influential district is not scored."),
        "rmse_kg_ha": Column("The root mean square error."),
    },
    title="Modeling efficiency in held-out districts (1 is perfect, 0 is the mean survey)",
    shown=_score_headings,
)
WASTAGE_TABLE = Table(
    "The estimates beside those of the 2017 paper.",
    {
        "parameter": Column("The name of a fitted or fixed parameter.", "Parameter", str),
        "estimate": Column("Its mean over the folds.", "Estimate"),
        "published": Column("The paper's value for the same form, if it has one.", "2017 paper"),
        "fixed": Column("Whether `fix` held it at that value.", "Fixed", bool, optional=True),
    },
    title=_wastage_title,
    shown=_wastage_headings,
)


def _conclusion(result: "Result") -> str:
    efficiency = result.summary["modeling_efficiency"]
    if efficiency is None:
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
    rows=ROWS,
    summary={
        "wastage": FORM_MEANING,
        "modeling_efficiency": "The efficiency of the held-out predictions, in kg/ha.",
        "log_efficiency": "Their efficiency in logarithms.",
        "in_sample_efficiency": "That of the fit to all districts, on the fitted surveys.",
        "full_fit_efficiency": "That of the same fit, on the scored surveys.",
        "regression_efficiency": "That of the straight line, held out.",
        "log_regression_efficiency": "That of the regression in logarithms, held out, in kg/ha.",
        "log_regression_log_efficiency": "That of the same regression, in logarithms.",
        "pearson_r": "The correlation of predicted and surveyed lichen.",
        "pearson_r_change": "The correlation of their changes since the first survey.",
        "most_influential_district": "The district that moves the efficiency most.",
        "efficiency_without": "The efficiency of the other districts' held-out predictions.",
        **dict.fromkeys(WASTAGE_COLUMNS, "The mean of that column over the folds."),
        "folds": "The number of folds.",
        "failed_folds": "The number that failed.",
        "complete": "Whether none failed.",
        "undetermined": "The unknowns that the data of some fold cannot determine.",
        "estimated_parameters": "Those means by dotted name, as other functions use them.",
    },
    tables={"folds": FOLDS, "paths": PATHS, "wastage": WASTAGE_TABLE, "scores": SCORES},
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
