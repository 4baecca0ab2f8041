"""The manual's examples run, its links lead somewhere, and its generated pages are up to date.

A page's examples run in order, in a folder that holds `examples/`. A block with a file's name after
its language is saved under that name. A `text` block is part of the last command's output.
"""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
import rotlinks as rl
from rotlinks.experiments import run_sweep
from rotlinks.io.layouts.saved import saved_document
from rotlinks.io.sources import Source
from support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def download(name):
    """Stands in for the tutorial's reader, who drags Paint to the right wall and pins it."""
    plan = saved_document(Source.at("plan.html"))
    paint = plan["layout"]["Paint"]
    paint["x"] = plan["hall"]["width"] - paint["width"]
    plan |= {"pins": ["Paint"], "cost": rl.read_problem("plan.html").cost(plan["layout"])}
    Path(name).write_text(json.dumps(plan))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda x: x.name)
def test_the_examples_run(page, tmp_path, monkeypatch, cli, write):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace, output = {}, ""
    for number, (language, name, text) in enumerate(blocks(page)):
        if name.startswith("examples/"):
            assert text == Path(name).read_text("utf-8")
        elif name:
            write(text, name)
        elif language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        elif language == "sh":
            for edited in re.findall(r"edited-plan-\w+\.json", text):
                download(edited)
            for command in re.findall(r"(?:^|&& )rotlinks (.*)", text, re.MULTILINE):
                status, printed, notes = cli(*shlex.split(command))
                assert status == 0, notes
                output = " ".join((printed + notes).split())
        elif language == "text":
            assert [line for line in text.splitlines() if line not in output] == []
        elif language == "toml":
            assert not run_sweep(write(text, "spec.toml"), f"sweep-{number}", plots=False).failures
        elif language == "sizes":
            assert rl.read_sizes(write(text, "sizes.csv"))["Press"].width == 8
        elif language == "lengths":
            assert rl.read_lengths(write(text, "lengths.csv"))["Press"] == 8000
        elif language == "layout":
            assert {"Saw", "Mill"} <= rl.read_layout(write(text, "layout.csv")).keys()
        elif language == "map":
            assert "Dock" in rl.read_floor(write(text, "hall.txt")).names
        elif language == "floor":
            assert "North" in rl.read_floor(write(text, "floor.csv")).names
        else:
            assert rl.read_flows(write(text, f"flows.{language}")).matrix.any()


def anchors(page):
    """GitHub's name for each heading."""
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@pytest.mark.parametrize("name", ["command.md", "api.md"])
def test_the_generated_pages_are_up_to_date(name):
    page = runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"][name]
    assert (ROOT / "docs" / name).read_text("utf-8") == page(), "run python docs/generate.py"
