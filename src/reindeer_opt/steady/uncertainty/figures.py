"""The figure of `uncertainty`: each optimal herd's interval, beside today's herd."""

from matplotlib.figure import Figure

from ...runs.display.style import BLUE, SKY, VERMILION, panels, short_label, thousands
from ...runs.result import Result

_MOST_DISTRICTS = 60


def figures(result: Result) -> dict[str, Figure]:
    """None if no district has an interval."""
    rows = result.rows
    if rows["reindeer_low"].isna().all():
        return {}
    shown = rows.head(_MOST_DISTRICTS)
    figure, (axes,) = panels(width=6.5, height=1.5 + 0.2 * len(shown))
    places = range(len(shown))
    low, high = shown["reindeer_low"], shown["reindeer_high"]
    axes.hlines(places, low, high, color=SKY, linewidth=5, label="95% interval")
    axes.plot(shown["reindeer"], places, "o", color=BLUE, markersize=4, label="Optimal herd")
    axes.plot(shown["observed_reindeer"], places, "x", color=VERMILION, label="Corrected count")
    axes.set_yticks(places, [short_label(name) for name in shown["district"]])
    part = f" (first {len(shown)} of {len(rows)})" if len(rows) > len(shown) else ""
    axes.set(xlabel="Winter herd, animals", ylabel=f"District{part}")
    axes.set(xlim=(0, None), ylim=(len(shown) - 0.4, -0.6))
    thousands(axes, "x")
    figure.legend(loc="outside upper center", ncols=3)
    return {"herd_intervals": figure}
