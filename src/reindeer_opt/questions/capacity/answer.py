"""`capacity`: the herd that holds the lichen, or brings it to a target."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple, Unpack

import pandas as pd

from ...districts.records import District
from ...errors import InputError, require_whole
from ...estimation.biologies import FED, GROWTH, PAPER, RECOVERY_CAUTION
from ...estimation.history import DistrictHistory, history_of
from ...estimation.pasture.capacity_intervals import (
    LEAST_DISTRICTS,
    LEVEL,
    Evidence,
    covered,
    errors_of,
    evidence_of,
)
from ...estimation.pasture.grazing import recent_calves_per_adult
from ...parameters.reindeer import unused_by
from ...parameters.table import Parameter
from ...reading.dataset import read_districts
from ...results.frames import typed_frame
from ...results.result import Result
from ...study.arguments import PathOptions, build_study, question
from ...study.biology_notes import gap_notes, survey_notes
from ...study.fitted_table import fitted_tables
from ...study.notes import input_notes
from ...study.study import DistrictsArgument, Study
from ...wording import about
from . import VIEW, YEARS
from .tables import (
    ABOVE,
    COLUMNS,
    DEPENDS,
    LONGEST_RECOVERY_YEARS,
    PATH_COLUMNS,
    TARGET_COLUMNS,
    Asked,
    Task,
    district_answer,
)

_MOST_YEARS = 200
_MOST_REFERENCES = 60
_MOST_TOLD = 20
_STALE_YEARS = 5
_HERD = Parameter("herd", "animals", "", "user", range=(0, 1e9), optional=True)
_TARGET = Parameter("lichen_target", "kg/ha", "", "user", range=(1, 20_000), optional=True)


class _References(NamedTuple):
    """The districts whose hindcasts measure the errors."""

    evidence: dict[str, Evidence]
    are_own: bool


@question()
def capacity(
    districts: DistrictsArgument = None,
    *,
    lichen_target: float | None = None,
    years: int = YEARS,
    herd: float | None = None,
    **shared: Unpack[PathOptions],
) -> Result:
    """Find the largest constant winter herd under which the lichen does not fall: the holding herd.

    With `lichen_target`, in kg/ha, the rows also have the herd that reaches it in `years`. The
    table `paths` has the lichen in each of those years under `herd` animals, by default today's.
    Herds are corrected for uncounted animals, except in the columns named `counted`.
    """
    return compute_capacity(
        build_study(**shared, over_years=True), districts, lichen_target, years, herd
    )


def compute_capacity(
    study: Study,
    districts: DistrictsArgument = None,
    lichen_target: float | None = None,
    years: int = YEARS,
    herd: float | None = None,
) -> Result:
    """`capacity` of a study."""
    chosen = study.select(districts)
    years = require_whole("years", years, 1, _MOST_YEARS)
    herd, target = _HERD.parse(herd), _TARGET.parse(lichen_target)
    if study.parameters["start.lichen_kg_ha"] is None and not any(each.surveys for each in chosen):
        raise InputError(
            "A holding herd needs today's lichen, and the data have no lichen survey. Add one, or "
            "give an estimate with --set start.lichen_kg_ha=VALUE."
        )
    references = _references(study)
    evidence = list(references.evidence.values())
    paper, fitted = study.under(PAPER), study.under(FED)
    tasks = [
        Task(each, study.history(each), study.values(each), paper.values(each), fitted.values(each))
        for each in chosen
    ]
    asked = Asked(years, herd, target, errors_of(evidence))
    answers = study.run(partial(district_answer, asked), tasks, "Grazing")
    columns = COLUMNS if target is None else COLUMNS | TARGET_COLUMNS
    rows = typed_frame([row for row, _ in answers], columns)
    paths = typed_frame([year for _, path in answers for year in path], PATH_COLUMNS)

    hits = covered(evidence)
    compared = rows["verdict"].notna().any()
    summary = {
        "districts": len(rows),
        "above_holding_herd": int(rows["above_holding_herd"].sum()) if compared else None,
        "above_under_all_biologies": int((rows["verdict"] == ABOVE).sum()) if compared else None,
        "above_the_interval": int((rows["observed_reindeer"] > rows["holding_herd_high"]).sum())
        if compared
        else None,
        "years": years,
        "herd": herd,
        "lichen_target_kg_ha": target,
        "level": LEVEL,
        "coverage": sum(hits) / len(hits),
        "coverage_districts": len(hits),
    }
    differs = rows["holding_herd_paper"].sub(rows["holding_herd_fitted"]).abs() > 0.5
    sides = ["district", "observed_reindeer", "holding_herd_paper", "holding_herd_fitted"]
    tables = {"paths": paths, "biologies": rows.loc[differs, sides].reset_index(drop=True)}
    for name, table in fitted_tables(study, chosen).items():
        tables[name] = table[table["parameter"] == GROWTH].reset_index(drop=True)

    names = [each.name for each in chosen]
    arguments = {"districts": names, "lichen_target": target, "years": years, "herd": herd}
    needed = {*names, *(references.evidence if references.are_own else ())}
    recorded = [each for each in study.dataset.districts if each.name in needed]
    notes = (
        *input_notes(study, chosen, unused_by("capacity"), herd=False),
        *dict.fromkeys([*survey_notes(study, chosen), *gap_notes(study, chosen)]),
        *_lacking(study, chosen, rows),
        *_findings(rows, asked),
        _interval_note(references, hits),
    )
    return Result(
        rows, summary, study.record("capacity", arguments, recorded), tables, notes, view=VIEW
    )


def _references(study: Study) -> _References:
    """The data's own districts if enough of them have a hindcast, and else the shipped ones."""
    own = _evidence(map(study.history, study.dataset.districts))
    if len(own) >= LEAST_DISTRICTS:
        return _References(own, are_own=True)
    # A factor on growth describes the user's own pasture, and not those.
    p = study.parameters.with_values({GROWTH: 1})
    shipped = _evidence(history_of(each, p, study.processes) for each in read_districts().districts)
    return _References(shipped, are_own=False)


def _evidence(histories: Iterable[DistrictHistory]) -> dict[str, Evidence]:
    found = (
        (history.district.name, each) for history in histories if (each := evidence_of(history))
    )
    return dict(islice(found, _MOST_REFERENCES))


def _lacking(study: Study, chosen: Sequence[District], rows: pd.DataFrame) -> Iterator[str]:
    p, start = study.parameters, rows["start_lichen_kg_ha"]
    yield from about(
        list(rows["district"][start.isna()]),
        "there is no lichen survey, so there is no level to hold. Add one, or set "
        "start.lichen_kg_ha",
    )
    yield from about(
        list(rows["district"][start == 0]),
        "the lichen is 0 kg/ha, from which the model grows none. Set start.lichen_kg_ha",
    )
    started = [each for each, level in zip(chosen, start, strict=True) if level > 0]
    yield from about(
        list(rows["district"][(start > 0) & rows["path_herd"].isna()]),
        "there is no herd count to compare with. Give --herd for the lichen's path",
    )
    yield from about(
        [each.name for each in started if recent_calves_per_adult(each) is None],
        f"no count gives the calves, so {p['herd.default_calves_per_adult']:g} for each adult are "
        "assumed (herd.default_calves_per_adult)",
    )
    yield from about(
        [each.name for each in started if not study.history(each).intervals],
        "the lichen model is untested here, since a test needs two surveys and the counts between "
        "them" + ", and its growth stays that of the paper biology" * (study.biology != PAPER),
    )
    if p["start.lichen_kg_ha"] is None:
        yield from about(
            [d.name for d in started if (d.start_year or 0) - d.surveys[-1].year > _STALE_YEARS],
            f"the last survey is over {_STALE_YEARS} years older than the last count, and is "
            "taken as today's lichen",
        )


def _findings(rows: pd.DataFrame, asked: Asked) -> Iterator[str]:
    yield from about(
        list(rows["district"][rows["holding_herd"] == 0]),
        "the lichen does not hold its level with any herd",
    )
    yield from about(
        list(rows["district"][rows["verdict"] == DEPENDS]),
        "whether today's herd is above the holding herd depends on the biology",
    )
    today = rows["observed_reindeer"]
    yield from about(
        list(rows["district"][today.between(rows["holding_herd_low"], rows["holding_herd_high"])]),
        "today's herd lies within the holding herd's interval, so the verdict is not certain",
    )
    yield (
        "The holding herd keeps the lichen where it is, however thin that is. It says nothing of "
        "whether the herd then has enough food, or pays."
    )
    if asked.target_kg_ha is not None:
        missed = rows[rows["target_herd"].isna() & rows["reachable_lichen_kg_ha"].notna()]
        for row in missed.head(_MOST_TOLD).to_dict("records"):
            least_years = row["least_years_to_target"]
            takes = (
                f"is not reached in {LONGEST_RECOVERY_YEARS} years"
                if pd.isna(least_years)
                else f"takes {least_years:.0f} years"
            )
            yield (
                f"District {row['district']}: {asked.target_kg_ha:,.0f} kg/ha is unreachable in "
                f"{asked.years} years. With no reindeer at all, "
                f"{row['reachable_lichen_kg_ha']:,.0f} kg/ha is reachable by then, "
                f"and the target {takes}."
            )
        yield from about(
            list(missed["district"][_MOST_TOLD:]),
            "the target is unreachable too (see the column `reachable_lichen_kg_ha`)",
        )
    start = rows["start_lichen_kg_ha"]
    if ((start < rows["final_lichen_kg_ha"]) | (start < (asked.target_kg_ha or 0))).any():
        yield RECOVERY_CAUTION


def _interval_note(references: _References, hits: Sequence[bool]) -> str:
    source = f"{len(hits)} districts of these data"
    if not references.are_own:
        source = (
            f"the {len(hits)} shipped districts, since fewer than {LEAST_DISTRICTS} of yours have "
            "two surveys and the counts between them"
        )
    return (
        f"The {LEVEL:.0%} intervals cover the wastage and a district's own prediction error, as "
        f"measured in {source}. With each of those held out in turn, the interval covered the "
        f"holding herd that its own surveys imply in {sum(hits)} of {len(hits)}."
    )
