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
    """Every parameter with its value, unit, range, meaning and status, after any overrides."""
    return list_parameters("parameter_table", {}, build_study(wastage=wastage, **shared).parameters)
