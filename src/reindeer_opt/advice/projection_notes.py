"""What a reader should know of carrying on, in whichever command it is shown."""

from collections.abc import Iterator

from ..calibration.biologies import PAPER
from ..calibration.district import FittedDistrict
from ..calibration.practice import CALF_SHARE, CALVES, MALES_KEPT, MALES_SLAUGHTERED
from ..model.economy import SUBSIDY_CAP
from ..notes import Kind, Note
from .projection import FEED_REPLACES_LICHEN, Projection

_LARGE_MISS = 0.15


def practice_notes(fit: FittedDistrict) -> Iterator[Note]:
    """The usual values that stand in for records, and those that were set in vain."""
    p, assumed = fit.parameters, fit.practice.assumed
    if assumed:
        values = ", ".join(f"{name} = {p[name]:g}" for name in assumed)
        text = f"Carrying on uses usual values where the records give none: {values}."
        yield Note(Kind.NOTE, "usual values", text)
    for name in (CALF_SHARE, MALES_SLAUGHTERED, MALES_KEPT):
        if p.is_users(name) and name not in assumed:
            reason = f"because the records of district {fit.name} give it"
            yield Note(Kind.WARNING, name, f"Setting {name} has no effect, {reason}.")


def projection_notes(fit: FittedDistrict, projection: Projection) -> Iterator[Note]:
    """The `practice_notes`, and what the projection assumes about feed and income."""
    yield from practice_notes(fit)
    if projection.feed_replaces_lichen:
        yield Note(
            Kind.NOTE,
            FEED_REPLACES_LICHEN,
            "It is assumed that feed replaces any lichen that is lost, and is saved where lichen "
            f"is gained. Set {FEED_REPLACES_LICHEN} to false to keep the feed as it is.",
        )
    elif projection.pasture is None and fit.parameters.is_users(FEED_REPLACES_LICHEN):
        text = f"Setting {FEED_REPLACES_LICHEN} has no effect without a lichen survey."
        yield Note(Kind.WARNING, FEED_REPLACES_LICHEN, text)
    if projection.compensation_eur:
        yield Note(
            Kind.NOTE,
            "compensation",
            f"Carrying on in district {fit.name} gets the recorded compensation of "
            f"{projection.compensation_eur:,.2f} € a year for each winter animal.",
        )
    p = projection.p
    if p["economy.subsidy"] and p[SUBSIDY_CAP] and not fit.parameters.is_users(SUBSIDY_CAP):
        text = f"Carrying on gets no subsidy for animals above the permitted herd ({SUBSIDY_CAP})."
        yield Note(Kind.NOTE, SUBSIDY_CAP, text)


def slaughter_miss(fit: FittedDistrict, slaughtered: float) -> str | None:
    """A clause if the biology's slaughter for each winter animal is far from the recorded one."""
    recorded = fit.practice.slaughtered
    if CALVES in fit.practice.assumed or abs(slaughtered - recorded) <= _LARGE_MISS * abs(recorded):
        return None
    biology = "reconstruction" if fit.biology == PAPER else f"{fit.biology} biology"
    return (
        f"On the recorded feed, the {biology} can slaughter {max(100 * slaughtered, 0):.0f} of 100 "
        f"winter animals where the records show {100 * recorded:.0f}"
    )
