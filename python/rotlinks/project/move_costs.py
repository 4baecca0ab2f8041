"""The cost of moving each facility, converted to the unit of a layout's cost."""

from __future__ import annotations

import re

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
from ..model.flows import Flows, travel_unit
from .inputs import Inputs
from .values import joined, number

#: A number with a currency before or after it.
_AMOUNT = re.compile(r"[^\d.+-]*([+-]?[\d.]+)\D*")


def move_costs(
    inputs: Inputs,
    current: LayoutFile,
    saved: dict[str, Cost] | None,
    facilities: Facilities,
    flows: Flows,
    length_unit: str,
) -> dict[int, Cost] | None:
    """Each of these overrides those before it: a saved plan's costs, the cost for all, the column
    in the current layout's file, and a cost that is given by name.
    """
    given, unit = inputs.description, travel_unit(flows, length_unit)
    texts = {name: joined(text) for name, text in given.move_cost or ()}
    amounts = {name: _amount(text, "--move-cost") for name, text in texts.items()}
    costs = dict.fromkeys(range(len(facilities.names)), amounts.pop("")) if "" in amounts else {}
    costs |= dict(facilities.by_facility(current.move_costs, "the current layout"))
    costs |= dict(facilities.by_facility(amounts, "--move-cost"))
    kept = facilities.once_each(saved, "move_costs")
    if not costs:
        if given.transport_cost is not None or given.horizon is not None:
            if kept:
                raise InputError(
                    "the plan's move costs are converted already; give --move-cost too"
                )
            inputs.note(
                "--transport-cost and --horizon only convert move costs, and there are none."
            )
        return kept or None
    money = [f"the current layout's {current.money}"] if current.money else []
    money += [f"--move-cost {text}" for text in texts.values() if names_money(text)]
    rate = None if given.transport_cost is None else _rate(given.transport_cost, length_unit)
    if multiples := list(filter(names_multiple, money)):
        raise InputError(f"{multiples[0]} is in thousands or millions; write the amounts in full")
    # Flows that were multiplied by unit costs are money themselves.
    if money and rate is None and flows.unit != PRICED:
        raise InputError(
            f"{money[0]} is money, but a layout's cost is in {unit or 'flow × distance'}. To "
            "convert it, give --transport-cost, the money for one unit of flow × distance, and "
            "--horizon, the periods of flow within which a move must pay. A move then counts "
            "as its cost / (transport cost × horizon)"
        )
    divisor = 1.0
    for flag, value in (("--transport-cost", rate), ("--horizon", given.horizon)):
        divisor *= 1 if value is None else checks.real_number(value, flag, 1e-100, 1e100)
    if divisor == 1:
        return kept | costs
    inputs.note(f"A move cost of 1 counts as {number_text(1 / divisor)} {unit or 'of cost'}.")
    return kept | {facility: cost / divisor for facility, cost in costs.items()}


def _rate(text: str, unit: str) -> float:
    """Reads --transport-cost as the money for one unit of flow over one `unit` of length."""
    flag, (amount, slash, per) = "--transport-cost", text.partition("/")
    if slash and not (unit_named(unit) and unit_named(per)):
        raise InputError(
            f"{flag}: cannot convert '{text}'; that needs a unit of length after the slash, and a "
            "floor or sizes that name theirs"
        )
    if not slash and unit in SMALL_UNITS:
        raise InputError(
            f"{flag}: '{amount}' could be for a metre, or for one {unit} as the lengths are in "
            f"{unit}; write it as {amount}/m or {amount}/{unit}"
        )
    return _amount(amount, flag) / factor(unit_named(per), unit)


def _amount(text: str, flag: str) -> Cost:
    is_money = names_money(text)
    if "," in text or (is_money and may_be_thousands(text)):
        raise InputError(
            f"{flag}: write '{text}' with no mark between thousands, and a point before any cents"
        )
    found = _AMOUNT.fullmatch(text) if is_money else None
    return number(found[1] if found else text, flag)
