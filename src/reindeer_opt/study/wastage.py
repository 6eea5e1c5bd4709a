"""The wastage that a question starts from: published, or from an estimate."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ..errors import InputError, unknown_name
from ..parameters.reindeer import PUBLISHED_CONSTANT_WASTAGE, default_parameters
from ..parameters.scenario import Overrides, PathArgument
from ..parameters.table import Parameter, Parameters
from ..results.result import Result
from ..storage.saving import read_run

WastageArgument = PathArgument | Result | Parameters

_PUBLISHED_FORMS: dict[str, Overrides] = {"linear": {}, "constant": PUBLISHED_CONSTANT_WASTAGE}


def loaded_wastage(wastage: WastageArgument) -> WastageArgument:
    """`wastage`, with a path replaced by the result saved there."""
    if isinstance(wastage, Result | Parameters) or wastage in _PUBLISHED_FORMS:
        return wastage
    if not Path(wastage).exists():
        fault = unknown_name("wastage", str(wastage), _PUBLISHED_FORMS)
        raise InputError(f"{fault} Or give the folder of a saved estimate.")
    return read_run(wastage)


def with_wastage(wastage: WastageArgument, own: Sequence[Parameter]) -> Parameters:
    """The shipped parameters and a user's `own`, with this wastage."""
    defaults = default_parameters().extended(own)
    wastage = loaded_wastage(wastage)
    if isinstance(wastage, Parameters):
        return wastage.extended(own)
    if not isinstance(wastage, Result):
        return defaults.with_values(_PUBLISHED_FORMS[str(wastage)], "published")
    if (command := wastage.run["command"]) != "estimate":
        raise InputError(f"The wastage must come from estimate, not from {command}.")
    if not wastage.summary.get("estimated_parameters"):
        raise InputError("The estimate holds no fitted wastage, because every fold failed.")
    return defaults.with_values(wastage.summary["estimated_parameters"], "calibrated")


def doubts_about(wastage: WastageArgument) -> Iterator[str]:
    """What a user should know of the estimate behind a wastage."""
    if isinstance(wastage, Result):
        if not wastage.summary["complete"]:
            yield "The wastage comes from an estimate in which some folds failed."
        if untold := wastage.summary["undetermined"]:
            yield f"The wastage comes from an estimate whose data cannot tell {', '.join(untold)}."
