"""What a solve found."""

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
    """The best layout of a solve, and how it came about. Made by `solve`.

    Attributes:
        problem: What was solved.
        cost: The cost of `layout`; an exact integer if the input is whole numbers.
        layout: Each facility's location index; for a `BlockProblem`, its x, y, width and depth.
            For a `RowProblem`, a tuple for each row of its facilities' indices, from left to right.
        costs: Each run's final cost.
        start_costs: The cost of each run's start.
        seed: Pass it to `solve` to repeat the result.
        seconds: How long the solve took.
        stop_reason: "completed" (the runs or the work budget), "time_limit", "target",
            "lower_bound" (the layout is proven optimal) or "interrupted".
        lower_bound: No layout costs less. `None` for the paper's methods, for real sizes
            unless the layout is proven optimal, and if time ran out before it was known.
        trace: `(seconds, cost)` at each new best.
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
        """By name: each facility's location; or a dict of its x, y, width and depth; or one of its
        row and position, counted from 1, the x at which it starts, and its length.
        """
        return dict(data_of(self.problem).places(layout_of(self)))

    def plot(self) -> Figure:
        """A Matplotlib figure of the floor and the flows, beside the current layout if known."""
        from ..report.data import ReportData
        from ..report.figures import picture

        return picture.draw(ReportData.of(self))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes .csv, .xlsx, .json, .html, .sln, .dxf, .png, .svg or .pdf, by the suffix."""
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
    """Ctrl-C during a solve. `result` holds the best layout found until then.

    From `alternatives`, `result` is the one given, and `alternatives` has those found until then.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
        self.alternatives: list[Result] = []


def result_of(
    problem: AnyProblem, outcome: Outcome, seed: int, seconds: float
) -> Result[AnyProblem]:
    """Raises `Interrupted` if the solve was."""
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
    """How many local searches were made."""
    return result._searches  # noqa: SLF001 - kept off the public class
