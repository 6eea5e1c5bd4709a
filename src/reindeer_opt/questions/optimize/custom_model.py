"""The Pyomo model itself, for users who want constraints of their own."""

from dataclasses import replace
from typing import Any, Unpack

from ...errors import InputError
from ...optimization.limits import contradictions
from ...optimization.steady.edits import EditedSearch
from ...optimization.steady.model import district_model
from ...optimization.user_edits import PRICE_COLUMNS
from ...optimization.year_block import solver_settings
from ...results.frames import typed_frame
from ...results.result import Result
from ...study.arguments import ModelOptions, build_study, question
from .answer import steady_result


@question()
def steady_state_model(district: str | int, **shared: Unpack[ModelOptions]) -> Any:
    """One district's Pyomo `ConcreteModel`, to add constraints to and to `solve_steady_state`.

    Write them in terms of `reindeer`, `animals[sex, age]`, `slaughtered[sex, age]`,
    `lichen_kg_ha`, `feed_kg_per_reindeer` and `net_revenue_eur`.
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

    The table `constraints` has the shadow price of each added constraint. An edit that cannot be
    obeyed raises `InputError`.
    """
    if not hasattr(model, "_inputs"):
        raise InputError("solve_steady_state takes a model made by steady_state_model.")
    district, study = model._inputs
    p = study.values(district)
    solver = solver_settings(p).describe()
    search = EditedSearch(model, district, p)
    result = steady_result("solve_steady_state", [(district, search.found)], study, solver)
    tables = {**result.tables, "constraints": typed_frame(search.constraints, PRICE_COLUMNS)}
    return replace(result, tables=tables, notes=(*search.notes(), *result.notes))
