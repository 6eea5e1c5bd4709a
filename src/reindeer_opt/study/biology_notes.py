"""What a study says of its biology: where it fails the records, and what it has fitted."""

from collections.abc import Iterator, Sequence

from ..districts.records import District
from ..estimation.biologies import CALF_LOSS, FED, FOOD, GROWTH, PAPER
from ..estimation.district_fit import fitted_values
from ..estimation.herd.checks import herd_checks
from ..estimation.pasture.surveys import Miss, contradiction
from ..wording import about, listed
from .study import Study

NOT_REFITTED = "The fitted values are not fitted again as parameters vary; a varied value wins."
_FIT_IT = "--biology fed or --biology foraging"
_ERROR = "fit.lichen_error_kg_ha"
_MOST_GAPS = 10


def biology_notes(
    study: Study, districts: Sequence[District], varied: Sequence[str] = ()
) -> Iterator[str]:
    """Where the biology fails the counts or the surveys, falls back, or gives way to the user."""
    yield from _count_notes(study, districts)
    yield from survey_notes(study, districts)
    if study.biology == PAPER:
        settings = (name for name in study.parameters if name.startswith("fit."))
        # The lichen error also decides which surveys contradict the hindcast.
        given = [name for name in settings if study.parameters.is_users(name) and name != _ERROR]
        if given:
            yield f"Setting {', '.join(given)} has no effect on the paper biology."
        return
    unfitted = [each.name for each in districts if not len(study.history(each).winters.year)]
    yield from about(
        unfitted,
        "the herd falls back to the paper biology, since a fit needs a lichen survey and at least "
        "one count of calves",
    )
    if len(unfitted) == len(districts):
        return
    names = {CALF_LOSS, FOOD[study.biology], GROWTH}.union(*map(study.fitted, districts))
    if given := sorted(filter(study.parameters.is_users, names)):
        yield f"You set {', '.join(given)}, so your value stands in place of a fitted one."
    if varied:
        yield NOT_REFITTED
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


def survey_notes(study: Study, districts: Sequence[District]) -> list[str]:
    """Where the surveys contradict the hindcast, and what the biology does about it."""
    found = {each.name: miss for each in districts if (miss := contradiction(study.history(each)))}
    notes = []
    for too_high, risk in ((True, "too large"), (False, "too small")):
        misses = {name: miss for name, miss in found.items() if (miss.kg_ha > 0) == too_high}
        if not misses:
            continue
        if study.biology == PAPER:
            outcome = f"The advised herd is probably {risk}; {_FIT_IT} corrects the growth"
        elif study.parameters.is_users(GROWTH):
            outcome = f"The advised herd is probably {risk}"
        else:
            outcome = f"The growth is corrected part of the way ({GROWTH})"
        name = max(misses, key=lambda each: abs(misses[each].kg_ha))
        where = f"in {name}, " * (len(misses) > 1)
        notes += about(
            list(misses),
            f"the lichen surveys contradict the hindcast ({where}{_told(misses[name])}). {outcome}",
        )
    return notes + gap_notes(study, [each for each in districts if each.name in found])


def gap_notes(study: Study, districts: Sequence[District]) -> list[str]:
    """What the hindcasts of `districts` leave out or fill in."""
    notes = [note for each in districts for note in study.history(each).gaps]
    more = [f"{len(notes) - _MOST_GAPS:,} more hindcasts have gaps."] if notes[_MOST_GAPS:] else []
    return notes[:_MOST_GAPS] + more


def _told(miss: Miss) -> str:
    opening, closing = miss.interval.opening, miss.interval.closing
    return (
        f"the survey went from {opening.lichen_kg_ha:,.0f} to {closing.lichen_kg_ha:,.0f} kg/ha by "
        f"{closing.year}, and the hindcast to {miss.predicted_kg_ha:,.0f}"
    )
