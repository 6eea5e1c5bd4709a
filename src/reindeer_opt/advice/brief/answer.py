"""`brief`: one district's page for its board."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Unpack

import pandas as pd

from ...calibration.biologies import FORAGING, PAPER
from ...calibration.district import FittedDistrict
from ...errors import InputError, unknown_name
from ...inputs.parameters.reindeer import unused_by
from ...inputs.parameters.scenario import PathArgument, read_scenario
from ...inputs.reading.checks import warnings_about
from ...notes import Kind, Note, as_note
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.biology_notes import pasture_notes
from ...runs.input_notes import first_district_notes, input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.storage.atomic import page_target, write_file
from ...runs.study import Study, require_whole_target
from ..projection_notes import projection_notes
from . import LANGUAGES, OUT, REBUILD, VIEW
from .advice import Advice, advise, measure_table
from .page import Facts, render
from .settings import Setting, Settings, settings_of


@question(biology=None)
def brief(
    district: str | int | None = None,
    *,
    language: Annotated[str, Option("The page's language: en or fi.")] = LANGUAGES[0],
    out: Annotated[
        PathArgument, Option(f"A name that ends in .html, or a folder for {OUT}.", kind=Path)
    ] = OUT,
    force: Annotated[bool, Option("Replace an earlier page.")] = False,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Write a page for a district's board: the winter herd to keep, and what to slaughter.

    The advice keeps the district's recorded practice and changes only the size of the herd. It
    moves towards the holding herd by at most 5% a year, never exceeds the permitted herd, and grows
    only if that pays and the lichen very likely holds. Beside it stand carrying on, rebuilding the
    lichen, and a table of measures. No option cuts the herd by more than half, unless a limit or a
    lichen target calls for it. Nothing is optimized.

    The first answer is about the records alone, and all the rest allows for any what-if. The
    recorded feed is taken as true (the `foraging` biology) unless `biology` names another. The
    slaughter and the money are those of the counted animals.
    """
    if language not in LANGUAGES:
        raise InputError(unknown_name("language", str(language), LANGUAGES))
    target = page_target(out, OUT, force)
    shared["biology"] = shared.get("biology") or FORAGING
    given = build_study(**shared, over_years=True)
    chosen = given.one(district)
    study = given.with_advisory_limits(chosen)
    fit = study.fit(chosen)
    require_whole_target(fit.p)
    if fit.p["start.state"] != "observed":
        raise InputError("A brief starts from today's herd, so start.state must be 'observed'.")

    by_biology = {}
    for version in (study, study.other_biology([chosen])):
        if version and (advice := advise(version.fit(chosen))):
            by_biology[version.biology] = advice
    advice = by_biology.get(study.biology)

    notes = first_district_notes(study, district)
    # The table of measures tries rotation, so the settings of rotation are not idle.
    varied = [] if chosen.pasture_rotation else ["district.pasture_rotation"]
    notes += input_notes(study, [chosen], unused_by("brief"), varied, herd=False)
    notes += [*pasture_notes(study, [chosen]), *_notes(fit, advice)]
    settings = settings_of(given, chosen, _idle_names(notes))
    if settings.without_effect:
        notes.append(_no_effect(settings.without_effect))

    scenario = shared.get("scenario")
    of_scenario = _set_by(scenario, settings)
    tables = {}
    if advice:
        tables = advice.yearly_tables()
        tables["options"] = advice.option_table()
        if any(setting in settings.what_ifs or setting.limits_herd for setting in of_scenario):
            tables["measures"] = measure_table(_without_scenario(given, shared), given, chosen.name)
        else:
            tables["measures"] = measure_table(given, None, chosen.name)
    for biology, version_of_advice in by_biology.items():
        tables[f"constant_herds_{biology}"] = version_of_advice.constant_herds
        tables[f"plan_{biology}"] = version_of_advice.as_plan()

    facts = Facts(
        fit,
        settings.without_what_ifs(study, chosen),
        settings,
        by_biology,
        tables,
        Path(scenario).stem if scenario and of_scenario else None,
        # Only a suspect value concerns the board. How the files were read does not.
        any(note.kind is Kind.WARNING for note in warnings_about([given.as_read(chosen)])),
    )
    page, answers = render(facts, language)
    write_file(target, page.encode(errors="replace"), force=force)
    summary = {
        "path": str(target),
        "district": chosen.name,
        "language": language,
        "answers": [answer.text for answer in answers],
        "carry_on_earns_less_from_year": advice and advice.carry_on_earns_less_from_year,
    }
    rows = tables[f"plan_{study.biology}"].copy() if advice else pd.DataFrame()
    record = study.record("brief", {"language": language}, [chosen])
    return Result(rows, summary, record, tables, tuple(notes), view=VIEW)


def _set_by(scenario: PathArgument | None, settings: Settings) -> list[Setting]:
    """The settings with an effect that the `scenario` names."""
    if scenario is None:
        return []
    values, changes = read_scenario(scenario)
    names = {name for table in (values, *changes) for name in table}
    return [setting for setting in settings.with_effect if setting.name in names]


def _without_scenario(study: Study, shared: WorkerOptions) -> Study:
    """The study with only its other settings. It keeps the fits that `study` has made."""
    others = shared.copy()
    others["scenario"], others["data"] = None, study.dataset
    plain = build_study(**others, over_years=True)
    return replace(study, parameters=plain.parameters, changes=plain.changes)


def _notes(fit: FittedDistrict, advice: Advice | None) -> Iterator[str]:
    if fit.biology == PAPER:
        text = "Under the reconstruction, the page learns nothing from the lichen surveys."
        yield Note(Kind.WARNING, "biology", text)
    if advice is None:
        return
    yield from projection_notes(fit, advice.projection)
    if REBUILD in advice.herds and not advice.paths.rebuilding_aim[1]:
        yield _missed_target(fit)


def _missed_target(fit: FittedDistrict) -> Note:
    if fit.p["plan.lichen_target_kg_ha"] is not None:
        return Note(
            Kind.WARNING,
            "lichen target",
            "Even a tenth of the herd would not rebuild the lichen to its target in time, so that "
            "option makes only its usual cut (advice.rebuilding_cut).",
        )
    return Note(
        Kind.WARNING if fit.parameters.is_users("advice.rebuilding_gain") else Kind.NOTE,
        "greatest cut",
        "Rebuilding stops at the greatest cut (advice.greatest_cut), and so falls short of its "
        "gain in lichen (advice.rebuilding_gain).",
    )


def _no_effect(names: Sequence[str]) -> Note:
    subject = ", ".join(dict.fromkeys(names))
    text = f"Setting {subject} has no effect: the page's figures are the same without it."
    return Note(Kind.WARNING, subject, text)


def _idle_names(notes: Sequence[str]) -> set[str]:
    """The subject of a note on settings with no effect lists their names."""
    idle = [note for note in map(as_note, notes) if note.kind is Kind.WARNING]
    return {name for note in idle for name in note.subject.split(", ")}
