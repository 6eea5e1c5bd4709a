"""`reindeer-opt plan`."""

from typing import Annotated, Any

from typer import Option

import reindeer_opt

from ...questions.plan import MOST_YEARS, YEARS
from .. import options as opt
from ..command import ALL_CORES, Group, command

OTHER_BIOLOGY = {
    "other_biology": opt.Flag(
        Annotated[bool, Option(help="With a fitted biology, show the other one beside it.")], True
    )
}
_LIMITS = (
    opt.sets(
        "--max-herd-change",
        "plan.max_herd_change",
        "Greatest yearly change of the herd, or 'none'.",
        opt.LIMITS,
    )
    | opt.sets(
        "--min-revenue",
        "plan.min_revenue_eur",
        "Least net revenue in any year, in euros.",
        opt.LIMITS,
    )
    | opt.sets(
        "--lichen-target",
        "plan.lichen_target_kg_ha",
        "Lichen to reach and keep, kg/ha.",
        opt.LIMITS,
    )
    | opt.sets(
        "--target-year",
        "plan.lichen_target_year",
        "Years from now to reach it in, at most 1,000.",
        opt.LIMITS,
    )
)


@command(
    Group.ADVISE,
    opt.START | _LIMITS | opt.HERD_LIMITS | opt.MODEL | OTHER_BIOLOGY | opt.OUTPUT | ALL_CORES,
)
def run(
    district: opt.District = None,
    years: Annotated[int, Option(help=f"Years to show, at most {MOST_YEARS:,}.")] = YEARS,
    steady_income: Annotated[
        bool, Option("--steady-income", help="Give up a little value for an even revenue and herd.")
    ] = False,
    trade_off: Annotated[
        bool,
        Option(
            "--trade-off",
            help="Also solve for gentler and harder cuts, and show what each is worth.",
            rich_help_panel=opt.LIMITS,
        ),
    ] = False,
    price_limits: Annotated[
        bool,
        Option(help="Solve again without the limits, for their cost.", rich_help_panel=opt.LIMITS),
    ] = True,
    **shared: Any,
) -> Any:
    """Find the best path from a district's present herd and lichen."""
    return reindeer_opt.plan(
        district,
        years=years,
        steady_income=steady_income,
        price_limits=price_limits,
        trade_off=trade_off,
        **shared,
    )
