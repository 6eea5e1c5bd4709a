"""The notes on what the districts' data lack, and on what they have that nothing uses."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from ...notes import Kind, Note, about
from ..columns import DEFAULTS, DISTRICTS
from ..records import Dataset, District, year_spans
from .cells import listed, quoted
from .unread import headings_to_use

_OTHER_COLUMNS = "other columns"


def data_warnings(dataset: Dataset, asked: Collection[str]) -> list[Any]:
    """The data's warnings in a run whose processes have `asked` for some columns by name."""
    kept = [note for note in dataset.warnings if getattr(note, "subject", "") != _OTHER_COLUMNS]
    return kept + unused_columns(dataset.districts, asked)


def unused_columns(districts: Sequence[District], asked: Collection[str] = ()) -> list[Note]:
    """A warning about further columns that no process asks for. One may be a misspelt known one."""
    names = dict.fromkeys(name for district in districts for name in district.other_columns)
    unused = [name for name in names if name not in asked]
    if not unused:
        return []
    given = [
        column.name
        for column in DISTRICTS.columns[1:]
        if column.name not in districts[0].defaulted
        and getattr(districts[0], column.name) is not None
    ]
    text = f"These columns of the districts table are not used: {listed(unused)}."
    return [Note(Kind.WARNING, _OTHER_COLUMNS, text + headings_to_use(unused, DISTRICTS, given))]


def notes_on(districts: Sequence[District], p: Mapping[str, Any]) -> list[Note]:
    """What was assumed about `districts`, and what their records lack."""
    gapped = [district for district in districts if district.years_not_counted]
    gaps = year_spans(gapped[0].years_not_counted) if len(gapped) == 1 else "some years"
    over_permitted = [
        district.name
        for district in districts
        if district.permitted_herd is not None
        and (district.counted_reindeer or 0) > district.permitted_herd
    ]
    return [
        *_defaults(districts),
        *about([each.name for each in gapped], Kind.NOTE, "gap", f"the counts lack {gaps}"),
        *about(
            over_permitted,
            Kind.WARNING,
            "permitted_herd",
            "the last count is above the permitted herd",
        ),
        *about(
            [district.name for district in districts if not district.has_mortality],
            Kind.NOTE,
            "herd.default_mortality",
            "the data give no traffic and predator mortality. Unless it is calibrated, it is "
            f"{p['herd.default_mortality'] * 100:g}% a year (herd.default_mortality)",
        ),
        *_correction(districts, p["herd.least_uncounted_share"]),
    ]


def defaults_in_use(district: District) -> list[str]:
    """The columns that hold a default that can matter."""
    return [
        name
        for name in district.defaulted
        if getattr(district, name) == DEFAULTS[name]  # Otherwise a setting has replaced it.
        if name != "arboreal_lichen_kg_ha" or district.arboreal_pasture_ha
    ]


def _defaults(districts: Sequence[District]) -> list[Note]:
    in_use = {district.name: defaults_in_use(district) for district in districts}
    values = [
        f"{name} = {'no' if default is False else format(default, 'g')}"
        for name, default in DEFAULTS.items()
        if any(name in names for names in in_use.values())
    ]
    lacking = [district for district, names in in_use.items() if names]
    finding = f"defaults stand in for missing values: {', '.join(values)}"
    return about(lacking, Kind.WARNING, "defaults", finding)


def _correction(districts: Sequence[District], least_share: float) -> Iterator[Note]:
    """The correction for uncounted animals, shown on the first district that has one."""
    for district in districts:
        counted, corrected = district.counted_reindeer, district.observed_reindeer(least_share)
        if not (counted and corrected) or corrected <= counted:
            continue
        last, missed = district.counts[-1], 1 - counted / corrected
        why = f"its count missed {missed:.0%} of the animals (uncounted_pct)."
        if missed > (last.uncounted_pct or 0) / 100 + 1e-9:
            why = (
                f"a count is taken to miss at least {least_share * 100:g}% of the animals "
                "(herd.least_uncounted_share), unless the column count_is_complete says yes."
            )
        yield Note(
            Kind.NOTE,
            "herd.least_uncounted_share",
            f"Herds are corrected for uncounted animals. District {quoted(district.name)} counted "
            f"{counted:,.0f} in {last.year}, and the model uses {corrected:,.0f}, because {why}",
        )
        return
