"""How often the 95% intervals of `uncertainty` cover a known truth.

Each made-up set has the 20 shipped districts with their counts and first surveys. Its second
surveys are what the model gives under the published linear wastage, with a random error. The true
optimal herds are those of `optimize` under that wastage. This tests the intervals, and not the
lichen equations, which the truth shares.

The method was chosen on sets from another seed. The study takes about ten minutes. Run as a script,
it takes the number of sets and a seed.
"""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reindeer_opt import Dataset, District, LichenSurvey, optimize, read_districts, uncertainty
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.hindcast import hindcast_path
from reindeer_opt.model.intervals import intervals_of
from reindeer_opt.model.values import Values

SETS, SEED = 200, 2032
DISTRICTS = ("11", "5", "18")
"""One without pasture rotation, and the two ends of those with it: most and least overstocked."""
LOG_ERROR, ERROR_KG_HA = 0.25, 80.0
IN_PROPORTION, OF_EQUAL_SIZE = "Errors of 25%", "Errors of 80 kg/ha"
TRUTH = Values(default_parameters())


def true_surveys(districts: Sequence[District]) -> np.ndarray:
    """Each district's second survey, had it no error."""
    intervals, _ = intervals_of(districts)
    return np.array([hindcast_path(interval, TRUTH, FLOATS)[-1] for interval in intervals])


def with_errors(lichen_kg_ha: np.ndarray, errors: str, random: np.random.Generator) -> np.ndarray:
    """The surveys as they might be measured. None finds less than 1 kg/ha."""
    if errors == IN_PROPORTION:
        return lichen_kg_ha * random.lognormal(0, LOG_ERROR, len(lichen_kg_ha))
    return np.maximum(lichen_kg_ha + random.normal(0, ERROR_KG_HA, len(lichen_kg_ha)), 1)


def intervals_from(districts: Sequence[District], surveys: np.ndarray) -> Iterator[tuple]:
    """The kind, name and ends of each interval, for `districts` with these second `surveys`."""
    made_up = []
    for district, lichen_kg_ha in zip(districts, surveys.tolist(), strict=True):
        first, second = district.surveys
        made_up.append(replace(district, surveys=(first, LichenSurvey(second.year, lichen_kg_ha))))
    # None of these intervals depends on the draws.
    result = uncertainty(DISTRICTS, data=Dataset(tuple(made_up)), draws=2)
    for row in result.rows.itertuples():
        yield "herd", row.district, row.reindeer_low, row.reindeer_high
    for row in result.tables["intervals"].query("quantity != 'modeling_efficiency'").itertuples():
        yield "wastage", row.quantity, row.low, row.high
        yield "profile", row.quantity, row.profile_low, row.profile_high


def coverage(sets: int = SETS, seed: int = SEED) -> pd.DataFrame:
    """A row for each kind of error and each interval. A missing interval counts as a miss."""
    districts, random = read_districts().districts, np.random.default_rng(seed)
    exact = true_surveys(districts)
    rows = [
        (errors, *interval)
        for errors in (IN_PROPORTION, OF_EQUAL_SIZE)
        for _ in range(sets)
        for interval in intervals_from(districts, with_errors(exact, errors, random))
    ]
    found = pd.DataFrame(rows, columns=["errors", "interval", "of", "low", "high"])
    truths = optimize(DISTRICTS).rows.set_index("district")["reindeer"].to_dict()
    truth = found["of"].map(lambda name: truths.get(name, TRUTH.get(f"wastage.{name}")))
    judged = found.assign(
        covers=truth.between(found["low"], found["high"]),
        too_low=found["high"] < truth,
        too_high=found["low"] > truth,
        ratio=(found["high"] / found["low"]).where(found["interval"] == "herd"),
    )
    groups = judged.groupby(["errors", "interval", "of"], sort=False, as_index=False)
    return groups.agg(
        coverage=("covers", "mean"),
        too_low=("too_low", "mean"),
        too_high=("too_high", "mean"),
        top_over_bottom=("ratio", "median"),
    )


def study(sets: int = SETS, seed: int = SEED) -> dict[str, pd.DataFrame]:
    """The coverage of each interval, and the herds' widths. Nothing has a published value."""
    table, claims = coverage(sets, seed), []
    for row in table.itertuples():
        what = f"district {row.of}'s herd" if row.interval == "herd" else row.of
        kind = "profile" if row.interval == "profile" else "interval"
        note = f"Too low in {row.too_low:.1%} of {sets} sets, and too high in {row.too_high:.1%}."
        claims.append((f"{row.errors}: coverage of the {kind} of {what}", row.coverage, note))
        if row.interval == "herd":
            claim = f"{row.errors}: top over bottom of the interval of {what}"
            claims.append((claim, row.top_over_bottom, "In the median set."))
    herds = table[table["interval"] == "herd"].groupby("errors", sort=False)["coverage"].mean()
    claims += [
        (f"{errors}: coverage of the three herds together", share, "")
        for errors, share in herds.items()
    ]
    frame = pd.DataFrame(claims, columns=["claim", "ours", "note"])
    return {"claims": frame.assign(published=np.nan, calibrated=False), "coverage": table}


if __name__ == "__main__":
    print(coverage(*map(int, sys.argv[1:])).round(3).to_string(index=False))
