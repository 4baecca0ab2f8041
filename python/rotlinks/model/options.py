"""The methods and the starts that `solve` offers, with their parameters."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any, Literal, TypeAlias

from ..basics.checks import check_choice, real_number, whole_number
from ..basics.errors import InputError, suggestion

ASSIGNMENTS = ("nearest", "left-to-right", "by-columns", "optimal")
FORCES = ("target", "outward")
_MAX_STEPS = 10**9


@dataclass(frozen=True, kw_only=True)
class Craft:
    """The method CRAFT: make the best pairwise exchange until none lowers the cost.

    A facility may also be exchanged with an empty location.

    Args:
        max_swaps: Stop after this many exchanges. With 0 the result is the start itself.

    Raises:
        InputError: If `max_swaps` is not a whole number of at least 0.
    """

    max_swaps: int | None = None

    def __post_init__(self) -> None:
        if self.max_swaps is not None:
            whole_number(self.max_swaps, "max_swaps", 0)


@dataclass(frozen=True, kw_only=True)
class Annealing:
    """The paper's simulated annealing. A run returns the best layout that it has seen.

    Args:
        epoch_factor: At each temperature, `epoch_factor * n` random swaps of the n facilities
            are tried.
        temperatures: The number of temperatures.
        cooling: Each temperature is this times the one before. It lies between 0 and 1.
        acceptance: Sets the first temperature to `-mean(abs(delta)) / ln(acceptance)`, where
            `delta` is the change in cost of each of n * n random swaps. It lies between 0 and 1.
        first_temperature: Overrides `acceptance`. A low value keeps more of a good start.

    Raises:
        InputError: If a parameter is out of its range.
    """

    epoch_factor: int = 10
    temperatures: int = 100
    cooling: float = 0.9
    acceptance: float = 0.8
    first_temperature: float | None = None

    def __post_init__(self) -> None:
        whole_number(self.epoch_factor, "epoch_factor", 1, _MAX_STEPS)
        whole_number(self.temperatures, "temperatures", 1, _MAX_STEPS)
        real_number(self.cooling, "cooling", 0, 1, ends=False)
        real_number(self.acceptance, "acceptance", 0, 1, ends=False)
        if self.first_temperature is not None:
            real_number(self.first_temperature, "first_temperature", 0)


@dataclass(frozen=True, kw_only=True)
class Links:
    """Start from a scatter plot in which linked facilities pull together (Grobelny, 1999).

    The facilities move in a square, and lengths are given as shares of its side.

    Args:
        alpha: The weight of the dispersing force; the links get `1 - alpha`. By default it is
            set from the flows: small for a chain, near 1 for dense flows.
        neutral_zone: Linked facilities closer than this do not pull.
        steps: How many times each facility moves.
        step_size: The length of the first move. Moves shrink evenly towards zero.
        assignment: How the plot becomes a layout: "nearest" (each facility in turn takes the
            nearest empty cell), "left-to-right" (the same, in the order of their x), "by-columns"
            (the leftmost facilities fill the first column, in the order of their y, and so on) or
            "optimal" (the least total of squared distances).
        forces: "target" (a link pulls with its whole length, and each facility is drawn to a
            random distance from the centre) or "outward" (a link pulls with its length beyond the
            neutral zone, and each facility is pushed outward). `rotlinks paper` uses "outward",
            with "left-to-right" and 400 steps.

    Raises:
        InputError: If a parameter is out of its range, or is an unknown name.
    """

    alpha: float | None = None
    neutral_zone: float = 0.05
    steps: int = 200
    step_size: float = 0.1
    assignment: Literal["nearest", "left-to-right", "by-columns", "optimal"] = "nearest"
    forces: Literal["target", "outward"] = "target"

    def __post_init__(self) -> None:
        if self.alpha is not None:
            real_number(self.alpha, "alpha", 0, 1)
        real_number(self.neutral_zone, "neutral_zone", 0, 1)
        whole_number(self.steps, "steps", 0, _MAX_STEPS)
        real_number(self.step_size, "step_size", 0, 1)
        check_choice(self.assignment, ASSIGNMENTS, "assignment")
        check_forces(self.forces)


@dataclass(frozen=True, kw_only=True)
class RotLinks(Links):
    """Like `Links`, but the plot is assigned at several angles and the cheapest layout wins.

    Args:
        angles: The number of evenly spaced angles. The paper's 72 are 5 degrees apart. All other
            parameters are those of `Links`.

    Raises:
        InputError: If a parameter is out of its range, or is an unknown name.
    """

    angles: int = 72

    def __post_init__(self) -> None:
        super().__post_init__()
        whole_number(self.angles, "angles", 1, 36_000)


@dataclass(frozen=True)
class Exact:
    """The default solver followed by branch and bound. Users ask for it as "exact"."""


@dataclass(frozen=True)
class Brief:
    """The default solver on a small budget, so that its runs differ. `alternatives` uses it."""


#: `None` is the default solver.
Method: TypeAlias = Craft | Annealing | Exact | Brief | None
METHODS: dict[str, type[Craft | Annealing | Exact] | None] = {
    "auto": None,
    "exact": Exact,
    "craft": Craft,
    "sa": Annealing,
}
STARTS: dict[str, type[Links] | None] = {"random": None, "links": Links, "rotlinks": RotLinks}


def annealing_nanoseconds(options: Annealing, facilities: int, locations: int) -> float:
    """A rough estimate of one annealing run's time, which is the same on every machine."""
    return (20 + locations / 4) * facilities * options.epoch_factor * options.temperatures


def check_forces(name: object) -> None:
    if name not in FORCES:
        raise InputError(f"there are no forces {name!r}; {suggestion(name, FORCES)}")


def option_class(name: object, classes: dict[str, Any], kind: str) -> Any:
    """The class for a method's or a start's name; `None` for "auto" and "random"."""
    if not isinstance(name, str) or name.lower() not in classes:
        raise InputError(f"there is no {kind} {name!r}; {suggestion(name, classes)}")
    return classes[name.lower()]


def field_names(option: Any) -> list[str]:
    """The names of the parameters of a class that `option_class` returned."""
    return [field.name for field in fields(option)] if option else []
