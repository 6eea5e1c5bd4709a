"""`parameters`: the parameter table."""

from typing import Unpack

from ...runs import WASTAGE
from ...runs.arguments import ParameterOptions, build_study, question
from ...runs.given_wastage import WastageArgument
from ...runs.result import Result
from ...runs.storage.listing import list_parameters


@question()
def parameter_table(
    *, wastage: WastageArgument = WASTAGE, **shared: Unpack[ParameterOptions]
) -> Result:
    """Every parameter with its value, unit, range, meaning and status, after any overrides."""
    return list_parameters("parameter_table", {}, build_study(wastage=wastage, **shared).parameters)
