"""A district's practice in a study: the limits that advice keeps to, and the notes on it."""

from collections.abc import Iterator

from ..districts.records import District
from ..estimation.biologies import FORAGING
from ..estimation.practice import CALVES, practice_of
from ..simulation.practice import Practice, usual_feed_kg
from ..wording import Caution, InputWarning
from .district_values import KEEP_TO_PERMITTED
from .study import Study

GENTLE_HERD_CHANGE = 0.05
_LARGE_MISS = 0.15


def with_advisory_limits(study: Study, district: District) -> Study:
    """`study` with a gentle change of the herd and any permitted herd, unless the user set them."""
    later = any(name.endswith(".permitted_herd") for change in study.changes for name in change)
    limits = {
        "plan.max_herd_change": GENTLE_HERD_CHANGE,
        KEEP_TO_PERMITTED: district.permitted_herd is not None or later,
    }
    return study.with_values({n: x for n, x in limits.items() if not study.parameters.is_users(n)})


def usual_value_notes(study: Study, district: District, practice: Practice) -> Iterator[str]:
    """The usual values that stand in for records, and those that were set in vain."""
    p = study.parameters
    if practice.assumed:
        values = ", ".join(f"{name} = {p[name]:g}" for name in practice.assumed)
        yield f"Carrying on uses usual values where the records give none: {values}."
    usual = [name for name in p if name.startswith("practice.") and p[name] is not None]
    idle = [
        name
        for name in usual
        if p.is_users(name) and name not in practice.assumed and "carcass" not in name
    ]
    if idle:
        yield InputWarning(
            f"Setting {', '.join(idle)} has no effect, because the records of district "
            f"{district.name} give it."
        )


def carrying_on_notes(
    study: Study, district: District, slaughtered: float, feed_kg: float
) -> Iterator[str]:
    """Where carrying on departs from the records under the study's biology.

    `slaughtered` and `feed_kg` are those of its first year, for each winter animal.
    """
    p = study.values(district)
    practice = practice_of(district, p)
    yield from usual_value_notes(study, district, practice)
    if CALVES in practice.assumed:
        return
    recorded = practice.slaughtered
    if abs(slaughtered - recorded) > _LARGE_MISS * abs(recorded):
        yield Caution(
            f"Under the {study.biology} biology, carrying on can slaughter {100 * slaughtered:.0f} "
            f"of 100 winter animals; the records show {100 * recorded:.0f}."
        )
    recorded_kg = usual_feed_kg(district, p)
    further_kg = feed_kg - recorded_kg
    is_much = further_kg > max(10, _LARGE_MISS * recorded_kg)
    if is_much and feed_kg != p["limits.fixed_feed_kg"]:
        yield Caution(
            f"Under the {study.biology} biology, carrying on needs {further_kg:,.0f} kg of feed an "
            "animal beyond the records."
            + " Try --biology foraging, which needs less."
            * (study.biology != FORAGING)
        )
