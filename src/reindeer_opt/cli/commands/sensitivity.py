"""`reindeer-opt sensitivity`."""

from typing import Annotated, Any

from typer import Option

import reindeer_opt

from ...questions.sensitivity import MOST_SOLVES
from ...study import SAMPLES, SEED
from .. import options as opt
from ..command import ALL_CORES, Group, command


@command(Group.EXPLORE, opt.MODEL | opt.OUTPUT | opt.CLUSTER | ALL_CORES)
def run(
    district: opt.Districts = None,
    samples: Annotated[
        int,
        Option(help=f"Joint draws of all the parameters. At most {MOST_SOLVES:,} solves in all."),
    ] = SAMPLES,
    seed: opt.Seed = SEED,
    vary: Annotated[
        list[str] | None,
        Option(
            "--range",
            "--vary",
            metavar="NAME=LOW:HIGH",
            help="A further or another range. Repeatable.",
        ),
    ] = None,
    fitted_range: Annotated[
        bool,
        Option("--fitted-range", help="Widen the ranges to what each district's records allow."),
    ] = False,
    **shared: Any,
) -> Any:
    """Rank the assumed and calibrated parameters, and test whether "overstocked" survives them."""
    ranges: Any = {name: ends.split(":") for name, ends in opt.assignments(vary, "--range").items()}
    return reindeer_opt.sensitivity(
        district, vary=ranges, samples=samples, seed=seed, fitted_range=fitted_range, **shared
    )
