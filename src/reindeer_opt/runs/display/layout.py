"""Panels: single plots that a figure lays out in a grid."""

from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .style import panels, thousands

Panel = Callable[[Axes], None]
"""Draws one plot."""

QUANTITIES = {
    "reindeer": "Winter herd, animals",
    "lichen_kg_ha": "Lichen, kg/ha",
    "net_revenue_eur": "Net revenue, € a year",
}


def grid(shown: Sequence[Panel], across: int, title: str = "") -> Figure:
    """The panels in rows of `across`."""
    across = min(across, len(shown))
    figure, cells = panels(across, -(-len(shown) // across), width=3.9, height=2.9)
    for panel, axes in zip(shown, cells, strict=False):
        panel(axes)
    for axes in cells[len(shown) :]:
        axes.remove()
    if title:
        figure.suptitle(title)
    return figure


def first_of(shown: int, total: int, what: str = "districts") -> str:
    """The words to add to a title when only some are drawn."""
    return f" (first {shown:,} of {total:,} {what})" if total > shown else ""


def from_zero(axes: Axes) -> None:
    """Bring zero into the vertical scale, so that changes look no larger than they are."""
    low, high = axes.dataLim.intervaly
    low, high = min(low, 0), max(high, 0)
    margin = 0.08 * (high - low) or 1
    axes.set_ylim(low - margin if low < 0 else 0, high + margin)
    axes.locator_params(axis="y", nbins=5)
    thousands(axes)


def by_year(axes: Axes, title: str, label: str = "Years from the start") -> None:
    """Finish a plot of something over the years."""
    axes.set(title=title, xlabel=label)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    from_zero(axes)


def lone_marker(points: int) -> str:
    """A line through one point would not show."""
    return "o" if points == 1 else ""
