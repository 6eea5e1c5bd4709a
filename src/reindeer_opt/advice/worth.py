"""What a scenario is worth to a district against the first, with the herd adjusted in both.

Under the first scenario the herd follows the advice. The advice has thresholds, and often leaves a
herd as it is, so asking it afresh under another scenario could price a lost pasture at nothing, or
as a gain. Instead the same aim is kept, and is scaled by the scenario's holding herd over the
first's. The lichen then fares the same in both. Where the advice is the holding herd, or the herd
that very likely holds the lichen, that is just what it would advise under the scenario too.

For the range, each draw of the pasture is taken as the truth in turn, in both scenarios, and the
herd aims at that draw's own holding herd.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..calibration.district import CalibratedDistrict
from ..calibration.estimates import TAILS, Estimate
from ..model.simulation import discount_factors
from .advising import Advice, Array, advise, by_year, herd_limit, herds_towards, pace_of
from .outlook import PastureOutlook
from .projection import Projection

SETTLING_YEARS = 15
"""After the last dated change. At the usual pace a herd can be halved in this time."""
_LONGEST_SETTLING_YEARS = 100
_YEARS_FOR_AGES_TO_SETTLE = 3
_STAND_IN_LICHEN_KG_HA = 300.0
"""With no survey, holding herds are compared on this. Their ratio hardly depends on it."""


class Future(NamedTuple):
    """One scenario's average years. Each array has a row for each year from today."""

    carrying_on: dict[str, Array]
    """The projection's table when the herd is not adjusted."""
    adjusted: dict[str, Array]
    """The same when it is. Its `income_eur` is the net revenue with the herd's growth at its
    slaughter value, so the animals sold in a cut are no income, and those kept are no cost."""
    drawn_income_eur: Array
    """That income with a column for each draw of the pasture."""


class Comparison(NamedTuple):
    """One district under several scenarios."""

    futures: list[Future]
    settled_year: int
    """From today. If the lichen runs out before all herds have settled, it is the year before."""
    known_years: int
    """For so many years the lichen lasts, and so the income is known, under every scenario."""

    def income_change_eur(self, place: int) -> Estimate:
        """The settled yearly income under the scenario at this `place`, less the first's."""
        first, other, year = self.futures[0], self.futures[place], self.settled_year
        best = other.adjusted["income_eur"][year] - first.adjusted["income_eur"][year]
        drawn = other.drawn_income_eur[year] - first.drawn_income_eur[year]
        drawn = drawn[np.isfinite(drawn)]
        if len(drawn) < 2:
            return Estimate(best)
        low, high = np.quantile(drawn, TAILS)
        return Estimate(best, min(low, best), max(high, best))

    def present_value_change_eur(self, place: int, years: int, interest: float) -> float:
        """The discounted sum of the yearly changes, over at most so many `years` from today."""
        years = min(years, self.known_years)
        first, other = (self.futures[i].adjusted["income_eur"][:years] for i in (0, place))
        return float(discount_factors(years, interest) @ (other - first))


class _Herds(NamedTuple):
    """The winter herds by year on the pasture's best fit, and with a column for each draw."""

    best: Array
    drawn: Array


def compare_futures(scenarios: Sequence[Projection], years: int) -> Comparison:
    """One district's future under each of the `scenarios`, for at least so many `years`."""
    last_change = max(last_change_year(scenario.calibrated) for scenario in scenarios)
    longest = max(last_change + _LONGEST_SETTLING_YEARS, years)
    advice = advise(scenarios[0], longest + _YEARS_FOR_AGES_TO_SETTLE)
    paths = [_adjusted_and_not(advice, scenario) for scenario in scenarios]
    last_step = max(
        np.flatnonzero(np.diff(herds.best[:longest])).max(initial=0) for herds, _ in paths
    )
    settled = max(last_change + SETTLING_YEARS, int(last_step) + _YEARS_FOR_AGES_TO_SETTLE)

    years = max(years, settled + 1)
    futures = [
        _future(scenario, *pair, years) for scenario, pair in zip(scenarios, paths, strict=True)
    ]
    known = min(int(np.isfinite(future.adjusted["income_eur"]).sum()) for future in futures)
    return Comparison(futures, min(settled, known - 1), known)


def last_change_year(calibrated: CalibratedDistrict) -> int:
    """The year from today of the last dated change, or 0."""
    return max((stage.from_year for stage in calibrated.p.stages), default=0)


def _adjusted_and_not(advice: Advice, projection: Projection) -> tuple[_Herds, _Herds]:
    """The herds that follow the scenario's pasture, and the first's herds within its limits."""
    first, scenario, years = advice.calibrated, projection.calibrated, len(advice.holding_herds) - 1
    first_limits = by_year(first, lambda year: herd_limit(first, year), years)[:, None]
    limits = by_year(scenario, lambda year: herd_limit(scenario, year), years)[:, None]

    # The first column is the advice's, and the others are those of the draws taken as known.
    holding_herds = advice.holding_herds
    aims = np.column_stack([advice.aims, holding_herds.clip(advice.least, advice.most)])
    safe_herds = np.column_stack([advice.safe_herds, holding_herds])
    # Where a limit keeps the herd under its aim, only pasture that is safely to spare beyond that
    # limit can be lost without a cut.
    aims = np.minimum(aims, np.maximum(safe_herds, np.maximum(limits, first_limits)))
    ratios = _holding_ratios(advice, scenario)
    ratios = np.column_stack([ratios[:, 0], ratios])

    def towards(aims: Array) -> _Herds:
        today = projection.reindeer
        # Only their settled year is used, so the draws go to their aims at once.
        drawn = np.minimum(aims[:, 1:], limits)
        drawn[: 1 if pace_of(scenario) else None] = today
        return _Herds(herds_towards(scenario, today, aims[:, 0]), drawn)

    return towards(ratios * aims), towards(np.minimum(aims, first_limits))


def _holding_ratios(advice: Advice, scenario: CalibratedDistrict) -> Array:
    """The scenario's holding herd over the first's, by year and draw.

    Both hold the first's lichen, since thinner lichen would hold under a larger herd.
    """
    if scenario is advice.calibrated:
        return np.ones_like(advice.holding_herds)
    first, years = PastureOutlook.of(advice.calibrated), len(advice.holding_herds) - 1

    def holding_herds(calibrated: CalibratedDistrict) -> Array:
        outlook = PastureOutlook.of(calibrated)
        if first.has_lichen:
            pasture = replace(outlook.drawn, lichen_kg_ha=first.lichen_kg_ha)
        else:
            pasture = replace(outlook.best, lichen_kg_ha=_STAND_IN_LICHEN_KG_HA)
        return by_year(calibrated, pasture.holding_herd_in, years)

    before = advice.holding_herds if first.has_lichen else holding_herds(advice.calibrated)
    return np.divide(holding_herds(scenario), before, out=np.ones_like(before), where=before > 0)


def _future(projection: Projection, adjusted: _Herds, unadjusted: _Herds, years: int) -> Future:
    """The years under the `adjusted` herds, unless that adjustment would be no gain or no loss.

    A herd grows only if that pays. And where each animal loses money, a cut is a gain that the
    district could have had anyway, so the loss is that of feeding the same herd.
    """
    future, unadjusted_eur = _run(projection, adjusted, unadjusted.best, years)
    more_animals = (adjusted.best - unadjusted.best)[:years]
    # Of the years in which the herds differ most, the last has had the longest to settle.
    year = np.flatnonzero(abs(more_animals) == abs(more_animals).max())[-1]
    income_eur = future.adjusted["income_eur"][year]
    grows_at_a_loss = more_animals[year] > 0 and income_eur < unadjusted_eur[year]
    animals_lose_money = income_eur + future.adjusted["pasture_cost_eur"][year] < 0
    if grows_at_a_loss or (more_animals[year] < 0 and animals_lose_money):
        future, _ = _run(projection, unadjusted, unadjusted.best, years)
    return future


def _run(projection: Projection, herds: _Herds, other: Array, years: int) -> tuple[Future, Array]:
    """The future under `herds`, and the income under an `other` path. One run serves them all."""
    carried_on = np.array(projection.kept_herds(years))
    # A herd that is a little smaller from the first slaughter shows what an animal sells for.
    smaller = np.concatenate([carried_on[:1], 0.95 * carried_on[1:]])
    best_fit = [carried_on, smaller, herds.best[: years + 1], other[: years + 1]]
    cases = np.column_stack([*best_fit, herds.drawn[: years + 1]])
    draws = np.concatenate([np.zeros(len(best_fit), int), np.arange(herds.drawn.shape[1])])
    table = {name: x[:years] for name, x in projection.on_draws(draws).table(cases).items()}

    revenue_eur, left = table["net_revenue_eur"], table["herd_left"]
    animal_eur = (revenue_eur[0, 1] - revenue_eur[0, 0]) / (left[0, 0] - left[0, 1])
    table["income_eur"] = income_eur = revenue_eur + animal_eur * (left - table["winter_herd"])
    carrying_on, adjusted = (
        {name: x[:, case].copy() for name, x in table.items()} for case in (0, 2)
    )
    return Future(carrying_on, adjusted, income_eur[:, len(best_fit) :]), income_eur[:, 3]
