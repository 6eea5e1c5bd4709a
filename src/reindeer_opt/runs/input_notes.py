"""What every command says of its inputs: the data, the settings and the calibration."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd

from ..calibration.biologies import CALF_LOSS, FERTILITY, PAPER
from ..calibration.district import CalibratedDistrict
from ..inputs.parameters.reindeer import default_parameters
from ..inputs.parameters.scenario import new_values
from ..inputs.reading.missing import data_warnings, notes_on
from ..inputs.records import District, year_spans
from ..inputs.settings import COLUMN_PREFIXES
from ..inputs.timeline import PRICES, Timeline
from ..model.economy import SUBSIDY_CAP
from ..model.site import KEEP_TO_PERMITTED
from ..notes import Kind, Note, about, gathered_warnings, listed
from ..wastage.forms import grazing_parameters
from .given_wastage import refit_warnings
from .processes import model_warnings
from .study import Study, as_read
from .view import FITTED

_MOST_NAMED = 10
_UNLIKELY_FERTILITY = 1.25

_OF_A_PATH = ("advice.", "plan.", "rule.", "start.females", "start.males", "start.state", "winter.")
_OF_MONEY = ("carcass.", "economy.", "limits.", "lichen.floor_kg_ha")
_OF_THE_HERD = ("condition.", "crowding.", "fit.", "practice.", "predators.", "start.")
_NOT_OF_ADVICE = ("rule.", "solver.", "limits.min_herd", "plan.min_revenue_eur", "plan.s")
UNUSED_BY = {
    **dict.fromkeys(("optimize", "sweep", "sensitivity", "uncertainty"), _OF_A_PATH),
    "estimate": (*_OF_A_PATH, *_OF_MONEY, *_OF_THE_HERD),
    "validate": (*_OF_A_PATH, *_OF_MONEY, "crowding.", "predators."),
    "plan": ("advice.", "rule.", "winter."),
    "simulate": ("advice.", "plan."),
    "simulate --plan": ("advice.", "rule."),
    "capacity": (*_NOT_OF_ADVICE, "plan.lichen_", "advice.rebuilding_"),
    "compare": (*_NOT_OF_ADVICE, "plan.lichen_", "advice.rebuilding_", "lichen.floor_kg_ha"),
    "brief": _NOT_OF_ADVICE,
}
"""How the names begin of the parameters that a command never reads, whatever else is set."""
_UNUSED_UNDER_PAPER = (
    *(f"practice.{word}_carcass_kg" for word in ("calf", "female", "male")),
    *("fit.calf_", "fit.food_spread", "fit.highest_floor_kg_ha", "fit.winter_share"),
)


def input_notes(
    study: Study,
    command: str,
    districts: Sequence[CalibratedDistrict | District],
    varied: Sequence[str] = (),
) -> list[Note]:
    """The notes on the data and the settings, and on the calibration if `districts` have one."""
    calibrated = [each for each in districts if isinstance(each, CalibratedDistrict)]
    timelines = [each.timeline for each in calibrated] or [
        study.timeline(as_read(district)) for district in districts
    ]
    asked = {column for process in study.processes.values() for column in process.columns}
    notes = [
        *data_warnings(study.dataset, asked),
        *study.settings.warnings,
        *notes_on([timeline.today.district for timeline in timelines], study.parameters),
        *_on_columns(study, timelines),
        *_on_past_changes(timelines),
        *refit_warnings(study.parameters, varied),
        *model_warnings(study.common_values, varied),
        *_on_unused_settings(study, command, varied),
        *study.dataset.notes,
    ]
    if calibrated and study.biology != PAPER:
        notes += [*_on_records(calibrated), *_on_settings_and_the_fit(calibrated, varied)]
    gaps = [gap for each in calibrated for gap in each.history.gaps]
    return [*notes, *gaps[:_MOST_NAMED]]


def unused_by(command: str, biology: str | None) -> list[str]:
    """The parameters that cannot change what `command` gives."""
    starts = UNUSED_BY.get(command, ()) + (_UNUSED_UNDER_PAPER if biology == PAPER else ())
    return [name for name in default_parameters() if name.startswith(starts)]


def fitted_tables(districts: Sequence[CalibratedDistrict]) -> dict[str, pd.DataFrame]:
    """The table `fitted`, if anything was."""
    rows = [
        {"district": each.name, "parameter": name, "value": value, "unit": entries[name].unit}
        for each in districts
        if (entries := each.parameters.entries)
        for name, value in each.fit.values.items()
    ]
    return {"fitted": FITTED.frame(rows)} if rows else {}


def first_district_notes(study: Study, named: object) -> list[Note]:
    """A warning if no district was `named`, and the first of several is taken."""
    first, *others = study.dataset.districts
    if named is not None or not others:
        return []
    text = f"This is for district {first.name}, the first of {1 + len(others):,}."
    return [Note(Kind.WARNING, "district", f"{text} Choose another with --district.")]


def _on_columns(study: Study, timelines: Sequence[Timeline]) -> Iterator[Note]:
    """What stands in for a column, and the columns that a setting replaces."""
    p, districts = study.parameters, [timeline.as_read for timeline in timelines]
    if (p[KEEP_TO_PERMITTED] or p[SUBSIDY_CAP]) and p["district.permitted_herd"] is None:
        lacking = [district.name for district in districts if district.permitted_herd is None]
        finding = "the data give no permitted herd, so the last count stands in for it"
        yield from about(lacking, Kind.WARNING, "district.permitted_herd", finding)
    for process in study.processes.values():
        for argument, name in process.parameters.items():
            if any(argument in district.numbers for district in districts):
                text = f"{name} has a default, so your function does not get the column."
                yield Note(Kind.WARNING, name, text)
    for name, column in PRICES.items():
        priced = [district.name for district in districts if getattr(district, column) is not None]
        if p.is_users(name):
            finding = f"{name} was set, so the column {column} is not used"
            yield from about(priced, Kind.WARNING, name, finding)
        else:
            yield from about(priced, Kind.NOTE, name, f"the column {column} gives {name}")


def _on_past_changes(timelines: Sequence[Timeline]) -> Iterator[Note]:
    """Where a change within the records could surprise."""
    findings = defaultdict(list)
    for timeline in timelines:
        district, (today, *future) = timeline.as_read, timeline.periods
        has_feeds = any(count.feeding_kg_per_reindeer is not None for count in district.counts)
        for name in sorted({name for change in timeline.past for name in new_values(change)}):
            if has_feeds and name.endswith(".feeding_kg_per_reindeer"):
                finding = f"the past change of {name} leaves the winters whose own feed is recorded"
                findings[finding].append(district.name)
            if name.startswith("district_scale.") and any(
                period.parameters[name] != today.parameters[name] for period in future
            ):
                finding = (
                    f"{name} changed in the past, so its future factor multiplies today's value"
                )
                findings[finding].append(district.name)
    for finding, names in findings.items():
        yield from about(names, Kind.WARNING, "past change", finding)


def _on_unused_settings(study: Study, command: str, varied: Sequence[str]) -> Iterator[Note]:
    """The settings and the functions that `command` never reads."""
    p, unused = study.parameters, unused_by(command, study.biology)
    given = [name for name, entry in p.entries.items() if entry.status == "user"]
    dated = [name for change in study.changes for name in new_values(change)]
    idle = [name for name in dict.fromkeys([*given, *varied, *dated]) if name in unused]
    if command == "estimate":
        idle += study.unseen_by_a_hindcast()
    if idle:
        text = f"Setting {listed(idle)} has no effect, because this run does not use it."
        yield Note(Kind.WARNING, "no effect", text)


def _on_records(districts: Sequence[CalibratedDistrict]) -> list[Note]:
    """What the calibration lacked, left out or could not explain."""
    return gathered_warnings((each.name, *found) for each in districts for found in _findings(each))


def _findings(each: CalibratedDistrict) -> Iterator[tuple[str, str]]:
    fit, surveys = each.fit, each.district.surveys
    if not fit.is_fitted:
        yield "uncalibrated", "there is no counted herd to fit, so the model is uncalibrated"
        return
    if fit.lichen_kg_ha is None:
        yield "no survey", "there is no lichen survey, so the pasture is not calibrated"
    elif len(fit.history.intervals) < len(surveys) - 1:
        yield "missing counts", "too many counts are missing between two surveys to compare them"
    if not fit.pasture.explains_surveys:
        advice = "Check their methods and errors, the counts and the pasture's area"
        yield "surveys", f"no likely grazing or growth explains the surveys. {advice}"
    trace_kg_ha = each.p["fit.trace_lichen_kg_ha"]
    if any(survey.lichen_kg_ha < trace_kg_ha for survey in surveys):
        yield "trace", f"a survey of almost no lichen is read as {trace_kg_ha:g} kg/ha"
    if fit.left_out:
        grew = (
            f"after the autumn of {year_spans(fit.left_out)} the herd grew more than it could breed"
        )
        yield "impossible year", f"{grew}, as in a merger, so that year's rates are left out"
    practice = fit.practice
    daughters = practice.survival * practice.calves_per_adult * each.p["herd.female_calf_share"]
    if daughters < practice.shares[0]:
        dwindles = "so a herd that keeps to the recorded practice dwindles"
        yield "too few calves", f"the calves are too few to replace the females, {dwindles}"
    if fit.values.get(FERTILITY, 1) > _UNLIKELY_FERTILITY and not each.p.processes:
        more = f"{fit.values[FERTILITY] - 1:.0%} more calves than a well-fed herd can raise"
        yield "calves", f"the records imply {more}. Check the counts and the slaughter"


def _on_settings_and_the_fit(
    districts: Sequence[CalibratedDistrict], varied: Sequence[str]
) -> Iterator[Note]:
    """The user's values that replace a calibrated one, and those that the fit makes up for."""
    replacing, absorbed = {}, {}
    for each in districts:
        periods, undated = each.timeline.periods, each.timeline.undated
        for name, value in each.fit.values.items():
            if name in varied or periods[-1].parameters.is_users(name):
                replacing[name] = f"{name} ({value:.3g})" if len(districts) == 1 else name
        seen = [name for name in undated if undated.entries[name].status == "user"]
        for name in [*seen, *varied]:
            is_seen = name not in each.fit.values and not name.startswith(COLUMN_PREFIXES)
            if is_seen and each.fit.is_fitted and _is_made_up_for(name):
                absorbed[name] = name
    if replacing:
        text = f"Your value replaces the calibrated one of {listed([*replacing.values()])}."
        yield Note(Kind.WARNING, "replaces the fit", text)
    if absorbed:
        text = (
            f"Your {listed([*absorbed])} applies to the past too, so the fit to the records makes "
            "up for much of it. For a change from today, put it in a [[change]] with from_year = 0."
        )
        yield Note(Kind.WARNING, "absorbed by the fit", text)


def _is_made_up_for(name: str) -> bool:
    of_calves = ("condition.calving_", "herd.calves_per_mated_female", CALF_LOSS)
    return bool(grazing_parameters([name])) or name.startswith(of_calves)
