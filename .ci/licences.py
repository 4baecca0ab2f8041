"""Prints THIRD-PARTY-LICENSES: the licence texts of the crates that the wheels link."""

import json
import re
import subprocess
from pathlib import Path

#: Those of the release workflow's wheels.
TARGETS = (
    "x86_64-unknown-linux-gnu",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
)


def cargo(*arguments: str) -> str:
    root = Path(__file__).parent.parent
    return subprocess.check_output(["cargo", *arguments, "--locked"], cwd=root, encoding="utf-8")


def licence_files(crate: dict[str, str]) -> list[Path]:
    files = Path(crate["manifest_path"]).parent.iterdir()
    return sorted(x for x in files if re.match("(?i)(un)?licen[cs]e|copying|notice", x.name))


tree = cargo(
    *("tree", "--package=rotlinks-bindings", "--edges=normal,no-proc-macro", "--prefix=none"),
    *(f"--target={target}" for target in TARGETS),
)
linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
# Many crates have the same text, which is printed once.
crates_of: dict[str, tuple[str, list[str]]] = {}
print("The compiled core of rotlinks contains these Rust crates. Their licence texts follow.\n")
packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
for crate in packages:
    if not crate["source"] or (crate["name"], f"v{crate['version']}") not in linked:
        continue
    name, files = f"{crate['name']} {crate['version']}", licence_files(crate)
    # A helper crate may ship no text. That of its repository's main crate then covers it.
    siblings = (x for x in packages if x["repository"] and x["repository"] == crate["repository"])
    files = files or next(filter(None, map(licence_files, siblings)), [])
    if not files:
        raise SystemExit(f"{name} comes without a licence text")
    print(f"{name}: {crate['license']}")
    for text in (path.read_text("utf-8").strip("\n") for path in files):
        crates_of.setdefault(" ".join(text.split()), (text, []))[1].append(name)
for text, names in crates_of.values():
    print(f"\n{'=' * 80}\n{', '.join(names)}\n{'=' * 80}\n\n{text}")
