"""Which winter herd to advise, year by year, and why.

The advice changes only the size of the herd. It has an *aim* for each year, which follows from the
pasture, and moves towards it at a gentle pace and within the permitted herd:

- A herd above the holding herd comes down to it, but by no more than a bearable cut.
- A herd grows only as far as the lichen probably holds, and only if that pays.
- A cut that cannot save the pasture is made only if it is worth its cost.
- Where the surveys show no direction, the herd stays unless it is very likely too large.

All herds here are corrected for uncounted animals. A path of herds begins with today's.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from math import inf, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..calibration.district import CalibratedDistrict
from ..model.site import KEEP_TO_PERMITTED, permitted_reindeer, stage_in
from .outlook import PastureOutlook
from .projection import Array, Projection

YEARS = 10
"""The years for which advice is given."""
LONG_RUN_YEARS = 30
_VERY_LIKELY = 0.9
LEAST_CHANGE = 0.01
"""The holding herd is far too unsure to call for a smaller change of the herd than this."""


def pace_of(calibrated: CalibratedDistrict) -> float:
    """The greatest yearly change of the herd, as a share of it. It is infinite with no limit."""
    pace = calibrated.p["advice.max_herd_change"]
    return inf if pace is None else float(pace)


def permitted_herd(calibrated: CalibratedDistrict, year: int) -> float:
    """The permitted herd in `year`. It is infinite if there is none, or the user has lifted it."""
    _, district, p = stage_in(year, calibrated.district, calibrated.p)
    is_left_to_data = not calibrated.parameters.is_users(KEEP_TO_PERMITTED)
    if p[KEEP_TO_PERMITTED] or (is_left_to_data and district.permitted_herd is not None):
        return permitted_reindeer(district, p) or inf
    return inf


def by_year(calibrated: CalibratedDistrict, find: Callable[[int], ArrayLike], years: int) -> Array:
    """A row for each year from 0 to `years`, of something that only a dated change can move."""
    change_years = {stage.from_year for stage in calibrated.p.stages}
    rows = [find(0)]
    for year in range(1, years + 1):
        rows.append(find(year) if year in change_years else rows[-1])
    return np.array(rows, dtype=float)


def herd_limits(calibrated: CalibratedDistrict, years: int) -> Array:
    """The lesser of the permitted herd and the user's own limit, in each year from 0 to `years`."""

    def limit(year: int) -> float:
        own_limit = stage_in(year, calibrated.district, calibrated.p).p["limits.max_herd"]
        return min(permitted_herd(calibrated, year), inf if own_limit is None else own_limit)

    return by_year(calibrated, limit, years)


def steps_towards(today: float, aims: ArrayLike, pace: float, limits: ArrayLike = inf) -> Array:
    """Today's herd, and then each year's step towards that year's aim.

    `aims` has a row for each year from year 0. A cut begins early enough to meet a later aim in
    time. A herd above that year's limit comes down to it at once.
    """
    aims = np.minimum(aims, limits, dtype=float)
    limits = np.broadcast_to(limits, aims.shape)
    least_kept = max(1 - pace, 0)
    ceilings = aims.copy()
    if least_kept:
        for year in reversed(range(len(aims) - 1)):
            ceilings[year] = min(aims[year], ceilings[year + 1] / least_kept)

    herds = [today]
    for year in range(1, len(aims)):
        last = herds[-1]
        # A herd that would soon have to be cut again does not grow.
        lasting_aim = aims[year : year + YEARS].min()
        grown = max(last, min(lasting_aim, last + pace * last))
        cut = max(ceilings[year], least_kept * last)
        herds.append(min(grown, cut, limits[year]))
    return np.array(herds)


class NeedlessCut(NamedTuple):
    """A cut that is not advised, and how its tenth year differs from that of the advice."""

    herd: float
    gain_kg_ha: float
    cost_eur: float


@dataclass(frozen=True)
class Advice:
    """The herd to aim at, and what decided it. Each array has a row for each year from year 0."""

    calibrated: CalibratedDistrict
    today: float
    limits: Array
    holding_herds: Array
    """With a column for each draw of the pasture, of which the first is the best fit."""
    shows_direction: bool
    """Whether the surveys show which way the lichen is going."""
    least_bearable: float
    """The herd that is left after the greatest cut that a district is asked to make."""
    least: float
    """The smallest herd that it aims at. That is today's where a cut is not worth its cost."""
    most: float = inf
    """The largest herd that it aims at. That is today's where growth would not pay."""
    needless_cut: NeedlessCut | None = None

    @property
    def safe_herds(self) -> Array:
        """The largest herd that is safe to grow to, or 0 if none is known."""
        if not self.shows_direction:
            return np.zeros(len(self.holding_herds))
        chance = self.calibrated.p["advice.growth_chance"]
        safe = np.quantile(self.holding_herds, 1 - chance, axis=1)
        return np.asarray(np.minimum(safe, self.holding_herds[:, 0]))

    @property
    def aims(self) -> Array:
        """The herd to move towards, before any limit."""
        if self.shows_direction:
            too_many = self.holding_herds[:, 0]
        else:
            too_many = np.quantile(self.holding_herds, _VERY_LIKELY, axis=1)
        aims = np.clip(self.today, self.safe_herds, too_many).clip(self.least, self.most)
        return np.where(abs(aims / self.today - 1) < LEAST_CHANGE, self.today, aims)

    @property
    def herds(self) -> Array:
        """The advised winter herds."""
        return steps_towards(self.today, self.aims, pace_of(self.calibrated), self.limits)

    @property
    def can_hold_lichen(self) -> bool:
        """Whether a bearable cut reaches the holding herd."""
        return bool(self.holding_herds[-1, 0] >= self.least_bearable)


def advise(projection: Projection, years: int = LONG_RUN_YEARS) -> Advice:
    """The advice for so many `years`, which are at least those of the long run."""
    calibrated, outlook, today = projection.calibrated, projection.outlook, projection.reindeer
    limits = herd_limits(calibrated, years)
    least = (1 - calibrated.p["advice.greatest_cut"]) * today
    if not outlook.has_lichen:
        # With no survey, nothing calls for a cut and nothing supports a larger herd.
        unchanged = np.full((years + 1, 1), today)
        return Advice(calibrated, today, limits, unchanged, False, least, least=today, most=today)
    holding_herds = by_year(calibrated, outlook.drawn.holding_herd_in, years)
    advice = Advice(calibrated, today, limits, holding_herds, outlook.shows_direction, least, least)

    if advice.herds[YEARS] > (1 + LEAST_CHANGE) * today:
        without_growth = replace(advice, most=today)
        _, gain_eur = _gains_in_tenth_year(projection, advice, without_growth)
        return advice if gain_eur > 0 else without_growth

    is_nearly_gone = outlook.lichen_kg_ha[0] < calibrated.p["advice.nearly_gone_kg_ha"]
    if advice.can_hold_lichen and not is_nearly_gone:
        return advice
    without_cut, cut_herd = replace(advice, least=today), advice.herds[YEARS]
    if cut_herd > (1 - LEAST_CHANGE) * without_cut.herds[YEARS]:
        return advice
    # Nobody knows what a herd earns with no lichen, so a cut that puts that off is always advised.
    if lichen_runs_out(projection, without_cut.herds) is not None:
        return advice
    gain_kg_ha, gain_eur = _gains_in_tenth_year(projection, advice, without_cut)
    if gain_kg_ha >= calibrated.p["advice.least_gain_kg_ha"] or gain_eur >= 0:
        return advice
    return replace(without_cut, needless_cut=NeedlessCut(cut_herd, gain_kg_ha, -gain_eur))


def lichen_runs_out(projection: Projection, herds: Array) -> int | None:
    """The year from today in which it does under these herds, if that is within the long run."""
    years = projection.average_years(herds[: LONG_RUN_YEARS + 1].tolist())
    return projection.lichen_runs_out(year.state.lichen_kg_ha for year in years)


def outcome(years: Mapping[str, Array]) -> dict[str, float]:
    """From a projection's table: the herd, lichen and revenue of year 10, and the mean before."""
    return {
        "winter_herd": years["winter_herd"][YEARS],
        "lichen_kg_ha": years["lichen_kg_ha"][YEARS],
        "net_revenue_eur": sum(years["net_revenue_eur"][:YEARS]) / YEARS,
        "later_net_revenue_eur": years["net_revenue_eur"][YEARS],
    }


def chance_of_holding(outlook: PastureOutlook, herds: Iterable[float]) -> float:
    """From year 10 on. Surveys that show no direction give NaN, and not what was assumed."""
    if not (outlook.has_lichen and outlook.shows_direction):
        return nan
    return outlook.chance_lichen_holds(list(herds)[: YEARS + 1], from_year=YEARS)


def _gains_in_tenth_year(projection: Projection, one: Advice, other: Advice) -> tuple[float, float]:
    """The lichen and the net revenue under one advice, less those under the other."""
    years = projection.table(np.column_stack([one.herds, other.herds])[: YEARS + 1])
    lichen_kg_ha, revenue_eur = years["lichen_kg_ha"][YEARS], years["net_revenue_eur"][YEARS]
    return lichen_kg_ha[0] - lichen_kg_ha[1], revenue_eur[0] - revenue_eur[1]
