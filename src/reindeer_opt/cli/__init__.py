"""The command line: parse, call one public function, print.

Commands import the package's working parts only when they run, which keeps `--help` quick.
"""

import gc
import io
import sys

from ..lean_process import make_lean
from .interrupts import EXIT_INTERRUPTED, handle_ctrl_c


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

        app(prog_name="reindeer-opt")
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)
    finally:
        gc.freeze()
