"""Keeps the user's Matplotlib settings out of our figures."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

#: Text stays text in SVG, so it can be searched and the viewer's fonts fill any gaps. The fixed
#: salt makes the ids in an SVG file repeatable.
_SETTINGS: Any = {"svg.fonttype": "none", "svg.hashsalt": "rotlinks"}
#: Matplotlib's settings are global, so only one thread at a time may change them.
_IN_USE = threading.RLock()


@contextlib.contextmanager
def plain_style() -> Iterator[None]:
    """Applies Matplotlib's defaults. Every figure is made and rendered inside this context."""
    import matplotlib

    with _IN_USE, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        yield
