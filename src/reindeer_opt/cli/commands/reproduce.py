"""`reindeer-opt reproduce`."""

from typing import Annotated, Any

from typer import Option

import reindeer_opt

from .. import options as opt
from ..command import ALL_CORES, Group, command

_STUDY_HELP = (
    "One study. Repeatable. By default these run: cross-validation, district-one, district-optima, "
    "feeding-threshold, model-versions, steady-states, wastage-lines. Only by name: "
    "outside-records, later-papers, crowding, known-truth, seals, konik, roe-deer, deer-aspen."
)


@command(Group.TEST, opt.OUTPUT | opt.WORKERS | ALL_CORES)
def run(
    study: Annotated[list[str] | None, Option(metavar="NAME", help=_STUDY_HELP)] = None,
    **shared: Any,
) -> Any:
    """Compute the 2017 paper's results and print them beside the published ones."""
    return reindeer_opt.reproduce(study, **shared)
