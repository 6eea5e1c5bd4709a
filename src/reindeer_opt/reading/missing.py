"""What stands in for data that are missing, and the notes that say so."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..districts.records import District, year_spans
from ..wording import InputWarning
from .parsing.cells import quoted


class Default(NamedTuple):
    """A column's default, and how much it matters."""

    value: Any
    effect_pct: float
    """The mean change in the optimal herd of the 20 shipped districts, when the default takes the
    place of their own values. `benchmarks/reading.py --defaults` measures it."""


# The medians of the 20 districts, rounded, but no arboreal lichen unless its area is given.
DEFAULTS = {
    "pasture_rotation": Default(False, 19),
    "feeding_kg_per_reindeer": Default(12.0, 0),
    "arboreal_pasture_ha": Default(0.0, 13),
    "arboreal_lichen_kg_ha": Default(9.0, 4.6),
    "relative_growth": Default(0.75, 11),
    "heavy_metal_growth_loss_pct": Default(0.0, 17),
    "infrastructure_pct": Default(5.0, 4.9),
}
_MOST_NAMED = 5
_MOST_DEFAULTS_NAMED = 3


def notes_on(districts: Sequence[District], p: Mapping[str, Any]) -> list[str]:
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
    names = [
        name
        for name, default in DEFAULTS.items()
        if name in district.defaulted and getattr(district, name) == default.value
        if name != "arboreal_lichen_kg_ha" or district.arboreal_pasture_ha
    ]
    return sorted(names, key=lambda name: -DEFAULTS[name].effect_pct)


def shown_default(name: str) -> str:
    """A column's default as a user would type it."""
    value = DEFAULTS[name].value
    return "no" if value is False else f"{value:g}"


def some_districts(districts: Sequence[District]) -> str:
    """The first few by name, for a sentence."""
    names = ", ".join(quoted(each.name) for each in districts[:_MOST_NAMED])
    more = f" and {len(districts) - _MOST_NAMED:,} more" if districts[_MOST_NAMED:] else ""
    return f"district{'s' if districts[1:] else ''} {names}{more}"


def _defaults(districts: Sequence[District]) -> Iterator[str]:
    lacking = [(each, names) for each in districts if (names := defaults_in_use(each))]
    ranked, short = [], []
    for name in sorted(DEFAULTS, key=lambda name: -DEFAULTS[name].effect_pct):
        if users := [each for each, names in lacking if name in names]:
            effect = DEFAULTS[name].effect_pct
            matters = f"{effect:g}%" if effect else "only where today's feeding is used"
            who = "" if len(users) == len(lacking) else f" in {some_districts(users)}"
            ranked.append(f"{name} = {shown_default(name)}{who} ({matters})")
            short.append(f"{name} = {shown_default(name)}")
    if ranked:
        more = len(short[_MOST_DEFAULTS_NAMED:])
        yield InputWarning(
            f"Defaults stand in for missing values of {some_districts([d for d, _ in lacking])}: "
            f"{', '.join(short[:_MOST_DEFAULTS_NAMED])}{f' and {more} more' * bool(more)}."
        )
        yield (
            f"The default that matters most comes first: {'; '.join(ranked)}. Each percentage is "
            "how far that default moves the optimal herd of the 20 Finnish districts, on average. "
            "The guide that `template` writes says how to estimate each value."
        )


def _mortality(districts: Sequence[District], default: float) -> Iterator[str]:
    if lacking := [each for each in districts if not each.has_mortality]:
        why = "Without herd counts"
        if any(each.counts for each in lacking):
            why = f"Without a figure for {some_districts(lacking)}"
        unless = ", except in results that take the losses from the counts, as the brief does"
        yield (
            f"{why}, traffic and predator mortality is taken to be {default * 100:g}% a year "
            f"(herd.default_mortality){unless * any(each.full_counts for each in lacking)}."
        )


def _gaps(districts: Sequence[District]) -> Iterator[str]:
    if gapped := [each for each in districts if each.years_not_counted]:
        which = "some years" if gapped[1:] else year_spans(gapped[0].years_not_counted)
        yield (
            f"The counts of {some_districts(gapped)} lack {which}. Means are over the years "
            "that are there."
        )


def _over_permitted(districts: Sequence[District]) -> Iterator[str]:
    limited = [each for each in districts if each.permitted_herd is not None]
    if over := [d for d in limited if (d.counted_reindeer or 0) > (d.permitted_herd or 0)]:
        yield InputWarning(f"The last count of {some_districts(over)} is above the permitted herd.")


def _correction(districts: Sequence[District], least_share: float) -> Iterator[str]:
    herds = [(each, herd) for each in districts if (herd := each.winter_herd(least_share))]
    if not (raised := [(each, herd) for each, herd in herds if herd.corrected > herd.counted]):
        return
    district, herd = raised[0]
    missed = 1 - herd.counted / herd.corrected
    why = f"its count missed {missed:.0%} of the animals (uncounted_pct)."
    if missed > (district.counts[-1].uncounted_pct or 0) / 100 + 1e-9:
        why = (
            f"a count is taken to miss at least {least_share * 100:g}% of the animals "
            "(herd.least_uncounted_share), unless the column count_is_complete says yes."
        )
    yield (
        f"Herds are corrected for uncounted animals. District {quoted(district.name)}"
        f"{', for one,' if raised[1:] else ''} counted {herd.counted:,.0f} in {herd.year}, and the "
        f"model uses {herd.corrected:,.0f}, because {why}"
    )
