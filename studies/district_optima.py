"""Figure 6: each district's optimal herd and lichen beside the observed, at 2% interest."""

import pandas as pd

from reindeer_opt import optimize

KEPT = ["reindeer", "observed_reindeer", "lichen_kg_ha", "observed_lichen_kg_ha", "regime"]


def study() -> dict[str, pd.DataFrame]:
    """Optimize the 20 districts with the published linear wastage."""
    result = optimize(interest=0.02, wastage="linear", biology="paper")
    if not result.ok:
        raise RuntimeError(result.failures[0])
    optima = result.rows.set_index("district")[KEPT]
    stocking = optima["observed_reindeer"] / optima["reindeer"]
    above, lichen = stocking[stocking > 1], optima["lichen_kg_ha"]
    below = int((optima["observed_lichen_kg_ha"] < lichen).sum())
    nearest = (
        f"Not above: district {', '.join(stocking.index.difference(above.index))}. The next is "
        f"district {above.idxmin()}, {above.min() - 1:.0%} above. Our herd biology is assumed."
    )
    thinnest = (
        f"District {lichen.idxmin()}. How thin a pasture can pay depends on the energy in other "
        "plants, which we calibrated only at the reference district's optima."
    )
    claims = [
        ("districts above their optimal herd", 18, len(above), nearest),
        ("least optimal lichen, kg/ha", 200, lichen.min(), thinnest),
        ("most optimal lichen, kg/ha", 700, lichen.max(), ""),
        (
            "most districts have less lichen than is optimal (1 = yes)",
            1,
            int(below > len(optima) / 2),
            f"{below} of {len(optima)}.",
        ),
    ]
    table = pd.DataFrame(claims, columns=["claim", "published", "ours", "note"])
    table.insert(3, "calibrated", False)
    return {
        "claims": table.assign(claim="Figure 6: " + table["claim"]),
        "figure_6": optima.reset_index(),
    }


if __name__ == "__main__":
    print(study()["claims"].round(3).to_string(index=False))
