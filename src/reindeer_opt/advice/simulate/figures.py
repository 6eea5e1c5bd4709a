"""Figure of `simulate`: the bands of herd, lichen and revenue, and the chance of a bad year."""

from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...runs.display.layout import QUANTITIES, by_year, grid, lone_marker
from ...runs.display.plots import timeline
from ...runs.display.style import BLUE, GREEN, SKY, VERMILION, short_label
from ...runs.result import Result
from . import BAND


def figures(result: Result) -> dict[str, Figure]:
    """A band for each quantity, and the yearly chances of falling under the thresholds."""
    if result.rows.empty:
        return {}
    summary = result.summary
    known = [column for column in QUANTITIES if result.rows[column].notna().any()]
    shown = [*(partial(_draw_band, result, name) for name in known), partial(_draw_risks, result)]
    title = (
        f"District {short_label(summary['district'])} in random years: "
        f"rule '{summary['rule']}', {summary['runs']:,} run{'s' if summary['runs'] > 1 else ''}"
    )
    return {"bands": grid(shown, 2 if len(shown) == 4 else 3, title)}


def _draw_band(result: Result, column: str, axes: Axes) -> None:
    rows, (years, axis) = result.rows, timeline(result.rows)
    axes.plot(years, rows[column], color=BLUE, marker=lone_marker(len(rows)), label="Average years")
    band = rows[f"{column}_low"], rows[f"{column}_high"]
    label = f"{BAND[0]:.0%} to {BAND[1]:.0%} of runs"
    axes.fill_between(years, *band, color=SKY, alpha=0.45, linewidth=0, label=label)
    by_year(axes, QUANTITIES[column], axis)
    if column == "reindeer":
        axes.legend()


def _draw_risks(result: Result, axes: Axes) -> None:
    rows, summary, (years, axis) = result.rows, result.summary, timeline(result.rows)
    for name, label, colour, dashes in (
        ("lichen", f"Lichen under {summary['lichen_threshold_kg_ha']:,.0f} kg/ha", GREEN, "-"),
        ("revenue", f"Revenue under {summary['revenue_threshold_eur']:,.0f} €", VERMILION, "--"),
    ):
        chances, marker = rows[f"chance_{name}_below"], lone_marker(len(rows))
        axes.plot(years, chances, dashes, color=colour, marker=marker, label=label)
    by_year(axes, "Chance in each year", axis)
    # The legend has the space above 100% to itself.
    axes.set(ylim=(-0.03, 1.35), yticks=[0, 0.25, 0.5, 0.75, 1])
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="upper left", borderaxespad=0)
