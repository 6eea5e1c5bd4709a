"""The baselines: the package's equations handed straight to CasADi's `nlpsol`.

As a script, it prints the 20 districts' optimal steady states from 2 or 4 starts each.
"""

import json
import sys
from typing import Any

import casadi
import numpy as np

from reindeer_opt import District, read_districts
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import Algebra
from reindeer_opt.model.herd import classes_of
from reindeer_opt.model.lichen import carrying_capacity_kg_ha
from reindeer_opt.model.site import Site, site_of
from reindeer_opt.model.values import Values
from reindeer_opt.model.year import State, after_slaughter, until_slaughter

# Animals per 1,000 ha, lichen in t/ha, feed in 100 kg and revenue in 1,000 € per 1,000 ha.
ANIMALS_HA, LICHEN_KG_HA, FEED_KG = 1e-3, 1000, 100
STATE_UNITS = np.array([ANIMALS_HA] * 30 + [LICHEN_KG_HA, 1])
DECISIONS = 33
"""A reindeer's: the slaughter of 30 classes, the feed, and two shares that are at most 1."""
CALVES = [32, 32 + 17]
"""Where the slaughter of calves lies among the state and the decisions."""
QUIET = {
    "print_time": False,
    "show_eval_warnings": False,
    "ipopt.print_level": 0,
    "ipopt.sb": "yes",
}


def state_units(classes: int) -> Any:
    """What one unit of each variable of the state stands for."""
    return np.array([ANIMALS_HA] * classes + [LICHEN_KG_HA, 1])


def year(x: Any, u: Any, site: Site, p: Values) -> tuple[Any, Any, Any]:
    """The next state, the net revenue, and two rows that must not be positive."""
    *slaughter, feed, easy_share, mated_share = casadi.vertsplit(u)
    shares, caps = {"easy_food_share": easy_share, "next_mated_share": mated_share}, []

    def at_most_one(name: str, value: Any) -> Any:
        caps.append(shares[name] - value)
        return shares[name]

    units = state_units(len(slaughter))
    *herd, lichen, mated = casadi.vertsplit(x * units)
    algebra = Algebra(casadi.exp, at_most_one, lambda value: value, log=casadi.log)
    autumn = until_slaughter(State(herd, lichen, mated), FEED_KG * feed, site, p, algebra)
    state, accounts = after_slaughter(autumn, [ANIMALS_HA * each for each in slaughter], p, algebra)
    following = casadi.vertcat(*state.herd, state.lichen_kg_ha, state.mated_share) / units
    return following, accounts.net_revenue_eur, casadi.vertcat(*caps)


def bounds(p: Values) -> tuple[list[float], list[float]]:
    """The bounds of one year's state and decisions."""
    none, unlimited = ([bound] * len(classes_of(p)) for bound in (0.0, np.inf))
    least, most = p["lichen.floor_kg_ha"] / LICHEN_KG_HA, carrying_capacity_kg_ha(p) / LICHEN_KG_HA
    lower = [*none, least, 0.0, *none, 0.0, -0.1, 0.0]
    upper = [*unlimited, most, np.inf, *unlimited, np.inf, 1.0, 1.0]
    return lower, upper


class SteadyStates:
    """Compiled once; cold starts for each district, and plain fixed-point rounds.

    Two starts are natural pasture and intensive feeding. Four try each with no calf slaughter too.
    """

    def __init__(self, starts: int = 4) -> None:
        self.spared = {2: [[]], 4: [[], CALVES]}[starts]
        self.p = p = Values(default_parameters())
        x, u, anchor = casadi.SX.sym("x", 32), casadi.SX.sym("u", DECISIONS), casadi.SX.sym("a", 32)
        site, price = casadi.SX.sym("site", len(Site._fields)), casadi.SX.sym("price")
        values = p | {"economy.feed_price": price}
        following, revenue, caps = year(x, u, Site(*casadi.vertsplit(site)), values)
        problem = {
            "x": casadi.vertcat(x, u),
            "p": casadi.vertcat(anchor, site, price),
            "f": -revenue,
            "g": casadi.vertcat(following - x - p["economy.interest"] * (x - anchor), caps),
        }
        self.solver = casadi.nlpsol("steady", "ipopt", problem, QUIET | {"ipopt.max_iter": 300})

    def solve(self, district: District, feed_price: float = 0.5) -> list[list[float]]:
        """The herd, lichen and net revenue of the best slaughter from each start of the lichen."""
        found = []
        for lichen, feed in ((0.8, 0.0), (0.05, 2.0)):
            x = np.array([3.0] * 30 + [lichen, 1.0] + [1.0] * 30 + [feed, 0.1, 1.0])
            states = [self._rounds(district, feed_price, x, spared) for spared in self.spared]
            found += sorted(filter(None, states), key=lambda state: state[2])[-1:]
        return found

    def _rounds(
        self, district: District, feed_price: float, x: Any, spared: list[int]
    ) -> list[float] | None:
        """The steady state with no slaughter of the classes `spared`, unless that would pay."""
        lower, upper = map(np.array, bounds(self.p))
        upper[spared] = 0
        for _ in range(12):
            numbers = [*x[:32], *site_of(district, self.p), feed_price]
            answer = self.solver(
                x0=x, p=numbers, lbx=lower, ubx=upper, lbg=[0] * 32 + [-np.inf] * 2, ubg=0
            )
            before, x = x, answer["x"].full().ravel()
            if not self.solver.stats()["success"]:
                break
            if np.abs(x - before)[:32].max() < 1e-4:
                if np.any(answer["lam_x"].full().ravel()[spared] > 0):
                    break
                area_ha = district.lichen_pasture_ha
                return [x[:30].sum() * area_ha / 1000, x[30] * 1000, -float(answer["f"]) * area_ha]
        return None


def all_districts(starts: str) -> list[list[list[float]]]:
    """The steady states of each shipped district."""
    program = SteadyStates(int(starts))
    return [program.solve(district) for district in read_districts().districts]


if __name__ == "__main__":
    print(json.dumps(all_districts(sys.argv[1])))
