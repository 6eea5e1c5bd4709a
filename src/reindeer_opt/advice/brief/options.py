"""What a board can choose: the winter herds of each option and measure, and what each brings.

Whatever the settings and the scenario say holds in all of them. Every figure is the projection's.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...calibration.district import CalibratedDistrict
from ..advising import (
    LEAST_CHANGE,
    LONG_RUN_YEARS,
    YEARS,
    Advice,
    advise,
    chance_of_holding,
    herd_limits,
    outcome,
    pace_of,
    permitted_herd,
    steps_towards,
)
from ..outlook import PROBABLE, PastureOutlook
from ..projection import Array, Projection, keeping, project
from . import (
    ADVISED,
    CARRY_ON,
    CONSTANT_HERDS,
    CUT,
    GROW,
    MEASURES,
    MONEY,
    OPTIONS,
    REBUILD,
    ROTATION,
    YEARS_BY_OPTION,
)

_MEASURE_SHARES = (0.07, 0.15, 0.25)
"""Of today's herd. A cut of the first size is a measure of the Finnish pasture plans."""
_RANDOM_RUNS, _SEED = 501, 0
_LIKELY_RANGE = (0.1, 0.9)
_ALIKE = 0.025
_REBUILDING_SHARES = np.linspace(0.1, 1, 451)
_SLIDER_SHARES = np.arange(30, 135, 5) / 100


@dataclass(frozen=True)
class Options:
    """The options of a district with a known herd, in average years on the pasture's best fit."""

    projection: Projection

    @property
    def calibrated(self) -> CalibratedDistrict:
        return self.projection.calibrated

    @property
    def outlook(self) -> PastureOutlook:
        return self.projection.outlook

    @cached_property
    def advice(self) -> Advice:
        """The advised option, and what decided it."""
        return advise(self.projection)

    @cached_property
    def is_lichen_rising(self) -> bool:
        """Whether today's herd is probably under the holding herd, also after any dated change."""
        if not self.advice.shows_direction:
            return False
        return self.outlook.chance_lichen_holds(self.advice.today) > PROBABLE

    @cached_property
    def herds(self) -> dict[str, Array]:
        """By option, the winter herds of the long run."""
        advice = self.advice
        herds = {CARRY_ON: np.array(self.projection.kept_herds(LONG_RUN_YEARS))}
        herds[ADVISED] = advice.herds
        if self.is_lichen_rising and self.calibrated.p["plan.lichen_target_kg_ha"] is None:
            # This shows what the pasture would bear, so no limit on the herd holds it back.
            holding_herds = advice.holding_herds[:, 0]
            herds[GROW] = steps_towards(advice.today, holding_herds, pace_of(self.calibrated))
        elif self.outlook.has_lichen:
            herds[REBUILD] = self._cut_to(self.rebuilding_aim[0], LONG_RUN_YEARS)[:, 0]
        return herds

    @cached_property
    def years(self) -> dict[str, pd.DataFrame]:
        """By option, every figure of years 0 to 10."""
        frames = _average_years(self.projection, list(self.herds.values()))
        return dict(zip(self.herds, frames, strict=True))

    @cached_property
    def rebuilding_aim(self) -> tuple[float, bool]:
        """The herd that rebuilding comes down to, and whether the lichen then meets its target."""
        p, advice = self.calibrated.p, self.advice
        bearable = advice.least_bearable
        most = min(advice.herds.min(), max(advice.holding_herds[:, 0].min(), bearable))
        least = min(bearable, most)
        usual = max((1 - p["advice.rebuilding_cut"]) * most, least)
        target_kg_ha, years = p["plan.lichen_target_kg_ha"], p["plan.lichen_target_year"]
        if target_kg_ha is None:
            target_kg_ha = (1 + p["advice.rebuilding_gain"]) * self.outlook.lichen_kg_ha[0]
            years, tried, failing_that = YEARS, np.maximum(usual * _REBUILDING_SHARES, least), least
        else:
            tried, failing_that = most * _REBUILDING_SHARES, usual
        lichen_kg_ha = self.projection.table(self._cut_to(tried, years))["lichen_kg_ha"][years]
        enough = tried[lichen_kg_ha >= target_kg_ha]
        return (float(enough.max()), True) if enough.size else (failing_that, False)

    def _cut_to(self, aims: float | Array, years: int) -> Array:
        """A column of herds for each aim, which is reached in equal steps."""
        today, steps = self.advice.today, self.calibrated.p["advice.rebuilding_years"]
        share_done = np.minimum(np.arange(years + 1) / steps, 1)[:, None]
        herds: Array = today + share_done * (aims - today)
        herds[1:] = np.minimum(herds, herd_limits(self.calibrated, years)[:, None])[1:]
        return herds

    @property
    def changes_herd(self) -> bool:
        """Whether the advice differs from carrying on."""
        return bool(abs(self.herds[ADVISED] - self.herds[CARRY_ON])[: YEARS + 1].max() > 1)

    def carry_on_earns_less_from(self) -> int | None:
        """The year from which it stays under the advice, if that is within the long run."""
        both = np.column_stack([self.herds[CARRY_ON], self.herds[ADVISED]])
        carried_on, advised = self.projection.table(both)["net_revenue_eur"][:LONG_RUN_YEARS].T
        years_ahead = np.flatnonzero(carried_on >= advised)
        first_year = int(years_ahead[-1]) + 1 if years_ahead.size else 0
        return first_year if first_year < LONG_RUN_YEARS else None

    def tables(self, rotated: CalibratedDistrict | None = None) -> dict[str, pd.DataFrame]:
        """The result's tables. `rotated` is the district with a rotation that it could take up."""
        by_option = (
            {"option": option, "year": year}
            | {"calendar_year": self.calibrated.district.calendar_year(year)}
            | {name: figures[name] for name in YEARS_BY_OPTION.columns if name in figures}
            for option, years in self.years.items()
            for year, figures in enumerate(years.to_dict("records"))
        )
        constant = [self._level(share * self.advice.today) for share in _SLIDER_SHARES]
        slider = map(outcome, _average_years(self.projection, constant))
        return {
            "advice": YEARS_BY_OPTION.frame(by_option),
            "options": OPTIONS.frame(self._option_rows()),
            "measures": MEASURES.frame(
                self._measures(rotated) if self.advice.shows_direction else []
            ),
            "constant_herds": CONSTANT_HERDS.frame(slider),
        }

    def _option_rows(self) -> Iterator[dict[str, object]]:
        revenues_eur, lichen_kg_ha = self._random_years()
        for place, (option, years) in enumerate(self.years.items()):
            row: dict[str, object] = {"option": option, **outcome(years)}
            row["chance_lichen_holds"] = chance_of_holding(self.outlook, self.herds[option])
            likely_kg_ha = np.quantile(lichen_kg_ha[YEARS, place], _LIKELY_RANGE)
            row["lichen_kg_ha_low"], row["lichen_kg_ha_high"] = likely_kg_ha
            # If the lichen runs out within the ten years, nothing is known of their money.
            if years["net_revenue_eur"][:YEARS].notna().all():
                worst_eur = revenues_eur[:YEARS, place].min(axis=0)
                row = {name: years[name][:YEARS].mean() for name in MONEY} | row
                row["chance_of_loss"] = (worst_eur < 0).mean()
                row["mean_worst_year_eur"] = worst_eur.mean()
            yield row

    def _random_years(self) -> list[Array]:
        """The net revenue and the lichen, each by year, option and run."""
        herds = np.column_stack(list(self.herds.values()))[: YEARS + 1, :, None]
        years = self.projection.in_random_years(keeping([*herds]), YEARS + 1, _RANDOM_RUNS, _SEED)
        figures, shape = list(map(self.projection.figures, years)), (len(self.herds), _RANDOM_RUNS)
        return [
            np.array([np.broadcast_to(year[name], shape) for year in figures])
            for name in ("net_revenue_eur", "lichen_kg_ha")
        ]

    def _measures(self, rotated: CalibratedDistrict | None) -> list[dict[str, object]]:
        today, carried_on = self.advice.today, self.herds[CARRY_ON]
        measures: list[tuple[dict[str, object], Array]] = [({"measure": CARRY_ON}, carried_on)]
        if self.is_lichen_rising:
            measures += [({"measure": GROW}, self._level(herd)) for herd in self._larger_herds()]
        else:
            for share in _MEASURE_SHARES:
                herds = np.minimum(self._level((1 - share) * today), carried_on)
                is_a_cut = herds[YEARS] < (1 - LEAST_CHANGE) * carried_on[YEARS]
                if is_a_cut and share <= self.calibrated.p["advice.greatest_cut"]:
                    measures.append(({"measure": CUT, "cut_share": share}, herds))
        outcomes = _outcomes(self.projection, [herds for _, herds in measures])
        rows = [measure | found for (measure, _), found in zip(measures, outcomes, strict=True)]
        if rotated:
            rows.append({"measure": ROTATION, **_outcomes(project(rotated), [carried_on])[0]})
        return rows

    def _larger_herds(self) -> list[float]:
        """Some herds between today's and the holding herd, with the permitted one if it is so."""
        today, holding = self.advice.today, self.outlook.holding_herd().value
        herds = [(1 + share) * today for share in _MEASURE_SHARES]
        permitted = permitted_herd(self.calibrated, YEARS)
        if permitted > (1 + LEAST_CHANGE) * today:
            herds = [herd for herd in herds if abs(herd / permitted - 1) > _ALIKE]
            herds.append(permitted)
        return sorted(herd for herd in herds if herd <= holding)

    def _level(self, herd: float) -> Array:
        """Today's herd, and then this one."""
        return np.array([self.advice.today, *[herd] * LONG_RUN_YEARS])


def _average_years(projection: Projection, herds: Sequence[Array]) -> list[pd.DataFrame]:
    """A frame of years 0 to 10 for each path of `herds`. One run serves them all."""
    figures = projection.table(np.column_stack(herds)[: YEARS + 1])
    figures["winter_herd"] = figures["winter_herd"].round()
    return [
        pd.DataFrame({name: values[:, place] for name, values in figures.items()})
        for place in range(len(herds))
    ]


def _outcomes(projection: Projection, paths: Sequence[Array]) -> list[dict[str, float]]:
    """The `outcome` of each path of herds, with the chance that the lichen holds."""
    return [
        outcome(years) | {"chance_lichen_holds": chance_of_holding(projection.outlook, herds)}
        for herds, years in zip(paths, _average_years(projection, paths), strict=True)
    ]
