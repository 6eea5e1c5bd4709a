"""`reindeer-opt estimate`."""

import re
from typing import Annotated, Any

from typer import Option

import reindeer_opt

from ...errors import InputError
from ...study import WASTAGE
from .. import options as opt
from ..command import Group, command


@command(Group.TEST, opt.DATA | opt.OUTPUT)
def run(
    district: Annotated[
        list[str] | None, Option(help="A district to use. Repeatable. Default: all.")
    ] = None,
    wastage: opt.WastageForm = WASTAGE,
    fit: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Refit this parameter too, in each fold. Repeatable."),
    ] = None,
    fit_years: Annotated[
        str | None, Option(metavar="FROM:TO", help="Fit only the surveys of these years.")
    ] = None,
    score_years: Annotated[
        str | None, Option(metavar="FROM:TO", help="Score only the surveys of these years.")
    ] = None,
    **shared: Any,
) -> Any:
    """Fit lichen wastage to the surveys, and score it on each district left out in turn."""
    return reindeer_opt.estimate(
        district,
        wastage=wastage,
        fit=fit or (),
        fit_years=_years("--fit-years", fit_years),
        score_years=_years("--score-years", score_years),
        **shared,
    )


def _years(option: str, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (years := re.fullmatch(r"\s*(\d{1,6})\s*[:-]\s*(\d{1,6})\s*", text)):
        raise InputError(f"{option} takes FROM:TO, such as 1995:2008, not {text!r}.")
    return int(years[1]), int(years[2])
