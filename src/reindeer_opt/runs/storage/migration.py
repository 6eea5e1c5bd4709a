"""All that a file from an earlier release needs before today's code can use it.

A saved run keeps its tables, notes and recorded values as they were. Only what is passed on from
it, to a rerun or to another command, is put in today's terms. Scenarios and workbooks are read
through `without_removed`, so this module imports nothing slow and nothing from the rest of `runs`.
"""

from collections.abc import Collection, Mapping
from typing import Any

from ...errors import InputError
from ...inputs.parameters.scenario import flat_changes, later_wins
from ...inputs.parameters.table import dotted
from ...notes import Kind, Note

FORMAT_VERSION = 3

_ONE_UTILITY = "Set plan.swing_aversion to choose how steady the income is."
REMOVED_PARAMETERS = {
    "energy.cratering_scale_kg_ha": (
        "The animals now gain the energy of the lichen that they graze. For the old curve, pass "
        "processes={'winter_intake': lambda lichen_kg_ha, easy_food_share, winter_factor, exp, "
        "scale=545, bare=0.5: easy_food_share + exp(-0.25 * easy_food_share) * winter_factor * "
        "(1 - (1 - bare) * exp(-(lichen_kg_ha / scale) ** 2))} in Python, with your own scale."
    ),
    "fit.lichen_error_kg_ha": "Set fit.survey_error for the error of a survey.",
    "fit.half_life_years": "A calibration now matches the average year of the records.",
    "plan.revenue_smoothing": _ONE_UTILITY,
    "plan.herd_smoothing": _ONE_UTILITY,
    "plan.settling": _ONE_UTILITY,
}
"""Each parameter that a release had, and what to do without it."""

_OLD_DEFAULTS = {"energy.bare_pasture_intake": 0.5, "energy.cratering_scale_kg_ha": 545}
"""These belong to the earlier intake curve, so they are never passed on from an earlier run."""


def without_removed(values: Mapping[str, Any]) -> tuple[dict[str, Any], list[Note]]:
    """`values` by dotted name, less the removed parameters, and a warning for each of those."""
    flat = dotted(values)
    kept = {name: value for name, value in flat.items() if name not in REMOVED_PARAMETERS}
    warnings = [
        Note(Kind.WARNING, name, f"{name} no longer exists, so its value is not used. {advice}")
        for name, advice in REMOVED_PARAMETERS.items()
        if name in flat
    ]
    return kept, warnings


def upgraded(document: Mapping[str, Any]) -> Mapping[str, Any]:
    """The JSON of a run in today's format. If it had another, `run` gets `migrated_from`."""
    run, summary = document["run"], document["summary"]
    if run["format_version"] == FORMAT_VERSION:
        return document
    # Format 1 has no kinds. Format 2 has null for a note, and several kinds of warning.
    count = len(summary["notes"])
    kinds = summary.get("note_kinds", [None] * count)
    notes = {
        "note_kinds": [Kind.NOTE if kind is None else Kind.WARNING for kind in kinds],
        "note_subjects": summary.get("note_subjects", [""] * count),
    }
    formats = {"format_version": FORMAT_VERSION, "migrated_from": run["format_version"]}
    return {**document, "summary": summary | notes, "run": {"parameters_given": []} | run | formats}


def is_earlier(record: Mapping[str, Any]) -> bool:
    """Whether a run was computed by a release with another format, and so with other tables."""
    return "migrated_from" in record


def chosen_values(record: Mapping[str, Any]) -> tuple[dict[str, Any], list[Note]]:
    """What a run's user set or its wastage brought, and warnings on what cannot be passed on.

    All else was a default, and so takes today's value.
    """
    statuses = record["parameter_status"]
    calibrated = [name for name, status in statuses.items() if status == "calibrated"]
    brought = [name for name in statuses if name.startswith("wastage.")]
    if record.get("migrated_from") == 1 and set(brought) & set(calibrated):
        # Format 1 does not list the other grazing parameters that an estimate had fitted.
        brought += [name for name in calibrated if name.startswith(("lichen.", "energy."))]
    users = [name for name, status in statuses.items() if status == "user"]
    chosen = {*record["parameters_given"], *users, *brought}
    values = {name: value for name, value in record["parameters"].items() if name in chosen}
    warnings = []
    for name, old_default in _OLD_DEFAULTS.items():
        if is_earlier(record) and values.get(name) == old_default:
            del values[name]
            if name in record["parameters_given"]:
                text = f"The saved run set {name} to its old default, so today's model is used."
                warnings.append(Note(Kind.WARNING, name, text))
    values, on_removed = without_removed(values)
    return values, [*warnings, *on_removed]


def todays_arguments(
    record: Mapping[str, Any], accepted: Collection[str]
) -> tuple[dict[str, Any], list[Note]]:
    """A run's arguments for a function that now takes the `accepted` ones, and notes on others."""
    arguments = dict(record["arguments"])
    if not is_earlier(record):
        return arguments, []
    notes = [
        Note(Kind.NOTE, name, f"{record['command']} no longer takes {name}, so it is left out.")
        for name in arguments
        if name not in accepted
    ]
    arguments = {name: value for name, value in arguments.items() if name in accepted}
    if "biology" in accepted:
        arguments["biology"] = recorded_biology(record)
    if arguments.get("changes"):
        # Format 1 could give a parameter twice for one year, and then used the later value.
        arguments["changes"] = list(later_wins(flat_changes(arguments["changes"])))
    if arguments.get("vary"):
        arguments["vary"], warnings = without_removed(arguments["vary"])
        if not arguments["vary"]:
            raise InputError("Nothing that this run varied is left to vary.", *warnings)
        notes += warnings
    return arguments, notes


def recorded_biology(record: Mapping[str, Any]) -> str | None:
    """The biology that gave a run's figures, or None if today's default stands for it best."""
    is_unnamed = record["arguments"].get("biology", "paper") is None
    if is_earlier(record) and record["command"] == "compare" and is_unnamed:
        # Its record says "paper", which only its optima used. The rest was fitted, as all is now.
        return None
    return str(record.get("biology", "paper"))  # The first release had no other.
