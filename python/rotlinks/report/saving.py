"""Writes plans to a file of the kind that its name asks for."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..basics.errors import InputError, listing
from ..io import files, outputs
from ..io.qaplib import solution_text
from .data import ReportData
from .export import documents, tables

PICTURES = (".png", ".svg", ".pdf")
SUFFIXES = (".html", ".xlsx", ".csv", ".json", ".sln", ".dxf", *PICTURES)


def check(path: Path, inputs: Iterable[Path], suffixes: tuple[str, ...] = SUFFIXES) -> None:
    outputs.check_output(path, inputs)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {listing(suffixes)}")


def save(plans: list[ReportData], path: files.PathArgument) -> None:
    """The first plan is the proposal, and any others are its alternatives."""
    path = files.as_path(path)
    check(path, plans[0].data.files)
    with files.about(path):
        outputs.write_atomically(path, _content(plans, path))


def _content(plans: list[ReportData], path: Path) -> str | bytes:
    suffix = path.suffix.lower()
    if suffix == ".json":
        return documents.plan_text(plans)
    if suffix == ".csv":
        return tables.as_csv(plans)
    if suffix == ".xlsx":
        from .export import workbook

        return workbook.as_workbook(plans)
    if suffix == ".sln":
        return solution_text(plans[0].problem, plans[0].layout)
    if suffix == ".html":
        from .html import page

        return page.document(plans)
    if suffix == ".dxf":
        from .export import cad

        return cad.as_drawing(plans[0])
    from .figures import picture, rendering

    panels = plans[0].panels()
    panels += [
        (f"Layout {k}: {x.headline.caption()}", x.layout) for k, x in enumerate(plans[1:6], 2)
    ]
    return rendering.rendered(picture.draw(plans[0], panels, has_text=suffix == ".svg"), suffix)
