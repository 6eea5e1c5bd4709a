"""`brief`: one district's page for its board."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Unpack

from ...calibration.biologies import PAPER
from ...calibration.district import calibrate
from ...errors import InputError, unknown_name
from ...inputs.parameters.scenario import PathArgument
from ...notes import Kind, Note
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.input_notes import first_district_notes, input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.storage.atomic import page_target, write_file
from ..projection import project, projection_notes
from . import ADVISED, ADVISED_YEARS, LANGUAGES, OUT, REBUILD, VIEW
from .options import Options
from .page import render

_ROTATION = "district.pasture_rotation"


@question()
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
    only if that pays and the lichen probably holds. Beside it stand carrying on, rebuilding the
    lichen or growing where it is rising, and a table of measures. Nothing is optimized.

    The first answer is about the records alone. All the rest allows for the scenario and settings.
    """
    if language not in LANGUAGES:
        raise InputError(unknown_name("language", str(language), LANGUAGES))
    target = page_target(out, OUT, force)
    study = build_study(**shared, over_years=True)
    if study.parameters["start.state"] != "observed":
        raise InputError("A brief starts from today's herd, so start.state must be 'observed'.")
    (chosen,) = study.select([study.dataset.districts[0].name if district is None else district])
    timelines = [study.timeline(chosen)]
    if not any(period.district.pasture_rotation for period in timelines[0].periods):
        timelines.append(study.timeline(chosen, {_ROTATION: True}))
    calibrated, *rotated = calibrate(timelines, study.biology)

    notes = [*first_district_notes(study, district), *input_notes(study, "brief", [calibrated])]
    if study.biology == PAPER:
        text = "Under the paper's biology, the page learns nothing from the district's records."
        notes.append(Note(Kind.WARNING, "biology", text))
    options, tables, rows = None, {}, ADVISED_YEARS.frame([])
    if calibrated.reindeer:
        projection = project(calibrated)
        options = Options(projection)
        tables = options.tables(*rotated)
        advised = tables["advice"][tables["advice"]["option"] == ADVISED]
        rows = advised.drop(columns="option").reset_index(drop=True)
        notes += [*projection_notes(projection), *_on_rebuilding(options)]

    page, answers = render(calibrated, options, tables, language)
    write_file(target, page.encode(errors="replace"), force=force)
    summary = {
        "path": str(target),
        "district": calibrated.name,
        "answers": [answer.text for answer in answers],
    }
    record = study.record("brief", {"language": language}, [calibrated])
    return Result(rows, summary, record, tables, tuple(notes), view=VIEW)


def _on_rebuilding(options: Options) -> Iterator[Note]:
    """A warning where the option to rebuild the lichen falls short of what the user asked for."""
    if REBUILD not in options.herds or options.rebuilding_aim[1]:
        return
    if options.calibrated.p["plan.lichen_target_kg_ha"] is not None:
        yield Note(
            Kind.WARNING,
            "lichen target",
            "Even a tenth of the herd would not rebuild the lichen to its target in time, so that "
            "option makes only its usual cut (advice.rebuilding_cut).",
        )
    elif options.calibrated.parameters.is_users("advice.rebuilding_gain"):
        yield Note(
            Kind.WARNING,
            "greatest cut",
            "Rebuilding stops at the greatest cut (advice.greatest_cut), and so falls short of its "
            "gain in lichen (advice.rebuilding_gain).",
        )
