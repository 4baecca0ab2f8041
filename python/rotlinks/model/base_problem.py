"""The public face that every kind of problem has."""

from __future__ import annotations

from typing import Any

from ..basics.checks import Cost, Matrix
from ..basics.errors import InputError
from ..basics.frozen import Frozen, fill
from .flows import Flows
from .workings import Workings


class BaseProblem(Frozen):
    _workings: Workings

    def __init__(self, workings: Workings) -> None:
        fill(self, _workings=workings)

    @property
    def flows(self) -> Flows:
        return self._workings.flows

    @property
    def undirected(self) -> bool:
        return self._workings.undirected

    @property
    def current(self) -> Any:
        """Today's layout in the form of `Result.layout`, if it was given."""
        current = self._workings.current
        return None if current is None else self._workings.published(current)

    @property
    def move_costs(self) -> Matrix | None:
        """What it costs to move each facility from its current place."""
        return self._workings.move_costs

    def cost(self, layout: Any) -> Cost:
        """The cost of any layout, whether or not it keeps to the constraints."""
        return self._workings.cost(self._workings.layout(layout, "the layout"))

    def _sentences_about(self, layout: Any) -> list[str]:
        found = self._workings.violations(self._workings.layout(layout, "the layout"))
        return [f"{text}." for text in found]


def workings_of(problem: object) -> Workings:
    if not isinstance(problem, BaseProblem):
        raise InputError(
            f"expected a Problem, not {type(problem).__name__}; make one with Problem(flows, floor)"
        )
    return problem._workings  # noqa: SLF001 - kept off the public class
