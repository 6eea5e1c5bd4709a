"""The parameters that replace or scale a district's own columns."""

from dataclasses import replace

from ..columns import DISTRICTS, Column
from .table import Parameter


def district_parameters() -> list[Parameter]:
    """`district.NAME`, which stands for the data's value in every district asked about."""
    return [_replacing(column) for column in DISTRICTS.columns if column.parameter]


def scale_parameters() -> list[Parameter]:
    """`district_scale.NAME`, a factor on the data's value, for each of those that is a number."""
    return [_scaling(parameter) for parameter in district_parameters() if parameter.range]


def _replacing(column: Column) -> Parameter:
    assert column.parameter is not None
    limits = column.parameter.get("range", column.range)
    return Parameter(
        name=f"district.{column.name}",
        unit=column.parameter.get("unit", column.unit),
        meaning=f"{column.parameter['meaning']}, in place of the data's",
        status="assumed",
        range=limits and tuple(limits),
        optional=True,
        future_only=True,
    )


def _scaling(parameter: Parameter) -> Parameter:
    return replace(
        parameter,
        name=parameter.name.replace("district.", "district_scale."),
        unit="ratio",
        meaning=f"Factor on the data's {parameter.name}",
        value=1.0,
        range=(0, 1000),
        optional=False,
    )
