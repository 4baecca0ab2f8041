"""The cost of moving each facility, converted to the unit of a layout's cost."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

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
from ..io.layouts.layout_file import LayoutFile
from ..model.facilities import FacilityParser
from ..model.flows import Flows, travel_unit
from .inputs import Inputs
from .plans import SavedPlan
from .values import joined, number

#: A number with a currency before or after it.
_AMOUNT = re.compile(r"[^\d.+-]*([+-]?[\d.]+)\D*")


class MoveCosts(NamedTuple):
    #: Each facility's move cost in the layout's unit: its amount / (transport cost × horizon).
    costs: dict[int, Cost] | None
    transport_cost: float | None = None
    horizon: float | None = None


def move_costs(
    inputs: Inputs, current: LayoutFile, facilities: FacilityParser, flows: Flows, length_unit: str
) -> MoveCosts:
    """Collects the move costs. Each of these overrides those before it: a saved plan's costs, the
    cost for all, the column in the current layout's file, and a cost that is given by name.
    """
    given, unit = inputs.description, travel_unit(flows, length_unit)
    saved = _plan_costs(inputs.plan, facilities, length_unit)
    texts = {name: joined(text) for name, text in given.move_cost or ()}
    named = {name: _amount(text, "--move-cost") for name, text in texts.items()}
    amounts = dict.fromkeys(range(len(facilities.names)), named.pop("")) if "" in named else {}
    if amounts and len(set((saved.costs or {}).values())) > 1:
        raise InputError(
            "--move-cost: the plan's facilities have costs of their own, which one cost for all "
            "would erase; name each one to change, as in --move-cost NAME=COST"
        )
    amounts |= dict(facilities.by_facility(current.move_costs, "the current layout"))
    amounts |= dict(facilities.by_facility(named, "--move-cost"))
    if not amounts and not saved.costs:
        if given.transport_cost is not None or given.horizon is not None:
            inputs.note(
                "--transport-cost and --horizon only convert move costs, and there are none."
            )
        return MoveCosts(None)
    money = [f"the current layout's {current.money}"] if current.money else []
    money += [f"--move-cost {text}" for text in texts.values() if names_money(text)]
    stated = given.transport_cost
    rate = saved.transport_cost if stated is None else _rate(stated, length_unit)
    horizon = saved.horizon if given.horizon is None else given.horizon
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
    divisor = _divisor(rate, horizon)
    if divisor != 1:
        inputs.note(f"A move cost of 1 counts as {number_text(1 / divisor)} {unit or 'of cost'}.")
    kept = _divided(saved.costs or {}, divisor / _divisor(saved.transport_cost, saved.horizon))
    return MoveCosts(kept | _divided(amounts, divisor), rate, horizon)


def _plan_costs(plan: SavedPlan | None, facilities: FacilityParser, unit: str) -> MoveCosts:
    """A plan's move costs, converted if the new floor has another unit of length."""
    if plan is None or plan.arguments["move_costs"] is None:
        return MoveCosts(None)
    if plan.unit not in ("", unit) and not (unit_named(plan.unit) and unit_named(unit)):
        raise InputError(
            f"the plan's move costs count lengths in {plan.unit}, so the new floor needs a unit "
            "too; give one, as in --cell-size 6m"
        )
    costs = facilities.once_each(plan.arguments["move_costs"], "move_costs")
    scale = factor(unit, plan.unit)
    return MoveCosts(
        _divided(costs, scale), plan.transport_cost and plan.transport_cost * scale, plan.horizon
    )


def _divisor(rate: float | None, horizon: float | None) -> float:
    given = {"--transport-cost": rate, "--horizon": horizon}.items()
    return math.prod(
        checks.real_number(x, flag, 1e-100, 1e100) for flag, x in given if x is not None
    )


def _divided(costs: dict[int, Cost], divisor: float) -> dict[int, Cost]:
    """Divides the costs. A divisor of 1 keeps integers, so that a layout's cost stays exact."""
    return costs if divisor == 1 else {facility: cost / divisor for facility, cost in costs.items()}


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
