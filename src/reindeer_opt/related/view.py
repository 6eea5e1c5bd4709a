"""How a related model's run is shown."""

from types import ModuleType

from ..results.view import View


def _figures() -> ModuleType:
    from . import figures

    return figures


VIEW = View(figures=_figures)
