"""`reindeer-opt optimize`."""

from typing import Any

import reindeer_opt

from .. import options as opt
from ..command import Group, command

_FIX_LICHEN = opt.sets(
    "--fix-lichen", "limits.fixed_lichen_kg_ha", "Fix the lichen at this many kg/ha.", opt.LIMITS
)


@command(Group.EXPLORE, _FIX_LICHEN | opt.HERD_LIMITS | opt.MODEL | opt.OUTPUT | opt.WORKERS)
def run(district: opt.Districts = None, **shared: Any) -> Any:
    """Find each district's optimal steady state, and show it beside the observed one."""
    return reindeer_opt.optimize(district, **shared)
