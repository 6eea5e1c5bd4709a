"""One district's random years under one biology, through which any rule can be run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ...districts.records import District
from ...estimation.practice import practice_of
from ...model.algebra import ARRAYS
from ...model.site import site_of
from ...model.values import Values
from ...model.year import State
from ...optimization.start import dead_ends, optimal_shares, present_state
from ...optimization.steady.search import best_steady_state
from ...optimization.steady.state import SteadyState
from ...simulation.practice import carrying_on_rule
from ...simulation.reactive import Reaction, Reactive
from ...simulation.rules import Rule, by_shares, to_size
from ...simulation.weather import random_weather
from ...simulation.years import run_district
from ...wording import InputWarning
from .saved_plan import following
from .tables import simulation_frames


@dataclass(frozen=True)
class Trial:
    """Whatever needs the optimal steady state raises `SolveFailure` if there is none."""

    district: District
    p: Values
    years: int
    runs: int
    seed: int
    emergency_feeding: bool
    herd: float | None
    plan: Mapping[str, Any] | None

    def frames(self, rule: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The bands of each year and the outcome of each run, under the rule of this name."""
        start, management = self.start_and_rule(rule)
        management = management._replace(least_intake=self._least_intake)
        winters, calves = random_weather(self.years, self.runs, self.seed, self.p)
        path = run_district(start, management, winters, self.district, self.p, ARRAYS, calves)
        return simulation_frames(path, self.runs, self.district, self.p)

    def start_and_rule(self, name: str) -> tuple[State, Rule]:
        """Where the rule of this name begins, and the rule without emergency feeding."""
        if self.plan:
            return following(self.plan, self.district)
        if not self.follows_practice(name):
            return self._start, self._rule(name)
        practice = practice_of(self.district, self.p)
        survival = 1 - site_of(self.district, self.p).mortality
        start, rule = carrying_on_rule(practice, survival, self._start, self.district, self.p)
        if (fixed_kg := self.p["limits.fixed_feed_kg"]) is not None:
            rule = rule._replace(feed_kg=lambda year: fixed_kg)
        return start, rule

    def follows_practice(self, name: str) -> bool:
        """Whether the rule is the district's practice. From the optimum, `today` keeps that."""
        return name == "today" and self.p["start.state"] == "observed"

    def notes(self, rule: str) -> list[str]:
        """What stood in for data in the start, and what the start lacks."""
        if self.plan:
            return []
        # The practice has shares of its own, whatever the last count's were.
        own_shares = self.follows_practice(rule)
        notes = [note for note in self._present[1] if not (own_shares and "shares" in note)]
        return [*notes, *map(InputWarning, dead_ends(self.start_and_rule(rule)[0]))]

    @cached_property
    def optimum(self) -> SteadyState:
        """The steady state that the rules copy."""
        return best_steady_state(self.district, self.p)

    @cached_property
    def reaction(self) -> Reaction:
        """The reactive rule's settings, tuned on other winters than these."""
        return self._reactive.tuned()

    @cached_property
    def _present(self) -> tuple[State, list[str]]:
        return present_state(self.district, self.optimum, self.p)

    @property
    def _start(self) -> State:
        return self._present[0]

    @property
    def _least_intake(self) -> float | None:
        return self.p["winter.emergency_intake"] if self.emergency_feeding else None

    @property
    def _reactive(self) -> Reactive:
        optimum = self.optimum
        return Reactive(
            self.district,
            self.p,
            self._start,
            optimum.reindeer / self.district.lichen_pasture_ha,
            optimum.lichen_kg_ha,
            optimal_shares(optimum),
            self._least_intake,
        )

    def _rule(self, name: str) -> Rule:
        optimum, shares = self.optimum, optimal_shares(self.optimum)
        if name == "optimal":
            return by_shares([optimum.feed_kg], [shares])
        if name == "reactive":
            return self._reactive.rule(self.reaction, self.years, self.runs, self.seed)
        size_ha = float(sum(self._start.herd))
        if name == "constant":
            size = optimum.reindeer if self.herd is None else self.herd
            size_ha = size / self.district.lichen_pasture_ha
        return to_size(lambda year: size_ha, optimum.feed_kg, shares)
