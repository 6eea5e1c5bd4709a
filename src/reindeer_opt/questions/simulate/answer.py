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
from ...study.notes import first_district_notes
from . import MOST_RUN_YEARS, MOST_RUNS, MOST_YEARS, RUNS, VIEW, YEARS
from .notes import (
    on_both_biologies,
    on_the_inputs,
    on_the_practice,
    on_the_reaction,
    on_the_weather,
)
from .saved_plan import saved_plan, steps, with_inputs_of
from .tables import risks, scores
from .trial import Trial

_FIXED_RULES = ("today", "constant", "optimal")
RULES = (*_FIXED_RULES, "reactive", "plan")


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
    """Run a rule of management through seeded random winters.

    Herds are corrected for uncounted animals, except in `counted_reindeer`.

    Arguments:
        district: The district's name or number. Default: the first, or the plan's.
        rule: "today" (the district's recorded practice at the starting herd; the
            default), "constant" (a constant herd), "optimal" (the optimal slaughter shares),
            "reactive" (herd and feed follow the last lichen survey) or "plan".
        herd: The animals that the rule "constant" keeps. Default: the optimal number.
        plan: A result of `plan`, or its folder. It brings its district, start and parameters.
        years: Years to run, up to 1,000 or the plan's length. Default: 100.
        runs: Sequences of winters: up to 200,000, and up to 20 million years in all.
        seed: The seed of the winters.
        emergency_feeding: Whether further feed lifts each winter's intake to
            `winter.emergency_intake` of the need.
        other_biology: Whether a run under a fitted biology is repeated under the other one.

    Rows:
        year, calendar_year: Years from the start, and the autumn that opens the year.
        reindeer, reindeer_low, reindeer_high: The winter herd: its median, and its values at 5%
            and 95% of the runs.
        counted_reindeer: The median herd as a count would find it.
        lichen_kg_ha, lichen_kg_ha_low, lichen_kg_ha_high: The same three for the lichen.
        net_revenue_eur, net_revenue_eur_low, net_revenue_eur_high: The same for the net revenue.
        mean_feed_kg_per_reindeer: The mean feed for one animal in that winter.
        chance_lichen_below, chance_revenue_below: The share of runs under each threshold.

    Summary:
        district, rule, runs: As given.
        start_year: The autumn of year 0.
        mean_present_value_eur: The mean present value of the years simulated.
        lichen_threshold_kg_ha, revenue_threshold_eur: The thresholds, which are parameters.
        chance_lichen_ever_below, chance_revenue_ever_below: The share of runs under each threshold
            in any year, year 0 included.
        reaction: The tuned settings of the rule "reactive".

    Table runs:
        The outcome of each run.
        run: Its number, from 1.
        present_value_eur: The present value of its years.
        least_reindeer, least_lichen_kg_ha, least_net_revenue_eur: Its lowest yearly values.

    Table rules:
        The rule "reactive" beside the fixed rules, in the same winters.
        rule: The rule's name.
        mean_present_value_eur, chance_lichen_ever_below, chance_revenue_ever_below: As in the
            summary.
        low_present_value_eur: The present value that 5% of the runs fall under.
        worst_year_eur: The median of each run's lowest net revenue.
        years_below_revenue_threshold: The mean number of years under that threshold.
        last_reindeer, last_lichen_kg_ha: The medians of the last year.

    Table biologies:
        The same scores for the rule under each fitted biology.
        biology: Its name.

    Table other_biology:
        The rows under the other fitted biology.
    """
    rule, planned_with = _checked_rule(rule, herd, plan), None
    if plan is not None and not isinstance(plan, Mapping):
        saved = saved_plan(plan, district)
        shared, planned_with = with_inputs_of(saved, shared), saved.run
        district, plan = saved.summary["district"], steps(saved)
    study = build_study(**shared, over_years=True)
    chosen = study.one(district)
    p = study.values(chosen)
    longest = MOST_YEARS if plan is None else len(plan["feed_kg"])
    years = require_whole("years", min(YEARS, longest) if years is None else years, 1, longest)
    runs = require_whole("runs", runs, 1, min(MOST_RUNS, MOST_RUN_YEARS // years))
    seed = require_whole("seed", seed, 0)
    if rule == "reactive" and seed == p["rule.tuning_seed"]:
        raise InputError(f"The reactive rule is tuned on seed {seed}, so score it on another.")
    arguments = {"rule": rule, "herd": herd, "plan": plan, "years": years, "runs": runs}
    arguments |= {"emergency_feeding": emergency_feeding, "other_biology": other_biology}
    solver = solver_settings(p).describe() if plan is None else None
    record = study.record("simulate", arguments, [chosen], seed=seed, solver=solver)
    summary = {"district": chosen.name, "rule": rule, "runs": runs, "start_year": chosen.start_year}

    trial = Trial(chosen, p, years, runs, seed, emergency_feeding, herd, plan)
    notes, failures = first_district_notes(study, district), []
    notes += on_the_inputs(study, trial, rule, planned_with)
    try:
        rows, each_run = trial.frames(rule)
    except SolveFailure as failure:
        reason = f"District {chosen.name}: the rule needs the optimal herd, but {failure}."
        return Result(
            pd.DataFrame(), summary, record, notes=tuple(notes), failures=(reason,), view=VIEW
        )
    own, tables = scores(rows, each_run, p), {"runs": each_run, **fitted_tables(study, [chosen])}
    notes += [
        *trial.notes(rule),
        *on_the_practice(study, trial, rule),
        on_the_weather(study, trial),
    ]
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
