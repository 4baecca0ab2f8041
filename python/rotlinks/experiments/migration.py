"""How a sweep that an earlier release began goes on, so that its stored rows keep their meaning."""

from __future__ import annotations

import warnings
from pathlib import PurePath

from .spec import Design


def as_begun(wanted: Design, stored: Design) -> Design:
    """The design that a spec asks for, as the release that stored this one understood it."""
    routines = dict(wanted["routines"])
    for name, old in stored["routines"].items():
        parameters = dict(routines.get(name, old)["parameters"])
        if parameters.pop("restarts", False) and parameters == old["parameters"]:
            routines[name] = routines[name] | {"parameters": parameters}
            warnings.warn(
                f"This sweep was begun when '{name}' made one start within its time limit, and "
                "goes on so. For a budget that equals the other methods', use a new folder.",
                stacklevel=4,
            )
    # Files of one name in several folders were once told apart by their absolute paths.
    absolute = [name for name in stored["problems"] if PurePath(name).is_absolute()]
    problems = {
        next((x for x in absolute if PurePath(x).as_posix().endswith(f"/{name}")), name): recipe
        for name, recipe in wanted["problems"].items()
    }
    return {"seed": wanted["seed"], "problems": problems, "routines": routines}
