"""The result of a solve."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..basics.checks import Cost, Layout, Matrix
from ..basics.frozen import Frozen, fill
from ..basics.outcome import Outcome, StopReason
from .problem import BaseProblem, data_of

if TYPE_CHECKING:
    import typing_extensions
    from matplotlib.figure import Figure

    # With a default, a bare `Result` is a complete annotation.
    AnyProblem = typing_extensions.TypeVar("AnyProblem", bound=BaseProblem, default=Any)
else:
    AnyProblem = TypeVar("AnyProblem", bound=BaseProblem)


class Result(Frozen, Generic[AnyProblem]):
    """The best layout that `solve` found, and how the search went. The object is immutable.

    Attributes:
        problem: The problem that was solved.
        cost: The cost of `layout`. For a `Problem` in whole numbers it is an exact integer.
        layout: For a `Problem`, each facility's location index. For a `BlockProblem`, each
            facility's x, y, width and depth. For a `RowProblem`, one tuple for each row, with its
            facilities' indices from left to right.
        costs: The final cost of each run.
        start_costs: The cost of each run's start.
        seed: The seed that was used. Passing it to `solve` with the same arguments repeats the
            result, but only if there is no time limit.
        seconds: How long the solve took.
        stop_reason: "completed" (all runs or the work budget are done), "time_limit", "target",
            "lower_bound" (the layout is proven optimal) or "interrupted".
        lower_bound: A cost that no layout can beat, or `None` if none is known. The paper's methods
            give none. In a hall or in rows, there is one only with a proof of optimality.
        trace: `(seconds, cost)` for each new best layout.
    """

    problem: AnyProblem
    cost: Cost
    layout: Any
    costs: Matrix
    start_costs: Matrix
    seed: int
    seconds: float
    stop_reason: StopReason
    lower_bound: Cost | None
    trace: tuple[tuple[float, Cost], ...]
    _searches: int

    def __init__(self) -> None:
        raise TypeError("a Result is made by solve")

    @property
    def named_layout(self) -> dict[str, Any]:
        """The layout as a dict from each facility's name to its place.

        For a `Problem`, a place is a location's name. For a `BlockProblem`, it is a dict of `x`,
        `y`, `width` and `depth`. For a `RowProblem`, it is a dict of `row` and `position` (both
        counted from 1), the `x` at which the facility starts, and its `length`.
        """
        return dict(data_of(self.problem).places(layout_of(self)))

    def plot(self) -> Figure:
        """Returns a Matplotlib figure of the layout and its flows, beside any current layout."""
        from ..report.data import ReportData
        from ..report.figures import picture

        return picture.draw(ReportData.of(self))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the result to a file.

        Args:
            path: Its suffix chooses the format: .csv, .xlsx, .json, .html, .sln, .dxf, .png, .svg
                or .pdf.

        Raises:
            InputError: If the suffix is unknown or does not suit the problem, if the problem was
                read from that file, or if the file cannot be written.
        """
        from ..report import saving
        from ..report.data import ReportData

        saving.save([ReportData.of(self)], path)

    def _repr_html_(self) -> str:
        from ..report.data import ReportData
        from ..report.html import page

        return page.fragment(ReportData.of(self))

    def __repr__(self) -> str:
        runs = f", best of {len(self.costs)} runs" if len(self.costs) > 1 else ""
        return (
            f"<Result: cost {self.cost}, {len(self.problem.flows.names)} facilities{runs}, "
            f"{self.seconds:.3g} s, {self.stop_reason}, seed {self.seed}>"
        )


class Interrupted(KeyboardInterrupt):
    """The `KeyboardInterrupt` that `solve` and `alternatives` raise after Ctrl-C.

    Attributes:
        result: The best result found until then. From `alternatives`, the result that it was given.
        alternatives: From `alternatives`, those found until then; otherwise empty.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
        self.alternatives: list[Result] = []


def result_of(
    problem: AnyProblem, outcome: Outcome, seed: int, seconds: float
) -> Result[AnyProblem]:
    """Builds the public result of an outcome. After Ctrl-C, it is raised in `Interrupted`."""
    result: Result[AnyProblem] = fill(
        object.__new__(Result),
        problem=problem,
        cost=outcome.cost,
        layout=data_of(problem).to_public(outcome.layout),
        costs=outcome.costs,
        start_costs=outcome.start_costs,
        seed=seed,
        seconds=seconds,
        stop_reason=outcome.stop_reason,
        lower_bound=outcome.lower_bound,
        trace=tuple(outcome.trace),
        _searches=outcome.searches,
    )
    if result.stop_reason == "interrupted":
        raise Interrupted(result)
    return result


def layout_of(result: Result) -> Layout:
    """The layout as an array, which is how `ProblemData` takes it."""
    return data_of(result.problem).from_public(result.layout)


def searches_of(result: Result) -> int:
    """The number of local searches that the solve made."""
    return result._searches  # noqa: SLF001 - kept off the public class
