"""The projection: the calibrated model, run year by year under a rule of management.

Every command that says what a herd would bring takes it from here. Unless the rule says otherwise,
the district keeps to its practice. It keeps the same classes, and feeds enough to keep today's
intake: lost lichen then costs money and not calves, and where lichen grows, feed is saved.

Herds are true numbers, with the uncounted animals.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..calibration.district import CalibratedDistrict
from ..calibration.herd import carcasses_kg, fit_weather
from ..calibration.practice import CALF_SHARE, CALVES, MALES_KEPT, MALES_SLAUGHTERED, recorded_years
from ..errors import InputError
from ..model.algebra import ARRAYS, Quantity
from ..model.economy import Accounts
from ..model.energy import EasyFood, lichen_in_diet
from ..model.herd import Herd
from ..model.practice import given_feed_kg, slaughter_to, suited_state
from ..model.simulation import Wintering, Year, year_figures
from ..model.site import (
    KEEP_TO_PERMITTED,
    Site,
    conditions_in,
    in_every_stage,
    permitted_reindeer,
    site_of,
    stage_in,
)
from ..model.values import Values
from ..model.weather import AVERAGE_YEAR, Departure, assumed_years, filled_out, resampled_years
from ..model.year import Autumn, State, after_slaughter, until_slaughter
from ..notes import Kind, Note
from .outlook import PastureOutlook

Array = NDArray[np.float64]
Rule = Callable[..., Any]
"""A function that asks by name for any of `RULE_INPUTS`, and returns a herd or a `Decision`."""

RULE_INPUTS = ("year", "reindeer", "lichen_kg_ha", "winter_factor")
FEED_REPLACES_LICHEN = "practice.feed_replaces_lichen"
WEATHER = ("winter.variation", "winter.calf_variation", "winter.correlation")
"""Setting any of these asks for assumed weather in place of the district's own years."""
_NOTABLE_FEED_KG = 1
_FORAGE = "energy.bare_pasture_intake"


class Decision(NamedTuple):
    """What a rule decides as a year opens."""

    reindeer: Quantity = np.nan
    """The winter herd to leave after the year's slaughter."""
    feed_kg: Quantity | None = None
    """For one animal in this winter. Left out, the district feeds as its practice is."""
    kept_shares: Herd | None = None
    """Each class's share of that herd. Left out, they are those of the practice."""
    slaughter_shares: Herd | None = None
    """The share to take from each class, in place of a herd to leave."""


@dataclass(frozen=True)
class Projection:
    """A district's herd and pasture, ready to be run forward."""

    calibrated: CalibratedDistrict
    p: Values
    """The calibrated values, or arrays of their draws."""
    start: State
    has_lichen: bool
    """False where today's lichen is unknown. It then stays as the herd was fitted, and is NaN."""
    recorded_kg_ha: Quantity
    """The lichen on which the herd has today's intake."""
    recorded_forage: Quantity
    """What other plants then give."""
    run_out_kg_ha: float
    """Under this the lichen has run out, and no record shows what a herd then earns."""
    emergency_feeding: bool = False
    """Whether further feed lifts each winter's intake to `winter.emergency_intake`."""

    @cached_property
    def outlook(self) -> PastureOutlook:
        """The pasture, with its draws."""
        return PastureOutlook(self.calibrated)

    @property
    def area_ha(self) -> float:
        """The lichen pasture to which all densities refer."""
        return self.calibrated.district.lichen_pasture_ha

    @property
    def reindeer(self) -> float:
        """Today's winter herd."""
        return float(sum(self.start.herd)) * self.area_ha

    @property
    def feed_replaces_lichen(self) -> bool:
        """Whether the district is taken to feed enough to keep today's intake."""
        return bool(self.p[FEED_REPLACES_LICHEN]) and self.p["limits.fixed_feed_kg"] is None

    @property
    def carcass_kg(self) -> dict[str, float]:
        """The mean carcass of the calves, the females and the males in the first year."""
        (year,) = self.average_years([self.reindeer])
        return carcasses_kg(year.autumn, year.following, self.p)

    def kept_herds(self, years: int) -> list[float]:
        """Carrying on: today's herd in each year, cut only to a user's limit or to a new permit."""
        herds, calibrated = [self.reindeer], self.calibrated
        for year in range(1, years + 1):
            _, district, p = stage_in(year, calibrated.district, calibrated.p)
            limits = [self.reindeer, p["limits.max_herd"]]
            is_new = district.permitted_herd != calibrated.recorded.district.permitted_herd
            if is_new and not calibrated.parameters.is_users(KEEP_TO_PERMITTED):
                limits.append(permitted_reindeer(district, p))
            herds.append(min(limit for limit in limits if limit is not None))
        return herds

    def on_draws(self, indices: NDArray[np.intp]) -> "Projection":
        """The same on these draws of the pasture, side by side. Draw 0 is the best fit."""
        if not self.has_lichen:
            return self
        outlook = self.outlook
        is_fitted_start = self.start.lichen_kg_ha == self.calibrated.fit.lichen_kg_ha
        lichen_kg_ha = outlook.lichen_kg_ha[indices] if is_fitted_start else self.start.lichen_kg_ha
        # The calves are known whatever the lichen is, so a draw with less has more other food.
        best, drawn = (
            lichen_in_diet("winter", kg_ha, EasyFood(), self.p, ARRAYS)
            for kg_ha in (self.start.lichen_kg_ha, lichen_kg_ha)
        )
        p = outlook.drawn_values(indices)
        return replace(
            self,
            p=in_every_stage(p, lambda values: {_FORAGE: values[_FORAGE] + best - drawn}),
            start=self.start._replace(lichen_kg_ha=lichen_kg_ha),
            recorded_kg_ha=lichen_kg_ha if is_fitted_start else self.recorded_kg_ha,
            recorded_forage=self.recorded_forage + best - drawn,
        )

    @cached_property
    def recorded_years(self) -> list[Departure]:
        """The district's own years. There are none if the user has asked for assumed weather."""
        fit, is_users = self.calibrated.fit, self.calibrated.parameters.is_users
        if not fit.is_fitted or any(map(is_users, WEATHER)):
            return []
        return recorded_years(fit.counts.district, fit.practice)

    @cached_property
    def weather(self) -> Values:
        """The values of assumed weather, fitted to the spread of the counted calves unless set."""
        fit, is_users = self.calibrated.fit, self.calibrated.parameters.is_users
        if not fit.is_fitted or self.p["winter.variation"] == 0:
            return self.p
        fitted = fit_weather(fit.counts.with_values(fit.values), fit.winters)
        return self.p | {name: value for name, value in fitted.items() if not is_users(name)}

    def uses_own_years(self, rule: Rule) -> bool:
        """The own years have the feed that the district gave, and no winter to respond to."""
        responds = self.emergency_feeding or "winter_factor" in inputs_of(rule)
        return bool(self.recorded_years) and not responds

    def run(self, rule: Rule, departures: Iterable[Departure]) -> Iterator[Year]:
        """A year under `rule` for each of `departures`."""
        state, asked = self.start, inputs_of(rule)
        for number, departure in enumerate(departures):
            seen = {
                "year": number,
                "reindeer": self.area_ha * sum(state.herd),
                "lichen_kg_ha": state.lichen_kg_ha * (1 if self.has_lichen else np.nan),
                "winter_factor": departure.cratering_factor,
            }
            answer = rule(**{name: seen[name] for name in asked})
            decision = answer if isinstance(answer, Decision) else Decision(answer)
            yield (year := self._year(number, state, decision, departure))
            state = year.following

    def in_average_years(self, rule: Rule, years: int) -> Iterator[Year]:
        """So many average years. The money is NaN from the year in which the lichen runs out."""
        is_known = np.True_
        for year in self.run(rule, repeat(AVERAGE_YEAR, years)):
            is_known = is_known & (year.state.lichen_kg_ha >= self.run_out_kg_ha)
            if not is_known.all():
                money = (np.where(is_known, amount, np.nan)[()] for amount in year.accounts[1:])
                year = year._replace(accounts=Accounts(year.accounts.meat_kg, *money))
            yield year

    def in_random_years(self, rule: Rule, years: int, runs: int, seed: int) -> Iterator[Year]:
        """So many `runs` of random years, each on the next draw of the pasture."""
        if self.uses_own_years(rule):
            own_years = filled_out(self.recorded_years, self.p["fit.calf_spread"])
            departures = resampled_years(own_years, years, runs, seed)
        else:
            departures = assumed_years(years, runs, seed, self.weather)
        drawn = self
        if self.calibrated.fit.is_fitted and self.calibrated.pasture.lichen_kg_ha:
            drawn = self.on_draws(np.arange(runs) % len(self.calibrated.pasture_draws.grazing))
        return drawn.run(rule, departures)

    def average_years(self, herds: Iterable[Quantity]) -> Iterator[Year]:
        """An average year from each of `herds`, which may be arrays of cases."""
        herds = list(herds)
        return self.in_average_years(keeping(herds), len(herds))

    def figures(self, year: Year) -> dict[str, Quantity]:
        """The `year_figures`, with the herd that opens the year and the one left as counted."""
        figures = year_figures(year, self.area_ha, self.p)
        return figures | {
            "winter_herd": self.calibrated.counted(figures["reindeer"]),
            "herd_left": self.calibrated.counted(self.area_ha * sum(year.following.herd)),
            "lichen_kg_ha": figures["lichen_kg_ha"] if self.has_lichen else np.nan,
        }

    def table(self, herds: ArrayLike) -> dict[str, Array]:
        """The `figures` of the average years, each as an array with the shape of `herds`.

        `replacement_feed_kg` and `replacement_feed_eur` are the parts of the feed and of its cost
        that keep today's intake. They are negative where feed is saved.
        """
        herds = np.asarray(herds, dtype=float)
        years = [self.figures(year) for year in self.average_years(herds)]
        for number, year in enumerate(years):
            _, district, p = stage_in(number, self.calibrated.district, self.p)
            replacing_kg = year["feed_kg_per_reindeer"] - given_feed_kg(district, p)
            year["replacement_feed_kg"] = replacing_kg
            year["replacement_feed_eur"] = p["economy.feed_price"] * replacing_kg * year["reindeer"]
        return {
            name: np.array([np.broadcast_to(year[name], herds.shape[1:]) for year in years], float)
            for name in years[0]
        }

    def lichen_runs_out(self, lichen_kg_ha: Iterable[float]) -> int | None:
        """The first year of a path of lichen in which it has run out, if any."""
        years = (year for year, kg_ha in enumerate(lichen_kg_ha) if kg_ha < self.run_out_kg_ha)
        return next(years, None)

    def _year(self, number: int, state: State, decision: Decision, departure: Departure) -> Year:
        site, p = conditions_in(number, self.calibrated.district, self.p)
        winter, feed_kg = departure.cratering_factor, decision.feed_kg
        if feed_kg is None:
            feed_kg = self._practice_feed_kg(number, state, site, p)
        if self.emergency_feeding:
            wintering = Wintering(state, site, p, winter)
            feed_kg = wintering.feed_for_kg(p["winter.emergency_intake"], feed_kg, feed_kg)
        site = site._replace(mortality=1 - departure.survival_factor * (1 - site.mortality))
        autumn = until_slaughter(state, feed_kg, site, p, ARRAYS, winter, departure.calf_factor)
        if departure is not AVERAGE_YEAR:
            autumn = _with_money_of(departure, autumn, p)
        if decision.slaughter_shares is None:
            shares = decision.kept_shares or self.calibrated.practice.shares
            slaughter = slaughter_to(decision.reindeer / self.area_ha, shares, autumn.herd, p)
        else:
            taken = zip(decision.slaughter_shares, autumn.herd, strict=True)
            slaughter = [share * animals for share, animals in taken]
        following, accounts = after_slaughter(autumn, slaughter, p)
        if not self.has_lichen:
            following = following._replace(lichen_kg_ha=state.lichen_kg_ha)
        return Year(state, autumn, slaughter, accounts, following)

    def _practice_feed_kg(self, number: int, state: State, site: Site, p: Values) -> Quantity:
        """The usual feed, with more or less of it to keep today's intake in an average winter."""
        usual_kg = given_feed_kg(stage_in(number, self.calibrated.district, self.p).district, p)
        if not self.feed_replaces_lichen:
            return usual_kg if p["limits.fixed_feed_kg"] is None else p["limits.fixed_feed_kg"]
        # One survey cannot show that the lichen grows, so no feed is saved on that ground.
        least_kg = 0 if self.calibrated.history.intervals else usual_kg
        return Wintering(state, site, p).feed_for_kg(
            self._intake_to_keep(usual_kg), usual_kg, least_kg
        )

    def _intake_to_keep(self, feed_kg: float) -> Quantity:
        """The intake over need on this feed under the recorded conditions, before any what-if."""
        intake = self._recorded_winter.intake(feed_kg)
        if self.calibrated.fit.is_fitted:
            return intake
        # Uncalibrated, today's intake may be one on which no herd could carry on.
        return np.maximum(intake, self.p["winter.emergency_intake"])

    @cached_property
    def _recorded_winter(self) -> Wintering:
        _, district, p = self.calibrated.recorded
        reindeer = district.observed_reindeer(p["herd.least_uncounted_share"]) or self.reindeer
        shares, reindeer_ha = self.calibrated.practice.shares, reindeer / district.lichen_pasture_ha
        state = suited_state(shares, reindeer_ha, self.recorded_kg_ha, p)
        return Wintering(state, site_of(district, p), p | {_FORAGE: self.recorded_forage})


def project(calibrated: CalibratedDistrict, start: State | None = None) -> Projection:
    """The projection from today's herd, which the district must have, or from another `start`."""
    has_lichen = start is not None or calibrated.lichen_kg_ha is not None
    fit, p = calibrated.fit, calibrated.p
    start = start or calibrated.start(None if has_lichen else fit.herds_lichen_kg_ha)
    is_recorded = fit.is_fitted or fit.lichen_kg_ha is not None
    return Projection(
        calibrated,
        p,
        start,
        has_lichen,
        recorded_kg_ha=fit.herds_lichen_kg_ha if is_recorded else start.lichen_kg_ha,
        recorded_forage=calibrated.recorded.p[_FORAGE],
        run_out_kg_ha=min(p["lichen.run_out_kg_ha"], start.lichen_kg_ha / 2),
    )


def projection_notes(projection: Projection) -> Iterator[Note]:
    """What stands in for records, and what the projection assumes about the feed."""
    calibrated = projection.calibrated
    p, assumed = calibrated.parameters, calibrated.practice.assumed
    if assumed:
        values = ", ".join(f"{name} = {p[name]:g}" for name in assumed)
        text = f"Carrying on uses usual values where the records give none: {values}."
        yield Note(Kind.NOTE, "usual values", text)
    for name in (CALVES, CALF_SHARE, MALES_SLAUGHTERED, MALES_KEPT):
        if p.is_users(name) and name not in assumed:
            text = (
                f"The records of district {calibrated.name} show the practice, and win over {name}."
            )
            yield Note(Kind.WARNING, name, text)
    if not projection.has_lichen:
        text = (
            "With no survey the lichen is left out, with any cost of losing it. "
            "Set start.lichen_kg_ha to try a level."
        )
        yield Note(Kind.WARNING, "no survey", text)
    elif projection.feed_replaces_lichen:
        text = "It is assumed that the district feeds enough to keep today's intake."
        yield Note(Kind.NOTE, FEED_REPLACES_LICHEN, text)
    if projection.feed_replaces_lichen and not calibrated.fit.is_fitted:
        (first,) = projection.average_years([projection.reindeer])
        recorded_kg = given_feed_kg(calibrated.district, projection.p)
        if first.autumn.feed_kg > recorded_kg + _NOTABLE_FEED_KG:
            text = (
                f"In the uncalibrated model this herd needs {first.autumn.feed_kg:,.0f} kg of feed "
                f"an animal to carry on, where the records show {recorded_kg:,.0f} kg."
            )
            yield Note(Kind.WARNING, "carrying on", text)


def _with_money_of(departure: Departure, autumn: Autumn, p: Values) -> Autumn:
    """Add a recorded year's further feed and compensation. Its losses already show their effect."""
    further_kg = np.maximum(departure.further_feed_kg, -autumn.feed_kg)
    if p["limits.fixed_feed_kg"] is not None:
        further_kg = 0
    further_eur = np.maximum(departure.further_compensation_eur, -p["economy.compensation"])
    kept, herd_ha = autumn.upkeep, autumn.winter_reindeer_ha
    kept = kept._replace(
        feed_cost_eur=kept.feed_cost_eur + p["economy.feed_price"] * further_kg * herd_ha,
        compensation_eur=kept.compensation_eur + further_eur * herd_ha,
    )
    return autumn._replace(feed_kg=autumn.feed_kg + further_kg, upkeep=kept)


def keeping(herds: Sequence[Quantity]) -> Rule:
    """The rule that follows a path of winter herds from today's, and then stays at its last."""
    return lambda year: herds[min(year + 1, len(herds) - 1)]


def inputs_of(rule: Rule) -> list[str]:
    """What a rule asks for. An argument of its own needs a default."""
    arguments = inspect.signature(rule).parameters.values()
    for argument in arguments:
        if argument.name not in RULE_INPUTS and argument.default is argument.empty:
            raise InputError(
                f"The rule has the argument {argument.name!r}. It can ask for "
                f"{', '.join(RULE_INPUTS)}; any other argument needs a default."
            )
    return [argument.name for argument in arguments if argument.name in RULE_INPUTS]
