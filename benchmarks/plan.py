"""District 11's 150-year plan, against the same problem handed cold to `nlpsol`.

The baseline solves 20 hidden years more, with the steady state's shadow prices on the last state.
It is given those prices and the starting herd free of charge. Both give the present value of the
150 years and the herd in year 10. The model is the uncalibrated one.
"""

from functools import cache

import casadi
import numpy as np
from by_hand import DECISIONS, QUIET, STATE_UNITS, bounds, year

from reindeer_opt import plan
from reindeer_opt.model.site import site_of
from reindeer_opt.plans.start import unlimited_optimum
from reindeer_opt.runs.arguments import build_study

YEARS, SOLVED = 150, 170
ELEVEN = build_study(biology="paper").one("11")
DISTRICT, P = ELEVEN.district, ELEVEN.p


@cache
def ends() -> tuple[np.ndarray, np.ndarray]:
    """The first state, and the prices of the last."""
    steady = unlimited_optimum(DISTRICT, P)
    start = ELEVEN.start()
    prices = [
        *steady.animal_prices_eur,
        steady.lichen_price_eur_kg,
        steady.mated_share_price_eur_ha,
    ]
    return np.array([*start.herd, *start[1:]]) / STATE_UNITS, np.array(prices) * STATE_UNITS


def baseline() -> np.ndarray:
    """One SX graph of all the years, started from today's state in each."""
    first, prices = ends()
    x, u = casadi.SX.sym("x", 32), casadi.SX.sym("u", DECISIONS)
    step = casadi.Function("year", [x, u], year(x, u, site_of(DISTRICT, P), P))
    xs, us = casadi.SX.sym("x", 32, SOLVED + 1), casadi.SX.sym("u", DECISIONS, SOLVED)
    following, revenue, caps = step.map(SOLVED)(xs[:, :-1], us)
    herd, change = casadi.sum1(xs[:30, :]), P["plan.max_herd_change"]
    discounts = (1 + P["economy.interest"]) ** -np.arange(1.0, SOLVED + 1)
    moves = (herd[1:] - (1 + change) * herd[:-1], (1 - change) * herd[:-1] - herd[1:])
    problem = {
        "x": casadi.veccat(casadi.vertcat(xs[:, :-1], us), xs[:, -1]),
        "f": -(revenue @ discounts + discounts[-1] * casadi.dot(prices, xs[:, -1])),
        "g": casadi.veccat(casadi.vertcat(following - xs[:, 1:], caps, *moves)),
    }
    solver = casadi.nlpsol("plan", "ipopt", problem, QUIET)
    lower, upper = (np.array(each * SOLVED + each[:32]) for each in bounds(P))
    lower[:32] = upper[:32] = first
    guess = [*first, *[1.0] * 30, 0.0, 0.1, 1.0] * SOLVED + [*first]
    answer = solver(x0=guess, lbx=lower, ubx=upper, lbg=([0] * 32 + [-np.inf] * 4) * SOLVED, ubg=0)
    assert solver.stats()["success"], solver.stats()["return_status"]
    revenues, herds = casadi.Function("read", [problem["x"]], [revenue, herd])(answer["x"])
    area_ha = DISTRICT.lichen_pasture_ha
    return (
        np.array([float(revenues[:YEARS] @ discounts[:YEARS]), float(herds[10]) / 1000]) * area_ha
    )


def ours() -> np.ndarray:
    """The public function, with its steady-state search and its replay."""
    rows = plan("11", years=YEARS, biology="paper").rows
    discounts = (1 + P["economy.interest"]) ** -(rows["year"] + 1.0)
    return np.array([discounts @ rows["net_revenue_eur"], rows["reindeer"][10]])


def agree(baseline: list[float], ours: list[float]) -> bool:
    """Two local optima cycle differently, and count as equally good within 0.5%."""
    return bool(np.allclose(baseline, ours, rtol=5e-3))
