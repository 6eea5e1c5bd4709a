"""Four districts at 250 feed prices, across the change from feeding to natural pasture."""

import numpy as np
from by_hand import SteadyStates
from districts import prepare
from regimes import States, agree, states_of

from reindeer_opt import read_districts, sweep

__all__ = ["agree", "baseline", "ours", "prepare"]

DISTRICTS = ("3", "8", "11", "18")
PRICES = np.linspace(0.15, 0.75, 250)


def baseline() -> States:
    """The four cold starts at each point."""
    program = SteadyStates()
    return [
        program.solve(each, price)
        for each in read_districts().select(DISTRICTS)
        for price in PRICES
    ]


def ours() -> States:
    """The public function."""
    result = sweep(DISTRICTS, vary={"economy.feed_price": PRICES}, biology="paper")
    return states_of(result.tables["regimes"].to_dict("records"))
