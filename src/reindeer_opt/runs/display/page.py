"""What the self-contained HTML pages share: templates, script and inline charts."""

import base64
import hashlib
import io
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import matplotlib
import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from matplotlib.figure import Figure

from ... import __version__
from .layout import Panel
from .style import styled

# Text that the browser sets is a fraction of the size of outlines.
_PLAIN_TEXT: Any = {"svg.fonttype": "none", "font.sans-serif": ["DejaVu Sans"]}
_MARGINS = {"left": 0.21, "right": 0.94, "bottom": 0.16, "top": 0.9}


def environment(folders: Sequence[Path]) -> Environment:
    """Templates from `folders`, in which every value is escaped and none may be missing."""
    made = Environment(
        loader=FileSystemLoader(folders),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
    )
    made.tests["known"] = pd.notna
    made.filters |= {"records": lambda frame: frame.to_dict("records"), "address": image_address}
    return made


def filled(template: Template, style: Path, script: Path, **values: Any) -> str:
    """The page, with its style and its one script inside it. The hash lets only that script run."""
    code = script.read_text(encoding="utf-8")
    page = template.render(
        version=__version__,
        style=style.read_text(encoding="utf-8"),
        script=code,
        script_hash=base64.b64encode(hashlib.sha256(code.encode()).digest()).decode(),
        **values,
    )
    markup, _, closing = page.rpartition("<script>")
    return re.sub(r"\n[ \n]+", "\n", markup) + "<script>" + closing


def image_address(
    panel: Panel, fitted: bool = True, inches: tuple[float, float] = (3.9, 2.9)
) -> str:
    """The panel as a `data:` address. Fixed margins are quicker than `fitted` ones."""
    with styled(), matplotlib.rc_context(_PLAIN_TEXT):
        figure = Figure(figsize=inches, layout="constrained" if fitted else None)
        panel.draw(figure.subplots(gridspec_kw=None if fitted else _MARGINS))
    return figure_address(figure)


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
