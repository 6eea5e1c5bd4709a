"""`reindeer-opt related`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ...errors import InputError
from .. import options as opt
from ..command import Group, command


@command(Group.EXPLORE, opt.PARAMETERS | opt.OUTPUT | opt.WORKERS)
def run(
    name: Annotated[str, Argument(help="seals, konik, roe-deer or deer-aspen.")],
    years: Annotated[
        int | None, Option(help="Years to run, up to 100,000. Default: the model's own.")
    ] = None,
    runs: Annotated[
        int | None, Option(help="Replicates, up to 10,000, and a million years in all. Default: 1.")
    ] = None,
    seed: Annotated[int | None, Option(help="Seed of the random numbers. Default: 0.")] = None,
    start: Annotated[
        Path | None,
        Option("--continue-from", "--start", help="Go on from the end of this saved run."),
    ] = None,
    list_parameters: Annotated[
        bool, Option("--parameters", help="List the model's parameters and do not run it.")
    ] = False,
    **shared: Any,
) -> Any:
    """Run a related model: harbour seals, Konik horses, roe deer, or deer and aspen."""
    from ... import related

    if not list_parameters:
        return related.run(name, years=years, runs=runs, seed=seed, start=start, **shared)
    if start is not None:
        raise InputError("--parameters lists a new run's values, so it takes no --continue-from.")
    return related.parameter_table(
        name, parameters=shared["parameters"], scenario=shared["scenario"]
    )
