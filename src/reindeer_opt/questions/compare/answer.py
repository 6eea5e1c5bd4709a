"""`compare`: named scenarios side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Unpack

import pandas as pd

from ...districts.records import Dataset, District
from ...model.economy import SUBSIDY_CAP
from ...model.site import permitted_reindeer
from ...model.values import Values
from ...optimization.steady.search import find_steady_states
from ...optimization.year_block import solver_settings
from ...parameters.reindeer import unused_by
from ...results.result import Result
from ...results.steady_tables import RECONSTRUCTION_NOTE, district_rows, steady_frame
from ...results.year_tables import counted
from ...study.arguments import PathOptions, build_study, question
from ...study.district_values import KEEP_TO_PERMITTED
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes
from ...study.practice import with_advisory_limits
from ...study.study import DistrictsArgument, Study
from ...wording import Caution, InputWarning, about
from ..plan.answer import compute_plan
from . import COMPARED, TODAY, VIEW
from .scenarios import ScenariosArgument, named_scenarios, under

_YEARS = 10
_STEADY_INCOME = "plan.steady_income"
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


@question(biology=None)
def compare(
    scenarios: ScenariosArgument = None,
    *,
    districts: DistrictsArgument = None,
    **shared: Unpack[PathOptions],
) -> Result:
    """Give each scenario's optimal steady state, holding herd and next ten years.

    The ten years are those of a plan with a steady income that changes the herd by at most 5% a
    year. The steady state and the plan keep to a permitted herd that the data give. The holding
    herd comes from the pasture's fit, unless `biology` is "paper".

    Arguments:
        scenarios: Up to 50 files, names of shipped scenarios or "today", or a dictionary from
            names to parameter values. A name has up to 100 characters. Each scenario starts from
            the shared `parameters` and `scenario`. One alone is set beside "today".
        districts: The districts' names or numbers. Default: all.

    Rows:
        As in `optimize`, after the last dated change, and:
        scenario: The scenario's name.
        holding_herd, holding_herd_counted: The largest herd that keeps today's lichen, corrected
            for uncounted animals and as counted.
        reindeer_in_ten_years, counted_reindeer_in_ten_years: The plan's herd in year 10, likewise.
        lichen_in_ten_years_kg_ha: The plan's lichen in year 10.
        ten_year_revenue_eur: The yearly mean, not the sum, of its net revenue in years 0 to 9.
        present_value_eur: The present value of the whole plan, with all later years.

    Summary:
        scenarios: The scenarios' names, in order.
        districts: The number of districts.
        biology: That of the steady states and the plans.

    Table differences:
        Each later scenario less the first.

    Table years:
        Each plan's years 0 to 10. As in `plan`.

    Table other_biology:
        With a fitted biology, the differences under the other one.
    """
    named, study = named_scenarios(scenarios), build_study(**shared, over_years=True)
    chosen = study.select(districts)
    uncapped = [each.name for each in chosen if permitted_reindeer(each, study.parameters) is None]
    if scenarios is None and uncapped:
        named = {
            name: each | {SUBSIDY_CAP: False} if each else each for name, each in named.items()
        }
    studies = {name: under(study, name, each) for name, each in named.items()}
    rows, years, failures = _cases(studies, chosen, study)
    tables = {"differences": _differences(rows), "years": years, **fitted_tables(study, chosen)}
    notes = list(_notes(study, named, studies, chosen))
    if scenarios is None:
        notes += about(uncapped, "there is no permitted herd or count, so no subsidy is capped")
    alike = (tables["differences"][list(COMPARED)].abs() < 1).all(axis=1)
    for name, same in tables["differences"][alike].groupby("scenario", sort=False):
        notes += about(
            list(same["district"]), f"{name} changes nothing, as the best plan is the same", Caution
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
    study = _with_defaults(study, district)
    p = study.values(district)
    # The long run is that after the last change.
    _, last, last_p = p.stages[-1] if p.stages else (0, district, p)
    found = find_steady_states(last, last_p)
    row = district_rows(last, found, last_p)[0] | {"scenario": name}
    failures = [f"District {district.name}: {found.failure}."] if found.failure else []
    years = pd.DataFrame()
    if (pasture := study.for_capacity().pasture(district)).has_lichen:
        herd = pasture.holding_herd().value
        row |= {"holding_herd": herd, "holding_herd_counted": counted(herd, district, p)}
    if _can_plan(district, p) and not failures:
        planned = compute_plan(study, district.name, _YEARS + 1)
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
                "ten_year_revenue_eur": years["net_revenue_eur"][:_YEARS].mean(),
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
            kind = Caution if "only" in verdict else str
            known = own[column].notna() & other[column].notna()
            for name, rows in own[applies & known].groupby("scenario", sort=False):
                yield from about(list(rows["district"]), f"{name} {verdict}", kind)


def _with_defaults(study: Study, district: District) -> Study:
    """`study` with the limits that a board could follow, unless the user has set others."""
    steady_income = {} if study.parameters.is_users(_STEADY_INCOME) else {_STEADY_INCOME: True}
    return with_advisory_limits(study, district).with_values(steady_income)


def _can_plan(district: District, p: Values) -> bool:
    """Whether today's herd and lichen are known. Otherwise a plan would start from the optimum."""
    has_herd = district.counts or p["start.reindeer"]
    return bool(has_herd and (district.surveys or p["start.lichen_kg_ha"]))


def _input_notes(study: Study, names: Sequence[str], herd: bool) -> Iterator[str]:
    chosen = study.select(names)
    for has_permit in (True, False):
        if group := [each for each in chosen if (each.permitted_herd is not None) == has_permit]:
            limited = _with_defaults(study, group[0])
            yield from input_notes(limited, group, unused_by("compare"), herd=herd)
            if has_permit and not study.parameters.is_users(KEEP_TO_PERMITTED):
                yield from about(
                    [each.name for each in group],
                    f"the herd is kept to the permitted one. Set {KEEP_TO_PERMITTED} to false to "
                    "lift that limit",
                    Caution,
                )


def _notes(
    study: Study, named: Mapping[str, Any], studies: Mapping[str, Study], chosen: Sequence[District]
) -> Iterator[str]:
    names = [each.name for each in chosen]
    yield from (shared := list(dict.fromkeys(_input_notes(study, names, herd=True))))
    for name, each in studies.items():
        own = dict.fromkeys(_input_notes(each, names, herd=False))
        yield from (type(note)(f"Scenario {name}: {note}") for note in own if note not in shared)
        if not named[name] and name != TODAY:
            yield InputWarning(f"Scenario {name} sets nothing.")
        if twice := [
            n for n in named[name] if n in study.parameters and study.parameters.is_users(n)
        ]:
            yield InputWarning(
                f"Scenario {name} sets {', '.join(twice)} too, and there its own value is used."
            )
    yield from about(
        [each.name for each in chosen if not _can_plan(each, study.values(each))],
        "the next ten years need a herd count and a lichen survey, and the holding herd a survey",
        Caution,
    )
    yield (
        "The ten years follow a plan with a steady income and a gentle cut (plan.max_herd_change), "
        "and their revenue includes the animals that a cut sells, so a loss of pasture can raise "
        "it. The present value covers all later years too. Herds are corrected for uncounted "
        "animals, except where they are called counted."
    )
