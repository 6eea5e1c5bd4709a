"""A plan's Pyomo model itself, for users who want constraints of their own."""

from itertools import islice
from typing import Any, Unpack

import pyomo.core as pyo

from ...errors import InputError, require_whole
from ...model.economy import Accounts
from ...optimization.plans.guess import guessed_years
from ...optimization.plans.model import build_plan_model
from ...optimization.plans.path import Plan
from ...optimization.plans.planner import (
    HIDDEN_YEARS,
    Planner,
    longest_stretch,
    planned,
    transition_stretch,
)
from ...optimization.plans.problem import PlanProblem
from ...optimization.plans.program import DOUBTFUL, USUAL, PlanProgram
from ...optimization.user_edits import PRICE_COLUMNS, Edits
from ...parallel import waiting
from ...results.frames import typed_frame
from ...results.result import Result
from ...solver.ipopt import SolveFailure
from ...solver.program import Program
from ...study.arguments import PathOptions, build_study, question
from ...study.study import Study
from ...wording import Caution
from .inputs import build_problem, checked_values, with_options
from .outcome import Outcome, failed, solved

_YEARS = 50
_NOTICEABLE_GAP = 0.005
_CLEAR_MISS = 1e-3
"""In units of the scaled variables, and far above the solver's tolerance."""


@question()
def plan_model(
    district: str | int,
    *,
    years: int = _YEARS,
    max_herd_change: float | None = None,
    steady_income: bool = False,
    **shared: Unpack[PathOptions],
) -> Any:
    """One district's plan as a Pyomo `ConcreteModel`, to add constraints to and to `solve_plan`.

    Write them in terms of `reindeer[t]`, `animals[t, sex, age]`, `slaughtered[t, sex, age]`,
    `meat_kg[t]`, `lichen_kg_ha[t]`, `feed_kg_per_reindeer[t]`, `net_revenue_eur[t]` and
    `present_value_eur`. The set `years` runs at least 20 years past those that the result shows.

    Arguments:
        years: The years to show: at most 230, and at most 40 at the highest interest.
        max_herd_change, steady_income: As in `plan`.
    """
    study = with_options(build_study(**shared, over_years=True), max_herd_change, steady_income)
    years, chosen = require_whole("years", years, 1), study.one(district)
    p, notes = checked_values(study, chosen, years)
    if years > (most := longest_stretch(p["economy.interest"]) - HIDDEN_YEARS):
        raise InputError(f"At this interest one model can show at most {most} years, not {years}.")
    try:
        problem, assumptions = build_problem(study, chosen, p, years)
        problem = Planner().with_floors(problem)
        solved_years = max(
            years + HIDDEN_YEARS, *(transition_stretch(problem, end) for end in problem.ends.states)
        )
    except SolveFailure as failure:
        raise InputError(f"District {chosen.name} has no plan to build: {failure}.") from failure
    model = build_plan_model(problem, range(solved_years), named=True)
    # A function is shared by a clone of the model, where the inputs themselves would be copied.
    model._plan_inputs = lambda: (study, problem, [*notes, *assumptions])
    return model


def solve_plan(model: Any) -> Result:
    """Solve a `plan_model` as `plan` would, and load the best solution into it.

    If you have changed `net_revenue_eur` up to the model's last year, the present value takes the
    change to go on for ever. Constraints end with the model's years.

    Arguments:
        model: A model from `plan_model`, with your edits.

    Rows: As in `plan`.

    Summary: As in `plan`, and:
        objective: The value of your own objective, if you gave one.

    Table constraints: Each constraint that you added.
        constraint: Its name.
        value, lower, upper: The value of its body, and its bounds.
        binds: Whether the value is at a bound.
        shadow_price: The gain from loosening it by one unit, discounted to today.
        unit: The unit of that price.
    """
    if not hasattr(model, "_plan_inputs"):
        raise InputError("solve_plan takes a model made by plan_model.")
    study, problem, notes = model._plan_inputs()
    edits = Edits(model, model._original, euros=model.present_value_eur)
    if edits.rows or edits.changed or edits.has_own_objective:
        notes.append(
            f"Your edits apply to the model's {len(model.years)} years. The steady state in the "
            "summary, and carrying on, know nothing of them."
            + " So plan.settling, which pulls the revenue towards that state's, is taken as 0."
            * problem.p["plan.steady_income"]
        )
        problem = problem.varied({"plan.settling": 0})
    try:
        with waiting("Solving the plan", study.progress):
            outcome = _best(study, model, edits, problem)
    except SolveFailure as failure:
        edits.program.load(None)
        if names := list(dict.fromkeys(row.parent_component().name for row in edits.rows)):
            reason = f"no plan was found that meets {', '.join(names)}: {failure}"
            infeasible = failure.infeasible or _cannot_be_met(edits, problem)
            failure = SolveFailure(reason, infeasible=infeasible)
        outcome = failed(problem.district, problem.p, failure)
    arguments = {"years": problem.years_shown}
    return outcome.result("solve_plan", arguments, study, problem.district, notes)


def _best(study: Study, model: Any, edits: Edits, problem: PlanProblem) -> Outcome:
    program, found, failures = PlanProgram(model, edits.program), [], []
    for end in problem.ends.states:
        guess = list(islice(guessed_years(problem, end), program.years))
        try:
            years, point = program.solve(problem, [], guess, end, DOUBTFUL if edits.rows else USUAL)
            if broken := edits.broken(point.x):
                raise SolveFailure(f"the solver's answer breaks {', '.join(broken)}")
        except SolveFailure as failure:
            failures.append(failure)
            continue
        edits.program.load(point.x)
        goal = (
            model.present_value_eur if edits.in_euros else -edits.objective.sense * edits.objective
        )
        found.append((pyo.value(goal), end, years, point))
    if not found:
        raise failures[0]
    _, end, years, point = max(found, key=lambda each: each[0])
    program.aim(problem, [], end)
    edits.program.load(point.x)

    kept = years[:-HIDDEN_YEARS]
    if edits.changed:
        area_ha = problem.district.lichen_pasture_ha
        kept = [
            year._replace(accounts=_earning(year.accounts, pyo.value(revenue) / area_ha))
            for year, revenue in zip(kept, model.net_revenue_eur.values(), strict=False)
        ]
    outcome = solved(study, problem, plan := planned(problem, kept))
    prices = edits.prices(point.x, point, per=" of present value" * edits.in_euros)
    outcome.tables["constraints"] = typed_frame(prices, PRICE_COLUMNS)
    if problem.p["economy.interest"] > 0:
        outcome.summary["present_value_eur"], notes = _present_value_eur(model, edits, plan)
        outcome.notes[:0] = notes
    if edits.has_own_objective:
        outcome.summary["objective"] = pyo.value(edits.objective)
    outcome.notes += [f"One of the starts gave no plan: {failure}." for failure in failures]
    return outcome


def _cannot_be_met(edits: Edits, problem: PlanProblem) -> bool:
    """Whether the plan that comes nearest to the user's constraints still misses them."""
    program, end = Program(model := edits.elastic()), problem.ends.states[0]
    guess = list(islice(guessed_years(problem, end), len(model.years)))
    try:
        _, point = PlanProgram(model, program).solve(problem, [], guess, end, DOUBTFUL)
    except SolveFailure as failure:
        return failure.infeasible
    return bool(point.x[program.index(model.missed.values())].max() > _CLEAR_MISS)


def _present_value_eur(model: Any, edits: Edits, plan: Plan) -> tuple[float, list[str]]:
    """The value of an edited plan, and a note on what the time after the model's years adds."""
    ending_eur, lasting_eur = pyo.value(model.present_value_eur), plan.repeated_value_eur
    years, last = len(model.years), model.net_revenue_eur[model.years.last()]
    if any(revenue is last for revenue in edits.changed):
        notes = [
            "The present value takes your change of the revenue to go on for ever. If it ended "
            f"with the model's {years} years, the value would be {ending_eur:,.0f} €."
        ]
        far = Caution(
            "Your edits lead far from the steady state whose prices value the last year, so the "
            "plan may depend on the horizon. Compare it with one of more years."
        )
        return lasting_eur, notes if plan.reaches_end else [far, *notes]
    if edits.rows and abs(lasting_eur - ending_eur) > _NOTICEABLE_GAP * abs(ending_eur):
        note = Caution(
            f"Your constraints end with the model's {years} years. If the plan went on as it does "
            f"around year {len(plan.years)}, its value would be about {lasting_eur:,.0f} €."
        )
        return ending_eur, [note]
    return ending_eur, []


def _earning(accounts: Accounts, net_revenue_eur: float) -> Accounts:
    """The accounts with a user's own net revenue, the difference booked as a pasture cost."""
    cost_eur = accounts.pasture_cost_eur + accounts.net_revenue_eur - net_revenue_eur
    return accounts._replace(pasture_cost_eur=cost_eur)
