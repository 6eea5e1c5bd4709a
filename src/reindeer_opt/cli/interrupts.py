"""Make Ctrl-C, or the SIGTERM with which a batch system ends a job, stop a command at any moment.

Python drops an exception that is raised in a finalizer, and some libraries drop or disguise one
that is raised while they are imported. At those moments the interrupt is put off and tried again.
"""

import _thread
import signal
import sys
import time
from types import FrameType

EXIT_INTERRUPTED = 130
_RETRY_SECONDS = 0.002


def handle_ctrl_c() -> None:
    """Call this first, and only in a process that runs nothing but a command."""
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
