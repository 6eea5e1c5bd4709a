"""10,000 runs of 100 random winters as arrays, against a loop over the runs in plain floats."""

import numpy as np
from districts import prepare

from reindeer_opt import read_districts, simulate
from reindeer_opt.advice.rules import by_shares
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.simulation import discount_factors, one_year
from reindeer_opt.model.site import site_of
from reindeer_opt.model.values import Values
from reindeer_opt.model.weather import random_winters
from reindeer_opt.plans.start import optimal_shares, present_state, unlimited_optimum

__all__ = ["baseline", "ours", "prepare"]

RUNS, YEARS = 10_000, 100


def baseline() -> np.ndarray:
    """Each run's present value under district 18's optimal slaughter shares."""
    (district,), p = read_districts().select("18"), Values(default_parameters())
    steady, site = unlimited_optimum(district, p), site_of(district, p)
    start, _ = present_state(district, steady, p)
    rule = by_shares([steady.feed_kg], [optimal_shares(steady)])
    revenues = np.zeros((RUNS, YEARS))
    for run, winters in enumerate(random_winters(YEARS, RUNS, 0, p).T.tolist()):
        state = start
        for number, winter in enumerate(winters):
            year = one_year(number, state, rule, winter, 1, site, p, FLOATS)
            revenues[run, number], state = year.accounts.net_revenue_eur, year.following
    return district.lichen_pasture_ha * (revenues @ discount_factors(YEARS, p["economy.interest"]))


def ours() -> np.ndarray:
    """The public function, with its bands and risks."""
    result = simulate("18", rule="optimal", runs=RUNS, years=YEARS)
    return result.tables["runs"]["present_value_eur"].to_numpy()
