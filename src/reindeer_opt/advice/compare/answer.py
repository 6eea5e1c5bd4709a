"""`compare`: named scenarios side by side, under the district's practice and at the optimum."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Any, NamedTuple, Unpack

import pandas as pd

from ...calibration.biologies import FORAGING
from ...calibration.district import FittedDistrict
from ...inputs.parameters.reindeer import unused_by
from ...inputs.parameters.scenario import shipped_scenarios
from ...inputs.records import District
from ...model.economy import SUBSIDY_CAP
from ...model.site import KEEP_TO_PERMITTED, permitted_reindeer
from ...notes import Kind, Note, about, as_note
from ...plans.plan.answer import compute_plan
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.biology_notes import fitted_tables
from ...runs.input_notes import input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument, Study
from ...steady.search import find_steady_states
from ...steady.tables import RECONSTRUCTION_NOTE, district_rows
from ...steady.year_block import solver_settings
from ..projection_notes import projection_notes
from ..scaling import project
from . import (
    CARRYING_ON,
    DIFFERENCES,
    LONGEST_NAME,
    MOST_SCENARIOS,
    OPTIMA,
    ROWS,
    SCENARIOS,
    TODAY,
    VIEW,
    YEARS,
)
from .scenarios import ScenariosArgument, named_scenarios, under

_STEADY_INCOME = "plan.steady_income"
_COMPARED = [name for name, column in DIFFERENCES.columns.items() if column.dtype is float]
_REVENUES = {
    "carry_on_net_revenue_eur": "the income of the district's own practice",
    "net_revenue_eur": "the optimum's long-run revenue",
    "ten_year_revenue_eur": "the optimal plan's ten-year revenue",
}


class _Part(NamedTuple):
    """What one family of question says of one district under one scenario."""

    row: dict[str, Any]
    years: pd.DataFrame | None = None
    notes: Sequence[str] = ()
    failures: Sequence[str] = ()


class _Comparison(NamedTuple):
    rows: pd.DataFrame
    tables: dict[str, pd.DataFrame]
    notes: list[str]
    failures: list[str]


@question(biology=None)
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
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Give each scenario's holding herd, lichen and income, and the model's optimum under it.

    The first figures are advice: the district carries on with its own practice, as in the brief, in
    counted animals and on the fit of its pasture. The optimum belongs to the paper's study, and is
    that of the reconstruction. A `biology` that is named serves both. The optimum's ten years are
    those of a plan with a steady income, which changes the herd by at most 5% a year and keeps to a
    permitted herd that the data give. Each scenario starts from the shared `parameters` and
    `scenario`.
    """
    named, study = named_scenarios(scenarios), build_study(**shared, over_years=True)
    chosen = study.select(districts)
    uncapped = [d.name for d in chosen if permitted_reindeer(d, study.parameters) is None]
    if scenarios is None and uncapped:
        named = {
            name: values | {SUBSIDY_CAP: False} if values else values
            for name, values in named.items()
        }
    studies = {name: under(study, name, values) for name, values in named.items()}
    rows, tables, practice_notes, failures = _compared(studies, chosen, study)
    tables |= fitted_tables(_for_advice(study), chosen)
    notes = [*_input_notes(study, named, studies, chosen), *practice_notes]
    if scenarios is None:
        finding = "there is no permitted herd or count, so no subsidy is capped"
        notes += about(uncapped, Kind.NOTE, SUBSIDY_CAP, finding)
    notes += _on_no_change(tables["differences"])
    if other := study.other_biology(chosen):
        theirs = _compared({n: s.under(other.biology) for n, s in studies.items()}, chosen, study)
        tables["other_biology"] = theirs.tables["differences"]
        notes += _on_both_biologies(tables["differences"], tables["other_biology"])
        failures += other.labelled(theirs.failures)
    summary = {"scenarios": list(named), "districts": len(chosen), "biology": study.biology}
    solver = solver_settings(study.parameters).describe()
    return Result(
        rows,
        summary | {"practice_biology": _for_advice(study).biology},
        study.record("compare", {"scenarios": named}, chosen, solver=solver),
        tables,
        (*notes, RECONSTRUCTION_NOTE),
        tuple(failures),
        view=VIEW,
    )


def _for_advice(study: Study) -> Study:
    return study if study.biology_named else study.under(FORAGING)


def _compared(
    studies: Mapping[str, Study], chosen: Sequence[District], study: Study
) -> _Comparison:
    cases = [{"scenario": name, "district": d.name} for d in chosen for name in studies]
    # A worker gets only its own district.
    tasks = [
        replace(own, dataset=replace(own.dataset, districts=(read,)), jobs=1, progress=False)
        for read in map(study.as_read, chosen)
        for own in studies.values()
    ]
    practices, optima = zip(*study.run(_both_families, tasks, "Comparing"), strict=True)
    rows = ROWS.frame(
        case | practice.row | optimum.row
        for case, practice, optimum in zip(cases, practices, optima, strict=True)
    )

    def years_of(parts: Sequence[_Part]) -> pd.DataFrame:
        pairs = zip(cases, parts, strict=True)
        frames = [part.years.assign(**case) for case, part in pairs if part.years is not None]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()

    tables = {
        "differences": _differences(rows),
        "years": years_of(optima),
        "optima": rows[list(OPTIMA.columns)],
        "carrying_on": CARRYING_ON.frame(years_of(practices).to_dict("records")),
    }
    failures = [
        f"Scenario {case['scenario']}: {failure}"
        for case, optimum in zip(cases, optima, strict=True)
        for failure in optimum.failures
    ]
    notes = list(dict.fromkeys(note for practice in practices for note in practice.notes))
    return _Comparison(rows, tables, notes, failures)


def _both_families(study: Study) -> tuple[_Part, _Part]:
    district = study.one(None)
    return _own_practice(_for_advice(study).fit(district)), _optimum(study, district)


def _own_practice(fit: FittedDistrict) -> _Part:
    """The holding herd, and ten years of carrying on at today's herd or at the scenario's limit."""
    row: dict[str, Any] = {}
    projection = project(fit)
    if fit.pasture.has_lichen:
        herd = fit.pasture.holding_herd().value
        row |= {"holding_herd": herd, "holding_herd_counted": fit.counted(herd)}
    if projection is None:
        return _Part(row)
    herds = projection.kept_herds(YEARS)
    years = pd.DataFrame(projection.table(herds)).reset_index(names="year")
    row |= {
        "carry_on_counted_reindeer": years["winter_herd"][YEARS],
        "carry_on_lichen_kg_ha": years["lichen_kg_ha"][YEARS],
        "carry_on_net_revenue_eur": years["net_revenue_eur"][:YEARS].mean(),
        "carry_on_later_net_revenue_eur": years["net_revenue_eur"][YEARS],
    }
    if fit.pasture.has_lichen:
        row["chance_lichen_holds"] = fit.pasture.chance_lichen_holds(herds, from_year=YEARS)
    return _Part(row, years.filter(CARRYING_ON.columns), list(projection_notes(fit, projection)))


def _optimum(study: Study, district: District) -> _Part:
    """The best steady state after the last dated change, and the first ten years of the plan."""
    study = _with_limits(study, district)
    fit = study.fit(district)
    _, last, last_p = fit.p.stages[-1] if fit.p.stages else (0, district, fit.p)
    found = find_steady_states(last, last_p)
    row = district_rows(last, found, last_p)[0]
    row.pop("rank", None)
    if found.failure:
        return _Part(row, failures=[f"District {district.name}: {found.failure}."])
    if not _has_start(fit):
        return _Part(row)
    planned = compute_plan(study, district.name, YEARS + 1)
    if not planned.ok:
        return _Part(row, failures=planned.failures)
    years = planned.rows
    row |= {
        "reindeer_in_ten_years": years["reindeer"][YEARS],
        "counted_reindeer_in_ten_years": years["counted_reindeer"][YEARS],
        "lichen_in_ten_years_kg_ha": years["lichen_kg_ha"][YEARS],
        "ten_year_revenue_eur": years["net_revenue_eur"][:YEARS].mean(),
        "present_value_eur": planned.summary["present_value_eur"],
    }
    return _Part(row, years)


def _with_limits(study: Study, district: District) -> Study:
    """`study` with a gentle change and a steady income, unless the user has set other limits."""
    steady_income = {} if study.parameters.is_users(_STEADY_INCOME) else {_STEADY_INCOME: True}
    return study.with_advisory_limits(district).with_values(steady_income)


def _has_start(fit: FittedDistrict) -> bool:
    """Whether today's herd and lichen are known. Otherwise a plan would start from the optimum."""
    return bool(fit.reindeer) and fit.lichen_kg_ha is not None


def _differences(rows: pd.DataFrame) -> pd.DataFrame:
    is_first = rows["scenario"] == rows["scenario"][0]
    first, later = rows[is_first].set_index("district"), rows[~is_first]
    changes = {
        name: (later[name] - later["district"].map(first[name])).round(_decimals(name))
        for name in _COMPARED
    }
    return later[["scenario", "district"]].assign(**changes).reset_index(drop=True)


def _decimals(column: str) -> int:
    return 3 if column.startswith("chance") else 1


def _on_no_change(differences: pd.DataFrame) -> Iterator[Note]:
    sizes = differences[_COMPARED].abs()
    alike = sizes.notna().any(axis=1) & ~(sizes >= 1).any(axis=1)
    for name, rows in differences[alike].groupby("scenario", sort=False):
        yield from about(list(rows["district"]), Kind.WARNING, name, f"{name} changes nothing")


def _on_both_biologies(own: pd.DataFrame, other: pd.DataFrame) -> Iterator[Note]:
    for column, revenue in _REVENUES.items():
        known = own[column].notna() & other[column].notna()
        rises, falls = own[column] > 1, own[column] < -1
        also_rises, also_falls = other[column] > 1, other[column] < -1
        for applies, kind, verdict in (
            (rises & also_rises, Kind.NOTE, f"raises {revenue} under both fitted biologies"),
            (falls & also_falls, Kind.NOTE, f"lowers {revenue} under both fitted biologies"),
            (rises != also_rises, Kind.WARNING, f"raises {revenue} under one biology only"),
        ):
            for name, rows in own[applies & known].groupby("scenario", sort=False):
                yield from about(list(rows["district"]), kind, name, f"{name} {verdict}")


def _input_notes(
    study: Study, named: Mapping[str, Any], studies: Mapping[str, Study], chosen: Sequence[District]
) -> Iterator[Note]:
    """The notes that hold for all scenarios, and then each scenario's own."""
    names = [district.name for district in chosen]
    shared = _notes_of_both_families(study, names, herd=True)
    yield from shared
    for name, own in studies.items():
        for note in _notes_of_both_families(own, names, herd=False):
            if note not in shared:
                yield Note(note.kind, note.subject, f"Scenario {name}: {note}")
        if not named[name] and name != TODAY:
            yield Note(Kind.WARNING, name, f"Scenario {name} sets nothing.")
        if optimum_only := [setting for setting in named[name] if _is_of_the_optimum(setting)]:
            text = f"Scenario {name}: {', '.join(optimum_only)} changes only the model's optimum."
            yield Note(Kind.WARNING, name, text)
        twice = [n for n in named[name] if n in study.parameters and study.parameters.is_users(n)]
        if twice:
            text = f"Scenario {name} sets {', '.join(twice)} too, and there its own value is used."
            yield Note(Kind.WARNING, name, text)
    yield from about(
        [district.name for district in chosen if not _has_start(study.fit(district))],
        Kind.WARNING,
        "missing records",
        "the income needs a herd count, the holding herd a lichen survey, and the lichen and the "
        "plan both",
    )


def _is_of_the_optimum(parameter: str) -> bool:
    """Whether a parameter bears on what the optimum chooses, and not on the district's practice."""
    is_herd_limit = parameter in ("limits.max_herd", KEEP_TO_PERMITTED)
    of_choices = ("limits.", "plan.", "solver.", "economy.interest", "lichen.floor_kg_ha")
    return parameter.startswith(of_choices) and not is_herd_limit


def _notes_of_both_families(study: Study, names: Sequence[str], herd: bool) -> list[Note]:
    """A note that holds only for the optimum says so, since the advice has another biology."""
    chosen, unused = study.select(names), unused_by("compare")
    notes = list(map(as_note, input_notes(_for_advice(study), chosen, unused, herd=herd)))
    of_optimum = list(map(as_note, input_notes(study, chosen, unused, herd=herd)))
    if not study.parameters.is_users(KEEP_TO_PERMITTED):
        of_optimum += about(
            [district.name for district in chosen if district.permitted_herd is not None],
            Kind.NOTE,
            KEEP_TO_PERMITTED,
            f"the herd is kept to the permitted one. Set {KEEP_TO_PERMITTED} to false to lift that "
            "limit",
        )
    return notes + [
        Note(note.kind, note.subject, f"For the model's optimum only: {note}")
        for note in of_optimum
        if note not in notes
    ]
