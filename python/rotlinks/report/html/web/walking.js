// Shortest paths on a map. Among equal paths, it picks the same one as the Rust core.

/** @param {FloorMap} map */
export function walker({ rows, cellSize }) {
  // The cells are kept in one string, with a border of walls so that no step leaves the map.
  const stride = rows[0].length + 1;
  const marks = ["", ...rows, ""].map((row) => row.padEnd(stride, "#")).join("");
  const open = marks.includes("=") ? "=" : ".";
  const sides = [-1, 1, -stride, stride].map((offset, k) => ({ offset, step: cellSize[k >> 1] }));
  /**
   * For each source cell, the distance to every cell and the step back towards the source.
   * @type {Map<number, {distances: Float64Array, backSteps: Int32Array}>}
   */
  const cache = new Map();

  /** @param {Point} slot */
  const cellOf = (slot) => (slot[1] + 1) * stride + slot[0];
  /** @param {number} cell @returns {Point} */
  const slotOf = (cell) => [cell % stride, Math.floor(cell / stride) - 1];

  /** @param {number} source */
  function pathsFrom(source) {
    const found = cache.get(source);
    if (found) return found;
    const distances = new Float64Array(marks.length).fill(Number.POSITIVE_INFINITY);
    distances[source] = 0;
    // A cell is queued again whenever a shorter path to it is found.
    const queue = [source];
    for (const at of queue) {
      for (const { offset, step } of sides) {
        if (marks[at + offset] === open && distances[at] + step < distances[at + offset]) {
          distances[at + offset] = distances[at] + step;
          queue.push(at + offset);
        }
      }
    }
    if (cache.size * marks.length > 2e7) cache.delete(cache.keys().next().value ?? source);
    const fresh = { distances, backSteps: new Int32Array(marks.length) };
    cache.set(source, fresh);
    return fresh;
  }

  /**
   * The side from which a shortest path enters a cell.
   * @param {Float64Array} distances @param {number} at
   */
  function stepBack(distances, at) {
    let best = sides[0];
    let least = Number.POSITIVE_INFINITY;
    for (const side of sides) {
      const length = distances[at + side.offset] + side.step;
      const isOpen = marks[at] === open || marks[at + side.offset] === open;
      if (isOpen && length < (1 - 1e-9) * least) {
        best = side;
        least = length;
      }
    }
    return best;
  }

  return {
    /** @param {Point} from @param {Point} to */
    distance(from, to) {
      const { distances } = pathsFrom(cellOf(from));
      const end = cellOf(to);
      if (marks[end] === open || distances[end] === 0) return distances[end];
      const { offset, step } = stepBack(distances, end);
      return distances[end + offset] + step;
    },

    /**
     * Adds up the loads on each step between two cells. Negative flows do not travel.
     * @param {Point[]} places The cell of each facility. @param {Flow[]} flows
     * @returns {Segment[]}
     */
    traffic(places, flows) {
      const cells = places.map(cellOf);
      // Each cell has two entries: for the step to the right, and for the step down.
      const loads = new Float64Array(2 * marks.length);
      for (const { source, target, amount } of flows) {
        if (amount <= 0) continue;
        const end = Math.min(cells[source], cells[target]);
        const { distances, backSteps } = pathsFrom(end);
        for (let at = Math.max(cells[source], cells[target]); at !== end; ) {
          backSteps[at] ||= stepBack(distances, at).offset;
          const offset = backSteps[at];
          loads[2 * Math.min(at, at + offset) + Number(Math.abs(offset) > 1)] += amount;
          at += offset;
        }
      }
      /** @type {Segment[]} */
      const segments = [];
      loads.forEach((load, k) => {
        if (!load) return;
        const [start, end] = [k >> 1, (k >> 1) + (k & 1 ? stride : 1)];
        const isInAisle = marks[start] === "=" && marks[end] === "=";
        segments.push({ from: slotOf(start), to: slotOf(end), load, isInAisle });
      });
      return segments;
    },
  };
}
