"""The command that states a problem, for a report that offers to solve it again.

A report is handed on, so the command has no absolute path, and names nothing that was left out.
"""

from __future__ import annotations

import dataclasses

from ..basics.names import NameIndex
from ..io.outputs import without_location
from ..model.problem import BaseProblem
from ..report.html.editor import Command
from .inputs import PATH_FLAGS, Inputs

#: The flags that are not spelt as their fields are.
_FLAGS = {"cell_range": "--range"}
#: Each of these binds the facility that it names. A pin takes its place.
_BINDING = ("fix", "first", "last")


def command_of(inputs: Inputs, problem: BaseProblem, **options: float | None) -> Command:
    """`options` are those of the search that are to be given again."""
    names = NameIndex(problem.flows.names, "facility")
    values = {x.name: getattr(inputs, x.name) for x in dataclasses.fields(inputs) if x.init}
    values |= {name: without_location(values[name]) for name in PATH_FLAGS if values[name]}
    kept = [x for x in inputs.column or [] if x.partition("=")[0].strip().lower() != "skip"]
    values["column"] = kept + [f"skip={place}" for place in inputs.skipped]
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
