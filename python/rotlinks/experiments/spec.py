"""Checks a sweep's spec, and expands its lists into single problems and routines."""

from __future__ import annotations

import dataclasses
import fnmatch
import glob
import itertools
import json
import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypedDict

from ..basics import checks, limits
from ..basics.errors import InputError, listing, suggestion
from ..datasets import catalogue
from ..datasets.generators import links_optimum
from ..io import files
from ..model.options import METHODS, STARTS, Links, field_names, option_class
from ..model.settings import LARGEST_SEED, checked_seed
from ..problems import OTHER_KEYS, options_of, source_of
from ..project.description import OPTIONS, key_of, path_keys
from ..project.values import is_list
from .routine import RESTARTING, RUN_LIMITS, SELF_STARTING, Routine

#: The keys that come first in a problem's name when they vary. Stored names depend on this order.
_FIRST_NAMED: tuple[str, ...] = ("seed", "flow_matrix", "undirected", "sizes", "hall", "clearance")
_FIRST_NAMED += ("rows", "row_gap", "first", "last")
_MAX_COMBINATIONS = 100_000


class Design(TypedDict):
    """A spec with nothing left to expand, as the sweep's folder stores it."""

    seed: int
    #: By name, a `[[problems]]` table with single values.
    problems: dict[str, dict[str, Any]]
    #: By name: method, start, parameters, runs, and the method's own name as `group`.
    routines: dict[str, dict[str, Any]]


def read_spec(spec: files.PathArgument | Mapping[str, Any]) -> tuple[Design, Path]:
    """The design, and the folder that its paths are relative to."""
    if isinstance(spec, Mapping):
        return _expanded(spec, Path.cwd()), Path.cwd()
    path = files.as_path(spec)
    with files.about(path):
        return _expanded(files.read_toml(path), path.resolve().parent), path.resolve().parent


def _expanded(spec: Mapping[str, Any], base: Path) -> Design:
    _check_keys(spec, ["problems", "methods", "starts", "runs", "seed"])
    seed = checks.whole_number(spec.get("seed", 0), "seed", 0, LARGEST_SEED)
    if "problems" not in spec:
        raise InputError("the spec needs at least one [[problems]] table")
    problems: list[tuple[str, dict[str, Any]]] = []
    routines: list[tuple[str, dict[str, Any]]] = []
    for number, table in enumerate(_items(spec["problems"], "problems"), 1):
        with files.about(f"problems, entry {number}"):
            problems += _problems(table, base)
    for number, table in enumerate(_items(spec.get("methods", "auto"), "methods"), 1):
        with files.about(f"methods, entry {number}"):
            routines += _routines(table, spec)
    for kind, named in (("problem", problems), ("routine", routines)):
        for name, count in Counter(name for name, _ in named).items():
            if count > 1:
                hint = "give each a name" if kind == "problem" else "list it once"
                raise InputError(f"the {kind} '{name}' is there {count} times; {hint}")
    return {"seed": seed, "problems": dict(problems), "routines": dict(routines)}


def _items(value: Any, key: str) -> list[Any]:
    items = list(value) if is_list(value) else [value]
    if not items:
        raise InputError(f"{key} is an empty list")
    return items


def _check_keys(table: Any, known: list[str]) -> None:
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table, not {table!r}")
    for key in table:
        if key not in known:
            raise InputError(f"there is no key '{key}' here; {suggestion(key, known)}")


def _combinations(table: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    choices = [_items(value, key) for key, value in table.items()]
    if math.prod(map(len, choices)) > _MAX_COMBINATIONS:
        raise InputError(f"the lists make more than {_MAX_COMBINATIONS:,} combinations")
    return (dict(zip(table, values, strict=True)) for values in itertools.product(*choices))


def _alternatives(key: str, value: Any) -> list[Any]:
    """A list holds alternatives, unless it is the option's one value, as blocked areas are."""
    option = OPTIONS.get(key)
    is_one = option and is_list(value) and value and option.form.is_one_value(value)
    return [value] if is_one else _items(value, key)


def _problems(table: Any, base: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    if not isinstance(table, Mapping):
        raise InputError(f"expected a table, not {table!r}")
    kind = source_of(table)
    choices = {
        key_of(k, OTHER_KEYS): _alternatives(key_of(k, OTHER_KEYS), x) for k, x in table.items()
    }
    if len(choices) < len(table):
        raise InputError("a key is given twice, in two spellings")
    named = dict.fromkeys([*_FIRST_NAMED, *OPTIONS])
    varied = [key for key in named if key != "floor" and len(choices.get(key, ())) > 1]
    for recipe in _combinations(choices):
        _check_recipe(recipe, kind)
        # As it will come back from the sweep's folder, with plain numbers for NumPy's.
        recipe = json.loads(json.dumps(recipe, default=lambda number: number.item()))
        sources = _matches(kind, recipe[kind], base)
        stems = Counter(Path(source).stem for source in sources)
        for source in sources:
            stem = Path(source).stem if stems[Path(source).stem] == 1 else source
            if Path(stem).is_absolute():
                stem = Path(source).relative_to(os.path.commonpath(sources)).as_posix()
            parts = [f"{stem}{recipe.get('n', '')}", *(_label(recipe, key) for key in varied)]
            floor = recipe.get("floor", "square" if kind == "links" else None)
            parts[1:1] = [] if floor is None else [Path(floor).stem]
            yield recipe.get("name", "/".join(parts)), recipe | {kind: source}


def _label(recipe: dict[str, Any], key: str) -> str:
    """A varied key in a problem's name, which is passed on and so has no absolute path."""
    value = recipe[key]
    if key in path_keys(recipe) and key not in _FIRST_NAMED and os.path.isabs(value):
        value = Path(value).name
    elif isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace('"', "")
    return f"{key}={value}"


def _check_recipe(recipe: dict[str, Any], kind: str) -> None:
    options_of(recipe)
    for key in (kind, "name", "floor", *path_keys(recipe)):
        if not isinstance(recipe.get(key, "x"), str) or not recipe.get(key, "x").isprintable():
            raise InputError(f"{key} must be one line of text, not {recipe[key]!r}")
    if recipe.get("flow_matrix", "first") not in ("first", "second"):
        raise InputError("flow_matrix must be 'first' or 'second'")
    checks.real_number(recipe.get("best_known", 0), "best_known")
    _check_keys(recipe.get("start_parameters", {}), field_names(Links))
    Links(**recipe.get("start_parameters", {}))
    if kind == "links":
        checked_seed(recipe.get("seed", 0))
        links_optimum(recipe["links"], recipe.get("n"), recipe.get("floor", "square"))  # type: ignore[arg-type]


def _matches(kind: str, pattern: str, base: Path) -> list[str]:
    if kind == "dataset":
        if pattern in catalogue.ADDRESSES:
            return catalogue.names(pattern)
        found = fnmatch.filter(catalogue.names(), pattern) or [catalogue.entry(pattern).name]
        # A pattern does not mix the kinds, since most methods suit only one.
        kinds = {
            name: (catalogue.entry(name).has_sizes, catalogue.entry(name).rows > 0)
            for name in found
        }
        return [name for name in found if kinds[name] == min(kinds.values())]
    if kind == "file" and any(mark in pattern for mark in "*?[") and not (base / pattern).exists():
        if found := sorted(glob.glob(pattern, root_dir=base, recursive=True)):
            return found
        raise InputError(f"no file matches '{pattern}' in {base}")
    return [pattern]


def _variants(
    entry: Any, classes: dict[str, Any], kind: str, extra: tuple[str, ...]
) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Name, label and parameters of each combination in a method's or a start's entry."""
    table = dict(entry) if isinstance(entry, Mapping) else {"name": entry}
    if "name" not in table:
        raise InputError(f"a {kind} needs a name, but has only {listing(table)}")
    option = option_class(table["name"], classes, kind)
    _check_keys(table, ["name", *field_names(option), *extra])
    name = table.pop("name").lower()
    for values in _combinations({k: v for k, v in table.items() if k not in ("starts", "runs")}):
        shown = Routine("", "", {k: v for k, v in values.items() if k != "stop_at_best"})
        plain = all(isinstance(value, int | float | str) for value in values.values())
        if not plain:
            raise InputError(f"the parameters of {name} must be numbers, words or lists of them")
        yield name, f"{name}({shown.text()})" if shown.parameters else name, values


def _routines(entry: Any, spec: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    settings = {**spec, **entry} if isinstance(entry, Mapping) else spec
    runs = checks.whole_number(settings.get("runs", 1), "runs", 1, limits.RUNS)
    for method, group, own in _variants(entry, METHODS, "method", ("starts", "runs", *RUN_LIMITS)):
        if own.get("stop_at_best") and method != "auto":
            raise InputError("stop_at_best applies only to the method auto")
        if method in RESTARTING and "time_limit" in own:
            own.setdefault("restarts", True)
        elif "restarts" in own:
            raise InputError("restarts applies only to craft and sa with a time_limit")
        for start_entry in _items(settings.get("starts", "random"), "starts"):
            for start, label, values in _variants(start_entry, STARTS, "start", ()):
                routine = Routine(method, start, own | values)
                routine.options()
                name = (
                    group if method in SELF_STARTING and start == "random" else f"{group}+{label}"
                )
                yield name, dataclasses.asdict(routine) | {"runs": runs, "group": group}
