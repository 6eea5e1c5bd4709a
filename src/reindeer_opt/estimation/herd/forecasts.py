"""Predictions of a district's calves per adult from counts that leave the predicted year out."""

import numpy as np

from ..biologies import PAPER
from ..history import Array, DistrictHistory
from .calves import CalfFit

EARLY_SHARE = 0.6
"""Of a district's counts, those that are fitted before the rest are forecast: 8 of 13."""
MOVING_YEARS = 3
_LEAST_EARLY = 3


def predictions(history: DistrictHistory, biology: str) -> dict[str, Array]:
    """Each winter's calves per adult by the model and by two baselines; NaN where there is none.

    `held_out` and `mean` leave out that year. The `late` ones know only the early years, except
    the moving average one year ahead, which knows every year before its own.
    """
    observed = history.winters.calves_per_adult
    count = len(observed)
    order, early = np.arange(count), round(EARLY_SHARE * count)
    names = ("held_out", "mean", "late", "late_mean", "late_moving_average", "late_year_ahead")
    found = {name: np.full(count, np.nan) for name in names}
    if not count:
        return found
    fit = None if biology == PAPER else CalfFit(history, biology)
    if fit is None:
        found["held_out"][:] = history.autumns(history.winters).calves_per_adult
    elif count > 1:
        found["held_out"][:] = [fit.predictions(order != year)[year] for year in order]
    if count > 1:
        found["mean"][:] = (observed.sum() - observed) / (count - 1)
    if early >= _LEAST_EARLY:
        late = found["held_out"] if fit is None else fit.predictions(order < early)
        moving = [observed[year - MOVING_YEARS : year].mean() for year in order[early:]]
        found["late"][early:] = late[early:]
        found["late_mean"][early:] = observed[:early].mean()
        found["late_moving_average"][early:] = moving[0]
        found["late_year_ahead"][early:] = moving
    return found
