"""Which records does a district need?"""

import shlex
from pathlib import Path

from ...runs.options import Command, Group


def _announce(written: Path) -> tuple[str, str]:
    return "", (
        f"Wrote {written}. Put your districts in place of the made-up ones, and then run:\n"
        f"  reindeer-opt check --data {shlex.quote(str(written))}"
    )


COMMAND = Command(
    Group.PREPARE,
    "Write the district tables to fill in, with units and a made-up example.",
    announce=_announce,
)
