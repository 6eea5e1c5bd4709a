"""Does the model predict each district's own counts and surveys better than a plain average?"""

from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Table, View, whole
from ...steady.columns import DISTRICT

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(
    Group.TEST,
    "Score the model on each district's own counts and surveys, beside plain baselines.",
    without=("interest",),
)
THIN_LICHEN_KG_HA = 300
_CLEAR_GAIN = 0.9
"""A few years cannot show a gain of under a tenth in the root mean square error."""
_CLEAR_MISS_CALVES_PER_ADULT = 0.1

ROWS = Table(
    "One for each district. The late years are the last 40% of those whose calves are known.",
    {
        **DISTRICT,
        "late_calves_per_adult": Column(
            "The mean of the records in the late years.", "Late calves\nper adult", format=".2f"
        ),
        "forecast_calves_per_adult": Column(
            "The model's, calibrated without those years.", "Forecast", format=".2f"
        ),
        "forecast_calf_rmse": Column(
            "Its root mean square error in single years.", "Its\nerror", format=".2f"
        ),
        "baseline_calf_rmse": Column(
            "That of a weighted mean of the early years.", "An average's\nerror", format=".2f"
        ),
        "observed_lichen_kg_ha": whole(
            "The last survey that can be predicted.", "Last survey\nkg/ha"
        ),
        "predicted_lichen_kg_ha": whole(
            "Its prediction from the earlier surveys.", "Forecast\nkg/ha"
        ),
        "efficiency_without": Column(
            "The `calf_efficiency` if this district is not scored.", format=".2f"
        ),
    },
)
YEARS = Table(
    "Every count of calves and every survey beside the model, by autumn.",
    {
        **DISTRICT,
        "year": Column("The calendar year.", dtype=int),
        "observed_calves_per_adult": Column(
            "Calves over adults before the slaughter. Where the counts keep finding more adults "
            "than can have survived, it includes the calves that they must have missed.",
            format=".2f",
        ),
        "predicted_calves_per_adult": Column("The model's, from the other years.", format=".2f"),
        "forecast_calves_per_adult": Column("The model's, from the early years.", format=".2f"),
        "observed_lichen_kg_ha": whole("The survey of that year."),
        "predicted_lichen_kg_ha": whole("The model's, from the earlier surveys."),
        "fitted_lichen_kg_ha": whole("The lichen as fitted to all the surveys."),
    },
)
_PREDICTOR = {"predictor": Column("The model or a baseline.", "Predicted by", str)}
SCORES = Table(
    "The model and the baselines, on the calves per adult of all districts together.",
    {
        **_PREDICTOR,
        "efficiency": Column(
            "With each year predicted from the others. 1 is perfect, and 0 is no better than the "
            "mean of all records.",
            "Each year\nheld out:\nefficiency",
            format=".2f",
        ),
        "rmse": Column("The root mean square error of the same.", "Error", format=".3f"),
        "late_efficiency": Column(
            "For the late years, from the early ones.",
            "Late years\nfrom early:\nefficiency",
            format=".2f",
        ),
        "late_rmse": Column("The root mean square error of the same.", "Error", format=".3f"),
    },
    title="Calves per adult (an efficiency of 1 is perfect; errors are root mean squares)",
)
LICHEN_SCORES = Table(
    "The model and the baselines, on each survey that follows another.",
    {
        **_PREDICTOR,
        "efficiency": Column("In kg/ha. It needs three surveys.", "Efficiency", format=".2f"),
        "log_efficiency": Column("The same in logarithms.", "In\nlogarithms", format=".2f"),
        "log_rmse": Column("The root mean square error of the logarithm.", "Error", format=".2f"),
    },
    title="Lichen surveys",
)


def _against_baselines(result: "Result", table: str, error: str, what: str) -> str:
    """The model's error beside that of the table's first baseline that has one."""
    errors = result.tables[table].set_index("predictor")[error].dropna()
    if len(errors) < 2:
        return ""
    ours, theirs = errors.iloc[:2]
    how = "about as well as"
    if ours < _CLEAR_GAIN * theirs:
        how = "better than"
    elif theirs < _CLEAR_GAIN * ours:
        how = "worse than"
    return f"It predicts {what} {how} {errors.index[1]}."


def _on_thin_lichen(result: "Result") -> str:
    counted = result.summary["thin_lichen_observed_calves_per_adult"]
    predicted = result.summary["thin_lichen_predicted_calves_per_adult"]
    if counted is None or counted - predicted <= _CLEAR_MISS_CALVES_PER_ADULT:
        return ""
    return (
        f"It fails on thin lichen: under {THIN_LICHEN_KG_HA} kg/ha it gives {predicted:.2f} calves "
        f"per adult, where the records have {counted:.2f}."
    )


def _conclusion(result: "Result") -> str:
    findings = [
        _against_baselines(result, "scores", "rmse", "a year's calves"),
        _against_baselines(result, "scores", "late_rmse", "the late years' calves"),
        _against_baselines(result, "lichen_scores", "log_rmse", "the lichen's logarithm"),
        _on_thin_lichen(result),
    ]
    if (coverage := result.summary["coverage"]) is not None:
        findings.append(f"Its 95% intervals hold {coverage:.0%} of the predicted surveys.")
    if not any(findings):
        return "These records are too few to test the model."
    biology = result.summary["biology"]
    tested = f"The {biology} biology was tested on records held out of its calibration."
    return " ".join(filter(None, [tested, *findings]))


VIEW = View(
    rows=ROWS,
    summary={
        "biology": "The biology that was tested.",
        "district_years": "The number of years whose calves are known, in all districts.",
        "calf_efficiency": "The model's efficiency on those, each year from the others.",
        "coverage": "The share of the predicted surveys that lie within their 95% intervals.",
        "thin_lichen_observed_calves_per_adult": "The mean of the records in the districts whose "
        f"surveys average under {THIN_LICHEN_KG_HA} kg/ha.",
        "thin_lichen_predicted_calves_per_adult": "The model's, each year from the others.",
    },
    tables={"years": YEARS, "scores": SCORES, "lichen_scores": LICHEN_SCORES},
    conclusion=_conclusion,
    figures=f"{__name__}.figures",
)
