"""`plan`: the optimal path from a district's present state."""

from functools import partial
from typing import Unpack

from ...errors import require_whole
from ...optimization.plans.path import Plan
from ...optimization.plans.planner import Planner
from ...optimization.plans.problem import PlanProblem
from ...parallel import waiting
from ...results.result import Result
from ...solver.ipopt import SolveFailure
from ...study.arguments import PathOptions, build_study, question
from ...study.notes import first_district_notes
from ...study.study import Study
from . import MOST_YEARS, YEARS
from .comparisons import CUTS, Attempt, add_biology, add_cost, add_trade_off
from .inputs import build_problem, checked_values, with_options
from .outcome import Outcome, failed, solved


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
    """Find the path of greatest present value from the last survey and the observed herd.

    The parameters named `plan.…` and `limits.…` set limits, and `start.…` another start. Animals
    are corrected for those that a count misses, unless a name says "counted". Carrying on is the
    district's recorded practice at today's herd. Money is discounted from the end of each year.

    Arguments:
        years: The years to show, at most 1,000. At least 80 are planned.
        max_herd_change: The greatest yearly rise or fall of the herd, as a fraction. Left out, it
            is `plan.max_herd_change`, 0.15.
        steady_income: Whether to give up a little value for an even revenue and herd.
        price_limits: Whether to solve again without the limits, and without the steady income,
            for what each costs.
        trade_off: Whether to solve again for yearly changes of 2.5, 5, 10, 15 and 25%.
        other_biology: Under a fitted biology, whether to solve again under the other one.

    Rows:
        year: Years from the last count, which is year 0.
        calendar_year, slaughter_year: The autumn that opens the year, and the one that closes it.
        reindeer, counted_reindeer: The winter herd, and what a count would find of it.
        lichen_kg_ha: The lichen as the year opens, kg/ha.
        feed_kg_per_reindeer: The winter's feed, kg an animal.
        slaughtered, calves_slaughtered, females_slaughtered, males_slaughtered: The animals
            slaughtered in the autumn that closes the year.
        meat_kg: Their carcass weight, kg.
        net_revenue_eur: The year's income less its costs, €.
        weight_loss_pct: The animals' loss of weight over the winter, %.
        mated_share: The share of females mated in the rut before the year.
        carry_on_lichen_kg_ha, carry_on_net_revenue_eur: The lichen and revenue of carrying on.

    Summary:
        district: The district's name.
        status: "optimal", "infeasible" or "failed". Without a plan most other fields are absent.
        interest: The yearly interest, as a fraction.
        start_year: The calendar year of year 0, if the district has counts.
        present_value_eur, carry_on_present_value_eur: The value today of the whole future under
            the plan and under carrying on, €. At no interest, that of the years shown.
        present_value_of_years_shown_eur, carry_on_present_value_of_years_shown_eur: The same for
            the rows alone, €.
        steady_states: How many optimal steady states coexist.
        steady_reindeer, steady_counted_reindeer, steady_lichen_kg_ha, steady_net_revenue_eur: The
            steady state nearest to the plan's last 20 years.
        reaches_regime: How that state's herd is wintered, if those years average within 15% of it.
        transition_cost_eur: The most that the plan falls behind carrying on, discounted, €.
        payback_year: The year from which the plan stays ahead of carrying on, if any.
        smallest_herd, smallest_herd_year: The smallest winter herd, and its year.
        deepest_cut_pct: How far that herd lies under today's, %.
        years_of_loss: The years with a negative net revenue, among the first 100.
        lichen_recovered_year: The year from which the lichen stays within 5% of its steady level.
        steady_revenue_year: The year from which the revenue stays within 5% of its later mean.
        limits: The names of the limits in force.
        cost_of_limits_eur, cost_of_steady_income_eur: What a plan without them would add to the
            present value, €.

    Table classes: The herd and the slaughter of each year, by class.
        sex, age: The class. Calves have age 0, and `slaughtered` goes by the age at slaughter.
        slaughter_share: The share of the class that is slaughtered.

    Table carrying_on: The years of carrying on, with the columns of the rows.

    Table trade_off: One plan for each limit on the herd's yearly change.
        max_herd_change_pct: That limit, %.
        value_change_pct: Its present value against that of the plan in the rows, %.
        smallest_counted_herd: What a count would find of the smallest herd.

    Table biologies: The best plan under each fitted biology.
        biology: "fed" or "foraging".
        first_slaughter: The animals slaughtered at the end of year 0.
        reindeer_in_ten_years, counted_reindeer_in_ten_years: The winter herd of year 10.
        ten_year_herd_change_pct: Its change from today, %.
        lichen_in_ten_years_kg_ha: The lichen of year 10, kg/ha.

    Table other_biology: The plan under the other fitted biology, with the columns of the rows.

    Table fitted: What a fitted biology has fitted, as in `optimize`.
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
        p, notes = checked_values(study, chosen, years)
        try:
            problem, assumptions = build_problem(study, chosen, p, years)
            notes += assumptions
            other = study.other_biology([chosen]) if other_biology else None
            outcome = _solved_with_others(study, problem, price_limits, trade_off, other)
        except SolveFailure as failure:
            outcome = failed(chosen, p, failure)
    notes = [*first_district_notes(study, district), *notes]
    arguments = {"years": years, "price_limits": price_limits}
    arguments |= {"trade_off": trade_off, "other_biology": other_biology}
    return outcome.result("plan", arguments, study, chosen, notes)


def _solved_with_others(
    study: Study, given: PlanProblem, price_limits: bool, trade_off: bool, other: Study | None
) -> Outcome:
    """The plan, and then those that it is compared with, which reuse its translated programs."""
    planner, district, years = Planner(), given.district, given.years_shown
    with waiting("Solving the plan", study.progress) as show:
        problem = planner.with_floors(given)
        best = planner.best_or_explain(problem)
        outcome = solved(study, problem, best)
        if price_limits:
            show("Solving the plan without its limits, for their cost")
            outcome.summary["limits"] = limits = problem.limits
            free = (
                _attempt(planner, problem.varied(dict.fromkeys(limits)), best) if limits else best
            )
            add_cost(outcome, "limits", best, free)
        if price_limits and problem.p["plan.steady_income"]:
            show("Solving the plan without a steady income, for its cost")
            free = _attempt(planner, problem.varied({"plan.steady_income": False}), best)
            add_cost(outcome, "steady_income", best, free)
        if trade_off:
            change = given.p["plan.max_herd_change"]
            cuts = [cut for cut in CUTS if cut != change]
            tasks = [planner.with_floors(given.varied({"plan.max_herd_change": c})) for c in cuts]
            plans = study.run(partial(_attempt, planner), tasks, "Solving gentler and harder cuts")
            add_trade_off(outcome, problem, {change: best, **dict(zip(cuts, plans, strict=True))})
        if other:
            show(f"Solving the plan under the {other.biology} biology")
            p, planner = checked_values(other, district, years)[0], Planner()
            theirs = planner.with_floors(build_problem(other, district, p, years)[0])
            add_biology(outcome, study.biology, best, other, theirs, _attempt(planner, theirs))
    return outcome


def _attempt(planner: Planner, problem: PlanProblem, near: Plan | None = None) -> Attempt:
    """A failure beside the plan is reported with it, and does not cost the user the plan."""
    try:
        return planner.best(problem, near)
    except SolveFailure as failure:
        return failure
