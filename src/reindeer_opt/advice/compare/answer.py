"""`compare`: what each scenario is worth to a district, against the first."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Annotated, Any, NamedTuple, Unpack

import numpy as np

from ...calibration.district import CalibratedDistrict, calibrate
from ...errors import require_whole
from ...inputs.parameters.scenario import flat_changes, new_values, shipped_scenarios
from ...inputs.records import District
from ...inputs.timeline import Timeline
from ...inputs.years import autumn_year
from ...model.economy import SUBSIDY_CAP
from ...model.site import last_change_year
from ...notes import Kind, Note, gathered_warnings
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.input_notes import input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ..advising import YEARS, chance_of_holding, outcome, pace_of
from ..brief.language import Language
from ..brief.settings import Setting
from ..outlook import PastureOutlook
from ..projection import Array, Projection, project, projection_notes
from ..worth import Future, Worth, worth_of
from . import (
    ADJUSTED,
    CARRYING_ON,
    CHANGES,
    LONGEST_NAME,
    LONGEST_PERIOD_YEARS,
    MOST_SCENARIOS,
    PERIOD_YEARS,
    ROWS,
    SCENARIOS,
    TODAY,
    VIEW,
)
from .scenarios import ScenariosArgument, named_scenarios, under


class _Answer(NamedTuple):
    """One district under one scenario."""

    row: dict[str, Any]
    future: Future | None = None
    findings: Sequence[tuple[str, str]] = ()
    """The subject and the words of each warning."""


@question()
def compare(
    scenarios: Annotated[
        ScenariosArgument,
        Option(
            f"Up to {MOST_SCENARIOS} TOML files, or any of: "
            f"{', '.join([TODAY, *shipped_scenarios()])}. One alone is set beside {TODAY}. "
            f"Default: {' '.join(SCENARIOS)}.",
            f"Also a dictionary of parameter values by name. A name has up to {LONGEST_NAME} "
            "characters.",
            positional=True,
            kind=list[str],
            metavar="[SCENARIO]...",
        ),
    ] = None,
    *,
    districts: DistrictsArgument = None,
    years: Annotated[
        int, Option(f"The period of the present value, from today: up to {LONGEST_PERIOD_YEARS}.")
    ] = PERIOD_YEARS,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Give each scenario's change in yearly income against the first, with its range.

    The district keeps to its own practice. Its herd is adjusted in both scenarios as the brief
    would advise, and the change is that once the herd has settled. The range comes from the same
    draws of the pasture in both. The present value is that of the yearly changes over `years`.
    Each scenario starts from the shared `parameters` and `scenario`.
    """
    years = require_whole("years", years, 1, LONGEST_PERIOD_YEARS)
    named, study = named_scenarios(scenarios), build_study(**shared, over_years=True)
    studies = {name: under(study, name, values) for name, values in named.items()}
    chosen = study.select(districts)
    # In one batch, the scenarios that differ only in their future share a fit and its draws.
    timelines = [_timeline(own, district) for district in chosen for own in studies.values()]
    calibrated = calibrate(timelines, study.biology)
    by_scenario = {name: calibrated[place :: len(named)] for place, name in enumerate(named)}
    by_district = list(zip(*by_scenario.values(), strict=True))
    answers = study.run(partial(_answers, years), by_district, "Comparing")

    rows, adjusted, carrying_on, findings = [], [], [], []
    for district, own_answers in zip(chosen, answers, strict=True):
        for name, (row, future, own_findings) in zip(named, own_answers, strict=True):
            case = {"scenario": name, "district": district.name}
            rows.append(case | row)
            if future:
                adjusted += _by_year(case, future.adjusted, ADJUSTED.columns)
                carrying_on += _by_year(case, future.carrying_on, CARRYING_ON.columns)[: YEARS + 1]
            findings += [(district.name, about, text.format(name)) for about, text in own_findings]
    firsts = calibrated[:: len(named)]
    tables = {
        "changes": CHANGES.frame(_changes(named)),
        "adjusted": ADJUSTED.frame(adjusted),
        "carrying_on": CARRYING_ON.frame(carrying_on),
    }
    notes = [_on_method(firsts[0]), *_input_notes(studies, by_scenario), *_on_shared_rules(named)]
    notes += [note for each in firsts if each.reindeer for note in projection_notes(project(each))]
    notes += gathered_warnings(findings)
    summary = {"scenarios": list(named), "interest": firsts[0].p["economy.interest"]}
    record = study.record("compare", {"scenarios": named, "years": years}, firsts)
    return Result(ROWS.frame(rows), summary, record, tables, tuple(dict.fromkeys(notes)), view=VIEW)


def _timeline(study: Study, district: District) -> Timeline:
    """A district with no herd has no subsidy, so it needs no permitted herd for that to stop at."""
    has_herd = district.counts or study.parameters["start.reindeer"]
    return study.timeline(district, None if has_herd else {SUBSIDY_CAP: False})


def _answers(years: int, scenarios: Sequence[CalibratedDistrict]) -> list[_Answer]:
    """One district's answer under each scenario."""
    if not all(scenario.reindeer for scenario in scenarios):
        no_herd = [("no herd", "the income needs a count of the herd")]
        first, *later = (_holding_herd(PastureOutlook(each)) for each in scenarios)
        return [_Answer(first, findings=no_herd), *map(_Answer, later)]
    projections, interest = list(map(project, scenarios)), scenarios[0].p["economy.interest"]
    answers: list[_Answer] = []
    for projection, worth in zip(projections, worth_of(projections, years), strict=True):
        row = _holding_herd(projection.outlook) | _carrying_on(projection, worth.future)
        # A change that comes only after the lichen has run out cannot be priced.
        if worth.settled_year >= last_change_year(projection.p):
            change, period = worth.income_change_eur, int(min(years, worth.known_years))
            row |= {
                "adjusted_herd_counted": worth.future.adjusted["winter_herd"][worth.settled_year],
                "income_eur": worth.future.adjusted["income_eur"][worth.settled_year],
                "income_change_eur": change.value,
                "income_change_low_eur": change.low,
                "income_change_high_eur": change.high,
                "present_value_change_eur": worth.present_value_change_eur(period, interest),
                "period_years": period,
            }
        findings = [*_findings(worth, years)] if answers else []
        answers.append(_Answer(row, worth.future, findings))
    return answers


def _holding_herd(outlook: PastureOutlook) -> dict[str, Any]:
    if not outlook.has_lichen:
        return {}
    return {"holding_herd_counted": outlook.calibrated.counted(outlook.best.holding_herd()[0])}


def _carrying_on(projection: Projection, future: Future) -> dict[str, Any]:
    row = {f"carry_on_{name}": value for name, value in outcome(future.carrying_on).items()}
    row["carry_on_counted_reindeer"] = row.pop("carry_on_winter_herd")
    row["chance_lichen_holds"] = chance_of_holding(projection.outlook, projection.kept_herds(YEARS))
    return row


def _findings(worth: Worth, years: int) -> Iterator[tuple[str, str]]:
    """What could make a later scenario's figure mislead. The scenario's name goes in the braces."""
    if worth.known_years < max(years, worth.settling_years + 1):
        ending = "No later income is known, so the figures of {} end with the year before"
        yield "lichen runs out", f"even the adjusted herd runs out of lichen. {ending}"
    elif worth.has_pasture_to_spare:
        reason = "the limit on the herd leaves that much pasture to spare"
        yield "pasture to spare", f"{{}} calls for no cut, since {reason}"
    elif worth.cut_would_gain:
        price = "so {} is priced by the feed that the same herd needs, and not by a cut"
        yield "no margin", f"the last animals lose money, {price}"
    elif abs(worth.yearly_change_eur).max() < 1:
        yield "no change", "{} does not change the income"


def _by_year(
    case: Mapping[str, str], figures: Mapping[str, Array], columns: Mapping[str, object]
) -> list[dict[str, Any]]:
    names = [name for name in columns if name in figures]
    by_year = np.column_stack([figures[name] for name in names]).tolist()
    return [
        {**case, "year": year, **dict(zip(names, values, strict=True))}
        for year, values in enumerate(by_year)
    ]


def _changes(named: Mapping[str, Mapping[str, Any]]) -> Iterator[dict[str, object]]:
    english = Language("en")
    for scenario, values in named.items():
        undated = {name: value for name, value in values.items() if name != "change"}
        for change in (undated, *flat_changes(values.get("change", ()))):
            where = f" in district {change['district']}" if "district" in change else ""
            for name, value in new_values(change).items():
                yield {
                    "scenario": scenario,
                    "from_year": autumn_year(change.get("from_year")),
                    "parameter": name,
                    "change": Setting(name, value).clause(english) + where,
                }


def _on_method(first: CalibratedDistrict) -> Note:
    pace = pace_of(first)
    how_fast = f"by at most {100 * pace:g}% a year" if pace < 1 else "at once"
    return Note(
        Kind.NOTE,
        "method",
        f"The district keeps to its recorded practice. Its herd changes {how_fast} and within its "
        "permit, so that the lichen fares the same under each scenario. Animals that are sold in a "
        "cut are not counted as income. The range allows only for what is unknown of the pasture, "
        "and not for prices or costs.",
    )


def _input_notes(
    studies: Mapping[str, Study], calibrated: Mapping[str, Sequence[CalibratedDistrict]]
) -> Iterator[Note]:
    """The notes that hold under all scenarios, and then each scenario's own."""
    notes = {name: input_notes(own, "compare", calibrated[name]) for name, own in studies.items()}
    shared = set.intersection(*map(set, notes.values()))
    for name, own in notes.items():
        for note in own:
            yield note if note in shared else Note(note.kind, note.subject, f"Under {name}: {note}")


def _on_shared_rules(named: Mapping[str, Mapping[str, Any]]) -> Iterator[Note]:
    first, *later = named
    for name in later:
        if rules := [key for key in named[name] if key.startswith(("advice.", "economy.interest"))]:
            text = f"All scenarios take {', '.join(rules)} from {first}, and not from {name}."
            yield Note(Kind.WARNING, name, text)
