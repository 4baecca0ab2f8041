"""Times how long the HTML report of 100 facilities takes to write, and to redraw during a drag.

    python page.py [FOLDER]

It needs Chromium. With a folder, it also leaves screenshots of 9, 30 and 100 facilities there.
"""

from __future__ import annotations

import pickle
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import rotlinks as rl
from common import machine, table
from playwright.sync_api import Browser, sync_playwright

WORDS = "Saw Lathe Press Washer Grinder Stores Welding Assembly Paint Inspection Packing".split()  # noqa: SIM905
SCREENS = {"wide": (1440, 900), "narrow": (390, 800)}
MOVES = 400
#: This script times each move of the pointer until the browser has painted the frame that shows it.
#: The wait for that frame to begin is left out.
TIMER = """() => {
  window.times = [];
  let began = 0;
  addEventListener("pointermove", () => { began = performance.now(); }, true);
  addEventListener("pointermove", () => {
    const handled = performance.now() - began;
    requestAnimationFrame(() => {
      const frame = performance.now(), channel = new MessageChannel();
      channel.port1.onmessage = () => times.push(handled + performance.now() - frame);
      channel.port2.postMessage(0);
    });
  });
}"""
SCROLL_TO_MIDDLE = "x => scrollBy(0, x.getBoundingClientRect().top - innerHeight / 2)"
FIRST_VISIBLE = "all => all.findIndex(x => x.getBoundingClientRect().top > 0)"
#: This program saves a report in a fresh process, so that the time includes its imports.
WRITER = """import pickle, sys, time
result = pickle.load(sys.stdin.buffer)
began = time.perf_counter()
result.save(sys.argv[1])
print(time.perf_counter() - began)"""


def problem_of(kind: str, count: int, density: float) -> Any:
    """Returns a random problem. It has a current layout, so that the page also lists moves."""
    rng = np.random.default_rng(count)
    matrix = np.ceil(rng.lognormal(3, 1, (count, count))) * (rng.random((count, count)) < density)
    flows = rl.Flows(matrix.astype(int), [f"{WORDS[k % 11]} {k // 11 + 1}" for k in range(count)])
    side = int(np.ceil(np.sqrt(1.3 * count)))
    if kind == "rows":
        lengths = [
            rl.Size(width=x, depth=y, unit="m") for x, y in rng.integers([2, 2], [8, 4], (count, 2))
        ]
        current = np.array_split(np.arange(count), rows := 1 + count // 25)
        return rl.RowProblem(flows, lengths, rows, clearance=1, row_gap=7, current=current)
    if kind == "blocks":
        sizes = [rl.Size(x, max_aspect=3, unit="m") for x in rng.integers(20, 120, count)]
        terms = flows, sizes, rl.Hall(10 * side, 7 * side, [(0, 3 * side, 6 * side, 3)])
        return rl.BlockProblem(
            *terms, current=rl.solve(rl.BlockProblem(*terms), time_limit=0).layout
        )
    band = ["=" + "." * side + "=", "=" * (side + 2), "=" + "." * side + "="]
    aisles = "\n".join(["cell: 5 m", *band * -(-count // (2 * side))])
    floor = (
        rl.Floor.from_map(aisles) if kind == "aisles" else rl.Floor.grid(-(-count // side), side)
    )
    return rl.Problem(flows, floor, current=range(count))


def time_report(problem: Any, path: Path) -> float:
    result = pickle.dumps(rl.solve(problem, seed=1, time_limit=0.5))
    return float(subprocess.check_output([sys.executable, "-c", WRITER, path], input=result))


def drag_times(browser: Browser, path: Path, shows_tables: bool) -> list[float]:
    """Drags a facility about the visible part of the floor, and returns each redraw's time."""
    width, height = (1920, 1080) if shows_tables else SCREENS["wide"]
    page = browser.new_page(viewport={"width": width, "height": height})
    page.goto(path.as_uri())
    handles = page.locator(".editor .facility")
    handles.first.hover()
    if shows_tables:
        page.locator(".editor .beside").evaluate(SCROLL_TO_MIDDLE)
    handles.nth(handles.evaluate_all(FIRST_VISIBLE)).hover()
    stage = page.locator(".editor .stage").bounding_box()
    assert stage is not None
    top, bottom = max(stage["y"], 0), stage["y"] + stage["height"]
    page.mouse.down()
    page.evaluate(TIMER)
    for step in range(MOVES):
        x, y = 0.5 + 0.45 * np.sin([step / 5, step / 8])
        page.mouse.move(stage["x"] + x * stage["width"], top + y * (bottom - top))
        page.wait_for_function("count => times.length > count", arg=step)
    times: list[float] = page.evaluate("times")
    assert "held" in " ".join(handles.evaluate_all("all => all.map(x => x.className)"))
    page.close()
    return times


def screenshots(browser: Browser, folder: Path) -> None:
    for kind in ("grid", "aisles", "blocks", "rows"):
        for count in (9, 30, 100):
            time_report(problem_of(kind, count, 3 / count), path := folder / f"{kind}{count}.html")
            for screen, (width, height) in SCREENS.items():
                page = browser.new_page(viewport={"width": width, "height": height})
                page.goto(path.as_uri())
                page.screenshot(path=folder / f"{kind}{count}-{screen}.png")
                page.close()


def main() -> None:
    rows = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        if len(sys.argv) > 1:
            (pictures := Path(sys.argv[1]).resolve()).mkdir(parents=True, exist_ok=True)
            screenshots(browser, pictures)
        for kind in ("grid", "aisles", "blocks", "rows"):
            for flows, density in (("300", 0.03), ("9,900", 1.0)):
                seconds = time_report(
                    problem_of(kind, 100, density), path := Path(folder, "plan.html")
                )
                rows.append([kind, flows, f"{seconds:.2f}"])
                for times in (drag_times(browser, path, x) for x in (False, True)):
                    median, slow = statistics.median(times), statistics.quantiles(times, n=20)[-1]
                    rows[-1] += [f"{median:.1f}", f"{slow:.1f}"]
        print(f"{machine()}, Chromium {browser.version}")
    redraws = ["Redraw (ms)", "95% within", "With tables (ms)", "95% within"]
    print(table(["Floor", "Flows", "Written (s)", *redraws], rows))


if __name__ == "__main__":
    main()
