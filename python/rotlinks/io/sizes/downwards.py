"""Lists of sizes with a facility in each row."""

from __future__ import annotations

from dataclasses import dataclass

from ...basics import limits
from ...basics.checks import Indices
from ...basics.errors import InputError
from ...basics.names import loose_key
from ...basics.units import unit_named
from ..account import Account
from ..lists.column import Column
from ..lists.listing import Listing
from ..lists.records import records
from ..readings import CERTAIN, POSSIBLE, Reading, refusal
from .fields import Field, fields_of
from .roles import Roles, is_about_sizes, roles_by_heading, roles_by_numbers
from .size_list import SizeList, size_list
from .stated_hall import names_the_hall


def list_reading(
    found: Listing, facilities: set[str], needs_headings: bool
) -> Reading[SizeList] | None:
    """`facilities` has the loose keys of the names that are known already."""
    titles = [found.table.name or "", *found.titles[:1]]
    if not len(found.rows) or (len(found.rows) < 3 and any(map(names_the_hall, titles))):
        return None
    # Over a chart, Paint area is a name.
    labels = {
        loose_key(x) for column in found.columns[:3] if column.is_verbal for x in column.texts()
    }
    sizes = _List(found, [x for x in found.columns if loose_key(x.heading) not in labels], True)
    sample = found.rows[: limits.BLOCKS]
    name = _names(found, sizes.roles(sample)[1], facilities)
    if not sizes.roles(sample)[0].gives_sizes:
        numeric = [x for x in found.columns if x is not name and x.is_numeric and not x.is_serial]
        for column in (
            x for x in numeric if x.meanings & {"width", "length", "depth"} and x.role == "size"
        ):
            complaint = "heads one side, but no column has the other or an area"
            return refusal(found.block, found.table.error(found.head(column), complaint))
        is_bare = sum(x.is_verbal for x in found.columns) < 2 and not any(
            x.role or x.meanings & {"x", "y"} for x in numeric
        )
        sizes = _List(found, numeric, False)
        if needs_headings or not is_bare or name is None or not sizes.roles(sample)[0].gives_sizes:
            return None
    known = facilities.intersection(map(loose_key, name.texts() if name else ()))
    return Reading(
        found.block,
        "a list of sizes",
        CERTAIN if sizes.is_headed else POSSIBLE + 1,
        lambda account: sizes.read(name, account),
        titles=found.titles,
        is_named=sizes.is_headed,
        merit=3 * len(known) / max(1, len(facilities)) + bool(name),
    )


def _names(found: Listing, used: dict[Column, str], facilities: set[str]) -> Column | None:
    def may_name(column: Column) -> bool:
        is_label = column is found.columns[0] or column.meanings & {"identifier", "place", "name"}
        is_number = column.may_hold_names and len(column.pool) == column.is_filled.sum()
        is_side = bool(column.is_numeric and is_about_sizes(column.meanings - {"area"}))
        return (
            column not in used
            and not is_side
            and bool(column.is_verbal or (is_label and is_number))
        )

    def evidence(column: Column) -> tuple[int, ...]:
        keys = list(map(loose_key, column.texts()))
        is_distinct = 4 * len(set(keys)) > 3 * len(keys)
        is_said = bool(column.meanings & {"name", "place", "area"})
        known = len(facilities.intersection(keys)) * (column.is_verbal or is_distinct)
        is_name = not column.meanings & {"identifier", "remark"}
        return known, is_distinct, column.is_verbal, is_name, is_said

    return max(filter(may_name, found.columns), key=evidence, default=None)


@dataclass
class _List:
    found: Listing
    #: Those that may give sizes.
    columns: list[Column]
    is_headed: bool

    def roles(self, rows: Indices) -> tuple[Roles, dict[Column, str]]:
        fields = fields_of(self.found, rows, self.columns)
        roles = (roles_by_heading if self.is_headed else roles_by_numbers)(list(fields.values()))
        named = roles.named()
        return roles, {column: named[own] for column, own in fields.items() if own in named}

    def read(self, name: Column | None, account: Account) -> SizeList:
        found, rows = self.found, self._records(name, account)
        roles, used = self.roles(rows)
        for column in (x for x in used if x.is_numeric):
            found.check_one_unit(column, rows)
        for column in (
            x for x in found.columns if x not in used and x is not name and x.is_filled.any()
        ):
            if column.meanings & {"fixed", "movable"}:
                account.warn(f"Among the sizes, {column} is not used; it belongs to --current.")
            elif column.meanings & {"least", "most", "aspect"} and is_about_sizes(column.meanings):
                account.warn(f"Among the sizes, {column} is not used.")
        found.account_for(account, used | ({name: "name"} if name else {}), {})
        alike = (x.texts()[0] for x in found.columns if x.is_verbal and len(x.pool) == 1)
        titles = [*(f"({text})" for text in alike if unit_named(text)), *found.titles]
        names: Field | None = fields_of(found, rows, [name])[name] if name else None
        return size_list(names, roles, titles, account)

    def _records(self, name: Column | None, account: Account) -> Indices:
        found, measured = self.found, list(self.roles(self.found.rows[: limits.BLOCKS])[1])
        if name is None:
            return found.rows
        # The hall may head the list or end it, with its sides under theirs.
        ends = [
            row
            for row in found.rows[[0, -1]].tolist()
            if names_the_hall(found.table.text(row, name.index))
        ]
        account.skip_rows(ends, "the hall")
        found.rows = found.rows[[row not in ends for row in found.rows.tolist()]]
        amount = next((column for column in measured if column.is_numeric), None)
        advice = "must name the facility, or its row be deleted"
        rows, _ = records(found, [name], amount, account, fills_down=False, advice=advice)
        if len(rows) > limits.BLOCKS:
            raise InputError(f"{len(rows):,} sizes is more than the limit of {limits.BLOCKS:,}")
        return rows
