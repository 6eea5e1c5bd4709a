"""A made-up large deer, from its records to its wastage to its optimal herd.

The 2017 paper ends by saying that its method carries over to other ungulates. Here "reindeer" is a
deer of some 300 kg that bears twins and has 14 classes, and "lichen" is its slowly growing forage.
Every number is made up, so this shows how it is done and says nothing of any real species.
"""

import pandas as pd

import reindeer_opt as ro

DEER = {
    # The tables by age say how many classes there are.
    "herd.female_weight_kg": [150, 250, 300, 330, 340, 340, 330, 315],
    "herd.calves_per_mated_female": [0, 0.5, 1.2, 1.4, 1.4, 1.3, 1.1, 0.8],
    "herd.male_weight_kg": [160, 290, 380, 450, 490, 500],
    "herd.females_per_male": [0, 1, 3, 5, 6, 5],
    "herd.standard_weight_kg": 290,
    "herd.female_calf_weight_ratio": 0.46,
    "herd.male_calf_weight_ratio": 0.5,
    "herd.calf_summer_mortality": 0.2,
    "economy.meat_price": 7,
    "economy.slaughter_cost": 90,
    "economy.animal_cost": 120,
}
RECORDS = {
    # Kept off the range in summer; hectares; winter herd; the surveys of 2010 and 2020, kg/ha.
    "Alder": (True, 12_000, 500, 900, 1_050),
    "Birch": (True, 8_000, 520, 1_200, 850),
    "Cedar": (True, 20_000, 600, 450, 700),
    "Elm": (True, 15_000, 1_100, 700, 420),
    "Fir": (False, 30_000, 400, 600, 640),
    "Hazel": (False, 18_000, 420, 1_400, 780),
    "Larch": (False, 25_000, 250, 350, 500),
    "Maple": (False, 10_000, 300, 800, 290),
}


def records() -> ro.Dataset:
    """Each range with a level herd, whose animals have 0.7 calves each."""
    return ro.Dataset(
        tuple(
            ro.District(
                name,
                pasture_rotation=rotates,
                feeding_kg_per_reindeer=0,
                lichen_pasture_ha=area_ha,
                arboreal_pasture_ha=0,
                arboreal_lichen_kg_ha=0,
                relative_growth=0.8,
                heavy_metal_growth_loss_pct=0,
                infrastructure_pct=0,
                counts=tuple(
                    ro.HerdCount(year, herd, 0.95 * herd, 0.7 * herd, 5, 10)
                    for year in range(2010, 2020)
                ),
                surveys=(ro.LichenSurvey(2010, first_kg_ha), ro.LichenSurvey(2020, last_kg_ha)),
            )
            for name, (rotates, area_ha, herd, first_kg_ha, last_kg_ha) in RECORDS.items()
        )
    )


def study() -> dict[str, pd.DataFrame]:
    """Fit the wastage to all ranges, and optimize each, calibrated to its own records."""
    fit = ro.estimate(data=records(), parameters=DEER, wastage="constant")
    best = ro.optimize(data=records(), parameters=DEER, wastage=fit)
    figures = {
        "winter wastage": fit.summary["winter_at_0"],
        "summer wastage": fit.summary["summer_at_0"],
        "held-out modeling efficiency": fit.summary["modeling_efficiency"],
        "optimal herd of all ranges": best.rows["reindeer"].sum(skipna=False),
    }
    claims = pd.DataFrame(
        {"claim": f"A made-up deer: {name}", "published": None, "ours": figure, "calibrated": False}
        for name, figure in figures.items()
    )
    shown = ["district", "observed_reindeer", "reindeer", "lichen_kg_ha", "net_revenue_eur"]
    return {"claims": claims.assign(note=""), "optima": best.rows[shown]}


if __name__ == "__main__":
    print(*(table.to_string(index=False) for table in study().values()), sep="\n\n")
