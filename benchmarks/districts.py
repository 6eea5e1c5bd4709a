"""The 20 districts' steady states at 2%. Both sides build their program within the time.

The job's word is the number of starts that the baseline makes in each district.
"""

from importlib import import_module

import regimes
from by_hand import all_districts as baseline

from reindeer_opt import optimize

__all__ = ["agree", "baseline", "ours", "prepare"]


def prepare(_: str = "") -> None:
    """Load both Ipopts."""
    import_module("casadi").load_nlpsol("ipopt")
    import_module("cyipopt")


def ours(_: str) -> regimes.States:
    """The public function, with all its checks and tables."""
    return regimes.states_of(optimize(biology="paper").tables["regimes"].to_dict("records"))


def agree(baseline: regimes.States, ours: regimes.States, _: str) -> bool:
    """Whether we find all that the baseline does."""
    return regimes.agree(baseline, ours)
