"""What do the files say, and is anything wrong with them?"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...runs.options import Command, Group, Option
from ...runs.view import Column, Table, View, whole
from ...steady.columns import DISTRICT

if TYPE_CHECKING:
    from ...runs.result import Result


def _with_path_as_data(
    check: Callable[..., "Result"], path: Path | None = None, **arguments: Any
) -> "Result":
    if path and "data" in arguments:
        raise InputError(f"Give the data once, not as both {path} and --data {arguments['data']}.")
    return check(**{"data": path} | arguments)


COMMAND = Command(
    Group.PREPARE,
    "Check district data and a scenario: list every fault, or show what was read.",
    extra={"path": Option("The same as --data.", positional=True, kind=Path)},
    call=_with_path_as_data,
)
ROWS = Table(
    "Each district as it was read, with the settings that hold today.",
    {
        **DISTRICT,
        "pasture_rotation": Column(
            "Whether its lichen is grazed only in winter and early spring.", "Rotation", bool
        ),
        "lichen_pasture_ha": whole("Its lichen pasture's area.", "Lichen\nha"),
        "first_count_year": Column("The autumn of its first count.", "Counts\nfrom", "Int64"),
        "last_count_year": Column("The autumn of its last count.", "to", "Int64"),
        "counted_reindeer": whole("The last winter herd, as counted.", "Last herd\ncounted"),
        "observed_reindeer": whole(
            "That herd, corrected for uncounted animals.", "Last herd\ncorrected"
        ),
        "mortality_pct": Column(
            "The mean yearly loss to traffic and predators, or else the default.",
            "Mortality\n%",
            format=".1f",
        ),
        "surveys": Column("The number of lichen surveys.", dtype=int),
        "last_survey_year": Column("The year of the last survey.", "Last\nsurvey", "Int64"),
        "observed_lichen_kg_ha": whole("The lichen it found.", "Lichen\nkg/ha"),
        "permitted_herd": whole("The largest herd allowed, in counted animals."),
        "years_not_counted": Column("The years that the counts skip.", dtype=str),
        "structure_year": Column("The last autumn whose herd is known by class.", dtype="Int64"),
        "females": whole("The females of that herd, as counted."),
        "males": whole("Its males."),
        "calves": whole("Its calves."),
        "feeding_kg_per_reindeer": Column("An animal's feed after the last count.", format=".0f"),
        "defaults": Column("The columns for which a default stands in.", dtype=str),
    },
)
SETTINGS = Table(
    "The values that the data's table of settings gives, if there are any.",
    {
        "name": Column("The parameter's name.", "Name", str),
        "value": Column("Its value, as text.", "Value", str),
        "unit": Column("The unit of the value.", "Unit", str),
        "from_year": Column("The year from which it applies, if not always.", "From", "Int64"),
        "district": Column("The district to which it applies, if not all.", "District", str, True),
    },
    title="Settings",
)


def _conclusion(result: "Result") -> str:
    def counted(name: str) -> str:
        number, words = result.summary[name], name.replace("_", " ")
        return f"{number or 'no'} {words.removesuffix('s') if number == 1 else words}"

    districts, counts, surveys = map(counted, ("districts", "herd_counts", "lichen_surveys"))
    return f"Read {districts}, {counts} and {surveys}, and found no fault."


VIEW = View(
    rows=ROWS,
    summary={
        "districts": "How many districts were read.",
        "herd_counts": "How many counts.",
        "lichen_surveys": "How many surveys.",
    },
    tables={"settings": SETTINGS},
    conclusion=_conclusion,
)
