"""`reindeer-opt brief`."""

from pathlib import Path
from typing import Any

import reindeer_opt

from ...questions.brief import LANGUAGES, OUT
from .. import options as opt
from ..command import ALL_CORES, Group, command
from ..output import conclude, tell

_OWN = (
    opt.flag("--language", str, f"{' or '.join(LANGUAGES)}.", default=LANGUAGES[0])
    | opt.flag(
        "--out", Path, f"A name that ends in .html, or a folder for {OUT}.", default=Path(OUT)
    )
    | opt.flag("--force", bool, "Replace an earlier page.", default=False)
)
_LEADING = opt.flag(
    "--biology",
    str | None,
    "Lead with 'fed' or 'foraging'. Default: the one that slaughters fewer females.",
)


@command(Group.ADVISE, _OWN | opt.MODEL | _LEADING | ALL_CORES | opt.NOTES)
def run(district: opt.District = None, **shared: Any) -> None:
    """Write one district's page for its board: this autumn's slaughter and the next ten years."""
    notes = shared.pop("notes")
    result = reindeer_opt.brief(district, **shared)
    for sentence in result.summary["answers"]:
        print(sentence)
    tell(f"Wrote {result.summary['path']}")
    conclude(result, notes)
