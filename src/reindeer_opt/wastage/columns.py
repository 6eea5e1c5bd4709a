"""What `estimate` and `uncertainty` share: the options of a fit, and the words for it."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Annotated

from ..runs.options import Option, assignments

if TYPE_CHECKING:
    from ..runs.result import Result

FormArgument = Annotated[
    str,
    Option(
        "The form to fit: 'linear', 'constant' or 'proportional'.",
        flags=("--wastage-form",),
    ),
]
LossArgument = Annotated[
    str,
    Option(
        "How the fit measures a miss: 'kg_ha' as in the paper, 'log' by ratio, or "
        "'standard_errors' in the later survey's own standard error."
    ),
]
FitArgument = Annotated[
    str | Iterable[str],
    Option(
        "A further parameter of grazing or lichen growth to fit in each fold. Repeatable.",
        kind=list[str],
    ),
]
FixArgument = Annotated[
    Mapping[str, float] | None,
    Option(
        "Hold one wastage at a value while the others are fitted, as in winter_at_0=0. Repeatable.",
        'A mapping, such as `{"winter_at_0": 0}`. It may name arguments of your own `wastage`.',
        kind=list[str],
        parse=partial(assignments, flag="--fix"),
        metavar="NAME=VALUE",
    ),
]
FIT_SUMMARY = {
    "wastage": "The form that was fitted, or `own` if your function took the place of the lines.",
    "loss": "How the fit measured a miss.",
}


def wastage_words(result: "Result") -> str:
    """The wastage that `result` has fitted, as "the linear wastage" or "your own wastage"."""
    is_own = "wastage" in (result.run.get("processes") or ())
    return "your own wastage" if is_own else f"the {result.summary['wastage']} wastage"


def loss_words(result: "Result") -> str:
    """How `result` was fitted, as "in logarithms"."""
    words = {"kg_ha": "kg/ha", "log": "logarithms", "standard_errors": "standard errors"}
    return f"in {words[result.summary['loss']]}"
