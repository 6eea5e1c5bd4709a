"""Figure 4: the reference district's revenue and herd at each lichen biomass, at 0% interest."""

import numpy as np
import pandas as pd

from reindeer_opt import optimize, sweep

WASTAGES: dict[str, tuple[str, dict[str, float]]] = {
    "constant, winter 0.3": (
        "constant",
        {"wastage.winter_at_0": 0.3, "wastage.winter_at_1000": 0.3},
    ),
    "constant, winter 0.5": ("constant", {}),
    "linear": ("linear", {}),
}
LICHEN_KG_HA = [*range(100, 1000, 100), *range(1000, 2000, 250), *range(2000, 6001, 500)]
KEPT = ["lichen_kg_ha", "reindeer", "net_revenue_eur", "feed_kg_per_reindeer", "regime"]


def curve_of(name: str) -> pd.DataFrame:
    """The best steady state at each amount of lichen, and with any amount."""
    wastage, changes = WASTAGES[name]
    options = {"interest": 0, "biology": "paper", "wastage": wastage, "parameters": changes}
    best = optimize("reference", **options)
    fixed = sweep("reference", vary={"limits.fixed_lichen_kg_ha": LICHEN_KG_HA}, **options)
    if failures := best.failures + fixed.failures:
        raise RuntimeError(f"{name}: {failures[0]}")
    points = [best.rows[KEPT].assign(is_optimum=True), fixed.rows[KEPT].assign(is_optimum=False)]
    return pd.concat(points).sort_values("lichen_kg_ha").assign(wastage=name)


def has_one_peak(curve: pd.DataFrame) -> bool:
    """Whether revenue rises all the way to the optimum and falls all the way after it."""
    peak = curve["is_optimum"].argmax()
    steps = np.diff(curve["net_revenue_eur"])
    return bool((steps[:peak] > 0).all() and (steps[peak:] < 0).all())


def study() -> dict[str, pd.DataFrame]:
    """Three curves, each with its optimum."""
    curves = pd.concat(map(curve_of, WASTAGES), ignore_index=True)
    less, more, linear = curves.query("is_optimum").itertuples()
    single_peaked = sum(has_one_peak(curve) for _, curve in curves.groupby("wastage"))
    falls = more.reindeer < less.reindeer and more.net_revenue_eur < less.net_revenue_eur
    sizes = (
        f"From {less.reindeer:.0f} to {more.reindeer:.0f} animals, and from "
        f"{less.net_revenue_eur:,.0f} to {more.net_revenue_eur:,.0f} €."
    )
    claims = [
        ("optimal lichen, constant wastage, kg/ha", 1280, more.lichen_kg_ha, True, ""),
        ("optimal lichen, linear wastage, kg/ha", 750, linear.lichen_kg_ha, True, ""),
        ("optimal lichen, winter wastage 0.3, kg/ha", 1280, less.lichen_kg_ha, False, ""),
        ("herd and revenue fall from wastage 0.3 to 0.5 (1 = yes)", 1, int(falls), False, sizes),
        ("curves of revenue with a single peak, of 3", 3, single_peaked, False, ""),
    ]
    table = pd.DataFrame(claims, columns=["claim", "published", "ours", "calibrated", "note"])
    return {"claims": table.assign(claim="Figure 4: " + table["claim"]), "figure_4": curves}


if __name__ == "__main__":
    print(study()["claims"].round(3).to_string(index=False))
