"""The warning for a saved layout that is used with a problem other than its own."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..basics.errors import listing
from ..basics.units import number_text
from .codec import DAMAGE_ERRORS, Codec, matrix_of
from .places import SavedLayout

#: These keys of a saved problem change neither a layout's cost nor its validity.
_IGNORED = ("title", "flow_unit", "flows_are_links", "drawn_as_aisles", "named_places", "depths")
#: A pin that was set in the report replaces a facility's entry under these keys.
_PIN_KEYS = ("fixed", "first", "last", "stay")
_MOVE_KEYS = ("current", "move_costs", "transport_cost", "horizon", "stay")


def warn_of_differences(layout: SavedLayout, codec: Codec, is_current: bool) -> None:
    """Names each difference between the problem of `codec` and the one in the layout's file."""
    saved, now = dict(layout.problem), codec.values()
    # A plan that serves as the current layout has been carried out, so its moves no longer matter.
    if is_current:
        saved = {key: value for key, value in saved.items() if key not in _MOVE_KEYS}
    if not saved.get("move_costs"):
        saved.pop("current", None)
    try:
        found = list(_differences(saved, now, layout.pins))
    except DAMAGE_ERRORS:
        found = ["the saved problem, which is damaged"]
    if found:
        cost = "" if layout.cost is None else f", where it cost {number_text(layout.cost)}"
        warnings.warn(
            f"{layout.file_name} was saved for another problem{cost}. It is priced on the new "
            f"terms, which differ in: {'; '.join(found)}.",
            stacklevel=5,
        )


def _differences(saved: dict[str, Any], now: dict[str, Any], pins: list[str]) -> Iterator[str]:
    for key in (key for key in saved if key in now and key not in _IGNORED):
        old, new = saved[key], now[key]
        if key in ("facilities", *_PIN_KEYS):
            old, new = (_without(x, pins if key in _PIN_KEYS else []) for x in (old, new))
        if old == new or (key == "flows" and _have_same_flows(saved, now)):
            continue
        label = key.replace("_", " ")
        if key in ("flows", "floor", "placement_costs", "current", "blocked") or None in (old, new):
            yield label
        elif isinstance(old, dict):
            yield f"{label} ({listing((x for x in old | new if old.get(x) != new.get(x)), 4)})"
        else:
            yield f"{label} (was {_text(old)}, is {_text(new)})"


def _without(entries: Any, names: list[str]) -> dict[str, Any]:
    """Drops the entries with these names. A list becomes a dict, so its order does not count."""
    by_name = entries if isinstance(entries, dict) else dict.fromkeys(entries, True)
    return {name: value for name, value in by_name.items() if name not in names}


def _have_same_flows(saved: dict[str, Any], now: dict[str, Any]) -> bool:
    """Compares the flows by name, since two files may list the facilities in different orders."""
    if set(saved["facilities"]) != set(now["facilities"]):
        return False
    orders = (np.argsort(x["facilities"]) for x in (saved, now))
    old, new = (
        matrix_of(x["flows"])[np.ix_(k, k)] for x, k in zip((saved, now), orders, strict=True)
    )
    return np.array_equal(old, new)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return " × ".join(map(_text, value))
    if isinstance(value, bool | str):
        return {True: "yes", False: "no", "": "none"}.get(value, str(value))
    return f"{value:.10g}"
