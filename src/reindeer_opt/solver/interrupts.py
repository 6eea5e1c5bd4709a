"""Keep Ctrl-C out of compiled code, which would drop the exception or crash on it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

_raised: list[BaseException] = []


def is_interrupted() -> bool:
    """Whether an interrupt is waiting for this thread, so that a long solve should stop."""
    return bool(_raised) and threading.current_thread() is threading.main_thread()


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Put off whatever the handler of Ctrl-C raises until the block ends."""
    handler = signal.getsignal(signal.SIGINT)
    # Only the main thread gets signals, and only a handler in Python raises.
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def defer(number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            _raised.append(error)

    signal.signal(signal.SIGINT, defer)
    try:
        yield
    finally:
        try:
            signal.signal(signal.SIGINT, handler)
            if _raised:
                raise _raised[0]
        finally:
            _raised.clear()
