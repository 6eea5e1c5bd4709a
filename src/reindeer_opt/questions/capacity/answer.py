"""`capacity`: the herd that holds the lichen, or brings it to a target."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple, Unpack

import pandas as pd

from ...districts.records import District
from ...errors import InputError, require_whole
from ...estimation.biologies import FED, GRAZING, GROWTH, PAPER, START_LICHEN
from ...estimation.estimates import LEVEL
from ...estimation.history import DistrictHistory, history_of
from ...estimation.pasture.fit import forecast_surveys
from ...estimation.pasture.paper_intervals import (
    LEAST_DISTRICTS,
    Errors,
    Evidence,
    covered,
    errors_of,
    evidence_of,
)
from ...parameters.reindeer import unused_by
from ...parameters.table import Parameter
from ...reading.dataset import read_districts
from ...results.frames import typed_frame
from ...results.result import Result
from ...study.arguments import PathOptions, build_study, question
from ...study.biology_notes import pasture_notes
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes
from ...study.study import DistrictsArgument, Study
from . import MOST_YEARS, VIEW, YEARS
from .notes import finding_notes, missing_record_notes
from .tables import COLUMNS, TABLE_COLUMNS, TARGET_COLUMNS, Request, Row, Task, district_tables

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
    lichen_target: float | None = None,
    years: int = YEARS,
    herd: float | None = None,
    **shared: Unpack[PathOptions],
) -> Result:
    """Find the largest constant winter herd under which the lichen does not fall: the holding herd.

    Each district's grazing, growth and present lichen are fitted to its own surveys, unless
    `biology` is `paper`. Herds are corrected for uncounted animals, except in the columns named
    `counted`. Columns that end in `_low` and `_high` are the ends of a 95% interval.

    Arguments:
        districts: One name or several. Default: all.
        lichen_target: Lichen to reach in `years`, in kg/ha. It adds the target's columns.
        years: Length of the lichen's path, and the time to reach the target in; at most 200.
        herd: The winter herd of the path, in corrected animals. Default: today's.

    Rows:
        district: The district's name.
        counted_reindeer: The last winter herd, as counted.
        observed_reindeer: The same, corrected for uncounted animals: today's herd.
        observed_lichen_kg_ha: The last survey.
        holding_herd, holding_herd_low, holding_herd_high: The holding herd. With dated changes, it
            holds the lichen both before and after them.
        holding_herd_counted, holding_herd_counted_low, holding_herd_counted_high: The same, as a
            count would show it.
        holding_herd_paper, holding_herd_fitted: The holding herd without and with the fit to the
            surveys, whichever biology the run has.
        above_holding_herd: Whether today's herd is above the holding herd.
        chance_lichen_holds: The chance that the lichen does not fall under today's herd.
        lichen_outlook: That chance in words: `surely falls` (under 2.5%), `probably falls` (under
            25%), `uncertain`, `probably holds` (over 75%) or `surely holds` (over 97.5%).
        verdict: `above` where the lichen surely or probably falls, `not above` where it holds, and
            else `depends`. Under `paper`, it says whether today's herd is above both, neither or
            one of `holding_herd_paper` and `holding_herd_fitted`.
        path_herd: The herd of the lichen's path.
        path_chance_lichen_holds: The chance that the lichen does not fall under that herd.
        start_lichen_kg_ha, start_lichen_kg_ha_low, start_lichen_kg_ha_high: Today's lichen, which
            is the level to hold. Under `paper` it is the last survey.
        start_lichen_year: Its year: that of the last count, or of the last survey if that is later.
        final_lichen_kg_ha, final_lichen_kg_ha_low, final_lichen_kg_ha_high: The path's end.
        next_survey_year, next_survey_narrowing: A year for one more survey, and the share by which
            that survey would narrow the holding herd's interval, on a logarithmic scale.
        target_herd, target_herd_low, target_herd_high: The largest herd that reaches the target.
            It is empty if the target cannot be reached even with no reindeer.
        target_herd_counted, target_herd_counted_low, target_herd_counted_high: The same, as a count
            would show it.
        reachable_lichen_kg_ha: The lichen after `years` with no reindeer.
        least_years_to_target: The years that the target takes with no reindeer, up to 300.

    Summary:
        districts: How many there are.
        above_holding_herd: How many have more reindeer than their holding herd.
        above_under_all_biologies: How many have more both with and without the fit.
        above_the_interval: How many have more than the upper end of its interval.
        years, herd, lichen_target_kg_ha: The arguments.
        level: The intervals' level, 0.95.
        coverage: The share of surveys within the interval that the earlier surveys predicted. Under
            `paper`, the share of held-out districts whose interval covers the herd that their
            surveys imply.
        coverage_districts: The districts in that test.

    Table paths: The lichen under `path_herd`.
        year: Years from the start.
        lichen_kg_ha, lichen_kg_ha_low, lichen_kg_ha_high: The lichen.
        lichen_at_target_herd_kg_ha: The lichen under the target herd, or under none.

    Table past: The fitted lichen from the first survey to today. Its `year` is a calendar year.
        survey_kg_ha, survey_kg_ha_low, survey_kg_ha_high: That year's survey, as the fit reads it.

    Table stages: With dated changes, the herd that holds today's lichen under each set of
        conditions.
        from_year, calendar_year: When they begin, counted from the start and by the calendar.

    Table biologies: The districts in which the fit moves the holding herd.

    Table fitted: The fitted values that the answer uses.
        parameter, unit, status: As in `parameter_table`.
        value, low, high: The best fit and its 95% interval.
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
    if study.parameters[START_LICHEN] is None and not any(each.surveys for each in chosen):
        raise InputError(
            "A holding herd needs today's lichen, and the data have no lichen survey. Add one, or "
            f"give an estimate with --set {START_LICHEN}=VALUE."
        )
    intervals = _paper_intervals(study) if study.biology == PAPER else _fit_intervals(study, chosen)
    request = Request(years, herd, target, intervals.paper_errors)
    rows, tables = _tables(study, chosen, request)

    names = [each.name for each in chosen]
    arguments = {"districts": names, "lichen_target": target, "years": years, "herd": herd}
    needed = {*names, *intervals.reference_districts}
    recorded = [each for each in study.dataset.districts if each.name in needed]
    notes = (
        *input_notes(study, chosen, unused_by("capacity"), herd=False),
        *pasture_notes(study, chosen),
        *finding_notes(rows, request, study.parameters["lichen.floor_kg_ha"]),
        *missing_record_notes(study, chosen, rows),
        intervals.note,
    )
    record = study.record("capacity", arguments, recorded)
    return Result(rows, _summary(rows, request, intervals), record, tables, notes, view=VIEW)


def _tables(
    study: Study, chosen: Sequence[District], request: Request
) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
    other = study.under(FED if study.biology == PAPER else PAPER)
    tasks = [Task(study.history(d), study.pasture(d), other.pasture(d).best) for d in chosen]
    answers = study.run(partial(district_tables, request), tasks, "Grazing")
    found: dict[str, list[Row]] = defaultdict(list)
    for district, answer in zip(chosen, answers, strict=True):
        for name, part in answer.items():
            found[name] += [{"district": district.name, **row} for row in part]
    rows = typed_frame(found["rows"], COLUMNS | (TARGET_COLUMNS if request.target_kg_ha else {}))
    tables = {
        name: typed_frame(found[name], columns)
        for name, columns in TABLE_COLUMNS.items()
        if found[name] or name == "paths"
    }
    differs = rows["holding_herd_paper"].sub(rows["holding_herd_fitted"]).abs() > 0.5
    shown = ["district", "observed_reindeer", "holding_herd_paper", "holding_herd_fitted"]
    tables["biologies"] = rows.loc[differs, shown].reset_index(drop=True)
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
    forecasts = [forecast_surveys(study.history(each)) for each in chosen]
    hits = [each.is_covered for of_district in forecasts for each in of_district]
    note = (
        f"The {LEVEL:.0%} intervals rest on assumed sizes of the errors (the parameters fit.…). "
        "Two surveys cannot test whether a district's grazing and growth stay as they were."
    )
    if hits:
        note += (
            f" Predicted from the earlier surveys alone, {sum(hits)} of {len(hits)} later surveys "
            "fell within their interval."
        )
    return _Intervals(hits, sum(map(bool, forecasts)), note)


def _paper_intervals(study: Study) -> _Intervals:
    """From the data's own districts if enough have a hindcast, and else from the shipped ones."""
    evidence = _evidence(map(study.history, study.dataset.districts))
    own, source = list(evidence), f"{len(evidence)} districts of these data"
    if len(evidence) < LEAST_DISTRICTS:
        # The two factors describe the user's own pasture, and not those.
        p, shipped = study.parameters.with_values({GRAZING: 1, GROWTH: 1}), read_districts()
        evidence = _evidence(history_of(each, p, study.processes) for each in shipped.districts)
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
    found = (
        (history.district.name, each) for history in histories if (each := evidence_of(history))
    )
    return dict(islice(found, _MOST_REFERENCES))
