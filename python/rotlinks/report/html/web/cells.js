// Equal locations. A layout is each facility's location, and a move swaps two of them.
import { walker } from "./walking.js";

/** @param {CellProblem} problem @param {string[]} names @returns {Kind<number[]>} */
export function cellKind(
  { locations, slots, map, distances, placementCosts, pins, allowed },
  names,
) {
  const walks = map?.distance === "walk" ? walker(map) : null;
  const pinned = new Map(pins);

  /** @param {number} from @param {number} to */
  function between(from, to) {
    if (!map) return distances?.[from][to] ?? 0;
    if (walks) return walks.distance(slots[from], slots[to]);
    const x = (slots[from][0] - slots[to][0]) * map.cellSize[0];
    const y = (slots[from][1] - slots[to][1]) * map.cellSize[1];
    return map.distance === "euclidean" ? Math.hypot(x, y) : Math.abs(x) + Math.abs(y);
  }

  /** @param {number} at @param {number} facility @returns {Fault[]} */
  function faultsOf(at, facility) {
    const pin = pinned.get(facility) ?? at;
    const place = `'${names[facility]}' is at '${locations[at]}'`;
    const facilities = [facility];
    if (pin !== at) return [{ text: `${place} but is fixed at '${locations[pin]}'.`, facilities }];
    const isForbidden = allowed[facility]?.[at] === "0";
    return isForbidden ? [{ text: `${place}, where it is not allowed.`, facilities }] : [];
  }

  /**
   * Moves a facility to the slot with the least penalty, and any facility there to its old slot.
   * @param {number[]} layout @param {number} facility @param {(slot: Point) => number} penalty
   */
  function swapped(layout, facility, penalty) {
    const scores = slots.map(penalty);
    const to = scores.reduce((best, x, at) => (x < scores[best] ? at : best), layout[facility]);
    return layout.map((at, own) => (own === facility ? to : at === to ? layout[facility] : at));
  }

  return {
    movesFreely: false,
    measured: (layout) => ({
      boxes: layout.map((at) => ({ centre: slots[at], sides: [1, 1] })),
      distance: (source, target) => between(layout[source], layout[target]),
      placementCost: layout.reduce(
        (sum, at, facility) => sum + (placementCosts?.[facility][at] ?? 0),
        0,
      ),
      faults: layout.flatMap(faultsOf),
      order: [...layout.keys()],
      place: (facility) => [locations[layout[facility]]],
      tableCells: (facility) => [locations[layout[facility]]],
      placeText: (facility) => locations[layout[facility]],
      pin: (facility) => locations[layout[facility]],
      traffic: walks
        ? (flows) =>
            walks.traffic(
              layout.map((at) => slots[at]),
              flows,
            )
        : undefined,
    }),
    moved: (one, other) => one.map((at, facility) => at !== other[facility]),
    dragged: (layout, facility, to) =>
      swapped(layout, facility, ([x, y]) => Math.hypot(x - to[0], y - to[1])),
    stepped(layout, facility, direction) {
      const from = slots[layout[facility]];
      return swapped(layout, facility, ([x, y]) => {
        const ahead = (x - from[0]) * direction[0] + (y - from[1]) * direction[1];
        const aside = Math.abs((x - from[0]) * direction[1] - (y - from[1]) * direction[0]);
        return ahead > 0.01 ? ahead + 4 * aside : Number.POSITIVE_INFINITY;
      });
    },
  };
}
