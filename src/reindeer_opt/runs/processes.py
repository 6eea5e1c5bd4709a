"""Check a user's functions, and give their own arguments a place in the parameter table."""

import inspect
import math
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from numbers import Real

import numpy as np

from ..errors import InputError, unknown_name
from ..inputs.parameters.reindeer import NO_BOUNDS, default_parameters, own_argument
from ..inputs.parameters.scenario import as_mapping
from ..inputs.parameters.table import Parameter
from ..model.algebra import ARRAYS, FLOATS, Algebra, Quantity
from ..model.lichen import MOST_LICHEN_KG_HA, carrying_capacity_kg_ha
from ..model.possible import impossible_processes
from ..model.processes import COMMON_INPUTS, PROCESSES, process
from ..model.values import Process, Values
from ..notes import Kind, Note

Functions = Mapping[str, Callable[..., Quantity]]

_SEASONS = ("winter", "spring", "summer", "autumn")
_TRIAL_SEASONS = {"wastage": ("winter", "summer"), "lichen_in_diet": _SEASONS}
_TRIAL_INPUTS = {
    "lichen_kg_ha": 400.0,
    "relative_growth": 0.7,
    "easy_food_share": 0.2,
    "feed_share": 0.15,
    "arboreal_share": 0.05,
    "winter_factor": 1.0,
    "intake_over_need": 0.9,
    "weight_loss": 0.1,
    "meat_kg_ha": 2.0,
    "reindeer_ha": 0.2,
    "females_ha": 0.16,
    "served_females_ha": 0.12,
    "sex": "female",
    "age": 2,
}


def wrapped(
    functions: Functions | None, columns: Collection[str] = ()
) -> tuple[dict[str, Process], list[Parameter]]:
    """The functions as the equations call them, and a row of the table for each own argument."""
    processes, entries = {}, []
    for name, function in as_mapping("processes", functions).items():
        if name not in PROCESSES:
            raise InputError(unknown_name("process", str(name), PROCESSES))
        if not callable(function):
            raise InputError(f"The process {name} must be a function, not {function!r}.")
        available = (*PROCESSES[name].inputs, *COMMON_INPUTS)
        inputs, own, asked = [], {}, []
        for argument in inspect.signature(function).parameters.values():
            if argument.name in available:
                inputs.append(argument.name)
            elif isinstance(argument.default, Real):
                own[argument.name] = dotted = f"{name}.{argument.name}"
                bounds = _bounds(dotted, argument, function)
                entries.append(own_argument(dotted, float(argument.default), bounds))
            elif argument.name in columns:
                asked.append(argument.name)
            else:
                raise InputError(
                    f"The process {name} has the argument {argument.name!r}. It can ask for "
                    f"{', '.join(available)}, and for a numeric column of the districts table. "
                    "Any other argument needs a number as its default."
                )
        processes[name] = Process(uuid.uuid4().hex, function, tuple(inputs), own, tuple(asked))
    return processes, entries


def _bounds(
    name: str, argument: inspect.Parameter, function: Callable[..., Quantity]
) -> tuple[float, float]:
    """The bounds of an argument written as `rate: Annotated[float, (0, None)] = 0.15`."""
    annotation = argument.annotation
    # Under `from __future__ import annotations` an annotation is still text.
    if isinstance(annotation, str) and "Annotated" in annotation:
        try:
            annotation = (
                inspect.signature(function, eval_str=True).parameters[argument.name].annotation
            )
        except NameError as error:
            raise InputError(f"The bounds of {name} cannot be read: {error}.") from error
    pairs = [
        item for item in getattr(annotation, "__metadata__", ()) if isinstance(item, tuple | list)
    ]
    if not pairs:
        return NO_BOUNDS
    try:
        low, high = (
            widest if end is None or math.isinf(end) else float(end)
            for end, widest in zip(pairs[0], NO_BOUNDS, strict=True)
        )
    except (TypeError, ValueError):
        low = high = math.nan
    if not (low < high and low <= argument.default <= high):
        raise InputError(
            f"The bounds of {name} must be a lower and a higher number, or None, with its default "
            f"of {argument.default:g} between them. They are {pairs[0]!r}."
        )
    return low, high


def require_usable(p: Values, on_symbols: bool) -> None:
    """Refuse a function that gives nothing possible, or not the same for numbers and symbols."""
    for name in p.processes:
        try:
            for season in _TRIAL_SEASONS.get(name, ("winter",)):
                expected, *others = _trials(name, season, p, on_symbols)
                if not math.isfinite(expected) or not np.allclose(others, expected):
                    raise ValueError(f"it gives {expected:g} for numbers, and {others} otherwise")
        except Exception as error:
            cause = str(error).partition("\n")[0]
            raise InputError(
                f"The process {name} must work on arrays and symbols as well as on numbers: "
                f"{type(error).__name__}: {cause}. "
                "Use only arithmetic, powers, and the arguments exp and log; no if, min or max."
            ) from error
    if "lichen_growth" in p.processes and math.isinf(carrying_capacity_kg_ha(p)):
        raise InputError(
            "The process lichen_growth must be above zero on thin lichen, and fall to zero by "
            f"{MOST_LICHEN_KG_HA:,.0f} kg/ha. Otherwise an ungrazed pasture has no steady state."
        )
    if causes := [fault.cause for fault in impossible_processes(p) if fault.everywhere]:
        raise InputError(*(f"The model is impossible, because {cause}." for cause in causes))


def model_warnings(p: Values, varied: Collection[str] = ()) -> Iterator[Note]:
    """What is amiss in the model as a user has changed it, though not enough to refuse it."""
    for fault in impossible_processes(p):
        text = f"Do not rely on this result: {fault.cause}, which is impossible."
        yield Note(Kind.WARNING, fault.process, text)
    for name, default in own_defaults(p).items():
        if p[name] == default_parameters().get(name) != default:
            yield Note(
                Kind.WARNING,
                name,
                f"{name} is a parameter of the package, so your function gets its value, "
                f"{p[name]}, and not your default of {default:g}.",
            )
    for name, own in p.processes.items():
        arguments = inspect.signature(own.function).parameters
        for given in (given for given in own.inputs if isinstance(arguments[given].default, Real)):
            text = f"{given} is an input of {name}, so your function's default for it is not used."
            yield Note(Kind.WARNING, name, f"{text} Rename the argument to keep that value.")
    lengths = [f"season.{season}_days" for season in _SEASONS]
    days = sum(p[name] for name in lengths)
    # A sensitivity study varies all four, to see what each of them does alone.
    swept = [name for name in lengths if name in varied]
    if swept and swept != lengths:
        text = f"As {' and '.join(swept)} is varied, the four seasons do not sum to a year."
    elif not 364.5 <= days <= 366:
        text = f"The four seasons sum to {days:g} days, and not to a year."
    else:
        return
    yield Note(Kind.WARNING, "seasons", f"{text} The herd grazes for just that long each year.")


def own_defaults(p: Values) -> dict[str, float]:
    """The default of each of the own arguments of a user's functions, by its dotted name."""
    return {
        name: inspect.signature(own.function).parameters[argument].default
        for own in p.processes.values()
        for argument, name in own.parameters.items()
    }


def _trials(name: str, season: str, p: Values, on_symbols: bool) -> Iterator[float]:
    """What the function gives for the same inputs as floats, arrays, Pyomo and CasADi symbols."""

    def at(one: Quantity, exp: Callable[..., Quantity], log: Callable[..., Quantity]) -> Quantity:
        inputs = {k: v * one if isinstance(v, float) else v for k, v in _TRIAL_INPUTS.items()}
        own = {key: p[key] * one for key in p.processes[name].parameters.values()}
        ops = Algebra(exp, FLOATS.at_most_one, FLOATS.at_least_zero, log=log)
        return process(name, 0.5 * one, p | own, ops, season=season, **inputs)

    yield float(at(1.0, FLOATS.exp, FLOATS.log))
    yield float(np.mean(at(np.ones(2), ARRAYS.exp, ARRAYS.log)))
    if not on_symbols:
        return
    import casadi
    import pyomo.core as pyo

    # Pyomo goes first. It refuses NumPy's functions, where CasADi takes some with a warning.
    model = pyo.ConcreteModel()
    model.one = pyo.Var(initialize=1.0)
    yield float(pyo.value(at(model.one, pyo.exp, pyo.log)))
    symbol = casadi.SX.sym("one")
    yield float(casadi.Function("trial", [symbol], [at(symbol, casadi.exp, casadi.log)])(1))


def described(
    functions: Mapping[str, Process | Callable[..., Quantity]],
) -> dict[str, dict[str, str | None]]:
    """Each of a user's functions for the record of a run, with its source where Python has it."""
    found = {}
    for name, given in functions.items():
        source, function = None, given.function if isinstance(given, Process) else given
        with suppress(OSError, TypeError):
            source = inspect.getsource(function)
        label = getattr(function, "__name__", type(function).__name__)
        found[name] = {"function": label, "source": source}
    return found
