"""The brief's three options and the board's measures: their winter herds, and what each brings.

Herds are chosen in corrected animals, since all of them graze. The tables are in counted animals,
since nobody slaughters or is paid for an animal that was never counted.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...calibration.district import FittedDistrict
from ...calibration.history import Array
from ...model.algebra import Quantity
from ...model.simulation import GROUPS
from ...model.site import KEEP_TO_PERMITTED, permitted_reindeer
from ...model.stages import stage_in
from ...runs.study import Study
from ..projection import Projection
from ..scaling import project
from ..year_tables import calendar
from . import (
    ADVISED,
    CARRY_ON,
    CONSTANT_HERDS,
    CUT,
    MEASURES,
    OPTIONS,
    PLAN,
    REBUILD,
    ROTATION,
    SCENARIO,
    YEARLY_TABLES,
    YEARS,
)

SLAUGHTER = [f"{group}_slaughtered" for group in GROUPS]
LONG_RUN_YEARS = 30
_CUT_SHARES = (0.07, 0.15, 0.25)
"""The first is a measure of the Finnish pasture plans."""
_VERY_LIKELY = 0.9
_LEAST_CHANGE = 0.01
"""The holding herd is far too unsure to call for a smaller change than this."""
_REBUILDING_SHARES = np.linspace(0.1, 1, 451)
_SLIDER_SHARES = np.arange(30, 135, 5) / 100


@dataclass(frozen=True)
class HerdPaths:
    """The rules that give an option's winter herds: today's, and one for each of the ten years."""

    fit: FittedDistrict
    today: float

    @property
    def least_bearable(self) -> float:
        """The smallest herd that an option keeps for the lichen's sake."""
        return float((1 - self.fit.p["advice.greatest_cut"]) * self.today)

    @property
    def is_lichen_nearly_gone(self) -> bool:
        """Whether the herd already lives almost wholly on other food."""
        return bool(self.fit.pasture.lichen_kg_ha[0] < self.fit.p["advice.nearly_gone_kg_ha"])

    @property
    def can_hold_lichen(self) -> bool:
        """Whether a bearable cut reaches the holding herd."""
        return self.fit.pasture.holding_herd().value >= self.least_bearable

    def permitted(self, year: int) -> float:
        """The permitted herd in `year`, or infinity if none is kept to."""
        _, district, p = stage_in(year, self.fit.district, self.fit.p)
        herd = permitted_reindeer(district, p) if p[KEEP_TO_PERMITTED] else None
        return inf if herd is None else herd

    def limit(self, year: int) -> float:
        """The lesser of the permitted herd and the user's own limit."""
        herd = stage_in(year, self.fit.district, self.fit.p).p["limits.max_herd"]
        return inf if herd is None else float(herd)

    def aims(self, least: float) -> dict[int, float]:
        """The herd to move towards, from year 0 and from each dated change.

        It is the holding herd, but no less than `least`. A limit on the herd goes before both.
        """
        return {
            year: min(max(self._or_today(draws[0]), least), self.limit(year))
            for year, draws in self._holding_herds.items()
        }

    def advised(self, least: float) -> list[float]:
        """Gentle steps down to the `aims`, or up to a herd that very likely holds the lichen."""
        change, aims = self.fit.p["plan.max_herd_change"], self.aims(least)
        least_kept, most_grown = (0, inf) if change is None else (1 - change, 1 + change)
        herds = [self.today]
        for year in range(1, YEARS + 1):
            last_herd = herds[-1]
            in_force = max(start for start in aims if start <= year)
            ahead = {start: aim for start, aim in aims.items() if start >= in_force}

            safe = min(np.quantile(self._holding_herds[start], 1 - _VERY_LIKELY) for start in ahead)
            grown = min(self._or_today(min(safe, *ahead.values())), most_grown * last_herd)

            # A cut begins early enough to meet a later aim when that comes into force.
            ceiling = inf
            for start, aim in ahead.items():
                share_left_by_then = least_kept ** max(start - year, 0)
                if share_left_by_then:
                    ceiling = min(ceiling, aim / share_left_by_then)
            cut = max(ceiling, least_kept * last_herd)
            herds.append(min(max(last_herd, grown), cut, self.permitted(year)))
        return herds

    def rebuilding(self) -> list[float]:
        """Equal steps down to the herd that rebuilds the lichen."""
        return self._cut_to(self.rebuilding_aim[0], YEARS)

    @cached_property
    def rebuilding_aim(self) -> tuple[float, bool]:
        """The herd that rebuilding comes down to, and whether the lichen then meets its target."""
        p, pasture = self.fit.p, self.fit.pasture.best
        most = min(self.today, *self.aims(self.least_bearable).values())
        least = min(self.least_bearable, most)
        usual = max((1 - p["advice.rebuilding_cut"]) * most, least)
        target_kg_ha, years = p["plan.lichen_target_kg_ha"], p["plan.lichen_target_year"]
        if target_kg_ha is None:
            target_kg_ha, years = (1 + p["advice.rebuilding_gain"]) * pasture.lichen_kg_ha, YEARS
            tried, failing_that = np.maximum(usual * _REBUILDING_SHARES, least), least
        else:
            tried, failing_that = most * _REBUILDING_SHARES, usual
        lichen_kg_ha = pasture.lichen_kg_ha
        for year, herds in enumerate(self._cut_to(tried, years - 1)):
            lichen_kg_ha = pasture.step(year)(lichen_kg_ha, herds)
        enough = tried[np.broadcast_to(lichen_kg_ha >= target_kg_ha, tried.shape)]
        return (float(enough.max()), True) if enough.size else (failing_that, False)

    @cached_property
    def _holding_herds(self) -> dict[int, Array]:
        """The draws of the holding herd, from year 0 and from each dated change."""
        years = sorted({0, *(stage.from_year for stage in self.fit.p.stages)})
        if not self.fit.pasture.has_lichen:
            # With no survey, nothing calls for a cut and nothing supports a larger herd.
            return dict.fromkeys(years, np.array([self.today]))
        stages = self.fit.pasture.drawn.by_stage()
        return {year: stages[max(start for start in stages if start <= year)] for year in years}

    def _or_today(self, herd: Quantity) -> float:
        return self.today if abs(herd / self.today - 1) < _LEAST_CHANGE else float(herd)

    def _cut_to(self, aim: Quantity, years: int) -> list[Quantity]:
        steps = self.fit.p["advice.rebuilding_years"]
        return [self.today] + [
            np.minimum(aim + (self.today - aim) * max(1 - year / steps, 0), self.permitted(year))
            for year in range(1, years + 1)
        ]


class NeedlessCut(NamedTuple):
    """A cut that is not advised, and how its tenth year differs from that of the advice."""

    counted_herd: float
    gain_kg_ha: float
    cost_eur: float


@dataclass(frozen=True)
class Advice:
    """The next ten years under one biology, in average years on the pasture's best fit."""

    paths: HerdPaths
    projection: Projection
    herds: dict[str, list[float]]
    """By option."""
    years: dict[str, pd.DataFrame]
    """By option, every figure of every year."""
    constant_herds: pd.DataFrame
    growth_pays: bool = True
    needless_cut: NeedlessCut | None = None

    @property
    def changes_herd(self) -> bool:
        """Whether the advice differs from carrying on."""
        return bool(np.ptp(self.years[ADVISED]["winter_herd"]) > 1)

    @property
    def rebuilds_lichen(self) -> bool:
        """Whether there is an option of that name, and it leaves more lichen than today's."""
        if REBUILD not in self.years:
            return False
        lichen_kg_ha = self.years[REBUILD]["lichen_kg_ha"]
        return bool(lichen_kg_ha[YEARS] > lichen_kg_ha[0])

    @cached_property
    def carry_on_earns_less_from_year(self) -> int | None:
        """The year from which it stays under the advice, whose herd is level after year 10."""
        if not self.changes_herd:
            return None
        herds = np.transpose([self.herds[CARRY_ON], self.herds[ADVISED]])
        herds = np.pad(herds, [(0, LONG_RUN_YEARS - len(herds)), (0, 0)], mode="edge")
        carried_on, advised = self.projection.table(herds)["net_revenue_eur"].T
        years_ahead = np.flatnonzero(carried_on >= advised)
        first_year = int(years_ahead[-1]) + 1 if years_ahead.size else 0
        return first_year if first_year < LONG_RUN_YEARS else None

    def yearly_tables(self) -> dict[str, pd.DataFrame]:
        """The result's tables that give every option year by year."""
        by_option = [years.assign(option=option) for option, years in self.years.items()]
        every = pd.concat(by_option, ignore_index=True)
        return {name: every[list(table.columns)] for name, table in YEARLY_TABLES.items()}

    def as_plan(self) -> pd.DataFrame:
        """The advised years, with the columns of a plan."""
        years, carried_on = self.years[ADVISED], self.years[CARRY_ON]
        dates = [calendar(self.projection.district, year) for year in years["year"]]
        years = years.join(pd.DataFrame(dates, dtype="Int64"))
        years = years.join(carried_on.add_prefix("carry_on_"))
        return years.assign(counted_reindeer=years["winter_herd"])[list(PLAN.columns)]

    def option_table(self) -> pd.DataFrame:
        """Each option's ten years in one row, with its risks."""
        risks = self.projection.risks(np.transpose(list(self.herds.values())))
        money = [name for name in self.years[CARRY_ON] if name.endswith("_eur")]
        rows = [
            {
                "option": option,
                **self.years[option][money][:YEARS].mean(),
                **_outcome(self.paths.fit, herds, self.years[option]),
                **{name: values[place] for name, values in risks.items()},
            }
            for place, (option, herds) in enumerate(self.herds.items())
        ]
        return OPTIONS.frame(rows)


def advise(fit: FittedDistrict) -> Advice | None:
    """The options of a district, or None if its herd is unknown."""
    projection = project(fit)
    if projection is None or fit.reindeer is None:
        return None
    today, has_lichen = fit.reindeer, fit.pasture.has_lichen
    paths = HerdPaths(fit, today)
    proposed = paths.advised(least=paths.least_bearable)
    without_growth = [min(herd, today) for herd in proposed]
    without_cut = paths.advised(least=today)
    herds = {CARRY_ON: [today] * (YEARS + 1), ADVISED: proposed}
    if has_lichen:
        herds[REBUILD] = paths.rebuilding()

    # One run serves all the herds, since it takes no longer than a run of one.
    constant = [_constant_herd(today, share) for share in _SLIDER_SHARES]
    all_herds = [*herds.values(), without_growth, without_cut, *constant]
    runs = dict(zip(map(tuple, all_herds), _average_years(projection, all_herds), strict=True))

    def gain_over(other: list[float]) -> pd.Series:
        return runs[tuple(proposed)].loc[YEARS] - runs[tuple(other)].loc[YEARS]

    growth_pays, needless_cut = True, None
    if proposed[-1] > today and gain_over(without_growth)["net_revenue_eur"] <= 0:
        herds[ADVISED], growth_pays = without_growth, False
    elif has_lichen and (paths.is_lichen_nearly_gone or not paths.can_hold_lichen):
        # Such a cut saves no pasture worth the name, so it must be worth making for what it buys.
        gain = gain_over(without_cut)
        if gain["lichen_kg_ha"] < fit.p["advice.least_gain_kg_ha"] and gain["net_revenue_eur"] < 0:
            herds[ADVISED] = without_cut
            cut_herd = fit.counted(proposed[-1])
            needless_cut = NeedlessCut(cut_herd, gain["lichen_kg_ha"], -gain["net_revenue_eur"])

    return Advice(
        paths,
        projection,
        herds,
        {option: _in_whole_animals(runs[tuple(path)]) for option, path in herds.items()},
        CONSTANT_HERDS.frame(_slider_row(fit, path[-1], runs[tuple(path)]) for path in constant),
        growth_pays,
        needless_cut,
    )


def measure_table(baseline: Study, scenario: Study | None, name: str) -> pd.DataFrame:
    """The measures in the district `name`. Only the row of a `scenario` departs from `baseline`."""
    fit = baseline.fit(baseline.one(name))
    if not (fit.reindeer and fit.pasture.has_lichen):
        return MEASURES.frame([])
    cuts = [share for share in _CUT_SHARES if share <= fit.p["advice.greatest_cut"]]
    herds = [_constant_herd(fit.reindeer, 1 - share) for share in (0, *cuts)]
    carried_on, *after_cuts = _outcomes(fit, herds)
    rows = [{"measure": CARRY_ON, **carried_on}]
    for share, outcome in zip(cuts, after_cuts, strict=True):
        rows.append({"measure": CUT, "cut_share": share, **outcome})

    named = scenario and scenario.fit(scenario.one(name))
    if not fit.district.pasture_rotation and not (named and named.district.pasture_rotation):
        rotated = baseline.with_values({"district.pasture_rotation": True})
        (outcome,) = _outcomes(rotated.fit(rotated.one(name)), herds[:1])
        rows.append({"measure": ROTATION, **outcome})
    if named:
        rows += [{"measure": SCENARIO, **outcome} for outcome in _outcomes(named)]
    return MEASURES.frame(rows)


def _outcomes(
    fit: FittedDistrict, herds: Sequence[list[float]] = ()
) -> Iterator[dict[str, object]]:
    """What each path of `herds` brings. With none, today's herd is kept within the set limits."""
    projection = project(fit)
    assert projection is not None
    herds = herds or [projection.kept_herds(YEARS)]
    for path, years in zip(herds, _average_years(projection, herds), strict=True):
        yield _outcome(fit, path, years)


def _outcome(fit: FittedDistrict, herds: list[float], years: pd.DataFrame) -> dict[str, object]:
    pasture, last = fit.pasture, years.loc[YEARS]
    chance = pasture.chance_lichen_holds(herds, from_year=YEARS) if pasture.has_lichen else np.nan
    return {
        "winter_herd": round(last["winter_herd"]),
        "lichen_kg_ha": last["lichen_kg_ha"],
        "chance_lichen_holds": chance,
        "net_revenue_eur": years["net_revenue_eur"][:YEARS].mean(),
        "later_net_revenue_eur": last["net_revenue_eur"],
    }


def _constant_herd(today: float, share: float) -> list[float]:
    return [today, *[share * today] * YEARS]


def _average_years(projection: Projection, herds: Sequence[list[float]]) -> list[pd.DataFrame]:
    """A frame of the years for each path of `herds`."""
    figures = projection.table(np.transpose(herds))
    # In the brief's tables, `subsidy_eur` is all that is paid to the district besides the meat.
    figures["subsidy_eur"] = figures["subsidy_eur"] + figures["compensation_eur"]
    by_path = np.transpose(list(figures.values()))
    columns = pd.Index(figures)
    return [pd.DataFrame(years, columns=columns) for years in by_path]


def _slider_row(fit: FittedDistrict, herd: float, years: pd.DataFrame) -> dict[str, object]:
    revenue_eur = years["net_revenue_eur"].to_numpy()
    return {
        "herd": herd,
        "lichen_kg_ha": years["lichen_kg_ha"][YEARS],
        "mean_revenue_eur": revenue_eur[:YEARS].mean(),
        "last_revenue_eur": revenue_eur[YEARS - 1],
        "feed_kg": years["feed_kg_per_reindeer"][YEARS - 1],
        "counted_herd": fit.counted(herd),
    }


def _in_whole_animals(years: pd.DataFrame) -> pd.DataFrame:
    """The losses take up the rounding, so that each year's balance is exact."""
    animals = ["winter_herd", "herd_left", "calves_counted", *SLAUGHTER]
    years = years.round(dict.fromkeys(animals, 0))
    slaughtered = years[SLAUGHTER].sum(axis=1)
    lost = years["winter_herd"] + years["calves_counted"] - slaughtered - years["herd_left"]
    return years.assign(year=np.arange(YEARS + 1), slaughtered=slaughtered, lost=lost)
