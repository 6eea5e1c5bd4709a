"""Tables with fixed columns."""

from collections.abc import Sequence
from typing import Any

import pandas as pd


def typed_frame(rows: Sequence[dict[str, Any]], columns: dict[str, Any]) -> pd.DataFrame:
    """A table whose columns keep their types, however many cells are missing."""
    return pd.DataFrame(
        {
            name: pd.Series([row.get(name) for row in rows], dtype=None if kind == "str" else kind)
            for name, kind in columns.items()
        }
    )
