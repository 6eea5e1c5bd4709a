"""Test the model on those records of a district that no fit has seen.

The paper biology fits nothing, so every record tests it. A fitted biology is fitted to the early
counts alone and tested on the later ones, and each survey is predicted from those before it.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...model.algebra import FLOATS
from ...model.values import ParameterValues
from ..biologies import PAPER
from ..hindcast import hindcast_path
from ..history import UNCHANGED, Array, DistrictHistory, Winters
from ..pasture.fit import forecast_surveys
from ..scores import log_lichen, rmse
from .calves import CalfFit
from .forecasts import early_winters
from .herd_size import HerdPath, herd_path

CALF_TOLERANCE = 0.1
"""Calves per adult, for the mean: about one year's standard deviation in the shipped counts."""
CALF_RMSE_TOLERANCE = 0.15
"""For single years. Even a true mean misses them by that standard deviation."""
SURVIVAL_TOLERANCE = 0.1
"""What a count may miss."""
LEAST_HERD_SHARE = 0.85
LICHEN_RATIO = 1.5
"""Two standard errors of a survey that is good to 20%."""
NO_RECORDS = "no records to test"


class Check(NamedTuple):
    """Records beside a prediction of them."""

    observed: float = np.nan
    predicted: float = np.nan
    fits: bool | None = None
    """None if there are no unseen records to test on."""
    rmse: float = np.nan
    """Of the single years, for the calves."""
    year: int | None = None
    """Of the survey, for the lichen."""


class Checks(NamedTuple):
    """All the tests of one district."""

    calves: Check
    survival: Check
    herd: Check
    """`predicted` is the least share of the counted herd that the model keeps."""
    lichen: Check
    tested_years: list[int]
    """The autumns whose counts were tested."""
    is_fitted: bool
    """Whether the biology is fitted to counts of this district."""
    path: HerdPath | None

    @property
    def fits(self) -> bool | None:
        """Whether every test that could be made was passed; None if none could."""
        made = [each.fits for each in self._named.values() if each.fits is not None]
        return all(made) if made else None

    @property
    def verdict(self) -> str:
        """The outcome in a few words."""
        failed = [name for name, each in self._named.items() if each.fits is False]
        untested = [name for name, each in self._named.items() if each.fits is None]
        if self.fits is None and not self.is_fitted:
            return NO_RECORDS
        outcome = f"fails on {', '.join(failed)}" if failed else "fits" if self.fits else "fitted"
        return outcome + f"; untested on {', '.join(untested)}" * bool(untested)

    @property
    def _named(self) -> Mapping[str, Check]:
        herd = {"calves": self.calves, "survival": self.survival, "herd size": self.herd}
        return herd | {"lichen": self.lichen}


def check_district(
    history: DistrictHistory, biology: str = PAPER, values: ParameterValues = UNCHANGED
) -> Checks:
    """Every test. `values` are the district's fitted ones, of which only the pasture's are used."""
    winters, early_values = _unseen(history, biology)
    path, herd = None, Check()
    if len(winters.year):
        path = herd_path(history, {**values, **early_values})
        share = path.least_share(int(winters.year[0]))
        herd = Check(1.0, share, share >= LEAST_HERD_SHARE)
    return Checks(
        _calves(history, winters, early_values),
        _survival(history, winters, early_values),
        herd,
        check_lichen(history, biology),
        [int(year) + 1 for year in winters.year],
        biology != PAPER and bool(len(history.winters.year)),
        path,
    )


def check_calves(history: DistrictHistory, biology: str = PAPER) -> Check:
    """The mean calves per adult of the unseen years, and the error in single years."""
    return _calves(history, *_unseen(history, biology))


def check_survival(history: DistrictHistory, biology: str = PAPER) -> Check:
    """The adults' mean survival in those unseen years that counted them."""
    return _survival(history, *_unseen(history, biology))


def check_lichen(history: DistrictHistory, biology: str = PAPER) -> Check:
    """The latest survey whose prediction is off by more than `LICHEN_RATIO`, or else the last."""
    checks = []
    for interval, predicted in zip(history.intervals, unseen_lichen(history, biology), strict=True):
        survey = interval.closing
        logs = log_lichen(np.array([survey.lichen_kg_ha, predicted]))
        fits = bool(abs(logs[0] - logs[1]) <= np.log(LICHEN_RATIO))
        checks.append(Check(survey.lichen_kg_ha, predicted, fits, year=survey.year))
    return next((each for each in checks[::-1] if not each.fits), checks[-1] if checks else Check())


def unseen_lichen(history: DistrictHistory, biology: str) -> list[float]:
    """Each interval's closing survey, in kg/ha, predicted from the surveys before it."""
    if biology != PAPER:
        return [each.kg_ha for each in forecast_surveys(history)]
    return [float(hindcast_path(each, history.p, FLOATS)[-1]) for each in history.intervals]


def _unseen(history: DistrictHistory, biology: str) -> tuple[Winters, ParameterValues]:
    """The winters to test on, and the values that were fitted without them."""
    winters = history.winters
    if biology == PAPER:
        return winters, UNCHANGED
    if not (early := early_winters(history)).any():
        return winters.of(early), UNCHANGED
    return winters.of(~early), CalfFit(history, biology).values(early)


def _calves(history: DistrictHistory, winters: Winters, values: ParameterValues) -> Check:
    if not len(observed := winters.calves_per_adult):
        return Check()
    predicted: Array = history.autumns(winters, values).calves_per_adult
    # The mean of under four years is itself unsure, and gets more room.
    allowed, error = CALF_TOLERANCE * max(1, 2 / np.sqrt(len(observed))), rmse(observed, predicted)
    fits = abs(np.mean(predicted - observed)) <= allowed and error <= max(
        CALF_RMSE_TOLERANCE, allowed
    )
    return Check(observed.mean(), predicted.mean(), bool(fits), error)


def _survival(history: DistrictHistory, winters: Winters, values: ParameterValues) -> Check:
    counted = winters.of(np.isfinite(winters.survival))
    if not len(counted.year):
        return Check()
    observed, predicted = counted.survival.mean(), history.autumns(counted, values).survival.mean()
    # More adults than the winter herd only shows that the earlier count missed some.
    return Check(observed, predicted, bool(abs(predicted - min(observed, 1)) <= SURVIVAL_TOLERANCE))
