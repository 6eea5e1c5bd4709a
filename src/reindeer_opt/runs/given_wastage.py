"""The wastage that a question starts from: published, or from an estimate.

An estimate holds only under the grazing model that it was fitted with. So a question that is given
one also takes the grazing parameters of that fit, needs the same replaced processes, and warns of
what a user changes on top of them.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from ..errors import InputError, unknown_name
from ..inputs.timeline import adjusted
from ..inputs.parameters.reindeer import PUBLISHED_CONSTANT_WASTAGE, default_parameters
from ..inputs.parameters.scenario import Overrides, PathArgument
from ..inputs.parameters.table import Parameter, Parameters
from ..inputs.records import District
from ..inputs.text_files import expanded
from ..model.algebra import FLOATS
from ..model.hindcast import hindcast_path
from ..model.intervals import intervals_of
from ..model.processes import LICHEN_PROCESSES
from ..model.values import Values
from ..notes import Kind, Note
from ..wastage.forms import grazing_parameters, short_name
from .processes import described, own_defaults
from .result import Result
from .storage.record import recorded_dataset, recorded_parameters
from .storage.saving import read_run

WastageArgument = PathArgument | Result | Parameters

_PUBLISHED_FORMS: dict[str, Overrides] = {"linear": {}, "constant": PUBLISHED_CONSTANT_WASTAGE}
_ESTIMATED = "calibrated"
"""The status of what an estimate brings. Records keep it, so a rerun knows of the estimate."""
OTHER_VALUES = "wastage fitted under other values"
"""The subject of the note from `refit_warnings`."""
_FIT_AGAIN = "To fit it again, run estimate with the same"


def loaded_wastage(wastage: WastageArgument) -> WastageArgument:
    """`wastage`, with a path replaced by the result saved there."""
    if isinstance(wastage, Result | Parameters) or wastage in _PUBLISHED_FORMS:
        return wastage
    path = expanded(wastage)
    if not path.exists():
        fault = unknown_name("wastage", str(wastage), _PUBLISHED_FORMS)
        raise InputError(f"{fault} Or give the folder of a saved estimate.")
    return read_run(path)


def with_wastage(wastage: WastageArgument, own: Sequence[Parameter]) -> Parameters:
    """The shipped parameters and a user's `own`, with this wastage and what it was fitted under."""
    defaults = default_parameters().extended(own)
    wastage = loaded_wastage(wastage)
    if isinstance(wastage, Parameters):
        return wastage.extended(own)
    if not isinstance(wastage, Result):
        return defaults.with_values(_PUBLISHED_FORMS[str(wastage)], "published")
    command, estimated = wastage.run["command"], wastage.summary.get("estimated_parameters")
    if command != "estimate":
        raise InputError(f"The wastage must come from estimate, not from {command}.")
    if not estimated:
        raise InputError("The estimate holds no fitted wastage, because every fold failed.")
    recorded = _conditions(wastage) | estimated
    values = {name: value for name, value in recorded.items() if name in defaults}
    entries = defaults.with_values(values, _ESTIMATED).entries.values()
    settled = [
        replace(entry, status=_ESTIMATED) if entry.name in values and entry in own else entry
        for entry in entries
    ]
    # As with a value that a user sets, no district's own fit may replace these.
    return Parameters(settled, [name for name in values if values[name] != defaults[name]])


def estimate_warnings(wastage: WastageArgument, p: Values) -> list[str]:
    """What a user must know of the estimate behind `p`. Refuse it if `p` lacks its processes."""
    if not isinstance(wastage, Result):
        return []
    estimated, recorded = wastage.summary["estimated_parameters"], wastage.run["parameters"]
    then = [name for name in LICHEN_PROCESSES if name in wastage.run.get("processes", ())]
    now = [name for name in LICHEN_PROCESSES if name in p.processes]
    if set(then) - set(now) or estimated.keys() - p.keys():
        raise InputError(
            f"The estimate was fitted with your own function for {' and '.join(then)}, and does "
            "not hold without it. Use it in Python, and pass the same function as processes."
        )
    warnings = []
    if not wastage.summary["complete"]:
        warnings.append("The wastage comes from an estimate in which some folds failed.")
    if untold := ", ".join(wastage.summary["undetermined"]):
        warnings.append(f"The wastage comes from an estimate whose data cannot determine {untold}.")
    if now and not _repeats_predictions(wastage, p):
        warnings.append(
            f"The wastage was not fitted with your present function for {' and '.join(now)}, so "
            f"it may no longer match the surveys. {_FIT_AGAIN} processes."
        )
    usual = default_parameters().as_dict() | own_defaults(p)
    if brought := [
        f"{name} = {value:g}"
        for name, value in _conditions(wastage).items()
        if name not in estimated and value == p.get(name) != usual[name]
    ]:
        warnings.append(f"The wastage was fitted with {', '.join(brought)}, so this run uses that.")
    if edits := [
        name
        for name, value in recorded.items()
        if name.startswith("district") and value not in (p.get(name), usual.get(name))
    ]:
        warnings.append(
            f"The wastage was fitted to data changed by {', '.join(edits)}. This run does not "
            "change its data in the same way."
        )
    return warnings


def is_estimated(p: Parameters) -> bool:
    """Whether the wastage in `p` comes from an estimate."""
    return any(p.entries[name].status == _ESTIMATED for name in p if name.startswith("wastage."))


def refit_warnings(p: Parameters, varied: Collection[str] = ()) -> list[str]:
    """A warning if an estimated wastage is used with other values than it was fitted under."""
    changed = [
        name for name in grazing_parameters(p) if name in varied or p.entries[name].status == "user"
    ]
    if not (changed and is_estimated(p)):
        return []
    return [
        Note(
            Kind.WARNING,
            OTHER_VALUES,
            f"The wastage was fitted with other values of {', '.join(changed)}, so it may no "
            f"longer match the surveys. {_FIT_AGAIN} values.",
        )
    ]


def held_out_wastage(estimate: Result, districts: Iterable[District]) -> dict[str, Overrides]:
    """For each of `districts`, the estimated parameters from a fit that has not seen its surveys.

    They are those of the district's own fold, or else, if it was not in the data, the mean.
    """
    seen = {district.name: set(district.surveys) for district in _districts(estimate)}
    folds, means = _folds(estimate), estimate.summary["estimated_parameters"]

    def has_fold(district: District) -> bool:
        return district.name in folds and not seen[district.name].isdisjoint(district.surveys)

    return {
        district.name: folds[district.name] if has_fold(district) else means
        for district in districts
    }


def _conditions(estimate: Result) -> dict[str, float]:
    recorded = estimate.run["parameters"]
    return {name: recorded[name] for name in grazing_parameters(recorded)}


def _districts(estimate: Result) -> list[District]:
    dataset, p = recorded_dataset(estimate.run), recorded_parameters(estimate.run)
    return [adjusted(district, p) for district in dataset.districts] if dataset else []


def _folds(estimate: Result) -> dict[str, dict[str, float]]:
    """The parameters of each fold that converged, by the district that it held out."""
    means = estimate.summary["estimated_parameters"]
    return {
        fold["district"]: {name: fold.get(short_name(name), mean) for name, mean in means.items()}
        for fold in estimate.tables["folds"].to_dict("records")
        if fold["status"] == "converged"
    }


def _repeats_predictions(estimate: Result, p: Values) -> bool:
    """Whether the processes in `p` give the estimate's own predictions.

    Comparing their source would miss a changed closure, and would object to a new comment.
    """
    if estimate.run["arguments"].get("changes"):
        # The districts alone do not give that hindcast, so the source has to do.
        then, now = estimate.run["processes"], described(p.processes)
        return all(then.get(name) == now.get(name) for name in LICHEN_PROCESSES)
    p, folds = p | _conditions(estimate), _folds(estimate)
    predicted = estimate.rows.set_index(["district", "from_year"])["predicted_lichen_kg_ha"]
    for interval in intervals_of(_districts(estimate))[0]:
        name, year = interval.district.name, interval.opening.year
        if name in folds and (name, year) in predicted.index:
            again = hindcast_path(interval, p | folds[name], FLOATS)[-1]
            if not math.isclose(again, predicted[name, year], rel_tol=1e-4, abs_tol=1e-4):
                return False
    return True
