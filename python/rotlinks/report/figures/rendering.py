"""Matplotlib figures that need no pyplot and no display."""

from __future__ import annotations

import io
import warnings

from matplotlib.figure import Figure

from .style import plain_style


class NotebookFigure(Figure):
    """Shows itself in Jupyter whether or not a Matplotlib backend is active."""

    def _repr_png_(self) -> bytes:
        return rendered(self, ".png")


@plain_style()
def rendered(figure: Figure, suffix: str) -> bytes:
    """The file's content. It has no date, so the same figure always gives the same bytes."""
    buffer = io.BytesIO()
    undated = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}.get(suffix)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=suffix[1:], dpi=130, metadata=undated)
    return buffer.getvalue()
