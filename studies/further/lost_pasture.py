"""How often `compare`'s range covers the true cost of a lost pasture, in made-up districts.

Their lichen follows other equations than the model's. A district that loses a share of all its
pasture holds that much fewer animals, so the true cost is that share of the herd, times what an
animal earns today. The herd is the true holding herd, but at least half of today's, as no advice
cuts more. Only the pasture is hidden: the earnings are the model's. The method was developed on
seeds below 100, and `SEED` was then used once.
"""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd

from reindeer_opt import Dataset, compare

KNOWN_TRUTH = runpy.run_path(str(Path(__file__).with_name("known_truth.py")))
DISTRICTS, SEED = 100, 7000
LOST_SHARE = 0.12
SURVEY_YEARS, SURVEY_ERROR = (2008, 2023), 0.15
LOSS = {f"district_scale.{kind}_pasture_ha": 1 - LOST_SHARE for kind in ("lichen", "arboreal")}
PRICES = {"economy.pasture_cost": 0, "economy.feed_price": 0.1}
"""With no fixed cost the income is that of the animals, and on cheap feed they all pay."""


def trial(kind: str, districts: int, seed: int) -> dict[str, float]:
    """The range's coverage, and the figure's error, for one `kind` of truth."""
    random = np.random.default_rng(seed)
    made = [KNOWN_TRUTH[kind](str(number), random) for number in range(districts)]
    data = Dataset(tuple(each.surveyed(SURVEY_YEARS, SURVEY_ERROR, random) for each in made))
    result = compare({"loss": LOSS}, data=data, parameters=PRICES)

    today = result.tables["carrying_on"].query("scenario == 'today' and year == 0")
    animal_eur = (today["net_revenue_eur"] / today["winter_herd"]).to_numpy()
    counted = KNOWN_TRUTH["COUNTED_SHARE"] * np.array([each.holding_herd for each in made])
    true_eur = -LOST_SHARE * np.maximum(counted, today["winter_herd"].to_numpy() / 2) * animal_eur
    rows = result.rows.query("scenario == 'loss'")
    is_covered = (rows["income_change_low_eur"] <= true_eur) & (
        true_eur <= rows["income_change_high_eur"]
    )
    ratios = rows["income_change_eur"] / true_eur
    return {
        "coverage": float(is_covered.mean()),
        "median_ratio": float(ratios.median()),
        "rmse": float(np.sqrt((np.log(ratios) ** 2).mean())),
    }


def study() -> dict[str, pd.DataFrame]:
    """One figure for each kind of truth. Nothing here has a published value."""
    claims = []
    for position, kind in enumerate(("logistic", "two_ranges")):
        found = trial(kind, DISTRICTS, SEED + position)
        note = (
            f"The median figure is {found['median_ratio']:.2f} times the truth, and the RMSE of "
            f"its logarithm is {found['rmse']:.2f}."
        )
        claim = f"Truth {kind}: share within the 95% range"
        claims.append((claim, np.nan, found["coverage"], False, note))
    columns = ["claim", "published", "ours", "calibrated", "note"]
    return {"claims": pd.DataFrame(claims, columns=columns)}


if __name__ == "__main__":
    print(study()["claims"].round(3).to_string(index=False))
