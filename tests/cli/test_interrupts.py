"""Ctrl-C stops a whole process at any moment: no traceback, and no page."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends a signal to a process")

# Ctrl-C is pressed as the nth module is imported, by a library that drops whatever is raised.
PRESS_DURING_IMPORT = """
import signal, sys
from reindeer_opt.cli import main

class Careless:
    left = int(sys.argv.pop(1))

    def find_spec(self, *_):
        self.left -= 1
        if self.left == 0:
            try:
                signal.raise_signal(signal.SIGINT)
            except BaseException:
                pass

sys.meta_path.insert(0, Careless())
main()
"""
PRESS_IN_A_FINALIZER = """
import signal
import functools
import reindeer_opt
from reindeer_opt.cli import main

class Garbage:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

@functools.wraps(reindeer_opt.brief)
def brief(*arguments, real=reindeer_opt.brief, **named):
    Garbage()
    return real(*arguments, **named)

reindeer_opt.brief = brief
main()
"""


def brief(folder, script, *arguments):
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments, "brief", "--district", "11", "--jobs", "1"],
        cwd=folder,
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    return done.returncode, done.stderr.strip(), list(folder.iterdir())


@pytest.mark.parametrize("nth", ["1", "300"])
def test_ctrl_c_during_an_import(tmp_path, nth):
    assert brief(tmp_path, PRESS_DURING_IMPORT, nth) == (130, "", [])


def test_ctrl_c_in_a_finalizer(tmp_path):
    assert brief(tmp_path, PRESS_IN_A_FINALIZER) == (130, "", [])
