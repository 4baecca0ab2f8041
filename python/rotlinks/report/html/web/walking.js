// Shortest ways on a map, chosen as the core chooses them.

/** @param {FloorMap} map */
export function walker({ rows, steps }) {
  // A closed border lies around the cells.
  const stride = rows[0].length + 1;
  const marks = ["", ...rows, ""].map((row) => row.padEnd(stride, "#")).join("");
  const open = marks.includes("=") ? "=" : ".";
  const sides = [-1, 1, -stride, stride].map((offset, k) => ({ offset, step: steps[k >> 1] }));
  /**
   * From a cell, the way to each other, and its last step once that has been asked for.
   * @type {Map<number, {ways: Float64Array, backs: Int32Array}>}
   */
  const known = new Map();

  /** @param {Point} slot */
  const cellOf = (slot) => (slot[1] + 1) * stride + slot[0];
  /** @param {number} cell @returns {Point} */
  const slotOf = (cell) => [cell % stride, Math.floor(cell / stride) - 1];

  /** @param {number} source */
  function waysFrom(source) {
    const found = known.get(source);
    if (found) return found;
    const ways = new Float64Array(marks.length).fill(Number.POSITIVE_INFINITY);
    ways[source] = 0;
    // A cell that comes up too early only comes again.
    const queue = [source];
    for (const at of queue) {
      for (const { offset, step } of sides) {
        if (marks[at + offset] === open && ways[at] + step < ways[at + offset]) {
          ways[at + offset] = ways[at] + step;
          queue.push(at + offset);
        }
      }
    }
    if (known.size * marks.length > 2e7) known.delete(known.keys().next().value ?? source);
    const fresh = { ways, backs: new Int32Array(marks.length) };
    known.set(source, fresh);
    return fresh;
  }

  /** The side from which a shortest way comes. @param {Float64Array} ways @param {number} at */
  function stepBack(ways, at) {
    let best = sides[0];
    let least = Number.POSITIVE_INFINITY;
    for (const side of sides) {
      const way = ways[at + side.offset] + side.step;
      const isOpen = marks[at] === open || marks[at + side.offset] === open;
      if (isOpen && way < (1 - 1e-9) * least) {
        best = side;
        least = way;
      }
    }
    return best;
  }

  return {
    /** @param {Point} from @param {Point} to */
    distance(from, to) {
      const { ways } = waysFrom(cellOf(from));
      const end = cellOf(to);
      if (marks[end] === open || ways[end] === 0) return ways[end];
      const { offset, step } = stepBack(ways, end);
      return ways[end + offset] + step;
    },

    /**
     * What is to be kept apart does not travel.
     * @param {Point[]} places Each facility's. @param {Flow[]} flows
     * @returns {[Point, Point, number][]}
     */
    traffic(places, flows) {
      const cells = places.map(cellOf);
      const loads = new Float64Array(2 * marks.length);
      for (const { source, target, amount } of flows) {
        if (amount <= 0) continue;
        const end = Math.min(cells[source], cells[target]);
        const { ways, backs } = waysFrom(end);
        for (let at = Math.max(cells[source], cells[target]); at !== end; ) {
          backs[at] ||= stepBack(ways, at).offset;
          const offset = backs[at];
          loads[2 * Math.min(at, at + offset) + Number(Math.abs(offset) > 1)] += amount;
          at += offset;
        }
      }
      /** @type {[Point, Point, number][]} */
      const stretches = [];
      loads.forEach((load, k) => {
        if (load) stretches.push([slotOf(k >> 1), slotOf((k >> 1) + (k & 1 ? stride : 1)), load]);
      });
      return stretches;
    },
  };
}
