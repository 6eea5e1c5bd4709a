"""`check`: read the data and the parameters, and compute nothing."""

from typing import Any, Unpack

import pandas as pd

from ...districts.records import District, year_spans
from ...parameters.table import Parameters
from ...reading.missing import defaults_in_use
from ...results.result import Result
from ...study.arguments import DataArgument, ParameterOptions, build_study, question
from ...study.notes import input_notes
from . import VIEW

_YEAR_COLUMNS = ("first_count_year", "last_count_year", "last_survey_year", "structure_year")
_STRUCTURE_COLUMNS = ("structure_year", "females", "males", "calves")
_OBSERVED_COLUMNS = (
    *("observed_reindeer", "observed_lichen_kg_ha", "counted_reindeer", "permitted_herd"),
    *("females", "males", "calves", "calf_pct"),
)


@question()
def check(data: DataArgument = None, **shared: Unpack[ParameterOptions]) -> Result:
    """One row for each district as it was read, with any warnings as the result's notes.

    The `InputError` lists every fault of the data, the scenario and the parameters together.
    """
    study = build_study(data=data, **shared)
    dataset, settled = study.dataset, study.parameters
    districts = study.select(None)
    rows = pd.DataFrame([_row(district, settled) for district in districts]).astype(
        dict.fromkeys(_YEAR_COLUMNS, "Int64") | dict.fromkeys(_OBSERVED_COLUMNS, "float64")
    )
    summary = {
        "districts": len(districts),
        "herd_counts": sum(len(district.counts) for district in districts),
        "lichen_surveys": sum(len(district.surveys) for district in districts),
        "warnings": len(dataset.warnings),
    }
    record = study.record("check", {}, districts)
    return Result(
        rows, summary, record, notes=tuple(input_notes(study, districts, herd=False)), view=VIEW
    )


def _row(district: District, parameters: Parameters) -> dict[str, Any]:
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
        "calf_pct": district.calf_pct,
        "feeding_kg_per_reindeer": float(district.feeding_today_kg),
        "defaults": " ".join(defaults_in_use(district)),
    }
