"""Find the settings that cannot have changed a result, and say why."""

import re
from collections.abc import Collection, Iterator, Sequence

from ..districts.records import District
from ..model.economy import SUBSIDY_CAP
from ..model.predators import has_predators
from ..model.site import CROWDING
from ..model.values import Values
from .district_values import KEEP_TO_PERMITTED

_SNOW_FREE_GRAZING = (
    *("season.spring_days", "season.summer_days", "season.autumn_days"),
    *("lichen.summer_", "lichen.autumn_"),
)
_REPLACED = {
    "lichen_growth": (
        "lichen.growth_scale_kg_ha",
        "lichen.growth_exponent",
        "lichen.growth_offset",
    ),
    "wastage": ("wastage.winter_", "wastage.summer_"),
    "winter_intake": ("energy.bare_pasture_intake", "energy.cratering_scale_kg_ha"),
    "calving": ("condition.calving_", "crowding.calving_"),
    "calf_weight": ("condition.calf_weight_", "crowding.calf_weight_"),
    "meat_price": ("economy.meat_price",),
}


def idle_settings(
    names: Sequence[str], districts: Sequence[District], p: Values, unused: Collection[str]
) -> Iterator[str]:
    """A sentence for those of `names` that do nothing, among them the `unused` ones."""
    reasons = [([name for name in names if _whole(name) in unused], "this command does not use it")]
    reasons += [
        ([name for name in names if name.startswith(starts)], why)
        for applies, starts, why in _rules(names, districts, p)
        if applies
    ]
    left = list(names)
    for affected, why in reasons:
        if idle := [name for name in left if name in affected]:
            left = [name for name in left if name not in idle]
            yield f"Setting {', '.join(idle)} has no effect, because {why}."


def _whole(name: str) -> str:
    """The parameter of which `name` may be one element."""
    return re.sub(r"\[\d+\]$|\.\d+$", "", name)


def _rules(
    names: Sequence[str], districts: Sequence[District], p: Values
) -> Iterator[tuple[bool, tuple[str, ...], str]]:
    def moved(*starts: str) -> bool:
        return any(name.startswith(starts) for name in names)

    yield (
        all(each.has_mortality for each in districts),
        ("herd.default_mortality",),
        "the counts give each district's mortality. For further losses, set predators.mortality",
    )
    rotations = {each.pasture_rotation for each in districts}
    if not moved("district.pasture_rotation"):
        yield (
            rotations == {True},
            _SNOW_FREE_GRAZING,
            "pasture rotation keeps the herd off the lichen then",
        )
        yield rotations == {False}, ("season.rotation_",), "no district here has pasture rotation"
    for column, starts in {
        "infrastructure_pct": ("wastage.infrastructure_",),
        "heavy_metal_growth_loss_pct": (),
        "arboreal_pasture_ha": ("district.arboreal_lichen", "district_scale.arboreal_lichen"),
        "feeding_kg_per_reindeer": (),
    }.items():
        absent = not moved(f"district.{column}") and not any(getattr(d, column) for d in districts)
        yield absent, (*starts, f"district_scale.{column}"), f"{column} is 0 in every district here"
    yield (
        not has_predators(p) and not moved("predators.mortality", "predators.calf_mortality"),
        ("predators.",),
        "predators.mortality and predators.calf_mortality are both 0",
    )
    yield (
        p["limits.fixed_feed_kg"] == 0,
        ("economy.feed_price",),
        "limits.fixed_feed_kg forbids feeding",
    )
    yield (
        not (
            p["economy.subsidy"]
            or "economy.subsidy" in names
            or any(d.subsidy_eur_per_reindeer for d in districts)
        ),
        (SUBSIDY_CAP,),
        "economy.subsidy is 0",
    )
    yield (
        not (p[SUBSIDY_CAP] or p[KEEP_TO_PERMITTED]),
        ("district.permitted_herd", "district_scale.permitted_herd"),
        f"neither {KEEP_TO_PERMITTED} nor {SUBSIDY_CAP} is on",
    )
    yield (
        not p["plan.steady_income"],
        ("plan.revenue_smoothing", "plan.herd_smoothing", "plan.settling"),
        "plan.steady_income is off",
    )
    yield not p[CROWDING], ("crowding.",), f"{CROWDING} is off"
    for name, starts in _REPLACED.items():
        own = p.processes.get(name)
        yield own is not None and "usual" not in own.inputs, starts, f"{name} is replaced"
