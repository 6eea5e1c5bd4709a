"""Test the model on those records of a district that no fit has seen.

The reconstruction fits nothing, so every record tests it. A fitted biology is fitted to the early
counts alone and tested on the later ones, and each survey is predicted from those before it.
`chance_passes` says how often the same tests are passed without knowing the district.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..calibration.biologies import PAPER
from ..calibration.calves import CalfFit
from ..calibration.history import UNCHANGED, Array, DistrictHistory, Winters
from ..calibration.pasture import forecast_surveys
from ..model.algebra import FLOATS
from ..model.hindcast import hindcast_path
from ..model.values import ParameterValues
from ..wastage.scores import log_lichen, rmse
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
_CHANCE_DRAWS = 100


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
        made = [check.fits for check in self._named.values() if check.fits is not None]
        return all(made) if made else None

    @property
    def verdict(self) -> str:
        """The outcome in a few words."""
        failed = [name for name, check in self._named.items() if check.fits is False]
        untested = [name for name, check in self._named.items() if check.fits is None]
        if self.fits is None and not self.is_fitted:
            return NO_RECORDS
        outcome = "fits" if self.fits else "fitted"
        if failed:
            outcome = f"fails on {', '.join(failed)}"
        return f"{outcome}; untested on {', '.join(untested)}" if untested else outcome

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
        fits = _lichen_fits(survey.lichen_kg_ha, predicted)
        checks.append(Check(survey.lichen_kg_ha, predicted, fits, year=survey.year))
    missed = [check for check in checks if not check.fits]
    return (missed or checks or [Check()])[-1]


def unseen_lichen(history: DistrictHistory, biology: str) -> list[float]:
    """The survey that ends each interval, in kg/ha, predicted from the surveys before it."""
    if biology != PAPER:
        return [survey.kg_ha for survey in forecast_surveys(history)]
    return [float(hindcast_path(span, history.p, FLOATS)[-1]) for span in history.intervals]


def _unseen(history: DistrictHistory, biology: str) -> tuple[Winters, ParameterValues]:
    """The winters to test on, and the values that were fitted without them."""
    winters = history.winters
    if biology == PAPER:
        return winters, UNCHANGED
    early = early_winters(history)
    if not early.any():
        return winters.of(early), UNCHANGED
    return winters.of(~early), CalfFit(history, biology).values(early)


def _calves(history: DistrictHistory, winters: Winters, values: ParameterValues) -> Check:
    observed = winters.calves_per_adult
    if not len(observed):
        return Check()
    predicted: Array = history.autumns(winters, values).calves_per_adult
    fits = _calves_fit(observed, predicted)
    return Check(observed.mean(), predicted.mean(), fits, rmse(observed, predicted))


def _survival(history: DistrictHistory, winters: Winters, values: ParameterValues) -> Check:
    counted = winters.of(np.isfinite(winters.survival))
    if not len(counted.year):
        return Check()
    observed, predicted = counted.survival.mean(), history.autumns(counted, values).survival.mean()
    return Check(observed, predicted, _survival_fits(observed, predicted))


def _calves_fit(observed: Array, predicted: Array) -> bool:
    # The mean of under four years is itself unsure, and gets more room.
    allowed = CALF_TOLERANCE * max(1, 2 / np.sqrt(len(observed)))
    is_unbiased = abs(np.mean(predicted - observed)) <= allowed
    return bool(is_unbiased and rmse(observed, predicted) <= max(CALF_RMSE_TOLERANCE, allowed))


def _survival_fits(observed: float, predicted: float) -> bool:
    # More adults than the winter herd only shows that the earlier count missed some.
    return bool(abs(predicted - min(observed, 1)) <= SURVIVAL_TOLERANCE)


def _lichen_fits(observed_kg_ha: float, predicted_kg_ha: float) -> bool:
    observed, predicted = log_lichen(np.array([observed_kg_ha, predicted_kg_ha]))
    return bool(abs(observed - predicted) <= np.log(LICHEN_RATIO))


class Others(NamedTuple):
    """The records of other districts, from which a pass by chance is drawn."""

    winters: Sequence[Winters]
    """A few districts' counted winters. It is empty if too few districts have any."""
    median_lichen_kg_ha: float
    """Of their last surveys, or NaN if too few have one."""


class Chances(NamedTuple):
    """The chance of passing each test, and all of them. It is NaN for a test that is not made."""

    calves: float
    survival: float
    herd: float
    lichen: float
    every_test: float


def chance_passes(
    history: DistrictHistory, biology: str, checks: Checks, others: Others
) -> Chances:
    """How often the tests in `checks` are passed with no knowledge of this district.

    The district is given another's calves and survival in shuffled years, and a fitted biology is
    fitted to those. Its lichen is predicted by the median of the others' surveys. The test of the
    herd's size is passed by any model whose herd does not shrink.
    """
    passes = np.full((4, _CHANCE_DRAWS), np.nan)
    calves, survival, herd, lichen = passes
    if checks.calves.fits is not None and others.winters:
        calves[:], survival[:] = _shuffled_passes(history, biology, checks, others.winters)
    if checks.herd.fits is not None:
        herd[:] = True
    if history.intervals and np.isfinite(others.median_lichen_kg_ha):
        surveys = [interval.closing.lichen_kg_ha for interval in history.intervals]
        lichen[:] = all(_lichen_fits(kg_ha, others.median_lichen_kg_ha) for kg_ha in surveys)
    made = [check.fits is not None for check in checks[:4]]
    every_test = passes[made].prod(axis=0).mean() if any(made) else np.nan
    return Chances._make([*passes.mean(axis=1), every_test])


def _shuffled_passes(
    history: DistrictHistory, biology: str, checks: Checks, others: Sequence[Winters]
) -> Array:
    """Whether each draw of another district's counts passes on calves, and on survival."""
    generator, winters = np.random.default_rng(0), history.winters
    is_fitted = biology != PAPER
    early = early_winters(history) & is_fitted
    fit = CalfFit(history, biology) if is_fitted else None

    def shuffled(rates: Array, count: int) -> Array:
        # A shorter record is repeated to the length of this one.
        return np.resize(generator.permutation(rates), count)

    survivals = [other.survival[np.isfinite(other.survival)] for other in others]
    survivals = [rates for rates in survivals if len(rates)]
    counted_years = int(np.isfinite(winters.survival[~early]).sum())
    reconstructed = history.autumns(winters).calves_per_adult
    passes = np.full((2, _CHANCE_DRAWS), np.nan)
    for draw in range(_CHANCE_DRAWS):
        calves = shuffled(others[draw % len(others)].calves_per_adult, len(early))
        predicted = fit.with_counts(calves).predictions(early) if fit else reconstructed
        passes[0, draw] = _calves_fit(calves[~early], predicted[~early])
        if counted_years and survivals:
            survival = shuffled(survivals[draw % len(survivals)], counted_years).mean()
            passes[1, draw] = _survival_fits(survival, checks.survival.predicted)
    return passes
