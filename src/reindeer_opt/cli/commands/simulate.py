"""`reindeer-opt simulate`."""

from pathlib import Path
from typing import Any

import reindeer_opt

from ...questions.simulate import MOST_RUN_YEARS, MOST_RUNS, MOST_YEARS, RUNS, YEARS
from ...study import SEED
from .. import options as opt
from ..command import Group, command
from .plan import OTHER_BIOLOGY

_OWN = (
    opt.flag(
        "--rule", str | None, "'today' (the default), 'constant', 'optimal', 'reactive' or 'plan'."
    )
    | opt.flag("--herd", float | None, "The constant rule's herd. Default: the optimal one.")
    | opt.flag("--plan", Path | None, "The folder of a saved plan to follow.")
    | opt.flag("--years", int | None, f"Years to run, up to {MOST_YEARS:,}. Default: {YEARS}.")
    | opt.flag(
        "--runs",
        int,
        f"Sequences of winters: up to {MOST_RUNS:,}, and up to {MOST_RUN_YEARS:,} years in all.",
        default=RUNS,
    )
    | opt.flag(
        "--emergency-feeding", bool, "Feed in a hard winter, as much as is needed.", default=False
    )
    | OTHER_BIOLOGY
    | opt.sets(
        "--lichen-threshold",
        "winter.lichen_threshold_kg_ha",
        "Give the chance of fewer kg/ha than this.",
    )
    | opt.sets(
        "--revenue-threshold",
        "winter.revenue_threshold_eur",
        "Give the chance of fewer euros a year than this.",
    )
)


@command(Group.ADVISE, _OWN | opt.START | opt.MODEL | opt.OPTIONAL_WASTAGE | opt.OUTPUT)
def run(district: opt.District = None, seed: opt.Seed = SEED, **shared: Any) -> Any:
    """Run a rule or a saved plan through random winters."""
    return reindeer_opt.simulate(district, seed=seed, **shared)
