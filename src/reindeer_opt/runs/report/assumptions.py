"""What a run rests on, as tables for a reader. All of it comes from the run's record."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial
from statistics import median
from typing import Any, NamedTuple

import pandas as pd

from ...inputs.columns import DISTRICTS, Column
from ...inputs.settings import MOST_YEARS_AHEAD
from ...inputs.timeline import PRICES
from ...model.economy import SUBSIDY_CAP
from ...model.site import KEEP_TO_PERMITTED
from ..display.style import parameter_label, with_unit
from ..storage.migration import is_earlier, recorded_biology
from ..terminal import Shown

Record = Mapping[str, Any]

_label = partial(parameter_label, letters=200)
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
_LEFT_TO_THE_DATA = (KEEP_TO_PERMITTED, SUBSIDY_CAP)
"""Unless the user sets these, a permitted herd in the data decides, and not their default."""
_STATUSES = {
    "published": "Published",
    "calibrated": "Calibrated to published results or to records",
    "assumed": "Assumed",
}


class Assumptions(NamedTuple):
    """The parts of the page's last section, for one run."""

    sentences: list[str]
    tables: list[Shown]
    values_by_status: list[tuple[str, tuple[tuple[str, str], ...]]]
    """Under each status in words, the names and values of the parameters that have it."""


def assumptions_of(
    record: Record, only: Collection[str] | None, unused: Collection[str]
) -> Assumptions:
    """Those in a run's `record`, for `only` these districts or all, and without the `unused`."""
    districts = [row for row in record["inputs"] or () if only is None or row["name"] in only]
    fits = [record.get("fitted", {}).get(row["name"], {}) for row in districts]
    left_out = {*unused, *_LEFT_TO_THE_DATA, *_replaced(record, districts, fits)}
    values = {
        name: value
        for name, value in record["parameters"].items()
        if value is not None and name not in left_out
        # A factor of 1 on a district's data is no assumption.
        if not (name.startswith("district_scale.") and value == 1)
    }
    statuses = record["parameter_status"]
    tables = [
        _data(districts),
        _table("What was set", _settings(record)),
        _table("Values calibrated to the records", _calibrated([*filter(None, fits)], unused)),
        _table("Prices and costs, unless a table above has others", _prices(values, statuses)),
    ]
    by_status = [
        (words, tuple((name, _text(values[name])) for name in values if statuses[name] == status))
        for status, words in _STATUSES.items()
    ]
    return Assumptions(list(_sentences(record)), tables, by_status)


def _replaced(record: Record, districts: list[Record], fits: list[Record]) -> set[str]:
    """The defaults that every district's own price or calibration replaces."""
    own = [
        {*fit, *(name for name, column in PRICES.items() if district.get(column) is not None)}
        for district, fit in zip(districts, fits, strict=True)
    ]
    return set.intersection(*own) - set(record["parameters_given"]) if own else set()


def _sentences(record: Record) -> Iterator[str]:
    if "biology" in record["arguments"] and (biology := recorded_biology(record)) in _BIOLOGIES:
        yield _BIOLOGIES[biology]
    has_permit = any(row.get("permitted_herd") for row in record["inputs"] or ())
    if has_permit and SUBSIDY_CAP not in record["parameters_given"] and not is_earlier(record):
        yield "Any subsidy stops at the permitted herd that the data give."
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
        _heading(column): _text(district.get(column.name)) + ("*" if column.name in assumed else "")
        for column in DISTRICTS.columns
        if not column.is_key
    }
    if counts := district["counts"]:
        facts["Herd counts"] = f"{counts[0]['year']}–{counts[-1]['year']}"
        facts["Last winter herd, as counted"] = _text(counts[-1]["reindeer_after_slaughter"])
    for number, survey in enumerate(district["surveys"], start=1):
        found = f"{survey['year']}: {_text(survey['lichen_kg_ha'])}"
        facts[f"Lichen survey {number}, year: kg/ha"] = found
    return facts


def _heading(column: Column) -> str:
    """A column's short name, which is that of its parameter if it has one, and its unit."""
    words = {"meaning": column.meaning, "unit": column.unit, **(column.parameter or {})}
    return with_unit(words["meaning"], words["unit"])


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


def _calibrated(fits: list[Record], unused: Collection[str]) -> Iterator[dict[str, str]]:
    """Each fitted parameter's value in one district, or its spread over several."""
    for name in dict.fromkeys(name for fit in fits for name in fit if name not in unused):
        values = [fit[name] for fit in fits if name in fit]
        spread = {"Least": min(values), "Median": median(values), "Greatest": max(values)}
        figures = spread if len(fits) > 1 else {"Value": values[0]}
        cells = {heading: _text(float(f"{value:.3g}")) for heading, value in figures.items()}
        yield {"Parameter": _label(name), **cells}


def _prices(values: Record, statuses: Mapping[str, str]) -> Iterator[dict[str, str]]:
    for name, value in values.items():
        if name.startswith("economy.") and isinstance(value, float):
            status = statuses[name].replace("user", "set")
            yield {"Parameter": _label(name), "Value": _text(value), "Status": status}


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
