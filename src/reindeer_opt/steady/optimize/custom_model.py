"""The Pyomo model itself, for users who want constraints of their own."""

from dataclasses import replace
from typing import Any, Unpack

from ...errors import InputError
from ...notes import Kind, as_note
from ...runs.arguments import ModelOptions, build_study, question
from ...runs.result import Result
from ..columns import CONSTRAINTS
from ..edits import EditedSearch
from ..limits import contradictions
from ..model import district_model
from ..year_block import solver_settings
from .answer import steady_result


@question()
def steady_state_model(district: str | int, **shared: Unpack[ModelOptions]) -> Any:
    """One district's Pyomo `ConcreteModel`, to add constraints to and to `solve_steady_state`.

    Write them in terms of `reindeer`, `animals[sex, age]`, `slaughtered[sex, age]`,
    `lichen_kg_ha`, `feed_kg_per_reindeer`, `meat_kg` and `net_revenue_eur`. These are for the whole
    district and one year, as in the rows of `optimize`.
    """
    study = build_study(**shared)
    (chosen,) = study.select([district])
    p = study.values(chosen)
    if reasons := list(contradictions(p)):
        raise InputError(*reasons)
    model = district_model(chosen, p)
    model._inputs = chosen, study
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
    district, study = model._inputs
    p = study.values(district)
    solver = solver_settings(p).describe()
    search = EditedSearch(model, district, p)
    result = steady_result("solve_steady_state", [(district, search.found)], study, solver)
    tables = {**result.tables, "constraints": CONSTRAINTS.frame(search.constraints)}
    cautions = [as_note(text, Kind.WARNING, "constraints") for text in search.notes()]
    return replace(result, tables=tables, notes=(*cautions, *result.notes))
