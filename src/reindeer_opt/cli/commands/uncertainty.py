"""`reindeer-opt uncertainty`."""

from typing import Annotated, Any

from typer import Option

import reindeer_opt

from ...questions.uncertainty import DRAWS, MOST_DRAWS
from ...study import SEED, WASTAGE
from .. import options as opt
from ..command import ALL_CORES, Group, command


@command(Group.TEST, opt.INTEREST | opt.BIOLOGY | opt.DATA | opt.OUTPUT | opt.CLUSTER | ALL_CORES)
def run(
    district: opt.Districts = None,
    draws: Annotated[
        int, Option(help=f"Bootstrap samples of the districts, at most {MOST_DRAWS:,}.")
    ] = DRAWS,
    seed: opt.Seed = SEED,
    wastage: opt.WastageForm = WASTAGE,
    **shared: Any,
) -> Any:
    """Give intervals for the wastage and for each optimal herd, by bootstrap and profiles."""
    return reindeer_opt.uncertainty(district, draws=draws, seed=seed, wastage=wastage, **shared)
