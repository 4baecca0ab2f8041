"""Times the reading of large tables, compared with merely parsing the same file."""

from __future__ import annotations

import csv
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rotlinks as rl
import xlsxwriter
from common import machine, seconds, table
from python_calamine import CalamineWorkbook

SIZE, REPEATS = 1000, 5
LIST_MEBIBYTES = (6, 25, 99)


def bare_csv(path: Path) -> Any:
    with path.open(newline="") as file:
        return np.array([row[1:] for row in list(csv.reader(file))[1:]], dtype=np.float64)


def bare_workbook(path: Path) -> Any:
    return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()


def write_chart(path: Path, matrix: Any) -> None:
    names = [f"M{number}" for number in range(len(matrix))]
    rows = [["", *names], *([x, *row] for x, row in zip(names, matrix.tolist(), strict=True))]
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def charts(folder: Path) -> None:
    rng = np.random.default_rng(0)
    matrices = {
        "whole numbers": rng.integers(0, 100, (SIZE, SIZE)),
        "fractions, nearly all different": np.round(1000 * rng.random((SIZE, SIZE)), 4),
    }
    parsers: dict[str, Callable[[Path], Any]] = {"csv": bare_csv, "xlsx": bare_workbook}
    rows = []
    for name, matrix in matrices.items():
        for suffix, bare in parsers.items():
            write_chart(path := folder / f"chart.{suffix}", matrix)
            assert np.array_equal(rl.read_flows(path).matrix, matrix)
            # The timings alternate, so that other load on the machine affects both alike.
            rounds = [
                [seconds(partial(x, path)) for x in (rl.read_flows, bare)] for _ in range(REPEATS)
            ]
            ours, theirs = map(min, zip(*rounds, strict=True))
            rows.append([f"{suffix}, {name}", f"{ours:.2f} s", f"{ours / theirs:.1f}×"])
    print(table([f"{SIZE} × {SIZE} chart", "read_flows", "over a bare parse"], rows))


def lists(folder: Path) -> None:
    rng, rows = np.random.default_rng(0), []
    for mebibytes in LIST_MEBIBYTES:
        moves = rng.integers(100, 1000, ((mebibytes << 20) // 24, 3)).tolist()
        path = folder / "list.csv"
        path.write_text(
            "From,To,Flow\n" + "".join(f"Press {a},Press {b},{x}\n" for a, b, x in moves)
        )
        taken = seconds(partial(rl.read_flows, path))
        rows.append([f"{mebibytes} MiB", f"{taken:.1f} s", f"{1000 * taken / mebibytes:.0f} ms"])
    print(table(["list", "read_flows", "for each MiB"], rows))


def main() -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        charts(Path(folder))
        lists(Path(folder))


if __name__ == "__main__":
    main()
