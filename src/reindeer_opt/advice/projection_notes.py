"""What a reader should know of carrying on, in whichever command it is shown."""

from collections.abc import Iterator

from ..calibration.practice import CALF_SHARE, CALVES, MALES_KEPT, MALES_SLAUGHTERED
from ..model.practice import given_feed_kg
from ..notes import Kind, Note
from .projection import FEED_REPLACES_LICHEN, Projection

_NOTABLE_FEED_KG = 1


def projection_notes(projection: Projection) -> Iterator[Note]:
    """What stands in for records, and what the projection assumes about the feed."""
    calibrated = projection.calibrated
    p, assumed = calibrated.parameters, calibrated.practice.assumed
    if assumed:
        values = ", ".join(f"{name} = {p[name]:g}" for name in assumed)
        text = f"Carrying on uses usual values where the records give none: {values}."
        yield Note(Kind.NOTE, "usual values", text)
    for name in (CALVES, CALF_SHARE, MALES_SLAUGHTERED, MALES_KEPT):
        if p.is_users(name) and name not in assumed:
            text = (
                f"The records of district {calibrated.name} show the practice, and win over {name}."
            )
            yield Note(Kind.WARNING, name, text)
    if not projection.has_lichen:
        text = (
            "With no survey the lichen is left out, with any cost of losing it. "
            "Set start.lichen_kg_ha to try a level."
        )
        yield Note(Kind.WARNING, "no survey", text)
    elif projection.feed_replaces_lichen:
        text = "It is assumed that the district feeds enough to keep today's intake."
        yield Note(Kind.NOTE, FEED_REPLACES_LICHEN, text)
    if projection.feed_replaces_lichen and not calibrated.fit.is_fitted:
        (first,) = projection.average_years([projection.reindeer])
        recorded_kg = given_feed_kg(calibrated.district, projection.p)
        if first.autumn.feed_kg > recorded_kg + _NOTABLE_FEED_KG:
            text = (
                f"In the uncalibrated model this herd needs {first.autumn.feed_kg:,.0f} kg of feed "
                f"an animal to carry on, where the records show {recorded_kg:,.0f} kg."
            )
            yield Note(Kind.WARNING, "carrying on", text)
