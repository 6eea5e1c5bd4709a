"""`check`: read the data and the parameters, and compute nothing."""

from dataclasses import replace
from typing import Any, Unpack

import pandas as pd

from ...districts.records import Dataset, District, year_spans
from ...parameters.table import Parameters
from ...reading.missing import defaults_in_use
from ...results.result import Result
from ...study.arguments import DataArgument, ParameterOptions, build_study, question
from ...study.notes import input_notes
from . import VIEW

_SCOPE = ("from_year", "district")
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

    Arguments:
        data: A folder of CSV files, an xlsx workbook or a `Dataset`. None gives the shipped data.

    Rows:
        district: The district's name.
        pasture_rotation: Whether its lichen is grazed only in winter and early spring.
        lichen_pasture_ha: The area of its lichen pasture, in ha.
        first_count_year, last_count_year: The autumns of its first and last herd count.
        years_not_counted: The years between those that have no count.
        counted_reindeer: The last winter herd, as counted.
        observed_reindeer: That count, corrected for uncounted animals.
        permitted_herd: The largest winter herd allowed, in counted animals.
        structure_year: The latest autumn whose winter herd is known by class.
        females, males, calves: That winter herd, in counted animals.
        calf_pct: Calves for each 100 females before the slaughter, as a mean over the years.
        mortality_pct: Mean yearly loss to traffic and predators, or else the default, in %.
        feeding_kg_per_reindeer: The feed for one animal in the winter after the last count, in kg.
        surveys: The number of lichen surveys.
        last_survey_year: The year of the last survey.
        observed_lichen_kg_ha: The lichen biomass that it found, in kg/ha.
        defaults: The columns for which a default stands in, the most important first.

    Summary:
        districts, herd_counts, lichen_surveys: The number of each that was read.
        warnings: The number of warnings that reading the files gave.

    Table settings:
        The values that the data's settings table gives, if there are any.
        name: The parameter's name.
        value: Its value, as text.
        unit: The unit of the value.
        from_year: The year from which it applies, or empty if it applies from the start.
        district: The district to which it applies, or empty if it applies to all.
    """
    study = build_study(data=data, over_years=True, **shared)
    dataset, parameters = study.dataset, study.parameters
    districts = study.select(None)
    rows = pd.DataFrame([_row(district, parameters) for district in districts]).astype(
        dict.fromkeys(_YEAR_COLUMNS, "Int64") | dict.fromkeys(_OBSERVED_COLUMNS, "float64")
    )
    summary = {
        "districts": len(districts),
        "herd_counts": sum(len(district.counts) for district in districts),
        "lichen_surveys": sum(len(district.surveys) for district in districts),
        "warnings": len(dataset.warnings),
    }
    record = replace(study, changes=()).record("check", {}, districts)
    notes = tuple(input_notes(study, districts, herd=False))
    tables = {"settings": _settings(dataset, parameters)} if dataset.settings else {}
    return Result(rows, summary, record, tables, notes, view=VIEW)


def _settings(dataset: Dataset, parameters: Parameters) -> pd.DataFrame:
    units = {name: entry.unit for name, entry in parameters.entries.items()}
    rows = [
        (name, str(value).removesuffix(".0"), units.get(name, ""), *map(each.get, _SCOPE))
        for each in dataset.settings
        for name, value in each.items()
        if name not in _SCOPE
    ]
    table = pd.DataFrame(rows, columns=["name", "value", "unit", *_SCOPE])
    return table.astype({"from_year": "Int64"})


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
