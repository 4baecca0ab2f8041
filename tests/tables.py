"""Generates random files of flows whose right reading is known, for `io/test_any_language.py`.

The headings are made-up words, so the readers must go by a table's structure alone.
"""

import csv
import io
import itertools
import random
from collections import Counter

import xlsxwriter
from rotlinks.basics.words import meanings

WIDE_DIGITS = str.maketrans("0123456789", "０１２３４５６７８９")


class TableGenerator:
    """Each of `chart`, `edge_list`, `log` and `routings` returns a table's rows and its flows."""

    def __init__(self, seed):
        self.rng, self.words = random.Random(seed), set()
        self.names = [self.word() for _ in range(self.rng.randint(4, 10))]
        self.unit = self.rng.choice([1, 1, 1, 0.25])

    def maybe(self, chance=0.3):
        return self.rng.random() < chance

    def word(self):
        while True:
            syllables = (
                self.rng.choice("bdgkmnrstvz") + self.rng.choice("aeiouyäø") for _ in "123"
            )
            word = "".join(syllables).capitalize()
            if word not in self.words and not meanings(word):
                self.words.add(word)
                return word

    def amount(self):
        return self.rng.randint(2, 400) * self.unit

    def pairs(self):
        """The pairs with a flow: a path through all the facilities, and some others."""
        line = self.rng.sample(self.names, len(self.names))
        share = self.rng.choice([0.1, 0.3, 0.8])
        others = [x for x in itertools.permutations(self.names, 2) if self.maybe(share)]
        pairs = dict.fromkeys([*itertools.pairwise(line), *others])
        return sorted(pairs, key=lambda x: self.names.index(x[0]))

    def chart(self):
        flows = {pair: self.amount() for pair in self.pairs()}
        rows, columns = list(self.names), list(self.names)
        if self.maybe():
            self.rng.shuffle(columns)
        if self.maybe():
            rows = [a for a in rows if any((a, b) in flows for b in self.names)]
            columns = [b for b in columns if any((a, b) in flows for a in self.names)]
        empty, own = self.rng.choice(["", 0, "-"]), self.rng.choice(["", 0, "-", "x", "inf"])
        body = [[flows.get((a, b), own if a == b else empty) for b in columns] for a in rows]
        header = [self.rng.choice(["", self.word()]), *columns]
        table = [header, *([a, *row] for a, row in zip(rows, body, strict=True))]
        total = self.word()

        def added(cells):
            return sum(x for x in cells if not isinstance(x, str))

        if self.maybe(0.4):
            table = [[*header, total], *([*row, added(row[1:])] for row in table[1:])]
        if self.maybe(0.4):
            label = self.rng.choice([total, self.word(), ""])
            table.append([label, *map(added, list(zip(*table[1:], strict=True))[1:])])
        if self.maybe(0.15):
            codes = self.rng.choice(
                [range(4100, 9000, 10), range(1, 99), [self.word() for _ in table]]
            )
            for row, code in zip(table, [self.word(), *codes[: len(rows)], ""], strict=False):
                row.insert(self.rng.choice([1]), str(code))
        elif self.maybe(0.15):
            for row, number in zip(
                table, [self.word(), *range(1, len(rows) + 1), ""], strict=False
            ):
                row.insert(0, str(number))
        if self.maybe(0.1):
            table.insert(1, ["", *["kg"] * (len(table[0]) - 1)])
        return table, flows

    def edge_list(self):
        pairs = self.pairs()
        moves = [
            (a, b, self.amount())
            for a, b in sorted(pairs + pairs[: self.rng.choice([0, 3])], key=pairs.index)
        ]
        flows = Counter()
        for a, b, amount in moves:
            flows[a, b] += amount
        columns = [list(x) for x in zip(*moves, strict=True)]
        if self.maybe(0.1):
            lengths = {frozenset(pair): self.rng.randint(3, 90) for pair in pairs}
            distances = [lengths[frozenset(move[:2])] for move in moves]
            columns += [distances, [x * y for x, y in zip(columns[2], distances, strict=True)]]
        before = self.extras(len(moves))
        columns = [*before, *columns]
        if self.maybe():
            columns.append([self.rng.choice(["", f"{self.word()} {self.word()}"]) for _ in moves])
        table, at = [list(row) for row in zip(*columns, strict=True)], len(before)

        def total(label, rows):
            row = [""] * len(columns)
            row[at], row[at + 2] = label, sum(x[at + 2] for x in rows)
            return row

        last = [total(self.word(), table)] * self.maybe()
        if self.maybe(0.2):
            word, groups = (
                self.word(),
                [list(x) for _, x in itertools.groupby(table, lambda row: row[at])],
            )
            table = [row for x in groups for row in [*x, total(f"{x[0][at]} {word}", x)]]
        header = [[self.word() for _ in columns]] * self.maybe(0.9)
        if header and self.maybe(0.15):
            header.append([*[""] * (at + 2), "kg"])
        return [*header, *table, *last], flows

    def extras(self, count):
        """Columns of serial numbers, codes or dates, which a reader must ignore."""
        choices = [
            [str(k + 1) for k in range(count)],
            [str(100230 + self.rng.randint(0, 40)) for _ in range(count)],
            [f"2026-03-{self.rng.randint(10, 28)}" for _ in range(count)],
            [f"K-{self.rng.randint(100, 999)}" for _ in range(count)],
        ]
        return [column for column in choices if self.maybe(0.25)]

    def log(self):
        pairs = self.pairs()
        moves = pairs + self.rng.choices(pairs, k=2 * len(pairs))
        self.rng.shuffle(moves)
        columns = [*self.extras(len(moves)), *zip(*moves, strict=True)]
        return [[self.word() for _ in columns], *map(list, zip(*columns, strict=True))], Counter(
            moves
        )

    def routings(self):
        parts = []
        for number in range(self.rng.randint(3, 8)):
            route = self.rng.sample(self.names, self.rng.randint(2, min(6, len(self.names))))
            parts.append((f"P-{number + 1}0", self.rng.randint(2, 90) * 10, route))
        flows = Counter()
        for _, volume, route in parts:
            for pair in itertools.pairwise(route):
                flows[pair] += volume
        form, header = self.rng.choice("123"), [self.word() for _ in range(4)]
        if form == "1":
            mark = self.rng.choice([" > ", "->", "-", " - ", ", ", "→"])
            return [
                header[:3],
                *([part, volume, mark.join(route)] for part, volume, route in parts),
            ], flows
        if form == "2":
            count = max(len(route) for *_, route in parts)
            steps = [
                f"{header[2]} {k + 1}" if self.names[0] < "P" else self.word() for k in range(count)
            ]
            return [
                header[:2] + steps,
                *([part, volume, *route] for part, volume, route in parts),
            ], flows
        step = self.rng.choice([1, 10])
        rows = [
            [part, str(step * (k + 1)), at, volume]
            for part, volume, route in parts
            for k, at in enumerate(route)
        ]
        if self.maybe():
            self.rng.shuffle(rows)
        return [header, *rows], flows

    def other_table(self):
        """A table of sizes or of distances, which must not be taken for the flows."""
        if self.maybe(0.5):
            sizes = (
                [name, self.rng.randint(2, 30), self.rng.randint(2, 30)] for name in self.names
            )
            return [[self.word() for _ in range(3)], *sizes]
        points = {name: (self.rng.randint(0, 60), 7 * k) for k, name in enumerate(self.names)}
        rows = (
            [a, *(abs(p[0] - q[0]) + abs(p[1] - q[1]) for q in points.values())]
            for a, p in points.items()
        )
        return [["", *self.names], *rows]

    def sheet(self):
        """One of the tables, among random titles, blank rows, footnotes and another table."""
        # The log is half as likely as each of the other forms.
        charts, lists, routings = ([x, x] for x in (self.chart, self.edge_list, self.routings))
        form = self.rng.choice([*charts, *lists, self.log, *routings])
        table, flows = form()
        if self.maybe(0.1):
            table = [
                [x if isinstance(x, str) or not x else (x, "kg") for x in row] for row in table
            ]
        for _ in range(self.rng.choice([0, 0, 0, 1, 3])):
            table.insert(self.rng.randrange(1, len(table)), [])
        if self.maybe():
            table = [[f"{self.word()} {self.word()} 2026"], *[[]] * self.maybe(0.6), *table]
        if self.maybe(0.2):
            table += [[], [f"{self.word()}: {self.word()} {self.word()}"]]
        if self.maybe(0.25):
            other, width = self.other_table(), max(map(len, table))
            beside = itertools.zip_longest(table, other, fillvalue=[])
            table = self.rng.choice(
                [
                    [*table, [], *other],
                    [*other, [], *table],
                    [[*a, *[""] * (width + 1 - len(a)), *b] for a, b in beside],
                ]
            )
        down, right = self.rng.choice([(0, 0), (0, 0), (2, 1)])
        width = right + max(map(len, table))
        rows = [[]] * down + [[""] * right + row for row in table]
        return [row + [""] * (width - len(row)) for row in rows], flows, form.__name__

    def file(self):
        """A CSV or xlsx file's content, its flows as in `named_flows`, and the table's form."""
        rows, flows, form = self.sheet()
        separator, is_workbook, is_wide = self.rng.choice(",;\t"), self.maybe(0.2), self.maybe(0.05)

        def shown(cell):
            if isinstance(cell, tuple):
                return f"{shown(cell[0])} {cell[1]}"
            if isinstance(cell, str):
                return cell
            text = f"{cell:.10g}".replace(".", "," if separator == ";" else ".")
            return text.translate(WIDE_DIGITS) if is_wide else text

        if is_workbook:
            content = io.BytesIO()
            with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
                sheet = book.add_worksheet(self.word())
                for number, row in enumerate(rows):
                    sheet.write_row(
                        number, 0, [shown(x) if isinstance(x, tuple) else x for x in row]
                    )
        else:
            content = io.StringIO()
            csv.writer(content, delimiter=separator).writerows(map(shown, row) for row in rows)
        return content.getvalue(), {f"{a}>{b}": flow for (a, b), flow in flows.items()}, form
