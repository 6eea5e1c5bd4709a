"""The notes of `capacity`: what the records lack, and what to keep in mind about the answer."""

from collections.abc import Iterator, Sequence

import pandas as pd

from ...districts.records import District
from ...estimation.biologies import PAPER, RECOVERY_CAUTION, START_LICHEN
from ...estimation.pasture.outlook import recent_calves_per_adult
from ...study.study import Study
from ...wording import Caution, InputWarning, about
from .tables import LONGEST_RECOVERY_YEARS, Request

_MOST_LISTED = 20
_STALE_YEARS = 5


def missing_record_notes(
    study: Study, districts: Sequence[District], rows: pd.DataFrame
) -> Iterator[str]:
    """What each district's records lack for a full answer."""
    p, names, start = study.parameters, rows["district"], rows["start_lichen_kg_ha"]
    started = [each for each, level in zip(districts, start, strict=True) if level > 0]
    yield from about(
        list(names[start.isna()]),
        f"there is no lichen survey, so there is no level to hold. Add one, or set {START_LICHEN}",
        InputWarning,
    )
    yield from about(
        list(names[start == 0]),
        f"the lichen is 0 kg/ha, from which the model grows none. Set {START_LICHEN} above 0",
        InputWarning,
    )
    yield from about(
        list(names[(start > 0) & rows["path_herd"].isna()]),
        "there is no herd count to compare with. Give --herd for the lichen's path",
        InputWarning,
    )
    yield from about(
        [each.name for each in started if not study.history(each).intervals],
        "the interval is wide, because it takes two surveys and the counts between them to learn "
        "how a pasture bears grazing",
        Caution,
    )
    yield from about(
        [each.name for each in started if recent_calves_per_adult(each) is None],
        f"no count gives the calves, so {p['herd.default_calves_per_adult']:g} for each adult are "
        "assumed (herd.default_calves_per_adult)",
    )
    if p[START_LICHEN] is None:
        treatment = "is taken as today's lichen"
        if study.biology != PAPER:
            treatment = "today's lichen is estimated from it and the later counts"
        yield from about(
            [d.name for d in started if (d.start_year or 0) - d.surveys[-1].year > _STALE_YEARS],
            f"the last survey is over {_STALE_YEARS} years older than the last count, and "
            + treatment,
            Caution,
        )


def finding_notes(rows: pd.DataFrame, request: Request, floor_kg_ha: float) -> Iterator[str]:
    """Targets out of reach, and the ways in which a holding herd could mislead."""
    names, start = rows["district"], rows["start_lichen_kg_ha"]
    yield from about(
        list(names[rows["holding_herd"] == 0]),
        "the lichen falls from today's level even with no reindeer",
        Caution,
    )
    if request.target_kg_ha is not None:
        missed = rows[rows["target_herd"].isna() & rows["reachable_lichen_kg_ha"].notna()]
        kind = Caution if len(missed) == 1 else str
        yield from about(
            list(missed["district"]) if len(missed) > 1 else [],
            "the target is unreachable in time, even with no reindeer",
            Caution,
        )
        for row in missed.head(_MOST_LISTED).to_dict("records"):
            least_years = row["least_years_to_target"]
            takes = (
                f"is not reached in {LONGEST_RECOVERY_YEARS} years"
                if pd.isna(least_years)
                else f"takes {least_years:.0f} years"
            )
            yield kind(
                f"District {row['district']}: {request.target_kg_ha:,.0f} kg/ha is unreachable in "
                f"{request.years} years. With no reindeer at all, "
                f"{row['reachable_lichen_kg_ha']:,.0f} kg/ha is reachable by then, "
                f"and the target {takes}."
            )
    yield from about(
        list(names[(start > 0) & (start < floor_kg_ha)]),
        f"the lichen is almost gone (under {floor_kg_ha:g} kg/ha), and the holding herd only keeps "
        "it so. Try --lichen-target",
        Caution,
    )
    if (start < (request.target_kg_ha or 0)).any():
        yield Caution("Real lichen has recovered more slowly than the model's, so allow more time.")
    if ((start < rows["final_lichen_kg_ha"]) | (start < (request.target_kg_ha or 0))).any():
        yield RECOVERY_CAUTION
    yield (
        "The holding herd keeps the lichen where it is, however thin that is. It says nothing of "
        "whether the herd then has enough food, or pays."
    )
    if (narrowing := rows["next_survey_narrowing"].dropna()).size:
        yield (
            "One more survey, ten years after the last, would narrow the holding herd's interval "
            f"by about {narrowing.median():.0%} (next_survey_narrowing)."
        )
