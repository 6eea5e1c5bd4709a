"""The command line: parse, call one public function, print.

Only the command that is run imports its working parts, which keeps the start quick.
"""

import errno
import gc
import io
import os
import sys

from .process import EXIT_INTERRUPTED, handle_ctrl_c, make_lean

_CANNOT_WRITE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EPIPE)


def main() -> None:
    """Run `reindeer-opt`."""
    try:
        handle_ctrl_c()
        make_lean()
        # An old Windows console lacks € and some dashes, which is no reason to stop.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")
        from .app import app

        try:
            app(prog_name="reindeer-opt")
        finally:
            # Python would otherwise flush as it exits, where a full disk cannot be reported.
            sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)
    except OSError as error:
        if error.errno not in _CANNOT_WRITE:
            raise
        _leave_unwritten(error)
    finally:
        gc.freeze()


def _leave_unwritten(error: OSError) -> None:
    from .output import EXIT_BAD_INPUT, tell

    # What is left in the buffer would fail again at exit.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    # A pipe is closed by a reader such as `head` that has seen enough.
    if error.errno != errno.EPIPE:
        tell(f"Error: {error.filename or 'The output'} cannot be written: {error.strerror}.")
    sys.exit(EXIT_BAD_INPUT)
