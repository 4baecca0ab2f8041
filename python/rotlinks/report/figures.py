"""Matplotlib figures that need no pyplot and no display."""

from __future__ import annotations

import io
import warnings

import matplotlib
from matplotlib.figure import Figure


class NotebookFigure(Figure):
    """Shows itself in Jupyter whether or not a Matplotlib backend is active."""

    def _repr_png_(self) -> bytes:
        return rendered(self, ".png")


def rendered(figure: Figure, suffix: str) -> bytes:
    buffer = io.BytesIO()
    undated = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}.get(suffix)
    # Text stays text in SVG, so it can be searched and the viewer's fonts fill any gaps.
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=suffix[1:], dpi=130, metadata=undated)
    return buffer.getvalue()
