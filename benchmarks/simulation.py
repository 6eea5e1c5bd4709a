"""10,000 runs of 100 random winters as arrays, against a loop over the runs in plain floats."""

import numpy as np
from districts import prepare

from reindeer_opt import simulate
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.simulation import by_shares, discount_factors, run_district
from reindeer_opt.model.weather import assumed_years
from reindeer_opt.plans.start import optimal_shares, unlimited_optimum
from reindeer_opt.runs.arguments import build_study

__all__ = ["baseline", "ours", "prepare"]

RUNS, YEARS = 10_000, 100


def baseline() -> np.ndarray:
    """Each run's present value under district 18's optimal slaughter shares."""
    calibrated = build_study(biology="paper").one("18")
    district, p = calibrated.district, calibrated.p
    steady = unlimited_optimum(district, p)
    decisions = by_shares([steady.feed_kg], [optimal_shares(steady, p)])
    winters = np.array([year.cratering_factor for year in assumed_years(YEARS, RUNS, 0, p)])
    revenues = [
        [
            year.accounts.net_revenue_eur
            for year in run_district(calibrated.start(), decisions, of_run, district, p, FLOATS)
        ]
        for of_run in winters.T.tolist()
    ]
    return district.lichen_pasture_ha * (revenues @ discount_factors(YEARS, p["economy.interest"]))


def ours() -> np.ndarray:
    """The public function, with its bands and risks."""
    result = simulate("18", rule="optimal", runs=RUNS, years=YEARS, biology="paper")
    return result.tables["runs"]["present_value_eur"].to_numpy()
