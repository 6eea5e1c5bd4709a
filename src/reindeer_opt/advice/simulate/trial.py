"""Run a rule through one district's random years, and sum the runs up in bands and risks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...calibration.biologies import PAPER
from ...calibration.district import FittedDistrict
from ...calibration.practice import practice_of
from ...model.algebra import ARRAYS, Quantity
from ...model.practice import practice_rule, suited_start
from ...model.simulation import Rule, Year, discount_factors, run_district, year_figures
from ...model.site import site_of
from ...model.weather import random_weather
from ...model.year import State
from ...plans.start import optimal_shares, present_state
from ...steady.search import best_steady_state
from ...steady.state import SteadyState
from ..projection import Projection
from ..rules import Reaction, Reactive, by_shares, to_size
from ..scaling import project
from ..year_tables import calendar
from . import BAND, EACH_RUN, ROWS
from .saved_plan import following

TODAY = "today"
_BANDED = ("reindeer", "lichen_kg_ha", "net_revenue_eur")
_CENTRAL = (*_BANDED, "slaughtered")


class Runs(NamedTuple):
    """The tables `ROWS` and `EACH_RUN`, and the scores for comparing rules and biologies."""

    rows: pd.DataFrame
    each_run: pd.DataFrame
    scores: dict[str, float]


@dataclass(frozen=True)
class Trial:
    """One district under one biology, and the random years in which to try a rule.

    Whatever needs the optimal steady state raises `SolveFailure` if there is none.
    """

    fit: FittedDistrict
    years: int
    runs: int
    seed: int
    emergency_feeding: bool
    herd: float | None
    plan: Mapping[str, Any] | None

    def follows_practice(self, rule: str) -> bool:
        """Whether the rule is the district's practice. From the optimum, `today` keeps that."""
        return rule == TODAY and self.fit.p["start.state"] == "observed"

    def projection_of(self, rule: str) -> Projection | None:
        """The district's projection, if the rule is to carry on under a fitted biology."""
        return self._projection if self.follows_practice(rule) else None

    def run(self, rule: str) -> Runs:
        """The rule of this name. Carrying on is in counted animals, about its average years."""
        projection = self.projection_of(rule)
        if projection is None:
            return self.run_in_like_terms(rule)
        herds = [projection.reindeer] * self.years
        random_years = projection.random_years(herds, self.runs, self.seed)
        return self._summed_up(map(projection.figures, random_years), projection.table(herds))

    def run_in_like_terms(self, rule: str) -> Runs:
        """The rule as all rules can be run: in the assumed weather, with the uncounted animals."""
        district, p = self.fit.district, self.fit.p
        path: Iterable[Year]
        if projection := self.projection_of(rule):
            herds = [projection.reindeer] * self.years
            path = replace(projection, own_years=()).random_years(herds, self.runs, self.seed)
        else:
            start, management = self.start_and_rule(rule)
            management = management._replace(least_intake=self._least_intake)
            winters, calves = random_weather(self.years, self.runs, self.seed, p)
            path = run_district(start, management, winters, district, p, ARRAYS, calves)
        return self._summed_up(year_figures(year, district.lichen_pasture_ha) for year in path)

    def start_and_rule(self, name: str) -> tuple[State, Rule]:
        """Where the unscaled model starts under the rule of this name, and that rule."""
        district, p = self.fit.district, self.fit.p
        if self.plan:
            return following(self.plan, district)
        start, _ = self.present
        size_ha = float(sum(start.herd))
        if self.follows_practice(name):
            shares = practice_of(district, p).winter_shares(1 - site_of(district, p).mortality)
            rule = practice_rule(shares, size_ha, district, p)
            if p["limits.fixed_feed_kg"] is not None:
                rule = rule._replace(feed_kg=lambda year: p["limits.fixed_feed_kg"])
            return suited_start(start, shares, p), rule
        optimum, shares = self.optimum, optimal_shares(self.optimum)
        if name == "optimal":
            return start, by_shares([optimum.feed_kg], [shares])
        if name == "reactive":
            return start, self._reactive.rule(self.reaction, self.years, self.runs, self.seed)
        if name == "constant":
            size = optimum.reindeer if self.herd is None else self.herd
            size_ha = size / district.lichen_pasture_ha
        return start, to_size(lambda year: size_ha, optimum.feed_kg, shares)

    @cached_property
    def optimum(self) -> SteadyState:
        """The steady state that the rules copy."""
        return best_steady_state(self.fit.district, self.fit.p)

    @cached_property
    def present(self) -> tuple[State, list[str]]:
        """The start of the unscaled model, and notes on what stood in for data."""
        return present_state(self.fit.district, self.optimum, self.fit.p)

    @cached_property
    def reaction(self) -> Reaction:
        """The reactive rule's settings, tuned on other winters than these."""
        return self._reactive.tuned()

    @cached_property
    def _projection(self) -> Projection | None:
        projection = None if self.fit.biology == PAPER else project(self.fit)
        if projection is None:
            return None
        projection = replace(projection, fixed_feed_kg=self.fit.p["limits.fixed_feed_kg"])
        if self.emergency_feeding:
            # The own years have the feed that the district gave, and no winter to respond to.
            return replace(projection, least_intake=self._least_intake, own_years=())
        return projection

    @property
    def _least_intake(self) -> float | None:
        return self.fit.p["winter.emergency_intake"] if self.emergency_feeding else None

    @property
    def _reactive(self) -> Reactive:
        district, optimum = self.fit.district, self.optimum
        return Reactive(
            district,
            self.fit.p,
            self.present[0],
            optimum.reindeer / district.lichen_pasture_ha,
            optimum.lichen_kg_ha,
            optimal_shares(optimum),
            self._least_intake,
        )

    def _summed_up(
        self,
        years: Iterable[Mapping[str, Quantity]],
        average_years: Mapping[str, Quantity] | None = None,
    ) -> Runs:
        """Each year's runs are summed up and let go, so the memory does not grow with the years.

        The central figures are those of `average_years` if they are given, and else the medians.
        """
        p, rows = self.fit.p, []
        discounts = discount_factors(self.years, p["economy.interest"])
        value_eur, least = np.zeros(self.runs), np.full((len(_BANDED), self.runs), np.inf)
        for number, figures in enumerate(years):
            runs = np.array([np.broadcast_to(figures[name], self.runs) for name in _CENTRAL], float)
            _, lichen_kg_ha, revenue_eur, _ = runs
            value_eur += discounts[number] * revenue_eur
            least = np.minimum(least, runs[: len(_BANDED)])

            medians, lows, highs = np.quantile(runs, [0.5, *BAND], axis=1)
            row = dict(zip(_CENTRAL, medians, strict=True))
            row["median_net_revenue_eur"] = row["net_revenue_eur"]
            if average_years is not None:
                row |= {name: average_years[name][number] for name in _CENTRAL}
            for name, low, high in zip(_BANDED, lows, highs, strict=False):
                row |= {f"{name}_low": low, f"{name}_high": high}
            rows.append(
                row
                | {
                    "year": number,
                    "calendar_year": calendar(self.fit.district, number)["calendar_year"],
                    "counted_reindeer": self.fit.counted(row["reindeer"]),
                    "counted_reindeer_low": self.fit.counted(row["reindeer_low"]),
                    "mean_feed_kg_per_reindeer": np.mean(figures["feed_kg_per_reindeer"]),
                    "chance_lichen_below": _chance(
                        lichen_kg_ha, p["winter.lichen_threshold_kg_ha"]
                    ),
                    "chance_revenue_below": _chance(revenue_eur, p["winter.revenue_threshold_eur"]),
                }
            )
        columns = (np.arange(1, self.runs + 1), value_eur, *least)
        each_run = pd.DataFrame(dict(zip(EACH_RUN.columns, columns, strict=True)))
        frame = ROWS.frame(rows)
        return Runs(frame, each_run, self._scores(frame, each_run))

    def _scores(self, rows: pd.DataFrame, each_run: pd.DataFrame) -> dict[str, float]:
        p, worst_eur = self.fit.p, each_run["least_net_revenue_eur"]
        least_kg_ha = each_run["least_lichen_kg_ha"]
        return {
            "mean_present_value_eur": each_run["present_value_eur"].mean(),
            "chance_lichen_ever_below": _chance(least_kg_ha, p["winter.lichen_threshold_kg_ha"]),
            "chance_revenue_ever_below": _chance(worst_eur, p["winter.revenue_threshold_eur"]),
            "low_present_value_eur": each_run["present_value_eur"].quantile(BAND[0]),
            "worst_year_eur": worst_eur.median(),
            "years_below_revenue_threshold": rows["chance_revenue_below"].sum(),
            "last_reindeer": rows["reindeer"].iloc[-1],
            "last_lichen_kg_ha": rows["lichen_kg_ha"].iloc[-1],
        }


def _chance(values: Quantity, threshold: float) -> float:
    """The share of the runs under a threshold, or NaN if their values are unknown."""
    return np.nan if np.isnan(values).any() else float(np.mean(values < threshold))
