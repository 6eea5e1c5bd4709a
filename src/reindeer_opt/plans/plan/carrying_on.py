"""Carrying on beside a plan: the district's projection, from the plan's start."""

from ...advice.projection import Projection
from ...advice.projection_notes import projection_notes, slaughter_miss
from ...advice.scaling import project
from ...calibration.biologies import FORAGING, PAPER
from ...calibration.district import FittedDistrict
from ...errors import InputError
from ...model.simulation import Year
from ...model.year import State
from ...notes import Kind, Note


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
    return [Note(Kind.WARNING, "carrying on", text)]
