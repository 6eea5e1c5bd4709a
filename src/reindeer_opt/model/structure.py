"""Which values decide the form of the equations, and not only the numbers in them."""

from collections.abc import Hashable

from .algebra import Quantity
from .economy import SUBSIDY_CAP
from .herd import classes_of
from .predators import RATES, has_predators
from .site import CROWDING
from .values import Values


def constants(p: Values) -> dict[str, Quantity]:
    """The parameters that a program must keep as plain numbers."""
    return {name: p[name] for name in (SUBSIDY_CAP, CROWDING, *(() if has_predators(p) else RATES))}


def structure(p: Values) -> Hashable:
    """Problems that agree in this can share one program."""
    return classes_of(p), *constants(p).items(), *p.processes.items()
