"""The shipped study scripts, and what a script may define.

- `study()` returns its tables by name, of which `claims` has the columns of the result's rows. It
  may also return `notes` and a `conclusion`. If it takes `**options`, it gets the user's inputs.
- `CAUTION` is a sentence that the reader should not miss.
- `SHOWN_TABLES` has a `Table` for each of its tables that is to be printed under the rows.
- `figures(tables)` returns Matplotlib figures by name.

Only the first is needed.
"""

import runpy
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ...shipped import shipped_path

PAPER, FURTHER, RELATED = "studies", "studies/further", "studies/related"
"""The folders of the studies on the 2017 paper, of other reindeer studies, and of other models."""


class Script(NamedTuple):
    """One study's file."""

    path: Path
    folder: str

    def definitions(self) -> dict[str, Any]:
        """What the script defines, by name."""
        return runpy.run_path(str(self.path))

    @property
    def prefix(self) -> str:
        """Of its tables and figures, since other papers have some of the same numbers."""
        return "" if self.folder == PAPER else f"{self.path.stem}_"

    def own_tables(self, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        """Its own among a result's `tables`, under the names that it gave them."""
        return {
            name.removeprefix(self.prefix): table
            for name, table in tables.items()
            if name.startswith(self.prefix)
        }


def scripts_in(*folders: str) -> dict[str, Script]:
    """The studies in `folders`, by the names that a user types."""
    return {
        path.stem.replace("_", "-"): Script(path, folder)
        for folder in folders
        for path in sorted(shipped_path(folder).glob("[!_.]*.py"))
    }
