"""`simulate`: a management rule under random winters."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import pandas as pd

from ...errors import InputError, require_whole, unknown_name
from ...optimization.year_block import solver_settings
from ...parameters.scenario import PathArgument
from ...results.result import Result
from ...results.steady_tables import RECONSTRUCTION_NOTE
from ...solver.ipopt import SolveFailure
from ...study import SEED
from ...study.arguments import PathOptions, build_study, question
from ...study.fitted_table import fitted_tables
from . import RUNS, VIEW, YEARS
from .remarks import on_both_biologies, on_the_inputs, on_the_reaction, on_the_weather
from .saved_plan import saved_plan, steps, with_inputs_of
from .tables import risks, scores
from .trial import Trial

_FIXED_RULES = ("today", "constant", "optimal")
RULES = (*_FIXED_RULES, "reactive", "plan")
_MOST_RUN_YEARS = 20_000_000


@question(wastage=None, biology=None)
def simulate(
    district: str | int | None = None,
    *,
    rule: str | None = None,
    herd: float | None = None,
    plan: PathArgument | Result | Mapping[str, Any] | None = None,
    years: int | None = None,
    runs: int = RUNS,
    seed: int = SEED,
    emergency_feeding: bool = False,
    other_biology: bool = True,
    **shared: Unpack[PathOptions],
) -> Result:
    """Run a rule through seeded random winters, by default for 100 years.

    The rules are "today" (the starting herd and the observed feeding; the default), "constant"
    (`herd` animals, by default the optimal number), "optimal" (the optimal slaughter shares),
    "reactive" (herd and feed follow the last lichen survey) and "plan" (`plan` is a result of
    `plan` or its folder, and brings its district and parameters).
    The rows have each year's median and 5–95% band, and the table `runs` each run's outcome.
    With a fitted biology and `other_biology`, the same rule is also run under the other one.
    """
    rule, planned_with = _checked_rule(rule, herd, plan), None
    if plan is not None and not isinstance(plan, Mapping):
        saved = saved_plan(plan, district)
        shared, planned_with = with_inputs_of(saved, shared), saved.run["parameters"]
        district, plan = saved.summary["district"], steps(saved)
    study = build_study(**shared, over_years=True)
    chosen = study.one(district)
    p = study.values(chosen)
    longest = 1000 if plan is None else len(plan["feed_kg"])
    years = require_whole("years", min(YEARS, longest) if years is None else years, 1, longest)
    require_whole("runs", runs, 1, _MOST_RUN_YEARS // years)
    require_whole("seed", seed, 0)
    if rule == "reactive" and seed == p["rule.tuning_seed"]:
        raise InputError(f"The reactive rule is tuned on seed {seed}, so score it on another.")
    arguments = {"rule": rule, "herd": herd, "plan": plan, "years": years, "runs": runs}
    arguments |= {"emergency_feeding": emergency_feeding, "other_biology": other_biology}
    solver = solver_settings(p).describe() if plan is None else None
    record = study.record("simulate", arguments, [chosen], seed=seed, solver=solver)
    summary = {"district": chosen.name, "rule": rule, "runs": runs, "start_year": chosen.start_year}

    trial = Trial(chosen, p, years, runs, seed, emergency_feeding, herd, plan)
    notes, failures = list(on_the_inputs(study, trial, rule, planned_with)), []
    try:
        rows, each_run = trial.frames(rule)
    except SolveFailure as failure:
        reason = f"District {chosen.name}: the rule needs the optimal herd, but {failure}."
        return Result(
            pd.DataFrame(), summary, record, notes=tuple(notes), failures=(reason,), view=VIEW
        )
    own, tables = scores(rows, each_run, p), {"runs": each_run, **fitted_tables(study, [chosen])}
    notes += [*trial.notes, on_the_weather(study, trial)]
    if rule == "reactive":
        fixed = [{"rule": name, **scores(*trial.frames(name), p)} for name in _FIXED_RULES]
        tables["rules"] = pd.DataFrame([{"rule": rule, **own}, *fixed])
        summary["reaction"] = trial.reaction._asdict()
        notes.append(on_the_reaction(trial))
    if other_biology and (other := study.other_biology([chosen])):
        try:
            theirs = replace(trial, p=other.values(chosen)).frames(rule)
        except SolveFailure as failure:
            failures.append(f"Under {other.biology} the rule has no optimal herd: {failure}.")
        else:
            both = {study.biology: own, other.biology: scores(*theirs, p)}
            frame = pd.DataFrame([{"biology": name, **each} for name, each in both.items()])
            tables |= {"biologies": frame, "other_biology": theirs[0]}
            notes.append(on_both_biologies(frame, p))
    summary |= risks(each_run, p)
    return Result(
        rows, summary, record, tables, (*notes, RECONSTRUCTION_NOTE), tuple(failures), view=VIEW
    )


def _checked_rule(rule: str | None, herd: float | None, plan: object) -> str:
    implied = "plan" if plan is not None else "today" if herd is None else "constant"
    rule = implied if rule is None else rule
    if rule not in RULES:
        raise InputError(unknown_name("rule", rule, RULES))
    if (rule == "plan") != (plan is not None):
        raise InputError("The rule 'plan' needs a saved plan, and no other rule takes one.")
    if herd is not None and (rule != "constant" or not 0 <= herd < 1e12):
        raise InputError("herd is a number of animals, 0 or more, for the rule 'constant' alone.")
    return rule
