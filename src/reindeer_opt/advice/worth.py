"""What a scenario is worth to a district against the first, with the herd adjusted in both.

Under the first scenario the herd follows the advice. The advice has thresholds, and often leaves a
herd as it is, so asking it afresh under another scenario could price a lost pasture at nothing, or
as a gain. Instead the same aim is kept, and is scaled by the scenario's holding herd over the
first's. The lichen then fares the same in both. Where the advice is the holding herd, or a herd
that has grown as far as is safe, that is just what it would advise under the scenario too.

For the range, each draw of the pasture is taken as the truth in turn, in both scenarios, and the
herd aims at that draw's own holding herd.

A year's *income* is here its net revenue and the herd's growth at its slaughter value. So the
animals sold in a cut are no income, and those kept for growth are no cost.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from ..calibration.estimates import TAILS, Estimate
from ..model.simulation import discount_factors
from ..model.site import last_change_year
from .advising import Advice, advise, by_year, herd_limits, lichen_runs_out, pace_of, steps_towards
from .projection import Array, Projection

SETTLING_YEARS = 15
"""After the last dated change. At the usual pace a herd can be halved in this time."""
_LONGEST_SETTLING_YEARS = 100
_YEARS_FOR_AGES_TO_SETTLE = 3
_LEAST_LOSS = 1e-4
_STAND_IN_LICHEN_KG_HA = 300.0
"""With no survey, holding herds are compared on this. Their ratio hardly depends on it."""


class Future(NamedTuple):
    """One scenario's average years, as the projection's tables with `income_eur` added."""

    carrying_on: dict[str, Array]
    adjusted: dict[str, Array]
    drawn_income_eur: Array
    """With a row for each year, and a column for each draw of the pasture."""


@dataclass(frozen=True)
class Worth:
    """One scenario's future against the first's."""

    future: Future
    first: Future
    settling_years: int
    """By then the herd has settled in both."""
    has_pasture_to_spare: bool
    """Whether it loses pasture, but only such as a limit on the herd leaves unused."""
    cut_would_gain: bool
    """Whether it loses pasture, but keeps its herd because the last animals lose money."""

    @property
    def known_years(self) -> float:
        """For so many years the lichen lasts in both. It is infinite if it does not run out."""
        is_known = np.isfinite(self.yearly_change_eur)
        return inf if is_known.all() else int(is_known.sum())

    @property
    def settled_year(self) -> int:
        """If the lichen runs out before the herd has settled, the year before must do."""
        return int(min(self.settling_years, self.known_years - 1))

    @property
    def income_change_eur(self) -> Estimate:
        """The change in the settled year, with its range."""
        best = self.yearly_change_eur[self.settled_year]
        drawn = (self.future.drawn_income_eur - self.first.drawn_income_eur)[self.settled_year]
        drawn = drawn[np.isfinite(drawn)]
        if len(drawn) < 2:
            return Estimate(best)
        low, high = np.quantile(drawn, TAILS).round()
        return Estimate(best, min(low, best), max(high, best))

    def present_value_change_eur(self, years: int, interest: float) -> float:
        """Over so many `years` from today. The settled year's change repeats in all later ones."""
        changes_eur = self.yearly_change_eur[np.minimum(np.arange(years), self.settled_year)]
        return float(discount_factors(years, interest) @ changes_eur)

    @property
    def yearly_change_eur(self) -> Array:
        """Each year's income less the first scenario's, in whole euros."""
        return np.round(self.future.adjusted["income_eur"] - self.first.adjusted["income_eur"])


class _Herds(NamedTuple):
    """The winter herds by year on the pasture's best fit, and with a column for each draw."""

    best: Array
    drawn: Array


def worth_of(scenarios: Sequence[Projection], period_years: int) -> list[Worth]:
    """Each of one district's `scenarios` against the first, until its herd has settled."""
    first = scenarios[0]
    last_change = max(last_change_year(scenario.p) for scenario in scenarios)
    longest = max(last_change + _LONGEST_SETTLING_YEARS, period_years)
    advice = advise(first, longest + _YEARS_FOR_AGES_TO_SETTLE)
    pace = pace_of(first.calibrated)
    if pace and not advice.can_hold_lichen and lichen_runs_out(first, advice.herds) is not None:
        # A herd that runs out of lichen while it is gently cut would never settle.
        pace = inf
    ratios = [_holding_ratios(advice, first, scenario) for scenario in scenarios]
    paths = [
        _adjusted_and_not(advice, scenario, own_ratios, pace)
        for scenario, own_ratios in zip(scenarios, ratios, strict=True)
    ]
    settling_years = [
        _settling_years(scenario, adjusted.best[:longest])
        for scenario, (adjusted, _) in zip(scenarios, paths, strict=True)
    ]
    years = max(settling_years) + 1
    if not advice.can_hold_lichen:
        # The lichen goes on falling, and may yet run out within the period.
        years = max(years, period_years)

    worths: list[Worth] = []
    for place, (scenario, (adjusted, unadjusted)) in enumerate(zip(scenarios, paths, strict=True)):
        both = np.column_stack([adjusted.best, unadjusted.best])[: years + 1]
        is_fair = _is_fair_to_adjust(first, scenario, both)
        future = _future(scenario, adjusted if is_fair else unadjusted, years)
        loses_pasture = ratios[place][:years, 0].min() < 1 - _LEAST_LOSS
        is_held_by_limit = pace > 0 and np.array_equal(*both.T)
        worths.append(
            Worth(
                future,
                worths[0].future if worths else future,
                max(settling_years[0], settling_years[place]),
                has_pasture_to_spare=loses_pasture and is_held_by_limit,
                cut_would_gain=loses_pasture and not is_fair,
            )
        )
    # The first is shown in the same year as the second, so that their incomes can be subtracted.
    return [replace(worths[0], settling_years=worths[1].settled_year), *worths[1:]]


def _settling_years(scenario: Projection, herds: Array) -> int:
    last_step = int(np.flatnonzero(np.diff(herds)).max(initial=0))
    after_changes = last_change_year(scenario.p) + SETTLING_YEARS
    return max(after_changes, last_step + _YEARS_FOR_AGES_TO_SETTLE)


def _adjusted_and_not(
    advice: Advice, projection: Projection, ratios: Array, pace: float
) -> tuple[_Herds, _Herds]:
    """The herds that follow the scenario's pasture, and the first's herds within its limits."""
    today, first_limits = projection.reindeer, advice.limits[:, None]
    limits = herd_limits(projection.calibrated, len(first_limits) - 1)[:, None]

    # The first column is the advice's, and the others are those of the draws taken as known.
    holding_herds = advice.holding_herds
    aims = np.column_stack([advice.aims, holding_herds.clip(advice.least, advice.most)])
    safe_herds = np.column_stack([advice.safe_herds, holding_herds])
    # Where a limit keeps the herd under its aim, only pasture that is safely to spare beyond that
    # limit can be lost without a cut.
    aims = np.minimum(aims, np.maximum(safe_herds, np.maximum(limits, first_limits)))
    ratios = np.column_stack([ratios[:, 0], ratios])

    def towards(aims: Array) -> _Herds:
        best = steps_towards(today, aims[:, 0], pace, limits[:, 0])
        # Only their settled year is used, so the draws go to their aims at once, if they may move.
        drawn = (
            np.minimum(aims[:, 1:], limits) if pace else np.tile(best[:, None], ratios.shape[1] - 1)
        )
        drawn[0] = today
        return _Herds(best, drawn)

    return towards(ratios * aims), towards(np.minimum(aims, first_limits))


def _holding_ratios(advice: Advice, first: Projection, scenario: Projection) -> Array:
    """The scenario's holding herd over the first's, by year and draw.

    Both hold the first's lichen, since thinner lichen would hold under a larger herd.
    """
    if scenario is first:
        return np.ones_like(advice.holding_herds)
    has_lichen, years = first.outlook.has_lichen, len(advice.holding_herds) - 1

    def holding_herds(projection: Projection) -> Array:
        if has_lichen:
            pasture = replace(projection.outlook.drawn, lichen_kg_ha=first.outlook.lichen_kg_ha)
        else:
            pasture = replace(projection.outlook.best, lichen_kg_ha=_STAND_IN_LICHEN_KG_HA)
        return by_year(projection.calibrated, pasture.holding_herd_in, years)

    before = advice.holding_herds if has_lichen else holding_herds(first)
    return np.divide(holding_herds(scenario), before, out=np.ones_like(before), where=before > 0)


def _is_fair_to_adjust(first: Projection, scenario: Projection, herds: Array) -> bool:
    """Whether the scenario's worth is that of the adjusted `herds`, which stand in two columns.

    A herd grows only if that pays. And where the last animals lose money, a cut is a gain that the
    district could have had anyway, so the loss is that of feeding the unadjusted herd.
    """
    adjusted, unadjusted = herds[:-1].T
    gaps = abs(adjusted - unadjusted)
    if not gaps.any():
        return True
    # Of the years in which the herds differ most, the last has had the longest to settle.
    year = np.flatnonzero(gaps == gaps.max())[-1]
    if adjusted[year] > unadjusted[year]:
        grown_eur, kept_eur = scenario.table(herds[: year + 1])["net_revenue_eur"][year]
        return not grown_eur < kept_eur
    # A cut in that very year meets the same lichen as the uncut herd.
    late_cut = np.append(unadjusted[:year], adjusted[year])
    both = np.column_stack([late_cut, unadjusted[: year + 1]])
    cut_eur, kept_eur = first.table(both)["net_revenue_eur"][year]
    return not cut_eur > kept_eur


def _future(projection: Projection, herds: _Herds, years: int) -> Future:
    """One run serves all the herds, since it takes hardly longer than a run of one."""
    carried_on = np.array(projection.kept_herds(years))
    # Selling most of the herd at the first slaughter shows what an animal sells for.
    smaller = np.append(carried_on[0], 0.1 * carried_on[1:])
    best_fit = [carried_on, smaller, herds.best[: years + 1]]
    cases = np.column_stack([*best_fit, herds.drawn[: years + 1]])
    draws = np.append(np.zeros(len(best_fit), int), np.arange(herds.drawn.shape[1]))
    table = {name: x[:years] for name, x in projection.on_draws(draws).table(cases).items()}

    revenue_eur, left = table["net_revenue_eur"], table["herd_left"]
    animal_eur = (revenue_eur[0, 1] - revenue_eur[0, 0]) / (left[0, 0] - left[0, 1])
    table["income_eur"] = revenue_eur + animal_eur * (left - table["winter_herd"])
    carrying_on = {name: figures[:, 0].copy() for name, figures in table.items()}
    adjusted = {name: figures[:, 2].copy() for name, figures in table.items()}
    return Future(carrying_on, adjusted, table["income_eur"][:, len(best_fit) :])
