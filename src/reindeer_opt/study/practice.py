"""The practice of a study's district, and what a reader must know of it."""

from collections.abc import Iterator

from ..districts.records import District
from ..estimation.biologies import FORAGING
from ..estimation.practice import CALVES, practice_of
from ..simulation.practice import Practice
from ..wording import Caution, InputWarning
from .study import Study

_LARGE_MISS = 0.15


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
    further_kg = feed_kg - district.feeding_today_kg
    if further_kg > max(10, _LARGE_MISS * district.feeding_today_kg):
        yield Caution(
            f"Under the {study.biology} biology, carrying on needs {further_kg:,.0f} kg of feed an "
            "animal beyond the records."
            + " Try --biology foraging, which needs less."
            * (study.biology != FORAGING)
        )
