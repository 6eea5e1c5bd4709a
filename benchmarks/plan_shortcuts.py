"""What leaving out the oldest classes saves a plan: `python benchmarks/plan_shortcuts.py`.

Each shipped district's transition is solved with and without that shortcut, in turns. Times are
processor seconds. A shortcut that these plans do not miss should be deleted.
"""

import time

import pandas as pd

from reindeer_opt.plans.model import build_plan_model
from reindeer_opt.plans.path import Plan
from reindeer_opt.plans.plan.answer import build_problem
from reindeer_opt.plans.planner import DISCARDED_YEARS, transition_horizon
from reindeer_opt.plans.problem import PlanProblem
from reindeer_opt.plans.program import PlanProgram
from reindeer_opt.runs.arguments import build_study


def measured(problem: PlanProblem) -> dict[str, float]:
    """How much longer the solve takes with all classes, and what it then gains in value."""
    target = problem.pastures[0]
    years = transition_horizon(problem, target)
    program, seconds, values = PlanProgram(build_plan_model(problem, range(years))), [], []
    for all_classes in False, True:
        guess, start = problem.guess(target, years), time.process_time()
        path, _ = program.solve(problem, target, guess, all_classes=all_classes)
        seconds.append(time.process_time() - start)
        values.append(Plan(problem, path[:-DISCARDED_YEARS]).value_eur)
    gain_pct = 100 * (values[1] - values[0]) / abs(values[0])
    return {"times_as_long": seconds[1] / seconds[0], "gain_pct": gain_pct}


if __name__ == "__main__":
    districts = build_study(over_years=True).calibrated(None)
    table = pd.DataFrame([measured(build_problem(each, 150)) for each in districts])
    print(table.describe().round(3).to_string())
