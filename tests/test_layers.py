"""No files import each other in a circle. `lint-imports` checks the Python folders' order."""

import ast
import graphlib
import re

import pytest
from support import ROOT

PACKAGE = ROOT / "python" / "rotlinks"
CRATES = [ROOT / "rust" / "core" / "src", ROOT / "rust" / "bindings" / "src"]
#: The core's folders from the top down. Those of the kinds of problem stand side by side above.
SHARED = ["search", "scatter", "common"]


def modules(root, suffix, index_names):
    """Each file, by the path of its module."""
    paths = {path.relative_to(root).with_suffix("").parts: path for path in root.rglob(suffix)}
    return {(name[:-1] if name[-1] in index_names else name): path for name, path in paths.items()}


def owner(name, known):
    return next(name[:k] for k in range(len(name), -1, -1) if name[:k] in known)


def python_imports():
    """Each import as the importing module, the module that it reaches, and the name it takes."""
    known = modules(PACKAGE, "*.py", ["__init__"]) | {("_core",): PACKAGE / "_core.pyi"}
    for name, path in known.items():
        folder = path.parent.relative_to(PACKAGE).parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = folder[: len(folder) + 1 - node.level]
                base += tuple(node.module.split(".") if node.module else ())
                yield from ((name, owner((*base, x.name), known), x.name) for x in node.names)


def rust_imports(root):
    known = modules(root, "*.rs", ["mod", "lib"])
    for name, path in known.items():
        code = re.sub(r"//.*", "", path.read_text("utf-8"))
        # Within a file's own test module, `super` is that file.
        code, _, tests = code.partition("mod tests {")
        code += re.sub(r"(?<!::)super::", "self::", tests).replace("self::super::", "super::")
        for head, tail, group in re.findall(r"\b(\w+)::((?:\w+::)*\w*)(?:\{([^;]*)\};)?", code):
            base = {"crate": (), "super": name[:-1], "self": name}.get(head, (*name, head))
            if base in known:
                base += tuple(filter(None, tail.split("::")))
                for item in re.findall(r"[\w:]+", group) or ["self"]:
                    yield name, owner((*base, *item.split("::")), known)


def circle(imports):
    graph = graphlib.TopologicalSorter()
    for importer, imported in imports:
        graph.add(importer, *{imported} - {importer})
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def test_no_python_files_form_a_circle_but_through_a_results_own_reports():
    imports = [(importer, imported) for importer, imported, _ in python_imports()]
    assert ("model", "result") in circle(imports)
    upwards = [x for x in imports if x[0] == ("model", "result") and x[1][0] == "report"]
    assert circle(x for x in imports if x not in upwards) is None


def test_no_private_name_leaves_its_file():
    taken = {name for *_, name in python_imports() if re.match("_[^_]", name)}
    assert taken == {"_core"}
    assert [path.name for path in PACKAGE.rglob("_[!_]*.py")] == []


@pytest.mark.parametrize("root", CRATES, ids=lambda root: root.parent.name)
def test_no_rust_modules_form_a_circle(root):
    imports = list(rust_imports(root))
    assert len(imports) > 10
    # Files, and then folders taken as wholes.
    for depth in (9, 2, 1):
        assert (
            circle((importer[:depth], imported[:depth]) for importer, imported in imports) is None
        )


def test_the_cores_folders_import_only_from_below():
    crossings = {(a[0], b[0]) for a, b in rust_imports(CRATES[0]) if a[:1] != b[:1]}
    assert ("cells", "scatter") in crossings
    for importer, imported in crossings:
        assert imported in (SHARED[SHARED.index(importer) + 1 :] if importer in SHARED else SHARED)
