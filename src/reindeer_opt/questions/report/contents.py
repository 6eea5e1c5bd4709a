"""What a report shows, and whether its runs belong together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from ...estimation.biologies import PAPER
from ...estimation.estimates import Estimate
from ...parameters.reindeer import FITTED_WASTAGE, WASTAGE_LINES, unused_by
from ...results.result import Result
from ...results.view import Section
from ...wording import listed
from ..catalog import names, view_of

_DECLARED = {name: section for name in names() if (section := view_of(name).section)}
SECTIONS: dict[str, Section] = dict(sorted(_DECLARED.items(), key=lambda item: item[1].place))
"""The questions that a report shows, in the order of the page."""
FIXED_LICHEN = "limits.fixed_lichen_kg_ha"
MOST_PAGES = 50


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
        """Whether it may stand beside any optimum, as the pasture's own fit may."""
        is_pasture_fit = self.command == "capacity" and self.biology != PAPER
        return is_pasture_fit or self.command in ("estimate", "validate")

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
    """Where the paper biology does not match their records."""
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

    def mismatches(self) -> list[str]:
        """A sentence for each run that rests on other data or parameters than the lead."""
        return [
            f"{run.label} differs from {self.lead.label}: {'; '.join(found)}."
            for run in self.runs
            if (found := differences(run, self.lead))
        ]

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
    own, other = (
        {district["name"]: district for district in each.result.run["inputs"] or ()}
        for each in (run, lead)
    )
    found = list(_changed_parameters(run, lead))
    is_fitting = any(SECTIONS[each.command].fits_wastage for each in (run, lead))
    if is_fitting and run.wastage_form != lead.wastage_form:
        found.append(f"its wastage is {run.wastage_form} and not {lead.wastage_form}")
    if run.biology != lead.biology and not (run.suits_any_biology or lead.suits_any_biology):
        found.append(f"its biology is {run.biology} and not {lead.biology}")
    if (replaced := run.result.run.get("processes") or {}) != (
        lead.result.run.get("processes") or {}
    ):
        found.append(f"it replaces {', '.join(replaced) or 'no process'}")
    if changed := [name for name in own if own[name] != other.get(name, own[name])]:
        found.append(f"it has other data for {district_list(changed)}")
    elif own.keys().isdisjoint(other):
        found.append(f"it is about {district_list(list(own))}, which the other does not cover")
    return found


def district_list(districts: Sequence[str]) -> str:
    """Some districts' names in a sentence, cut short if they are many."""
    return f"district{'s' * (len(districts) > 1)} {listed(districts)}"


def value_text(value: Any) -> str:
    """A parameter's value as a user would write it."""
    if isinstance(value, list | tuple):
        return ", ".join(map(value_text, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value).lower()


def wastage_form(p: Mapping[str, Any]) -> str:
    """The form of wastage that the parameters have."""
    if p.get("wastage.proportional_share") == 1:
        return "proportional"
    winter_at_0, winter_at_1000, summer_at_0, summer_at_1000 = (p[name] for name in WASTAGE_LINES)
    level = winter_at_0 == winter_at_1000 and summer_at_0 == summer_at_1000
    return "constant" if level else "linear"


def _changed_parameters(run: Run, lead: Run) -> Iterator[str]:
    # What sets up one plan or simulation is no mismatch, and neither is the solver's effort.
    skipped = unused_by("optimize") | {n for n in run.result.run["parameters"] if "solver." in n}
    for each in (run, lead):
        skipped |= {*unused_by(each.command), *each.result.summary.get("varied", ())}
        skipped |= set(FITTED_WASTAGE if SECTIONS[each.command].fits_wastage else ())
    own, other = run.result.run["parameters"], lead.result.run["parameters"]
    for name, value in own.items():
        if value != other.get(name, value) and name not in skipped:
            yield f"{name} is {value_text(value)} and not {value_text(other[name])}"


def _only_gaps(result: Result) -> bool:
    """A lichen level that no herd can keep steady is a gap in a curve, and no failure."""
    varied = result.summary.get("varied")
    return varied == [FIXED_LICHEN] and not (result.rows["status"] == "failed").any()
