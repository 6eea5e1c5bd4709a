"""`check`: read the data and the parameters, and try what any command would refuse of them."""

from collections.abc import Iterator, Sequence
from typing import Unpack

from ...errors import InputError
from ...runs.arguments import DataArgument, ParameterOptions, build_study, question
from ...runs.input_notes import input_notes
from ...runs.result import Result
from ...steady.limits import contradictions
from ..parameters.scenario import Overrides, new_values
from ..parameters.table import Parameters
from ..reading.missing import defaults_in_use
from ..records import Dataset, year_spans
from ..timeline import Period
from . import ROWS, SETTINGS, VIEW

_FLOOR = "lichen.floor_kg_ha"
_STRUCTURE_COLUMNS = ("structure_year", "females", "males", "calves")


@question()
def check(
    data: DataArgument = None,
    *,
    changes: Sequence[Overrides] = (),
    **shared: Unpack[ParameterOptions],
) -> Result:
    """One row for each district as it was read, with any warnings as the result's notes.

    The `InputError` lists every fault of the data, the scenario and the parameters together.
    Nothing is fitted or solved.

    Arguments:
        changes: Dated changes to check too, each a dictionary with a `from_year` and new values.
    """
    study = build_study(data=data, changes=changes, over_years=True, **shared)
    study.require_usable()
    districts = study.select(None)
    timelines = [study.timeline(district) for district in districts]
    periods = [period for timeline in timelines for period in timeline.periods]
    if faults := [fault for period in periods for fault in _contradictions(period)]:
        raise InputError(*dict.fromkeys(faults))
    rows = ROWS.frame(_row(timeline.today) for timeline in timelines)
    summary = {
        "districts": len(districts),
        "herd_counts": sum(len(district.counts) for district in districts),
        "lichen_surveys": sum(len(district.surveys) for district in districts),
    }
    record = study.record("check", {}, districts)
    notes = tuple(input_notes(study, "check", districts))
    settings = list(_settings(study.dataset, study.parameters))
    tables = {"settings": SETTINGS.frame(settings)} if settings else {}
    return Result(rows, summary, record, tables, notes, view=VIEW)


def _contradictions(period: Period) -> Iterator[str]:
    """The limits that no optimum can meet. A floor that the calibration sets is not yet known."""
    unknown = {} if period.parameters.is_users(_FLOOR) else {_FLOOR: 0}
    return (f"{reason}." for reason in contradictions(period.p | unknown))


def _settings(dataset: Dataset, parameters: Parameters) -> Iterator[dict[str, object]]:
    for group in dataset.settings:
        scope = {key: group[key] for key in ("from_year", "district") if key in group}
        for name, value in new_values(group).items():
            unit = parameters.entries[name].unit if name in parameters else ""
            yield {"name": name, "value": str(value).removesuffix(".0"), "unit": unit, **scope}


def _row(today: Period) -> dict[str, object]:
    district, parameters = today.district, today.parameters
    counts, surveys = district.counts, district.surveys
    return {
        "district": district.name,
        "pasture_rotation": bool(district.pasture_rotation),
        "lichen_pasture_ha": float(district.lichen_pasture_ha),
        "first_count_year": counts[0].year if counts else None,
        "last_count_year": counts[-1].year if counts else None,
        "observed_reindeer": district.observed_reindeer(parameters["herd.least_uncounted_share"]),
        "mortality_pct": 100 * district.mortality(parameters["herd.default_mortality"]),
        "surveys": len(surveys),
        "last_survey_year": surveys[-1].year if surveys else None,
        "observed_lichen_kg_ha": district.observed_lichen_kg_ha,
        "counted_reindeer": district.counted_reindeer,
        "permitted_herd": district.permitted_herd,
        "years_not_counted": year_spans(district.years_not_counted),
        **dict(zip(_STRUCTURE_COLUMNS, district.structure or [None] * 4, strict=True)),
        "feeding_kg_per_reindeer": float(district.feeding_today_kg),
        "defaults": " ".join(defaults_in_use(district)),
    }
