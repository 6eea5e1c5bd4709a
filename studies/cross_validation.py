"""The cross-validated wastages, and Figures 2 and 3: observed against predicted lichen."""

import pandas as pd

from reindeer_opt import estimate

# The intake scale and the diet shares were chosen to give the wastages and the efficiencies.
PUBLISHED = {
    "constant": [
        ("winter_at_0", "winter wastage", 0.5, True),
        ("summer_at_0", "summer wastage", 8.5, True),
        ("modeling_efficiency", "modeling efficiency", 0.52, True),
        ("pearson_r", "r of biomass (Figure 2)", 0.864, False),
        ("pearson_r_change", "r of change (Figure 3)", 0.972, False),
    ],
    "linear": [
        ("winter_at_0", "winter wastage at 0 kg/ha", 0, True),
        ("winter_at_1000", "winter wastage at 1,000 kg/ha", 0.7, True),
        ("summer_at_0", "summer wastage at 0 kg/ha", 5.7, True),
        ("summer_at_1000", "summer wastage at 1,000 kg/ha", 9.6, True),
        ("modeling_efficiency", "modeling efficiency", 0.75, True),
        ("pearson_r", "r of biomass (Figure 2)", 0.883, False),
        ("pearson_r_change", "r of change (Figure 3)", 0.98, False),
    ],
}
FLATTER = "Our summer line is flatter."
NOTES = {
    ("linear", "summer_at_0"): FLATTER,
    ("linear", "summer_at_1000"): FLATTER,
    (
        "linear",
        "pearson_r",
    ): "The correlations come from the same fits as the calibrated efficiency.",
}
SHOWN = ["district", "opening_lichen_kg_ha", "observed_lichen_kg_ha", "predicted_lichen_kg_ha"]


def study() -> dict[str, pd.DataFrame]:
    """Fit both of the paper's forms."""
    claims, predictions = [], []
    for form, targets in PUBLISHED.items():
        result = estimate(wastage=form)
        if not result.ok:
            raise RuntimeError(result.failures[0])
        claims += [
            {
                "claim": f"{form.capitalize()} form: {words}",
                "published": published,
                "ours": result.summary[field],
                "calibrated": calibrated,
                "note": NOTES.get((form, field), ""),
            }
            for field, words, published, calibrated in targets
        ]
        predictions.append(result.rows[SHOWN].assign(wastage=form))
    biomass = pd.concat(predictions, ignore_index=True)
    change = biomass.eval(
        """observed_change_kg_ha = observed_lichen_kg_ha - opening_lichen_kg_ha
        predicted_change_kg_ha = predicted_lichen_kg_ha - opening_lichen_kg_ha"""
    )
    return {"claims": pd.DataFrame(claims), "figure_2": biomass, "figure_3": change}


if __name__ == "__main__":
    print(study()["claims"].round(3).to_string(index=False))
