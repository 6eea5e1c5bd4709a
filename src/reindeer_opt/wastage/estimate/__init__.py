"""How much lichen do reindeer waste?"""

from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Headings, Table, View, whole
from ...steady.columns import DISTRICT
from ..columns import FIT_SUMMARY, loss_words, wastage_words

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(
    Group.TEST, "Fit lichen wastage to the surveys, and score it on each district left out in turn."
)


def _wastage_title(result: "Result") -> str:
    lines = " at 0 and at 1,000 kg/ha of lichen" if "winter_at_0" in result.summary else ""
    return f"{wastage_words(result).capitalize()}{lines}, fitted {loss_words(result)}"


def _wastage_headings(result: "Result") -> Headings:
    table = result.tables["wastage"]
    known = [name for name in ("published", "fixed") if name in table and table[name].any()]
    return WASTAGE_TABLE.headings_of("parameter", "estimate", *known)


def _row_headings(result: "Result") -> Headings:
    headings = ROWS.headings_of()
    if result.summary["complete"]:
        del headings["status"]
    return headings


def _score_headings(result: "Result") -> Headings:
    headings, without = SCORES.headings_of(), result.summary["most_influential_district"]
    return headings | ({"efficiency_without": f"Without\ndistrict {without}"} if without else {})


WASTAGE_COLUMNS = {
    f"{season}_at_{kg_ha}": Column(
        f"The {season} wastage at {kg_ha:,} kg/ha of lichen, as a multiple of intake.",
        optional=True,
    )
    for season in ("winter", "summer")
    for kg_ha in (0, 1000)
}
_STATUS = Column("`converged`, or why the fold failed.", "Status", str)
ROWS = Table(
    "Each pair of successive surveys, with the predictions of the second.",
    {
        **DISTRICT,
        "from_year": Column("The year of the first survey.", "From", int, format="d"),
        "year": Column("The year of the second.", "To", int, format="d"),
        "opening_lichen_kg_ha": whole("The first survey.", "First\nsurvey\nkg/ha"),
        "observed_lichen_kg_ha": whole("The second survey.", "Second\nsurvey\nkg/ha"),
        "predicted_lichen_kg_ha": whole(
            "The second survey, as the fold that held its district out predicts it.",
            "Model,\nheld out\nkg/ha",
        ),
        "full_fit_lichen_kg_ha": whole("The same from a fit to all districts."),
        "log_regression_lichen_kg_ha": whole(
            "The same from a regression in logarithms on the first survey, the herd's density, the "
            "growth rate, the years between the surveys and rotation.",
            "Regression,\nheld out\nkg/ha",
        ),
        "status": _STATUS,
    },
    shown=_row_headings,
)
FOLDS = Table(
    "The fit without each district. Any other fitted parameter has a column too, by dotted name.",
    {
        **DISTRICT,
        "status": Column(_STATUS.meaning, dtype=str),
        "efficiency_without": Column(
            "The held-out efficiency if this district is not scored.", format=".2f"
        ),
        "undetermined": Column("The unknowns that the fold's data cannot determine.", dtype=str),
        **WASTAGE_COLUMNS,
    },
)
SCORES = Table(
    "The model beside three baselines with no biology, all held out.",
    {
        "predictor": Column(
            "`model`, `log regression`, `straight line` or `no change`.", "Predicted by", str
        ),
        "efficiency": Column("The modeling efficiency in kg/ha.", "In kg/ha", format=".2f"),
        "log_efficiency": Column(
            "The modeling efficiency in logarithms.", "In logarithms", format=".2f"
        ),
        "efficiency_without": Column(
            "In kg/ha, if the most influential district is not scored.", format=".2f"
        ),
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


VIEW = View(
    rows=ROWS,
    summary={
        **FIT_SUMMARY,
        "modeling_efficiency": "The efficiency of the held-out predictions, in kg/ha.",
        "log_efficiency": "Their efficiency in logarithms.",
        "in_sample_efficiency": "That of the fit to all districts, on the fitted surveys.",
        "full_fit_efficiency": "That of the same fit, on the scored surveys.",
        "pearson_r": "The correlation of predicted and surveyed lichen.",
        "pearson_r_change": "The correlation of their changes since the first survey.",
        "most_influential_district": "The district that moves the efficiency most.",
        **dict.fromkeys(WASTAGE_COLUMNS, "The mean of this wastage over the folds."),
        "complete": "Whether every fold converged.",
        "undetermined": "The unknowns that the data of some fold cannot determine.",
        "estimated_parameters": "Those means by dotted name, as other functions use them.",
    },
    tables={"folds": FOLDS, "wastage": WASTAGE_TABLE, "scores": SCORES},
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
