"""What a reader should know of a simulation, in sentences."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ...optimization.limits import LIMITS
from ...optimization.plans.problem import KEEP_TO_PERMITTED
from ...parameters.reindeer import unused_by
from ...results.result import plain
from ...results.year_tables import named_year
from ...simulation.weather import weather_note
from ...study.notes import input_notes
from ...study.study import Study
from .tables import BAND
from .trial import Trial


def on_the_inputs(
    study: Study, trial: Trial, rule: str, planned_with: Mapping[str, Any] | None
) -> Iterator[str]:
    """The study's notes, and each setting or change that the simulation cannot use.

    `planned_with` are the parameters of a saved plan, which did their work when it was solved.
    """
    p, district = trial.p, trial.district
    unused = unused_by("simulate")
    if rule != "reactive":
        unused |= {name for name in p if name.startswith("rule.")}
    if not trial.emergency_feeding:
        unused.add("winter.emergency_intake")
    if trial.plan is not None:
        given = plain(study.parameters.as_dict())
        setup = {name for name in p if name.startswith(("plan.", "start.", "limits.", "solver."))}
        unused -= setup
        unused |= {n for n in setup if (planned_with or given).get(n, given[n]) != given[n]}
    yield from input_notes(study, [district], unused)
    limits = [name for name in LIMITS if p[name] is not None and name != "limits.fixed_feed_kg"]
    if limits and trial.plan is None:
        named = KEEP_TO_PERMITTED if p[KEEP_TO_PERMITTED] else ", ".join(limits)
        yield f"{named} limits the optimum that the rule copies, and not the simulated years."
    for stage in p.stages:
        if stage.from_year >= trial.years:
            yield (
                f"The change from {named_year(district, stage.from_year)} comes after the last "
                "year, and has no effect."
            )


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
