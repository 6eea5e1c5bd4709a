"""What a run rests on, as tables for a reader. All of it comes from the run's record."""

from collections.abc import Collection, Iterator, Mapping
from statistics import median
from typing import Any, NamedTuple

import pandas as pd

from ...inputs.settings import MOST_YEARS_AHEAD
from ...inputs.timeline import PRICES
from ..display.style import parameter_label
from ..storage.migration import recorded_biology
from ..terminal import Shown

Record = Mapping[str, Any]

_MOST_DISTRICTS = 50
_CALIBRATED = (
    "The model is calibrated to each district's own counts and surveys. Winter food that the "
    "records do not show is taken to be "
)
_BIOLOGIES = {
    "foraging": f"{_CALIBRATED}free plants (the biology “foraging”).",
    "fed": f"{_CALIBRATED}bought feed (the biology “fed”).",
    "paper": "The model is not calibrated to the districts' own records (the biology “paper”).",
}
_DISTRICT_COLUMNS = {
    "lichen_pasture_ha": "Lichen pasture, ha",
    "arboreal_pasture_ha": "Arboreal lichen pasture, ha",
    "arboreal_lichen_kg_ha": "Arboreal lichen, kg/ha",
    "pasture_rotation": "Pasture rotation",
    "relative_growth": "Lichen growth, relative to old pine forest",
    "heavy_metal_growth_loss_pct": "Growth lost to heavy metals, %",
    "infrastructure_pct": "Area disturbed by other land use, %",
    "feeding_kg_per_reindeer": "Feed, kg an animal a winter",
    "permitted_herd": "Permitted herd",
    "meat_price_eur_kg": "Own price of meat, €/kg",
    "feed_price_eur_kg": "Own price of feed, €/kg",
    "subsidy_eur_per_reindeer": "Own subsidy, € an animal",
}
_STATUSES = {
    "user": "Set for this run",
    "published": "Published",
    "calibrated": "Calibrated to published results or to records",
    "assumed": "Assumed",
}


class _Value(NamedTuple):
    name: str
    value: Any
    status: str


class Assumptions(NamedTuple):
    """The parts of the page's last section, for one run."""

    sentences: list[str]
    tables: list[Shown]
    values_by_status: list[tuple[str, tuple[tuple[str, str], ...]]]
    """Under each status in words, the names and values of the parameters that have it."""


def assumptions_of(record: Record, only: Collection[str] | None) -> Assumptions:
    """The assumptions in a run's `record`, for `only` these districts or for all."""
    districts = [row for row in record["inputs"] or () if only is None or row["name"] in only]
    fitted = record.get("fitted", {})
    fits = [fitted[row["name"]] for row in districts if row["name"] in fitted]
    values = _values_in_force(record, districts)
    tables = [
        _data(districts),
        _table("What was set", _settings(record)),
        _table("Values calibrated to the records", _calibrated(fits)),
        _table("Prices and costs, where the tables above give no others", _prices(values)),
    ]
    return Assumptions(
        list(_sentences(record)),
        tables,
        _by_status(values),
    )


def _sentences(record: Record) -> Iterator[str]:
    if "biology" in record["arguments"] and (biology := recorded_biology(record)) in _BIOLOGIES:
        yield _BIOLOGIES[biology]
    if processes := record.get("processes"):
        yield f"The user's own functions replace these parts of the model: {', '.join(processes)}."


def _table(title: str, rows: Iterator[dict[str, str]]) -> Shown:
    """Rows of text, less the columns that are blank in all of them."""
    frame = pd.DataFrame(rows)
    return Shown(frame[[name for name in frame if frame[name].any()]], title=title)


def _data(districts: list[Record]) -> Shown:
    columns = {row["name"]: _facts(row) for row in districts[:_MOST_DISTRICTS]}
    frame = pd.DataFrame(columns).fillna("")
    frame = frame[frame.any(axis="columns")]
    frame.insert(0, " ", frame.index, allow_duplicates=True)
    title = "The data"
    if any(row.get("defaulted") for row in districts):
        title += " (* not given, and so assumed)"
    if len(districts) > _MOST_DISTRICTS:
        title += f", for the first {_MOST_DISTRICTS} of {len(districts):,}"
    return Shown(frame, title=title)


def _facts(district: Record) -> dict[str, str]:
    assumed = district.get("defaulted", ())
    facts = {
        heading: _text(district.get(name)) + ("*" if name in assumed else "")
        for name, heading in _DISTRICT_COLUMNS.items()
    }
    if counts := district["counts"]:
        facts["Herd counts"] = f"{counts[0]['year']}–{counts[-1]['year']}"
        facts["Last winter herd, as counted"] = _text(counts[-1]["reindeer_after_slaughter"])
    for number, survey in enumerate(district["surveys"], start=1):
        found = f"{survey['year']}: {_text(survey['lichen_kg_ha'])}"
        facts[f"Lichen survey {number}, year: kg/ha"] = found
    return facts


def _settings(record: Record) -> Iterator[dict[str, str]]:
    """The user's values, then the dated changes, and then each scenario's."""
    statuses, arguments = record["parameter_status"], record["arguments"]
    given = {
        name: value
        for name, value in record["parameters"].items()
        if statuses[name] == "user" or name in record["parameters_given"]
    }
    sources = [("", given), *(("", change) for change in arguments.get("changes", ()))]
    for scenario, values in arguments.get("scenarios", {}).items():
        sources += [(scenario, change) for change in (values, *values.get("change", ()))]
    for scenario, values in sources:
        for name, value in values.items():
            if name not in ("from_year", "district", "change"):
                yield {
                    "Setting": _label(name),
                    "Value": _text(value) or "none",
                    "From": _year(values.get("from_year")),
                    "District": str(values.get("district", "")),
                    "Scenario": scenario,
                }


def _calibrated(fits: list[Mapping[str, float]]) -> Iterator[dict[str, str]]:
    """Each fitted parameter's value in one district, or its spread over several."""
    for name in dict.fromkeys(name for fit in fits for name in fit):
        values = [fit[name] for fit in fits if name in fit]
        spread = {"Least": min(values), "Median": median(values), "Greatest": max(values)}
        figures = spread if len(fits) > 1 else {"Value": values[0]}
        cells = {heading: _text(float(f"{value:.3g}")) for heading, value in figures.items()}
        yield {"Parameter": _label(name), **cells}


def _values_in_force(record: Record, districts: list[Record]) -> list[_Value]:
    """The parameters, but for defaults that every district's own price or calibration replaces."""
    own = [
        {name for name, column in PRICES.items() if district.get(column) is not None}
        | set(record.get("fitted", {}).get(district["name"], ()))
        for district in districts
    ]
    replaced = set.intersection(*own) - set(record["parameters_given"]) if own else set()
    return [
        _Value(name, value, record["parameter_status"][name])
        for name, value in record["parameters"].items()
        if value is not None and name not in replaced
        # A factor of 1 on a district's data is no assumption.
        if not (name.startswith("district_scale.") and value == 1)
    ]


def _prices(values: list[_Value]) -> Iterator[dict[str, str]]:
    for name, value, status in values:
        if name.startswith("economy.") and isinstance(value, float):
            status = status.replace("user", "set")
            yield {"Parameter": _label(name), "Value": _text(value), "Status": status}


def _by_status(values: list[_Value]) -> list[tuple[str, tuple[tuple[str, str], ...]]]:
    groups = {
        words: tuple((each.name, _text(each.value)) for each in values if each.status == status)
        for status, words in _STATUSES.items()
    }
    return [(words, group) for words, group in groups.items() if group]


def _label(name: str) -> str:
    """A parameter's meaning and unit."""
    section, _, column = name.partition(".")
    if section == "district_scale" and column in _DISTRICT_COLUMNS:
        return f"{_DISTRICT_COLUMNS[column].partition(',')[0]}, as a multiple of the data's"
    return parameter_label(name, letters=200)


def _year(from_year: int | None) -> str:
    if from_year is None:
        return ""
    return str(from_year) if from_year > MOST_YEARS_AHEAD else f"year {from_year} of the run"


def _text(value: Any) -> str:
    """A recorded value with its digits, which a table of results would round."""
    if isinstance(value, list):
        return " ".join(map(_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
    return "" if value is None else str(value)
