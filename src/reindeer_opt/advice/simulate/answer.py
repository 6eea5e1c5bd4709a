"""`simulate`: carrying on, or another rule of management, in random years."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Unpack

import pandas as pd

from ...calibration.biologies import FORAGING
from ...errors import InputError, require_whole, unknown_name
from ...inputs.parameters.scenario import PathArgument
from ...runs import SEED
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.biology_notes import fitted_tables
from ...runs.input_notes import first_district_notes
from ...runs.memory import require_memory
from ...runs.options import Option
from ...runs.result import Result
from ...solver.ipopt import SolveFailure
from ...steady.tables import RECONSTRUCTION_NOTE
from ...steady.year_block import solver_settings
from . import (
    ADVICE,
    BIOLOGIES,
    MOST_RUN_YEARS,
    MOST_RUNS,
    MOST_YEARS,
    RULES_TABLE,
    RUNS,
    STUDY,
    VIEW,
    YEARS,
)
from .notes import on_both_biologies, on_the_inputs, on_the_reaction, on_the_rule, on_the_weather
from .saved_plan import saved_plan, steps, with_inputs_of
from .trial import TODAY, Trial

_FIXED_RULES = (TODAY, "constant", "optimal")
RULES = (*_FIXED_RULES, "reactive", "plan")
_BYTES_A_RUN, _BYTES_A_YEAR_OF_A_RUN, _BYTES_A_CHANGE_OF_A_RUN = 4000, 48, 16
"""For the herd's classes, for the weather, and for the pasture's draws after a dated change."""


@question(wastage=None, biology=None)
def simulate(
    district: str | int | None = None,
    *,
    rule: Annotated[
        str | None,
        Option(
            "'today' (carry on with the district's practice; the default), 'constant' (a constant "
            "herd), 'optimal' (the optimal slaughter shares), 'reactive' (herd and feed follow the "
            "last lichen survey) or 'plan'."
        ),
    ] = None,
    herd: Annotated[
        float | None,
        Option("The animals that the rule 'constant' keeps. Default: the optimal number."),
    ] = None,
    plan: Annotated[
        PathArgument | Result | Mapping[str, Any] | None,
        Option(
            "The folder of a saved plan to follow. It brings its district, start and parameters.",
            "Also a result of `plan`.",
            kind=Path,
        ),
    ] = None,
    years: Annotated[
        int | None,
        Option(f"Years to run, up to {MOST_YEARS:,} or the plan's length. Default: {YEARS}."),
    ] = None,
    runs: Annotated[
        int,
        Option(f"Sequences of years: up to {MOST_RUNS:,}, and {MOST_RUN_YEARS:,} years in all."),
    ] = RUNS,
    seed: int = SEED,
    emergency_feeding: Annotated[
        bool, Option("Feed in a hard winter, up to winter.emergency_intake of the herd's need.")
    ] = False,
    other_biology: Annotated[
        bool, Option("With a fitted biology named, repeat the run under the other one.")
    ] = True,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Run a rule of management through seeded random years.

    The rule "today" is the brief's carrying on: the district as its records show it, in counted
    animals, with bad years drawn from its own. The other rules belong to the paper's study. They
    run in assumed weather, on the reconstruction unless `biology` names another, and include the
    uncounted animals. So does "today" with `biology="paper"`.
    """
    rule, planned_with = _checked_rule(rule, herd, plan), None
    if plan is not None and not isinstance(plan, Mapping):
        saved = saved_plan(plan, district)
        shared, planned_with = with_inputs_of(saved, shared), saved.run
        district, plan = saved.summary["district"], steps(saved)
    study = build_study(**shared, over_years=True)
    chosen = study.one(district)
    longest = MOST_YEARS if plan is None else len(plan["feed_kg"])
    years = require_whole("years", min(YEARS, longest) if years is None else years, 1, longest)
    runs = require_whole("runs", runs, 1, min(MOST_RUNS, MOST_RUN_YEARS // years))
    seed = require_whole("seed", seed, 0)
    if rule == "reactive" and seed == study.parameters["rule.tuning_seed"]:
        raise InputError(f"The reactive rule is tuned on seed {seed}, so score it on another.")

    trial = Trial(study.fit(chosen), years, runs, seed, emergency_feeding, herd, plan)
    bytes_a_run = _BYTES_A_RUN + years * _BYTES_A_YEAR_OF_A_RUN
    bytes_a_run += len(trial.fit.p.stages) * _BYTES_A_CHANGE_OF_A_RUN
    job = f"A simulation of {runs:,} runs of {years:,} years"
    require_memory(runs * bytes_a_run, job, "Ask for fewer runs, years or dated changes.")
    other_biology = other_biology and study.biology_named
    if not study.biology_named and trial.follows_practice(rule) and trial.fit.reindeer:
        study = study.under(FORAGING)
        trial = replace(trial, fit=study.fit(chosen))
    p, is_advice = trial.fit.p, trial.projection_of(rule) is not None

    arguments = {"rule": rule, "herd": herd, "plan": plan, "years": years, "runs": runs}
    arguments |= {"emergency_feeding": emergency_feeding, "other_biology": other_biology}
    solver = solver_settings(p).describe() if plan is None else None
    record = study.record("simulate", arguments, [chosen], seed=seed, solver=solver)
    summary = {"district": chosen.name, "rule": rule, "runs": runs, "start_year": chosen.start_year}
    summary["family"] = ADVICE if is_advice else STUDY
    notes: list[str] = [
        *first_district_notes(study, district),
        *on_the_inputs(study, trial, rule, planned_with),
    ]
    try:
        own = trial.run(rule)
    except SolveFailure as failure:
        reason = f"District {chosen.name}: the rule needs the optimal herd, but {failure}."
        return Result(
            pd.DataFrame(), summary, record, notes=tuple(notes), failures=(reason,), view=VIEW
        )
    tables, failures = {"runs": own.each_run, **fitted_tables(study, [chosen])}, []
    notes += [*on_the_rule(trial, rule), on_the_weather(trial, rule)]
    if rule == "reactive":
        fixed = [{"rule": name, **trial.run_in_like_terms(name).scores} for name in _FIXED_RULES]
        tables["rules"] = RULES_TABLE.frame([{"rule": rule, **own.scores}, *fixed])
        summary["reaction"] = trial.reaction._asdict()
        notes.append(on_the_reaction(trial))
    if other_biology and (other := study.other_biology([chosen])):
        try:
            theirs = replace(trial, fit=other.fit(chosen)).run(rule)
        except SolveFailure as failure:
            failures.append(f"Under {other.biology} the rule has no optimal herd: {failure}.")
        else:
            both = BIOLOGIES.frame(
                [
                    {"biology": study.biology, **own.scores},
                    {"biology": other.biology, **theirs.scores},
                ]
            )
            tables |= {"biologies": both, "other_biology": theirs.rows}
            notes.append(on_both_biologies(both, p))
    summary |= {
        "mean_present_value_eur": own.scores["mean_present_value_eur"],
        "lichen_threshold_kg_ha": p["winter.lichen_threshold_kg_ha"],
        "chance_lichen_ever_below": own.scores["chance_lichen_ever_below"],
        "revenue_threshold_eur": p["winter.revenue_threshold_eur"],
        "chance_revenue_ever_below": own.scores["chance_revenue_ever_below"],
    }
    return Result(
        own.rows, summary, record, tables, (*notes, RECONSTRUCTION_NOTE), tuple(failures), view=VIEW
    )


def _checked_rule(rule: str | None, herd: float | None, plan: object) -> str:
    implied = "plan" if plan is not None else TODAY if herd is None else "constant"
    rule = implied if rule is None else rule
    if rule not in RULES:
        raise InputError(unknown_name("rule", rule, RULES))
    if (rule == "plan") != (plan is not None):
        raise InputError("The rule 'plan' needs a saved plan, and no other rule takes one.")
    if herd is not None and (rule != "constant" or not 0 <= herd < 1e12):
        raise InputError("herd is a number of animals, 0 or more, for the rule 'constant' alone.")
    return rule
