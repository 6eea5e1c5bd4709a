"""The Pyomo model itself, for users who want constraints of their own."""

from dataclasses import replace
from typing import Any, Unpack

from ...errors import InputError
from ...runs.arguments import ModelOptions, build_study, question
from ...runs.result import Result
from ..columns import CONSTRAINTS
from ..edits import EditedSearch
from ..limits import contradictions
from ..model import district_model
from .answer import steady_result


@question()
def steady_state_model(district: str | int, **shared: Unpack[ModelOptions]) -> Any:
    """One district's Pyomo `ConcreteModel`, to add constraints to and to `solve_steady_state`.

    Write them in terms of `reindeer`, `animals[sex, age]`, `slaughtered[sex, age]`,
    `lichen_kg_ha`, `feed_kg_per_reindeer`, `meat_kg` and `net_revenue_eur`. These are for the whole
    district and one year, as in the rows of `optimize`.
    """
    study = build_study(**shared)
    calibrated = study.one(district)
    if reasons := list(contradictions(calibrated.p)):
        raise InputError(*reasons)
    model = district_model(calibrated.district, calibrated.p)
    # A function is shared by a clone of the model, where the inputs themselves would be copied.
    model._inputs = lambda: (study, calibrated)
    return model


def solve_steady_state(model: Any) -> Result:
    """Solve a `steady_state_model` as `optimize` would, and load the best solution into it.

    An edit that cannot be obeyed raises `InputError`.

    Arguments:
        model: A model from `steady_state_model`, with your edits.

    Rows: As in `optimize`, as are the summary and its tables.
    """
    if not hasattr(model, "_inputs"):
        raise InputError("solve_steady_state takes a model made by steady_state_model.")
    study, calibrated = model._inputs()
    search = EditedSearch(model, calibrated.district, calibrated.p)
    result = steady_result("solve_steady_state", study, [calibrated], [search.found])
    tables = {**result.tables, "constraints": CONSTRAINTS.frame(search.constraints)}
    return replace(result, tables=tables, notes=(*search.warnings(), *result.notes))
