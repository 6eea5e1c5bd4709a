"""`reindeer-opt report`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import reindeer_opt

from ...questions.report import DRAWS, MOST_DRAWS, MOST_RUNS, OUT
from ...questions.sensitivity import MOST_SOLVES
from ...study import SAMPLES, SEED
from .. import options as opt
from ..command import ALL_CORES, Group, command
from ..output import conclude, tell

_STUDY = "The default study"
_SIZES = (
    opt.flag(
        "--draws", int | None, f"Bootstrap draws, at most {MOST_DRAWS:,}. Default: {DRAWS}.", _STUDY
    )
    | opt.flag(
        "--samples",
        int | None,
        f"Sensitivity samples, for at most {MOST_SOLVES:,} solves in all. Default: {SAMPLES}.",
        _STUDY,
    )
    | opt.flag("--seed", int | None, f"Seed of both. Default: {SEED}.", _STUDY)
)


@command(Group.ADVISE, _SIZES | opt.MODEL | opt.OPTIONAL_WASTAGE | ALL_CORES | opt.NOTES)
def run(
    runs: Annotated[
        list[Path] | None,
        Argument(
            metavar="[RUN]...",
            help=f"Up to {MOST_RUNS} saved runs. With none, the default study is computed.",
        ),
    ] = None,
    out: Annotated[
        Path, Option(help="A name that ends in .html, or a folder for report.html.")
    ] = Path(OUT),
    force: Annotated[bool, Option("--force", help="Replace an earlier page.")] = False,
    district: opt.Districts = None,
    **shared: Any,
) -> None:
    """Write one HTML page that works offline, from saved runs or from a new study."""
    notes = shared.pop("notes")
    result = reindeer_opt.report(runs or (), out=out, force=force, districts=district, **shared)
    tell(f"Wrote {result.summary['path']}")
    conclude(result, notes)
