"""Chooses the builder for a description. The command, sweeps and `read_problem` all come here."""

from __future__ import annotations

from collections.abc import Callable

from ..basics.errors import InputError
from ..io.read_log import raise_warnings
from ..model.problem import BaseProblem
from ..model.settings import ShareDone
from .blocks import BlockBuilder
from .builder import Builder
from .cells import CellBuilder
from .description import OPTIONS, Description
from .inputs import Inputs
from .rows import RowBuilder

_BUILDERS: dict[str, type[Builder]] = {
    "cells": CellBuilder,
    "blocks": BlockBuilder,
    "rows": RowBuilder,
}
_KIND_NAMES = {"cells": "equal locations", "blocks": "a hall", "rows": "rows"}
#: The error for an option of another kind, by (the problem's kind, the option's first kind).
_REFUSALS = {
    ("cells", "blocks"): "needs --sizes",
    ("cells", "rows"): "needs --sizes and --rows",
    ("blocks", "cells"): "is for equal locations; with sizes, use --hall, --blocked or --fix",
    ("blocks", "rows"): "needs --rows",
    ("rows", "cells"): "does not apply to rows; see --row-gap, --first, --last and --fix",
    ("rows", "blocks"): "is for a hall, and does not apply to rows",
}


def builder_for(
    description: Description, note: Callable[[str], object], progress: ShareDone | None = None
) -> Builder:
    """Returns the builder for the description's kind, and refuses options of any other kind."""
    inputs = Inputs(description, note, progress)
    for option in (OPTIONS[key] for key in description.given()):
        if option.kinds and inputs.kind not in option.kinds:
            why = f"does not apply to a plan for {_KIND_NAMES[inputs.kind]}"
            raise InputError(
                f"{option.flag} {why if inputs.plan else _REFUSALS[inputs.kind, option.kinds[0]]}"
            )
    return _BUILDERS[inputs.kind](inputs)


def build_problem(description: Description) -> BaseProblem:
    """Builds the problem for a caller with no terminal. Warnings become `UserWarning`s."""
    notes: list[str] = []
    problem = builder_for(description, notes.append).problem()
    raise_warnings(notes)
    return problem
