"""The notes on what stands in for data that are missing."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any

from ...notes import Kind, Note
from ..columns import DEFAULTS, DISTRICTS
from ..records import District, year_spans
from .cells import quoted

_BY_EFFECT = sorted(
    (DISTRICTS[name] for name in DEFAULTS), key=attrgetter("default_effect_pct"), reverse=True
)
_MOST_NAMED = 5
_MOST_DEFAULTS_NAMED = 3


def notes_on(districts: Sequence[District], p: Mapping[str, Any]) -> list[Note]:
    """What was assumed about `districts`, and what their records lack."""
    return [
        *_defaults(districts),
        *_mortality(districts, p["herd.default_mortality"]),
        *_gaps(districts),
        *_over_permitted(districts),
        *_correction(districts, p["herd.least_uncounted_share"]),
    ]


def defaults_in_use(district: District) -> list[str]:
    """The columns that hold a default that can matter, the one that matters most first."""
    return [
        column.name
        for column in _BY_EFFECT
        if column.name in district.defaulted and getattr(district, column.name) == column.default
        if column.name != "arboreal_lichen_kg_ha" or district.arboreal_pasture_ha
    ]


def some_districts(districts: Sequence[District]) -> str:
    """The first few by name, for a sentence."""
    names = ", ".join(quoted(district.name) for district in districts[:_MOST_NAMED])
    more = f" and {len(districts) - _MOST_NAMED:,} more" if districts[_MOST_NAMED:] else ""
    return f"district{'s' if districts[1:] else ''} {names}{more}"


def _defaults(districts: Sequence[District]) -> Iterator[Note]:
    in_use = {district.name: defaults_in_use(district) for district in districts}
    lacking = [district for district in districts if in_use[district.name]]
    ranked, short = [], []
    for column in _BY_EFFECT:
        users = [district for district in lacking if column.name in in_use[district.name]]
        if users:
            effect = column.default_effect_pct
            matters = f"{effect:g}%" if effect else "only where today's feeding is used"
            who = "" if len(users) == len(lacking) else f" in {some_districts(users)}"
            value = "no" if column.default is False else f"{column.default:g}"
            ranked.append(f"{column.name} = {value}{who} ({matters})")
            short.append(f"{column.name} = {value}")
    if ranked:
        more = len(short[_MOST_DEFAULTS_NAMED:])
        yield Note(
            Kind.WARNING,
            "defaults",
            f"Defaults stand in for missing values of {some_districts(lacking)}: "
            f"{', '.join(short[:_MOST_DEFAULTS_NAMED])}{f' and {more} more' if more else ''}.",
        )
        yield Note(
            Kind.NOTE,
            "defaults",
            f"The default that matters most comes first: {'; '.join(ranked)}. Each percentage is "
            "how far that default moves the optimal herd of the 20 Finnish districts, on average. "
            "The guide that `template` writes says how to estimate each value.",
        )


def _mortality(districts: Sequence[District], default: float) -> Iterator[Note]:
    lacking = [district for district in districts if not district.has_mortality]
    if not lacking:
        return
    why, unless = "Without herd counts", ""
    if any(district.counts for district in lacking):
        why = f"Without a figure for {some_districts(lacking)}"
    if any(district.full_counts for district in lacking):
        unless = ", except in results that take the losses from the counts, as the brief does"
    yield Note(
        Kind.NOTE,
        "herd.default_mortality",
        f"{why}, traffic and predator mortality is taken to be {default * 100:g}% a year "
        f"(herd.default_mortality){unless}.",
    )


def _gaps(districts: Sequence[District]) -> Iterator[Note]:
    gapped = [district for district in districts if district.years_not_counted]
    if gapped:
        which = "some years" if gapped[1:] else year_spans(gapped[0].years_not_counted)
        yield Note(
            Kind.NOTE,
            "gap",
            f"The counts of {some_districts(gapped)} lack {which}. Means are over the years "
            "that are there.",
        )


def _over_permitted(districts: Sequence[District]) -> Iterator[Note]:
    over = [
        district
        for district in districts
        if district.permitted_herd is not None
        and (district.counted_reindeer or 0) > district.permitted_herd
    ]
    if over:
        text = f"The last count of {some_districts(over)} is above the permitted herd."
        yield Note(Kind.WARNING, "permitted_herd", text)


def _correction(districts: Sequence[District], least_share: float) -> Iterator[Note]:
    herds = [(district, district.winter_herd(least_share)) for district in districts]
    raised = [
        (district, herd) for district, herd in herds if herd and herd.corrected > herd.counted
    ]
    if not raised:
        return
    district, herd = raised[0]
    missed = 1 - herd.counted / herd.corrected
    why = f"its count missed {missed:.0%} of the animals (uncounted_pct)."
    if missed > (district.counts[-1].uncounted_pct or 0) / 100 + 1e-9:
        why = (
            f"a count is taken to miss at least {least_share * 100:g}% of the animals "
            "(herd.least_uncounted_share), unless the column count_is_complete says yes."
        )
    yield Note(
        Kind.NOTE,
        "herd.least_uncounted_share",
        f"Herds are corrected for uncounted animals. District {quoted(district.name)}"
        f"{', for one,' if raised[1:] else ''} counted {herd.counted:,.0f} in {herd.year}, and the "
        f"model uses {herd.corrected:,.0f}, because {why}",
    )
