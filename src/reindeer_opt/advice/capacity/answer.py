"""`capacity`: the herd that holds the lichen, or brings it to a target."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from statistics import median
from typing import Annotated, Any, NamedTuple, Unpack

import numpy as np
import pandas as pd

from ...calibration.biologies import FED, GRAZING, GROWTH, PAPER, RECOVERY_CAUTION, START_LICHEN
from ...calibration.district import FittedDistrict
from ...calibration.estimates import LEVEL, NORMAL_95
from ...calibration.history import DistrictHistory, history_of
from ...calibration.pasture import forecast_surveys
from ...errors import InputError, require_whole
from ...inputs.parameters.reindeer import unused_by
from ...inputs.parameters.table import Parameter
from ...inputs.reading.dataset import read_districts
from ...inputs.records import District
from ...notes import Kind, Note, about
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.biology_notes import fitted_tables, pasture_notes
from ...runs.input_notes import input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ..outlook import recent_calves_per_adult
from ..paper_intervals import (
    LEAST_DISTRICTS,
    Errors,
    Evidence,
    covered,
    errors_of,
    evidence_of,
)
from . import BIOLOGIES, LONGEST_RECOVERY_YEARS, MOST_YEARS, ROWS, VIEW, YEARS
from .tables import Request, Row, Task, district_tables

_MOST_LISTED = 20
_STALE_YEARS = 5
_MOST_REFERENCES = 60
_HERD = Parameter("herd", "animals", "", "user", range=(0, 1e9), optional=True)
_TARGET = Parameter("lichen_target", "kg/ha", "", "user", range=(1, 20_000), optional=True)


class _Intervals(NamedTuple):
    """Where the intervals come from, and how they fared in a test."""

    hits: list[bool]
    tested_districts: int
    note: str
    paper_errors: Errors | None = None
    reference_districts: Sequence[str] = ()
    """Those of the user's districts that the errors were measured in."""


@question(biology=None)
def capacity(
    districts: DistrictsArgument = None,
    *,
    lichen_target: Annotated[
        float | None, Option("The lichen to reach, in kg/ha.", kind=str, metavar="VALUE")
    ] = None,
    years: Annotated[
        int,
        Option(
            f"The years from now to reach the target in, and of the path. At most {MOST_YEARS}.",
            flags=("--years", "--target-year"),
        ),
    ] = YEARS,
    herd: Annotated[
        float | None,
        Option(
            "The path's winter herd, uncounted animals included. Default: today's.",
            kind=str,
            metavar="VALUE",
        ),
    ] = None,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Find the largest constant winter herd under which the lichen does not fall: the holding herd.

    Each district's grazing, growth and present lichen are fitted to its own surveys, unless
    `biology` is `paper`.
    """
    return compute_capacity(
        build_study(**shared, over_years=True), districts, lichen_target, years, herd
    )


def compute_capacity(
    study: Study,
    districts: DistrictsArgument = None,
    lichen_target: float | None = None,
    years: int = YEARS,
    herd: float | None = None,
) -> Result:
    """`capacity` of a study. It is fitted unless the user has named the biology `paper`."""
    study = study.for_capacity()
    chosen = study.select(districts)
    years = require_whole("years", years, 1, MOST_YEARS)
    herd, target = _HERD.parse(herd), _TARGET.parse(lichen_target)
    fits = [study.fit(district) for district in chosen]
    if all(fit.lichen_kg_ha is None for fit in fits):
        raise InputError(
            "A holding herd needs today's lichen, and the data have no lichen survey. Add one, or "
            f"give an estimate with --set {START_LICHEN}=VALUE."
        )
    intervals = _paper_intervals(study) if study.biology == PAPER else _fit_intervals(study, chosen)
    request = Request(years, herd, target, intervals.paper_errors)
    rows, tables = _tables(study, chosen, request)

    names = [district.name for district in chosen]
    arguments = {"districts": names, "lichen_target": target, "years": years, "herd": herd}
    needed = {*names, *intervals.reference_districts}
    recorded = [district for district in study.dataset.districts if district.name in needed]
    notes = (
        *input_notes(study, chosen, unused_by("capacity"), herd=False),
        *pasture_notes(study, chosen),
        *_finding_notes(rows, request, study.parameters["lichen.floor_kg_ha"]),
        *_missing_record_notes(fits, rows),
        intervals.note,
    )
    record = study.record("capacity", arguments, recorded)
    return Result(rows, _summary(rows, request, intervals), record, tables, notes, view=VIEW)


def _tables(
    study: Study, chosen: Sequence[District], request: Request
) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
    other = study.under(FED if study.biology == PAPER else PAPER)
    tasks = [Task(study.fit(district), other.fit(district).pasture.best) for district in chosen]
    answers = study.run(partial(district_tables, request), tasks, "Grazing")
    found: dict[str, list[Row]] = defaultdict(list)
    for district, answer in zip(chosen, answers, strict=True):
        for name, part in answer.items():
            found[name] += [{"district": district.name, **row} for row in part]
    rows = ROWS.frame(found["rows"])
    tables = {
        name: table.frame(found[name])
        for name, table in VIEW.tables.items()
        if found[name] or name == "paths"
    }
    differs = rows["holding_herd_paper"].sub(rows["holding_herd_fitted"]).abs() > 0.5
    tables["biologies"] = rows.loc[differs, list(BIOLOGIES.columns)].reset_index(drop=True)
    for name, table in fitted_tables(study, chosen).items():
        tables[name] = table[~table["parameter"].isin(unused_by("capacity"))].reset_index(drop=True)
    return rows, tables


def _summary(rows: pd.DataFrame, request: Request, intervals: _Intervals) -> dict[str, Any]:
    def districts_above(*herds: str) -> int | None:
        above = rows["observed_reindeer"] > rows[list(herds)].max(axis=1)
        return int(above.sum()) if rows["verdict"].notna().any() else None

    return {
        "districts": len(rows),
        "above_holding_herd": districts_above("holding_herd"),
        "above_under_all_biologies": districts_above("holding_herd_paper", "holding_herd_fitted"),
        "above_the_interval": districts_above("holding_herd_high"),
        "years": request.years,
        "herd": request.herd,
        "lichen_target_kg_ha": request.target_kg_ha,
        "level": LEVEL,
        "coverage": sum(intervals.hits) / len(intervals.hits) if intervals.hits else None,
        "coverage_districts": intervals.tested_districts,
    }


def _fit_intervals(study: Study, chosen: Sequence[District]) -> _Intervals:
    by_district = [forecast_surveys(study.history(district)) for district in chosen]
    forecasts = [forecast for of_district in by_district for forecast in of_district]
    hits = [forecast.is_covered for forecast in forecasts]
    note = (
        f"The {LEVEL:.0%} intervals rest on assumed sizes of the errors (the parameters fit.…). "
        "Two surveys cannot test whether a district's grazing and growth stay as they were."
    )
    if hits:
        width = np.exp(NORMAL_95 * median(forecast.spread for forecast in forecasts))
        note += (
            f" Predicted from the earlier surveys alone, {sum(hits)} of {len(hits)} later surveys "
            f"fell within their interval. Such an interval runs about {width:.1f} times either "
            "way, so a poor model could do as well: this tests only its width."
        )
    return _Intervals(hits, sum(map(bool, by_district)), note)


def _paper_intervals(study: Study) -> _Intervals:
    """From the data's own districts if enough have a hindcast, and else from the shipped ones."""
    evidence = _evidence(map(study.history, study.dataset.districts))
    own, source = list(evidence), f"{len(evidence)} districts of these data"
    if len(evidence) < LEAST_DISTRICTS:
        # The two factors describe the user's own pasture, and not those.
        p, shipped = study.parameters.with_values({GRAZING: 1, GROWTH: 1}), read_districts()
        evidence = _evidence(
            history_of(district, p, study.processes) for district in shipped.districts
        )
        own = []
        source = (
            f"the {len(evidence)} shipped districts, since fewer than {LEAST_DISTRICTS} of yours "
            "have two surveys and the counts between them"
        )
    hits = covered(list(evidence.values()))
    note = (
        f"The {LEVEL:.0%} intervals cover the wastage and a district's own prediction error, as "
        f"measured in {source}. With each of those held out in turn, the interval covered the "
        f"holding herd that its own surveys imply in {sum(hits)} of {len(hits)}."
    )
    return _Intervals(hits, len(hits), note, errors_of(list(evidence.values())), own)


def _evidence(histories: Iterable[DistrictHistory]) -> dict[str, Evidence]:
    found = ((history.district.name, evidence_of(history)) for history in histories)
    return dict(islice(((name, shown) for name, shown in found if shown), _MOST_REFERENCES))


def _missing_record_notes(fits: Sequence[FittedDistrict], rows: pd.DataFrame) -> Iterator[str]:
    """What each district's records lack for a full answer."""
    names, start = rows["district"], rows["start_lichen_kg_ha"]
    started = [fit for fit in fits if fit.lichen_kg_ha]
    yield from about(
        list(names[start.isna()]),
        Kind.WARNING,
        "no survey",
        f"there is no lichen survey, so there is no level to hold. Add one, or set {START_LICHEN}",
    )
    yield from about(
        list(names[start == 0]),
        Kind.WARNING,
        "no lichen",
        f"the lichen is 0 kg/ha, from which the model grows none. Set {START_LICHEN} above 0",
    )
    yield from about(
        list(names[(start > 0) & rows["path_herd"].isna()]),
        Kind.WARNING,
        "no count",
        "there is no herd count to compare with. Give --herd for the lichen's path",
    )
    yield from about(
        [fit.name for fit in started if not fit.history.intervals],
        Kind.WARNING,
        "one survey",
        "the interval is wide, because it takes two surveys and the counts between them to learn "
        "how a pasture bears grazing",
    )
    assumed = defaultdict(list)
    for fit in started:
        if recent_calves_per_adult(fit.district) is None:
            assumed[fit.p["herd.default_calves_per_adult"]].append(fit.name)
    for calves, districts in assumed.items():
        yield from about(
            districts,
            Kind.NOTE,
            "herd.default_calves_per_adult",
            f"no count gives the calves, so {calves:g} for each adult are assumed "
            "(herd.default_calves_per_adult)",
        )
    treatment = "today's lichen is estimated from it and the later counts"
    if fits[0].biology == PAPER:
        treatment = "is taken as today's lichen"
    yield from about(
        [
            fit.name
            for fit in started
            if fit.parameters[START_LICHEN] is None
            and (fit.district.start_year or 0) - fit.district.surveys[-1].year > _STALE_YEARS
        ],
        Kind.WARNING,
        "old survey",
        f"the last survey is over {_STALE_YEARS} years older than the last count, and {treatment}",
    )


def _finding_notes(rows: pd.DataFrame, request: Request, floor_kg_ha: float) -> Iterator[str]:
    """Targets out of reach, and the ways in which a holding herd could mislead."""
    names, start = rows["district"], rows["start_lichen_kg_ha"]
    yield from about(
        list(names[rows["holding_herd"] == 0]),
        Kind.WARNING,
        "no holding herd",
        "the lichen falls from today's level even with no reindeer",
    )
    if request.target_kg_ha is not None:
        missed = rows[rows["target_herd"].isna() & rows["reachable_lichen_kg_ha"].notna()]
        kind = Kind.WARNING if len(missed) == 1 else Kind.NOTE
        yield from about(
            list(missed["district"]) if len(missed) > 1 else [],
            Kind.WARNING,
            "lichen target",
            "the target is unreachable in time, even with no reindeer",
        )
        for row in missed.head(_MOST_LISTED).to_dict("records"):
            least_years = row["least_years_to_target"]
            takes = (
                f"is not reached in {LONGEST_RECOVERY_YEARS} years"
                if pd.isna(least_years)
                else f"takes {least_years:.0f} years"
            )
            yield Note(
                kind,
                "lichen target",
                f"District {row['district']}: {request.target_kg_ha:,.0f} kg/ha is unreachable in "
                f"{request.years} years. With no reindeer at all, "
                f"{row['reachable_lichen_kg_ha']:,.0f} kg/ha is reachable by then, "
                f"and the target {takes}.",
            )
    yield from about(
        list(names[(start > 0) & (start < floor_kg_ha)]),
        Kind.WARNING,
        "lichen floor",
        f"the lichen is almost gone (under {floor_kg_ha:g} kg/ha), and the holding herd only keeps "
        "it so. Try --lichen-target",
    )
    if (start < (request.target_kg_ha or 0)).any():
        yield Note(
            Kind.WARNING,
            "recovery",
            "Real lichen has recovered more slowly than the model's, so allow more time.",
        )
    if ((start < rows["final_lichen_kg_ha"]) | (start < (request.target_kg_ha or 0))).any():
        yield RECOVERY_CAUTION
    yield (
        "The holding herd keeps the lichen where it is, however thin that is. It says nothing of "
        "whether the herd then has enough food, or pays."
    )
    narrowing = rows["next_survey_narrowing"].dropna()
    if narrowing.size:
        yield (
            "One more survey, ten years after the last, would narrow the holding herd's interval "
            f"by about {narrowing.median():.0%} (next_survey_narrowing)."
        )
