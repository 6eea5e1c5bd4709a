"""The forms of wastage that can be fitted, and the unknowns of a fit."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..errors import InputError, unknown_name
from ..inputs.parameters.reindeer import WASTAGE_LINES, WASTAGE_NAMES, default_parameters
from ..inputs.parameters.scenario import as_mapping
from ..inputs.parameters.table import Parameters
from ..model.hindcast import hindcast_parameters
from ..model.processes import LICHEN_PROCESSES
from ..model.values import Process
from .scores import Array

OWN = "own"
"""The name of the form in which a user's function takes the place of the built-in lines."""

_LINES = {name: (f"wastage.{name}",) for name in WASTAGE_NAMES}
_LEVELS = {
    season: (f"wastage.{season}_at_0", f"wastage.{season}_at_1000")
    for season in ("winter", "summer")
}
_FORMS: dict[str, tuple[Mapping[str, tuple[str, ...]], Mapping[str, float]]] = {
    "linear": (_LINES, {}),
    "constant": (_LEVELS, {}),
    "proportional": (_LINES, {"wastage.proportional_share": 1.0}),
}
# Not the published wastage, which was fitted to the very districts that folds hold out.
_NEUTRAL_WASTAGE = 1.0


@dataclass(frozen=True)
class Unknown:
    """One number to fit, and the parameters that take its value."""

    name: str
    parameters: tuple[str, ...]
    start: float
    low: float
    high: float

    @property
    def scale(self) -> float:
        """A size that is typical of it."""
        return abs(self.start) or 1.0


@dataclass(frozen=True)
class Form:
    """What a fit varies, and what it sets to make this form of wastage."""

    name: str
    unknowns: tuple[Unknown, ...]
    switches: Mapping[str, float]
    held: tuple[Unknown, ...]
    """The wastages that the user has fixed, each at its `start`."""
    further: tuple[str, ...]
    """The parameters that the user asked to fit as well."""

    @property
    def arguments(self) -> dict[str, object]:
        """`fit` and `fix` as plain values, for the record of a run."""
        fix = {unknown.name: unknown.start for unknown in self.held}
        return {"fit": list(self.further), "fix": fix or None}

    @property
    def fixed(self) -> dict[str, float]:
        """The values of those, by dotted name."""
        return {name: unknown.start for unknown in self.held for name in unknown.parameters}

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        """The least and the greatest value of each unknown."""
        pairs = [(unknown.low, unknown.high) for unknown in self.unknowns]
        low, high = np.array(pairs, dtype=float).T
        return low, high

    def parameters(self, estimates: Iterable[float]) -> dict[str, float]:
        """The parameter values, by dotted name, that give the unknowns these `estimates`."""
        fitted = {
            name: estimate
            for unknown, estimate in zip(self.unknowns, estimates, strict=True)
            for name in unknown.parameters
        }
        return {**self.fixed, **fitted, **self.switches}


def form_of(
    name: str,
    parameters: Parameters,
    further: str | Iterable[str] | None = (),
    own: Process | None = None,
    fix: Mapping[str, object] | None = None,
) -> Form:
    """The form `name`, with `further` parameters fitted from their present values.

    `own` is a user's function that replaces the wastage. Unless it asks for `usual`, the built-in
    lines do nothing, so its own arguments are fitted in their place. `fix` holds some of the
    wastage's unknowns at a value.
    """
    if not isinstance(name, str) or name not in _FORMS:
        raise InputError(unknown_name("form of wastage", str(name), _FORMS))
    groups, switches = _FORMS[name]
    if own and "usual" not in own.inputs:
        name = OWN
        wastages = [_as_unknown(key, parameters) for key in own.parameters.values()]
    else:
        wastages = [
            Unknown(label, names, _NEUTRAL_WASTAGE, *_range(names[0], parameters))
            for label, names in groups.items()
        ]
    held = _held(fix, wastages, parameters)
    fixed = {key for unknown in held for key in unknown.parameters}
    unknowns = [unknown for unknown in wastages if unknown.parameters[0] not in fixed]
    in_the_form = {*switches, *(key for unknown in wastages for key in unknown.parameters)}
    further = tuple(
        dict.fromkeys([further] if isinstance(further, str) else () if further is None else further)
    )
    faults = []
    for extra in further:
        if extra not in parameters:
            faults.append(unknown_name("parameter", extra, parameters))
        elif extra in fixed:
            faults.append(f"{extra} cannot be both fixed and fitted.")
        elif extra in in_the_form:
            if name != OWN:
                faults.append(f"{extra} is already part of the {name} form: leave it out of fit.")
        elif not isinstance(parameters[extra], float):
            faults.append(f"{extra} cannot be fitted: it is not one continuous number.")
        else:
            unknowns.append(_as_unknown(extra, parameters))
    if faults:
        raise InputError(*faults)
    if not unknowns:
        why = "every wastage is fixed" if fixed else "your function for wastage has no arguments"
        raise InputError(f"There is nothing to fit, because {why}.")
    return Form(name, tuple(unknowns), switches, held, further)


def _held(
    fix: Mapping[str, object] | None, wastages: Sequence[Unknown], parameters: Parameters
) -> tuple[Unknown, ...]:
    """The `wastages` that `fix` names, with or without `wastage.` before their names."""
    by_name = {unknown.name.removeprefix("wastage."): unknown for unknown in wastages}
    held: dict[str, Unknown] = {}
    for name, given in as_mapping("fix", fix).items():
        unknown = by_name.get(str(name).removeprefix("wastage."))
        if unknown is None:
            raise InputError(
                f"{name} cannot be fixed, because it is not among the wastages of this fit: "
                f"{', '.join(by_name)}. Any other parameter keeps the value that is set for it."
            )
        if unknown.name in held:
            raise InputError(f"fix names {unknown.name} twice.")
        value = parameters.entries[unknown.parameters[0]].parse_number(given)
        held[unknown.name] = replace(unknown, start=value)
    return tuple(held.values())


def _as_unknown(name: str, parameters: Parameters) -> Unknown:
    return Unknown(name, (name,), parameters[name], *_range(name, parameters))


def _range(name: str, parameters: Parameters) -> tuple[float, float]:
    limits = parameters.entries[name].range
    assert limits is not None
    return limits


def grazing_parameters(names: Iterable[str]) -> list[str]:
    """Those of `names` that a hindcast depends on, other than a district's own columns."""

    def is_own_argument(name: str) -> bool:
        return name.partition(".")[0] in LICHEN_PROCESSES and name not in default_parameters()

    return [name for name in names if name in hindcast_parameters() or is_own_argument(name)]


def short_name(parameter: str) -> str:
    """The name of a parameter's column: `winter_at_0` for the wastage lines, else dotted."""
    return parameter.removeprefix("wastage.") if parameter in WASTAGE_LINES else parameter
