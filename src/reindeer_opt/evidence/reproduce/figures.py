"""Figures 1 to 7 of the 2017 paper, drawn from our own results, and the other studies' own."""

from collections.abc import Callable
from functools import partial

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...runs.display.plots import draw_biomass, draw_change
from ...runs.display.style import (
    BLUE,
    COLOURS,
    DASHES,
    GREY,
    VERMILION,
    one_to_one,
    panels,
    thousands,
)
from ...runs.result import Result
from .scripts import FURTHER, RELATED, scripts_in

_WASTAGE = "Wastage, times intake"


def figures(result: Result) -> dict[str, Figure]:
    """The figure of each table that is named after one, and those that a study's script draws."""
    drawings: dict[str, tuple[Callable[[pd.DataFrame], Figure], str]] = {
        "figure_1": (_wastage_lines, "Wastage, as the mean over the folds"),
        "figure_2": (partial(_by_form, draw_biomass), "Lichen in 2008, each district held out"),
        "figure_3": (partial(_by_form, draw_change), "Change from 1995 to 2008, each held out"),
        "figure_4": (_steady_states, "Steady states of the 1,000 ha reference district at 0%"),
        "figure_5": (_feeding_threshold, "Below each curve, intensive feeding leads"),
        "figure_6": (_district_optima, "Optimal steady states at 2%, with linear wastage"),
        "figure_7": (_earlier_wastages, "Winter wastage in earlier studies and from the data"),
    }
    drawn = {}
    for name, (draw, title) in drawings.items():
        if name in result.tables:
            drawn[name] = draw(result.tables[name])
            drawn[name].suptitle(f"{name.replace('figure_', 'Figure ')}. {title}")
    # A record may come from anyone, so its names only choose among the shipped scripts.
    for name, script in scripts_in(FURTHER, RELATED).items():
        tables = script.own_tables(result.tables)
        if tables and name in result.run["arguments"]["studies"]:
            draw_own = script.definitions().get("figures")
            own = draw_own(tables) if draw_own else {}
            drawn |= {script.prefix + title: figure for title, figure in own.items()}
    return drawn


def _wastage_lines(lines: pd.DataFrame) -> Figure:
    figure, both = panels(2)
    for axes, season in zip(both, ("winter", "summer"), strict=True):
        for (form, source), line in lines[lines["season"] == season].groupby(["wastage", "source"]):
            axes.plot(
                line["lichen_kg_ha"],
                line["times_intake"],
                "-" if source == "ours" else ":",
                color=BLUE if form == "constant" else VERMILION,
                label=f"{form.capitalize()}, {source}",
            )
        axes.set(title=season.capitalize(), xlabel="Lichen, kg/ha", ylabel=_WASTAGE, ylim=(0, None))
        thousands(axes, "x")
    both[1].legend(loc="lower right")
    return figure


def _by_form(draw: Callable[[Axes, pd.DataFrame], None], predictions: pd.DataFrame) -> Figure:
    figure, both = panels(2, height=4.2)
    for axes, (form, rows) in zip(both, predictions.groupby("wastage"), strict=True):
        draw(axes, rows)
        axes.set_title(f"{form.capitalize()} wastage")
    return figure


def _draw_curves(axes: Axes, curves: pd.DataFrame, x: str, y: str) -> None:
    for (name, curve), colour, dash in zip(
        curves.groupby("wastage"), COLOURS, DASHES, strict=False
    ):
        axes.plot(curve[x], curve[y], dash, color=colour, label=name.capitalize())


def _steady_states(curves: pd.DataFrame) -> Figure:
    figure, both = panels(2)
    labels = {"net_revenue_eur": "Net revenue, € a year", "reindeer": "Winter herd, animals"}
    optima = curves[curves["is_optimum"]]
    for axes, (column, label) in zip(both, labels.items(), strict=True):
        _draw_curves(axes, curves, "lichen_kg_ha", column)
        axes.plot(optima["lichen_kg_ha"], optima[column], "ko", markersize=4, label="Optimum")
        axes.set(xlabel="Lichen, kg/ha", ylabel=label, xlim=(0, None))
        thousands(axes, "xy")
    figure.legend(*both[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _feeding_threshold(thresholds: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(width=5.6)
    _draw_curves(axes, thresholds, "interest", "feed_price_eur_kg")
    axes.set(xlabel="Interest", ylabel="Feed price, €/kg")
    axes.set_ylim(0, 1.2 * thresholds["feed_price_eur_kg"].max())
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.legend(loc="lower right")
    return figure


def _district_optima(optima: pd.DataFrame) -> Figure:
    figure, both = panels(2, height=4.2)
    labels = {"reindeer": "herd, animals", "lichen_kg_ha": "lichen, kg/ha"}
    for axes, (column, label) in zip(both, labels.items(), strict=True):
        one_to_one(axes, optima[column], optima[f"observed_{column}"], optima["district"])
        axes.set(xlabel=f"Optimal {label}", ylabel=f"Observed {label}")
        axes.locator_params(nbins=5)
    return figure


def _earlier_wastages(ranges: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(width=7, height=3.4)
    for place, (source, least, most) in enumerate(ranges.itertuples(index=False)):
        colour = BLUE if source.endswith("ours") else GREY
        axes.plot([least, most], [place, place], "o-", color=colour, markersize=4, linewidth=2)
        text = " to ".join(dict.fromkeys(f"{round(end, 2):g}" for end in (least, most)))
        axes.annotate(text, (most, place), (6, 0), textcoords="offset points", va="center")
    axes.set_yticks(range(len(ranges)), ranges["source"])
    axes.set(xlabel=f"{_WASTAGE} (the linear form from 0 to 1,000 kg/ha)")
    axes.set(xlim=(-0.2, 1.17 * ranges["most"].max()), ylim=(len(ranges) - 0.5, -0.5))
    return figure
