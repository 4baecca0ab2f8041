"""The cost of moving each facility, in the unit of the layout's cost."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..basics import checks
from ..basics.checks import Cost
from ..basics.errors import InputError
from ..basics.units import (
    PRICED,
    SMALL_UNITS,
    factor,
    may_be_thousands,
    names_money,
    names_multiple,
    number_text,
    unit_named,
)
from ..io.layout_lists import LayoutFile
from ..model.facilities import Facilities
from ..model.flows import Flows
from ..report.wording import travel_unit
from .console import note
from .values import assignments, number

#: A number with a currency before or after it.
_AMOUNT = re.compile(r"[^\d.+-]*([+-]?[\d.]+)\D*")


@dataclass(frozen=True)
class MoveCosts:
    """The flags that price moves."""

    move_cost: list[str] | None
    transport_cost: str | None
    horizon: float | None

    def move_costs(
        self, listed: LayoutFile, facilities: Facilities, flows: Flows, unit: str
    ) -> list[Cost] | None:
        """A cost given by name overrides the file's, which overrides the one for all."""
        texts = self.move_cost or []
        if not listed.move_costs and not texts:
            if self.transport_cost is not None or self.horizon is not None:
                note("--transport-cost and --horizon only convert move costs, and there are none.")
            return None
        general = [x for x in texts if "=" not in x]
        named = dict(assignments([x for x in texts if "=" in x], "--move-cost NAME=COST"))
        costs = [_amount(general[-1]) if general else 0] * len(facilities.names)
        flagged = {name: _amount(text) for name, text in named.items()}
        for stated, what in ((listed.move_costs, "the current layout"), (flagged, "--move-cost")):
            for facility, cost in facilities.by_facility(stated, what):
                costs[facility] = cost
        money = [f"the current layout's {listed.money}"] * bool(listed.money)
        money += [f"--move-cost {x}" for x in (*general, *named.values()) if names_money(x)]
        return self._converted(costs, money, flows, unit)

    def _rate(self, unit: str) -> float | None:
        """For one unit of flow over one of these."""
        if self.transport_cost is None:
            return None
        flag, (amount, slash, per) = "--transport-cost", self.transport_cost.partition("/")
        if slash and not (unit_named(unit) and unit_named(per)):
            raise InputError(
                f"{flag}: cannot convert '{self.transport_cost}'; that needs a unit of length "
                "after the slash, and a floor or sizes that name theirs"
            )
        if not slash and unit in SMALL_UNITS:
            raise InputError(
                f"{flag}: '{amount}' could be for a metre, or for one {unit} as the lengths are in "
                f"{unit}; write it as {amount}/m or {amount}/{unit}"
            )
        return _amount(amount, flag) / factor(unit_named(per), unit)

    def _converted(
        self, costs: list[Cost], money: list[str], flows: Flows, length_unit: str
    ) -> list[Cost]:
        """`money` says where money was given. Flows with unit costs are money themselves."""
        rate, unit = self._rate(length_unit), travel_unit(flows, length_unit)
        for text in filter(names_multiple, money):
            raise InputError(f"{text} is in thousands or millions; write the amounts in full")
        if money and rate is None and flows.unit != PRICED:
            raise InputError(
                f"{money[0]} is money, but a layout's cost is in {unit or 'flow × distance'}. To "
                "convert it, give --transport-cost, the money for one unit of flow × distance, and "
                "--horizon, the periods of flow within which a move must pay. A move then counts "
                "as its cost / (transport cost × horizon)"
            )
        divisor = 1.0
        for flag, given in (("--transport-cost", rate), ("--horizon", self.horizon)):
            divisor *= 1 if given is None else checks.real_number(given, flag, 1e-100, 1e100)
        if divisor == 1:
            return costs
        note(f"A move cost of 1 counts as {number_text(1 / divisor)} {unit or 'of cost'}.")
        return [cost / divisor for cost in costs]


def _amount(text: str, flag: str = "--move-cost") -> Cost:
    is_money = names_money(text)
    if "," in text or (is_money and may_be_thousands(text)):
        raise InputError(
            f"{flag}: write '{text}' with no mark between thousands, and a point before any cents"
        )
    found = _AMOUNT.fullmatch(text) if is_money else None
    return number(found[1] if found else text, flag)
