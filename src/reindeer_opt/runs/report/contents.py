"""What a report shows, and whether its runs belong together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from ...calibration.biologies import PAPER
from ...calibration.estimates import FITTED, Estimate
from ...inputs.parameters.reindeer import FITTED_WASTAGE, unused_by
from ...notes import Kind, Note, as_note, listed
from ...steady.varying import REFIT, wastage_form
from ..catalog import names, view_of
from ..result import Result
from ..view import Section
from . import OPTIMUM, OVERVIEW

_DECLARED = {name: section for name in names() if (section := view_of(name).section)}
SECTIONS: dict[str, Section] = dict(sorted(_DECLARED.items(), key=lambda item: item[1].place))
"""The questions that a report shows, in the order of the page."""
FIXED_LICHEN = "limits.fixed_lichen_kg_ha"
MOST_PAGES = 50
_BESIDE_THE_OPTIMUM = {
    "uncertainty": {
        "reindeer": "refitted_reindeer",
        "reindeer_low": "refitted_reindeer_low",
        "reindeer_high": "refitted_reindeer_high",
    },
    "sensitivity": {name: name for name in ("overstocked_survives", "overstocked_share")},
}
"""The columns that the overview takes from other runs, and what it calls them."""


class Run(NamedTuple):
    """A result, and what the page calls it."""

    label: str
    result: Result

    @property
    def command(self) -> str:
        """The command that made it."""
        return str(self.result.run["command"])

    @property
    def biology(self) -> str:
        """The biology that it used."""
        return str(self.result.run.get("biology", PAPER))

    @property
    def suits_any_biology(self) -> bool:
        """Whether it may stand beside any optimum, as advice from a district's own fit may."""
        is_advice = self.command == "capacity" or self.result.summary.get("rule") == "today"
        return (is_advice and self.biology != PAPER) or self.command in ("estimate", "validate")

    @property
    def refits_wastage(self) -> bool:
        """Whether it fitted the wastage again at each set of values that it tried."""
        return bool(self.result.run["arguments"].get(REFIT))

    @property
    def fits_wastage(self) -> bool:
        """Whether it fitted a wastage of its own, in place of the one that it was given."""
        return self.refits_wastage or SECTIONS[self.command].fits_wastage

    @property
    def wastage_form(self) -> str:
        """The form that it fitted, or else the one that it was given."""
        if SECTIONS[self.command].fits_wastage:
            return str(self.result.summary["wastage"])
        return wastage_form(self.result.run["parameters"])


class DistrictCurves(NamedTuple):
    """What a district's page draws beyond its optimum."""

    revenue: pd.DataFrame
    """Rows of a sweep over the fixed lichen."""
    hindcast: pd.DataFrame
    """`from_year`, `year` and `lichen_kg_ha`, with the optimum's wastage and nothing fitted."""
    gaps: str
    """Why the hindcast is empty or has holes."""
    fitted_lichen: Mapping[int, Estimate]
    """By year, from the pasture's fit if the report has one."""


@dataclass
class Contents:
    """The runs of a report. The first `optimize` leads; the others are set beside it."""

    runs: list[Run]
    curves: dict[str, DistrictCurves] = field(default_factory=dict)
    """By the name of each district that gets a page."""
    findings: pd.DataFrame | None = None
    """The optimal herds of those districts under each biology."""
    paper_cautions: list[str] = field(default_factory=list)
    """Where the reconstruction does not match their records."""
    always_overstocked_unrefitted: int | None = None
    """The districts overstocked in every sample of the default study, had it kept the wastage."""
    own_failures: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    """A sentence for each part that is missing."""

    def of(self, command: str) -> list[Run]:
        """The runs of one command."""
        return [run for run in self.runs if run.command == command]

    @property
    def lead(self) -> Run:
        """The run that the others are compared with, and whose assumptions the page lists."""
        return min(self.runs, key=lambda run: SECTIONS[run.command].lead_rank)

    def companion(self, command: str) -> Run | None:
        """The first run of `command` whose numbers may stand beside those of the lead."""
        return next((run for run in self.of(command) if not differences(run, self.lead)), None)

    def overview(self) -> pd.DataFrame:
        """The leading optimum of each district, with the intervals and verdicts that go with it."""
        lead = self.lead.result
        optima = lead.rows[list(OPTIMUM)].to_dict("records") if self.of("optimize") else []
        rows = {row["district"]: row for row in optima}
        for command, columns in _BESIDE_THE_OPTIMUM.items():
            run = self.companion(command)
            for other in run.result.rows.to_dict("records") if run else ():
                row = rows.get(other["district"], {})
                if row.get("status") == "optimal":
                    row |= {name: other[source] for source, name in columns.items()}
        # The rows of the first release have no counted herd, but its record has the counts.
        for district in lead.run["inputs"]:
            if district["counts"] and district["name"] in rows:
                counted = district["counts"][-1]["reindeer_after_slaughter"]
                rows[district["name"]]["counted_reindeer"] = counted
        return OVERVIEW.frame(rows.values())

    def mismatches(self) -> list[str]:
        """A sentence for each run that rests on other data or parameters than the lead."""
        lead = self.lead
        found = [(run, differences(run, lead)) for run in self.runs]
        return [
            f"{run.label} differs from {lead.label}: {'; '.join(texts)}."
            for run, texts in found
            if texts
        ]

    def unreliable(self) -> list[Note]:
        """The runs' warnings that some answer cannot be relied on."""
        notes = (as_note(note) for run in self.runs for note in run.result.notes)
        return [note for note in notes if note.kind is Kind.WARNING]

    def failures(self) -> list[str]:
        """Every solve or fit behind the page that failed."""
        failures = [
            f"{run.label}: {failure}"
            for run in self.runs
            if not _only_gaps(run.result)
            for failure in run.result.failures
        ]
        return (
            failures
            + self.own_failures
            + [
                f"District {name}, revenue at {row[FIXED_LICHEN]:,.0f} kg/ha: {row['message']}."
                for name, curves in self.curves.items()
                for row in curves.revenue.to_dict("records")
                if row["status"] == "failed"
            ]
        )


def differences(run: Run, lead: Run) -> list[str]:
    """The data and the parameters in which `run` departs from `lead`."""
    found = list(_changed_parameters(run, lead))
    if (run.fits_wastage or lead.fits_wastage) and run.wastage_form != lead.wastage_form:
        found.append(f"its wastage is {run.wastage_form} and not {lead.wastage_form}")
    if run.biology != lead.biology and not (run.suits_any_biology or lead.suits_any_biology):
        found.append(f"its biology is {run.biology} and not {lead.biology}")
    replaced = run.result.run.get("processes") or {}
    if replaced != (lead.result.run.get("processes") or {}):
        found.append(f"it replaces {', '.join(replaced) or 'no process'}")
    own, other = _inputs_by_name(run), _inputs_by_name(lead)
    if changed := [name for name in own if own[name] != other.get(name, own[name])]:
        found.append(f"it has other data for {district_list(changed)}")
    elif own.keys().isdisjoint(other):
        found.append(f"it is about {district_list(list(own))}, which the other does not cover")
    return found


def _inputs_by_name(run: Run) -> dict[str, Mapping[str, Any]]:
    return {district["name"]: district for district in run.result.run["inputs"] or ()}


def district_list(districts: Sequence[str]) -> str:
    """Some districts' names in a sentence, cut short if they are many."""
    return f"district{'s' if len(districts) > 1 else ''} {listed(districts)}"


def value_text(value: object) -> str:
    """A parameter's value as a user would write it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(value_text, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()


def _changed_parameters(run: Run, lead: Run) -> Iterator[str]:
    # What sets up one plan or simulation is no mismatch, and neither is the solver's effort.
    own, other = run.result.run["parameters"], lead.result.run["parameters"]
    skipped = unused_by("optimize") | {name for name in own if name.startswith("solver.")}
    for either in (run, lead):
        skipped |= {*unused_by(either.command), *either.result.summary.get("varied", ())}
        if either.fits_wastage:
            statuses = either.result.run["parameter_status"]
            skipped |= {*FITTED_WASTAGE, *(name for name in statuses if statuses[name] == FITTED)}
    for name, value in own.items():
        if value != other.get(name, value) and name not in skipped:
            yield f"{name} is {value_text(value)} and not {value_text(other[name])}"


def _only_gaps(result: Result) -> bool:
    """A lichen level that no herd can keep steady is a gap in a curve, and no failure."""
    varied = result.summary.get("varied")
    return varied == [FIXED_LICHEN] and not (result.rows["status"] == "failed").any()
