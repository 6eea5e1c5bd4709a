"""`reindeer-opt optimize` as a whole process, against the baseline run as a script.

The job's word is the baseline's number of starts, or `imports` for a process that only imports
pandas, Pyomo and CasADi. That is the floor under the command's time.
"""

import json
import subprocess
import sys
from pathlib import Path

import regimes


def baseline(word: str) -> regimes.States:
    """The script, which does not import Pyomo."""
    if word == "imports":
        subprocess.check_call([sys.executable, "-c", "import casadi, pandas, pyomo.core"])
        return []
    script = Path(__file__).with_name("by_hand.py")
    return json.loads(subprocess.check_output([sys.executable, script, word]))


def _optimize(*options: str) -> regimes.States:
    command = [sys.executable, "-m", "reindeer_opt", "optimize", "--format", "json", *options]
    printed = subprocess.check_output(command, stderr=subprocess.DEVNULL)
    return regimes.states_of(json.loads(printed)["summary"]["tables"]["regimes"])


def ours(_: str) -> regimes.States:
    """The default command, which also calibrates each district."""
    return _optimize()


def agree(baseline: regimes.States, ours: regimes.States, word: str) -> bool:
    """Whether all were solved. The script calibrates nothing, so it must match `paper`."""
    is_alike = word == "imports" or regimes.agree(baseline, _optimize("--biology", "paper"))
    return len(ours) == 20 and is_alike
