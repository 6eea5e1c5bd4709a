"""A slow search for steady states that shares only the equations with the package's own.

Plain rounds of CasADi's Ipopt run from many random herds, and from the optima under added
constraints once those are lifted. It has no grid of lichen levels and no Newton's method.
"""

from collections.abc import Iterator
from typing import Any

import casadi
import numpy as np
from by_hand import QUIET, bounds, state_units, year

from reindeer_opt import District
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.herd import classes_of
from reindeer_opt.model.site import Site, site_of
from reindeer_opt.model.structure import constants
from reindeer_opt.model.values import Values
from reindeer_opt.model.year import State, after_slaughter, until_slaughter

RANDOM_HERDS = 24
MOST_ROUNDS = 60
_QUICK = {"max_iter": 150, "mumps_scaling": 0, "mumps_permuting_scaling": 0, "mumps_pivot_order": 0}
_COLD = {"mu_init": 1e-3, "bound_push": 1e-3, "mumps_mem_percent": 100, "min_refinement_steps": 0}
_WARM = {"warm_start_init_point": "yes", "mu_init": 1e-7} | dict.fromkeys(
    ("warm_start_bound_push", "warm_start_slack_bound_push", "warm_start_mult_bound_push"), 1e-7
)


class HeavySearch:
    """Compiled once for any values that have the `structure` of `p`."""

    def __init__(self, p: Values) -> None:
        self._classes = classes_of(p)
        self._size = size = len(self._classes)
        # The variables are the herd, the lichen, the mated share, the slaughter and the feed.
        self._state, self._slaughter = slice(size + 2), slice(size + 2, 2 * size + 2)
        self._lichen, self._feed = size, 2 * size + 2
        x, anchor = casadi.SX.sym("x", size + 2), casadi.SX.sym("anchor", size + 2)
        u, site = casadi.SX.sym("u", size + 3), casadi.SX.sym("site", len(Site._fields))
        p = p | {}
        self._varied = {
            name: casadi.SX.sym(name, np.size(value))
            for name, value in p.items()
            if isinstance(value, int | float | tuple)
            and name not in constants(p)
            and not name.startswith("limits.")
        }
        for name, symbol in self._varied.items():
            p[name] = casadi.vertsplit(symbol) if isinstance(p[name], tuple) else symbol
        following, revenue, caps = year(x, u, Site(*casadi.vertsplit(site)), p)
        rows = casadi.vertcat(following - x - p["economy.interest"] * (x - anchor), caps)
        rows = casadi.vertcat(rows, casadi.sum1(x[:size]) / 100)
        numbers = casadi.vertcat(anchor, site, *self._varied.values())
        problem = {"x": casadi.vertcat(x, u), "p": numbers, "f": -revenue, "g": rows}
        self._cold, self._warm = (
            casadi.nlpsol("steady", "ipopt", problem, QUIET | {"ipopt": _QUICK | _COLD | options})
            for options in ({}, _WARM)
        )

    def search(self, district: District, p: Values, seed: int) -> dict[str, Any]:
        """The steady states found, and at no interest the best revenue under each constraint."""
        self._p, self._site, self._area_ha = p, site_of(district, p), district.lichen_pasture_ha
        self._lower, upper = map(np.array, bounds(p))
        if (fixed := p["limits.fixed_lichen_kg_ha"]) is not None:
            self._lower[self._lichen] = upper[self._lichen] = fixed / 1000
        if (fixed := p["limits.fixed_feed_kg"]) is not None:
            self._lower[self._feed] = upper[self._feed] = fixed / 100
        # The last row is the herd, in tenths of an animal per hectare.
        self._least_herd = 10 * (p["limits.min_herd"] or -np.inf) / self._area_ha
        self._most_herd = 10 * (p["limits.max_herd"] or np.inf) / self._area_ha
        self._numbers = np.hstack([self._site, *(p[name] for name in self._varied)])
        self._passed: set[Any] = set()
        random, constrained = np.random.default_rng(seed), {}
        starts = [self._round(self._random_herd(random), upper) for _ in range(RANDOM_HERDS)]
        for name, forbidden in self._forbidden().items():
            narrowed = upper.copy()
            narrowed[forbidden] = self._lower[forbidden]
            for on_floor in (False, True):
                answer = self._round(self._random_herd(random, on_floor), narrowed)
                if answer and p["economy.interest"] == 0 and (state := self._checked(answer["x"])):
                    eur = state["net_revenue_eur"]
                    constrained[name] = max(constrained.get(name, eur), eur)
                elif answer:
                    answer = self._round(answer["x"], narrowed, answer)
                starts.append(answer and self._round(answer["x"], upper, answer))
        states = [state for start in starts if start for state in self._settled(start, upper)]
        states.sort(key=lambda state: -state["net_revenue_eur"])
        return {"states": states, "constrained": constrained}

    def _forbidden(self) -> dict[str, list[int]]:
        """The variables that each added constraint holds at zero."""
        females = self._slaughter.start
        males = females + self._classes.female_ages
        return {
            "no calf slaughter": [females, males],
            "no female calf slaughter": [females],
            "no male calf slaughter": [males],
            "no yearling slaughter": [females + 1, males + 1],
            "no slaughter under two years": [females, females + 1, males, males + 1],
            "no feed": [self._feed],
        }

    def _same(self, one: Any, other: Any, within: float) -> bool:
        """Compare two states by their totals, since adults of some ages can be worth the same."""
        groups = [0, 1, 2, self._classes.female_ages, self._lichen, self._lichen + 1]
        totals = (np.add.reduceat(x[self._state], groups) for x in (one, other))
        return np.allclose(*totals, rtol=within)

    def _random_herd(self, random: np.random.Generator, on_floor: bool | None = None) -> Any:
        """Each sex loses a random share when young, and the rest at a random age."""
        shape = []
        for ages, most_kept in (self._classes.female_ages, 1), (self._classes.male_ages, 0.2):
            kept = np.full(ages, 0.97)
            kept[random.integers(3)] = random.uniform(0.1, 1) * most_kept
            kept[random.integers(max(ages // 4, 2), max(0.85 * ages, 3))] = 0.01
            shape += kept.cumprod().tolist()
        on_floor = random.random() < 0.3 if on_floor is None else on_floor
        lichen = self._lower[self._lichen] * 1000 if on_floor else 120 * 15 ** random.random()
        lichen = self._p["limits.fixed_lichen_kg_ha"] or lichen
        feed_kg, reindeer_ha = max(random.uniform(-200, 300), 0), 0.1
        for _ in range(3):
            state = State((reindeer_ha * np.array(shape) / sum(shape)).tolist(), lichen, 0.9)
            autumn = until_slaughter(state, feed_kg, self._site, self._p, FLOATS)
            reindeer_ha *= autumn.lichen.growth_kg_ha / autumn.lichen.removed_kg_ha
        slaughter = np.subtract(autumn.herd, state.herd).clip(0) * 1000
        scaled = np.array([*state.herd, lichen, 0.9]) / state_units(self._size)
        return np.array([*scaled, *slaughter, feed_kg / 100, feed_kg / 350, 0.9])

    def _round(self, anchor: Any, upper: Any, last: Any = None) -> dict[str, Any] | None:
        solver = self._warm if last else self._cold
        answer = solver(
            **{f"{name}0": value for name, value in (last or {"x": anchor}).items()},
            p=np.hstack([anchor[self._state], self._numbers]),
            lbx=self._lower,
            ubx=upper,
            lbg=[0] * (self._size + 2) + [-np.inf] * 2 + [self._least_herd],
            ubg=[0] * (self._size + 4) + [self._most_herd],
        )
        if not solver.stats()["success"]:
            return None
        return {name: answer[name].full().ravel() for name in ("x", "lam_x", "lam_g")}

    def _settled(self, answer: Any, upper: Any) -> Iterator[dict[str, Any]]:
        """Run rounds to a steady state, unless they join the path of an earlier start."""
        anchor, path, step, last_move = answer["x"], set(), 1.0, 0.0
        for number in range(MOST_ROUNDS):
            x = answer["x"]
            place = (
                *(x[self._slaughter] > 1e-3),
                round(50 * np.log(x[self._lichen])),
                round(20 * x[self._feed]),
            )
            if place in self._passed or x[: self._size].sum() < 0.1:
                break
            path.add(place)
            if self._p["economy.interest"] == 0 or (number and self._same(x, anchor, 3e-6)):
                yield from filter(None, [self._checked(x)])
                break
            # Shorter steps end the cycles that whole steps can fall into.
            step = step / 2 if np.sum((x - anchor) * last_move) < 0 else min(1.3 * step, 1)
            last_move = x - anchor
            anchor = anchor + step * last_move
            if not (answer := self._round(anchor, upper, answer)):
                break
        self._passed |= path

    def _checked(self, x: Any) -> dict[str, Any] | None:
        """The figures of `x`, if a simulated year returns to it."""
        units = state_units(self._size)
        *herd, lichen, mated = (x[self._state] * units).tolist()
        autumn = until_slaughter(
            State(herd, lichen, mated), 100 * x[self._feed], self._site, self._p, FLOATS
        )
        state, accounts = after_slaughter(autumn, (x[self._slaughter] / 1000).tolist(), self._p)
        then = np.array([*state.herd, state.lichen_kg_ha, state.mated_share]) / units
        if not self._same(then, x, 1e-4):
            return None
        return {
            "net_revenue_eur": self._area_ha * accounts.net_revenue_eur,
            "reindeer": self._area_ha * sum(herd),
            "lichen_kg_ha": lichen,
            "feed_kg": 100 * x[self._feed],
            "slaughtered_classes": np.flatnonzero(x[self._slaughter] > 1e-3).tolist(),
        }
