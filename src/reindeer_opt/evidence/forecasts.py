"""Predict a district's calves and lichen surveys, each from a calibration that has not seen it.

To hold a record out, it is blanked in the district, which is then calibrated in the ordinary way.
So what is scored is the very model that the other commands use.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..calibration.biologies import FED, FOOD
from ..calibration.counts import without_years
from ..calibration.district import CalibratedDistrict, Fit, calibrate
from ..calibration.herd import Winters
from ..calibration.history import Array
from ..calibration.pasture import forecast_surveys
from ..calibration.practice import yearly_calves
from ..inputs.records import District
from ..model.algebra import FLOATS, TINY, weighted_sum
from ..model.hindcast import hindcast_path
from ..model.practice import suited_state
from ..model.site import site_of
from ..model.year import until_slaughter
from ..wastage.scores import log_lichen

MODEL = "the model"
WEIGHTED_MEAN = "the district's weighted mean"
MEAN = "the district's mean"
LAST_EARLY = "its last three early years"
YEAR_AHEAD = "the three years before each year"
CALF_PREDICTORS = (MODEL, WEIGHTED_MEAN, MEAN, LAST_EARLY, YEAR_AHEAD)

_EARLY_SHARE = 0.6
"""Of a district's years, those that are fitted before the rest are forecast: 8 of 13."""
_FEW_YEARS = 3
"""The fewest years to forecast from, and the length of a moving average."""
_HALF_LIFE_YEARS = 3
_MOST_FOLDS = 15
"""A longer record has every 15th year held out at once, so that the work grows with its length."""


class CalfForecasts(NamedTuple):
    """Calves per adult after each recorded winter. A prediction is NaN where none can be made."""

    autumns: list[int]
    observed: Array
    held_out: dict[str, Array]
    """By predictor, from the other years."""
    late: dict[str, Array]
    """By predictor, from the early years."""


class SurveyForecasts(NamedTuple):
    """A prediction of the survey that ends each interval."""

    kg_ha: list[float]
    is_covered: list[bool]
    """Whether each lies within its 95% interval. Only a fitted pasture has intervals."""


def calf_forecasts(district: CalibratedDistrict) -> CalfForecasts:
    """The model's predictions, and those of baselines that only average the district's counts."""
    fit = district.fit
    # With no survey the model has no lichen to feed the herd on.
    recorded = yearly_calves(fit.counts.district, fit.practice) if district.district.surveys else {}
    winters, observed = np.array(list(recorded)), np.array(list(recorded.values()))
    order = np.arange(len(winters))
    held_out = {name: np.full(len(winters), np.nan) for name in CALF_PREDICTORS}
    late = {name: np.full(len(winters), np.nan) for name in CALF_PREDICTORS}

    # Each split is the predictions that it fills in, and the winters that it hides.
    splits = []
    if len(winters) > 1:
        splits += [(held_out, order % _MOST_FOLDS == fold) for fold in order[:_MOST_FOLDS]]
    early = round(_EARLY_SHARE * len(winters))
    if early >= _FEW_YEARS:
        splits.append((late, order >= early))
        late[LAST_EARLY][early:] = observed[early - _FEW_YEARS : early].mean()
        late[YEAR_AHEAD][early:] = [observed[n - _FEW_YEARS : n].mean() for n in order[early:]]

    blind_fits = _fits_without(district, [set(winters[hidden]) for _, hidden in splits])
    for (predicted, hidden), blind in zip(splits, blind_fits, strict=True):
        weights = 0.5 ** (abs(winters[hidden, None] - winters[~hidden]) / _HALF_LIFE_YEARS)
        predicted[MODEL][hidden] = _calves_under(blind, fit.winters.of(list(order[hidden])))
        predicted[WEIGHTED_MEAN][hidden] = weights @ observed[~hidden] / weights.sum(axis=1)
        predicted[MEAN][hidden] = observed[~hidden].mean()
    return CalfForecasts([winter + 1 for winter in recorded], observed, held_out, late)


def _fits_without(district: CalibratedDistrict, hidden_winters: list[Collection[int]]) -> list[Fit]:
    """For each set of winters, a fit that does not know what became of their herds."""
    if not district.fit.is_fitted:
        return [district.fit] * len(hidden_winters)
    read = district.timeline.as_read
    # The pasture's hindcast fills in the blanked years from their neighbours.
    blanked = [replace(without_years(read, winters), fill_gaps=True) for winters in hidden_winters]
    return _refitted(district, blanked)


def _refitted(district: CalibratedDistrict, records: list[District]) -> list[Fit]:
    """The district fitted to each of some other `records`, under the same settings."""
    timeline, timelines = district.timeline, []
    for read in records:
        known: dict[str, Any] = {
            name: getattr(read, name) for name in ("counts", "surveys", "fill_gaps")
        }
        eras = [era._replace(district=replace(era.district, **known)) for era in timeline.eras]
        timelines.append(replace(timeline, as_read=read, eras=tuple(eras)))
    return [each.fit for each in calibrate(timelines, district.biology)]


def _calves_under(blind: Fit, winters: Winters) -> list[float]:
    """The calves per adult that a fit gives after `winters`, from their herds' size and feed."""
    by_year = {survey.year: survey.lichen_kg_ha for survey in blind.history.district.surveys}
    if blind.is_fitted:
        by_year |= blind.pasture.lichen_kg_ha
    years = sorted(by_year)
    # Lichen is taken to change by a constant share a year between the years that are known.
    logarithms = log_lichen(np.array([by_year[year] for year in years]))
    lichens_kg_ha = np.exp(np.interp(winters.year, years, logarithms))

    calves_per_adult = []
    for place, year in enumerate(winters.year):
        _, district, changes = blind.counts.era_in(year)
        p = blind.counts.p | blind.values | changes
        reindeer_ha, lichen_kg_ha = winters.reindeer_ha[place], lichens_kg_ha[place]
        state = suited_state(blind.practice.shares, reindeer_ha, lichen_kg_ha, p)
        feed_kg = winters.feed_kg[place] + p[FOOD[FED]]
        autumn = until_slaughter(state, feed_kg, site_of(district, p), p, FLOATS)
        adults_ha = weighted_sum(autumn.survival, state.herd)
        calves_per_adult.append(autumn.calves_ha / (adults_ha + TINY))
    return calves_per_adult


def survey_forecasts(district: CalibratedDistrict) -> SurveyForecasts:
    """The survey that ends each of the district's intervals, from the earlier ones."""
    history = district.history
    if not (district.fit.is_fitted and history.intervals):
        paths = [hindcast_path(interval, history.p, FLOATS) for interval in history.intervals]
        return SurveyForecasts([float(path[-1]) for path in paths], [])
    if district.biology == FED:
        # The unrecorded feed spares lichen, and was itself fitted on the lichen of every survey.
        read = district.timeline.as_read
        (first,) = _refitted(district, [replace(read, surveys=read.surveys[:1])])
        history = history.with_values({FOOD[FED]: first.values[FOOD[FED]]})
    found = forecast_surveys(history)
    return SurveyForecasts([each.kg_ha for each in found], [each.is_covered for each in found])
