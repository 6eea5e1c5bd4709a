"""Table 2: the held-out efficiency of 15 versions of the model, each fitted afresh.

The paper says that it estimated the wastage again for its nickel rows, but does not say so for its
infrastructure rows. Those three are therefore also scored with the full model's wastage kept.
"""

from dataclasses import replace
from statistics import fmean

import pandas as pd

from reindeer_opt import Dataset, District, estimate, hindcast, read_districts

INFRASTRUCTURE, NICKEL = "infrastructure_pct", "heavy_metal_growth_loss_pct"
NO_FEED, NO_ARBOREAL = {"feeding_kg_per_reindeer": 0}, {"arboreal_lichen_kg_ha": 0}
INFRASTRUCTURE_FACTORS = {
    "no infrastructure": 0,
    "50% infrastructure": 0.5,
    "150% infrastructure": 1.5,
}
WASTAGES = ["winter_at_0", "winter_at_1000", "summer_at_0", "summer_at_1000"]
MISS = 0.05

MEAN_GROWTH = "The paper does not say which rate; we take the districts' mean."
THREE = "Growth is again the mean. Arboreal lichen matters less to our fit than to the paper's."
SEASONS = (
    "With one grazing system for all, the seasons cannot be told apart, and the score rests on "
    "our reconstructed intake."
)
KEPT = (
    "With the full model's wastage kept, ours is {:.2f}. The paper does not say that it estimated "
    "the wastage again for this row."
)
MORE_NICKEL = (
    "Our model overpredicts districts 3 and 5, two of the three most polluted, so slower growth "
    "there costs it little. The paper gives no errors by district to compare with."
)


Columns = dict[str, float]
"""Values for some of the districts' columns, or factors on them."""


def versions(mean_growth: float) -> list[tuple[str, float, Columns, Columns, str]]:
    """Each row's name, published efficiency, values for all districts, factors and note."""
    one_growth = {"relative_growth": mean_growth}
    none_above = NO_FEED | NO_ARBOREAL | one_growth
    no_extensions = none_above | {INFRASTRUCTURE: 0, NICKEL: 0}
    never, always = {"pasture_rotation": False}, {"pasture_rotation": True}
    return [
        ("full model, linear wastage", 0.75, {}, {}, ""),
        ("full model, constant wastage", 0.52, {}, {}, ""),
        ("no feeding", 0.75, NO_FEED, {}, ""),
        ("no arboreal lichen", 0.71, NO_ARBOREAL, {}, ""),
        ("one growth rate", 0.67, one_growth, {}, MEAN_GROWTH),
        ("none of those three", 0.54, none_above, {}, THREE),
        ("no pasture rotation", 0.04, never, {}, SEASONS),
        ("no infrastructure", 0.69, {}, {INFRASTRUCTURE: 0}, ""),
        ("50% infrastructure", 0.74, {}, {INFRASTRUCTURE: 0.5}, ""),
        ("150% infrastructure", 0.72, {}, {INFRASTRUCTURE: 1.5}, ""),
        ("no nickel", 0.51, {}, {NICKEL: 0}, ""),
        ("50% nickel", 0.68, {}, {NICKEL: 0.5}, ""),
        ("150% nickel", 0.55, {}, {NICKEL: 1.5}, MORE_NICKEL),
        ("no extensions, no rotation", -0.40, no_extensions | never, {}, SEASONS),
        ("no extensions, rotation everywhere", -0.53, no_extensions | always, {}, ""),
    ]


def changed(district: District, values: Columns, factors: Columns) -> District:
    """`district` with some fields set and others multiplied."""
    scaled = {field: factor * getattr(district, field) for field, factor in factors.items()}
    return replace(district, **values, **scaled)


def with_wastage_kept(districts: tuple[District, ...]) -> dict[str, float]:
    """The held-out efficiency at each factor on infrastructure, with the full model's wastage.

    Each changed district is predicted from the fit to the other districts, unchanged.
    """
    folds = (
        estimate(data=Dataset(districts))
        .tables["folds"]
        .set_index("district")[WASTAGES]
        .add_prefix("wastage.")
    )
    predictions = []
    for district in districts:
        copies = tuple(
            replace(changed(district, {}, {INFRASTRUCTURE: factor}), name=name)
            for name, factor in INFRASTRUCTURE_FACTORS.items()
        )
        predictions.append(hindcast(data=Dataset(copies), parameters=folds.loc[district.name]))
    efficiencies = {}
    for name, rows in pd.concat(predictions).groupby("district"):
        observed, predicted = rows["observed_lichen_kg_ha"], rows["predicted_lichen_kg_ha"]
        efficiencies[name] = 1 - ((observed - predicted) ** 2).mean() / observed.var(ddof=0)
    return efficiencies


def largest_error(rows: pd.DataFrame) -> str:
    """Name the district that is predicted worst."""
    errors = rows.set_index("district").eval("predicted_lichen_kg_ha - observed_lichen_kg_ha")
    worst = errors.abs().idxmax()
    share = errors[worst] ** 2 / (errors**2).sum()
    return (
        f"District {worst} is off by {errors[worst]:+.0f} kg/ha, {share:.0%} of the squared error."
    )


def study() -> dict[str, pd.DataFrame]:
    """Cross-validate every version."""
    districts = read_districts().districts
    kept = with_wastage_kept(districts)
    claims, fits = [], []
    for name, published, values, factors, note in versions(
        fmean(district.relative_growth for district in districts)
    ):
        data = Dataset(tuple(changed(district, values, factors) for district in districts))
        result = estimate(wastage="constant" if "constant" in name else "linear", data=data)
        if not result.ok:
            raise RuntimeError(f"{name}: {result.failures[0]}")
        ours = result.summary["modeling_efficiency"]
        if name in kept:
            note = KEPT.format(kept[name])
        elif abs(ours - published) > MISS:
            note = f"{note} {largest_error(result.rows)}"
        claims.append((f"Table 2: {name}", published, ours, name.startswith("full"), note))
        wastage = result.summary["estimated_parameters"]
        undetermined = ", ".join(result.summary["undetermined"])
        fits.append(
            {
                "version": name,
                "published": published,
                "ours": ours,
                **wastage,
                "undetermined": undetermined,
                "ours_with_wastage_kept": kept.get(name),
            }
        )
    columns = ["claim", "published", "ours", "calibrated", "note"]
    return {"claims": pd.DataFrame(claims, columns=columns), "table_2": pd.DataFrame(fits)}


if __name__ == "__main__":
    print(study()["claims"].round(3).to_string(index=False))
