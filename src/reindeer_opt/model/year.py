"""One year, from one autumn's slaughter to the next."""

from typing import NamedTuple

from . import herd as classes
from .algebra import ARRAYS, Algebra, Quantity, weighted_sum
from .condition import weight_loss
from .crowding import density_of
from .economy import Accounts, Upkeep, accounts, upkeep
from .energy import daily_need_mj, digging_effort, easy_food, intake_over_need, lichen_reached
from .herd import FEMALES, MALES, Herd
from .lichen import Grazers, LichenYear, lichen_year
from .predators import Losses, compensation_eur, escaping, has_predators, losses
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
    female_survival: Quantity
    male_survival: Quantity
    calves_ha: Quantity
    upkeep: Upkeep


def herd_need_mj_ha(herd: Herd, p: Values) -> tuple[Quantity, Quantity]:
    """The daily need of the females and of the males."""
    needs = [daily_need_mj(weight_kg, p) for weight_kg in classes.table_weights_kg(p)]
    return weighted_sum(needs[FEMALES], herd[FEMALES]), weighted_sum(needs[MALES], herd[MALES])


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
    reindeer = ops.named("reindeer_ha", sum(state.herd))
    female_need, male_need = herd_need_mj_ha(state.herd, p)
    female_need = ops.named("female_need_mj_ha", female_need)
    male_need = ops.named("male_need_mj_ha", male_need)
    need = female_need + male_need

    food = easy_food(feed_kg * reindeer, site.arboreal_kg_ha, need, p, ops)
    intake = intake_over_need(food, state.lichen_kg_ha, winter_factor, p, ops)
    loss = ops.named("weight_loss", weight_loss(intake, p, ops))

    female_survival, male_survival = classes.survival(loss, site.mortality, p, ops)
    hunted = has_predators(p)
    left = escaping(state.herd, p) if hunted else state.herd
    density = density_of(reindeer, site)
    calves, calf_basis_kg = classes.autumn_calves(
        left[FEMALES], female_survival, state.mated_share, loss, p, ops, calf_factor, density
    )
    lost = Losses()
    if hunted:
        lost = losses(state.herd, left, calves, p)
        calves = calves - lost.calves_ha
        female_need, male_need = herd_need_mj_ha(left, p)
    herd = classes.aged(left, female_survival, male_survival, calves, p)
    effort = digging_effort(food, state.lichen_kg_ha, p, ops)
    grazers = Grazers(
        cratering_mj_ha=effort * need * lichen_reached(winter_factor, p),
        adults_mj_ha=female_survival * female_need + male_survival * male_need,
        calves_ha=calves,
        winter_ha=reindeer,
    )
    return Autumn(
        herd=herd,
        lichen=lichen_year(state.lichen_kg_ha, grazers, site, p, ops),
        mated_share=classes.mated_share(herd, p, ops),
        slaughter_weights_kg=classes.slaughter_weights_kg(calf_basis_kg, p),
        winter_reindeer_ha=reindeer,
        feed_kg=feed_kg,
        intake_over_need=intake,
        weight_loss=loss,
        female_survival=female_survival,
        male_survival=male_survival,
        calves_ha=calves,
        upkeep=upkeep(reindeer, feed_kg, compensation_eur(lost, p), site, p, ops),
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
