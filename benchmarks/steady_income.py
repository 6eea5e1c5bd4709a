"""What a steady income costs, how steady it is, and that a looser limit never leaves it poorer.

`python benchmarks/steady_income.py [FIRST_SEED [COUNT]]` takes about 6 s for each random district.
Each is planned with a steady income under ever looser limits, and once without it. A swing is the
revenue's standard deviation over years 45 to 74, as a share of the steady state's.
The seeds under 3000 served for development.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from reindeer_opt import Dataset, plan, read_districts
from reindeer_opt.solver import ipopt

RANGES = {
    "economy.meat_price": (6, 13),
    "economy.feed_price": (0.3, 0.7),
    "economy.subsidy": (0, 30),
    "economy.animal_cost": (25, 70),
    "economy.pasture_cost": (0.5, 3),
    "economy.interest": (0.01, 0.05),
}
CHANGE = "plan.max_herd_change"
LATE = slice(45, 75)


def random_district(random: np.random.Generator) -> Dataset:
    """A shipped district's counts, on another pasture and with other surveys."""
    district = random.choice(read_districts().districts)
    lichen = random.uniform(0.6, 2)
    surveys = [
        replace(survey, lichen_kg_ha=survey.lichen_kg_ha * lichen * random.uniform(0.8, 1.25))
        for survey in district.surveys
    ]
    changed = replace(
        district,
        surveys=tuple(surveys),
        lichen_pasture_ha=district.lichen_pasture_ha * random.uniform(0.7, 1.6),
        relative_growth=random.uniform(0.5, 1),
        pasture_rotation=bool(random.integers(2)),
    )
    return Dataset((changed,))


def ever_looser_limits(seed: int, reindeer: float) -> Iterator[dict[str, float | None]]:
    """A limit on the herd's size and a tight one on its change, the usual limit, and none."""
    size = {"limits.max_herd": 0.92 * reindeer} if seed % 2 else {"limits.min_herd": reindeer / 5}
    yield {CHANGE: 0.1, **size}
    yield from ({CHANGE: change} for change in (0.15, None))


def solved(parameters: dict[str, Any], **options: Any) -> dict[str, float]:
    """The figures of one plan, or none if it was not solved."""
    with patch.object(
        ipopt._Callbacks, "intermediate", autospec=True, return_value=True
    ) as iterations:
        result = plan(years=80, parameters=parameters, **options)
    if result.failures:
        print(result.summary["status"], *result.failures)
        return {}
    rows, summary = result.rows, result.summary
    return {
        "objective": summary["objective"],
        "value": summary["present_value_eur"],
        "swing": rows["net_revenue_eur"][LATE].std() / abs(summary["steady_net_revenue_eur"]),
        "iterations": iterations.call_count,
        "reindeer": rows["reindeer"][0],
    }


def measured(seed: int) -> dict[str, float]:
    """One district's cost, swings and worst changes from loosening a limit, in per cent."""
    random = np.random.default_rng(seed)
    biology = random.choice(["foraging", "foraging", "fed", "paper"]).item()
    options = {"data": random_district(random), "biology": biology}
    prices = {name: random.uniform(*ends) for name, ends in RANGES.items()}
    plain = solved(prices, **options)
    if not plain:
        return {"plans": 0}
    ladder = [
        solved(prices | limits, steady_income=True, **options)
        for limits in ever_looser_limits(seed, plain["reindeer"])
    ]
    steady, pairs = ladder[1], list(combinations(filter(None, ladder), 2))
    if not steady:
        return {"plans": sum(map(bool, ladder))}
    return {
        "plans": sum(map(bool, ladder)),
        "cost": 100 * (plain["value"] - steady["value"]) / abs(plain["value"]),
        "swing": 100 * steady["swing"],
        "plain_swing": 100 * plain["swing"],
        "iterations": steady["iterations"],
        "plain_iterations": plain["iterations"],
        **{
            f"least_gain_in_{name}": min(
                100 * (looser[name] - tighter[name]) / abs(tighter[name])
                for tighter, looser in pairs
            )
            for name in ("objective", "value")
        },
    }


def main(first: int = 3000, count: int = 50) -> None:
    """Print each district as it is done, and then the range and the median."""
    rows = {}
    for seed in range(first, first + count):
        rows[seed] = measured(seed)
        print(seed, *(f"{name}={value:.4g}" for name, value in rows[seed].items()), flush=True)
    print(pd.DataFrame(rows).T.agg(["min", "median", "max"]).T.round(4).to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
