"""One district's settings, resolved once: in its past, today and in its future.

Today is the year of its last record. A change before that is history, which the fit sees in its own
years. A `district.…` value with no year is a what-if, which holds from today on.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..errors import InputError
from ..model.economy import SUBSIDY_CAP
from ..model.intervals import Era
from ..model.site import CROWDING, KEEP_TO_PERMITTED, permitted_reindeer, reference_reindeer
from ..model.values import Process, Values
from .parameters.reindeer import district_parameters
from .parameters.scenario import Overrides, new_values, require_once_a_year, stages_of
from .parameters.table import Parameters
from .records import District
from .settings import COLUMN_PREFIXES, MOST_YEARS_AHEAD, Settings, applies_to, has_begun, is_past

PRICES = {
    "economy.meat_price": "meat_price_eur_kg",
    "economy.feed_price": "feed_price_eur_kg",
    "economy.subsidy": "subsidy_eur_per_reindeer",
}
_COLUMN_PARAMETERS = [entry.name for entry in district_parameters()]
_COSTED_AREA = "economy.costed_pasture_ha"


class Period(NamedTuple):
    """The conditions from today, or from a future change, to the next change."""

    from_year: int
    """Counted from today, which is year 0."""
    district: District
    """With the what-ifs."""
    parameters: Parameters
    """They tell what the user has set."""
    p: Values
    """The same values, with those that follow from the district's columns."""


@dataclass(frozen=True)
class Timeline:
    """A district with all its settings, before any fit."""

    as_read: District
    undated: Parameters
    """The parameters before any dated change, with any that were set for this district alone."""
    past: tuple[Overrides, ...]
    """The changes within the records, in order of year."""
    eras: tuple[Era, ...]
    """The conditions after each of those."""
    periods: tuple[Period, ...]
    """Today's conditions, and then those after each future change."""

    @property
    def today(self) -> Period:
        return self.periods[0]


def timeline_of(
    district: District, settings: Settings, processes: Mapping[str, Process], over_years: bool
) -> Timeline:
    """Place the `settings` in the time of `district`. Only a run `over_years` has a future."""
    undated, past, eras = past_of(district, settings, processes)
    later = [
        change
        for change in settings.changes
        if applies_to(change, district) and change["from_year"] is not None
        if not is_past(change, district) and (over_years or has_begun(change, district))
    ]
    recorded, now = district, undated
    if eras:
        _, recorded, moved = eras[-1]
        # A value that only stood in for a column which the data lack was the value before.
        outdated = set(district.defaulted) - set(recorded.defaulted)
        now = undated.with_values(
            {name: value for name, value in moved.items() if name in undated}
            | {f"district.{column}": None for column in outdated}
        )
    by_year = {0: now} | _future(later, now, district)
    districts = {year: adjusted(recorded, parameters) for year, parameters in by_year.items()}
    defaults = {_COSTED_AREA: recorded.lichen_pasture_ha}
    periods = [
        Period(year, districts[year], given, _values(districts[year], given, processes, defaults))
        for year, given in by_year.items()
    ]
    return Timeline(district, undated, past, eras, tuple(_with_subsidy_cap(periods)))


def past_of(
    district: District, settings: Settings, processes: Mapping[str, Process]
) -> tuple[Parameters, tuple[Overrides, ...], tuple[Era, ...]]:
    """The `undated`, `past` and `eras` of a district's `Timeline`, all that a hindcast needs."""
    undated = settings.parameters
    own = [change for change in settings.changes if applies_to(change, district)]
    for change in own:
        if change["from_year"] is None:
            undated = undated.with_values(new_values(change))
    past = sorted((c for c in own if is_past(c, district)), key=lambda c: int(c["from_year"]))
    return undated, tuple(past), _eras(district, undated, past, processes)


def _eras(
    district: District,
    start: Parameters,
    past: Sequence[Overrides],
    processes: Mapping[str, Process],
) -> tuple[Era, ...]:
    """The conditions from each calendar year in which something changed."""
    if not past:
        return ()
    parameters, eras = _without_what_ifs(start, district), {}
    named: set[str] = set()
    for change in past:
        year, values = change["from_year"], new_values(change)
        parameters = parameters.with_values(values)
        named |= {start.entry_of(name).name for name in values}
        moved = {n: parameters[n] for n in sorted(named) if not n.startswith(COLUMN_PREFIXES)}
        # A winter whose own feed was recorded keeps it.
        changed = replace(adjusted(district, parameters), counts=district.counts)
        still_missing = [c for c in district.defaulted if f"district.{c}" not in named]
        changed = replace(changed, defaulted=tuple(still_missing))
        eras[year] = Era(year, changed, moved | column_values(changed, processes))
    return tuple(eras.values())


def _without_what_ifs(parameters: Parameters, district: District) -> Parameters:
    """`parameters` with no change to a column, except a value for one that the data lack."""
    facts = {f"district.{column}" for column in district.defaulted}
    unchanged = {
        name: None if name.startswith("district.") else 1
        for name in parameters
        if name.startswith(COLUMN_PREFIXES) and name not in facts
    }
    return parameters.with_values(unchanged, status="assumed")


def _future(
    changes: Sequence[Overrides], start: Parameters, district: District
) -> dict[int, Parameters]:
    """Each year from today in which `changes` come, with all parameters from then on."""
    # A calendar year and a number of years from today may turn out to be the same year.
    written = {_from_today(c["from_year"], district): c["from_year"] for c in changes}
    counted = [{**c, "from_year": _from_today(c["from_year"], district)} for c in changes]
    require_once_a_year([c | {"from_year": written[c["from_year"]]} for c in counted])
    return stages_of(start, counted)


def _from_today(year: int, district: District) -> int:
    if year <= MOST_YEARS_AHEAD:
        return year
    if district.start_year is None:
        raise InputError(
            f"A change from {year} cannot be placed, since district {district.name} has no dated "
            "records. Give the number of years from the start."
        )
    return year - district.start_year


def adjusted(district: District, p: Parameters) -> District:
    """`district` with the `district.…` values and the `district_scale.…` factors applied."""
    columns: dict[str, Any] = {}
    for name in _COLUMN_PARAMETERS:
        column = name.removeprefix("district.")
        factor = p.get(f"district_scale.{column}", 1)
        if p[name] is None and factor == 1:
            continue
        value = getattr(district, column) if p[name] is None else p[name]
        if column == "permitted_herd" and value is None:
            uncounted = p["herd.least_uncounted_share"]
            value = _required_permit(district, p) / district.count_correction(uncounted)
        try:
            columns[column] = value if factor == 1 else p.entries[name].parse(factor * value)
        except InputError as error:
            raise InputError(f"District {district.name}, once scaled: {error}") from None
    if "feeding_kg_per_reindeer" in columns and district.counts:
        # The last count's own feed would otherwise stand for today's.
        fed = p["district.feeding_kg_per_reindeer"]
        today = p["district_scale.feeding_kg_per_reindeer"] * (
            district.feeding_today_kg if fed is None else fed
        )
        if (last := district.counts[-1]).feeding_kg_per_reindeer is not None:
            columns["counts"] = (
                *district.counts[:-1],
                replace(last, feeding_kg_per_reindeer=today),
            )
    if not columns:
        return district
    still_missing = tuple(name for name in district.defaulted if p.get(f"district.{name}") is None)
    return replace(district, **columns, defaulted=still_missing)


def column_values(district: District, processes: Mapping[str, Process]) -> dict[str, float]:
    """The columns that a user's functions ask for, each as the value `column.NAME`."""
    values, numbers = {}, district.numbers if processes else {}
    for name, process in processes.items():
        for column in process.columns:
            if column not in numbers:
                raise InputError(
                    f"Your function for {name} asks for the column {column}, but district "
                    f"{district.name} has no value in it."
                )
            values[f"column.{column}"] = numbers[column]
    return values


def _values(
    district: District, given: Parameters, processes: Mapping[str, Process], defaults: Overrides
) -> Values:
    """What the equations take in `district`. A price that the user has set wins over its own."""
    _require_consistent(district, given)
    own = {name: getattr(district, column) for name, column in PRICES.items()} | dict(defaults)
    values = given.as_dict() | column_values(district, processes)
    values |= {n: value for n, value in own.items() if value is not None and not given.is_users(n)}
    if given.is_users("plan.max_herd_change") and not given.is_users("advice.max_herd_change"):
        # One limit on the herd's yearly change serves both, unless the advice is given its own.
        values["advice.max_herd_change"] = given["plan.max_herd_change"]
    if given[KEEP_TO_PERMITTED] or given[SUBSIDY_CAP]:
        permitted = _required_permit(district, given)
        if given[KEEP_TO_PERMITTED]:
            most = given["limits.max_herd"]
            values["limits.max_herd"] = permitted if most is None else min(most, permitted)
    return Values(values, processes)


def _with_subsidy_cap(periods: Sequence[Period]) -> Sequence[Period]:
    """Where there is a permitted herd, the subsidy stops at it, unless the user says otherwise."""
    has_permit = any(period.district.permitted_herd is not None for period in periods)
    has_subsidy = any(period.p["economy.subsidy"] for period in periods)
    if not (has_permit and has_subsidy) or periods[0].parameters.is_users(SUBSIDY_CAP):
        return periods
    return [period._replace(p=period.p | {SUBSIDY_CAP: True}) for period in periods]


def _require_consistent(district: District, p: Parameters) -> None:
    """Refuse values that are each in their range, but do not go together."""
    p.require_same_ages()
    if p[CROWDING] and reference_reindeer(district, p) is None:
        raise InputError(
            f"Crowding is measured from today's herd, and district {district.name} has no count. "
            "Set crowding.reference_herd."
        )
    if (p["plan.lichen_target_kg_ha"] is None) != (p["plan.lichen_target_year"] is None):
        raise InputError(
            "A lichen target needs both plan.lichen_target_kg_ha and plan.lichen_target_year."
        )


def _required_permit(district: District, p: Parameters) -> float:
    if (permitted := permitted_reindeer(district, p)) is None:
        raise InputError(
            f"District {district.name} has no permitted herd, and no count to stand in for it. "
            "Add the column permitted_herd, or set district.permitted_herd."
        )
    return permitted
