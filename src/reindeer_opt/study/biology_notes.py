"""What a study says of its biology: where it fails the records, and what it has fitted."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..districts.records import District
from ..estimation.biologies import CALF_LOSS, FED, FOOD, GRAZING, GROWTH, PAPER
from ..estimation.estimates import NORMAL_95
from ..estimation.herd.checks import CALF_TOLERANCE, check_calves, check_survival
from ..estimation.pasture.fit import hindcast_misses
from ..parameters.reindeer import unused_by
from ..wording import Caution, InputWarning, about, listed
from .study import Study

NOT_REFITTED = "The fitted values are not fitted again as parameters vary; a varied value wins."
_TRACE = "fit.trace_lichen_kg_ha"
_MOST_GAPS = 10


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
    calves = {each.name: check_calves(study.history(each), study.biology) for each in districts}
    if study.biology != PAPER:
        yield from about(
            [name for name, check in calves.items() if check.fits is False],
            "fitted to the early counts alone, the model missed the later calves. See `validate`",
        )
        return
    faults = defaultdict(list)
    for district in districts:
        check, survival = calves[district.name], check_survival(study.history(district))
        if check.fits is False and abs(excess := check.predicted - check.observed) > CALF_TOLERANCE:
            faults["too many calves" if excess > 0 else "too few calves"].append(district.name)
        if survival.fits is False and survival.predicted < survival.observed:
            faults["too many winter deaths"].append(district.name)
    failed = [d.name for d in districts if any(d.name in names for names in faults.values())]
    yield from about(
        failed,
        "the paper biology does not match the herd counts, so do not rely on its herd or revenue. "
        "--biology fed fits them",
        Caution,
    )
    for fault, names in faults.items():
        yield from about(names, f"the paper biology gives {fault}")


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
            f"the last survey found far {found} lichen than the paper biology predicts, so the "
            f"herd that it advises is probably too {risk}. --biology fed learns from the surveys",
            Caution,
        )


def _fit_notes(study: Study, districts: Sequence[District]) -> Iterator[str]:
    trace_kg_ha = study.parameters[_TRACE]
    yield from about(
        [each.name for each in districts if not study.pasture_fit(each).explains_surveys],
        "no likely grazing or growth explains the surveys, so do not rely on the answer. Check "
        "the surveys' methods and errors, the counts and the pasture's area",
        InputWarning,
    )
    yield from about(
        [d.name for d in districts if any(s.lichen_kg_ha < trace_kg_ha for s in d.surveys)],
        f"a survey of almost no lichen is read as {trace_kg_ha:g} kg/ha ({_TRACE})",
        InputWarning,
    )
    yield from about(
        [
            d.name
            for d in districts
            if d.counts and d.surveys[1 + len(study.history(d).intervals) :]
        ],
        "too many counts are missing between two surveys for the fit to compare them",
        InputWarning,
    )
    dated = {name for change in study.changes for name in change}
    given = [name for name in (GRAZING, GROWTH) if study.parameters.is_users(name) or name in dated]
    if given and any(study.history(each).intervals for each in districts):
        yield InputWarning(
            f"Your {' and '.join(given)} replaces the fitted value, and does not multiply it. For "
            "slower growth in the future, set district_scale.relative_growth."
        )
