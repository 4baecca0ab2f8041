"""The public face that every kind of problem has."""

from __future__ import annotations

from typing import Any

from ..basics.checks import Cost, Layout, Matrix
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
    def current(self) -> Layout | None:
        """Today's layout, if it was given."""
        return self._workings.current

    @property
    def move_costs(self) -> Matrix | None:
        """What it costs to move each facility from its current place."""
        return self._workings.move_costs

    def cost(self, layout: Any) -> Cost:
        """The cost of any layout, whether or not it keeps to the constraints."""
        return self._workings.cost(self._workings.layout(layout, "the layout"))


def workings_of(problem: object) -> Workings:
    if not isinstance(problem, BaseProblem):
        raise InputError(
            f"expected a Problem, not {type(problem).__name__}; make one with Problem(flows, floor)"
        )
    return problem._workings  # noqa: SLF001 - kept off the public class
