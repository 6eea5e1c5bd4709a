"""Fit the herd's side of the model to a district's counts.

Uncalibrated, the model starves herds on thin lichen that in fact did well. So they get winter food
that the data do not show. That food is fitted to each year's calves per adult, together with the
calves' summer loss. A mean calf rate cannot tell the two apart, so the fit is least squares with a
penalty that draws both towards the parameter table.

The losses, the summer loss and the carcasses are then set so that the model's first year repeats
the average year of the records.
"""

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..inputs.records import District
from ..model.algebra import ARRAYS, FLOATS, TINY, Quantity, weighted_sum
from ..model.energy import winter_need_mj
from ..model.herd import aged, classes_of, mated_share, spread_over_ages
from ..model.practice import Practice, given_feed_kg, suited_state
from ..model.site import site_of
from ..model.values import ParameterValues, Values
from ..model.weather import lognormal, normal_quantiles
from ..model.year import Autumn, State, until_slaughter
from .biologies import CALF_LOSS, FED, FERTILITY, FOOD, LOSSES, UNRECORDED_LOSSES
from .history import USUAL_HERD, Array, DistrictHistory
from .practice import yearly_calves

CARCASSES = {"calves": "calf", "females": "female", "males": "male"}
"""Each group, and its word in the names of the parameters of carcasses."""
_MOST_LOSS = 0.95
_MOST_FOOD = 1.1
"""As a share of the winter's need."""
_AMOUNTS = 45
_SHARE_OF_MOST_CALVES = 0.95
"""The last calves that the model can give would take far more food than they tell of."""
_LEAST_FREEDOM = 4
_LEAST_VARIANCE = 0.005**2
_QUANTILES = 101
_LEAST_CALVES_PER_ADULT = 0.02


class Winters(NamedTuple):
    """The winters whose calves are known. Each field has a value for each."""

    year: Array
    reindeer_ha: Array
    feed_kg: Array
    females: Array
    """This and the next two are shares of the winter herd."""
    males: Array
    calves: Array
    rut_males: Array
    """The males slaughtered after the rut, as a share of the winter herd."""
    calves_per_adult: Array
    """In the next autumn."""
    lichen_kg_ha: Array

    def of(self, places: list[int]) -> "Winters":
        """Some of the winters."""
        return Winters(*(column[places] for column in self))


def winters_of(
    history: DistrictHistory, practice: Practice, lichen_kg_ha: Mapping[int, float]
) -> Winters:
    """The recorded winters, on the lichen of their years. With none, the last has usual calves."""
    district, rows = history.district, []
    counts = {count.year: count for count in district.counts if count.reindeer_after_slaughter}
    usual_herd = district.structure or USUAL_HERD
    calves = yearly_calves(district, practice) or {max(counts): practice.calves_per_adult}
    for year, calves_per_adult in calves.items():
        # A calf percentage tells of the winter before it, even if that winter's herd is unknown.
        count = counts[min(counts, key=lambda counted: abs(counted - year))]
        own, then = count.structure, history.era_in(year).district
        herd = own if own and own.females else usual_herd
        reindeer = count.reindeer_after_slaughter
        rows.append(
            (
                year,
                reindeer / then.lichen_pasture_ha,
                then.feeding_in(count),
                *(animals / herd.total for animals in herd[1:]),
                (count.males_slaughtered or 0) / reindeer,
                calves_per_adult,
            )
        )
    columns = np.array(rows, dtype=float).T
    lichen = np.interp(columns[0], list(lichen_kg_ha), list(lichen_kg_ha.values()))
    return Winters(*columns, lichen)  # type: ignore[call-arg]


def model_calves(
    history: DistrictHistory, winters: Winters, values: ParameterValues, weather: Quantity = 1
) -> Array:
    """The model's calves per adult after each of `winters` (last axis), under further `values`."""
    eras = [history.era_in(year) for year in winters.year]
    parts = []
    for era, places in groupby(range(len(eras)), key=eras.__getitem__):
        p, some = history.p | values | era.changes, winters.of(list(places))
        site = site_of(era.district, p)
        state = _opening_state(some, 1 - site.mortality, p)
        feed_kg = some.feed_kg + p["herd.unrecorded_feed_kg"]
        autumn = until_slaughter(state, feed_kg, site, p, ARRAYS, weather)
        parts.append(autumn.calves_ha / (weighted_sum(autumn.survival, state.herd) + TINY))
    return np.concatenate(parts, axis=-1)


def _opening_state(winters: Winters, kept: float, p: Values) -> State:
    classes = classes_of(p)
    shares = spread_over_ages(winters.females, winters.males, winters.calves, kept, classes)
    # The rut came before the slaughter: of the oldest classes, or of the males in the data.
    older = aged(shares, 0, 0, classes)
    slaughtered = spread_over_ages(0, winters.rut_males, 0, kept, classes)
    rut = [stayed + taken for stayed, taken in zip(older, slaughtered, strict=True)]
    herd = [winters.reindeer_ha * share for share in shares]
    return State(herd, winters.lichen_kg_ha, mated_share(rut, p, ARRAYS))


def fit_food(history: DistrictHistory, winters: Winters, biology: str) -> float:
    """The unrecorded winter food, as the value of the parameter that this `biology` fits.

    The calves are proportional to those that survive the summer. So the model runs once for each
    amount of food, and the best summer loss for that amount has a closed form.
    """
    p, name, observed = history.p, FOOD[biology], winters.calves_per_adult
    amounts, unit = _amounts_of_food(p, biology)
    born = model_calves(history, winters, {name: amounts[:, None], CALF_LOSS: 0})
    # A user's own winter intake may take no notice of the food.
    born = np.broadcast_to(born, (_AMOUNTS, len(observed)))

    def squares_and_losses(error: float) -> tuple[Array, Array]:
        pull = error / p["fit.calf_loss_spread"] ** 2
        living = (born @ observed + pull * (1 - p[CALF_LOSS])) / ((born**2).sum(axis=1) + pull)
        losses = np.clip(1 - living, 0, _MOST_LOSS)
        return (((1 - losses[:, None]) * born - observed) ** 2).sum(axis=1), losses

    least_squares = squares_and_losses(_LEAST_VARIANCE)[0].min()
    usual_error = p["herd.default_calves_per_adult"] * p["fit.calf_spread"]
    error = max(_variance(least_squares, len(observed) - 2, usual_error), _LEAST_VARIANCE)
    squares, losses = squares_and_losses(error)
    loss_penalty = ((losses - p[CALF_LOSS]) / p["fit.calf_loss_spread"]) ** 2
    food_penalty = ((amounts - p[name]) / (unit * p["fit.food_spread"])) ** 2
    return _lowest(amounts, squares / error + loss_penalty + food_penalty)


def _amounts_of_food(p: Values, biology: str) -> tuple[Array, float]:
    """The amounts to try, and the amount that meets the whole winter's need."""
    unit = 1.0
    if biology == FED:
        need_mj = winter_need_mj(p["herd.standard_weight_kg"], p)
        unit = need_mj / p["energy.feed_mj_kg"]
    # Food that the data do not show can only add to what the model has without it.
    least = p[FOOD[biology]]
    return np.linspace(least, max(_MOST_FOOD * unit, 2 * least), _AMOUNTS), unit


def least_food(
    district: District, p: Values, practice: Practice, lichen_kg_ha: float, biology: str
) -> float:
    """The food without which today's calves could not be born, even if none died in summer.

    With less, the herd would be a starving one with its calves multiplied up, and would respond to
    every change as a starving herd does.
    """
    amounts, _ = _amounts_of_food(p, biology)
    state, p = _todays_state(district, p, practice, lichen_kg_ha), p | {FOOD[biology]: amounts}
    p |= {CALF_LOSS: 0}
    autumn = until_slaughter(state, given_feed_kg(district, p), site_of(district, p), p, ARRAYS)
    calves = np.broadcast_to(autumn.calves_ha / sum(state.herd), amounts.shape)
    wanted = min(
        practice.survival * practice.calves_per_adult, _SHARE_OF_MOST_CALVES * calves.max()
    )
    return (
        float(np.interp(wanted, np.maximum.accumulate(calves), amounts))
        if wanted > calves[0]
        else amounts[0]
    )


def _todays_state(district: District, p: Values, practice: Practice, lichen_kg_ha: float) -> State:
    herds = [count.reindeer_after_slaughter for count in district.counts]
    reindeer = next(herd for herd in reversed(herds) if herd)
    return suited_state(practice.shares, reindeer / district.lichen_pasture_ha, lichen_kg_ha, p)


def _variance(squares: float, freedom: int, usual_deviation: float) -> float:
    """A variance from a sum of `squares`. The usual deviation fills out a short record."""
    if freedom <= 0:
        return usual_deviation**2
    lacking = max(_LEAST_FREEDOM - freedom, 0)
    return (squares + lacking * usual_deviation**2) / (freedom + lacking)


def _lowest(amounts: Array, misfits: Array) -> float:
    """The bottom of the parabola through the least misfit and its two neighbours."""
    best = int(misfits.argmin())
    if best in (0, len(amounts) - 1):
        return float(amounts[best])
    before, at, after = misfits[best - 1 : best + 2]
    steps = (before - after) / (2 * (before - 2 * at + after))
    return float(amounts[best] + steps * (amounts[1] - amounts[0]))


def match_average_year(
    district: District, p: Values, practice: Practice, lichen_kg_ha: float
) -> dict[str, float]:
    """The losses, calves and carcasses with which the first year is the `practice`'s own."""
    state = _todays_state(district, p, practice, lichen_kg_ha)
    reindeer_ha, feed_kg = sum(state.herd), given_feed_kg(district, p)
    found: dict[str, float] = {}

    def first_autumn() -> Autumn:
        return until_slaughter(state, feed_kg, site_of(district, p | found), p | found, FLOATS)

    autumn, mortality = first_autumn(), site_of(district, p).mortality
    survival = weighted_sum(autumn.survival, practice.shares)
    wanted_mortality = 1 - (1 - mortality) * practice.survival / (survival + TINY)
    losses = UNRECORDED_LOSSES if district.has_mortality else LOSSES
    found[losses] = max(p[losses] + wanted_mortality - mortality, 0)

    # The calves make up the rest of the recorded slaughter.
    autumn = first_autumn()
    wanted_ha = (1 + practice.slaughtered) * reindeer_ha - (sum(autumn.herd) - autumn.calves_ha)
    living = (1 - p[CALF_LOSS]) * wanted_ha / (autumn.calves_ha + TINY)
    found[CALF_LOSS] = min(max(1 - living, 0), _MOST_LOSS)
    # No loss at all may still leave too few, and a user's own process may take no notice of it.
    if found[CALF_LOSS] != 1 - living or "calf_survival" in p.processes:
        found[FERTILITY] = min(max(wanted_ha / (first_autumn().calves_ha + TINY), 0.01), 10)
    for group, word in CARCASSES.items():
        if recorded_kg := p[f"practice.{word}_carcass_kg"]:
            found[f"carcass.{word}_factor"] = recorded_kg / carcasses_kg(autumn, state, p)[group]
    return found


def carcasses_kg(autumn: Autumn, kept: State, p: Values) -> dict[str, float]:
    """The mean carcass in each group, when the slaughter leaves the herd that was `kept`."""
    taken = np.subtract(autumn.herd, kept.herd).clip(TINY)
    weights_kg = p["economy.carcass_share"] * np.array(autumn.slaughter_weights_kg)
    return {
        group: float(weights_kg[among] @ taken[among] / taken[among].sum())
        for group, among in classes_of(p).groups.items()
    }


def fit_weather(history: DistrictHistory, winters: Winters) -> dict[str, float]:
    """Share the calves' variance between the winters and a further factor on the calves.

    The winters get `fit.winter_share` of it, on the pasture of the last counted winter, but never
    vary more than the parameter table says.
    """
    p, observed, count = history.p, _log(winters.calves_per_adult), len(winters.year)
    unexplained = observed - _log(model_calves(history, winters, {}))
    squares = count * min(observed.var(), unexplained.var())
    variance = _variance(squares, count - 1, p["fit.calf_spread"])

    tried = np.linspace(0, p["winter.variation"], 16)
    weather = lognormal(normal_quantiles(_QUANTILES), tried[:, None])
    calves = model_calves(history, winters.of([-1]), {}, weather)
    spreads = np.maximum.accumulate(np.broadcast_to(_log(calves), weather.shape).std(axis=1))
    by_winters = min(np.sqrt(p["fit.winter_share"] * variance), spreads[-1])
    return {
        "winter.variation": float(np.interp(by_winters, spreads, tried)),
        "winter.calf_variation": float(min(np.sqrt(np.expm1(variance - by_winters**2)), 1)),
    }


def _log(calves_per_adult: Array) -> Array:
    return np.log(np.maximum(calves_per_adult, _LEAST_CALVES_PER_ADULT))
