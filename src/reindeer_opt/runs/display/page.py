"""What the self-contained HTML pages share: templates and inline charts."""

import io
import re
import warnings
from pathlib import Path
from typing import Any
from urllib.parse import quote

import matplotlib
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from .style import styled

# Text that the browser sets is a fraction of the size of outlines.
_PLAIN_TEXT: Any = {"svg.fonttype": "none", "font.sans-serif": ["DejaVu Sans"]}


def environment(folder: Path) -> Environment:
    """Templates from `folder`, in which every value is escaped and none may be missing."""
    return Environment(
        loader=FileSystemLoader(folder),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
    )


def figure_address(figure: Figure) -> str:
    """The figure as a `data:` address."""
    buffer = io.StringIO()
    with styled(), matplotlib.rc_context(_PLAIN_TEXT), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        if layout := figure.get_layout_engine():
            # Left to `savefig`, the figure would be laid out and drawn twice.
            layout.execute(figure)
            figure.set_layout_engine(None)
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(buffer, format="svg", metadata=unsigned)
    svg = buffer.getvalue()
    svg = re.sub(r"\s*\n\s*", " ", svg[svg.index("<svg") :])
    return "data:image/svg+xml," + quote(svg, safe=" =:;/,()<>'\"")
