"""`simulate`: carrying on, or another rule of management, in random years."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Unpack

from ...errors import InputError, SolveFailure, require_whole, unknown_name
from ...inputs.parameters.scenario import PathArgument
from ...model.herd import classes_of
from ...notes import Kind, Note
from ...runs import SEED
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.input_notes import first_district_notes, fitted_tables, input_notes
from ...runs.options import Option
from ...runs.processes import described
from ...runs.result import Result
from ..projection import Rule, inputs_of, projection_notes
from . import MOST_RUN_YEARS, MOST_RUNS, MOST_YEARS, ROWS, RULES_TABLE, RUNS, VIEW, YEARS
from .saved_plan import plan_warnings, saved_plan, steps, with_inputs_of
from .trial import TODAY, Trial

_FIXED_RULES = (TODAY, "constant", "optimal")
RULES = (*_FIXED_RULES, "reactive", "plan")


@question(wastage=None, biology=None)
def simulate(
    district: str | int | None = None,
    *,
    rule: Annotated[
        str | Rule | None,
        Option(
            "'today' (carry on with the district's practice; the default), 'constant' (a constant "
            "herd), 'optimal' (the optimal slaughter shares), 'reactive' (herd and feed follow the "
            "last lichen survey) or 'plan'.",
            "Also your own function. It asks by name for any of `year`, `reindeer`, "
            "`lichen_kg_ha` and `winter_factor`, the last three as arrays of runs. It returns the "
            "winter herd to keep, or that and the feed in kg an animal.",
            kind=str,
        ),
    ] = None,
    herd: Annotated[
        float | None,
        Option(
            "The herd that the rule 'constant' keeps on the district's own practice, with the "
            "uncounted animals. Default: the optimal herd, with its classes and feed."
        ),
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
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Run a rule of management through average years, and through seeded random ones.

    The rule "today" is the carrying on of every other command. Random years are drawn from the
    district's own. A rule that responds to the winter gets assumed weather in their place.
    """
    rule, saved = _checked_rule(rule, herd, plan), None
    if plan is not None and not isinstance(plan, Mapping):
        saved = saved_plan(plan, district)
        shared, district, plan = (
            with_inputs_of(saved, shared),
            saved.summary["district"],
            steps(saved),
        )
    study = build_study(**shared, over_years=True)
    calibrated = study.one(district)
    p = calibrated.p
    longest = MOST_YEARS if plan is None else len(plan["feed_kg"])
    years = require_whole("years", min(YEARS, longest) if years is None else years, 1, longest)
    # Each run has its own pasture after every dated change, which takes memory as a year does.
    runs = require_whole(
        "runs", runs, 1, min(MOST_RUNS, MOST_RUN_YEARS // max(years, len(p.stages)))
    )
    seed = require_whole("seed", seed, 0)
    if rule == "reactive" and seed == p["rule.tuning_seed"]:
        raise InputError(f"The reactive rule is tuned on seed {seed}, so score it on another.")
    if rule == "reactive" and calibrated.reindeer and calibrated.lichen_kg_ha is None:
        raise InputError("The reactive rule needs a lichen survey. Set start.lichen_kg_ha.")
    if plan is not None and len(plan["reindeer"]) != len(classes_of(p)):
        raise InputError("The plan was made for other age classes.")

    own_rule = described({"rule": rule}) if callable(rule) else {}
    name = own_rule["rule"]["function"] if own_rule else rule
    arguments = {"rule": name, "herd": herd, "plan": plan, "years": years, "runs": runs}
    arguments["emergency_feeding"] = emergency_feeding
    record = study.record("simulate", arguments, [calibrated], seed=seed)
    record["processes"] |= own_rule
    summary: dict[str, Any] = {"district": calibrated.name, "rule": name, "runs": runs}
    summary["start_year"] = calibrated.year
    notes = [
        *first_district_notes(study, district),
        *(plan_warnings(saved, study) if saved else ()),
        *input_notes(study, "simulate" if plan is None else "simulate --plan", [calibrated]),
    ]
    trial = Trial(calibrated, years, runs, seed, emergency_feeding, herd, plan)
    try:
        rows, each_run, scores = trial.run(rule)
    except SolveFailure as failure:
        reason = f"District {calibrated.name}: the rule needs the optimal herd, but {failure}."
        return Result(ROWS.frame([]), summary, record, {}, tuple(notes), (reason,), view=VIEW)
    tables = {"runs": each_run, **fitted_tables([calibrated])}
    notes += _on_the_run(trial, rule)
    if rule == "reactive":
        fixed = [{"rule": other, **trial.run(other).scores} for other in _FIXED_RULES]
        tables["rules"] = RULES_TABLE.frame([{"rule": rule, **scores}, *fixed])
        summary["reaction"] = trial.reactive.tuned._asdict()
        notes.append(Note(Kind.NOTE, "reaction", trial.reactive.described()))
    summary |= {field: scores[field] for field in VIEW.summary if field in scores}
    summary |= {
        "own_years": trial.projection.uses_own_years(trial.rule(rule, at_random=False)),
        "lichen_threshold_kg_ha": p["winter.lichen_threshold_kg_ha"],
        "revenue_threshold_eur": p["winter.revenue_threshold_eur"],
    }
    return Result(rows, summary, record, tables, tuple(notes), view=VIEW)


def _checked_rule(rule: str | Rule | None, herd: float | None, plan: object) -> str | Rule:
    if rule is None:
        rule = "plan" if plan is not None else TODAY if herd is None else "constant"
    if callable(rule):
        inputs_of(rule)
    elif rule not in RULES:
        raise InputError(unknown_name("rule", str(rule), RULES))
    if (rule == "plan") != (plan is not None):
        raise InputError("The rule 'plan' needs a saved plan, and no other rule takes one.")
    if herd is not None and (rule != "constant" or not 0 <= herd < 1e12):
        raise InputError("herd is a number of animals, 0 or more, for the rule 'constant' alone.")
    return rule


def _on_the_run(trial: Trial, rule: str | Rule) -> Iterator[Note]:
    """What the run rests on, and each change that comes too late for it."""
    projection, calibrated = trial.projection, trial.calibrated
    if callable(rule) or trial.herd is not None or (rule == TODAY and trial.starts_today):
        yield from projection_notes(projection)
    if not (calibrated.reindeer or trial.plan):
        text = f"District {calibrated.name} has no count, so it starts with the optimal herd."
        yield Note(Kind.WARNING, "start", text)
    for stage in calibrated.p.stages:
        if stage.from_year >= trial.years:
            change = f"The change from {calibrated.district.named_year(stage.from_year)}"
            yield Note(Kind.WARNING, "dated change", f"{change} comes after the last year.")
    if not projection.uses_own_years(trial.rule(rule, at_random=False)):
        weather = projection.weather
        yield Note(
            Kind.NOTE,
            "random years",
            f"The energy from cratering varies by {weather['winter.variation']:.0%} between "
            f"winters, and the calves by a further {weather['winter.calf_variation']:.0%}.",
        )
