"""What a study says of its biology: what it has fitted, and where it fails the records."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd

from ..calibration.biologies import CALF_LOSS, FED, FOOD, GRAZING, GROWTH, PAPER
from ..calibration.district import FittedDistrict
from ..calibration.estimates import FITTED, NORMAL_95
from ..calibration.pasture import hindcast_misses
from ..evidence.checks import CALF_TOLERANCE, check_calves, check_survival
from ..inputs.parameters.reindeer import unused_by
from ..inputs.parameters.scenario import new_values
from ..inputs.records import District
from ..notes import Kind, Note, about, listed
from ..wastage.forms import grazing_parameters
from .study import Study

_TRACE = "fit.trace_lichen_kg_ha"
_MOST_GAPS = 10
_FITTED_COLUMNS = ["district", "parameter", "value", "low", "high", "unit", "status"]


def fitted_tables(study: Study, districts: Sequence[District]) -> dict[str, pd.DataFrame]:
    """The table `fitted`, with each fitted value in force and its 95% interval; or no table.

    Table fitted: Under a fitted biology, what it has learned from each district's records.
        district, parameter: The district, and the dotted name of the fitted parameter.
        value, low, high: The fitted value, and the ends of its 95% interval.
        unit, status: The parameter's unit, and the status "fitted".
    """
    rows = []
    for fit in map(study.fit, districts):
        for name in fit.fitted:
            *numbers, status = fit.estimates[name]
            if status == FITTED:
                rows.append((fit.name, name, *numbers, fit.parameters.entries[name].unit, status))
    return {"fitted": pd.DataFrame(rows, columns=_FITTED_COLUMNS)} if rows else {}


def biology_notes(
    study: Study, districts: Sequence[District], varied: Sequence[str] = ()
) -> Iterator[str]:
    """Where the biology fails the counts or the surveys, falls back, or gives way to the user.

    `varied` are the parameters that a question varies without fitting the districts again.
    """
    if study.biology == PAPER:
        yield from _missed_counts(study, districts)
        yield from pasture_notes(study, districts)
        return
    fits = [study.fit(district) for district in districts]
    yield from about(
        [fit.name for fit in fits if check_calves(fit.history, study.biology).fits is False],
        Kind.NOTE,
        "counts",
        "fitted to the early counts alone, the model missed the later calves. See `validate`",
    )
    yield from pasture_notes(study, districts)
    unfitted = [fit.name for fit in fits if not len(fit.history.winters.year)]
    yield from about(
        unfitted,
        Kind.WARNING,
        "unfitted herd",
        "the herd falls back to the reconstruction, since a fit needs a lichen survey and at least "
        "one count of calves",
    )
    in_the_fit = {name for name, entry in study.parameters.entries.items() if not entry.future_only}
    stale = [name for name in varied if name in in_the_fit - unused_by("validate")]
    if stale and any(fit.estimates for fit in fits):
        yield Note(
            Kind.WARNING,
            "fitted once",
            f"Each district was fitted once, and is not fitted again as {listed(stale)} varies. "
            "`optimize --set` would fit it again, and can give another herd.",
        )
    if len(unfitted) == len(fits):
        return
    given = {
        name
        for fit in fits
        for name in (CALF_LOSS, FOOD[study.biology], *fit.estimates)
        if fit.parameters.is_users(name) and name not in (GRAZING, GROWTH)
    }
    if given:
        yield f"You set {', '.join(sorted(given))}, so your value stands in place of a fitted one."
    food = (
        "as bought feed, which comes on top of today's reported feed"
        if study.biology == FED
        else "as free plants"
    )
    yield (
        f"The {study.biology} biology takes the winter food that the data do not show {food}. "
        "The counts cannot choose between fed and foraging, so trust what holds under both."
    )


def _missed_counts(study: Study, districts: Sequence[District]) -> Iterator[str]:
    """The districts whose calves or survival the reconstruction misses."""
    faults = defaultdict(list)
    for district in districts:
        history = study.history(district)
        calves, survival = check_calves(history, PAPER), check_survival(history)
        excess = calves.predicted - calves.observed
        if calves.fits is False and abs(excess) > CALF_TOLERANCE:
            faults["too many calves" if excess > 0 else "too few calves"].append(district.name)
        if survival.fits is False and survival.predicted < survival.observed:
            faults["too many winter deaths"].append(district.name)
    failed = {name for names in faults.values() for name in names}
    yield from about(
        [district.name for district in districts if district.name in failed],
        Kind.WARNING,
        "counts",
        "the reconstruction does not match the herd counts, so do not rely on its herd or revenue. "
        "--biology fed is fitted to them",
    )
    for fault, names in faults.items():
        yield from about(names, Kind.NOTE, "counts", f"the reconstruction gives {fault}")


def pasture_notes(study: Study, districts: Sequence[District]) -> Iterator[str]:
    """Where the lichen model does not follow the surveys, and what the fit could not use."""
    if study.biology == PAPER:
        yield from _unfitted_notes(study, districts)
    else:
        yield from _fit_notes([study.fit(district) for district in districts])
    yield from gap_notes(study, districts)


def gap_notes(study: Study, districts: Sequence[District]) -> list[str]:
    """What the hindcasts of `districts` leave out or fill in."""
    notes = [note for district in districts for note in study.history(district).gaps]
    more = [f"{len(notes) - _MOST_GAPS:,} more hindcasts have gaps."] if notes[_MOST_GAPS:] else []
    return notes[:_MOST_GAPS] + more


def _unfitted_notes(study: Study, districts: Sequence[District]) -> Iterator[str]:
    p = study.parameters
    settings = (name for name in p if name.startswith(("fit.", "default_spread.")))
    given = [name for name in settings if p.entries[name].status == "user"]
    if given:
        text = (
            f"Setting {', '.join(given)} has no effect on the reconstruction, which fits nothing."
        )
        yield Note(Kind.WARNING, given[0], text)
    misses = {district.name: hindcast_misses(study.history(district)) for district in districts}
    for sign, found, risk in ((1, "less", "large"), (-1, "more", "small")):
        yield from about(
            [
                name
                for name, of_surveys in misses.items()
                if of_surveys and sign * of_surveys[-1] > NORMAL_95
            ],
            Kind.WARNING,
            "surveys",
            f"the last survey found far {found} lichen than the reconstruction predicts, so its "
            f"herd is probably too {risk}. --biology fed learns from the surveys",
        )


def _fit_notes(fits: Sequence[FittedDistrict]) -> Iterator[str]:
    yield from about(
        [fit.name for fit in fits if not fit.pasture.fit.explains_surveys],
        Kind.WARNING,
        "surveys",
        "no likely grazing or growth explains the surveys, so do not rely on the answer. Check "
        "the surveys' methods and errors, the counts and the pasture's area",
    )
    for trace_kg_ha in sorted({fit.history.p[_TRACE] for fit in fits}):
        yield from about(
            [
                fit.name
                for fit in fits
                if fit.history.p[_TRACE] == trace_kg_ha
                and any(survey.lichen_kg_ha < trace_kg_ha for survey in fit.district.surveys)
            ],
            Kind.WARNING,
            _TRACE,
            f"a survey of almost no lichen is read as {trace_kg_ha:g} kg/ha ({_TRACE})",
        )
    yield from about(
        [
            fit.name
            for fit in fits
            if fit.district.counts and len(fit.history.intervals) < len(fit.district.surveys) - 1
        ],
        Kind.WARNING,
        "missing counts",
        "too many counts are missing between two surveys for the fit to compare them",
    )


def absorbed_settings(study: Study, districts: Sequence[District]) -> Iterator[Note]:
    """Warnings on the user's values of grazing and growth that the fit to the surveys undoes."""
    if study.biology == PAPER:
        return
    timelines = [study.timeline(d) for d in districts if study.history(d).intervals]
    undated = {
        name
        for timeline in timelines
        for name in grazing_parameters(timeline.undated)
        if timeline.undated.entries[name].status == "user"
    }
    absorbed = sorted(undated - {GRAZING, GROWTH})
    if absorbed:
        yield Note(
            Kind.WARNING,
            "absorbed by the fit",
            f"Your {listed(absorbed)} applies to the past too, and the fit to the surveys makes up "
            "for most of it. To try it as a policy, put it in a scenario's [[change]] table with "
            "from_year = 0, or for a steady state use `sweep --vary`.",
        )
    dated = {name for change in study.changes for name in change}
    factors = [
        name for name in (GRAZING, GROWTH) if study.parameters.is_users(name) or name in dated
    ]
    if factors and timelines:
        in_the_past = ""
        if len(undated & {GRAZING, GROWTH}) == 1:
            in_the_past = (
                " It applies to the past too, so the fit of the other factor makes up for much "
                "of it."
            )
        yield Note(
            Kind.WARNING,
            "absorbed by the fit",
            f"Your {' and '.join(factors)} replaces the fitted value, and does not multiply it."
            f"{in_the_past} For slower growth in the future, set district_scale.relative_growth.",
        )


def past_change_notes(study: Study, districts: Sequence[District]) -> Iterator[str]:
    """Which dated changes are taken as history, and where that could surprise."""
    if not study.changes:
        return
    by_change, fed, scaled_twice = defaultdict(list), [], defaultdict(list)
    for district in districts:
        timeline = study.timeline(district)
        names = {name for change in timeline.past for name in new_values(change)}
        for change in timeline.past:
            by_change[change["from_year"], ", ".join(new_values(change))].append(district.name)
        has_feeds = any(count.feeding_kg_per_reindeer is not None for count in district.counts)
        if has_feeds and any(name.endswith(".feeding_kg_per_reindeer") for name in names):
            fed.append(district.name)
        for name in sorted(name for name in names if name.startswith("district_scale.")):
            if any(later[name] != timeline.today[name] for _, later in timeline.future):
                scaled_twice[name].append(district.name)
    for (year, changed), names_of_districts in list(by_change.items())[:_MOST_GAPS]:
        yield from about(
            names_of_districts,
            Kind.NOTE,
            "past change",
            f"the change of {changed} from {year} has already happened, so the years before it "
            "keep the earlier value",
        )
    yield from about(
        fed,
        Kind.WARNING,
        "past change",
        "the counts give some winters' own feed, so a past change of the feed applies only to the "
        "other winters",
    )
    for name, names_of_districts in scaled_twice.items():
        yield from about(
            names_of_districts,
            Kind.WARNING,
            name,
            f"{name} has changed in the past, so its future factor multiplies today's value, and "
            "not that of the districts table",
        )
