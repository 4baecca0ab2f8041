"""The command that states a problem, for a report that offers to solve it again."""

from __future__ import annotations

import dataclasses

from ..basics.names import NameIndex
from ..model.base_problem import BaseProblem
from ..report.page_editor import Command
from .inputs import Inputs

#: The flags that are not spelt as their fields are.
_FLAGS = {"cell_range": "--range"}
#: Each of these binds the facility that it names. A pin takes its place.
_BINDING = ("fix", "first", "last")


def command_of(inputs: Inputs, problem: BaseProblem, **options: float | None) -> Command:
    """`options` are those of the search that are to be given again."""
    names = NameIndex(problem.flows.names, "facility")
    values = {field.name: getattr(inputs, field.name) for field in dataclasses.fields(inputs)}
    values |= inputs.chosen(problem) | options
    command: Command = [(None, ["rotlinks", "solve", values.pop("file")])]
    for name, value in values.items():
        flag = _FLAGS.get(name, "--" + name.replace("_", "-"))
        for own in value if isinstance(value, list | tuple) else [value]:
            if own is None or own is False:
                continue
            text = f"{own:.15g}" if isinstance(own, float) else str(own)
            bound = text.rpartition("=")[0] if name == "fix" else text
            facility = names.find(bound.strip()) if name in _BINDING else None
            command.append((facility, [flag] if own is True else [flag, text]))
    return command
