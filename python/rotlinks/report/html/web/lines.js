// The flows as curves from box to box, or as traffic where they are walked, as in lines.py.
import { flows, flowsOf, terms, today } from "./problem.js";
import { cellAddress, measureText, numberText } from "./wording.js";

/** @typedef {{class: string, d: string, "stroke-width": number, "stroke-opacity": number}} Stroke */
/** @typedef {[Point, Point, number]} Stretch Its ends and its load. */

/** A curve ends at this share of the way from a box's centre to its edge. */
const REACH = 0.66;
/** Traffic is drawn in so many widths. */
const LEVELS = 32;
/** More curves than so many would show nothing more. */
export const MOST_CURVES = 400;
/** So many follow a drag without delay. */
const MOST_DRAGGED_CURVES = 50;
/** With more flows, the traffic keeps its scale until a drag ends. */
const MOST_DRAGGED_WALKS = 1000;

/** @param {number[]} numbers */
const spelt = (...numbers) => numbers.map((x) => x.toFixed(1)).join(" ");

/** Its start, its control point and its end. @param {Box} from @param {Box} to */
function bow(from, to) {
  const way = [0, 1].map((axis) => to.centre[axis] - from.centre[axis]);
  const length = Math.hypot(...way) || 1e-9;
  const reaches = [from, to].map(({ sides }) =>
    Math.min(...sides.map((side, axis) => (REACH * side) / 2 / (Math.abs(way[axis]) + 1e-9))),
  );
  const shares = reaches.map((x) => (x * 0.84) / Math.max(0.84, reaches[0] + reaches[1]));
  const normal = [way[1] / length, -way[0] / length];
  const [start, end] = [from, to].map(({ centre, sides }, k) =>
    centre.map(
      (at, axis) =>
        at + (k ? -1 : 1) * shares[k] * way[axis] + 0.12 * Math.min(...sides) * normal[axis],
    ),
  );
  const bend =
    (0.2 / Math.max(1, length / terms.view.side) ** 0.4) * length * (1 - shares[0] - shares[1]);
  return [start, start.map((at, axis) => (at + end[axis]) / 2 + bend * normal[axis]), end];
}

/** @param {Box} from @param {Box} to @param {number[]} lanes Those in use. */
function arch(from, to, lanes) {
  const { arch: highest, extent, scale } = terms.view;
  const [along, across] = [0, 1].map((axis) => to.centre[axis] - from.centre[axis]);
  const lane = lanes.indexOf(from.centre[1]);
  const isAbove = lane + 1 < lanes.length || (lanes.length === 1 && (along > 0 || terms.hasLinks));
  const sign = isAbove ? -1 : 1;
  const [start, end] = [from, to].map(({ centre, sides }, k) => {
    const towards = k ? -0.5 : 0.5;
    const lean = Math.min(Math.max(along, -0.3 * sides[0]), 0.3 * sides[0]);
    const edge = across ? Math.sign(across) * towards : sign / 2;
    return [centre[0] + lean * towards, centre[1] + edge * sides[1]];
  });
  const [x, y] = start.map((at, axis) => (at + end[axis]) / 2);
  if (across) return [start, [x + 9.6 * Math.sign(across), y], end];
  const way = Math.abs(end[0] - start[0]);
  const isInner = lane > 0 && lane < lanes.length - 1;
  const room = isInner ? 0.35 * (lanes[lane] - lanes[lane - 1]) : 0.9 * highest;
  const height =
    3.84 + Math.min(room * Math.min(1, way / (extent[0] * scale[0])) ** 0.5, 0.6 * way);
  return [start, [x, y + 2 * sign * height], end];
}

/** @param {Flow[]} drawn @param {Box[]} boxes In pixels. @returns {Stroke[]} */
function curves(drawn, boxes) {
  const lanes = [...new Set(boxes.map((box) => box.centre[1]))].sort((a, b) => a - b);
  return drawn.toReversed().map(({ source, target, amount }) => {
    const [start, control, end] = terms.view.arch
      ? arch(boxes[source], boxes[target], lanes)
      : bow(boxes[source], boxes[target]);
    const weight = Math.abs(amount / flows[0].amount) ** 0.7;
    const width = terms.view.boldest * (0.12 + 0.88 * weight);
    let d = `M${spelt(...start)}Q${spelt(...control, ...end)}`;
    if (amount > 0 && !terms.hasLinks) {
      const back = control.map((at, axis) => at - end[axis]);
      const [x, y] = back.map((at) => (at * (4 + 1.8 * width)) / (Math.hypot(...back) || 1));
      d += `M${spelt(end[0] + x - y / 2, end[1] + y + x / 2)}L${spelt(...end)}`;
      d += `L${spelt(end[0] + x + y / 2, end[1] + y - x / 2)}`;
    }
    const opacity = 0.35 + 0.45 * weight;
    return {
      class: amount > 0 ? "flow" : "apart",
      d,
      "stroke-width": width,
      "stroke-opacity": opacity,
    };
  });
}

/** Those of about one width as one, since each element costs a drag time. @param {Stroke[]} strokes */
function joined(strokes) {
  /** @type {Map<string, Stroke>} */
  const byLook = new Map();
  for (const stroke of strokes) {
    const look = `${stroke.class} ${Math.round(4 * Math.log(stroke["stroke-width"]))}`;
    byLook.set(look, { ...stroke, d: (byLook.get(look)?.d ?? "") + stroke.d });
  }
  return [...byLook.values()];
}

/** @param {Plan} plan @param {Flow[]} some @returns {Stretch[]} The lightest first. */
function walked(plan, some) {
  return plan.traffic?.(some).sort((a, b) => a[2] - b[2]) ?? [];
}

/** Before and after have one scale, so that less traffic looks like less. */
const mostToday = (today && walked(today, flows).at(-1)?.[2]) ?? 0;
/** That of all flows, which sets the scale. @type {Stretch[]} */
let wholeTraffic = [];

/** Where there are aisles, the way to a door is not the busiest. @param {Stretch[]} stretches */
function mainWays(stretches) {
  const rows = terms.problem.kind === "cells" ? terms.problem.map?.rows : [];
  const aisles = stretches.filter(([from, to]) =>
    [from, to].every(([x, y]) => rows?.[y][x] === "="),
  );
  return aisles.length ? aisles : stretches;
}

/** @param {Stretch[]} stretches @param {Stretch[]} whole Of all flows. @returns {Stroke[]} */
function traffic(stretches, whole) {
  const { scale, widest } = terms.view;
  const [most, busiest] = [whole, mainWays(whole)].map((some) => some.at(-1)?.[2] ?? 1);
  const purple = new Set(mainWays(stretches).filter(([, , load]) => load >= (1 - 1e-9) * busiest));
  /** @type {Map<number, string>} Negative for the busiest. */
  const paths = new Map();
  for (const stretch of [...stretches.filter((x) => !purple.has(x)), ...purple]) {
    const [from, to, load] = stretch;
    const level = (purple.has(stretch) ? -1 : 1) * Math.ceil((LEVELS * load) / most - 1e-9);
    const [start, end] = [from, to].map(([x, y]) => spelt(x * scale[0], y * scale[1]));
    paths.set(level, `${paths.get(level) ?? ""}M${start}L${end}`);
  }
  return [...paths].map(([level, d]) => ({
    class: level < 0 ? "traffic busiest" : "traffic",
    d,
    "stroke-width": (widest * Math.min(1, most / mostToday) * Math.abs(level)) / LEVELS,
    "stroke-opacity": 1,
  }));
}

/**
 * The strokes, and what to say of them. A facility that is pointed at shows its light flows too,
 * unless the reader has hidden more than is usual.
 * @param {Plan} plan @param {Box[]} boxes In pixels. @param {Focus} focus
 */
export function linesOf(plan, boxes, { pointed, shown, held }) {
  const isAll = pointed !== null && !plan.traffic && shown >= terms.view.curves;
  const own =
    pointed === null
      ? flows.slice(0, shown)
      : flowsOf[pointed].filter((k) => isAll || k < shown).map((k) => flows[k]);
  const curved = plan.traffic ? own.filter((flow) => flow.amount < 0) : own;
  const drawn = curved.slice(0, held ? MOST_DRAGGED_CURVES : MOST_CURVES);
  const strokes = held ? joined(curves(drawn, boxes)) : curves(drawn, boxes);
  const count = (plan.traffic ? own : drawn).length;
  const all = (pointed === null ? flows : flowsOf[pointed]).length;
  const which = count < all ? `${numberText(count)} heaviest of ${numberText(all)} ` : "";
  const whose = `the ${which}flows${pointed === null ? "" : ` of ${terms.names[pointed]}`}`;
  const remarks = [`Lines show ${whose}; thicker is heavier.`];
  if (plan.traffic) {
    const stretches = walked(plan, own);
    if (!held || flows.length <= MOST_DRAGGED_WALKS) {
      wholeTraffic = own.length < flows.length ? walked(plan, flows) : stretches;
    }
    strokes.unshift(...traffic(stretches, wholeTraffic));
    remarks[0] = `Lines show the traffic of ${whose}, as wide as its load.`;
    for (const [from, to, load] of mainWays(stretches).slice(-1)) {
      const where = `between ${cellAddress(from)} and ${cellAddress(to)}`;
      remarks.push(
        `The busiest stretch, ${where}, carries ${measureText(load, terms.units.flow)}.`,
      );
    }
  }
  if (drawn.some((flow) => flow.amount < 0)) remarks.push("Dotted red: keep apart.");
  return { strokes, remark: flows.length ? remarks.join(" ") : "" };
}
