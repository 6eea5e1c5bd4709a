"""`capacity`: the herd that holds the lichen, or brings it to a target."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Annotated, Unpack

from ...calibration.biologies import START_LICHEN
from ...calibration.district import CalibratedDistrict
from ...calibration.practice import CALVES
from ...errors import InputError, require_whole
from ...inputs.parameters.table import Parameter
from ...notes import Kind, Note, about, gathered_warnings
from ...runs.arguments import WorkerOptions, build_study, question
from ...runs.input_notes import fitted_tables, input_notes
from ...runs.options import Option
from ...runs.result import Result
from ...runs.study import DistrictsArgument
from . import CHANCE, MOST_YEARS, ROWS, VIEW, YEARS
from .tables import Request, Row, district_tables

_STALE_YEARS = 5
_THIN_LICHEN_KG_HA = 50
_HERD = Parameter("herd", "animals", "", "user", range=(0, 1e9), optional=True)
_TARGET = Parameter("lichen_target", "kg/ha", "", "user", range=(1, 20_000), optional=True)
_CHANCE = Parameter("chance", "fraction", "", "user", range=(0.01, 0.99))


@question()
def capacity(
    districts: DistrictsArgument = None,
    *,
    lichen_target: Annotated[
        float | None, Option("The lichen to reach, in kg/ha.", kind=str, metavar="VALUE")
    ] = None,
    years: Annotated[
        int,
        Option(
            f"The years from now to reach the target in, and of the path. At most {MOST_YEARS}.",
            flags=("--target-year",),
        ),
    ] = YEARS,
    herd: Annotated[
        float | None,
        Option(
            "The path's winter herd from the next slaughter on, with the uncounted animals. "
            "Default: today's.",
            kind=str,
            metavar="VALUE",
        ),
    ] = None,
    chance: Annotated[
        float,
        Option("The chance with which the proposed herd holds the lichen.", metavar="FRACTION"),
    ] = CHANCE,
    **shared: Unpack[WorkerOptions],
) -> Result:
    """Find the largest constant winter herd under which the lichen does not fall: the holding herd.

    Each district's grazing, growth and present lichen are fitted to its own records, unless
    `biology` is `paper`. The proposed herd is the largest that holds the lichen with `chance`.
    """
    request = Request(
        require_whole("years", years, 1, MOST_YEARS),
        _HERD.parse(herd),
        _TARGET.parse(lichen_target),
        _CHANCE.parse(chance),
    )
    study = build_study(**shared, over_years=True)
    calibrated = study.calibrated(districts)
    if all(each.lichen_kg_ha is None for each in calibrated):
        raise InputError(
            "A holding herd needs today's lichen, and the data have no lichen survey. Add one, or "
            f"give an estimate with --set {START_LICHEN}=VALUE."
        )
    found: dict[str, list[Row]] = defaultdict(list)
    answers = study.run(partial(district_tables, request), calibrated, "Grazing")
    for each, answer in zip(calibrated, answers, strict=True):
        for name, part in answer.items():
            found[name] += [{"district": each.name, **row} for row in part]
    rows = ROWS.frame(found["rows"])
    tables = {
        name: table.frame(found[name])
        for name, table in VIEW.tables.items()
        if found[name] or name == "paths"
    }

    asked = {"years": request.years, "herd": request.herd, "chance": request.chance}
    summary = {"lichen_target_kg_ha": request.target_kg_ha, **asked}
    names = [each.name for each in calibrated]
    arguments = {"districts": names, "lichen_target": request.target_kg_ha, **asked}
    record = study.record("capacity", arguments, calibrated)
    notes = input_notes(study, "capacity", calibrated)
    # What a missing survey means here is among the findings.
    notes = [note for note in notes if note.subject != "no survey"]
    notes += gathered_warnings(
        (each.name, *finding)
        for each, row in zip(calibrated, found["rows"], strict=True)
        for finding in _findings(each, row, request)
    )
    if request.target_kg_ha and (rows["start_lichen_kg_ha"] < request.target_kg_ha).any():
        text = "Real lichen has recovered more slowly than the model's, so allow more time."
        notes.append(Note(Kind.WARNING, "recovery", text))
    no_calves = [each.name for each in calibrated if CALVES in each.practice.assumed]
    finding = f"no count gives the calves, so they are taken from {CALVES}"
    notes += about(no_calves, Kind.NOTE, CALVES, finding)
    tables |= fitted_tables(calibrated)
    return Result(rows, summary, record, tables, tuple(notes), view=VIEW)


def _findings(
    calibrated: CalibratedDistrict, row: Row, request: Request
) -> Iterator[tuple[str, str]]:
    """What the records lack for a full answer, and the ways in which the answer could mislead."""
    if calibrated.lichen_kg_ha is None:
        remedy = f"Add one, or set {START_LICHEN}"
        yield "no survey", f"there is no lichen survey, so there is no level to hold. {remedy}"
        return
    if calibrated.lichen_kg_ha == 0:
        remedy = f"Set {START_LICHEN} above 0"
        yield "no lichen", f"the lichen is 0 kg/ha, from which the model grows none. {remedy}"
        return
    if "final_lichen_kg_ha" not in row:
        remedy = "Give --herd for the lichen's path"
        yield "no count", f"there is no counted herd to compare with. {remedy}"
    if _has_stale_survey(calibrated):
        age = f"over {_STALE_YEARS} years older than the last count"
        yield "old survey", f"the last survey is {age}, so today's lichen is a forecast"
    if row["holding_herd"] == 0:
        yield "no holding herd", "the lichen falls from today's level even with no reindeer"
    if "reachable_lichen_kg_ha" in row:
        when = f"in {request.years} years, even with no reindeer"
        yield "lichen target", f"the target cannot be reached {when}"
    if request.target_kg_ha is not None:
        return
    if calibrated.lichen_kg_ha < _THIN_LICHEN_KG_HA:
        state = "the lichen is almost gone, and the holding herd only keeps it so"
        yield "thin lichen", f"{state}. Try --lichen-target"
    is_slow = (row.get("years_to_proposed_herd") or 0) > YEARS
    if is_slow and row["proposed_herd_counted"] < row["counted_reindeer"]:
        risk = "the lichen may fall far in the meantime"
        yield "slow cut", f"the cut takes over {YEARS} years, and {risk}"


def _has_stale_survey(calibrated: CalibratedDistrict) -> bool:
    surveys = calibrated.district.surveys
    if not surveys or calibrated.year is None or calibrated.p[START_LICHEN] is not None:
        return False
    return calibrated.year - surveys[-1].year > _STALE_YEARS
