import math
from dataclasses import replace

import pytest

from reindeer_opt import Dataset, LichenSurvey, estimate, read_districts


def by_hand(district, lichen, years, wastage, proportional=False, intake_scale=800):
    """The hindcast written out apart from the package, with the shipped values."""
    winter_0, winter_1000, summer_0, summer_1000 = wastage
    need = 0.84 * 68**0.75
    counts = {count.year: count for count in district.counts}
    growth_rate = district.relative_growth * (1 - district.heavy_metal_growth_loss_pct / 100)
    spring_days, snow_free = (28, 0) if district.pasture_rotation else (31, 1)
    for count in (counts[year] for year in years):
        counted = 1 - max(0.1, count.uncounted_pct / 100)
        herd = count.reindeer_after_slaughter / counted
        adults = count.adults_before_next_slaughter / counted
        calves = count.calves_before_next_slaughter / counted
        arboreal = district.arboreal_pasture_ha * district.arboreal_lichen_kg_ha
        easy = (10 * district.feeding_kg_per_reindeer * herd + 10.8 * arboreal) / (
            181 * need * herd
        )
        winter = max(0, winter_0 + (winter_1000 - winter_0) * lichen / 1000)
        summer = max(0, summer_0 + (summer_1000 - summer_0) * lichen / 1000)
        seasons = [
            (181 * math.exp(-0.25 * min(easy, 1)) * herd, winter),
            (spring_days * 0.57 * adults, summer / 2),
            (snow_free * 120 * 0.26 * (adults + 0.4 * calves), summer),
            (snow_free * 33 * 0.57 * (adults + 0.65 * calves), summer / 2),
        ]
        for season, (animal_days, wasted) in enumerate(seasons):
            growth = growth_rate * lichen * ((1 + lichen / 100.5832) ** -0.0853 - 0.7008)
            removal = animal_days * need / 10.8 / district.lichen_pasture_ha
            if proportional:
                removal *= wasted * lichen / 1000
            else:
                removal *= 1 - math.exp(-lichen / intake_scale)
                removal *= 1 + wasted + district.infrastructure_pct / 25
            lichen = lichen * math.exp(-removal / lichen) + (growth if season == 2 else 0)
    return lichen


@pytest.fixture(scope="session")
def hindcast_by_hand():
    return by_hand


@pytest.fixture(scope="session")
def districts():
    return read_districts().districts


@pytest.fixture(scope="session")
def linear():
    return estimate()


@pytest.fixture(scope="session")
def planted(districts):
    """Make data whose surveys follow, year by year, the wastage given for that year."""

    def make(wastage_until, **options):
        made = []
        for district in districts:
            surveys = [district.surveys[0]]
            for year, wastage in wastage_until.items():
                years = range(surveys[-1].year, year)
                lichen = by_hand(district, surveys[-1].lichen_kg_ha, years, wastage, **options)
                surveys.append(LichenSurvey(year, lichen))
            made.append(replace(district, surveys=tuple(surveys)))
        return Dataset(tuple(made))

    return make
