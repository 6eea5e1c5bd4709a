"""One year, from one autumn's slaughter to the next."""

from typing import NamedTuple

from .algebra import ARRAYS, Algebra, Quantity, weighted_sum
from .condition import Condition, weight_loss
from .crowding import density_of
from .economy import Accounts, Upkeep, accounts, upkeep
from .energy import daily_need_mj, digging_effort, easy_food, intake_over_need, lichen_reached
from .herd import (
    SEXES,
    Herd,
    aged,
    autumn_calves,
    classes_of,
    is_shared,
    mated_share,
    slaughter_weights_kg,
    survival_by_class,
    table_weights_kg,
)
from .lichen import Grazers, LichenYear, lichen_year
from .predators import compensation_eur, has_predators, taken_shares
from .site import Site
from .values import Values


class State(NamedTuple):
    """A district just after the slaughter."""

    herd: Herd
    lichen_kg_ha: Quantity
    mated_share: Quantity


class Autumn(NamedTuple):
    """A district just before the next slaughter, and the winter that it has had."""

    herd: Herd
    lichen: LichenYear
    mated_share: Quantity
    slaughter_weights_kg: Herd
    winter_reindeer_ha: Quantity
    feed_kg: Quantity
    intake_over_need: Quantity
    weight_loss: Quantity
    survival: Herd
    """The share of each class of the winter herd that is still alive."""
    calves_ha: Quantity
    upkeep: Upkeep


def needs_mj(p: Values) -> Herd:
    """The daily need of an animal of each class."""
    return [daily_need_mj(weight_kg, p) for weight_kg in table_weights_kg(p)]


def until_slaughter(
    state: State,
    feed_kg: Quantity,
    site: Site,
    p: Values,
    ops: Algebra,
    winter_factor: Quantity = 1,
    calf_factor: Quantity = 1,
) -> Autumn:
    """Winter, calving, grazing and the rut, with `feed_kg` given to each animal.

    `winter_factor` scales the energy from cratering, and `calf_factor` the calves in autumn.
    """
    classes, needs, lichen_kg_ha = classes_of(p), needs_mj(p), state.lichen_kg_ha
    sexes = classes.females, classes.males
    reindeer_ha = ops.named("reindeer_ha", sum(state.herd))
    need_by_sex = [
        ops.named(f"{name}_need_mj_ha", weighted_sum(needs[sex], state.herd[sex]))
        for name, sex in zip(SEXES, sexes, strict=True)
    ]
    need_mj_ha = sum(need_by_sex)

    food = easy_food(feed_kg * reindeer_ha, site.arboreal_kg_ha, need_mj_ha, lichen_kg_ha, p, ops)
    intake = intake_over_need(food, lichen_kg_ha, winter_factor, p, ops)
    loss = ops.named("weight_loss", weight_loss(intake, p, ops))
    condition = Condition(loss, density_of(reindeer_ha, site))

    survival = survival_by_class(condition, site.mortality, p, ops)
    if has_predators(p):
        survival = [(1 - taken) * s for taken, s in zip(taken_shares(p), survival, strict=True)]
    females, surviving = state.herd[classes.females], survival[classes.females]
    calves = autumn_calves(females, surviving, state.mated_share, condition, p, ops, calf_factor)
    calves_ha, compensation = calves.per_ha, 0
    if has_predators(p):
        compensation = compensation_eur(state.herd, calves_ha, p)
        calves_ha = (1 - p["predators.calf_mortality"]) * calves_ha
    survivors = [share * animals for share, animals in zip(survival, state.herd, strict=True)]
    herd = aged(survivors, calves_ha, calves.female_share, classes)

    survivors_mj_ha = 0
    for sex, winter_mj_ha in zip(sexes, need_by_sex, strict=True):
        if is_shared(survival[sex]):
            survivors_mj_ha = survivors_mj_ha + survival[sex][0] * winter_mj_ha
        else:
            survivors_mj_ha = survivors_mj_ha + weighted_sum(needs[sex], survivors[sex])
    effort = digging_effort(food, lichen_kg_ha, p, ops) * lichen_reached(winter_factor, p)
    grazers = Grazers(effort * need_mj_ha, survivors_mj_ha, calves_ha, reindeer_ha, food)
    return Autumn(
        herd=herd,
        lichen=lichen_year(lichen_kg_ha, grazers, site, p, ops),
        mated_share=mated_share(herd, p, ops),
        slaughter_weights_kg=slaughter_weights_kg(calves.mother_kg, condition, p, ops),
        winter_reindeer_ha=reindeer_ha,
        feed_kg=feed_kg,
        intake_over_need=intake,
        weight_loss=loss,
        survival=survival,
        calves_ha=calves_ha,
        upkeep=upkeep(reindeer_ha, feed_kg, compensation, site, p, ops),
    )


def after_slaughter(
    autumn: Autumn, slaughter: Herd, p: Values, ops: Algebra = ARRAYS
) -> tuple[State, Accounts]:
    """Take `slaughter` off the herd, and close the year's accounts."""
    herd = [animals - taken for animals, taken in zip(autumn.herd, slaughter, strict=True)]
    return (
        State(herd, autumn.lichen.lichen_kg_ha, autumn.mated_share),
        accounts(autumn.upkeep, slaughter, autumn.slaughter_weights_kg, p, ops),
    )
