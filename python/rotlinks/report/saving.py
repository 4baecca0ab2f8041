"""Writes plans to a file of the kind that its name asks for."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path

from ..basics.errors import InputError, listing
from ..io import files, outputs
from ..io.qaplib import solution_text
from . import data
from .plan import Plan

PICTURES = (".png", ".svg", ".pdf")
SUFFIXES = (".html", ".xlsx", ".csv", ".json", ".sln", *PICTURES)


def check(path: Path, inputs: Iterable[Path], suffixes: tuple[str, ...] = SUFFIXES) -> None:
    outputs.check_output(path, inputs)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {listing(suffixes)}")


def save(plans: list[Plan], path: files.PathArgument) -> None:
    """The first plan is the proposal, and any others are its alternatives."""
    path = files.as_path(path)
    check(path, plans[0].workings.input_files())
    with files.about(path):
        outputs.write_atomically(path, _content(plans, path.suffix.lower()))


def _content(plans: list[Plan], suffix: str) -> str | bytes:
    if suffix == ".json":
        return json.dumps(data.as_dict(plans), indent=2) + "\n"
    if suffix == ".csv":
        return data.as_csv(plans)
    if suffix == ".xlsx":
        return data.as_workbook(plans)
    if suffix == ".sln":
        return solution_text(plans[0].problem, plans[0].layout)
    from . import figures, page, picture

    if suffix == ".html":
        return page.document(plans)
    panels = picture.panels(plans[0])
    for number, plan in enumerate(plans[1:6], 2):
        title, layout = picture.panels(plan)[-1]
        panels.append((f"Layout {number}: {title.removeprefix('After: ').lower()}", layout))
    return figures.rendered(picture.draw(plans[0], panels), suffix)
