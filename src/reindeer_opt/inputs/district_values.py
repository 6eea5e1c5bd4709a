"""Parameters that change a district's columns, and columns that change parameters."""

from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..model.economy import SUBSIDY_CAP
from ..model.site import CROWDING, KEEP_TO_PERMITTED, permitted_reindeer, reference_reindeer
from .parameters.table import Parameters
from .records import District

PRICES = {
    "economy.meat_price": "meat_price_eur_kg",
    "economy.feed_price": "feed_price_eur_kg",
    "economy.subsidy": "subsidy_eur_per_reindeer",
}


def adjusted(district: District, p: Parameters) -> District:
    """`district` with the `district.…` values and the `district_scale.…` factors applied."""
    columns: dict[str, Any] = {}
    for name in (name for name in p if name.startswith("district.")):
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


def own_values(district: District, p: Parameters) -> dict[str, Any]:
    """The values that follow from a district's columns. A price that the user has set wins."""
    values = {
        name: price
        for name, column in PRICES.items()
        if (price := getattr(district, column)) is not None and not p.is_users(name)
    }
    if p[CROWDING] and reference_reindeer(district, p) is None:
        raise InputError(
            f"Crowding is measured from today's herd, and district {district.name} has no count. "
            "Set crowding.reference_herd."
        )
    if p[KEEP_TO_PERMITTED] or p[SUBSIDY_CAP]:
        permitted = _required_permit(district, p)
        if p[KEEP_TO_PERMITTED]:
            most = p["limits.max_herd"]
            values["limits.max_herd"] = permitted if most is None else min(most, permitted)
    return values


def _required_permit(district: District, p: Parameters) -> float:
    if (permitted := permitted_reindeer(district, p)) is None:
        raise InputError(
            f"District {district.name} has no permitted herd, and no count to stand in for it. "
            "Add the column permitted_herd, or set district.permitted_herd."
        )
    return permitted
