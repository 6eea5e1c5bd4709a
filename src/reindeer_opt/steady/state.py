"""A steady state, checked apart from the solver by simulating one year."""

from dataclasses import dataclass, field, replace
from math import isclose

from ..errors import SolveFailure
from ..inputs.records import District
from ..model.algebra import FLOATS, TINY
from ..model.economy import Accounts
from ..model.herd import Classes, Herd, classes_of
from ..model.lichen import carrying_capacity_kg_ha
from ..model.site import site_of
from ..model.values import Values
from ..model.year import Autumn, State, after_slaughter, until_slaughter
from ..solver.derivatives import Vector
from ..solver.program import Point
from .limits import lichen_range_kg_ha
from .year_block import state_units

NO_HERD, INTENSIVE_FEEDING = "no herd", "intensive feeding"
AT_LIMIT = 0.9999
"""A value whose ratio to a bound is nearer to 1 than this is on it, as Ipopt stops just short."""
LIKE_PASTURE = 1.5
"""Levels of lichen within this factor are one regime, which a reader need not see twice."""
_GREATEST_DRIFT = 1e-5
"""A solution drifts far less than this in a year, so more means that the solve is wrong."""
_SAME_WITHIN = 0.01
"""Herds and lichen this close differ by less than any count or survey could show."""
_SAME_OBJECTIVE = 1e-7
"""Two solves of one optimum differ by up to this, at Ipopt's tolerance."""
# Smaller amounts are what a solver leaves of zero, and must not name a regime.
_NOTICEABLE_FEED_KG = 0.01
_NOTICEABLE_CALF_SHARE = 1e-4
_NOTICEABLE_SLAUGHTER_HA = 1e-9


@dataclass(frozen=True)
class SteadyState:
    """A state that its decisions keep as it is. Animals are densities, as in the equations."""

    area_ha: float
    classes: Classes
    state: State
    slaughter: Herd
    autumn: Autumn
    accounts: Accounts
    at_floor: bool
    animal_prices_eur: tuple[float, ...] | None = None
    lichen_price_eur_kg: float = 0.0
    mated_share_price_eur_ha: float = 0.0
    point: Point | None = field(default=None, repr=False)
    """The program's solution, from which a nearby one can be found."""
    objective: float = 0.0
    """What the program maximizes, by which its steady states are ranked."""
    other_income_eur: float = 0.0
    """What a user's edit of the model adds to the district's net revenue."""

    @property
    def reindeer(self) -> float:
        """The district's winter herd."""
        return float(self.area_ha * self.autumn.winter_reindeer_ha)

    @property
    def lichen_kg_ha(self) -> float:
        """The lichen in autumn."""
        return float(self.state.lichen_kg_ha)

    @property
    def feed_kg(self) -> float:
        """Feed per animal and winter."""
        return float(self.autumn.feed_kg)

    @property
    def net_revenue_eur(self) -> float:
        """The district's yearly net revenue."""
        return float(self.area_ha * self.accounts.net_revenue_eur + self.other_income_eur)

    @property
    def regime(self) -> str:
        """How the herd is kept through the winter."""
        if self.reindeer == 0:
            return NO_HERD
        if self.feed_kg < _NOTICEABLE_FEED_KG:
            return "natural pasture"
        return INTENSIVE_FEEDING if self.at_floor else "supplementary feeding"

    @property
    def calves_taken(self) -> tuple[str, ...]:
        """The sexes whose calves are slaughtered, which tells the slaughter patterns apart."""
        least = _NOTICEABLE_CALF_SHARE * self.autumn.winter_reindeer_ha
        taken = zip(self.classes.names, self.slaughter, strict=True)
        return tuple(sex for (sex, age), animals in taken if age == 0 and animals > least)

    def with_prices(self, multipliers: Vector) -> "SteadyState":
        """The state with the shadow prices that the multipliers of its scaled balances give."""
        *animals, lichen, mated = (multipliers / state_units(len(self.classes))).tolist()
        return replace(
            self,
            animal_prices_eur=tuple(animals),
            lichen_price_eur_kg=lichen,
            mated_share_price_eur_ha=mated,
        )

    def resembles(self, other: "SteadyState") -> bool:
        """Whether the two are one steady state for any practical purpose."""
        pairs = (self.reindeer, other.reindeer), (self.lichen_kg_ha, other.lichen_kg_ha)
        close = all(abs(a - b) <= _SAME_WITHIN * max(a, b) for a, b in pairs)
        return close and self.regime == other.regime and self.calves_taken == other.calves_taken

    def is_same_optimum(self, other: "SteadyState") -> bool:
        """Whether the two differ by no more than two solves of one optimum do."""
        return isclose(
            self.objective, other.objective, rel_tol=_SAME_OBJECTIVE, abs_tol=_SAME_OBJECTIVE
        )

    def is_variant_of(self, other: "SteadyState") -> bool:
        """Whether the two keep a like pasture, and slaughter other classes."""
        return self.shares_pasture_with(other) and any(
            (one > _NOTICEABLE_SLAUGHTER_HA) != (another > _NOTICEABLE_SLAUGHTER_HA)
            for one, another in zip(self.slaughter, other.slaughter, strict=True)
        )

    def shares_pasture_with(self, other: "SteadyState") -> bool:
        """Whether the two keep about the same lichen, or both keep it at the floor."""
        least, most = sorted((self.lichen_kg_ha, other.lichen_kg_ha))
        kinds = {(steady.at_floor, steady.reindeer > 0) for steady in (self, other)}
        return len(kinds) == 1 and most <= LIKE_PASTURE * least


def state_gap(one: State, other: State, least_herd_ha: float = TINY) -> float:
    """The largest difference between two states: of a class over the herd, of lichen, of mating."""
    herd_ha = max(sum(one.herd), least_herd_ha)
    gaps = [abs(a - b) / herd_ha for a, b in zip(one.herd, other.herd, strict=True)]
    gaps.append(abs(one.lichen_kg_ha - other.lichen_kg_ha) / max(one.lichen_kg_ha, 1))
    gaps.append(abs(one.mated_share - other.mated_share) * sum(one.herd) / herd_ha)
    # Unlike max alone, this lets a NaN through to fail the check.
    return float(max(gaps) + 0 * sum(gaps))


def checked_steady_state(
    district: District, p: Values, state: State, feed_kg: float, slaughter: Herd
) -> SteadyState:
    """Simulate one year, and raise `SolveFailure` unless it returns to `state`."""
    autumn = until_slaughter(state, feed_kg, site_of(district, p), p, FLOATS)
    following, accounts = after_slaughter(autumn, slaughter, p)
    drift = state_gap(state, following)
    if not drift <= _GREATEST_DRIFT:
        raise SolveFailure(f"a simulated year moves the solver's answer by {drift:.1e} of itself")
    at_floor = AT_LIMIT * state.lichen_kg_ha <= p["lichen.floor_kg_ha"]
    area_ha, classes = district.lichen_pasture_ha, classes_of(p)
    return SteadyState(area_ha, classes, state, slaughter, autumn, accounts, at_floor)


def without_herd(district: District, p: Values) -> SteadyState:
    """The empty district, whose lichen has grown to the carrying capacity."""
    nothing = (0.0,) * len(classes_of(p))
    is_fixed = p["limits.fixed_lichen_kg_ha"] is not None
    lichen_kg_ha = lichen_range_kg_ha(p).low if is_fixed else carrying_capacity_kg_ha(p)
    return checked_steady_state(district, p, State(nothing, lichen_kg_ha, 0.0), 0.0, nothing)
