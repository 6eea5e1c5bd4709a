"""The one route to Ipopt: through cyipopt, or through CasADi where cyipopt is absent."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any

import casadi
import numpy as np

from ..errors import InputError, SolveFailure
from .derivatives import Indices, Vector
from .interrupts import interrupts_deferred, is_interrupted
from .program import Instance, Point, Program

Options = Mapping[str, str | float]
"""Ipopt's options, by its own names."""

_SOLVED, _INFEASIBLE = "Solve_Succeeded", "Infeasible_Problem_Detected"
_STATUSES = {
    0: (_SOLVED, "converged"),
    1: ("Solved_To_Acceptable_Level", "stalled short of its tolerance"),
    2: (_INFEASIBLE, "found no feasible point"),
    3: ("Search_Direction_Becomes_Too_Small", "stalled short of its tolerance"),
    4: ("Diverging_Iterates", "diverged"),
    -1: ("Maximum_Iterations_Exceeded", "reached its iteration limit, solver.max_iter"),
    -2: ("Restoration_Failed", "could not return to a feasible point"),
    -3: ("Error_In_Step_Computation", "could not compute a step"),
    -10: ("Not_Enough_Degrees_Of_Freedom", "has more equations than free variables"),
    -11: ("Invalid_Problem_Definition", "was given bounds that contradict each other"),
    -13: ("Invalid_Number_Detected", "met a value that is not a number"),
}


@dataclass(frozen=True)
class Settings:
    """How to run Ipopt."""

    max_iter: int = 1000
    tolerance: float = 1e-8
    backend: str = "auto"
    options: Options = field(default_factory=dict)
    """These go before the package's usual ones."""

    @property
    def uses_cyipopt(self) -> bool:
        """Whether the solve goes through cyipopt."""
        if self.backend == "cyipopt" and _cyipopt() is None:
            raise InputError(
                "solver.backend is cyipopt, which is not installed. Use auto or casadi."
            )
        return self.backend != "casadi" and _cyipopt() is not None

    def describe(self) -> dict[str, str]:
        """The route to Ipopt and its versions, for the record of a run."""
        if not self.uses_cyipopt:
            return {"backend": "casadi", "ipopt": f"bundled with CasADi {casadi.__version__}"}
        ipopt = ".".join(map(str, getattr(_cyipopt(), "IPOPT_VERSION", ["unknown"])))
        return {"backend": "cyipopt", "cyipopt": _cyipopt().__version__, "ipopt": ipopt}


def solve(program: Program, instance: Instance, start: Vector, settings: Settings) -> Point:
    """A local optimum from `start`. Raises `SolveFailure` unless Ipopt fully converges."""
    if np.any(instance.lower > instance.upper) or np.any(instance.row_lower > instance.row_upper):
        raise SolveFailure("a lower bound is above its upper bound", infeasible=True)
    options: Options = {
        "print_level": 0,
        "sb": "yes",
        # An ipopt.opt in the working folder would change results without a trace in the record.
        "option_file_name": "",
        "max_iter": settings.max_iter,
        "tol": settings.tolerance,
        "constr_viol_tol": settings.tolerance,
        "acceptable_iter": 0,
        "honor_original_bounds": "yes",
        # The programs come scaled, so MUMPS's own scaling and spare memory only cost time.
        "mumps_scaling": 0,
        "mumps_permuting_scaling": 0,
        "mumps_mem_percent": 100,
        "mumps_pivot_order": 0,
        "min_refinement_steps": 0,
        "mu_init": 0.01,
        **settings.options,
    }
    route = _through_cyipopt if settings.uses_cyipopt else _through_casadi
    with interrupts_deferred():
        status, x, multipliers = route(program, instance, start, options)
    if status != _SOLVED:
        reason = dict(_STATUSES.values()).get(status, "stopped")
        raise SolveFailure(f"Ipopt {reason} ({status})", infeasible=status == _INFEASIBLE)
    return Point(x, -multipliers, instance=instance)


@cache
def _cyipopt() -> Any:
    """The module, or None if it is not installed."""
    try:
        with interrupts_deferred():
            return import_module("cyipopt")
    except ImportError:
        return None


class _Callbacks:
    """A program under the method names that cyipopt calls, less its rows that have no bounds."""

    def __init__(self, program: Program, instance: Instance) -> None:
        self._program, self._parameters = program, instance.parameters
        self.bounded = np.isfinite(instance.row_lower) | np.isfinite(instance.row_upper)
        rows, columns = program.rows.jacobian_places
        self._entries = np.flatnonzero(self.bounded[rows])
        self._places = (np.cumsum(self.bounded) - 1)[rows[self._entries]], columns[self._entries]

    def of_all_rows(self, multipliers: Vector) -> Vector:
        spread = np.zeros(self.bounded.size)
        spread[self.bounded] = multipliers
        return spread

    def objective(self, x: Vector) -> float:
        return float(self._program.cost.values(x, self._parameters)[0])

    def gradient(self, x: Vector) -> Vector:
        return self._program.gradient(x, self._parameters)

    def constraints(self, x: Vector) -> Vector:
        return self._program.rows.values(x, self._parameters)[self.bounded]

    def jacobian(self, x: Vector) -> Vector:
        return self._program.rows.jacobian(x, self._parameters)[self._entries]

    def jacobianstructure(self) -> tuple[Indices, ...]:
        return self._places

    def hessian(self, x: Vector, multipliers: Vector, cost_weight: float) -> Vector:
        return self._program.hessian(
            x, self._parameters, -self.of_all_rows(multipliers), cost_weight
        )

    def hessianstructure(self) -> tuple[Indices, ...]:
        return tuple(self._program.hessian_places)

    def intermediate(self, *progress: float) -> bool:
        return not is_interrupted()


def _through_cyipopt(
    program: Program, instance: Instance, start: Vector, options: Options
) -> tuple[str, Vector, Vector]:
    callbacks = _Callbacks(program, instance)
    problem = _cyipopt().Problem(
        n=program.size,
        m=int(callbacks.bounded.sum()),
        problem_obj=callbacks,
        lb=instance.lower,
        ub=instance.upper,
        cl=instance.row_lower[callbacks.bounded],
        cu=instance.row_upper[callbacks.bounded],
    )
    for name, value in options.items():
        problem.add_option(name, value)
    x, info = problem.solve(start)
    status, _ = _STATUSES.get(info["status"], (f"status {info['status']}", ""))
    return status, x, callbacks.of_all_rows(info["mult_g"])


class _StopWhenInterrupted(casadi.Callback):  # type: ignore[misc]
    """Called by CasADi after each of Ipopt's iterations, with an iterate that it does not need."""

    def __init__(self) -> None:
        super().__init__()
        self.construct("stop", {})

    def get_n_in(self) -> int:
        return int(casadi.nlpsol_n_out())

    def get_sparsity_in(self, position: int) -> casadi.Sparsity:
        return casadi.Sparsity(0, 0)

    def eval(self, iterate: list[casadi.DM]) -> list[int]:
        return [int(is_interrupted())]


_stop_when_interrupted = cache(_StopWhenInterrupted)


def _through_casadi(
    program: Program, instance: Instance, start: Vector, options: Options
) -> tuple[str, Vector, Vector]:
    solvers, key = program.casadi_solvers, tuple(options.items())
    if key not in solvers:
        x, p = casadi.MX.sym("x", program.size), casadi.MX.sym("p", instance.parameters.size)
        problem = {
            "x": x,
            "p": p,
            "f": program.cost.symbolic(x, p),
            "g": program.rows.symbolic(x, p),
        }
        quiet = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False}
        own = {"ipopt": dict(options), "iteration_callback": _stop_when_interrupted()}
        solvers[key] = casadi.nlpsol("ipopt", "ipopt", problem, own | quiet)
    answer = solvers[key](
        x0=start,
        p=instance.parameters,
        lbx=instance.lower,
        ubx=instance.upper,
        lbg=instance.row_lower,
        ubg=instance.row_upper,
    )
    status = solvers[key].stats()["return_status"]
    return status, answer["x"].full().ravel(), answer["lam_g"].full().ravel()
