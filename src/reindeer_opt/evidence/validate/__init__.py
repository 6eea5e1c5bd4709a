"""Does the model match each district's own counts and surveys?"""

from types import ModuleType
from typing import TYPE_CHECKING

from ...runs.options import Command, Group
from ...runs.view import Column, Headings, Section, Table, View
from ...steady.columns import COUNTED_HERDS, DISTRICT

if TYPE_CHECKING:
    from ...runs.result import Result

COMMAND = Command(
    Group.TEST,
    "Test the model against each district's own herd counts and lichen surveys.",
    without=("interest",),
)
THIN_LICHEN_KG_HA = 300
LEAST_DISTRICTS_FOR_CHANCE = 5
_CLEAR_GAIN = 0.9
"""A few years cannot show a gain of under a tenth in the root mean square error."""
_CLEAR_MISS_CALVES_PER_ADULT = 0.1


def calf_columns(result: "Result") -> tuple[str, str]:
    """The counted and the predicted calves behind the verdict. Older runs lack the tested years."""
    if "tested_years" in result.rows:
        return "tested_calves_per_adult", "forecast_calves_per_adult"
    return "observed_calves_per_adult", "predicted_calves_per_adult"


def _shown(result: "Result") -> Headings:
    return ROWS.headings_of(
        *("district", *calf_columns(result), "observed_survival", "predicted_survival"),
        *("herd_held_share", "observed_lichen_kg_ha", "predicted_lichen_kg_ha", "verdict"),
    )


def _test(what: str) -> Column:
    return Column(f"Whether it passed on {what}; blank if that is untested.", dtype="boolean")


ROWS = Table(
    "One for each district.",
    {
        **DISTRICT,
        "observed_calves_per_adult": Column(
            "The mean of the counts over all years.", "Calves\nper adult\ncounted"
        ),
        "predicted_calves_per_adult": Column(
            "The model's, with each year predicted from the others. Under a fitted biology the "
            "two means agree by construction.",
            "model",
        ),
        "fits": Column("Whether it passed every test that could be made.", dtype="boolean"),
        "verdict": Column("The outcome in words.", "Verdict", str),
        "calves_fit": _test("calves per adult"),
        "survival_fits": _test("adult survival"),
        "herd_held": _test("the herd's size"),
        "lichen_fits": _test("lichen"),
        "years": Column("The number of counts of calves.", dtype=int),
        "calf_rmse": Column("The root mean square error of calves per adult in those years."),
        "observed_survival": Column(
            "Next autumn's adults over the winter herd, as a mean over the tested years.",
            "Adult\nsurvival\ncounted",
        ),
        "predicted_survival": Column("The same in the model.", "model"),
        "herd_held_share": Column(
            "The least share of the counted herd that the model keeps in the tested years.",
            "Share of\nthe herd\nkept",
        ),
        "observed_lichen_kg_ha": Column(
            "The latest survey that the model missed, or else the last.", "Lichen\nkg/ha\nsurvey"
        ),
        "predicted_lichen_kg_ha": Column("Its prediction from the earlier surveys.", "model"),
        **COUNTED_HERDS,
        "tested_years": Column("The number of counts that no fit has seen.", dtype=int),
        "tested_calves_per_adult": Column(
            "The mean of the counts in those years.", "Calves\nper adult\ncounted"
        ),
        "forecast_calves_per_adult": Column("The model's mean in those years.", "model"),
        "forecast_calf_rmse": Column("Its root mean square error in those years."),
        "baseline_calf_rmse": Column("That of a weighted mean of the district's other counts."),
        "fitted_lichen_kg_ha": Column(
            "The lichen in the year of `observed_lichen_kg_ha`, once fitted to all the surveys."
        ),
        "efficiency_without": Column("The `calf_efficiency` if this district is not scored."),
    },
    shown=_shown,
)
YEARS = Table(
    "Every count and survey beside the model, by autumn.",
    {
        **DISTRICT,
        "year": Column("The calendar year.", dtype=int),
        "observed_calves_per_adult": Column("Calves over adults, counted before the slaughter."),
        "predicted_calves_per_adult": Column("The model's, predicted from the other years."),
        "observed_survival": Column("The adults counted, over the last winter's herd."),
        "predicted_survival": Column("The same in the model."),
        "observed_reindeer": Column("The winter herd, corrected for uncounted animals."),
        "predicted_reindeer": Column("The model's, slaughtered down to each corrected count."),
        "observed_lichen_kg_ha": Column("The survey of that year."),
        "predicted_lichen_kg_ha": Column("The lichen as predicted from the earlier surveys."),
        "counted_reindeer": Column("The winter herd, as counted."),
        "fitted_lichen_kg_ha": Column("The lichen as fitted to all the surveys."),
    },
)
SCORES = Table(
    "The three biologies and the baselines, on the calves per adult of all districts.",
    {
        "predictor": Column("The biology or baseline.", "Predicted by", str),
        "efficiency": Column(
            "With each year predicted from the others.", "Each year\nheld out:\nefficiency"
        ),
        "rmse": Column("The root mean square error of the same.", "RMSE"),
        "late_efficiency": Column(
            "For the late years, from the early ones.", "Late years\nfrom early:\nefficiency"
        ),
        "late_rmse": Column("The root mean square error of the same.", "RMSE"),
    },
    title="Calves per adult in years that the fit has not seen (efficiency 1 is perfect)",
)
PASSES = Table(
    "How many districts pass each test, beside chance. That needs "
    f"{LEAST_DISTRICTS_FOR_CHANCE} districts.",
    {
        "test": Column("`calves`, `survival`, `herd size`, `lichen` or `every test`.", "Test", str),
        "tested": Column("The districts whose records allow it.", "Districts\ntested", int),
        "passed": Column("Those that pass.", "Pass", int),
        "by_chance": Column(
            "The mean number that pass with another district's counts in shuffled years, and with "
            "the median of the others' surveys as the lichen's prediction.",
            "Would pass\nby chance",
        ),
        "beats_chance": Column(
            "Whether chance gives so many passes less than once in 20.", "Better than\nchance", bool
        ),
    },
    title="The passes beside chance",
)


def _skill(result: "Result") -> list[str]:
    """What tells a good model from a poor one. A run of an earlier release lacks some of it."""
    summary, sentences = result.summary, []

    def compare(what: str, model: str, baseline: str, name: str) -> None:
        ours, theirs = summary.get(model), summary.get(baseline)
        if ours is not None and theirs is not None:
            how = "about as well as"
            if 1 - ours < _CLEAR_GAIN**2 * (1 - theirs):
                how = "better than"
            elif 1 - theirs < _CLEAR_GAIN**2 * (1 - ours):
                how = "worse than"
            sentences.append(f"It {what} {how} {name} (efficiency {ours:z.2f} to {theirs:z.2f}).")

    compare(
        "forecasts calves",
        "late_calf_efficiency",
        "late_weighted_mean_efficiency",
        "a weighted mean of the earlier counts",
    )
    compare(
        "predicts the logarithm of the lichen",
        "lichen_log_efficiency",
        "regression_lichen_log_efficiency",
        "a plain regression",
    )
    counted = summary.get("thin_lichen_observed_calves_per_adult")
    predicted = summary.get("thin_lichen_predicted_calves_per_adult")
    if counted and predicted is not None and counted - predicted > _CLEAR_MISS_CALVES_PER_ADULT:
        sentences.append(
            f"It fails on thin lichen: under {THIN_LICHEN_KG_HA} kg/ha it gives {predicted:.2f} "
            f"calves per adult, where {counted:.2f} were counted."
        )
    return sentences


def _passes(result: "Result") -> str:
    passed, tested = result.summary["districts_that_fit"], int(result.rows["fits"].count())
    by_chance = result.summary.get("districts_that_fit_by_chance")
    if tested == 1:
        text = "It passes every test" if passed else "It fails a test"
    else:
        text = f"It passes every test in {passed:,} of {tested:,} districts"
    if by_chance is None:
        return (
            f"{text}. A pass is weak evidence, since chance often passes too."
            if passed
            else f"{text}."
        )
    if result.tables["passes"].set_index("test").at["every test", "beats_chance"]:
        return f"{text}, clearly more than the {by_chance:,.0f} that would pass by chance."
    return f"{text}. About {by_chance:,.0f} would pass by chance, so that is no evidence for it."


def _conclusion(result: "Result") -> str:
    biology = result.summary["biology"]
    if not result.rows["fits"].count():
        return "These records are too few to test the model."
    if "tested_years" not in result.rows and biology != "paper":
        return "These verdicts of an earlier release rest on fitted records. Use rerun for a test."
    name = "The reconstruction" if biology == "paper" else f"The {biology} biology"
    tested = f"{name} was tested on records that no fit has seen."
    return " ".join([tested, *_skill(result), _passes(result)])


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(
    rows=ROWS,
    summary={
        "biology": "The biology that was tested.",
        "districts": "The number of districts.",
        "districts_that_fit": "How many passed every test that could be made.",
        "districts_that_fit_by_chance": "How many would by chance, as in the table `passes`.",
        "district_years": "The number of counts of calves.",
        "calf_efficiency": "The efficiency of calves per adult, each year from the others.",
        "calf_rmse": "The root mean square error of the same.",
        "late_calf_efficiency": "The efficiency for the late years, from the early ones.",
        "late_calf_rmse": "The root mean square error of the same.",
        "weighted_mean_efficiency": "The `calf_efficiency` of a weighted mean of each district's "
        "own counts, which needs no biology.",
        "late_weighted_mean_efficiency": "Its efficiency for the late years.",
        "late_mean_efficiency": "That of the mean of the early years.",
        "late_moving_average_efficiency": "That of the mean of the last three early years.",
        "year_ahead_moving_average_efficiency": "That of the three years before each late year.",
        "least_herd_held_share": "The least `herd_held_share`.",
        "lichen_efficiency": "The efficiency of the predicted surveys. It needs three surveys.",
        "lichen_log_efficiency": "The same in logarithms.",
        "regression_lichen_log_efficiency": "That of the regression in `estimate`, which needs no "
        "biology, with each district predicted from the others.",
        "thin_lichen_observed_calves_per_adult": "The mean count after the winters with under "
        f"{THIN_LICHEN_KG_HA} kg/ha of lichen.",
        "thin_lichen_predicted_calves_per_adult": "The model's, each year from the others.",
    },
    tables={"years": YEARS, "scores": SCORES, "passes": PASSES},
    conclusion=_conclusion,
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
