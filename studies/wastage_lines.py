"""Figures 1 and 7: the fitted wastage beside the paper's and that of earlier studies."""

import pandas as pd

from reindeer_opt import Result, estimate, parameter_table

# The least and the most winter wastage, as the 2017 paper's text reports them.
EARLIER = [
    ("Gaare and Skogland (1979)", 2, 10),
    ("Moxnes et al. (2001)", 0.5, 4.5),
    ("Tahvonen et al. (2014)", 0.3, 0.3),
    ("Pekkarinen et al. (2015)", 0.3, 0.3),
]
WHOLE_YEAR = {0: 2.5, 1000: 4.4}
NOTES = {
    0: "Weighted by the lengths of the seasons, which were chosen with this figure in view.",
    1000: "Follows from our lower summer wastage at 1,000 kg/ha.",
}


def values(wastage: str | Result) -> pd.Series:
    """Every parameter's value, under a published or an estimated wastage."""
    return parameter_table(wastage=wastage).rows.set_index("name")["value"]


def whole_year(p: pd.Series, lichen_kg_ha: int) -> float:
    """The mean wastage of a day, with no pasture rotation."""
    winter, summer = (p[f"wastage.{season}_at_{lichen_kg_ha}"] for season in ("winter", "summer"))
    shoulder = p["wastage.spring_autumn_ratio"] * summer
    wastages = {"winter": winter, "spring": shoulder, "summer": summer, "autumn": shoulder}
    days = {season: p[f"season.{season}_days"] for season in wastages}
    return float(sum(days[season] * wastages[season] for season in days) / sum(days.values()))


def study() -> dict[str, pd.DataFrame]:
    """Both forms' lines at 0 and 1,000 kg/ha, and their means over a year."""
    sources: dict[tuple[str, str], pd.Series] = {}
    for form in ("constant", "linear"):
        result = estimate(wastage=form)
        if not result.ok:
            raise RuntimeError(result.failures[0])
        sources |= {(form, "published"): values(form), (form, "ours"): values(result)}
    lines = pd.DataFrame(
        [
            (form, source, season, lichen_kg_ha, p[f"wastage.{season}_at_{lichen_kg_ha}"])
            for (form, source), p in sources.items()
            for season in ("winter", "summer")
            for lichen_kg_ha in (0, 1000)
        ],
        columns=["wastage", "source", "season", "lichen_kg_ha", "times_intake"],
    )
    winter = lines.query("season == 'winter'").groupby(["wastage", "source"])["times_intake"]
    fitted = [
        (f"{form.capitalize()}, {source}", line.min(), line.max())
        for (form, source), line in winter
    ]
    claims = pd.DataFrame(
        {
            "claim": f"Linear form: whole-year mean wastage at {lichen_kg_ha:,} kg/ha",
            "published": published,
            "ours": whole_year(sources["linear", "ours"], lichen_kg_ha),
            "calibrated": True,
            "note": NOTES[lichen_kg_ha],
        }
        for lichen_kg_ha, published in WHOLE_YEAR.items()
    )
    ranges = pd.DataFrame([*EARLIER, *fitted], columns=["source", "least", "most"])
    return {"claims": claims, "figure_1": lines, "figure_7": ranges}


if __name__ == "__main__":
    print(study()["claims"].round(3).to_string(index=False))
