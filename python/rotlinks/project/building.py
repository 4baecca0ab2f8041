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
_WORDS = {"cells": "equal locations", "blocks": "a hall", "rows": "rows"}
#: What to say of an option, by the problem's kind and the first kind that the option is for.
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
    """Refuses the options that belong to another kind of problem."""
    inputs = Inputs(description, note, progress)
    for own in (OPTIONS[key] for key in description.given()):
        if own.kinds and inputs.kind not in own.kinds:
            why = f"does not apply to a plan for {_WORDS[inputs.kind]}"
            raise InputError(
                f"{own.flag} {why if inputs.plan else _REFUSALS[inputs.kind, own.kinds[0]]}"
            )
    return _BUILDERS[inputs.kind](inputs)


def build_problem(description: Description) -> BaseProblem:
    """The problem, for callers that have no terminal. Doubts become Python warnings."""
    notes: list[str] = []
    problem = builder_for(description, notes.append).problem()
    raise_warnings(notes)
    return problem
