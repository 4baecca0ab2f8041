"""Turns a project file or a sweep's table into a description, whatever its flows come from."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .basics.errors import InputError, listing
from .io import files
from .model.flows import Flows
from .project.building import build_problem
from .project.description import Description, key_of
from .project.options import ROWS_OF_FILE

#: The keys that say where the flows come from. A TOML table has exactly one of them.
SOURCES = ("file", "dataset", "links")
#: The keys that go with `links`, and those that only a sweep has a use for.
LINKS_KEYS, SWEEP_KEYS = ("n", "seed"), ("name", "best_known", "start_parameters")
OTHER_KEYS = (*SOURCES, *LINKS_KEYS, *SWEEP_KEYS)


def read_problem(path: files.PathArgument, **options: Any) -> Any:
    """Reads a whole problem, as the command does.

    Args:
        path: A project file (.toml), a saved plan (.json, .html or .xlsx), a published problem's
            file, or a file of flows.
        options: Any keys of a project file, such as `clearance=1`. They override the file's.

    Returns:
        A `Problem`, a `BlockProblem` or a `RowProblem`. Doubtful input issues a `UserWarning`.
    """
    named = {key_of(key): value for key, value in options.items()}
    return build_problem(describe({"file": files.as_path(path), **named}))


def source_of(table: Mapping[str, Any]) -> str:
    """Checks a table's keys, and tells which one gives its flows."""
    keys = [key_of(key, OTHER_KEYS) for key in table]
    if len(sources := [key for key in SOURCES if key in keys]) != 1:
        raise InputError(f"give exactly one of {listing(SOURCES)}")
    if sources != ["links"] and (stray := [key for key in LINKS_KEYS if key in keys]):
        raise InputError(f"the key '{stray[0]}' is only for generated links")
    return sources[0]


def options_of(table: Mapping[str, Any], folder: Path = Path()) -> Description:
    """Checks a table's options, and reads no file."""
    return Description.of(
        {k: x for k, x in table.items() if k == "file" or k not in OTHER_KEYS}, folder
    )


def describe(
    table: Mapping[str, Any], folder: Path = Path(), projects: tuple[Path, ...] = ()
) -> Description:
    """Returns a table's description, merged with that of any project file that it names.

    Its paths are relative to `folder`. `projects` are the project files opened so far.
    """
    source, options = source_of(table), replace(options_of(table, folder), projects=projects)
    if source == "links":
        from .datasets.generators import links_matrix

        flows = Flows(links_matrix(table["links"], table.get("n", 0), table.get("seed", 0)))
        return Description(flows=flows, projects=projects, undirected=True).overridden_by(options)
    if source == "dataset":
        return replace(_published(table["dataset"]).overridden_by(options), projects=projects)
    if (path := Path(options.file)).suffix.lower() != ".toml":
        return options
    with files.about(path):
        if path.resolve() in projects:
            raise InputError("the project names itself as its file")
        inner = files.read_toml(path)
        if "problems" in inner:
            raise InputError("this is a sweep; run it with rotlinks sweep")
        if unused := [key for key in SWEEP_KEYS if key in inner]:
            warnings.warn(f"{path.name}: only a sweep uses {listing(unused)}.", stacklevel=3)
        return describe(inner, path.parent, (*projects, path.resolve())).overridden_by(options)


def _published(name: str) -> Description:
    from .datasets import catalogue, loading

    known = catalogue.entry(name)
    file, *costs = map(str, loading.fetch(known))
    if known.name in catalogue.EXPERIMENT2:
        rows, columns = catalogue.EXPERIMENT2[known.name][1]
        return Description(file, unit_costs=costs[0], floor=f"{rows}x{columns}")
    sizes = file if known.has_sizes else None
    return Description(file, sizes=sizes, rows=ROWS_OF_FILE if known.rows else None)
