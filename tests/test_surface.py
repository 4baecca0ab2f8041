"""What has been public stays public."""

import inspect
import subprocess
import sys

import rotlinks as rl
import typer.main
from rotlinks import cli, datasets, experiments, reference
from support import SAMPLES


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if not p.name.startswith("_")]
    bare = [
        p.replace(default=p.default.__name__)
        if callable(p.default) and p.default is not p.empty
        else p
        for p in bare
    ]
    return str(inspect.Signature(bare))


def members(name, kind):
    if kind not in (rl.Floor, rl.Result, experiments.Sweep) and not issubclass(kind, BaseException):
        yield name + signature(kind)
    own = [base for base in kind.__mro__ if base.__module__.startswith("rotlinks")]
    found = {key for base in own for key in [*vars(base), *inspect.get_annotations(base)]}
    for key in sorted(key for key in found if not key.startswith("_")):
        member = getattr(kind, key, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        yield f"{name}.{key}" + (signature(member) if is_method else "")


def surface():
    for module in (rl, datasets, experiments, reference):
        for key in module.__all__:
            name, value = f"{module.__name__}.{key}", getattr(module, key)
            yield name + (signature(value) if inspect.isfunction(value) else "")
            yield from members(name, value) if inspect.isclass(value) else ()
    for name, command in typer.main.get_command(cli.app).commands.items():
        yield from (f"rotlinks {name} {parameter.opts[0]}" for parameter in command.params)


def test_the_public_surface_is_the_pinned_one():
    assert list(surface()) == (SAMPLES / "surface.txt").read_text().splitlines()


def test_the_stubs_match_the_extension(tmp_path):
    # Only the extension is in question here; mypy checks the Python code itself.
    config = tmp_path / "mypy.ini"
    config.write_text("[mypy]\nignore_errors = True\nfollow_imports = skip\n")
    command = [
        sys.executable,
        "-m",
        "mypy.stubtest",
        "rotlinks._core",
        "--mypy-config-file",
        config,
    ]
    checked = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert checked.returncode == 0, checked.stdout


def test_importing_and_solving_load_nothing_heavy():
    program = "import sys, rotlinks as rl; rl.solve(rl.Problem([[1]])); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert not loaded & {"scipy", "matplotlib", "pandas", "typer", "rich", "pooch", "rotlinks.io"}
