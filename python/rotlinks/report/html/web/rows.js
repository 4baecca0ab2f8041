// Facilities in rows. A move takes one out and inserts it elsewhere. In a layout with gaps the
// others keep their places, unless the inserted one pushes them along.
import { measureText, numberText, roundLength, tidy } from "./wording.js";

/** @param {RowLayout} layout */
const rowsOf = (layout) => (Array.isArray(layout) ? layout : layout.rows);

/**
 * @param {RowProblem} problem @param {string[]} names @param {string} unit
 * @param {RowLayout | null} current @returns {Kind<RowLayout>}
 */
export function rowKind(problem, names, unit, current) {
  const { lengths, depths, rowCentres, clearance, rowGap, tolerance, stay, first, last, fixed } =
    problem;
  const grid = roundLength(Math.min(...lengths) / 4);

  /** @param {RowLayout} layout */
  function placesOf(layout) {
    const places = lengths.map(() => ({ row: 0, position: 0, start: 0 }));
    rowsOf(layout).forEach((facilities, row) => {
      let start = 0;
      facilities.forEach((facility, position) => {
        if (!Array.isArray(layout)) start = layout.starts[facility];
        places[facility] = { row, position, start };
        start += lengths[facility] + clearance;
      });
    });
    return places;
  }

  /** @param {RowLayout} one @param {RowLayout} other */
  function moved(one, other) {
    const before = placesOf(other);
    return placesOf(one).map(
      ({ row, start }, x) => row !== before[x].row || Math.abs(start - before[x].start) > tolerance,
    );
  }

  /** @param {{row: number, position: number}} place */
  const positionText = ({ row, position }) => `row ${row + 1}, position ${position + 1}`;

  /**
   * Finds gaps below the clearance. Two facilities that do not move may keep any gap.
   * @param {RowLayout} layout @param {boolean[]} moves
   */
  function narrowGaps(layout, moves) {
    if (Array.isArray(layout)) return [];
    return layout.rows.flatMap((row) =>
      row.slice(1).flatMap((right, k) => {
        const left = row[k];
        const gap = tidy(layout.starts[right] - layout.starts[left] - lengths[left]);
        if (gap >= clearance - 2 * tolerance || !(moves[left] || moves[right])) return [];
        const [apart, least] = [gap, clearance].map((x) => measureText(x, unit));
        const rest = `${apart} from '${names[left]}', less than the clearance of ${least}`;
        return [{ text: `'${names[right]}' is ${rest}.`, facilities: [right, left] }];
      }),
    );
  }

  /** @param {RowLayout} layout @param {ReturnType<typeof placesOf>} places */
  function faultsOf(layout, places) {
    const [rows, moves] = [rowsOf(layout), current ? moved(layout, current) : places.map(Boolean)];
    /** @param {number} facility @param {string} rule */
    const fault = (facility, rule) => ({
      text: `'${names[facility]}' is at ${positionText(places[facility])}, but ${rule}.`,
      facilities: [facility],
    });
    return [
      ...first.filter((x) => places[x].position).map((x) => fault(x, "must begin a row")),
      ...last
        .filter((x) => rows[places[x].row].at(-1) !== x)
        .map((x) => fault(x, "must end a row")),
      ...fixed
        .filter(([facility, row, position]) => rows[row][position] !== facility)
        .map(([x, row, position]) => fault(x, `is fixed at ${positionText({ row, position })}`)),
      ...stay.filter((x) => moves[x]).map((x) => fault(x, "must stay where it is")),
      ...narrowGaps(layout, moves),
    ];
  }

  /** @param {number[]} values @param {number} wanted */
  function nearest(values, wanted) {
    const distances = values.map((value) => Math.abs(value - wanted));
    return distances.indexOf(Math.min(...distances));
  }

  /**
   * Moves a facility in a layout without gaps.
   * @param {number[][]} layout @param {number} facility @param {number} row
   * @param {(starts: number[]) => number} choose Picks a position, given where each would start.
   */
  function inserted(layout, facility, row, choose) {
    const rest = layout.map((facilities) => facilities.filter((other) => other !== facility));
    const starts = [0];
    for (const other of rest[row])
      starts.push(starts[starts.length - 1] + lengths[other] + clearance);
    rest[row].splice(choose(starts), 0, facility);
    return rest;
  }

  /**
   * Moves a facility in a layout with gaps.
   * @param {{rows: number[][], starts: number[]}} layout @param {number} facility
   * @param {number} row @param {number} wanted Where the facility should start.
   * @param {number} reach The facility snaps to a neighbour within this distance.
   */
  function placed(layout, facility, row, wanted, reach) {
    const rows = layout.rows.map((facilities) => facilities.filter((other) => other !== facility));
    const [own, starts] = [rows[row], [...layout.starts]];
    const middle = wanted + lengths[facility] / 2;
    const position = own.filter((x) => starts[x] + lengths[x] / 2 < middle).length;
    /** @param {number} x */
    const behind = (x) => tidy(starts[x] + lengths[x] + clearance);
    const least = position ? behind(own[position - 1]) : Math.min(0, ...starts);
    const most =
      position < own.length ? tidy(starts[own[position]] - clearance - lengths[facility]) : 1e99;
    const stop = [least, most].find((x) => Math.abs(x - wanted) < reach) ?? tidy(wanted);
    starts[facility] = Math.max(least, Math.min(stop, most));
    own.splice(position, 0, facility);
    for (
      let k = position + 1;
      k < own.length && starts[own[k]] < behind(own[k - 1]) - tolerance;
      k++
    ) {
      starts[own[k]] = behind(own[k - 1]);
    }
    return { rows, starts };
  }

  return {
    movesFreely: false,
    measured(layout) {
      const places = placesOf(layout);
      /** @type {Box[]} */
      const boxes = places.map(({ row, start }, x) => ({
        centre: [start + lengths[x] / 2, rowCentres[row]],
        sides: [lengths[x], depths[x]],
      }));
      /** @param {number} x */
      const place = (x) => [
        places[x].row + 1,
        places[x].position + 1,
        tidy(places[x].start),
        lengths[x],
      ];
      return {
        boxes,
        distance: (a, b) =>
          Math.abs(boxes[a].centre[0] - boxes[b].centre[0]) +
          rowGap * Math.abs(places[a].row - places[b].row),
        placementCost: 0,
        faults: faultsOf(layout, places),
        format: Array.isArray(layout) ? undefined : problem.formatWithGaps,
        order: rowsOf(layout).flat(),
        place,
        tableCells: place,
        placeText: (x) => `${positionText(places[x])}, at ${numberText(places[x].start)}`,
        pin: (x) => place(x).slice(0, 2),
      };
    },
    moved,
    dragged(layout, facility, [x, y], reach, earlier) {
      const [row, wanted] = [nearest(rowCentres, y), x - lengths[facility] / 2];
      if (Array.isArray(layout)) {
        return inserted(layout, facility, row, (starts) => nearest(starts, wanted));
      }
      const places = earlier.map((previous) => placesOf(previous)[facility]);
      const previous = places.find((x) => x.row === row && Math.abs(x.start - wanted) < reach);
      const rounded = Math.round(wanted / grid) * grid;
      const next = placed(layout, facility, row, previous?.start ?? rounded, previous ? 0 : reach);
      // A facility that returns to its place keeps its old gaps, even narrow ones.
      return previous === places[0] ? layout : next;
    },
    stepped(layout, facility, [across, down], isFar) {
      const { row, position, start } = placesOf(layout)[facility];
      const next = Math.min(Math.max(row + down, 0), rowCentres.length - 1);
      if (!Array.isArray(layout)) {
        const step = across * grid * (isFar ? 10 : 1);
        const nudged = placed(layout, facility, next, start + step, 0);
        const neighbour = layout.rows[row][position + across];
        if (down || neighbour === undefined || moved(nudged, layout)[facility]) return nudged;
        // A facility that already touches its neighbour jumps past it.
        const middle = layout.starts[neighbour] + lengths[neighbour] / 2;
        return placed(layout, facility, row, middle - lengths[facility] / 2 + step, 0);
      }
      return inserted(layout, facility, next, (starts) =>
        down ? nearest(starts, start) : Math.max(position + across, 0),
      );
    },
  };
}
