// Lengths in rows. A facility is put in elsewhere. In a layout with gaps the others keep their
// places, unless it pushes them on.
import { measureText, numberText, roundLength, tidy } from "./wording.js";

/** @param {RowLayout} layout */
const rowsOf = (layout) => (Array.isArray(layout) ? layout : layout.rows);

/**
 * @param {RowTerms} problem @param {string[]} names @param {string} unit
 * @param {RowLayout | null} current @returns {Kind<RowLayout>}
 */
export function rowKind(problem, names, unit, current) {
  const { lengths, depths, lanes, clearance, rowGap, slack, stay, first, last, fixed } = problem;
  const grid = roundLength(Math.min(...lengths) / 4);

  /** @param {RowLayout} layout */
  function spotsOf(layout) {
    const spots = lengths.map(() => ({ row: 0, position: 0, start: 0 }));
    rowsOf(layout).forEach((facilities, row) => {
      let start = 0;
      facilities.forEach((facility, position) => {
        if (!Array.isArray(layout)) start = layout.starts[facility];
        spots[facility] = { row, position, start };
        start += lengths[facility] + clearance;
      });
    });
    return spots;
  }

  /** @param {RowLayout} one @param {RowLayout} other */
  function moved(one, other) {
    const before = spotsOf(other);
    return spotsOf(one).map(
      ({ row, start }, x) => row !== before[x].row || Math.abs(start - before[x].start) > slack,
    );
  }

  /** @param {{row: number, position: number}} spot */
  const spotText = ({ row, position }) => `row ${row + 1}, position ${position + 1}`;

  /** Two that stay may keep any gap. @param {RowLayout} layout @param {boolean[]} moves */
  function narrowGaps(layout, moves) {
    if (Array.isArray(layout)) return [];
    return layout.rows.flatMap((row) =>
      row.slice(1).flatMap((right, k) => {
        const left = row[k];
        const gap = tidy(layout.starts[right] - layout.starts[left] - lengths[left]);
        if (gap >= clearance - 2 * slack || !(moves[left] || moves[right])) return [];
        const [apart, least] = [gap, clearance].map((x) => measureText(x, unit));
        const rest = `${apart} from '${names[left]}', less than the clearance of ${least}`;
        return [{ text: `'${names[right]}' is ${rest}.`, facilities: [right, left] }];
      }),
    );
  }

  /** @param {RowLayout} layout @param {ReturnType<typeof spotsOf>} spots */
  function faultsOf(layout, spots) {
    const [rows, moves] = [rowsOf(layout), current ? moved(layout, current) : spots.map(Boolean)];
    /** @param {number} facility @param {string} rule */
    const fault = (facility, rule) => ({
      text: `'${names[facility]}' is at ${spotText(spots[facility])}, but ${rule}.`,
      facilities: [facility],
    });
    return [
      ...first.filter((x) => spots[x].position).map((x) => fault(x, "must begin a row")),
      ...last.filter((x) => rows[spots[x].row].at(-1) !== x).map((x) => fault(x, "must end a row")),
      ...fixed
        .filter(([facility, row, position]) => rows[row][position] !== facility)
        .map(([x, row, position]) => fault(x, `is fixed at ${spotText({ row, position })}`)),
      ...stay.filter((x) => moves[x]).map((x) => fault(x, "must stay where it is")),
      ...narrowGaps(layout, moves),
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

  /**
   * @param {{rows: number[][], starts: number[]}} layout @param {number} facility
   * @param {number} row @param {number} wanted Where it is to start.
   * @param {number} reach It snaps to a neighbour that is so near.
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
    for (let k = position + 1; k < own.length && starts[own[k]] < behind(own[k - 1]) - slack; k++) {
      starts[own[k]] = behind(own[k - 1]);
    }
    return { rows, starts };
  }

  return {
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
        hasGaps: !Array.isArray(layout),
        order: rowsOf(layout).flat(),
        place,
        listed: place,
        told: (x) => `${spotText(spots[x])}, at ${numberText(spots[x].start)}`,
        pin: (x) => place(x).slice(0, 2),
      };
    },
    moved,
    dragged(layout, facility, [x, y], reach, homes) {
      const [row, wanted] = [nearest(lanes, y), x - lengths[facility] / 2];
      if (Array.isArray(layout)) {
        return inserted(layout, facility, row, (starts) => nearest(starts, wanted));
      }
      const spots = homes.map((home) => spotsOf(home)[facility]);
      const home = spots.find((x) => x.row === row && Math.abs(x.start - wanted) < reach);
      const rounded = Math.round(wanted / grid) * grid;
      const next = placed(layout, facility, row, home?.start ?? rounded, home ? 0 : reach);
      // Back at its own place, it may have a narrow gap again.
      return home === spots[0] ? layout : next;
    },
    stepped(layout, facility, [across, down], isFar) {
      const { row, position, start } = spotsOf(layout)[facility];
      const next = Math.min(Math.max(row + down, 0), lanes.length - 1);
      if (!Array.isArray(layout)) {
        const step = across * grid * (isFar ? 10 : 1);
        const nudged = placed(layout, facility, next, start + step, 0);
        const neighbour = layout.rows[row][position + across];
        if (down || neighbour === undefined || moved(nudged, layout)[facility]) return nudged;
        // Against a neighbour, it goes past.
        const middle = layout.starts[neighbour] + lengths[neighbour] / 2;
        return placed(layout, facility, row, middle - lengths[facility] / 2 + step, 0);
      }
      return inserted(layout, facility, next, (starts) =>
        down ? nearest(starts, start) : Math.max(position + across, 0),
      );
    },
  };
}
