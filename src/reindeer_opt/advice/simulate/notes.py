"""What a reader should know of a simulation, in sentences."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ...calibration.biologies import PAPER
from ...calibration.practice import CALF_SHARE, MALES_KEPT, MALES_SLAUGHTERED
from ...inputs.parameters.reindeer import unused_by
from ...model.algebra import FLOATS
from ...model.simulation import run_district
from ...model.site import KEEP_TO_PERMITTED
from ...notes import Kind, Note, as_note, listed
from ...plans.start import dead_ends
from ...runs.input_notes import input_notes
from ...runs.result import plain
from ...runs.study import Study
from ...steady.limits import LIMITS
from ..projection_notes import practice_notes, projection_notes, slaughter_miss
from ..year_tables import named_year
from . import BAND
from .trial import TODAY, Trial

_LIMITS_ON_THE_OPTIMUM = [name for name in LIMITS if name != "limits.fixed_feed_kg"]
_SETUP_OF_A_PLAN = ("plan.", "start.", "limits.", "solver.", "practice.")


def on_the_inputs(
    study: Study, trial: Trial, rule: str, planned_with: Mapping[str, Any] | None
) -> Iterator[str]:
    """The study's notes, and each setting or change that the simulation cannot use.

    `planned_with` is the record of a saved plan, whose settings have already done their work.
    """
    p, district, unused = trial.fit.p, trial.fit.district, _unused(trial, rule)
    if trial.plan is not None:
        given = plain(study.parameters.as_dict())
        setup = {name for name in p if name.startswith(_SETUP_OF_A_PLAN)}
        then = planned_with["parameters"] if planned_with else given
        changed = {name for name in given if then.get(name, given[name]) != given[name]}
        unused = (unused - setup) | (setup & changed)
        others = sorted(name for name in changed - unused if not name.startswith("winter."))
        if planned_with and planned_with.get("biology", PAPER) != study.biology:
            others.insert(0, "biology")
        if others:
            text = f"The plan was made with another {listed(others)}, and is not made again."
            yield Note(Kind.WARNING, "saved plan", text)
    yield from input_notes(study, [district], unused)
    limits = [name for name in _LIMITS_ON_THE_OPTIMUM if p[name] is not None]
    if limits and trial.plan is None:
        named = KEEP_TO_PERMITTED if p[KEEP_TO_PERMITTED] else ", ".join(limits)
        text = f"{named} limits the optimum that a rule copies, not the simulated years."
        if trial.follows_practice(rule):
            text = f"{named} has no effect, since carrying on keeps today's herd. Try `compare`."
        yield Note(Kind.WARNING, named, text)
    for stage in p.stages:
        if stage.from_year >= trial.years:
            change = f"The change from {named_year(district, stage.from_year)}"
            text = f"{change} comes after the last year, and has no effect."
            yield Note(Kind.WARNING, "dated change", text)


def _unused(trial: Trial, rule: str) -> set[str]:
    """The parameters that cannot change how this rule fares."""
    p, unused = trial.fit.p, unused_by("simulate")
    if rule != "reactive":
        unused |= {name for name in p if name.startswith("rule.")}
    if not trial.emergency_feeding:
        unused.add("winter.emergency_intake")
    # The reactive rule is scored beside carrying on.
    shown = TODAY if rule == "reactive" else rule
    if trial.projection_of(shown) is None:
        of_practice = {name for name in p if name.startswith("practice.")}
        unscaled = {CALF_SHARE, MALES_SLAUGHTERED, MALES_KEPT}
        unused |= of_practice - unscaled if trial.follows_practice(shown) else of_practice
    if projection := trial.projection_of(rule):
        unused |= {name for name in p if name.startswith("solver.")} | {"lichen.floor_kg_ha"}
        unused |= {"fit.winter_share"} if projection.own_years else set()
    return unused


def on_the_rule(trial: Trial, rule: str) -> Iterator[str]:
    """What stood in for data in the start, what the start lacks, and what carrying on rests on."""
    fit, projection = trial.fit, trial.projection_of(rule)
    if trial.plan:
        return
    start = projection.start if projection else trial.start_and_rule(rule)[0]
    yield from (as_note(text, Kind.WARNING, "start") for text in dead_ends(start))
    if projection:
        yield from projection_notes(fit, projection)
        if projection.pasture is None:
            text = (
                f"District {fit.name} has no lichen survey, so the lichen is left out, with any "
                "cost of losing it. Set start.lichen_kg_ha to try a level."
            )
            yield Note(Kind.WARNING, "no survey", text)
    elif trial.follows_practice(rule):
        # The practice has shares of its own, whatever the last count's were.
        yield from (note for note in trial.present[1] if as_note(note).subject != "starting shares")
        yield from practice_notes(fit)
        (year,) = run_district(*trial.start_and_rule(rule), [1.0], fit.district, fit.p, FLOATS)
        if miss := slaughter_miss(fit, sum(year.autumn.herd) / sum(year.state.herd) - 1):
            text = f"{miss}. Leave out --biology to carry on as the records show."
            yield Note(Kind.WARNING, "carrying on", text)
    else:
        yield from trial.present[1]


def on_the_weather(trial: Trial, rule: str) -> Note:
    """Where the random years come from, and what the bands hold."""
    projection = trial.projection_of(rule)
    p = projection.p if projection else trial.fit.p
    if projection and projection.own_years:
        text = (
            "The random years are drawn from the losses, calves and feed of the district's own "
            f"{projection.recorded_years} recorded years"
        )
        if added := len(projection.own_years) - projection.recorded_years:
            text += f", and from {added} more with the usual spread of calves (fit.calf_spread)"
        text += ". Setting winter.variation brings assumed weather in their place."
    else:
        text = "The winters are assumed, not measured"
        if "winter.calf_variation" in trial.fit.estimates:
            text = "The random years are fitted to the spread of the counted calves, unless set"
        text += f": cratering varies by {p['winter.variation']:.0%} (winter.variation)"
        if calves := p["winter.calf_variation"]:
            text += f", and the calves by a further {calves:.0%} (winter.calf_variation)"
        text += "."
        if p["lichen.winter_response"]:
            text += " A hard winter spares lichen (lichen.winter_response)."
    if projection and projection.pasture:
        text += " Each run also has its own draw from the pasture's fit."
    text += f" The bands run from {BAND[0]:.0%} to {BAND[1]:.0%} of the runs."
    return Note(Kind.NOTE, "random years", text)


def on_the_reaction(trial: Trial) -> str:
    """The tuned rule, in words that a herder could follow."""
    p, optimum, reaction = trial.fit.p, trial.optimum, trial.reaction
    text = (
        f"The reactive rule surveys the lichen every {p['rule.survey_interval']} years. It aims at "
        f"{reaction.herd_factor * optimum.reindeer:,.0f} animals times (survey / "
        f"{optimum.lichen_kg_ha:,.0f} kg/ha) to the power {reaction.lichen_exponent:.2f}, and "
        f"moves the herd by at most {100 * p['rule.max_herd_change']:g}% a year."
    )
    if p["limits.fixed_feed_kg"] is None:
        text += (
            f" It feeds {reaction.feed_on_bare_pasture_kg:,.0f} kg an animal on bare pasture, "
            f"falling evenly to none at {reaction.no_feed_from_kg_ha:,.0f} kg/ha."
        )
    seed = p["rule.tuning_seed"]
    return f"{text} It was tuned on the winters of seed {seed}, and is scored on others."


def on_both_biologies(both: pd.DataFrame, p: Mapping[str, Any]) -> str:
    """The risks that hold under both fitted biologies."""

    def span(column: str, form: str) -> str:
        low, high = (format(value, form) for value in sorted(both[column]))
        return low if low == high else f"{low} to {high}"

    text = (
        f"Under both biologies, {' and '.join(both['biology'])}, a year's revenue is at some time "
        f"under {p['winter.revenue_threshold_eur']:,.0f} € in "
        f"{span('chance_revenue_ever_below', '.0%')} of the runs"
    )
    if both["chance_lichen_ever_below"].notna().all():
        text += (
            f", and the lichen under {p['winter.lichen_threshold_kg_ha']:,.0f} kg/ha in "
            f"{span('chance_lichen_ever_below', '.0%')}"
        )
    return f"{text}. The corrected herd ends at {span('last_reindeer', ',.0f')} animals."
