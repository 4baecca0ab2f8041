"""Opens a saved plan: its problem, its pins and its layouts."""

from __future__ import annotations

import contextlib
import math
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..basics import checks
from ..basics.errors import InputError, listing
from ..basics.native import __version__
from ..basics.units import number_text
from ..io import files
from ..io.layouts.layout_file import FLOOR_SHEET
from ..io.layouts.reading import read_layout_file
from ..io.layouts.saved import damaged, from_saved_json, is_saved_table, saved_document
from ..io.sources import Source
from ..kinds.blocks.codec import BlockCodec
from ..kinds.blocks.problem import BlockProblem
from ..kinds.cells.codec import CellCodec
from ..kinds.cells.problem import Problem
from ..kinds.rows.codec import RowCodec
from ..kinds.rows.problem import RowProblem
from ..model.codec import DAMAGE_ERRORS, Codec
from ..model.formats import PLAN_FORMAT

_KINDS: dict[str, tuple[type[Codec], Any]] = {
    "cells": (CellCodec, Problem),
    "blocks": (BlockCodec, BlockProblem),
    "rows": (RowCodec, RowProblem),
}
_ONLY_A_LAYOUT = (
    "this file holds a layout, but not its problem. Give the flows and the options first, as in "
    "rotlinks evaluate FLOWS LAYOUT --out plan.html, which saves a whole plan"
)


class SavedPlan(NamedTuple):
    kind: str
    #: The arguments of the problem's class. They refer to facilities and locations by name.
    arguments: dict[str, Any]
    #: Each layout maps names to places. The first is the best, and the rest are alternatives.
    layouts: list[dict[str, Any]]
    #: The unit of length, and the numbers that converted the move costs from money.
    unit: str
    transport_cost: float | None
    horizon: float | None


def read_plan(source: Source) -> SavedPlan | None:
    """Returns `None` if the file is not a plan, or if one of its sheets is named as the flows."""
    if source.sheet not in (None, "Layout", FLOOR_SHEET):
        return None
    with files.about(source.path):
        if (document := saved_document(source)) is None:
            if is_saved_table(source):
                raise InputError(_ONLY_A_LAYOUT)
            return None
        first = from_saved_json(document, source.path.name).layout
        if document["format"] != PLAN_FORMAT:
            raise InputError(_ONLY_A_LAYOUT)
        with _errors_as_damage():
            values = dict(document["problem"])
            kind, unit = values.pop("kind"), str(values["length_unit"])
            rate, horizon = (_positive(values.pop(x), x) for x in ("transport_cost", "horizon"))
            arguments = _KINDS[kind][0].arguments(values)
            entries = document.get("alternatives", [])
            others = [from_saved_json(document | entry, "").layout for entry in entries]
            layouts = list(map(dict, [first, *others]))
            cost, stored = _KINDS[kind][1](**arguments).cost(layouts[0]), document["cost"]
            is_same = math.isclose(cost, stored, rel_tol=1e-6, abs_tol=1e-9)
        if values:
            raise InputError(
                f"its problem has {listing(values)}, which rotlinks {__version__} does not know; "
                "upgrade rotlinks to open a later version's file"
            )
    if not is_same:
        warnings.warn(
            f"{source.path.name} states a cost of {number_text(stored)}, but its layout costs "
            f"{number_text(cost)}. The file has been edited or damaged.",
            stacklevel=2,
        )
    _add_pins(arguments, source)
    return SavedPlan(kind, arguments, layouts, unit, rate, horizon)


def _positive(value: Any, name: str) -> float | None:
    return None if value is None else checks.real_number(value, name, 0, ends=False)


def _add_pins(arguments: dict[str, Any], source: Source) -> None:
    """Fixes what was pinned in the report, or marked in a column Fixed of the workbook."""
    listed = read_layout_file(source, arguments["flows"].names)
    if listed.move_costs:
        name = source.path.name
        message = f"The move costs in the sheet of {name} count only if you give --current {name}."
        warnings.warn(message, stacklevel=3)
    pins = {name: listed.layout[name] for name in listed.fixed}
    arguments["fixed"] = (arguments["fixed"] or {}) | pins
    for key in arguments.keys() & {"first", "last", "stay"}:
        arguments[key] = [name for name in arguments[key] if name not in listed.fixed]


@contextlib.contextmanager
def _errors_as_damage() -> Iterator[None]:
    """Reports any error as a damaged file, since rotlinks saves only valid problems."""
    try:
        yield
    except KeyError as error:
        raise damaged(f"{error!s:.60} is missing or unknown") from None
    except DAMAGE_ERRORS as error:
        raise damaged(str(error)) from None
