"""Matches the sizes or lengths that were read with the facilities of the flows."""

from collections.abc import Sequence

from ...basics.errors import WARNING, InputError, counted, listing
from ...basics.names import loose_key
from ...basics.words import tokens, whole_meanings
from ...model.flows import Flows
from ...model.sizes import Size, area_of
from .measures import Measure


def matched_sizes(
    flows: Flows, names: Sequence[str] | None, sizes: Sequence[Measure | None]
) -> tuple[dict[str, Measure], list[str]]:
    """Returns the sizes under the names that the flows use, and notes for the user.

    They are matched by position if the sizes have no names, or if the facilities are just numbered
    1 to n and share no name with them.
    """
    spelt = {loose_key(name): name for name in flows.names}
    is_numbered = flows.names == tuple(str(k + 1) for k in range(len(flows.names)))
    is_apart = names is not None and not spelt.keys() & set(map(loose_key, names))
    notes = []
    if names is None or (is_numbered and is_apart and len(sizes) == len(flows.names)):
        if len(sizes) != len(flows.names):
            raise InputError(
                f"the {counted(len(sizes), 'size')} have no names, and there are "
                f"{len(flows.names)} facilities; add a column of names"
            )
        names = flows.names
        level = "" if is_numbered else WARNING
        notes.append(f"{level}The sizes are matched by position: {listing(names)}.")
    # An exact match is preferred to one that differs in case or spacing.
    own = [x if x in flows.names else spelt.get(loose_key(x), x) for x in names]
    matched = {name: size for name, size in zip(own, sizes, strict=True) if size is not None}
    if without_flows := [name for name in matched if name not in flows.names]:
        notes.append(f"With no flows, but given space: {listing(without_flows)}.")
    said = {name: set[str]().union(*map(whole_meanings, tokens(name))) for name in without_flows}
    if gaps := [name for name in without_flows if said[name] & {"aisle", "clearance"}]:
        notes.append(
            f"{WARNING}Placed as facilities, not kept as gaps: {listing(gaps)}. For a gap, delete "
            "the row and give --clearance, or --row-gap between rows."
        )
    extents = {name: area_of(x) if isinstance(x, Size) else x for name, x in matched.items()}
    whole = sum(extents.values())
    for name in without_flows if len(matched) > 3 else ():
        if 2 * extents[name] >= 0.99 * whole:
            doubt = f"{WARNING}'{name}' has no flows, and is as large as all the others together"
            notes.append(f"{doubt}. If it is the hall or a total, head its row Hall or Total.")
    return matched, notes
