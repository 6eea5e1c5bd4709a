"""`reindeer-opt compare`."""

from typing import Annotated, Any

from typer import Argument

import reindeer_opt

from ...parameters.scenario import shipped_scenarios
from ...questions.compare import MOST_SCENARIOS, SCENARIOS, TODAY
from .. import options as opt
from ..command import ALL_CORES, Group, command

_HELP = (
    f"Up to {MOST_SCENARIOS} TOML files, or any of: {', '.join([TODAY, *shipped_scenarios()])}. "
    f"Default: {' '.join(SCENARIOS)}."
)


@command(Group.ADVISE, opt.MODEL | opt.OUTPUT | ALL_CORES)
def run(
    scenarios: Annotated[list[str] | None, Argument(metavar="[SCENARIO]...", help=_HELP)] = None,
    district: opt.Districts = None,
    **shared: Any,
) -> Any:
    """Set scenarios side by side, with their differences from the first."""
    return reindeer_opt.compare(scenarios, districts=district, **shared)
