"""Run a rule through one district's average and random years, and sum the runs up."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ...calibration.district import CalibratedDistrict
from ...model.algebra import Quantity
from ...model.simulation import discount_factors
from ...model.year import State
from ..projection import Projection, Rule, keeping, project
from ..rules import Reactive, checked, following, like_the_optimum
from . import BAND, EACH_RUN, ROWS

if TYPE_CHECKING:
    from ...steady.state import SteadyState

TODAY = "today"
_BANDED = ("reindeer", "lichen_kg_ha", "net_revenue_eur")


class Runs(NamedTuple):
    """The tables `ROWS` and `EACH_RUN`, and the scores for comparing rules."""

    rows: pd.DataFrame
    each_run: pd.DataFrame
    scores: dict[str, Any]


@dataclass(frozen=True)
class Trial:
    """One district, and the years in which to try a rule.

    Whatever needs the optimal steady state raises `SolveFailure` if there is none. The solver is
    imported only then, since carrying on needs none.
    """

    calibrated: CalibratedDistrict
    years: int
    runs: int
    seed: int
    emergency_feeding: bool
    herd: float | None
    plan: Mapping[str, Any] | None

    @property
    def starts_today(self) -> bool:
        """Whether there is a herd today, and the user has not asked to begin at the optimum."""
        return self.calibrated.p["start.state"] == "observed" and bool(self.calibrated.reindeer)

    @cached_property
    def projection(self) -> Projection:
        """The district from today, from a plan's start or from the optimum."""
        start = None
        if self.plan:
            area_ha = self.calibrated.district.lichen_pasture_ha
            herd = [animals / area_ha for animals in self.plan["reindeer"]]
            start = State(herd, self.plan["lichen_kg_ha"], self.plan["mated_share"])
        elif not self.starts_today:
            from ...plans.start import start_of

            start = start_of(self.calibrated)
        return replace(project(self.calibrated, start), emergency_feeding=self.emergency_feeding)

    @cached_property
    def optimum(self) -> "SteadyState":
        """The steady state that some rules copy."""
        from ...steady.search import best_steady_state

        return best_steady_state(self.calibrated.district, self.calibrated.p)

    @cached_property
    def reactive(self) -> Reactive:
        """The reactive rule, which is tuned on other years than these."""
        return Reactive(self.projection, self.optimum)

    def rule(self, which: str | Rule, *, at_random: bool) -> Rule:
        """A user's rule or the one of this name, for the random years or for the average ones."""
        if callable(which):
            return checked(which, self.runs if at_random else 1)
        if self.plan:
            return following(self.plan["feed_kg"], self.plan["slaughter_shares"])
        if which == TODAY and self.starts_today:
            return keeping(self.projection.kept_herds(self.years))
        if self.herd is not None:
            return keeping([self.herd])
        if which == "reactive":
            seed = self.seed if at_random else None
            return self.reactive.rule(self.reactive.tuned, self.years, self.runs, seed)
        if which == "optimal":
            from ...plans.start import optimal_shares

            shares = optimal_shares(self.optimum, self.calibrated.p)
            return following([self.optimum.feed_kg], [shares])
        return like_the_optimum(self.optimum)

    def run(self, which: str | Rule) -> Runs:
        """Each year's runs are summed up and let go, so the memory does not grow with the years."""
        projection, p, rows = self.projection, self.calibrated.p, []
        average_years = projection.in_average_years(self.rule(which, at_random=False), self.years)
        at_random = self.rule(which, at_random=True)
        random_years = projection.in_random_years(at_random, self.years, self.runs, self.seed)
        discounts = discount_factors(self.years, p["economy.interest"])
        value_eur, least = np.zeros(self.runs), np.full((len(_BANDED), self.runs), np.inf)
        for number, years in enumerate(zip(average_years, random_years, strict=True)):
            average, figures = map(projection.figures, years)
            runs = np.array([np.broadcast_to(figures[name], self.runs) for name in _BANDED], float)
            *_, revenue_eur = runs
            if np.isnan(average["net_revenue_eur"]).any():
                revenue_eur[:] = np.nan
            else:
                value_eur += discounts[number] * revenue_eur
            least = np.fmin(least, runs)
            feed_kg = np.mean(figures["feed_kg_per_reindeer"])
            rows.append(self._row(number, average, runs) | {"mean_feed_kg_per_reindeer": feed_kg})
        least[np.isinf(least)] = np.nan
        columns = (np.arange(1, self.runs + 1), value_eur, *least)
        each_run = pd.DataFrame(dict(zip(EACH_RUN.columns, columns, strict=True)))
        frame = ROWS.frame(rows)
        return Runs(frame, each_run, self._scores(frame, each_run))

    def _row(self, number: int, average: Mapping[str, Quantity], runs: Quantity) -> dict[str, Any]:
        calibrated, (_, lichen_kg_ha, revenue_eur) = self.calibrated, runs
        shown = (*_BANDED, "slaughtered", "feed_kg_per_reindeer")
        row = {name: np.asarray(average[name]).item() for name in shown}
        lows, medians, highs = np.quantile(runs, [BAND[0], 0.5, BAND[1]], axis=1)
        for name, low, high in zip(_BANDED, lows, highs, strict=True):
            row |= {f"{name}_low": low, f"{name}_high": high}
        return row | {
            "year": number,
            "calendar_year": calibrated.district.calendar_year(number),
            "counted_reindeer": calibrated.counted(row["reindeer"]),
            "median_net_revenue_eur": medians[-1],
            "chance_lichen_below": self._chance(lichen_kg_ha, "lichen_threshold_kg_ha"),
            "chance_revenue_below": self._chance(revenue_eur, "revenue_threshold_eur"),
        }

    def _scores(self, rows: pd.DataFrame, each_run: pd.DataFrame) -> dict[str, Any]:
        least_kg_ha, worst_eur = each_run["least_lichen_kg_ha"], each_run["least_net_revenue_eur"]
        return {
            "mean_present_value_eur": each_run["present_value_eur"].mean(),
            "low_present_value_eur": each_run["present_value_eur"].quantile(BAND[0]),
            "worst_year_eur": worst_eur.median(),
            "chance_lichen_ever_below": self._chance(least_kg_ha, "lichen_threshold_kg_ha"),
            "chance_revenue_ever_below": self._chance(worst_eur, "revenue_threshold_eur"),
            "last_reindeer": rows["reindeer"].iloc[-1],
            "last_lichen_kg_ha": rows["lichen_kg_ha"].iloc[-1],
            "lichen_runs_out_year": self.projection.lichen_runs_out(rows["lichen_kg_ha"]),
        }

    def _chance(self, values: Quantity, threshold: str) -> float:
        """The share of the runs under a threshold, or NaN if their values are unknown."""
        if np.isnan(values).any():
            return np.nan
        return float(np.mean(values < self.calibrated.p[f"winter.{threshold}"]))
