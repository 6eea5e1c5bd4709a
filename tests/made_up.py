"""Made-up districts, from plain bookkeeping of three classes that shares nothing with the model."""

import random

import pytest

from reindeer_opt import Dataset
from reindeer_opt.inputs.records import District, HerdCount, LichenSurvey

CLASSES = ("females", "males", "calves")


def made_up_records(seed, *, years=18, bad_winters=(), compensation_eur=None, **columns):
    """One district up to 2025. A bad winter has five times the feed and losses, and few calves."""
    draw = random.Random(seed)
    herd, feed_kg = draw.uniform(2000, 12_000), draw.uniform(10, 60)
    losses, calving = draw.uniform(0.02, 0.04), draw.uniform(0.55, 0.7)
    kept = wanted = [0.76 * herd, 0.07 * herd, 0.17 * herd]
    counts = []
    for year in range(2026 - years, 2026):
        was_bad = year - 1 in bad_winters
        survival = 1 - losses * (5 if was_bad else draw.uniform(0.8, 1.2))
        females = survival * (kept[0] + 0.8 * kept[2])
        calves = females * calving * (0.3 if was_bad else draw.uniform(0.92, 1.08))
        autumn = [round(n) for n in (females, survival * (kept[1] + 0.2 * kept[2]), calves)]
        kept = [min(round(want), there) for want, there in zip(wanted, autumn, strict=True)]
        fields = {"feeding_kg_per_reindeer": feed_kg * (5 if year in bad_winters else 1)}
        for name, left, there in zip(CLASSES, kept, autumn, strict=True):
            fields |= {f"{name}_after_slaughter": left, f"{name}_slaughtered": there - left}
        if compensation_eur is not None:
            fields["compensation_eur"] = compensation_eur * sum(kept)
        counts.append(HerdCount(year, sum(kept), None, None, None, None, **fields))
    lichen_kg_ha = draw.uniform(200, 600)
    surveys = (
        LichenSurvey(counts[0].year, lichen_kg_ha),
        LichenSurvey(2024, lichen_kg_ha * draw.uniform(0.45, 1.1)),
    )
    pasture = {
        "pasture_rotation": draw.random() < 0.3,
        "feeding_kg_per_reindeer": feed_kg,
        "lichen_pasture_ha": herd * draw.uniform(7, 13),
        "arboreal_pasture_ha": herd * draw.uniform(0, 4),
        "arboreal_lichen_kg_ha": 6,
        "relative_growth": draw.uniform(0.55, 0.8),
        "heavy_metal_growth_loss_pct": 0,
        "infrastructure_pct": draw.uniform(2, 10),
        "counts": tuple(counts),
        "surveys": surveys,
    }
    return Dataset((District("Made-up", **pasture | columns),))


@pytest.fixture(scope="session")
def records():
    return made_up_records
