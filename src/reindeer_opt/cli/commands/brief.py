"""`reindeer-opt brief`."""

import textwrap
from pathlib import Path
from typing import Any

import reindeer_opt

from ...questions.brief import LANGUAGES, OUT
from .. import options as opt
from ..command import Group, command
from ..output import conclude, tell

_OWN = (
    opt.flag("--language", str, f"{' or '.join(LANGUAGES)}.", default=LANGUAGES[0])
    | opt.flag(
        "--out", Path, f"A name that ends in .html, or a folder for {OUT}.", default=Path(OUT)
    )
    | opt.flag("--force", bool, "Replace an earlier page.", default=False)
)
_BIOLOGY = opt.flag(
    "--biology",
    str | None,
    "'fed' adds feed that the records do not show. Default: 'foraging', which takes them as true.",
)


@command(Group.ADVISE, _OWN | opt.MODEL | _BIOLOGY | opt.WORKERS | opt.NOTES)
def run(district: opt.District = None, **shared: Any) -> None:
    """Write one district's page for its board: the herd to keep and what to slaughter."""
    notes = shared.pop("notes")
    result = reindeer_opt.brief(district, **shared)
    for sentence in result.summary["answers"]:
        print(textwrap.fill(sentence, 100), end="\n\n")
    tell(f"Wrote {result.summary['path']}")
    conclude(result, notes)
