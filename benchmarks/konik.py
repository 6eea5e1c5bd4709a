"""One run of the Konik horses, with the compiled time steps against the NumPy ones.

The baseline is what runs without numba: whole-herd arrays, with the same tables of all that
depends on age and date alone. Both give each year's population, births, deaths and vegetation.
"""

import numpy as np

from reindeer_opt.related.contract import Schedule
from reindeer_opt.related.konik import MODEL
from reindeer_opt.related.konik.compiled import fastest_stepper
from reindeer_opt.related.konik.simulation import simulate
from reindeer_opt.related.konik.stepping import Stepper, step_arrays

YEARS = 80
# Small arrays would flatter the compiled loop, so the herd starts near its usual size.
START = {"start.horses": 800}


def prepare() -> None:
    """Compile the loop."""
    _run(fastest_stepper(), years=1)


def baseline() -> np.ndarray:
    """Each time step in NumPy arrays."""
    return _run(step_arrays, YEARS)


def ours() -> np.ndarray:
    """Each time step in the loop that numba has compiled."""
    return _run(fastest_stepper(), YEARS)


def _run(stepper: Stepper, years: int) -> np.ndarray:
    schedule = Schedule(MODEL.parameters.with_values(START))
    rows = simulate(schedule, years, np.random.default_rng(0), None, stepper).rows
    return np.asarray(rows[["population", "births", "deaths", "vegetation_kg_ha"]], dtype=float)
