// Lengths in rows. A layout is each row's facilities, and a facility is put in elsewhere.
import { numberText, tidy } from "./wording.js";

/** @param {RowTerms} problem @param {string[]} names @returns {Kind<number[][]>} */
export function rowKind(problem, names) {
  const { lengths, depths, lanes, clearance, rowGap, slack, first, last, fixed } = problem;

  /** @param {number[][]} layout */
  function spotsOf(layout) {
    const spots = lengths.map(() => ({ row: 0, position: 0, start: 0 }));
    layout.forEach((facilities, row) => {
      let start = 0;
      facilities.forEach((facility, position) => {
        spots[facility] = { row, position, start };
        start += lengths[facility] + clearance;
      });
    });
    return spots;
  }

  /** @param {{row: number, position: number}} spot */
  const spotText = ({ row, position }) => `row ${row + 1}, position ${position + 1}`;

  /** @param {number[][]} layout @param {ReturnType<typeof spotsOf>} spots */
  function faultsOf(layout, spots) {
    /** @param {number} facility @param {string} rule */
    const fault = (facility, rule) => ({
      text: `'${names[facility]}' is at ${spotText(spots[facility])}, but ${rule}.`,
      facilities: [facility],
    });
    return [
      ...first.filter((x) => spots[x].position).map((x) => fault(x, "must begin a row")),
      ...last
        .filter((x) => layout[spots[x].row].at(-1) !== x)
        .map((x) => fault(x, "must end a row")),
      ...fixed
        .filter(([facility, row, position]) => layout[row][position] !== facility)
        .map(([x, row, position]) => fault(x, `is fixed at ${spotText({ row, position })}`)),
    ];
  }

  /** @param {number[]} values @param {number} wanted */
  function nearest(values, wanted) {
    const ways = values.map((value) => Math.abs(value - wanted));
    return ways.indexOf(Math.min(...ways));
  }

  /**
   * @param {number[][]} layout @param {number} facility @param {number} row
   * @param {(starts: number[]) => number} choose Its position, from where it would start at each.
   */
  function inserted(layout, facility, row, choose) {
    const rest = layout.map((facilities) => facilities.filter((other) => other !== facility));
    const starts = [0];
    for (const other of rest[row])
      starts.push(starts[starts.length - 1] + lengths[other] + clearance);
    rest[row].splice(choose(starts), 0, facility);
    return rest;
  }

  return {
    name: "RowProblem",
    isFree: false,
    measured(layout) {
      const spots = spotsOf(layout);
      /** @type {Box[]} */
      const boxes = spots.map(({ row, start }, x) => ({
        centre: [start + lengths[x] / 2, lanes[row]],
        sides: [lengths[x], depths[x]],
      }));
      /** @param {number} x */
      const place = (x) => [
        spots[x].row + 1,
        spots[x].position + 1,
        tidy(spots[x].start),
        lengths[x],
      ];
      return {
        boxes,
        distance: (a, b) =>
          Math.abs(boxes[a].centre[0] - boxes[b].centre[0]) +
          rowGap * Math.abs(spots[a].row - spots[b].row),
        siteCost: 0,
        faults: faultsOf(layout, spots),
        order: layout.flat(),
        place,
        listed: place,
        told: (x) => `${spotText(spots[x])}, at ${numberText(spots[x].start)}`,
        pin: (x) => place(x).slice(0, 2),
      };
    },
    moved(one, other) {
      const before = spotsOf(other);
      return spotsOf(one).map(
        ({ row, start }, x) => row !== before[x].row || Math.abs(start - before[x].start) > slack,
      );
    },
    dragged: (layout, facility, [x, y]) =>
      inserted(layout, facility, nearest(lanes, y), (starts) =>
        nearest(starts, x - lengths[facility] / 2),
      ),
    stepped(layout, facility, [across, down]) {
      const { row, position, start } = spotsOf(layout)[facility];
      const next = Math.min(Math.max(row + down, 0), lanes.length - 1);
      return inserted(layout, facility, next, (starts) =>
        down ? nearest(starts, start) : Math.max(position + across, 0),
      );
    },
  };
}
