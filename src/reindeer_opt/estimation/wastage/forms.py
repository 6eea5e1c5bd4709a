"""The forms of wastage that can be fitted, and the unknowns of a fit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...errors import InputError, unknown_name
from ...model.processes import LICHEN_PROCESSES
from ...model.values import Process
from ...parameters.reindeer import WASTAGE_NAMES, default_parameters, unused_by
from ...parameters.table import Parameters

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

    def parameters(self, estimates: Iterable[float]) -> dict[str, float]:
        """The parameter values, by dotted name, that give the unknowns these `estimates`."""
        fitted = {
            name: estimate
            for unknown, estimate in zip(self.unknowns, estimates, strict=True)
            for name in unknown.parameters
        }
        return {**fitted, **self.switches}


def form_of(
    name: str, parameters: Parameters, further: Iterable[str] = (), own: Process | None = None
) -> Form:
    """The form `name`, with `further` parameters fitted from their present values.

    `own` is a user's function that replaces the wastage.
    """
    if not isinstance(name, str) or name not in _FORMS:
        raise InputError(unknown_name("form of wastage", str(name), _FORMS))
    groups, switches = _FORMS[name]
    unknowns = [
        Unknown(label, names, _NEUTRAL_WASTAGE, *_range(names[0], parameters))
        for label, names in groups.items()
    ]
    taken = {*switches, *(each for names in groups.values() for each in names)}
    faults = []
    for extra in further:
        if extra not in parameters:
            faults.append(unknown_name("parameter", extra, parameters))
        elif extra in taken:
            faults.append(f"{extra} is already part of the {name} form: leave it out of fit.")
        elif not isinstance(parameters[extra], float):
            faults.append(f"{extra} cannot be fitted: it is not one continuous number.")
        else:
            unknowns.append(Unknown(extra, (extra,), parameters[extra], *_range(extra, parameters)))
    if faults:
        raise InputError(*faults)
    form = Form(name, tuple(unknowns), switches)
    return _for_own_wastage(form, own, parameters) if own else form


def _for_own_wastage(form: Form, own: Process, parameters: Parameters) -> Form:
    """With the wastage replaced, fit the function's arguments, or the lines if it uses them."""
    names = [
        name
        for name in own.parameters.values()
        if name not in {each.name for each in form.unknowns}
    ]
    kept = [
        each for each in form.unknowns if "usual" in own.inputs or each.name == each.parameters[0]
    ]
    added = [Unknown(name, (name,), parameters[name], *_range(name, parameters)) for name in names]
    if not (unknowns := (*kept, *(() if "usual" in own.inputs else added))):
        raise InputError("The function that replaces the wastage has no arguments to fit.")
    return Form(form.name, unknowns, form.switches)


def _range(name: str, parameters: Parameters) -> tuple[float, float]:
    limits = parameters.entries[name].range
    assert limits is not None
    return limits


def grazing_parameters(names: Iterable[str]) -> list[str]:
    """Those of `names` that a hindcast depends on, other than a district's own columns."""
    shipped, unused = default_parameters().entries, unused_by("estimate")
    return [
        name
        for name in names
        if (
            not (name in unused or shipped[name].future_only or name.startswith("solver."))
            if name in shipped
            else name.partition(".")[0] in LICHEN_PROCESSES
        )
    ]


def short_name(parameter: str) -> str:
    """The name of a parameter's column: `winter_at_0` for the wastage lines, else dotted."""
    return parameter.removeprefix("wastage.") if "_at_" in parameter else parameter
