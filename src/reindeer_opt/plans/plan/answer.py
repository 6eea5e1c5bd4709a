"""`plan`: the optimal path from a district's present state, and the plans it is compared with."""

from functools import partial
from typing import Annotated, Unpack

from ...advice.year_tables import named_year
from ...calibration.district import FittedDistrict
from ...errors import InputError, require_whole
from ...inputs.parameters.reindeer import unused_by
from ...model.values import ParameterValues
from ...notes import Kind, Note
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.input_notes import first_district_notes, input_notes
from ...runs.options import LIMITS, Option
from ...runs.parallel import waiting
from ...runs.result import Result
from ...runs.study import Study, require_whole_target
from ...solver.ipopt import SolveFailure
from ..path import Plan
from ..planner import Planner, with_floors
from ..problem import PlanProblem
from ..start import dead_ends, present_state, unlimited_optimum
from . import YEARS
from .outcome import Outcome

MOST_YEARS = 1000
CUTS = (0.025, 0.05, 0.1, 0.15, 0.25)
"""The limits on the herd's yearly change that a trade-off compares."""

MaxHerdChange = Annotated[
    float | None,
    Option(
        "Greatest yearly rise or fall of the herd, as a fraction.",
        "Left out, it is `plan.max_herd_change`, which `None` there lifts.",
        sets="plan.max_herd_change",
        panel=LIMITS,
    ),
]
SteadyIncome = Annotated[bool, Option("Give up a little value for an even revenue and herd.")]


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
            panel=LIMITS,
        ),
    ] = True,
    trade_off: Annotated[
        bool,
        Option(
            "Also solve for gentler and harder cuts, and show what each is worth.", panel=LIMITS
        ),
    ] = False,
    other_biology: Annotated[
        bool, Option("With a fitted biology, show the other one beside it.")
    ] = True,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Find the path of greatest present value from the last survey and the observed herd.

    It is the model's optimum and not advice to a district, which `brief` gives.

    The parameters named `plan.…` and `limits.…` set limits, and `start.…` another start. Carrying
    on is the district's recorded practice at today's herd. Money is discounted from the end of each
    year. Under a fitted biology the table `fitted` is as in `optimize`.
    """
    study = with_options(build_study(**shared, over_years=True), max_herd_change, steady_income)
    return compute_plan(study, district, years, price_limits, trade_off, other_biology)


def compute_plan(
    study: Study,
    district: str | int | None,
    years: int,
    price_limits: bool = False,
    trade_off: bool = False,
    other_biology: bool = False,
) -> Result:
    """`plan` of a study. By default it solves no further plans."""
    years, chosen = require_whole("years", years, 1, MOST_YEARS), study.one(district)
    with waiting(f"Finding the steady states of district {chosen.name}", study.progress):
        fit = study.fit(chosen)
        notes = [*first_district_notes(study, district), *checked_inputs(study, fit, years)]
        try:
            problem, assumptions = build_problem(fit, years)
            notes += assumptions
            other = study.other_biology([chosen]) if other_biology else None
            outcome = _solved_with_others(study, problem, price_limits, trade_off, other)
        except SolveFailure as failure:
            outcome = Outcome.failed(fit, failure)
    arguments = {"years": years, "price_limits": price_limits}
    arguments |= {"trade_off": trade_off, "other_biology": other_biology}
    return outcome.result("plan", arguments, study, chosen, notes)


def with_options(study: Study, max_herd_change: float | None, steady_income: bool) -> Study:
    """`study` with the arguments that stand for parameters."""
    given = {"plan.max_herd_change": max_herd_change, "plan.steady_income": steady_income or None}
    given = {name: value for name, value in given.items() if value is not None}
    return study.with_values(given) if given else study


def checked_inputs(study: Study, fit: FittedDistrict, years: int) -> list[str]:
    """The notes on the inputs of a plan that shows `years`. Raises `InputError` for bad ones."""
    require_whole_target(fit.p)
    if fit.p["limits.fixed_lichen_kg_ha"] is not None:
        raise InputError(
            "A plan cannot use limits.fixed_lichen_kg_ha. Set plan.lichen_target_kg_ha instead."
        )
    notes = input_notes(study, [fit.district], unused_by("plan"))
    for stage in fit.p.stages:
        if stage.from_year >= years:
            year = named_year(fit.district, stage.from_year)
            late = f"The change from {year} comes after the last year shown"
            if stage.from_year < _years_foreseen(years):
                notes.append(f"{late}, and the plan prepares for it.")
            else:
                notes.append(Note(Kind.WARNING, "changes", f"{late}, and it has no effect."))
    return notes


def _years_foreseen(years_shown: int) -> int:
    """Showing fewer years than usual must not change a plan."""
    return max(years_shown, YEARS)


def build_problem(fit: FittedDistrict, years: int) -> tuple[PlanProblem, list[str]]:
    """The problem, and notes on its start. Raises `SolveFailure` if there is no optimum to copy."""
    foreseen = tuple(stage for stage in fit.p.stages if stage.from_year < _years_foreseen(years))
    district, p = fit.district, fit.p.with_stages(foreseen)
    start, notes = present_state(district, unlimited_optimum(district, p), p)
    if faults := list(dead_ends(start)):
        raise InputError(*faults)
    return PlanProblem(district, p, start, years), notes


def _solved_with_others(
    study: Study, given: PlanProblem, price_limits: bool, trade_off: bool, other: Study | None
) -> Outcome:
    """The plan, and then those that it is compared with, which reuse its translated programs."""
    planner, district = Planner(), given.district
    with waiting("Solving the plan", study.progress) as show:
        best = planner.best(with_floors(given))
        outcome = Outcome.solved(study, best)
        if price_limits:
            show("Solving the plan without its limits, for their cost")
            outcome.summary["limits"] = tuple(given.limits)
            _add_cost(outcome, "limits", planner, best, dict.fromkeys(given.limits))
        if price_limits and given.p["plan.steady_income"]:
            show("Solving the plan without a steady income, for its cost")
            _add_cost(outcome, "steady_income", planner, best, {"plan.steady_income": False})
        if trade_off:
            change = given.p["plan.max_herd_change"]
            cuts = [cut for cut in CUTS if cut != change]
            problems = [given.varied({"plan.max_herd_change": cut}) for cut in cuts]
            label = "Solving gentler and harder cuts"
            plans = study.run(partial(_attempt, planner), problems, label)
            outcome.add_trade_off({change: best, **dict(zip(cuts, plans, strict=True))})
        if other:
            show(f"Solving the plan under the {other.biology} biology")
            # The first biology's programs are of no more use, and are freed before more are made.
            planner = Planner()
            problem, _ = build_problem(other.fit(district), given.years_shown)
            outcome.add_biology(study.biology, best, other, _attempt(planner, problem))
    return outcome


def _attempt(planner: Planner, problem: PlanProblem) -> Plan | SolveFailure:
    """A failure beside the plan is reported with it, and does not cost the user the plan."""
    try:
        return planner.best(with_floors(problem))
    except SolveFailure as failure:
        return failure


def _add_cost(
    outcome: Outcome, name: str, planner: Planner, best: Plan, lifted: ParameterValues
) -> None:
    """Add to the summary what `best` would gain if the demands of this `name` were `lifted`."""
    field, value_eur = f"cost_of_{name}_eur", best.value_eur
    try:
        freer_eur = (
            planner.freer_value_eur(best.problem.varied(lifted), best) if lifted else value_eur
        )
    except SolveFailure as failure:
        outcome.summary[field] = None
        what = name.replace("_", " ")
        outcome.failures.append(
            f"The plan is valid, but the cost of its {what} is unknown: {failure}."
        )
    else:
        # The plan is open to the freer problem too, whose optimum is only a local one.
        outcome.summary[field] = max(freer_eur - value_eur, 0.0)
