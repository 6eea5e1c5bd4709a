"""`plan`: the optimal path from a district's present state, and the plans it is compared with."""

from dataclasses import replace
from typing import Annotated, Unpack

from ...calibration.district import CalibratedDistrict
from ...errors import InputError, SolveFailure, require_whole
from ...notes import Kind, Note
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.input_notes import first_district_notes, input_notes
from ...runs.options import LIMITS, Option
from ...runs.parallel import waiting
from ...runs.result import Result
from ...runs.study import Study
from ..income import Utility
from ..path import Plan
from ..planner import best_plan
from ..problem import PlanProblem
from ..start import dead_ends, start_of
from . import YEARS
from .outcome import Outcome

MOST_YEARS = 1000
CUTS = (0.025, 0.05, 0.1, 0.15, 0.25)
"""The limits on the herd's yearly change that a trade-off compares."""

MaxHerdChange = Annotated[
    float | None,
    Option(
        "Greatest yearly rise or fall of the herd, as a fraction.",
        "For no limit, set the parameter `plan.max_herd_change` to None.",
        sets="plan.max_herd_change",
        panel=LIMITS,
    ),
]
SteadyIncome = Annotated[bool, Option("Give up a little value for an even revenue.")]


@question()
def plan(
    district: str | int | None = None,
    *,
    years: Annotated[
        int, Option(f"Years to show, at most {MOST_YEARS:,}. At least 80 are planned.")
    ] = YEARS,
    max_herd_change: MaxHerdChange = None,
    steady_income: SteadyIncome = False,
    price_limits: Annotated[
        bool,
        Option(
            "Solve again without the limits, and without the steady income, for what each costs.",
            flags=("--price-limits/--no-price-limits",),
            panel=LIMITS,
        ),
    ] = False,
    trade_off: Annotated[
        bool,
        Option(
            "Also solve for gentler and harder cuts, and show what each is worth.", panel=LIMITS
        ),
    ] = False,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Find the path of greatest present value from today's herd and lichen.

    It is the model's optimum and not advice to a district, which `brief` gives.

    The parameters named `plan.…` and `limits.…` set limits, and `start.…` another start. Carrying
    on is the district's practice at today's herd, as in `simulate`. Money is discounted from the
    end of each year.
    """
    study = with_options(build_study(**shared, over_years=True), max_herd_change, steady_income)
    years = require_whole("years", years, 1, MOST_YEARS)
    with waiting("Solving the plan", study.progress) as show:
        calibrated = study.one(district)
        notes = [*first_district_notes(study, district), *checked_inputs(study, calibrated, years)]
        try:
            best = best_plan(build_problem(calibrated, years))
        except SolveFailure as failure:
            outcome = Outcome.failed(calibrated, failure)
        else:
            outcome = Outcome.solved(calibrated, best)
            if price_limits:
                show("Solving the plan without its limits, for their cost")
                _add_costs(outcome, best)
            if trade_off:
                outcome.add_trade_off(_gentler_and_harder(study, best))
    arguments = {"years": years, "price_limits": price_limits, "trade_off": trade_off}
    return outcome.result("plan", arguments, study, calibrated, notes)


def with_options(study: Study, max_herd_change: float | None, steady_income: bool) -> Study:
    """`study` with the arguments that stand for parameters."""
    given = {"plan.max_herd_change": max_herd_change, "plan.steady_income": steady_income or None}
    given = {name: value for name, value in given.items() if value is not None}
    return study.with_values(given) if given else study


def checked_inputs(study: Study, calibrated: CalibratedDistrict, years: int) -> list[Note]:
    """The notes on the inputs of a plan that shows `years`. Raises `InputError` for bad ones."""
    p, notes = calibrated.p, input_notes(study, "plan", [calibrated])
    if p["limits.fixed_lichen_kg_ha"] is not None:
        raise InputError(
            "A plan cannot use limits.fixed_lichen_kg_ha. Set plan.lichen_target_kg_ha instead."
        )
    if calibrated.parameters.is_users("plan.swing_aversion") and not p["plan.steady_income"]:
        text = "Setting plan.swing_aversion has no effect without a steady income."
        notes.append(Note(Kind.WARNING, "no effect", text))
    for stage in p.stages:
        if stage.from_year >= _years_foreseen(years):
            year = calibrated.district.named_year(stage.from_year)
            text = f"The change from {year} comes after the last year planned, and has no effect."
            notes.append(Note(Kind.WARNING, "changes", text))
    today = {"start.reindeer": calibrated.reindeer, "start.lichen_kg_ha": calibrated.lichen_kg_ha}
    unknown = [name for name, value in today.items() if value is None]
    if unknown and p["start.state"] == "observed":
        text = f"The data give no {' or '.join(unknown)}, so the plan starts from the optimum's."
        notes.append(Note(Kind.WARNING, "start", text))
    return notes


def _years_foreseen(years_shown: int) -> int:
    """Showing fewer years than usual must not change a plan."""
    return max(years_shown, YEARS)


def build_problem(calibrated: CalibratedDistrict, years: int) -> PlanProblem:
    """The problem of a plan that shows `years`. Raises `SolveFailure` if it lacks an optimum."""
    p, start = calibrated.p, start_of(calibrated)
    if faults := list(dead_ends(start, p)):
        raise InputError(*faults)
    foreseen = tuple(stage for stage in p.stages if stage.from_year < _years_foreseen(years))
    return PlanProblem.of(calibrated.district, p.with_stages(foreseen), start, years)


def _add_costs(outcome: Outcome, best: Plan) -> None:
    """Add to the summary what `best` would gain without its limits, and without a steady income."""
    problem = best.problem
    freer = {"limits": problem.varied(dict.fromkeys(problem.limits)) if problem.limits else None}
    if problem.p["plan.steady_income"]:
        freer["steady_income"] = replace(problem, utility=Utility())
    for name, other in freer.items():
        found = _attempt(other) if other else best
        if isinstance(found, SolveFailure):
            outcome.summary[f"cost_of_{name}_eur"] = None
            demand = name.replace("_", " ")
            outcome.failures.append(
                f"The plan is valid, but the cost of its {demand} is unknown: {found}."
            )
        else:
            outcome.summary[f"cost_of_{name}_eur"] = found.value_eur - best.value_eur


def _gentler_and_harder(study: Study, best: Plan) -> dict[float | None, Plan | SolveFailure]:
    """The plan for each limit on the herd's yearly change, as if the user had asked for it."""
    own = best.problem.p["plan.max_herd_change"]
    cuts = [cut for cut in CUTS if cut != own]
    problems = [best.problem.with_max_herd_change(cut) for cut in cuts]
    plans = study.run(_attempt, problems, "Solving gentler and harder cuts")
    return {own: best, **dict(zip(cuts, plans, strict=True))}


def _attempt(problem: PlanProblem) -> Plan | SolveFailure:
    """A failure beside the plan is reported with it, and does not cost the user the plan."""
    try:
        return best_plan(problem)
    except SolveFailure as failure:
        return failure
