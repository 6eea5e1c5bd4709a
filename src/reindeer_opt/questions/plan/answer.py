"""`plan`: the optimal path from a district's present state."""

from typing import Any, Unpack

from ...optimization.plans.planner import Planner
from ...optimization.plans.problem import PlanProblem
from ...results.result import Result
from ...solver.ipopt import SolveFailure
from ...study.arguments import PathOptions, build_study, question
from ...study.study import Study
from . import YEARS
from .comparisons import CUTS, Attempt, add_biology, add_cost, add_trade_off
from .outcome import Outcome, failed, solved
from .setting import build_problem, checked_values, with_options


@question()
def plan(
    district: str | int | None = None,
    *,
    years: int = YEARS,
    max_herd_change: float | None = None,
    steady_income: bool = False,
    price_limits: bool = True,
    trade_off: bool = False,
    other_biology: bool = True,
    **shared: Unpack[PathOptions],
) -> Result:
    """Maximize present value from the last survey and the observed herd, year 0 in the rows.

    `max_herd_change` is a fraction, by default 0.15. The parameters named `plan.…` and `limits.…`
    set further limits, and `start.…` another start. `steady_income` gives up a little value for
    an even revenue and herd. The table `classes` has each year's slaughter by age and sex, and
    `carrying_on` the years of today's herd.

    Three options solve further plans: `price_limits` for the cost of the limits and of a steady
    income, `trade_off` for gentler and harder cuts, and `other_biology` beside a fitted biology.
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
    chosen = study.one(district)
    p, notes = checked_values(study, chosen, years)
    try:
        problem, assumptions = build_problem(study, chosen, p, years)
        notes += assumptions
        other = study.other_biology([chosen]) if other_biology else None
        outcome = _solved_with_others(study, problem, price_limits, trade_off, other)
    except SolveFailure as failure:
        outcome = failed(chosen, p, failure)
    arguments = {"years": years, "price_limits": price_limits}
    arguments |= {"trade_off": trade_off, "other_biology": other_biology}
    return outcome.result("plan", arguments, study, chosen, notes)


def _solved_with_others(
    study: Study, asked: PlanProblem, price_limits: bool, trade_off: bool, other: Study | None
) -> Outcome:
    planner, district, years = Planner(), asked.district, asked.years_shown
    problem, change = planner.with_floors(asked), asked.p["plan.max_herd_change"]
    tasks: dict[Any, tuple[Planner, PlanProblem]] = {}
    if other:
        theirs, _ = build_problem(other, district, checked_values(other, district, years)[0], years)
        tasks["biology"] = (own := Planner()), own.with_floors(theirs)
    if price_limits and problem.limits:
        tasks["limits"] = planner, problem.varied(dict.fromkeys(problem.limits))
    if price_limits and problem.p["plan.steady_income"]:
        tasks["steady_income"] = planner, problem.varied({"plan.steady_income": False})
    cuts = [cut for cut in CUTS if trade_off and cut != change]
    for cut in cuts:
        tasks[cut] = planner, planner.with_floors(asked.varied({"plan.max_herd_change": cut}))

    best = planner.best_or_explain(problem)
    outcome = solved(problem, best)
    beside = {name: _attempt(*task) for name, task in tasks.items()}
    if price_limits:
        outcome.summary["limits"] = problem.limits
        add_cost(outcome, "limits", best, beside.get("limits", best))
    if "steady_income" in beside:
        add_cost(outcome, "steady_income", best, beside["steady_income"])
    if trade_off:
        add_trade_off(outcome, problem, {change: best} | {cut: beside[cut] for cut in cuts})
    if other:
        _, theirs = tasks["biology"]
        add_biology(outcome, study.biology, best, other.biology, theirs, beside["biology"])
    return outcome


def _attempt(planner: Planner, problem: PlanProblem) -> Attempt:
    try:
        return planner.best(problem)
    except SolveFailure as failure:
        return failure
