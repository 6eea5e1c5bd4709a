"""Find the settings that cannot have changed a result, and say why."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ..inputs.parameters.reindeer import default_parameters
from ..inputs.records import District
from ..model.economy import SUBSIDY_CAP
from ..model.predators import has_predators
from ..model.processes import asks_for
from ..model.site import CROWDING, KEEP_TO_PERMITTED
from ..model.values import Values
from ..notes import Kind, Note

_SNOW_FREE_GRAZING = (
    *("season.spring_days", "season.summer_days", "season.autumn_days"),
    *("lichen.summer_", "lichen.autumn_"),
)
_NOT_USED = "this command does not use it"
_PROPORTIONAL = "the proportional form of wastage does not ask how much lichen is eaten"


class Rule(NamedTuple):
    """Some settings that do nothing when a condition holds."""

    holds: bool
    starts: tuple[str, ...]
    """How the names of those settings begin."""
    reason: str


def idle_reasons(
    names: Sequence[str], districts: Sequence[District], p: Values, unused: Collection[str]
) -> dict[str, str]:
    """Why some of the settings `names`, and of the replaced processes, change nothing.

    `unused` are the parameters that the command does not read.
    """
    reasons = _idle_processes(p, unused)
    # An argument of a user's function is used whenever that function is.
    own = {name for process in p.processes.values() for name in process.parameters.values()}
    rules = [rule for rule in _rules(names, districts, p) if rule.holds]
    for name in names:
        if name in own:
            continue
        if _whole(name) in unused:
            reasons[name] = _NOT_USED
        for rule in rules:
            if name.startswith(rule.starts):
                reasons.setdefault(name, rule.reason)
    return reasons


def idle_settings(
    names: Sequence[str], districts: Sequence[District], p: Values, unused: Collection[str]
) -> Iterator[Note]:
    """The `idle_reasons` as notes. Settings that are idle for the same reason share one."""
    by_reason: dict[str, list[str]] = {}
    for name, reason in idle_reasons(names, districts, p, unused).items():
        if name in p.processes:
            text = f"Your function for {name} has no effect, because {reason}."
            yield Note(Kind.WARNING, name, text)
        else:
            by_reason.setdefault(reason, []).append(name)
    for reason, idle in by_reason.items():
        subject = ", ".join(idle)
        yield Note(Kind.WARNING, subject, f"Setting {subject} has no effect, because {reason}.")


def _idle_processes(p: Values, unused: Collection[str]) -> dict[str, str]:
    """A command uses a process if it reads the parameters of the built-in equation."""
    reasons = {}
    for process in p.processes:
        # The rut has no parameters of its own, but is the only use of this one.
        starts = ("lichen.",)
        if all(
            name in unused for name in p if name.startswith(starts) and name in default_parameters()
        ):
            reasons[process] = _NOT_USED
    if "lichen_in_diet" in p.processes and p["wastage.proportional_share"] == 1:
        reasons["lichen_in_diet"] = _PROPORTIONAL
    return reasons


def _whole(name: str) -> str:
    """The parameter of which `name` may be one element."""
    return re.sub(r"\[\d+\]$|\.\d+$", "", name)


def _rules(names: Sequence[str], districts: Sequence[District], p: Values) -> Iterator[Rule]:
    def moved(*starts: str) -> bool:
        return any(name.startswith(starts) for name in names)

    yield Rule(
        all(district.has_mortality for district in districts),
        ("herd.default_mortality",),
        "the counts give each district's mortality. For further losses, set predators.mortality",
    )
    rotations = {district.pasture_rotation for district in districts}
    if not moved("district.pasture_rotation"):
        yield Rule(
            rotations == {True},
            _SNOW_FREE_GRAZING,
            "pasture rotation keeps the herd off the lichen then",
        )
        yield Rule(
            rotations == {False}, ("season.rotation_",), "no district here has pasture rotation"
        )
    for column, starts in {
        "infrastructure_pct": ("wastage.infrastructure_",),
        "heavy_metal_growth_loss_pct": (),
        "arboreal_pasture_ha": ("district.arboreal_lichen", "district_scale.arboreal_lichen"),
        "feeding_kg_per_reindeer": (),
    }.items():
        absent = not moved(f"district.{column}") and not any(getattr(d, column) for d in districts)
        yield Rule(
            absent, (*starts, f"district_scale.{column}"), f"{column} is 0 in every district here"
        )
    yield Rule(
        not has_predators(p) and not moved("predators.mortality", "predators.calf_mortality"),
        ("predators.",),
        "predators.mortality and predators.calf_mortality are both 0",
    )
    yield Rule(
        p["limits.fixed_feed_kg"] == 0,
        ("economy.feed_price",),
        "limits.fixed_feed_kg forbids feeding",
    )
    yield Rule(
        not (
            p["economy.subsidy"]
            or "economy.subsidy" in names
            or any(d.subsidy_eur_per_reindeer for d in districts)
        ),
        (SUBSIDY_CAP,),
        "economy.subsidy is 0",
    )
    yield Rule(
        not (p[SUBSIDY_CAP] or p[KEEP_TO_PERMITTED]),
        ("district.permitted_herd", "district_scale.permitted_herd"),
        f"neither {KEEP_TO_PERMITTED} nor {SUBSIDY_CAP} is on",
    )
    yield Rule(
        not p["plan.steady_income"],
        ("plan.revenue_smoothing", "plan.herd_smoothing", "plan.settling"),
        "plan.steady_income is off",
    )
    yield Rule(not p[CROWDING], ("crowding.",), f"{CROWDING} is off")
    is_proportional = p["wastage.proportional_share"] == 1
    for name in p.processes:
        # The proportional form reads the diet's shares whether or not they are replaced.
        is_read = asks_for(name, "usual", p) or (name == "lichen_in_diet" and is_proportional)
        yield Rule(not is_read, (), f"{name} is replaced")
