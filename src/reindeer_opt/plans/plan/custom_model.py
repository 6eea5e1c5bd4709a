"""A plan's Pyomo model itself, for users who want constraints of their own."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Unpack

import pandas as pd
import pyomo.core as pyo

from ...calibration.district import CalibratedDistrict
from ...errors import InputError, SolveFailure, require_whole
from ...model.economy import Accounts
from ...model.simulation import Year
from ...notes import Kind, Note
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.parallel import waiting
from ...runs.result import Result
from ...solver.program import Model, Point
from ...steady.columns import CONSTRAINTS
from ...steady.state import SteadyState
from ...steady.user_edits import Edits
from ..feasibility import require_feasible_edits
from ..model import aim_at, build_plan_model
from ..path import Plan
from ..planner import (
    DISCARDED_YEARS,
    longest_horizon,
    require_feasible_limits,
    transition_horizon,
)
from ..problem import PlanProblem
from ..program import PlanProgram
from .answer import MaxHerdChange, SteadyIncome, build_problem, checked_inputs, with_options
from .outcome import Outcome

_YEARS = 50
_NOTICEABLE_GAP = 0.005
"""A present value that depends on the model's last year by more than this share gets a caution."""


class _Solution(NamedTuple):
    """A local optimum of the user's model, from a start towards `target`."""

    objective: float
    target: SteadyState
    years: list[Year]
    point: Point


@question()
def plan_model(
    district: str | int,
    *,
    years: int = _YEARS,
    max_herd_change: MaxHerdChange = None,
    steady_income: SteadyIncome = False,
    **shared: Unpack[WorkerOptions],
) -> Model:
    """One district's plan as a Pyomo `ConcreteModel`, to add constraints to and to `solve_plan`.

    Write them in terms of `reindeer[t]`, `animals[t, sex, age]`, `slaughtered[t, sex, age]`,
    `meat_kg[t]`, `lichen_kg_ha[t]`, `feed_kg_per_reindeer[t]`, `net_revenue_eur[t]` and
    `present_value_eur`. The set `years` runs at least 20 years past those that the result shows.

    Arguments:
        years: The years to show: at most 230, and at most 40 at the highest interest.
    """
    study = with_options(build_study(**shared, over_years=True), max_herd_change, steady_income)
    years, calibrated = require_whole("years", years, 1), study.one(district)
    notes = checked_inputs(study, calibrated, years)
    longest = longest_horizon(calibrated.p["economy.interest"])
    if years + DISCARDED_YEARS > longest:
        most = longest - DISCARDED_YEARS
        raise InputError(f"At this interest one model can show at most {most} years, not {years}.")
    try:
        problem = build_problem(calibrated, years)
        horizons = [transition_horizon(problem, target) for target in problem.steady.states]
        solved_years = max(years + DISCARDED_YEARS, *horizons)
    except SolveFailure as failure:
        raise InputError(f"District {calibrated.name} has no plan: {failure}.") from failure
    model = build_plan_model(problem, range(solved_years), named=True)
    # A function is shared by a clone of the model, where the inputs themselves would be copied.
    model._plan_inputs = lambda: (study, calibrated, problem, list(notes))
    return model


def solve_plan(model: Model) -> Result:
    """Solve a `plan_model` as `plan` would, and load the best solution into it.

    If you have changed `net_revenue_eur` up to the model's last year, the present value takes the
    change to go on for ever. Constraints end with the model's years.

    Arguments:
        model: A model from `plan_model`, with your edits.

    Rows: As in `plan`, as are the tables. The table `constraints` has your constraints' prices.

    Summary: As in `plan`. If you gave an objective of your own, `objective` is its value.
    """
    if not hasattr(model, "_plan_inputs"):
        raise InputError("solve_plan takes a model made by plan_model.")
    study, calibrated, problem, notes = model._plan_inputs()
    edits = Edits(model, model._original, euros=model.utility_eur)
    if edits.is_edited:
        text = (
            f"Your edits apply to the model's {len(model.years)} years. The steady state in the "
            "summary, and carrying on, know nothing of them."
        )
        notes.append(Note(Kind.NOTE, "edits", text))
    try:
        with waiting("Solving the plan", study.progress):
            outcome = _best(calibrated, model, edits, problem)
    except SolveFailure as failure:
        edits.program.load(None)
        outcome = Outcome.failed(calibrated, failure)
    arguments = {"years": problem.years_shown}
    return outcome.result("solve_plan", arguments, study, calibrated, notes)


def _best(
    calibrated: CalibratedDistrict, model: Model, edits: Edits, problem: PlanProblem
) -> Outcome:
    """The best of a solve towards each steady state, with the prices of the user's constraints."""
    require_feasible_limits(problem)
    if edits.rows:
        require_feasible_edits(model, edits, problem)
    program = PlanProgram(model, edits.program)
    found: list[_Solution] = []
    failures: list[SolveFailure] = []
    for target in problem.steady.states:
        try:
            found.append(_solution(model, edits, program, problem, target))
        except SolveFailure as failure:
            failures.append(failure)
    if not found:
        names = ", ".join(dict.fromkeys(row.parent_component().name for row in edits.rows))
        meeting = f"no plan was found that meets {names}: " if names else ""
        raise SolveFailure(f"{meeting}{failures[0]}", infeasible=failures[0].infeasible)
    _, target, years, point = max(found, key=lambda solution: solution.objective)
    aim_at(model, problem, target)
    edits.program.load(point.x)

    kept = years[:-DISCARDED_YEARS]
    if edits.changed:
        area_ha = problem.district.lichen_pasture_ha
        kept = [
            year._replace(accounts=_earning(year.accounts, pyo.value(revenue) / area_ha))
            for year, revenue in zip(kept, model.net_revenue_eur.values(), strict=False)
        ]
    plan = Plan(problem, kept)
    outcome = Outcome.solved(calibrated, plan)
    outcome.tables["constraints"] = _prices(edits, point, plan)
    if plan.interest > 0:
        outcome.summary["present_value_eur"], notes = _present_value_eur(model, edits, plan)
        outcome.summary["objective"] = _objective_eur(model, plan, outcome.summary)
        outcome.notes[:0] = notes
    if edits.has_own_objective:
        outcome.summary["objective"] = pyo.value(edits.objective)
    for why in failures:
        text = f"There may be a better plan, because one of the starts gave none: {why}."
        outcome.notes.append(Note(Kind.WARNING, "local optimum", text))
    return outcome


def _solution(
    model: Model, edits: Edits, program: PlanProgram, problem: PlanProblem, target: SteadyState
) -> _Solution:
    guess = problem.guess(target, program.years)
    # An edit may need or reward the oldest classes, which no steady state then shows.
    years, point = program.solve(problem, target, guess, all_classes=edits.is_edited)
    if broken := edits.broken(point.x):
        raise SolveFailure(f"the solver's answer breaks {', '.join(broken)}")
    edits.program.load(point.x)
    goal = model.utility_eur if edits.in_euros else -edits.objective.sense * edits.objective
    return _Solution(pyo.value(goal), target, years, point)


def _prices(edits: Edits, point: Point, plan: Plan) -> pd.DataFrame:
    """The user's constraints, each with what loosening it adds to the summary's objective."""
    utility = plan.problem.utility
    if not edits.in_euros:
        return CONSTRAINTS.frame(edits.prices(point.x, point))
    per = " of the objective" if utility.aversion else " of present value"
    table = CONSTRAINTS.frame(edits.prices(point.x, point, per))
    # The solver prices in utility, and the summary counts the even revenue that is worth as much.
    table["shadow_price"] /= utility.slope(plan.even_revenue_eur_ha(utility))
    return table


def _objective_eur(model: Model, plan: Plan, summary: Mapping[str, Any]) -> float:
    """As `Plan.objective_eur`, at some interest, but with the edits of all the model's years."""
    utility, perpetuity_ha = plan.problem.utility, plan.area_ha / plan.interest
    if not utility.aversion:
        return float(summary["present_value_eur"])
    return perpetuity_ha * utility.revenue_of(pyo.value(model.utility_eur) / perpetuity_ha)


def _present_value_eur(model: Model, edits: Edits, plan: Plan) -> tuple[float, list[Note]]:
    """The value of an edited plan, and a note on what the time after the model's years adds."""
    ending_eur, lasting_eur = pyo.value(model.present_value_eur), plan.repeated_value_eur
    years, last = len(model.years), model.net_revenue_eur[model.years.last()]
    if any(revenue is last for revenue in edits.changed):
        text = (
            "The present value takes your change of the revenue to go on for ever. If it ended "
            f"with the model's {years} years, the value would be {ending_eur:,.0f} €."
        )
        notes = [Note(Kind.NOTE, "lasting edit", text)]
        far = Note(
            Kind.WARNING,
            "horizon",
            "Your edits lead far from the steady state whose prices value the last year, so the "
            "plan may depend on the horizon. Compare it with one of more years.",
        )
        return lasting_eur, notes if plan.reaches_steady_state else [far, *notes]
    if edits.rows and abs(lasting_eur - ending_eur) > _NOTICEABLE_GAP * abs(ending_eur):
        note = Note(
            Kind.WARNING,
            "horizon",
            f"Your constraints end with the model's {years} years. If the plan went on as it does "
            f"around year {len(plan.years)}, its value would be about {lasting_eur:,.0f} €.",
        )
        return ending_eur, [note]
    return ending_eur, []


def _earning(accounts: Accounts, net_revenue_eur: float) -> Accounts:
    """The accounts with a user's own net revenue, the difference booked as a pasture cost."""
    cost_eur = accounts.pasture_cost_eur + accounts.net_revenue_eur - net_revenue_eur
    return accounts._replace(pasture_cost_eur=cost_eur)
