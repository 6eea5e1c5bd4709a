"""The look that all figures share, in Okabe and Ito's colour-blind-safe palette."""

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike

from ...inputs.parameters.reindeer import default_parameters

BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, GREY = "#CC79A7", "#56B4E9", "#6B6B6B"
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, GREY)
DASHES = ("-", "--", "-.", ":")

_LABEL_LETTERS = 24
_SETTINGS: dict[str, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "font.size": 9,
    "grid.color": "#E8E8E8",
    "legend.frameon": False,
    "savefig.dpi": 150,
    # A fixed salt gives the same SVG for the same figure.
    "svg.hashsalt": "reindeer_opt",
    # A district may well be called "$x$".
    "text.parse_math": False,
}
# What Matplotlib calls an artist that was given no label.
_UNLABELLED = re.compile(r"|_nolegend_|_(child|container)\d+")
# Matplotlib has one set of settings for all threads. If two drew at once, the second would take
# the first one's style for the user's own, and put that back at its end.
_one_at_a_time = threading.RLock()


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the shared style, and then put the user's own Matplotlib settings back."""
    with _one_at_a_time, matplotlib.style.context(["default", _SETTINGS]):
        yield


def image_bytes(figure: Figure, image_format: str) -> bytes:
    """`figure` as a `png` or `svg` file, with no date in it."""
    buffer = io.BytesIO()
    metadata = {"Date": None} if image_format == "svg" else None
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(buffer, format=image_format, metadata=metadata)
    return buffer.getvalue()


class _Figure(Figure):
    """Shows itself in a notebook, which a plain figure does only once pyplot has been set up."""

    def _repr_png_(self) -> bytes:
        return image_bytes(self, "png")


def panels(
    columns: int = 1, rows: int = 1, *, width: float = 4.2, height: float = 3.6
) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row. `width` and `height` are one panel's, in inches."""
    figure = _Figure(figsize=(columns * width, rows * height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def short_label(name: object) -> str:
    """A user's name for something, on one line and short enough for an axis."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(name))
    return text if len(text) <= _LABEL_LETTERS else f"{text[: _LABEL_LETTERS - 1]}…"


def parameter_label(name: str, *, letters: int = 45) -> str:
    """A parameter's meaning and unit for an axis, in lines of at most so many `letters`.

    The argument of a user's own function has neither, and keeps its name.
    """
    element = re.fullmatch(r"(.*)[\[.](\d+)\]?", name)
    whole_name, age = element.groups() if element else (name, None)
    entry = default_parameters().entries.get(whole_name)
    if entry is None:
        return name
    # What follows a semicolon is a remark, and a number in brackets is a source.
    meaning = re.sub(r";.*| \[\d+\]| \(.*?\)", "", entry.meaning)
    if age is not None:
        meaning = re.sub(r"( of each age)|$", f" aged {age}", meaning, count=1)
    return textwrap.fill(with_unit(meaning, entry.unit), letters)


def with_unit(meaning: str, unit: str) -> str:
    """A label, with the unit if that tells a reader anything."""
    return meaning if unit in ("name", "ratio", "switch") else f"{meaning}, {unit}"


def legend(axes: Axes, **options: Any) -> None:
    """A legend of all that has a label, even one such as `_base`.

    Matplotlib's own leaves out any label that begins with an underscore, so use this one wherever
    a label may be a user's name for something.
    """
    drawn: list[Any] = [*axes.lines, *axes.patches, *axes.collections, *axes.containers]
    labelled = [(artist.get_label() or "", artist) for artist in drawn]
    shown = [(label, artist) for label, artist in labelled if not _UNLABELLED.fullmatch(label)]
    box = axes.legend([artist for _, artist in shown], ["label"] * len(shown), **options)
    for text, (label, _) in zip(box.get_texts(), shown, strict=True):
        text.set_text(label)


def thousands(axes: Axes, which: str = "y") -> None:
    """Write the ticks of the `x` axis, the `y` axis or both (`xy`) as 12,000."""
    for letter in which:
        axis = axes.xaxis if letter == "x" else axes.yaxis
        axis.set_major_formatter(FuncFormatter(lambda tick, _: f"{tick:z,.10g}".replace("-", "−")))


def one_to_one(axes: Axes, x: ArrayLike, y: ArrayLike, labels: Iterable[object] = ()) -> None:
    """Scatter `y` against `x` on equal scales, with the line on which they agree."""
    points = np.column_stack([np.asarray(x, dtype=float), np.asarray(y, dtype=float)])
    drawn = np.isfinite(points).all(axis=1)
    low, high = points[drawn].min(initial=0), points[drawn].max(initial=1)
    margin = 0.07 * (high - low)
    limits = (low - margin if low < 0 else 0, high + margin)
    axes.plot(limits, limits, color=GREY, linewidth=0.8)
    axes.scatter(points[drawn, 0], points[drawn, 1], s=18, color=BLUE, zorder=3)
    axes.set(xlim=limits, ylim=limits, aspect="equal")
    thousands(axes, "xy")
    for label, point in zip(labels, points, strict=False):
        # A point in a crowd goes unnamed, so that no label covers or seems to name another.
        if (np.abs(points - point) < (0.9 * margin, 0.55 * margin)).all(axis=1).sum() == 1:
            axes.annotate(
                short_label(label), tuple(point), (3, 3), textcoords="offset points", fontsize=7
            )
