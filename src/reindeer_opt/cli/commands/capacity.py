"""`reindeer-opt capacity`."""

from typing import Annotated, Any

from typer import Option

import reindeer_opt

from ...questions.capacity import MOST_YEARS, YEARS
from .. import options as opt
from ..command import Group, command

_OWN = opt.flag(
    "--lichen-target", str | None, "Lichen to reach, in kg/ha.", metavar="VALUE"
) | opt.flag(
    "--herd",
    str | None,
    "The path's winter herd, uncounted animals included. Default: today's.",
    metavar="VALUE",
)
_YEARS_HELP = f"Years from now to reach the target in, and of the path. At most {MOST_YEARS}."
_Years = Annotated[int, Option("--years", "--target-year", help=_YEARS_HELP)]


@command(Group.ADVISE, _OWN | opt.GIVEN_WASTAGE | opt.BIOLOGY | opt.DATA | opt.OUTPUT | opt.WORKERS)
def run(district: opt.Districts = None, years: _Years = YEARS, **shared: Any) -> Any:
    """Find the winter herd that the lichen can sustain, with no prices needed."""
    return reindeer_opt.capacity(district, years=years, **shared)
