"""Set up a Python process that runs nothing but a command. A library call changes none of this."""

import _thread
import gc
import os
import signal
import sys
import time
import warnings
from types import FrameType, ModuleType

EXIT_INTERRUPTED = 130
_RETRY_SECONDS = 0.002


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


def handle_ctrl_c() -> None:
    """Make Ctrl-C, or the SIGTERM with which a batch system ends a job, stop it at any moment.

    Python drops an exception that is raised in a finalizer, and some libraries drop or disguise one
    that is raised while they are imported. At those moments the interrupt is put off and retried.
    """
    # A shell starts a background job with Ctrl-C ignored, but SIGTERM must still stop it.
    is_wanted = signal.getsignal(signal.SIGINT) is signal.default_int_handler

    def on_ctrl_c(number: int, frame: FrameType | None) -> None:
        if is_wanted:
            _interrupt(frame)

    def on_terminate(number: int, frame: FrameType | None) -> None:
        nonlocal is_wanted
        is_wanted = True
        # By way of Ctrl-C's handler, which the solver holds back while compiled code runs.
        _thread.interrupt_main()

    signal.signal(signal.SIGINT, on_ctrl_c)
    if signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
        signal.signal(signal.SIGTERM, on_terminate)
    sys.unraisablehook = _retry_if_dropped


def _interrupt(frame: FrameType | None) -> None:
    """Raise `KeyboardInterrupt`, or try again in a moment if a module is being imported."""
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    if frame is None:
        raise KeyboardInterrupt
    _thread.start_new_thread(_retry, ())


def _retry_if_dropped(dropped: "sys.UnraisableHookArgs") -> None:
    if dropped.exc_type is KeyboardInterrupt:
        _thread.start_new_thread(_retry, ())
    else:
        sys.__unraisablehook__(dropped)


def _retry() -> None:
    time.sleep(_RETRY_SECONDS)
    _thread.interrupt_main()
