"""`capacity` on ten times the years and surveys: district 11's counts, scaled and repeated.

The word after the colon is the short record, as years and surveys: `long_records:20x4`.
"""

from dataclasses import replace

import numpy as np

from reindeer_opt import Dataset, LichenSurvey, capacity, read_districts

_HERD_SHARE = 0.7
_LICHEN_KG_HA = 400
_SIZES = (
    "reindeer_after_slaughter",
    "adults_before_next_slaughter",
    "calves_before_next_slaughter",
)


def _holding_herds(record: str, times: int) -> np.ndarray:
    years, surveys = (times * int(number) for number in record.split("x"))
    (real,), random = read_districts().select("11"), np.random.default_rng(0)
    first, counts = 2020 - years, []
    for year in range(first, 2020):
        count = real.counts[year % len(real.counts)]
        sizes = {name: _HERD_SHARE * getattr(count, name) for name in _SIZES}
        counts.append(replace(count, year=year, **sizes))
    districts = [
        replace(
            real,
            name=str(copy),
            counts=tuple(counts),
            surveys=tuple(
                LichenSurvey(round(year), _LICHEN_KG_HA * random.lognormal(0, 0.2))
                for year in np.linspace(first, 2020, surveys)
            ),
        )
        for copy in range(3)
    ]
    return capacity(data=Dataset(tuple(districts))).rows["holding_herd"].to_numpy()


def prepare(record: str) -> None:
    """Do what is done once in a process, which would otherwise flatter the ratio."""
    capacity(1)


def baseline(record: str) -> np.ndarray:
    """Ten times the record."""
    return _holding_herds(record, 10)


def ours(record: str) -> np.ndarray:
    """The short record."""
    return _holding_herds(record, 1)


def agree(long: list[float], short: list[float], record: str) -> bool:
    """The same pasture has about the same holding herd, however long its record."""
    return bool(np.allclose(long, short, rtol=0.3))
