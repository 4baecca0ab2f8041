"""The base of the public problem classes, and the functions that reach their internal parts."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..basics.checks import Cost, Layout, Matrix
from ..basics.errors import InputError
from ..basics.frozen import Frozen, fill
from .data import ProblemData
from .flows import Flows
from .places import SavedLayout
from .solver import Solver

if TYPE_CHECKING:
    from .codec import Codec
    from .scene import Scene


class BaseProblem(Frozen):
    """A kind of problem subclasses this, and supplies its data, solver, scene and codec."""

    _data: ProblemData

    def __init__(self, data: ProblemData, current: object = None) -> None:
        """`current` is the current layout in the form that the user gave."""
        fill(self, _data=data)
        check_origin(current, self, is_current=True)

    @cached_property
    def _solver(self) -> Solver:
        raise NotImplementedError

    def _scene(self) -> Scene:
        raise NotImplementedError

    def _codec(self) -> Codec:
        raise NotImplementedError

    @property
    def flows(self) -> Flows:
        """The flows. Any facility that has a size but is not in the given flows comes last."""
        return self._data.flows

    @property
    def undirected(self) -> bool:
        """Whether each linked pair counts once."""
        return self._data.undirected

    @property
    def current(self) -> Any:
        """Today's layout in the form of `Result.layout`, if it was given."""
        current = self._data.current
        return None if current is None else self._data.to_public(current)

    @property
    def move_costs(self) -> Matrix | None:
        """What it costs to move each facility from its current place."""
        return self._data.move_costs

    def cost(self, layout: Any) -> Cost:
        """The cost of any layout, whether or not it keeps to the constraints."""
        return self._data.cost(self._layout(layout))

    def _layout(self, given: Any) -> Layout:
        layout = self._data.layout(given, "the layout")
        check_origin(given, self)
        return layout

    def _violations(self, layout: Any) -> list[str]:
        return [f"{text}." for text in self._data.violations(self._layout(layout))]

    def _repr(self, parts: list[str], traits: dict[str, Any]) -> str:
        """Builds a repr that lists `parts`, and each key of `traits` whose value is true."""
        traits = {"undirected": self.undirected, **traits}
        traits["a current layout"] = self._data.current is not None
        parts = [f"{len(self.flows.names)} facilities", *parts, *filter(traits.get, traits)]
        return f"<{type(self).__name__}: {', '.join(parts)}>"


def check_origin(layout: object, problem: BaseProblem, *, is_current: bool = False) -> None:
    """Warns if a layout comes from a file that was saved for another problem."""
    if isinstance(layout, SavedLayout):
        from .differences import warn_of_differences

        warn_of_differences(layout, codec_of(problem), is_current)


# The parts are private, so that the public classes show only what is documented.


def data_of(problem: object) -> ProblemData:
    if not isinstance(problem, BaseProblem):
        raise InputError(
            f"expected a Problem, not {type(problem).__name__}; make one with Problem(flows, floor)"
        )
    return problem._data  # noqa: SLF001


def solver_of(problem: BaseProblem) -> Solver:
    data_of(problem)  # Refuses anything that is not a problem.
    return problem._solver  # noqa: SLF001


def scene_of(problem: BaseProblem) -> Scene:
    return problem._scene()  # noqa: SLF001


def codec_of(problem: BaseProblem) -> Codec:
    return problem._codec()  # noqa: SLF001
