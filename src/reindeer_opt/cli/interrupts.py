"""Make Ctrl-C stop a command at any moment.

Python drops an exception that is raised in a finalizer, and some libraries drop or disguise one
that is raised while they are imported. At those moments the interrupt is put off and tried again.
"""

import _thread
import signal
import sys
import time
from types import FrameType
from typing import Any

EXIT_INTERRUPTED = 130
_RETRY_SECONDS = 0.002


def handle_ctrl_c() -> None:
    """Call this first, and only in a process that runs nothing but a command."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
        sys.unraisablehook = _retry_if_dropped


def _interrupt(number: int, frame: FrameType | None) -> None:
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    if frame is None:
        raise KeyboardInterrupt
    _thread.start_new_thread(_retry, ())


def _retry_if_dropped(dropped: Any) -> None:
    if dropped.exc_type is KeyboardInterrupt:
        _thread.start_new_thread(_retry, ())
    else:
        sys.__unraisablehook__(dropped)


def _retry() -> None:
    time.sleep(_RETRY_SECONDS)
    _thread.interrupt_main()
