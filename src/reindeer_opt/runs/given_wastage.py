"""The wastage that a question starts from: published, or from an estimate.

An estimate holds only under the grazing model that it was fitted with. So a question that is given
one also takes the grazing parameters of that fit, needs the same replaced processes, and warns of
what a user changes on top of them.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError, unknown_name
from ..inputs.parameters.reindeer import (
    FITTED_WASTAGE,
    PUBLISHED_CONSTANT_WASTAGE,
    default_parameters,
)
from ..inputs.parameters.scenario import Overrides, PathArgument
from ..inputs.parameters.table import Parameter, Parameters
from ..inputs.records import District
from ..inputs.text_files import expanded
from ..model.algebra import ARRAYS
from ..model.hindcast import hindcast_year
from ..model.processes import LICHEN_PROCESSES
from ..model.site import Site
from ..model.values import Values
from ..notes import Kind, Note
from ..wastage.forms import grazing_parameters, short_name
from .processes import own_defaults
from .result import Result
from .storage.record import recorded_dataset
from .storage.saving import read_run

WastageArgument = PathArgument | Result | Parameters

_PUBLISHED_FORMS: dict[str, Overrides] = {"linear": {}, "constant": PUBLISHED_CONSTANT_WASTAGE}
_ESTIMATED = "calibrated"
"""The status of what an estimate brings. Records keep it, so a rerun knows of the estimate."""
ON_ESTIMATE = "estimate"
"""The subject of the notes from `estimate_warnings`."""
OTHER_VALUES = "wastage fitted under other values"
"""The subject of the note from `refit_warnings`."""
FINGERPRINT = "lichen_fingerprint"
"""Where the record of an estimate keeps its `fingerprint`."""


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
    values = {name: value for name, value in _fitted_under(wastage).items() if name in defaults}
    return with_estimated(defaults, values)


def with_estimated(p: Parameters, values: Overrides) -> Parameters:
    """`p` with the `values` of an estimate. As with a user's, no district's fit replaces them."""
    entries = [
        replace(entry, status=_ESTIMATED) if name in values and entry.status == "user" else entry
        for name, entry in p.with_values(values, _ESTIMATED).entries.items()
    ]
    settled = [name for name in values if values[name] != p[name]]
    return Parameters(entries, [*filter(p.is_users, p.keys() - values.keys()), *settled])


def estimate_warnings(wastage: WastageArgument, p: Values, given: Collection[str]) -> list[Note]:
    """What a user must know of the estimate behind `p`. Refuse it if `p` lacks its processes.

    The parameters that were `given` in this run do not come from the estimate.
    """
    if not isinstance(wastage, Result):
        return []
    replaced = [name for name in LICHEN_PROCESSES if name in wastage.run.get("processes", ())]
    if replaced - p.processes.keys() or wastage.summary["estimated_parameters"].keys() - p.keys():
        raise InputError(
            f"The estimate was fitted with your own function for {' and '.join(replaced)}, and "
            "does not hold without it. Use it in Python, and pass the same function as processes."
        )
    faults = _faults(wastage, p, given)
    return [Note(Kind.WARNING, ON_ESTIMATE, f"The wastage {fault}.") for fault in faults]


def _faults(estimate: Result, p: Values, given: Collection[str]) -> Iterator[str]:
    """Each way to end a warning that begins "The wastage"."""
    if not estimate.summary["complete"]:
        yield "comes from an estimate in which some folds failed"
    if untold := ", ".join(estimate.summary["undetermined"]):
        yield f"comes from an estimate whose data cannot determine {untold}"
    fitted_under = _fitted_under(estimate)
    if replaced := " and ".join(name for name in LICHEN_PROCESSES if name in p.processes):
        if FINGERPRINT not in estimate.run:
            yield f"may not have been fitted with your present function for {replaced}"
        elif not np.allclose(fingerprint(p | fitted_under), estimate.run[FINGERPRINT]):
            yield (
                f"was not fitted with your present function for {replaced}, so it may no longer "
                "match the surveys. To fit it again, run estimate with the same processes"
            )
    usual = default_parameters().as_dict() | own_defaults(p)
    if brought := [
        f"{name} = {value:g}"
        for name, value in fitted_under.items()
        if name not in (*estimate.summary["estimated_parameters"], *given)
        and value == p.get(name) != usual[name]
    ]:
        yield f"was fitted with {', '.join(brought)}, so this run uses that"
    if edits := [
        name
        for name, value in estimate.run["parameters"].items()
        if name.startswith("district") and value not in (p.get(name), usual.get(name))
    ]:
        yield f"was fitted to data changed by {', '.join(edits)}, and this run does not change them"


def fingerprint(p: Values) -> list[float]:
    """The lichen after one made-up year, from thin to rich, which tells two functions apart.

    Comparing their source would miss a changed closure, and would object to a new comment.
    """
    lichen_kg_ha = np.array([100.0, 500.0, 2000.0])
    asked = [column for own in p.processes.values() for column in own.columns]
    columns = {f"column.{column}": lichen_kg_ha / 1000 for column in asked}
    site = Site(rotation=0, arboreal_kg_ha=3, growth=0.7, infrastructure_pct=5, mortality=0)
    herd = 0.1, 0.1, 0.05, 20  # As `counted_herd` gives it.
    with np.errstate(all="ignore"):
        after = hindcast_year(lichen_kg_ha, herd, site, p | columns, ARRAYS)
    return list(np.nan_to_num(after).tolist())


def is_estimated(p: Parameters) -> bool:
    """Whether the wastage in `p` comes from an estimate."""
    return any(p.entries[name].status == _ESTIMATED for name in p if name.startswith("wastage."))


def refit_warnings(p: Parameters, varied: Collection[str] = ()) -> list[Note]:
    """A warning if an estimated wastage is used with other values than it was fitted under."""
    # To vary the wastage itself, as over an estimate's draws, changes nothing that it rests on.
    varied = [name for name in varied if name not in FITTED_WASTAGE]
    changed = [
        name for name in grazing_parameters(p) if name in varied or p.entries[name].status == "user"
    ]
    if not (changed and is_estimated(p)):
        return []
    text = (
        f"The wastage was fitted with other values of {', '.join(changed)}, so it may no longer "
        "match the surveys. To fit it again, run estimate with the same values."
    )
    return [Note(Kind.WARNING, OTHER_VALUES, text)]


def held_out_wastage(estimate: Result, districts: Iterable[District]) -> dict[str, Overrides]:
    """For each of `districts`, the estimated parameters from a fit that has not seen its surveys.

    They are those of the district's own fold, or else, if it was not in the data, the mean.
    """
    fitted_to, means = recorded_dataset(estimate.run), estimate.summary["estimated_parameters"]
    seen = {each.name: set(each.surveys) for each in (fitted_to.districts if fitted_to else ())}
    converged = estimate.tables["folds"].query("status == 'converged'")
    folds = {fold["district"]: fold for fold in converged.to_dict("records")}

    def held_out(district: District) -> Overrides:
        has_fold = district.name in folds and not seen[district.name].isdisjoint(district.surveys)
        fold = folds[district.name] if has_fold else {}
        return {name: fold.get(short_name(name), mean) for name, mean in means.items()}

    return {district.name: held_out(district) for district in districts}


def _fitted_under(estimate: Result) -> dict[str, float]:
    """The estimated parameters, and all others that the hindcast of `estimate` depended on."""
    recorded = estimate.run["parameters"]
    conditions = {name: recorded[name] for name in grazing_parameters(recorded)}
    return {**conditions, **estimate.summary["estimated_parameters"]}
