"""A district's practice in a study: the limits that advice keeps to, and the notes on it."""

from collections.abc import Iterator

from ..districts.records import District
from ..estimation.practice import CALVES
from ..simulation.practice import Practice
from ..wording import Caution, InputWarning
from .study import Study

_LARGE_MISS = 0.15


def with_advisory_limits(study: Study, district: District) -> Study:
    """Use `study.with_advisory_limits(district)`."""
    return study.with_advisory_limits(district)


def recorded_practice(study: Study, district: District) -> Practice:
    """Use `study.fit(district).practice`."""
    return study.fit(district).practice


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


def slaughter_caution(study: Study, practice: Practice, slaughtered: float) -> list[str]:
    """A caution if the biology's slaughter for each winter animal is far from the recorded one."""
    recorded = practice.slaughtered
    if CALVES in practice.assumed or abs(slaughtered - recorded) <= _LARGE_MISS * abs(recorded):
        return []
    return [
        Caution(
            f"The {study.biology} biology can slaughter {max(100 * slaughtered, 0):.0f} of 100 "
            f"winter animals where the records show {100 * recorded:.0f}."
        )
    ]
