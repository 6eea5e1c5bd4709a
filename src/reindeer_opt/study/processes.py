"""Check a user's functions, and give their own arguments a place in the parameter table."""

import inspect
import math
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np

from ..errors import InputError, unknown_name
from ..model.algebra import ARRAYS, FLOATS, Algebra
from ..model.lichen import MOST_LICHEN_KG_HA, carrying_capacity_kg_ha
from ..model.processes import COMMON_INPUTS, INPUTS, process
from ..model.values import Process, Values
from ..parameters.reindeer import own_argument
from ..parameters.table import Parameter
from .sending import Sendable

Functions = Mapping[str, Callable[..., Any]]

_TRIAL_INPUTS: dict[str, Any] = {
    "lichen_kg_ha": 400.0,
    "relative_growth": 0.7,
    "season": "winter",
    "easy_food_share": 0.2,
    "winter_factor": 1.0,
    "weight_loss": 0.1,
    "meat_kg_ha": 2.0,
    "reindeer_ha": 0.2,
}


def wrapped(functions: Functions | None) -> tuple[dict[str, Process], list[Parameter]]:
    """The functions as the equations call them, and a row of the table for each own argument."""
    if not isinstance(functions, Mapping | None):
        raise InputError("processes is a dictionary from the name of a process to a function.")
    processes, entries = {}, []
    for name, function in (functions or {}).items():
        if name not in INPUTS:
            raise InputError(unknown_name("process", str(name), INPUTS))
        if not callable(function):
            raise InputError(f"The process {name} must be a function, not {function!r}.")
        offered, arguments = (*INPUTS[name], *COMMON_INPUTS), inspect.signature(function).parameters
        own = {each: f"{name}.{each}" for each in arguments if each not in offered}
        for argument, dotted in own.items():
            if not isinstance(default := arguments[argument].default, Real):
                raise InputError(
                    f"The process {name} has the argument {argument!r}. It can ask for "
                    f"{', '.join(offered)}; any other argument needs a number as its default."
                )
            entries.append(own_argument(dotted, float(default)))
        inputs = tuple(each for each in arguments if each in offered)
        processes[name] = Process(uuid.uuid4().hex, Sendable(name, function), inputs, own)
    return processes, entries


def require_usable(p: Values) -> None:
    """Refuse a function that does not give the same for numbers, arrays and symbols."""
    for name in p.processes:
        try:
            expected, *others = _trials(name, p)
            if not math.isfinite(expected) or not np.allclose(others, expected):
                raise ValueError(f"it gives {expected:g} for numbers, and {others} otherwise")
        except Exception as error:
            raise InputError(
                f"The process {name} must work on arrays and symbols as well as on numbers: "
                f"{str(error).splitlines()[0] if str(error) else type(error).__name__}. "
                "Use only arithmetic, powers, and the arguments exp and log; no if, min or max."
            ) from error
    if "lichen_growth" in p.processes and math.isinf(carrying_capacity_kg_ha(p)):
        raise InputError(
            "The process lichen_growth must be above zero on thin lichen, and fall to zero by "
            f"{MOST_LICHEN_KG_HA:,.0f} kg/ha. Otherwise an ungrazed pasture has no steady state."
        )


def _trials(name: str, p: Values) -> Iterator[float]:
    import casadi
    import pyomo.core as pyo

    def at(one: Any, exp: Any, log: Any) -> Any:
        given = [_TRIAL_INPUTS[each] for each in INPUTS[name]]
        inputs = [each if isinstance(each, str) else each * one for each in given]
        own = {each: p[each] * one for each in p.processes[name].parameters.values()}
        ops = Algebra(exp, FLOATS.at_most_one, FLOATS.at_least_zero, log=log)
        return process(name, one, p | own, ops, *inputs)

    yield float(at(1.0, FLOATS.exp, FLOATS.log))
    yield float(np.mean(at(np.ones(2), ARRAYS.exp, ARRAYS.log)))
    symbol = casadi.SX.sym("one")
    yield float(casadi.Function("trial", [symbol], [at(symbol, casadi.exp, casadi.log)])(1))
    model = pyo.ConcreteModel()
    model.one = pyo.Var(initialize=1.0)
    yield float(pyo.value(at(model.one, pyo.exp, pyo.log)))


def described(processes: Mapping[str, Process]) -> dict[str, Any]:
    """Each replaced process for the record of a run, with its source where Python has it."""
    found = {}
    for name, each in processes.items():
        source, function = (
            None,
            vars(each.function)["__wrapped__"],
        )
        with suppress(OSError, TypeError):
            source = inspect.getsource(function)
        label = getattr(function, "__name__", type(function).__name__)
        found[name] = {"function": label, "source": source}
    return found
