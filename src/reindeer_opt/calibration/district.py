"""The calibrated district, from which every optimum, plan and simulation starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..errors import InputError
from ..inputs.parameters.table import Parameters
from ..inputs.records import District
from ..inputs.timeline import Period, Timeline
from ..model.algebra import FLOATS, weighted_sum
from ..model.herd import mated_share, table_weights_kg
from ..model.practice import Practice, suited_state
from ..model.values import Stage, Values
from ..model.year import State
from .biologies import (
    CALF_LOSS,
    FED,
    FERTILITY,
    FOOD,
    GRAZING,
    GROWTH,
    LOSSES,
    PAPER,
    START_LICHEN,
    UNRECORDED_LOSSES,
)
from .counts import impossible_years, true_counts, without_years
from .herd import CARCASSES, Winters, fit_food, least_food, match_average_year, winters_of
from .history import DistrictHistory, history_of
from .pasture import BestPasture, PastureDraws, fit_pastures, pasture_draws, unfitted_pasture
from .practice import compensation_eur_per_reindeer, practice_of

FLOOR = "lichen.floor_kg_ha"
NOTICEABLE_FOOD = 0.05
"""Fitted food that meets less than this share of the winter's need decides little."""
_STANDARD_WEIGHT = "herd.standard_weight_kg"
_ALWAYS_ESTIMATED = (
    *(GRAZING, GROWTH, CALF_LOSS, FERTILITY, LOSSES, UNRECORDED_LOSSES),
    *(f"carcass.{word}_factor" for word in CARCASSES.values()),
)


def estimated_by(biology: str) -> tuple[str, ...]:
    """The parameters that a calibration gives. A user's value of one replaces it after the fit."""
    if biology == PAPER:
        return ()
    money = "economy.compensation", "economy.subsidised_share"
    return (*_ALWAYS_ESTIMATED, FOOD[biology], *money, FLOOR, "lichen.winter_response")


@dataclass(frozen=True)
class Fit:
    """All that a district's records tell. Neither prices nor what-ifs bear on it."""

    history: DistrictHistory
    """As the pasture's fit saw it."""
    counts: DistrictHistory
    """The same in true animals, and without the years that were `left_out`."""
    left_out: tuple[int, ...]
    practice: Practice
    is_fitted: bool
    """False under `paper`, and for a district with no counted herd."""
    pasture: BestPasture
    values: Mapping[str, float]

    @property
    def lichen_kg_ha(self) -> float | None:
        """Today's lichen. With no survey it is known only if the user has set it."""
        by_year = self.pasture.lichen_kg_ha
        return by_year[max(by_year)] if by_year else self.history.p[START_LICHEN]

    @property
    def herds_lichen_kg_ha(self) -> float:
        """The lichen that the herd is taken to have. If it is unknown, it is taken to be ample."""
        known = self.lichen_kg_ha
        return float(self.history.p["fit.ample_lichen_kg_ha"] if known is None else known)

    @cached_property
    def winters(self) -> Winters:
        """The winters to which the herd is fitted."""
        by_year = self.pasture.lichen_kg_ha or {0: self.herds_lichen_kg_ha}
        return winters_of(self.counts, self.practice, by_year)

    @cached_property
    def pasture_draws(self) -> PastureDraws:
        """Equally likely pastures, which take far longer than the best fit."""
        return pasture_draws(self.history, self.pasture, self.is_fitted)


@dataclass(frozen=True)
class CalibratedDistrict:
    """A district under one biology. Herds are true numbers, with the uncounted animals."""

    biology: str
    timeline: Timeline
    fit: Fit
    p: Values
    """What the equations take, with the calibrated values, and the future changes as its stages."""
    estimates: Mapping[str, float]
    """The calibrated values that are in force today."""

    @property
    def name(self) -> str:
        return self.district.name

    @property
    def district(self) -> District:
        """As it is today, after past changes and with the user's what-ifs."""
        return self.timeline.today.district

    @property
    def parameters(self) -> Parameters:
        """Those in force today, before the fit. They tell what the user has set."""
        return self.timeline.today.parameters

    @property
    def history(self) -> DistrictHistory:
        return self.fit.history

    @property
    def practice(self) -> Practice:
        return self.fit.practice

    @property
    def pasture(self) -> BestPasture:
        return self.fit.pasture

    @property
    def pasture_draws(self) -> PastureDraws:
        return self.fit.pasture_draws

    @property
    def year(self) -> int | None:
        """Today, which is year 0: the autumn of the last count or survey."""
        return self.district.start_year

    @cached_property
    def recorded(self) -> Stage:
        """The conditions in which the records end: the fitted values, and no what-if or price."""
        _, district, changes = self.history.last_era
        district = replace(district, counts=self.timeline.as_read.counts)
        return Stage(0, district, self.history.p | self.fit.values | changes)

    def as_recorded(self) -> "CalibratedDistrict":
        """The district under its `recorded` conditions for good, to say what the records show."""
        _, district, p = self.recorded
        today = Period(0, district, self.parameters, p)
        timeline = replace(self.timeline, periods=(today,))
        return replace(self, timeline=timeline, p=p, estimates=self.fit.values)

    @property
    def count_correction(self) -> float:
        """The true herd over the one that a usual count finds."""
        return self.district.count_correction(self.p["herd.least_uncounted_share"])

    def raises(self, name: str, by_over: float) -> bool:
        """Whether the calibration has raised this parameter by more than so much."""
        return name in self.estimates and self.estimates[name] > self.parameters[name] + by_over

    def counted(self, reindeer: float) -> float:
        """A true winter herd as a usual count would show it."""
        return reindeer / self.count_correction

    @property
    def lichen_kg_ha(self) -> float | None:
        """Today's lichen, if there is a survey or the user has set it."""
        given = self.p[START_LICHEN]
        return self.fit.lichen_kg_ha if given is None else float(given)

    @property
    def reindeer(self) -> float | None:
        """Today's winter herd, if there is a count or the user has set it."""
        if self.p["start.reindeer"] is not None:
            return float(self.p["start.reindeer"])
        return self.district.observed_reindeer(self.p["herd.least_uncounted_share"])

    def start(self, lichen_kg_ha: float | None = None) -> State:
        """Today's herd on today's lichen, or on this much.

        The herd has the classes that the user has set, or else those that the practice keeps.
        """
        lichen_kg_ha = self.lichen_kg_ha if lichen_kg_ha is None else lichen_kg_ha
        if not self.reindeer:
            raise InputError(f"District {self.name} has no herd to begin with. Set start.reindeer.")
        if lichen_kg_ha is None:
            raise InputError(f"District {self.name} has no lichen survey. Set {START_LICHEN}.")
        reindeer_ha = self.reindeer / self.district.lichen_pasture_ha
        given = (*self.p["start.females"], *self.p["start.males"])
        if any(given):
            herd = [reindeer_ha * animals / sum(given) for animals in given]
            return State(herd, lichen_kg_ha, mated_share(given, self.p, FLOATS))
        return suited_state(self.practice.shares, reindeer_ha, lichen_kg_ha, self.p)


def calibrate(timelines: Sequence[Timeline], biology: str) -> list[CalibratedDistrict]:
    """Fit each district under its settings. Those that differ only in their future share a fit."""
    keys, cases = [], {}
    for timeline in timelines:
        has_herd = any(count.reindeer_after_slaughter for count in timeline.as_read.counts)
        is_fitted = biology != PAPER and has_herd
        history = history_of(timeline, estimated_by(biology) if is_fitted else ())
        own_weight = is_fitted and not timeline.undated.is_users(_STANDARD_WEIGHT)
        keys.append((history.key, own_weight))
        if keys[-1] not in cases:
            cases[keys[-1]] = _before_the_fit(history, is_fitted, own_weight)
    fits = dict(zip(cases, _fitted(list(cases.values()), biology), strict=True))
    return [
        _calibrated(timeline, fits[key], biology)
        for timeline, key in zip(timelines, keys, strict=True)
    ]


def _before_the_fit(history: DistrictHistory, is_fitted: bool, own_weight: bool) -> Fit:
    """What the counts show by themselves."""
    p, values = history.p, {}
    true = history.with_counts(true_counts(history.district, p))
    left_out = impossible_years(history.district, true.district, p)
    usable = true.with_counts(without_years(true.district, left_out).counts) if left_out else true
    practice = practice_of(usable.district, p)
    if not is_fitted:
        return Fit(history, usable, left_out, practice, False, unfitted_pasture(history), {})
    if own_weight:
        # The hindcast's animals then graze just as the model's classes do.
        exponent = p["energy.weight_exponent"]
        metabolic_kg = [weight_kg**exponent for weight_kg in table_weights_kg(p)]
        values[_STANDARD_WEIGHT] = weighted_sum(practice.shares, metabolic_kg) ** (1 / exponent)
        true, usable = true.with_values(values), usable.with_values(values)
    values["economy.compensation"] = compensation_eur_per_reindeer(usable.district)
    values["economy.subsidised_share"] = 1 / history.district.count_correction(
        p["herd.least_uncounted_share"]
    )
    values["lichen.winter_response"] = 1.0
    return Fit(true, usable, left_out, practice, True, BestPasture(1.0, 1.0, {}), values)


def _fitted(cases: Sequence[Fit], biology: str) -> list[Fit]:
    """Fit the pastures of all `cases` side by side, and then each one's herd."""
    fits = [_with_food(fit, biology) for fit in _with_pastures(cases)]
    if biology == FED:
        # Fed animals dig less, so the surveys must be fitted again with that feed.
        fits = _with_pastures(fits)
    return [_with_average_year(fit) for fit in fits]


def _with_pastures(fits: Sequence[Fit]) -> list[Fit]:
    histories = [fit.history for fit in fits if fit.is_fitted]
    pastures = iter(fit_pastures(histories))
    return [replace(fit, pasture=next(pastures)) if fit.is_fitted else fit for fit in fits]


def _with_food(fit: Fit, biology: str) -> Fit:
    if not fit.is_fitted or fit.lichen_kg_ha is None:
        return fit
    _, district, changes = fit.counts.last_era
    least = least_food(district, fit.counts.p | changes, fit.practice, fit.lichen_kg_ha, biology)
    food = {FOOD[biology]: max(fit_food(fit.counts, fit.winters, biology), least)}
    history = fit.history.with_values(food) if biology == FED else fit.history
    return replace(fit, history=history, values={**fit.values, **food})


def _with_average_year(fit: Fit) -> Fit:
    if not fit.is_fitted:
        return fit
    factors = {GRAZING: fit.pasture.grazing, GROWTH: fit.pasture.growth}
    values = {**fit.values, **{name: factors[name] for name in fit.pasture.fitted}}
    _, district, changes = fit.counts.last_era
    p = fit.counts.p | values | changes
    values |= match_average_year(district, p, fit.practice, fit.herds_lichen_kg_ha)
    if fit.lichen_kg_ha is not None:
        # The records do not show how the herd would fare on thinner lichen than it has had.
        values[FLOOR] = max(p[FLOOR], min(fit.lichen_kg_ha, p["fit.highest_floor_kg_ha"]))
    return replace(fit, values=values)


def _calibrated(timeline: Timeline, fit: Fit, biology: str) -> CalibratedDistrict:
    def in_force(period: Period) -> dict[str, float]:
        values = {n: value for n, value in fit.values.items() if not period.parameters.is_users(n)}
        if period.p["limits.fixed_lichen_kg_ha"] is not None:
            # To fix the lichen is to ask about that very level.
            values.pop(FLOOR, None)
        return values

    today, *later = timeline.periods
    stages = [Stage(each.from_year, each.district, each.p | in_force(each)) for each in later]
    estimates = in_force(today)
    p = (today.p | estimates).with_stages(tuple(stages))
    return CalibratedDistrict(biology, timeline, fit, p, estimates)
