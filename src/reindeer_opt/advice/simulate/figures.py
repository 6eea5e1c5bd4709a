"""Figure of `simulate`: the bands of herd, lichen and revenue, and the chance of a bad year."""

from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...runs.display.layout import QUANTITIES, Panel, by_year, grid, lone_marker
from ...runs.display.plots import timeline
from ...runs.display.style import BLUE, GREEN, SKY, VERMILION, short_label
from ...runs.result import Result
from . import ADVICE, BAND


def figures(result: Result) -> dict[str, Figure]:
    """The bands and the risks, if the rule could be run."""
    if not (shown := report_panels(result)):
        return {}
    summary = result.summary
    title = (
        f"District {short_label(summary['district'])} in random years: "
        f"rule '{summary['rule']}', {summary['runs']:,} run{'s' if summary['runs'] > 1 else ''}"
    )
    return {"bands": grid(shown, 2, title)}


def report_panels(result: Result) -> list[Panel]:
    """A band for each quantity, and the yearly chances of falling under the thresholds."""
    if result.rows.empty:
        return []
    last = result.rows.iloc[-1]
    bands = [
        Panel(
            f"{title}, by year. In the last year it is {last[column]:,.0f}, and the band "
            f"runs from {last[f'{column}_low']:,.0f} to {last[f'{column}_high']:,.0f}.",
            partial(_draw_band, result, column),
        )
        for column, title in QUANTITIES.items()
        if result.rows[column].notna().any()
    ]
    risks = "The chance of low lichen and of low revenue in each year."
    return [*bands, Panel(risks, partial(_draw_risks, result))]


def _draw_band(result: Result, column: str, axes: Axes) -> None:
    rows, (years, axis) = result.rows, timeline(result.rows)
    is_advice, marker = result.summary.get("family") == ADVICE, lone_marker(len(rows))
    centre, title, scale = "Median", QUANTITIES[column], 1.0
    if is_advice:
        centre = "Average years"
    if is_advice and column == "reindeer":
        title, scale = "Winter herd, counted animals", rows["counted_reindeer"][0] / rows[column][0]
    axes.plot(years, scale * rows[column], color=BLUE, marker=marker, label=centre)
    band = scale * rows[f"{column}_low"], scale * rows[f"{column}_high"]
    label = f"{BAND[0]:.0%} to {BAND[1]:.0%} of runs"
    axes.fill_between(years, *band, color=SKY, alpha=0.45, linewidth=0, label=label)
    if (other := result.tables.get("other_biology")) is not None:
        label = f"{centre} under {result.tables['biologies']['biology'][1]}"
        axes.plot(years, scale * other[column], "-.", color=GREEN, marker=marker, label=label)
    by_year(axes, title, axis)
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
