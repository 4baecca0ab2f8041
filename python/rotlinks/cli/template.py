"""`rotlinks template`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

from ..basics.errors import InputError
from ..io import outputs
from ..project import template as contents
from ..project.description import OPTIONS, READING, Description
from .console import note
from .flags import output_option, with_description

_KEYS = [key for key, option in OPTIONS.items() if option.group == READING]


@with_description([*_KEYS, "sizes", "hall", "cell_size", "blocked", "fixed", "max_aspect", "rows"])
def template(
    description: Description,
    out: Annotated[
        Path | None, output_option("--out", "FILE", "Read FILE, and fill this new .xlsx with it.")
    ] = None,
) -> None:
    """Write a workbook to fill in, with an example or with your files' data.

    rotlinks template plant.xlsx
    rotlinks template flows.csv --sizes rooms.csv --hall 60x40 --out plant.xlsx
    """
    from ..report.export.template import as_template

    path = out or Path(description.file)
    to_fill = "to fill a workbook from a file, give that file and --out NEW.xlsx"
    if out is None and (description.given() or description.projects):
        raise InputError(f"the example takes no options; {to_fill}")
    # Users type their data into a template, so no file is ever replaced.
    if os.path.lexists(path):
        raise InputError(
            f"{path}: this file exists; choose a new name" + f", or, {to_fill}" * (not out)
        )
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: a template's name must end in .xlsx")
    outputs.check_output(path)
    outputs.write_atomically(
        path, as_template(contents.filled(description, note) if out else contents.example())
    )
    note(f"Wrote {path}. Check it or fill it in, and run: rotlinks solve {shlex.quote(str(path))}")
