"""The reindeer model's own table."""

from functools import cache
from pathlib import Path

from .districts import district_parameters, scale_parameters
from .table import Parameter, Parameters

NO_BOUNDS = (-1e12, 1e12)
WASTAGE_NAMES = ("winter_at_0", "winter_at_1000", "summer_at_0", "summer_at_1000")
WASTAGE_LINES = tuple(f"wastage.{name}" for name in WASTAGE_NAMES)
FITTED_WASTAGE = (*WASTAGE_LINES, "wastage.proportional_share")
PUBLISHED_CONSTANT_WASTAGE = dict(zip(WASTAGE_LINES, (0.5, 0.5, 8.5, 8.5), strict=True))


@cache
def default_parameters() -> Parameters:
    """The shipped values, with the published linear wastage."""
    files = sorted(Path(__file__).parent.glob("*.toml"), key=lambda f: (f.stem != "reindeer", f))
    entries = [entry for file in files for entry in Parameters.from_toml(file).entries.values()]
    return Parameters([*entries, *district_parameters(), *scale_parameters()])


def own_argument(name: str, value: float, bounds: tuple[float, float] = NO_BOUNDS) -> Parameter:
    """The row of an argument of a user's function, named `process.argument`."""
    meaning = f"Argument of the function that replaces {name.partition('.')[0]}"
    return Parameter(name, "", meaning, "user", float(value), bounds)
