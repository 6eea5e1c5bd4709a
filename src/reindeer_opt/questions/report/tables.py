"""The report's own tables: the overview, and a district's slaughter plan."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import pandas as pd

from ...results.steady_tables import steady_frame
from .contents import Contents

_OPTIMUM = [
    *("district", "reindeer", "lichen_kg_ha", "net_revenue_eur", "feed_kg_per_reindeer"),
    *("observed_reindeer", "observed_lichen_kg_ha", "regime", "status", "overstocked"),
]
_BESIDE = {
    "uncertainty": {
        "reindeer": "refitted_reindeer",
        "reindeer_low": "refitted_reindeer_low",
        "reindeer_high": "refitted_reindeer_high",
    },
    "sensitivity": {name: name for name in ("overstocked_survives", "overstocked_share")},
}


def overview(contents: Contents) -> pd.DataFrame:
    """The leading optimum of each district, with the intervals and verdicts that go with it."""
    lead = contents.lead
    rows = (lead.result.rows if lead.command == "optimize" else steady_frame([]))[_OPTIMUM].copy()
    solved = rows["district"].where(rows["status"] == "optimal")
    for command, columns in _BESIDE.items():
        run = contents.companion(command)
        for source, name in columns.items():
            values = run.result.rows.set_index("district")[source].to_dict() if run else {}
            kind = "boolean" if name == "overstocked_survives" else float
            rows[name] = pd.Series([values.get(each) for each in solved], rows.index, dtype=kind)
    counted = {
        each["name"]: each["counts"][-1] for each in lead.result.run["inputs"] if each["counts"]
    }
    rows["counted_reindeer"] = pd.Series(
        [counted.get(name, {}).get("reindeer_after_slaughter") for name in rows["district"]],
        rows.index,
        float,
    )
    return rows.reset_index(drop=True)


def slaughter_plan(classes: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """One steady state's classes, with neighbouring ages that are treated alike as one row."""
    present = classes[classes["before_slaughter"] > 1e-4 * classes["before_slaughter"].max()]
    present = present.assign(share=present["slaughtered"] / present["before_slaughter"])
    alike = groupby(present.itertuples(), lambda row: (row.sex, row.age == 0, round(row.share, 2)))
    for (sex, calves, _), members in alike:
        group = pd.DataFrame(members)
        youngest, oldest = group["age"].min(), group["age"].max()
        ages = f"{youngest}–{oldest}" if oldest > youngest else youngest
        yield {
            "animals": f"{sex} calves" if calves else f"{sex}s aged {ages}",
            **group[["before_slaughter", "slaughtered", "reindeer"]].sum(),
        }
