"""The manual's examples run, in order, in a folder that holds `examples/`."""

import re
import shlex
import shutil

import pytest
import rotlinks as rl
from rotlinks.experiments import run_sweep
from support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda x: x.name)
def test_the_examples_run(page, tmp_path, monkeypatch, cli, write):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for language, text in blocks(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), namespace)
        elif language == "sh":
            for command in re.findall(r"(?:^|&& )rotlinks (.*)", text, re.MULTILINE):
                status, _, notes = cli(*shlex.split(command))
                assert status == 0, notes
        elif language == "toml":
            assert not run_sweep(write(text, "spec.toml"), "from-toml", plots=False).failures
        elif language == "sizes":
            assert rl.read_sizes(write(text, "sizes.csv"))["Press"].width == 8
        elif language == "lengths":
            assert rl.read_lengths(write(text, "lengths.csv"))["Press"] == 8000
        elif language == "map":
            assert "Dock" in rl.read_floor(write(text, "hall.txt")).names
        else:
            assert rl.read_flows(write(text, f"flows.{language}")).matrix.any()


@pytest.mark.parametrize("page", PAGES, ids=lambda x: x.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
