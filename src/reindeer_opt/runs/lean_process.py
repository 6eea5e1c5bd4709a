"""Settings for a Python process that runs nothing but this package. A library call sets none."""

import gc
import os
import sys
import warnings
from types import ModuleType


class _Unused(ModuleType):
    """A module from which any name can be imported, as None."""

    def __getattr__(self, name: str) -> None:
        if name.startswith("_"):
            raise AttributeError(name)


def make_lean() -> None:
    """Call this before NumPy or a solver is imported."""
    # The matrices are small, so BLAS threads only get in each other's way.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Imports and model building make many long-lived objects, which the collector need not scan.
    gc.set_threshold(100_000)
    # Ctrl-C drops the workers' tasks and Pyomo's locks in them, which is no cause for a warning.
    warnings.filterwarnings("ignore", ".*You could benefit from adjusting", module="joblib")
    sys.warnoptions.append("ignore:resource_tracker:UserWarning")
    # Only cyipopt's `minimize_ipopt` needs SciPy, on sight of which Pyomo loads all of scipy.stats.
    # Neither library has a switch for that, and in any order of imports it doubles the start-up.
    sys.modules.setdefault("cyipopt.scipy_interface", _Unused("unused"))
