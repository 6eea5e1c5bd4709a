"""The brief's tables: three options year by year, their risks, and other constant herds.

Nobody slaughters or is paid for an animal that was never counted. So the slaughter and the money
are those of the counted herd, while the lichen is grazed by all.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...districts.records import District
from ...estimation.pasture.outlook import PastureOutlook
from ...model.algebra import Quantity
from ...results.year_tables import calendar, counted
from ...simulation.practice import GROUPS
from ...simulation.weather import random_weather
from ...simulation.years import Year
from ...study import SEED
from ...study.study import Study
from . import ADVISED, CARRY_ON, YEARS
from .options import Options
from .projection import Projection, project

SLAUGHTER = [f"{group}_slaughtered" for group in GROUPS]
MONEY = ["meat_eur", "subsidy_eur", "feed_cost_eur", "other_costs_eur", "net_revenue_eur"]
_ADVICE = ["option", "year", "winter_herd", *SLAUGHTER]
_ADVICE += ["feed_kg_per_reindeer", "lichen_kg_ha", "net_revenue_eur"]
_BALANCE = ["option", "year", "winter_herd", "lost", "calves_counted", "slaughtered", "herd_left"]
_SLIDER_SHARES = np.arange(30, 135, 5) / 100
_LICHEN_LEVELS_KG_HA = (100, 200, 400, 800)
_LICHEN_BAND = (0.1, 0.9)


class Advice(NamedTuple):
    """The next ten years under one biology."""

    options: Options
    projection: Projection
    years: pd.DataFrame
    """Every figure of every option and average year."""
    constant_herds: pd.DataFrame

    def of(self, option: str) -> pd.DataFrame:
        """The years of one option."""
        return self.years[self.years["option"] == option].reset_index(drop=True)

    def tables(self) -> dict[str, pd.DataFrame]:
        """The options' years, in counted animals."""
        return {
            "advice": self.years[_ADVICE],
            "herd_balance": self.years[_BALANCE],
            "income": self.years[["option", "year", *MONEY]],
        }

    def as_plan(self) -> pd.DataFrame:
        """The advised years, with the columns of a plan."""
        own, carried_on = self.of(ADVISED), self.of(CARRY_ON)
        dates = [calendar(self.projection.district, year) for year in own["year"]]
        first = ["year", "reindeer", "lichen_kg_ha", "net_revenue_eur", "feed_kg_per_reindeer"]
        first += ["slaughtered", "meat_kg", "weight_loss_pct", "mated_share"]
        return pd.concat(
            [
                own[first],
                pd.DataFrame(dates, dtype="Int64"),
                own["winter_herd"].rename("counted_reindeer"),
                own[SLAUGHTER],
                carried_on[["lichen_kg_ha", "net_revenue_eur"]].add_prefix("carry_on_"),
            ],
            axis=1,
        )


def advise(study: Study, district: District, today: float) -> Advice:
    """The options in average years, on the pasture's best fit. `today` is the corrected herd."""
    pasture, projection = study.pasture(district), project(study, district, today)
    options = Options(pasture, today, study.parameters["limits.max_herd"])
    advice = _advice(options, projection)
    own, carried_on = (advice.of(option).loc[YEARS] for option in (ADVISED, CARRY_ON))
    gain = own[["winter_herd", "net_revenue_eur"]] - carried_on[["winter_herd", "net_revenue_eur"]]
    if gain["winter_herd"] > 0 >= gain["net_revenue_eur"]:
        return _advice(replace(options, growth_pays=False), projection)
    return advice


def _advice(options: Options, projection: Projection) -> Advice:
    pasture, today, district = options.pasture, options.today, projection.district
    constant = [[today, *[share * today] * YEARS] for share in _SLIDER_SHARES]
    herds = np.transpose([*options.herds.values(), *constant])
    run = projection.run(list(herds), pasture.best if pasture.has_lichen else None)
    paths = _paths(run, projection, herds.shape[1:])
    if not pasture.has_lichen:
        paths["lichen_kg_ha"] = np.full(herds.shape, np.nan)

    frames = [
        _in_whole_animals(pd.DataFrame({name: path[:, place] for name, path in paths.items()}))
        .rename_axis("year")
        .reset_index()
        .assign(option=option)
        for place, option in enumerate(options.herds)
    ]
    others = {name: path[:, len(frames) :] for name, path in paths.items()}
    constant_herds = {
        "herd": today * _SLIDER_SHARES,
        "lichen_kg_ha": others["lichen_kg_ha"][YEARS],
        "mean_revenue_eur": others["net_revenue_eur"][:YEARS].mean(axis=0),
        "last_revenue_eur": others["net_revenue_eur"][YEARS - 1],
        "feed_kg": others["feed_kg_per_reindeer"][YEARS - 1],
        "counted_herd": counted(today * _SLIDER_SHARES, district, pasture.p),
    }
    years = pd.concat(frames, ignore_index=True)
    return Advice(options, projection, years, pd.DataFrame(constant_herds))


def option_table(advice: Advice) -> pd.DataFrame:
    """Each option's ten years in one row, with its risks where the lichen is known."""
    rows = []
    for option in advice.options.herds:
        years = advice.of(option)
        row = {"option": option, **years.loc[YEARS, ["winter_herd", "lichen_kg_ha"]]}
        row |= dict(years[MONEY][:YEARS].mean())
        rows.append(row | {"later_net_revenue_eur": years["net_revenue_eur"][YEARS]})
    return pd.DataFrame(rows).assign(**_risks(advice))


def holding_by_lichen(pasture: PastureOutlook) -> dict[int, float]:
    """For a district with no survey: the counted holding herd at some levels of lichen."""
    return {
        level: counted(
            pasture.starting_at(level).best.holding_herd()[0], pasture.district, pasture.p
        )
        for level in _LICHEN_LEVELS_KG_HA
    }


def _risks(advice: Advice) -> dict[str, Any]:
    """From one run of random years on each draw of the pasture."""
    pasture, projection = advice.options.pasture, advice.projection
    herds = np.transpose(list(advice.options.herds.values()))[:, :, None]
    today_kg_ha = pasture.lichen_kg_ha
    weather = random_weather(YEARS + 1, len(today_kg_ha), SEED, projection.p)
    run = projection.run(list(herds), pasture.drawn if pasture.has_lichen else None, weather)
    paths = _paths(run, projection, (herds.shape[1], len(today_kg_ha)))
    worst_eur, lichen_kg_ha = (
        paths["net_revenue_eur"][:YEARS].min(axis=0),
        paths["lichen_kg_ha"][-1],
    )
    risks = {
        "chance_of_loss": (worst_eur < 0).mean(axis=1),
        "worst_year_eur": np.median(worst_eur, axis=1),
    }
    of_lichen = ("chance_lichen_holds", "lichen_kg_ha_low", "lichen_kg_ha_high")
    if not pasture.has_lichen:
        return risks | dict.fromkeys(of_lichen, np.nan)
    holds = lichen_kg_ha >= today_kg_ha
    if changes := pasture.drawn.change_years:
        # A late change has had no time to show in the lichen.
        holds &= herds[-1] <= pasture.drawn.holding_herd_in(max(changes))
    band = np.quantile(lichen_kg_ha, _LICHEN_BAND, axis=1)
    return risks | dict(zip(of_lichen, (holds.mean(axis=1), *band), strict=True))


def _paths(run: Sequence[Year], projection: Projection, shape: tuple[int, ...]) -> dict[str, Any]:
    """Each figure as an array, with a row for each year and then this `shape`."""
    years = [_figures(year, projection) for year in run]
    return {
        name: np.array([np.broadcast_to(year[name], shape) for year in years], dtype=float)
        for name in years[0]
    }


def _figures(year: Year, projection: Projection) -> dict[str, Quantity]:
    area_ha, money = projection.district.lichen_pasture_ha, year.accounts
    per_ha = {
        "winter_herd": sum(year.state.herd),
        "herd_left": sum(year.following.herd),
        "calves_counted": year.autumn.calves_ha,
        "females_counted": sum(year.autumn.herd[GROUPS["females"]]),
        **{f"{group}_slaughtered": sum(year.slaughter[among]) for group, among in GROUPS.items()},
        "meat_kg": money.meat_kg,
        "meat_eur": money.meat_revenue_eur,
        "subsidy_eur": money.subsidy_eur + money.compensation_eur,
        "feed_cost_eur": money.feed_cost_eur,
        "other_costs_eur": money.slaughter_cost_eur + money.herding_cost_eur,
    }
    to_counted = counted(area_ha, projection.district, projection.p)
    figures = {name: to_counted * amount for name, amount in per_ha.items()}
    figures["other_costs_eur"] = figures["other_costs_eur"] + area_ha * money.pasture_cost_eur
    income_eur = figures["meat_eur"] + figures["subsidy_eur"]
    return figures | {
        "net_revenue_eur": income_eur - figures["feed_cost_eur"] - figures["other_costs_eur"],
        "reindeer": area_ha * sum(year.state.herd),
        "lichen_kg_ha": year.state.lichen_kg_ha,
        "feed_kg_per_reindeer": year.autumn.feed_kg,
        "weight_loss_pct": 100 * year.autumn.weight_loss,
        "mated_share": year.state.mated_share,
    }


def _in_whole_animals(years: pd.DataFrame) -> pd.DataFrame:
    """The losses take up the rounding, so that each year's balance is exact."""
    animals = ["winter_herd", "herd_left", "calves_counted", *SLAUGHTER]
    years = years.round(dict.fromkeys(animals, 0))
    slaughtered = years[SLAUGHTER].sum(axis=1)
    lost = years["winter_herd"] + years["calves_counted"] - slaughtered - years["herd_left"]
    return years.assign(slaughtered=slaughtered, lost=lost)
