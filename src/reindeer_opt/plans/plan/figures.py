"""Figure of `plan`: the path from the present state, beside carrying on and the steady state."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...runs.display.layout import QUANTITIES, by_year, from_zero, grid, lone_marker
from ...runs.display.plots import timeline
from ...runs.display.style import BLUE, GREY, VERMILION, short_label, thousands
from ...runs.result import Result

_FEED = "feed_kg_per_reindeer"
_SHOWN = {**QUANTITIES, _FEED: "Feed, kg an animal"}


def figures(result: Result) -> dict[str, Figure]:
    """The herd, the lichen, the revenue and any feeding by year, if a plan was found."""
    rows = result.rows
    if rows.empty:
        return {}
    is_fed = max(path[_FEED].max() for path in (rows, result.tables["carrying_on"])) >= 0.5
    shown = [partial(_draw, result, column) for column in (_SHOWN if is_fed else QUANTITIES)]
    if "trade_off" in result.tables:
        shown.append(partial(_draw_trade_off, result))
    return {"path": grid(shown, 2, f"Plan for district {short_label(result.summary['district'])}")}


def _draw(result: Result, column: str, axes: Axes) -> None:
    rows, (years, axis) = result.rows, timeline(result.rows)
    line = partial(axes.plot, years, marker=lone_marker(len(rows)))
    line(rows[column], color=BLUE, zorder=3, label="Plan")
    line(result.tables["carrying_on"][column], color=VERMILION, linestyle=":", label="Carrying on")
    steady = result.summary.get(f"steady_{column}")
    if steady is not None:
        label = "Steady state" if result.summary["reaches_regime"] else "Nearest steady state"
        axes.axhline(steady, color=GREY, linestyle="--", linewidth=1, label=label)
        axes.update_datalim([(years.iloc[0], steady)])
    by_year(axes, _SHOWN[column], axis)
    if column == "reindeer":
        # The legend has the space above the lines to itself.
        axes.set_ylim(top=1.28 * axes.get_ylim()[1])
        axes.legend(loc="upper left", ncols=2, borderaxespad=0, columnspacing=1)


def _draw_trade_off(result: Result, axes: Axes) -> None:
    cuts = result.tables["trade_off"].dropna(subset="present_value_eur")
    axes.plot(cuts["smallest_herd"], cuts["present_value_eur"], "o-", color=BLUE)
    for cut in cuts.itertuples():
        label = "no limit" if pd.isna(cut.max_herd_change_pct) else f"{cut.max_herd_change_pct:g}%"
        place = cut.smallest_herd, cut.present_value_eur
        axes.annotate(label, place, (3, 4), textcoords="offset points", fontsize=8)
    axes.set(title="Present value, €, by greatest yearly change", xlabel="Smallest herd, animals")
    axes.margins(x=0.15)
    from_zero(axes)
    thousands(axes, "x")
