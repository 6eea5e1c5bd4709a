"""`compare`: named scenarios side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Unpack

import pandas as pd

from ...districts.records import Dataset, District
from ...model.economy import SUBSIDY_CAP
from ...model.site import permitted_reindeer
from ...optimization.steady.search import find_steady_states
from ...optimization.year_block import solver_settings
from ...parameters.reindeer import unused_by
from ...results.result import Result
from ...results.steady_tables import RECONSTRUCTION_NOTE, district_rows, steady_frame
from ...study.arguments import PathOptions, build_study, question
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes
from ...study.study import DistrictsArgument, Study
from ...wording import about
from ..brief.advice import YEARS, can_plan, followable_plan, with_advisory_defaults
from ..capacity.answer import compute_capacity
from . import COMPARED, TODAY, VIEW
from .scenarios import ScenariosArgument, named_scenarios, under

_TEN_YEARS = (
    *("holding_herd", "holding_herd_counted", "reindeer_in_ten_years"),
    *("counted_reindeer_in_ten_years", "lichen_in_ten_years_kg_ha", "ten_year_revenue_eur"),
    "present_value_eur",
)


class _Case(NamedTuple):
    """One district under one scenario."""

    row: dict[str, Any]
    years: pd.DataFrame
    failures: tuple[str, ...]


@question()
def compare(
    scenarios: ScenariosArgument = None,
    *,
    districts: DistrictsArgument = None,
    **shared: Unpack[PathOptions],
) -> Result:
    """Give each scenario's optimal steady state, holding herd and next ten years.

    `scenarios` are files, names of shipped ones, "today", or a dictionary from names to parameter
    values. Each applies on top of the shared `parameters` and `scenario`. The ten years are those
    of a plan with a steady income and a gentle cut. The table `differences` has each scenario less
    the first, and `years` each plan.
    """
    study, named = build_study(**shared, over_years=True), named_scenarios(scenarios)
    chosen = study.select(districts)
    uncapped = [each.name for each in chosen if permitted_reindeer(each, study.parameters) is None]
    if scenarios is None and uncapped:
        named = {
            name: each | {SUBSIDY_CAP: False} if each else each for name, each in named.items()
        }
    studies = {
        name: with_advisory_defaults(under(study, name, each)) for name, each in named.items()
    }
    rows, years, failures = _cases(studies, chosen, study)
    tables = {"differences": _differences(rows), "years": years, **fitted_tables(study, chosen)}
    notes = list(_notes(study, named, studies, chosen))
    if scenarios is None:
        notes += about(uncapped, "there is no permitted herd or count, so no subsidy is capped")
    alike = (tables["differences"][list(COMPARED)].abs() < 1).all(axis=1)
    for name, same in tables["differences"][alike].groupby("scenario", sort=False):
        notes += about(
            list(same["district"]), f"{name} changes nothing, as the best plan is the same"
        )
    if other := study.other_biology(chosen):
        theirs, _, lost = _cases(
            {n: each.under(other.biology) for n, each in studies.items()}, chosen, study
        )
        tables["other_biology"] = _differences(theirs)
        notes += _on_both_biologies(tables["differences"], tables["other_biology"])
        failures += other.labelled(lost)
    solver = solver_settings(study.parameters).describe()
    return Result(
        rows,
        {"scenarios": list(named), "districts": len(chosen), "biology": study.biology},
        study.record("compare", {"scenarios": named}, chosen, solver=solver),
        tables,
        (*notes, RECONSTRUCTION_NOTE),
        tuple(failures),
        view=VIEW,
    )


def _cases(
    studies: Mapping[str, Study], chosen: Sequence[District], study: Study
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    tasks = [
        (name, replace(each, dataset=Dataset((read,)), jobs=1, progress=False))
        for read in study.dataset.select([each.name for each in chosen])
        for name, each in studies.items()
    ]
    cases = study.run(_case, tasks, "Comparing")
    rows = steady_frame([case.row for case in cases], ["scenario"])
    for name in _TEN_YEARS:
        rows[name] = pd.Series([case.row.get(name) for case in cases], dtype=float)
    planned = [case.years for case in cases if len(case.years)]
    years = pd.concat(planned, ignore_index=True) if planned else pd.DataFrame()
    return rows, years, [failure for case in cases for failure in case.failures]


def _case(task: tuple[str, Study]) -> _Case:
    name, study = task
    district = study.one(None)
    p = study.values(district)
    # The long run is that after the last change.
    _, last, last_p = p.stages[-1] if p.stages else (0, district, p)
    found = find_steady_states(last, last_p)
    row = district_rows(last, found, last_p)[0] | {"scenario": name}
    failures = [f"District {district.name}: {found.failure}."] if found.failure else []
    years = pd.DataFrame()
    if district.surveys:
        row = dict(compute_capacity(study).rows.iloc[0].filter(_TEN_YEARS)) | row
    if can_plan(district, p) and not failures:
        planned = followable_plan(study, district)
        failures += planned.failures
        if planned.ok:
            years, end = (
                planned.rows.assign(scenario=name, district=district.name),
                planned.rows.iloc[-1],
            )
            row |= {
                "reindeer_in_ten_years": end["reindeer"],
                "counted_reindeer_in_ten_years": end["counted_reindeer"],
                "lichen_in_ten_years_kg_ha": end["lichen_kg_ha"],
                "ten_year_revenue_eur": years["net_revenue_eur"][:YEARS].mean(),
                "present_value_eur": planned.summary["present_value_eur"],
            }
    return _Case(row, years, tuple(f"Scenario {name}: {each}" for each in failures))


def _differences(rows: pd.DataFrame) -> pd.DataFrame:
    is_first = rows["scenario"] == rows["scenario"][0]
    first, later = rows[is_first].set_index("district"), rows[~is_first]
    changes = {
        name: (later[name] - later["district"].map(first[name])).round(1) for name in COMPARED
    }
    return later[["scenario", "district"]].assign(**changes).reset_index(drop=True)


def _on_both_biologies(own: pd.DataFrame, other: pd.DataFrame) -> Iterator[str]:
    for column, when in (("net_revenue_eur", "long-run"), ("ten_year_revenue_eur", "ten-year")):
        verdicts = {
            f"raises the {when} revenue under both fitted biologies": (own[column] > 1)
            & (other[column] > 1),
            f"lowers the {when} revenue under both fitted biologies": (own[column] < -1)
            & (other[column] < -1),
            f"raises the {when} revenue under one biology only": (own[column] > 1)
            != (other[column] > 1),
        }
        for verdict, applies in verdicts.items():
            known = own[column].notna() & other[column].notna()
            for name, rows in own[applies & known].groupby("scenario", sort=False):
                yield from about(list(rows["district"]), f"{name} {verdict}")


def _notes(
    study: Study, named: Mapping[str, Any], studies: Mapping[str, Study], chosen: Sequence[District]
) -> Iterator[str]:
    names, unused = [each.name for each in chosen], unused_by("compare")
    yield from (shared := input_notes(study, chosen, unused))
    for name, each in studies.items():
        own = input_notes(each, each.select(names), unused, herd=False)
        yield from (f"Scenario {name}: {note}" for note in own if note not in shared)
        if not named[name] and name != TODAY:
            yield f"Scenario {name} sets nothing."
        if twice := [
            n for n in named[name] if n in study.parameters and study.parameters.is_users(n)
        ]:
            yield f"Scenario {name} sets {', '.join(twice)} too, and there its own value holds."
    yield from about(
        [each.name for each in chosen if not can_plan(each, study.values(each))],
        "the next ten years need a herd count and a lichen survey, and the holding herd a survey",
    )
    yield (
        "The ten years follow a plan with a steady income and a gentle cut (plan.max_herd_change), "
        "and their revenue includes the animals that a cut sells, so a loss of pasture can raise "
        "it. The present value covers all later years too. Herds are corrected for uncounted "
        "animals, except where they are called counted."
    )
