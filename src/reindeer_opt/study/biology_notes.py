"""What a study says of its biology: where it fails the records, and what it has fitted."""

from collections.abc import Iterator, Sequence
from math import log

from ..districts.records import District
from ..estimation.biologies import CALF_LOSS, FED, FOOD, GRAZING, GROWTH, PAPER
from ..estimation.district_fit import fitted_values
from ..estimation.estimates import NORMAL_95
from ..estimation.herd.checks import herd_checks
from ..estimation.pasture.surveys import hindcast_misses
from ..model.algebra import TINY
from ..parameters.reindeer import unused_by
from ..wording import Caution, InputWarning, about, listed
from .study import Study

NOT_REFITTED = "The fitted values are not fitted again as parameters vary; a varied value wins."
_FIT_IT = "--biology fed or --biology foraging"
_TRACE = "fit.trace_lichen_kg_ha"
_MOST_GAPS = 10
_FAR_ERRORS = 3
"""A fit that misses a survey by this many of its errors has not explained it."""


def biology_notes(
    study: Study, districts: Sequence[District], varied: Sequence[str] = ()
) -> Iterator[str]:
    """Where the biology fails the counts or the surveys, falls back, or gives way to the user."""
    yield from _count_notes(study, districts)
    yield from pasture_notes(study, districts)
    if study.biology == PAPER:
        return
    unfitted = [each.name for each in districts if not len(study.history(each).winters.year)]
    yield from about(
        unfitted,
        "the herd falls back to the paper biology, since a fit needs a lichen survey and at least "
        "one count of calves",
        Caution,
    )
    in_the_fit = {n for n in study.parameters if not study.parameters.entries[n].future_only}
    stale = [name for name in varied if name in in_the_fit - unused_by("validate")]
    if stale and any(map(study.fitted, districts)):
        yield InputWarning(
            f"Each district was fitted once, and is not fitted again as {listed(stale)} varies. "
            "`optimize --set` would fit it again, and can give another herd."
        )
    if len(unfitted) == len(districts):
        return
    names = {CALF_LOSS, FOOD[study.biology]}.union(*map(study.fitted, districts))
    if given := sorted(filter(study.parameters.is_users, names - {GRAZING, GROWTH})):
        yield f"You set {', '.join(given)}, so your value stands in place of a fitted one."
    food = (
        "as bought feed, which comes on top of today's reported feed"
        if study.biology == FED
        else "as free plants"
    )
    yield (
        f"The {study.biology} biology takes the winter food that the data do not show {food}. "
        "The counts cannot choose between fed and foraging, so trust what holds under both."
    )


def _count_notes(study: Study, districts: Sequence[District]) -> Iterator[str]:
    few, many, dying = list[str](), list[str](), list[str]()
    for district in districts:
        values = fitted_values(study.fitted(district), study.parameters)
        calves, survival = herd_checks(study.history(district), values)
        if calves.fits is False:
            (few if calves.predicted < calves.observed else many).append(district.name)
        if survival.fits is False and survival.predicted < survival.observed:
            dying.append(district.name)
    faults = [
        f"{fault} in district{'s' * (len(names) > 1)} {listed(names)}"
        for fault, names in (
            ("too few calves", few),
            ("too many calves", many),
            ("too many winter deaths", dying),
        )
        if names
    ]
    if faults:
        remedy = f" {_FIT_IT} fits the model to them." * (study.biology == PAPER)
        yield (
            f"The {study.biology} biology fails the herd counts, with {'; '.join(faults)}. "
            f"Do not rely on its herd or revenue there.{remedy}"
        )


def pasture_notes(study: Study, districts: Sequence[District]) -> Iterator[str]:
    """Where the lichen model does not follow the surveys, and what the fit could not use."""
    yield from (_unfitted_notes if study.biology == PAPER else _fit_notes)(study, districts)
    yield from gap_notes(study, districts)


def gap_notes(study: Study, districts: Sequence[District]) -> list[str]:
    """What the hindcasts of `districts` leave out or fill in."""
    notes = [note for each in districts for note in study.history(each).gaps]
    more = [f"{len(notes) - _MOST_GAPS:,} more hindcasts have gaps."] if notes[_MOST_GAPS:] else []
    return notes[:_MOST_GAPS] + more


def _unfitted_notes(study: Study, districts: Sequence[District]) -> Iterator[str]:
    p = study.parameters
    settings = (name for name in p if name.startswith(("fit.", "default_spread.")))
    if given := [name for name in settings if p.entries[name].status == "user"]:
        yield InputWarning(f"Setting {', '.join(given)} has no effect on the paper biology.")
    misses = {each.name: hindcast_misses(study.history(each))[-1:] for each in districts}
    for sign, found, risk in ((1, "less", "large"), (-1, "more", "small")):
        yield from about(
            [name for name, last in misses.items() if last and sign * last[0] > NORMAL_95],
            f"the last survey found far {found} lichen than the paper biology predicts, so its "
            f"herd is probably too {risk}. --biology fed learns from the surveys",
            Caution,
        )


def _fit_notes(study: Study, districts: Sequence[District]) -> Iterator[str]:
    unexplained, traces = [], []
    for district in districts:
        fit = study.pasture_fit(district)
        misses = (abs(log(fit.past[s.year][0] / s.kg_ha + TINY)) / s.error for s in fit.surveys)
        if max(misses, default=0) > _FAR_ERRORS:
            unexplained.append(district.name)
        if any(s.lichen_kg_ha < study.parameters[_TRACE] for s in district.surveys):
            traces.append(district.name)
    yield from about(
        unexplained,
        "no likely grazing or growth explains the surveys, so do not rely on the answer. Check "
        "the surveys' methods and errors, the counts and the pasture's area",
        InputWarning,
    )
    yield from about(
        traces,
        f"a survey of almost no lichen is read as {study.parameters[_TRACE]:g} kg/ha ({_TRACE})",
        InputWarning,
    )
    dated = {name for change in study.changes for name in change}
    given = [name for name in (GRAZING, GROWTH) if study.parameters.is_users(name) or name in dated]
    if given and any(study.history(each).intervals for each in districts):
        yield InputWarning(
            f"Your {' and '.join(given)} replaces the fitted value, and does not multiply it. For "
            "slower growth in the future, set district_scale.relative_growth."
        )
