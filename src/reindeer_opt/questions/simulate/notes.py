"""What a reader should know of a simulation, in sentences."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ...estimation.biologies import PAPER
from ...estimation.practice import practice_of
from ...model.algebra import FLOATS
from ...optimization.limits import LIMITS
from ...parameters.reindeer import unused_by
from ...results.result import plain
from ...results.year_tables import named_year
from ...simulation.weather import weather_note
from ...simulation.years import run_district
from ...study.district_values import KEEP_TO_PERMITTED
from ...study.notes import input_notes
from ...study.practice import slaughter_caution, usual_value_notes
from ...study.study import Study
from ...wording import InputWarning, listed
from .tables import BAND
from .trial import Trial


def on_the_inputs(
    study: Study, trial: Trial, rule: str, planned_with: Mapping[str, Any] | None
) -> Iterator[str]:
    """The study's notes, and each setting or change that the simulation cannot use.

    `planned_with` is the record of a saved plan, whose settings have already done their work.
    """
    p, district = trial.p, trial.district
    unused = unused_by("simulate")
    if rule != "reactive":
        unused |= {name for name in p if name.startswith("rule.")}
    if rule != "reactive" and not trial.follows_practice(rule):
        unused |= {name for name in p if name.startswith("practice.")}
    if not trial.emergency_feeding:
        unused.add("winter.emergency_intake")
    if trial.plan is not None:
        given = plain(study.parameters.as_dict())
        setup = {name for name in p if name.startswith(("plan.", "start.", "limits.", "solver."))}
        setup |= {name for name in p if name.startswith("practice.")}
        then = planned_with["parameters"] if planned_with else given
        changed = {name for name in given if then.get(name, given[name]) != given[name]}
        unused = (unused - setup) | (setup & changed)
        others = sorted(name for name in changed - unused if not name.startswith("winter."))
        if planned_with and planned_with.get("biology", PAPER) != study.biology:
            others.insert(0, "biology")
        if others:
            yield InputWarning(
                f"The plan was made with another {listed(others)}, and is not made again."
            )
    yield from input_notes(study, [district], unused)
    limits = [name for name in LIMITS if p[name] is not None and name != "limits.fixed_feed_kg"]
    if limits and trial.plan is None:
        named = KEEP_TO_PERMITTED if p[KEEP_TO_PERMITTED] else ", ".join(limits)
        yield InputWarning(
            f"{named} limits the optimum that a rule copies, not the simulated years."
        )
    for stage in p.stages:
        if stage.from_year >= trial.years:
            yield InputWarning(
                f"The change from {named_year(district, stage.from_year)} comes after the last "
                "year, and has no effect."
            )


def on_the_practice(study: Study, trial: Trial, rule: str) -> Iterator[str]:
    """Where an average first year of the district's practice departs from its records."""
    if trial.follows_practice(rule):
        (year,) = run_district(*trial.start_and_rule(rule), [1.0], trial.district, trial.p, FLOATS)
        increase = sum(year.autumn.herd) / sum(year.state.herd) - 1
        practice = practice_of(trial.district, trial.p)
        yield from usual_value_notes(study, trial.district, practice)
        yield from slaughter_caution(study, practice, increase)


def on_the_weather(study: Study, trial: Trial) -> str:
    """Where the random years come from, and what the bands hold."""
    origin = weather_note(trial.p, "winter.calf_variation" in study.fitted(trial.district))
    return f"{origin} The bands run from {BAND[0]:.0%} to {BAND[1]:.0%} of the runs."


def on_the_reaction(trial: Trial) -> str:
    """The tuned rule, in words that a herder could follow."""
    p, optimum, reaction = trial.p, trial.optimum, trial.reaction
    feeding = (
        f"It feeds {reaction.feed_on_bare_pasture_kg:,.0f} kg an animal on bare pasture, falling "
        f"evenly to none at {reaction.no_feed_from_kg_ha:,.0f} kg/ha. "
    )
    return (
        f"The reactive rule surveys the lichen every {p['rule.survey_interval']} years. It aims at "
        f"{reaction.herd_factor * optimum.reindeer:,.0f} animals times (survey / "
        f"{optimum.lichen_kg_ha:,.0f} kg/ha) to the power {reaction.lichen_exponent:.2f}, and "
        f"moves the herd by at most {100 * p['rule.max_herd_change']:g}% a year. "
        + feeding * (p["limits.fixed_feed_kg"] is None)
        + f"It was tuned on the winters of seed {p['rule.tuning_seed']}, and is scored on others."
    )


def on_both_biologies(both: pd.DataFrame, p: Mapping[str, Any]) -> str:
    """The risks that hold under both fitted biologies."""

    def span(column: str, form: str) -> str:
        low, high = (format(each, form) for each in sorted(both[column]))
        return low if low == high else f"{low} to {high}"

    return (
        f"Under both biologies, {' and '.join(both['biology'])}, "
        f"the lichen is at some time under {p['winter.lichen_threshold_kg_ha']:,.0f} kg/ha "
        f"in {span('chance_lichen_ever_below', '.0%')} of the runs, and a year's revenue under "
        f"{p['winter.revenue_threshold_eur']:,.0f} € in {span('chance_revenue_ever_below', '.0%')}."
        f" The median herd ends at {span('last_reindeer', ',.0f')} animals."
    )
