"""How the time to read district data grows, and how much defaults and filled gaps matter."""

import argparse
import csv
import random
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from reindeer_opt import Dataset, District, InputError, estimate, optimize, read_districts
from reindeer_opt.inputs.columns import DEFAULTS, TABLES

SIZES = ((100, 13), (1000, 13), (10_000, 13), (260, 500), (10_001, 13), (260, 501))


def write_districts(folder: Path, districts: int, years: int) -> int:
    """Write the three tables with random counts, and give their number of rows."""
    draw = partial(random.Random(0).randrange, 1000, 8000)
    names, first = range(districts), 2020 - years
    tables: tuple[list[tuple[object, ...]], ...] = (
        [(name, "no", 12, 20 * draw(), draw(), 6, 0.7, 0, 3.4) for name in names],
        [
            (name, year, draw(), draw(), draw(), 3, 0)
            for name in names
            for year in range(first, 2020)
        ],
        [(name, year, draw()) for name in names for year in (first, 2020)],
    )
    for table, rows in zip(TABLES, tables, strict=True):
        with (folder / f"{table.name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([[column.name for column in table.core], *rows])
    return sum(map(len, tables))


def read_plainly(folder: Path) -> None:
    """The baseline: every row as a dictionary of text, with nothing checked."""
    for path in folder.iterdir():
        with path.open(newline="") as file:
            list(csv.DictReader(file))


def seconds(read: Callable[[Path], object], folder: Path) -> float:
    """The least processor time of three readings, or of three refusals."""
    times = []
    for _ in range(3):
        start = time.process_time()
        with suppress(InputError):
            read(folder)
        times.append(time.process_time() - start)
    return min(times)


def default_effects() -> None:
    """Print how far each default moves the optimal herds from those of the districts' own data."""
    districts = read_districts().districts

    def herds(**changes: object) -> object:
        changed = Dataset(tuple(replace(district, **changes) for district in districts))
        result = optimize(data=changed)
        assert result.ok
        return result.rows["reindeer"]

    own = herds()
    cases = {name: {name: default} for name, default in DEFAULTS.items()}
    cases["all of them"] = DEFAULTS
    print(f"{'default':28} mean %  most %")
    for name, changes in cases.items():
        change_pct = 100 * abs(herds(**changes) / own - 1)
        print(f"{name:28} {change_pct.mean():6.2g} {change_pct.max():7.0f}")


def filling_effects() -> None:
    """Print how far the hindcast lichen moves when counts are taken away and filled in again."""
    districts = read_districts().districts

    def winter_only(district: District) -> tuple:
        unknown = {"adults_before_next_slaughter": None, "calves_before_next_slaughter": None}
        return tuple(replace(count, **unknown) for count in district.counts)

    cases = {
        "every count": lambda district: district.counts,
        "every other year": lambda district: district.counts[::2],
        "the last 5 of 13 years": lambda district: district.counts[-5:],
        "the winter herd alone": winter_only,
    }
    print(f"{'kept':24} mean %  most %  efficiency")
    whole = estimate().rows["predicted_lichen_kg_ha"]
    for name, kept in cases.items():
        thinned = tuple(
            replace(district, counts=kept(district), fill_gaps=True) for district in districts
        )
        result = estimate(data=Dataset(thinned))
        change_pct = 100 * abs(result.rows["predicted_lichen_kg_ha"] / whole - 1)
        efficiency = result.summary["modeling_efficiency"]
        print(f"{name:24} {change_pct.mean():6.1f} {change_pct.max():7.1f} {efficiency:11.2f}")


def times() -> None:
    """Print one line for each size. The last two are past a limit."""
    print("districts  years     rows  seconds  µs a row  times csv")
    for districts, years in SIZES:
        with tempfile.TemporaryDirectory() as name:
            rows = write_districts(Path(name), districts, years)
            ours, baseline = (seconds(read, Path(name)) for read in (read_districts, read_plainly))
        print(
            f"{districts:9,} {years:6} {rows:8,} {ours:8.2f} "
            f"{ours / rows * 1e6:9.1f} {ours / baseline:10.1f}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, measure in (("--defaults", default_effects), ("--gaps", filling_effects)):
        parser.add_argument(flag, dest="measure", action="store_const", const=measure)
    (parser.parse_args().measure or times)()
