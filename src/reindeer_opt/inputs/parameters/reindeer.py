"""The reindeer model's own table."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from ..columns import DISTRICTS
from .table import Parameter, Parameters

NO_BOUNDS = (-1e12, 1e12)
WASTAGE_NAMES = ("winter_at_0", "winter_at_1000", "summer_at_0", "summer_at_1000")
WASTAGE_LINES = tuple(f"wastage.{name}" for name in WASTAGE_NAMES)
FITTED_WASTAGE = (*WASTAGE_LINES, "wastage.proportional_share")
PUBLISHED_CONSTANT_WASTAGE = dict(zip(WASTAGE_LINES, (0.5, 0.5, 8.5, 8.5), strict=True))


@cache
def default_parameters() -> Parameters:
    """The shipped values, with the published linear wastage."""
    files = sorted(Path(__file__).parent.glob("*.toml"), key=lambda f: (f.stem != "reindeer", f))
    entries = [entry for file in files for entry in Parameters.from_toml(file).entries.values()]
    replacing = district_parameters()
    scaling = [_scaling(parameter) for parameter in replacing if parameter.range]
    return Parameters([*entries, *replacing, *scaling])


def district_parameters() -> list[Parameter]:
    """`district.NAME`, which stands for the data's value in every district asked about."""
    return [
        Parameter(
            name=f"district.{column.name}",
            unit=column.parameter.get("unit", column.unit),
            meaning=f"{column.parameter['meaning']}, in place of the data's",
            status="assumed",
            range=column.range and tuple(column.parameter.get("range", column.range)),
            optional=True,
            future_only=True,
        )
        for column in DISTRICTS.columns
        if column.parameter
    ]


def _scaling(parameter: Parameter) -> Parameter:
    """`district_scale.NAME`, a factor on the data's value."""
    return replace(
        parameter,
        name=parameter.name.replace("district.", "district_scale."),
        unit="ratio",
        meaning=parameter.meaning.replace("in place of", "as a multiple of"),
        value=1.0,
        range=(0, 1000),
        optional=False,
    )


def own_argument(name: str, value: float, bounds: tuple[float, float] = NO_BOUNDS) -> Parameter:
    """The row of an argument of a user's function, named `process.argument`."""
    meaning = f"Argument of the function that replaces {name.partition('.')[0]}"
    return Parameter(name, "", meaning, "user", float(value), bounds)
