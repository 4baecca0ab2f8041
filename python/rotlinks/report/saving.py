"""Writes layouts to a file, in the format that its suffix asks for."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..basics.errors import InputError, listing
from ..io import files, outputs
from ..io.published.qaplib import solution_text
from .data import ReportData
from .export import documents, tables

PICTURES = (".png", ".svg", ".pdf")
SUFFIXES = (".html", ".xlsx", ".csv", ".json", ".sln", ".dxf", *PICTURES)


def check(path: Path, inputs: Iterable[Path], suffixes: tuple[str, ...] = SUFFIXES) -> None:
    outputs.check_output(path, inputs)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {listing(suffixes)}")


def save(reports: list[ReportData], path: files.PathArgument) -> None:
    """The first report has the proposed layout, and any others have its alternatives."""
    path = files.as_path(path)
    check(path, reports[0].data.files)
    with files.about(path):
        outputs.write_atomically(path, _content(reports, path))


def _content(reports: list[ReportData], path: Path) -> str | bytes:
    # The writers that need a large library are imported only when they are used.
    suffix = path.suffix.lower()
    if suffix == ".json":
        return documents.plan_text(reports)
    if suffix == ".csv":
        return tables.as_csv(reports)
    if suffix == ".xlsx":
        from .export import workbook

        return workbook.as_workbook(reports)
    if suffix == ".sln":
        return solution_text(reports[0].problem, reports[0].layout)
    if suffix == ".html":
        from .html import page

        return page.document(reports)
    if suffix == ".dxf":
        from .export import cad

        return cad.as_drawing(reports[0])
    from .figures import picture, rendering

    figure = picture.draw(reports[0], reports[1:6], has_text=suffix == ".svg")
    return rendering.rendered(figure, suffix)
