"""Made-up records, from plain bookkeeping of three classes that shares nothing with the package."""

import random
from types import SimpleNamespace

import numpy as np
import pytest

from reindeer_opt.inputs.records import District, HerdCount, LichenSurvey


def made_up_years(seed, gaps=False, herd=6000):
    """Each autumn's (females, males, calves) as kept and as slaughtered, by year."""
    draw = random.Random(seed)
    losses, calving = draw.uniform(0.02, 0.1), draw.uniform(0.5, 0.75)
    males, calves = draw.uniform(0.04, 0.09), draw.uniform(0.17, 0.24)
    shares = (1 - males - calves, males, calves)
    kept, years = [herd * share for share in shares], {}
    for year in range(2011, 2025):
        alive = [animals * (1 - losses * draw.uniform(0.7, 1.3)) for animals in kept]
        females = alive[0] + 0.8 * alive[2]
        autumn = females, alive[1] + 0.2 * alive[2], females * calving * draw.uniform(0.8, 1.15)
        size = herd * draw.uniform(0.985, 1.015)
        kept = [
            round(min(size * share, there)) for share, there in zip(shares, autumn, strict=True)
        ]
        years[year] = kept, [round(there) - k for there, k in zip(autumn, kept, strict=True)]
    for year in draw.sample(range(2012, 2024), 3 * gaps):
        del years[year]
    return years


def made_up_district(years, lichen=(400, 400), feed_kg=20, area_ha=60_000, classes=True, **more):
    def count(year, kept, taken):
        given = {"reindeer_slaughtered": sum(taken), "feeding_kg_per_reindeer": feed_kg}
        for name, left, gone in zip(("females", "males", "calves"), kept, taken, strict=True):
            given |= (
                {f"{name}_after_slaughter": left, f"{name}_slaughtered": gone} if classes else {}
            )
        return HerdCount(year, sum(kept), None, None, None, None, **given)

    counts = tuple(count(year, *each) for year, each in years.items())
    surveys = tuple(map(LichenSurvey, (2012, 2022), lichen))
    pasture = (True, feed_kg, area_ha, 5000, 6, 0.75, 0, 5)
    return District("Made-up", *pasture, counts, surveys, fill_gaps=True, **more)


def assert_like_the_records(slaughter_per_animal, years):
    """The slaughter of females, males and calves, for each winter animal."""
    kept, taken = np.array(list(years.values())).transpose(1, 0, 2)
    means = [taken[span].sum() / kept[span].sum() for span in (slice(None), slice(-5, None))]
    total = sum(slaughter_per_animal)
    assert 0.95 * min(means) <= total <= 1.05 * max(means)
    shares = np.array(slaughter_per_animal) / total
    assert shares == pytest.approx(taken.sum(axis=0) / taken.sum(), abs=0.1)


@pytest.fixture(scope="session")
def made_up():
    return SimpleNamespace(
        years=made_up_years, district=made_up_district, assert_like=assert_like_the_records
    )
