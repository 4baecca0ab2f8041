"""What a solve found."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from ._checks import Cost, Indices, Matrix
from ._errors import Interrupted
from ._frozen import Frozen
from ._problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ._core import Outcome

StopReason = Literal["completed", "time_limit", "target", "lower_bound", "interrupted"]


class Result(Frozen):
    """The best layout of a solve, and how it came about. Made by `solve`.

    Attributes:
        problem: What was solved.
        cost: The cost of `layout`; an exact integer if the input is whole numbers.
        layout: Each facility's location index.
        costs: Each run's final cost.
        start_costs: The cost of each run's start.
        seed: Pass it to `solve` to repeat the result.
        seconds: How long the solve took.
        stop_reason: "completed" (the runs or the work budget), "time_limit", "target",
            "lower_bound" (so the layout is optimal) or "interrupted".
        lower_bound: No layout costs less. `None` for the paper's methods, which need none,
            and if time ran out before it was known.
        trace: `(seconds, cost)` at each new best.
    """

    problem: Problem
    cost: Cost
    layout: Indices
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

    @classmethod
    def _of(cls, **attributes: Any) -> Result:
        result = object.__new__(cls)
        result._set(**attributes)
        return result

    @classmethod
    def _of_outcome(cls, problem: Problem, outcome: Outcome, seed: int, seconds: float) -> Result:
        """Raises `Interrupted` if the solve was."""
        result = cls._of(
            problem=problem,
            cost=outcome["cost"],
            layout=outcome["layout"].astype("int64"),
            costs=outcome["costs"],
            start_costs=outcome["start_costs"],
            seed=seed,
            seconds=seconds,
            stop_reason=outcome["stop_reason"],
            lower_bound=outcome["lower_bound"],
            trace=tuple(outcome["trace"]),
            _searches=outcome["searches"],
        )
        if result.stop_reason == "interrupted":
            raise Interrupted(result)
        return result

    def _with_layout(self, layout: Indices) -> Result:
        """This result with its best run's layout replaced by one that is no worse."""
        cost, costs = self.problem.cost(layout), self.costs.copy()
        costs[costs.argmin()] = cost
        trace = self.trace + (((self.seconds, cost),) if cost < self.cost else ())
        changed = {"layout": layout, "cost": cost, "costs": costs, "trace": trace}
        return Result._of(**vars(self) | changed)

    @property
    def named_layout(self) -> dict[str, str]:
        """Each facility's location, by name."""
        return self.problem._sites.named(self.layout)

    def plot(self) -> Figure:
        """A Matplotlib figure of the floor and the flows, beside the current layout if known."""
        from .report import picture, plan

        return picture.draw(plan.Plan.of(self))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes .csv, .xlsx, .json, .html, .sln, .png, .svg or .pdf, by the path's suffix."""
        from .report import plan, saving

        saving.save([plan.Plan.of(self)], path)

    def _repr_html_(self) -> str:
        from .report import page, plan

        return page.fragment(plan.Plan.of(self))

    def __repr__(self) -> str:
        runs = f", best of {len(self.costs)} runs" if len(self.costs) > 1 else ""
        return (
            f"<Result: cost {self.cost}, {len(self.layout)} facilities{runs}, "
            f"{self.seconds:.3g} s, {self.stop_reason}, seed {self.seed}>"
        )
