"""`compare`: what each scenario is worth to a district, against the first."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Annotated, Any, NamedTuple, Unpack

import numpy as np
import pandas as pd

from ...calibration.district import CalibratedDistrict, calibrate
from ...errors import require_whole
from ...inputs.parameters.scenario import flat_changes, new_values, shipped_scenarios
from ...inputs.records import District
from ...inputs.timeline import Timeline
from ...inputs.years import autumn_year
from ...model.economy import SUBSIDY_CAP
from ...notes import Kind, Note, about
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.input_notes import input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ..advising import YEARS, Array, pace_of
from ..brief.language import Language
from ..brief.settings import Setting
from ..outlook import PastureOutlook
from ..projection import project
from ..projection_notes import projection_notes
from ..worth import Future, compare_futures, last_change_year
from . import (
    ADJUSTED,
    ASSUMPTIONS,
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

_PRICES = {
    "economy.meat_price": "Meat, €/kg",
    "economy.feed_price": "Feed, €/kg",
    "economy.subsidy": "Subsidy, € an animal",
    "economy.animal_cost": "Keeping an animal, € a year",
    "economy.slaughter_cost": "Slaughtering an animal, €",
}


class _Answer(NamedTuple):
    """One district's part of the result, with a row for each scenario."""

    rows: list[dict[str, Any]]
    futures: Sequence[Future] = ()
    notes: Sequence[Note] = ()
    runs_out_of_lichen: bool = False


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
    answers = study.run(partial(_answer, years), by_district, "Comparing")

    rows, adjusted, carrying_on = [], [], []
    for district, answer in zip(chosen, answers, strict=True):
        cases = [{"scenario": name, "district": district.name} for name in named]
        rows += [case | row for case, row in zip(cases, answer.rows, strict=True)]
        for case, future in zip(cases, answer.futures, strict=False):
            adjusted += _by_year(case, future.adjusted, ADJUSTED.columns)
            carrying_on += _by_year(case, future.carrying_on, CARRYING_ON.columns)[: YEARS + 1]
    frame, firsts = ROWS.frame(rows), calibrated[:: len(named)]
    tables = {
        "changes": CHANGES.frame(_changes(named)),
        "assumptions": ASSUMPTIONS.frame(_assumptions(firsts)),
        "adjusted": ADJUSTED.frame(adjusted),
        "carrying_on": CARRYING_ON.frame(carrying_on),
    }
    notes = [
        *_input_notes(studies, by_scenario),
        *(note for answer in answers for note in answer.notes),
        *_on_scenarios(named, frame),
        *_on_districts([district.name for district in chosen], answers),
    ]
    summary = {"scenarios": list(named), "interest": firsts[0].p["economy.interest"]}
    record = study.record("compare", {"scenarios": named, "years": years}, firsts)
    return Result(frame, summary, record, tables, tuple(dict.fromkeys(notes)), view=VIEW)


def _timeline(study: Study, district: District) -> Timeline:
    """A district with no herd has no subsidy, so it needs no permitted herd for that to stop at."""
    has_herd = district.counts or study.parameters["start.reindeer"]
    return study.timeline(district, None if has_herd else {SUBSIDY_CAP: False})


def _answer(years: int, scenarios: Sequence[CalibratedDistrict]) -> _Answer:
    outlooks = [PastureOutlook.of(scenario) for scenario in scenarios]
    rows: list[dict[str, Any]] = [
        {"holding_herd_counted": scenario.counted(outlook.best.holding_herd()[0])}
        if outlook.has_lichen
        else {}
        for scenario, outlook in zip(scenarios, outlooks, strict=True)
    ]
    projections = [projection for projection in map(project, scenarios) if projection]
    if len(projections) < len(scenarios):
        return _Answer(rows)

    comparison = compare_futures(projections, years)
    settled, interest = comparison.settled_year, scenarios[0].p["economy.interest"]
    for place, (row, future) in enumerate(zip(rows, comparison.futures, strict=True)):
        carried_on, outlook = future.carrying_on, outlooks[place]
        row |= {
            "carry_on_counted_reindeer": carried_on["winter_herd"][YEARS],
            "carry_on_lichen_kg_ha": carried_on["lichen_kg_ha"][YEARS],
            "carry_on_net_revenue_eur": carried_on["net_revenue_eur"][:YEARS].mean(),
            "carry_on_later_net_revenue_eur": carried_on["net_revenue_eur"][YEARS],
            "period_years": min(years, comparison.known_years),
        }
        if outlook.has_lichen and outlook.shows_direction:
            herds = projections[place].kept_herds(YEARS)
            row["chance_lichen_holds"] = outlook.chance_lichen_holds(herds, from_year=YEARS)
        if settled < last_change_year(scenarios[place]):
            continue
        change = comparison.income_change_eur(place)
        row |= {
            "adjusted_herd_counted": future.adjusted["winter_herd"][settled],
            "income_eur": future.adjusted["income_eur"][settled],
            "income_change_eur": change.value,
            "income_change_low_eur": change.low,
            "income_change_high_eur": change.high,
            "present_value_change_eur": comparison.present_value_change_eur(place, years, interest),
        }
    runs_out = comparison.known_years < len(comparison.futures[0].drawn_income_eur)
    return _Answer(rows, comparison.futures, list(projection_notes(projections[0])), runs_out)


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


def _assumptions(districts: Sequence[CalibratedDistrict]) -> Iterator[dict[str, object]]:
    def of(district: CalibratedDistrict) -> dict[str, float | None]:
        herd, lichen_kg_ha = district.reindeer, district.lichen_kg_ha
        slaughtered = 100 * district.practice.slaughtered * district.count_correction
        return {
            "Today's winter herd, counted": herd and round(district.counted(herd)),
            "Slaughtered for 100 of those": herd and round(slaughtered),
            "Lichen pasture, ha": round(district.district.lichen_pasture_ha),
            "Today's lichen, kg/ha": lichen_kg_ha and round(lichen_kg_ha),
            "Lichen surveys": len(district.district.surveys),
            **{words: district.p[name] for name, words in _PRICES.items()},
            "Greatest yearly change of the herd, %": 100 * min(pace_of(district), 1),
        }

    for words, values in pd.DataFrame(map(of, districts), dtype=float).items():
        if values.notna().any():
            ends = dict.fromkeys(f"{end:,.10g}" for end in (values.min(), values.max()))
            yield {"assumption": words, "value": " to ".join(ends)}
    feeds = districts[0].p["practice.feed_replaces_lichen"]
    yield {"assumption": "Feed makes up for lost lichen", "value": "yes" if feeds else "no"}


def _input_notes(
    studies: Mapping[str, Study], calibrated: Mapping[str, Sequence[CalibratedDistrict]]
) -> Iterator[Note]:
    """The notes that hold under all scenarios, and then each scenario's own."""
    notes = {name: input_notes(own, "compare", calibrated[name]) for name, own in studies.items()}
    shared = set.intersection(*map(set, notes.values()))
    for name, own in notes.items():
        for note in own:
            yield note if note in shared else Note(note.kind, note.subject, f"Under {name}: {note}")


def _on_scenarios(named: Mapping[str, Mapping[str, Any]], rows: pd.DataFrame) -> Iterator[Note]:
    first, *later = named
    for name in later:
        own = rows[rows["scenario"] == name]
        sizes = own[["income_change_eur", "present_value_change_eur"]].abs()
        alike = list(own["district"][(sizes < 1).all(axis=1)])
        yield from about(alike, Kind.WARNING, name, f"{name} does not change the income")
        if rules := [key for key in named[name] if key.startswith(("advice.", "economy.interest"))]:
            text = f"All scenarios take {', '.join(rules)} from {first}, and not from {name}."
            yield Note(Kind.WARNING, name, text)


def _on_districts(names: Sequence[str], answers: Sequence[_Answer]) -> Iterator[Note]:
    by_name = dict(zip(names, answers, strict=True))
    no_herd = [name for name, answer in by_name.items() if not answer.futures]
    yield from about(no_herd, Kind.WARNING, "no herd", "the income needs a count of the herd")
    yield from about(
        [name for name, answer in by_name.items() if answer.runs_out_of_lichen],
        Kind.WARNING,
        "lichen runs out",
        "even the adjusted herd runs out of lichen. No later income is known, so the figures end "
        "with the year before",
    )
