"""Keeps the user's Matplotlib settings out of our figures."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterator
from typing import Any

#: Text stays text in SVG, so it can be searched and the viewer's fonts fill any gaps. With a salt,
#: the same picture is the same file.
_SETTINGS: Any = {"svg.fonttype": "none", "svg.hashsalt": "rotlinks"}
#: The settings are shared by all threads.
_IN_USE = threading.RLock()


@contextlib.contextmanager
def plain_style() -> Iterator[None]:
    """Matplotlib's own defaults. Whatever makes or renders a figure does so inside this."""
    import matplotlib

    with _IN_USE, matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        yield
