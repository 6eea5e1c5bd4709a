"""`parameters`: the parameter table."""

from typing import Unpack

from ...results.result import Result
from ...storage.listing import list_parameters
from ...study import WASTAGE
from ...study.arguments import ParameterOptions, build_study, question
from ...study.wastage import WastageArgument


@question()
def parameter_table(
    *, wastage: WastageArgument = WASTAGE, **shared: Unpack[ParameterOptions]
) -> Result:
    """Every parameter with its value, unit, range, meaning and status, after any overrides.

    Rows:
        name: The dotted name, as `parameters` and `--set` take it.
        value, unit: The value in force, and its unit.
        range: The values that are allowed.
        status: Where the value comes from: "published", "calibrated", "assumed" or "user".
        meaning: What the parameter stands for.

    Summary:
        published, calibrated, assumed, user: The number of parameters with that status.
    """
    return list_parameters("parameter_table", {}, build_study(wastage=wastage, **shared).parameters)
