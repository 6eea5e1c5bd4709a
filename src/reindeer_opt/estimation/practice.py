"""A district's practice, from its records: its losses, calves, herd shares and slaughter shares.

Each rate lies halfway between that of the whole record and that of the last five years. So it
follows a change of practice, and one bad year does not decide it.
"""

from collections.abc import Sequence
from statistics import fmean

from ..districts.records import District
from ..model.values import ParameterValues
from ..simulation.practice import Practice
from .estimates import Estimate
from .history import RECENT_COUNTS

LOSSES = "herd.default_mortality"
CALVES = "herd.default_calves_per_adult"
CALF_SHARE = "practice.calf_share_of_slaughter"
MALES_SLAUGHTERED = "practice.male_share_of_adult_slaughter"
MALES_KEPT = "practice.male_share_of_adults"
_SURVIVAL_RANGE = (0.5, 1.1)
_LEAST_MALE_SHARE = 0.01


def practice_of(district: District, p: ParameterValues) -> Practice:
    """The practice that the records show. The usual values in `p` stand in for what they lack."""
    assumed = []

    def or_usual(recorded: float | None, name: str) -> float:
        if recorded is not None:
            return recorded
        assumed.append(name)
        return float(p[name])

    herds = [herd for each in district.counts if (herd := each.structure)]
    taken = [slaughter for each in district.counts if (slaughter := each.slaughter)]
    males_kept = or_usual(_rate([(h.males, h.females + h.males) for h in herds]), MALES_KEPT)
    males_kept = max(males_kept, _LEAST_MALE_SHARE)

    increase = _increase(district)
    calves = _rate([(pct, 100) for each in district.counts if (pct := each.calf_pct) is not None])
    calves = None if calves is None else calves * (1 - males_kept)
    survival = _counted_survival(district)
    if survival is None and district.has_mortality:
        survival = 1 - district.mortality(0)
    elif survival is None and increase is not None and calves is not None:
        survival = min(increase / (1 + calves), 1)
    survival = 1 - or_usual(None if survival is None else 1 - survival, LOSSES)
    survival = min(max(survival, _SURVIVAL_RANGE[0]), _SURVIVAL_RANGE[1])
    calves = or_usual(calves if increase is None else max(increase / survival - 1, 0), CALVES)

    # In a level herd the calves that are kept replace the adults lost and slaughtered, so either
    # the slaughter's shares or the herd's give the other.
    slaughtered = max(survival * (1 + calves) - 1, 0)
    calf_share = _rate([(each.calves, each.total) for each in taken])
    calves_kept = _rate([(each.calves, each.total) for each in herds])
    if calf_share is None and calves_kept is not None:
        adults = min(max(calves_kept - (1 - survival), 0), slaughtered)
    else:
        adults = (1 - or_usual(calf_share, CALF_SHARE)) * slaughtered
    males = or_usual(_rate([(t.males, t.females + t.males) for t in taken]), MALES_SLAUGHTERED)
    return Practice(
        survival, calves, (1 - males) * adults, males * adults, males_kept, tuple(assumed)
    )


def fit_losses(district: District) -> dict[str, Estimate]:
    """The yearly losses that the counts show, where the data give no mortality."""
    survival = None if district.has_mortality else _counted_survival(district)
    if survival is None:
        return {}
    return {LOSSES: Estimate(1 - min(max(survival, _SURVIVAL_RANGE[0]), 1))}


def last_slaughter(district: District) -> float | None:
    """The whole slaughter before the last winter herd, as recorded or as the counts imply it."""
    last = district.counts[-1]
    before = _before_slaughter(district).get(last.year)
    return None if before is None else max(before - last.reindeer_after_slaughter, 0)


def _counted_survival(district: District) -> float | None:
    counts = district.full_counts
    return _rate([(c.adults_before_next_slaughter, c.reindeer_after_slaughter) for c in counts])


def _before_slaughter(district: District) -> dict[int, float]:
    """The counted herd before the slaughter, by autumn."""
    autumns = {
        each.year + 1: each.adults_before_next_slaughter + each.calves_before_next_slaughter
        for each in district.full_counts
    }
    for each in district.counts:
        slaughtered = each.slaughter.total if each.slaughter else each.reindeer_slaughtered
        if slaughtered is not None:
            autumns[each.year] = each.reindeer_after_slaughter + slaughtered
    return autumns


def _increase(district: District) -> float | None:
    """The herd before the slaughter over the winter herd that it came from."""
    winter = {each.year: each.reindeer_after_slaughter for each in district.counts}
    autumns = sorted(_before_slaughter(district).items())
    # After a gap in the counts, the herd is taken to have been level.
    return _rate([(herd, winter[year - (year - 1 in winter)]) for year, herd in autumns])


def _rate(years: Sequence[tuple[float, float]]) -> float | None:
    """The first numbers over the second, or None if no year has any of the second."""
    known = [(part, whole) for part, whole in years if whole]
    if not known:
        return None
    spans = known, known[-RECENT_COUNTS:]
    return fmean(sum(part for part, _ in span) / sum(whole for _, whole in span) for span in spans)
