"""Carrying on beside a plan: the district's projection, from the plan's start."""

from ...errors import InputError
from ...estimation.biologies import FORAGING, PAPER
from ...estimation.district import FittedDistrict
from ...estimation.projection import project
from ...model.year import State
from ...notes import Kind, Note
from ...simulation.projection import Projection
from ...simulation.years import Year
from ...study.projection_notes import projection_notes, slaughter_miss


def carry_on(fit: FittedDistrict, start: State, years: int) -> tuple[list[Year], list[Note]]:
    """So many average years at the herd of `start`, and notes on them.

    Like the plan's, the years have the uncounted animals in their slaughter and their money.
    """
    projection = project(fit, start)
    if projection is None:
        raise InputError(f"District {fit.name} has no herd to begin with. Set start.reindeer.")
    carried_on = list(projection.average_years([projection.reindeer] * years))
    return carried_on, [*_unlike_the_plan(fit, projection), *projection_notes(fit, projection)]


def _unlike_the_plan(fit: FittedDistrict, projection: Projection) -> list[Note]:
    """A warning on what carrying on takes from the records, and the plan does not."""
    from_records = {
        "calves": slaughter_miss(fit, projection.unscaled_slaughter),
        "carcass weights": any(factor != 1 for factor in projection.scaling.slaughter_weights),
        "compensation": projection.compensation_eur,
    }
    names = [name for name, differs in from_records.items() if differs]
    if not names:
        return []
    text = (
        f"Carrying on has the district's own {' and '.join(names)}, and the plan does not, so do "
        "not rely on the difference between their incomes."
    )
    if from_records["calves"]:
        remedy = f" --biology {FORAGING} comes closer." if fit.biology == PAPER else ""
        text += f" {from_records['calves']}.{remedy}"
    return [Note(Kind.UNRELIABLE, "carrying on", text)]
