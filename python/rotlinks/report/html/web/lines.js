// Draws flows as curves from box to box, or as traffic along their routes, as lines.py does.
import { flows, flowsOf, page, today } from "./problem.js";
import { cellAddress, measureText, numberText } from "./wording.js";

/** @typedef {{class: string, d: string, "stroke-width": number, "stroke-opacity": number}} Stroke */

/** A curve ends at this share of the vector from a box's centre to its edge. */
const REACH = 0.66;
/** Traffic is drawn in this many different widths, each as one path. */
const LEVELS = 32;
/** More curves than this would only hide each other. */
export const MAX_CURVES = 400;
/** This many curves can follow a drag without delay. */
const MAX_DRAGGED_CURVES = 50;
/** With more flows than this, the traffic keeps its scale until a drag ends. */
const MAX_DRAGGED_ROUTES = 1000;

/** @param {number[]} numbers */
const coordinates = (...numbers) => numbers.map((x) => x.toFixed(1)).join(" ");

/** A curve's start, control point and end, as in `_bend`. @param {Box} from @param {Box} to */
function bentCurve(from, to) {
  const vector = [0, 1].map((axis) => to.centre[axis] - from.centre[axis]);
  const length = Math.hypot(...vector) || 1e-9;
  const reaches = [from, to].map(({ sides }) =>
    Math.min(...sides.map((side, axis) => (REACH * side) / 2 / (Math.abs(vector[axis]) + 1e-9))),
  );
  const shares = reaches.map((x) => (x * 0.84) / Math.max(0.84, reaches[0] + reaches[1]));
  const normal = [vector[1] / length, -vector[0] / length];
  const [start, end] = [from, to].map(({ centre, sides }, k) =>
    centre.map(
      (at, axis) =>
        at + (k ? -1 : 1) * shares[k] * vector[axis] + 0.12 * Math.min(...sides) * normal[axis],
    ),
  );
  const bend =
    (0.2 / Math.max(1, length / page.view.boxWidth) ** 0.4) * length * (1 - shares[0] - shares[1]);
  return [start, start.map((at, axis) => (at + end[axis]) / 2 + bend * normal[axis]), end];
}

/**
 * A curve's start, control point and end, as in `_arch`.
 * @param {Box} from @param {Box} to @param {number[]} levels Each y at which boxes are centred.
 */
function arch(from, to, levels) {
  const { arch: highest, extent, scale } = page.view;
  const [along, across] = [0, 1].map((axis) => to.centre[axis] - from.centre[axis]);
  const level = levels.indexOf(from.centre[1]);
  const isAbove =
    level + 1 < levels.length || (levels.length === 1 && (along > 0 || !page.isDirected));
  const sign = isAbove ? -1 : 1;
  const [start, end] = [from, to].map(({ centre, sides }, k) => {
    const towards = k ? -0.5 : 0.5;
    const lean = Math.min(Math.max(along, -0.3 * sides[0]), 0.3 * sides[0]);
    const edge = across ? Math.sign(across) * towards : sign / 2;
    return [centre[0] + lean * towards, centre[1] + edge * sides[1]];
  });
  const [x, y] = start.map((at, axis) => (at + end[axis]) / 2);
  if (across) return [start, [x + 9.6 * Math.sign(across), y], end];
  const span = Math.abs(end[0] - start[0]);
  const isInner = level > 0 && level < levels.length - 1;
  const room = isInner ? 0.35 * (levels[level] - levels[level - 1]) : 0.9 * highest;
  const height =
    3.84 + Math.min(room * Math.min(1, span / (extent[0] * scale[0])) ** 0.5, 0.6 * span);
  return [start, [x, y + 2 * sign * height], end];
}

/** @param {Flow[]} drawn @param {Box[]} boxes The boxes in pixels. @returns {Stroke[]} */
function curves(drawn, boxes) {
  const levels = [...new Set(boxes.map((box) => box.centre[1]))].sort((a, b) => a - b);
  return drawn.toReversed().map(({ source, target, amount }) => {
    const [start, control, end] = page.view.arch
      ? arch(boxes[source], boxes[target], levels)
      : bentCurve(boxes[source], boxes[target]);
    const weight = Math.abs(amount / flows[0].amount) ** 0.7;
    const width = page.view.curveWidth * (0.12 + 0.88 * weight);
    let d = `M${coordinates(...start)}Q${coordinates(...control, ...end)}`;
    if (amount > 0 && page.isDirected) {
      const back = control.map((at, axis) => at - end[axis]);
      const [x, y] = back.map((at) => (at * (4 + 1.8 * width)) / (Math.hypot(...back) || 1));
      d += `M${coordinates(end[0] + x - y / 2, end[1] + y + x / 2)}L${coordinates(...end)}`;
      d += `L${coordinates(end[0] + x + y / 2, end[1] + y - x / 2)}`;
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

/**
 * Merges strokes of about the same width, because each element slows a drag.
 * @param {Stroke[]} strokes
 */
function joined(strokes) {
  /** @type {Map<string, Stroke>} */
  const byLook = new Map();
  for (const stroke of strokes) {
    const look = `${stroke.class} ${Math.round(4 * Math.log(stroke["stroke-width"]))}`;
    byLook.set(look, { ...stroke, d: (byLook.get(look)?.d ?? "") + stroke.d });
  }
  return [...byLook.values()];
}

/** These flows' traffic, lightest first. @param {Evaluation} evaluation @param {Flow[]} some */
function segmentsOf(evaluation, some) {
  return evaluation.traffic?.(some).sort((a, b) => a.load - b.load) ?? [];
}

/** The tabs before and after share a scale, so that less traffic looks like less. */
const mostToday = (today && segmentsOf(today, flows).at(-1)?.load) ?? 0;
/** The traffic of all flows, hidden ones too, which sets the scale. @type {Segment[]} */
let wholeTraffic = [];

/**
 * The segments that may be called the busiest: those in aisles, or all if there are none.
 * @param {Segment[]} segments
 */
function mainSegments(segments) {
  const aisles = segments.filter((segment) => segment.isInAisle);
  return aisles.length ? aisles : segments;
}

/** @param {Segment[]} segments @param {Segment[]} whole All flows' traffic. @returns {Stroke[]} */
function traffic(segments, whole) {
  const { scale, trafficWidth } = page.view;
  const [most, busiest] = [whole, mainSegments(whole)].map((some) => some.at(-1)?.load ?? 1);
  const purple = new Set(mainSegments(segments).filter(({ load }) => load >= (1 - 1e-9) * busiest));
  /** The paths by their width, which is negative for the busiest. @type {Map<number, string>} */
  const paths = new Map();
  for (const segment of [...segments.filter((x) => !purple.has(x)), ...purple]) {
    const { from, to, load } = segment;
    const level = (purple.has(segment) ? -1 : 1) * Math.ceil((LEVELS * load) / most - 1e-9);
    const [start, end] = [from, to].map(([x, y]) => coordinates(x * scale[0], y * scale[1]));
    paths.set(level, `${paths.get(level) ?? ""}M${start}L${end}`);
  }
  return [...paths].map(([level, d]) => ({
    class: level < 0 ? "traffic busiest" : "traffic",
    d,
    "stroke-width": (trafficWidth * Math.min(1, most / mostToday) * Math.abs(level)) / LEVELS,
    "stroke-opacity": 1,
  }));
}

/**
 * The strokes, and the remark that explains them. A facility that is pointed at shows its light
 * flows too, unless the user has hidden more flows than were hidden at first.
 * @param {Evaluation} evaluation @param {Box[]} boxes The boxes in pixels. @param {Focus} focus
 */
export function linesOf(evaluation, boxes, { pointed, shown, held }) {
  const isAll = pointed !== null && !evaluation.traffic && shown >= page.view.curveCount;
  const own =
    pointed === null
      ? flows.slice(0, shown)
      : flowsOf[pointed].filter((k) => isAll || k < shown).map((k) => flows[k]);
  const curved = evaluation.traffic ? own.filter((flow) => flow.amount < 0) : own;
  const drawn = curved.slice(0, held ? MAX_DRAGGED_CURVES : MAX_CURVES);
  const strokes = held ? joined(curves(drawn, boxes)) : curves(drawn, boxes);
  const count = (evaluation.traffic ? own : drawn).length;
  const all = (pointed === null ? flows : flowsOf[pointed]).length;
  const which = count < all ? `${numberText(count)} heaviest of ${numberText(all)} ` : "";
  const whose = `the ${which}flows${pointed === null ? "" : ` of ${page.names[pointed]}`}`;
  const remarks = [`Lines show ${whose}; thicker is heavier.`];
  if (evaluation.traffic) {
    const segments = segmentsOf(evaluation, own);
    if (!held || flows.length <= MAX_DRAGGED_ROUTES) {
      wholeTraffic = own.length < flows.length ? segmentsOf(evaluation, flows) : segments;
    }
    strokes.unshift(...traffic(segments, wholeTraffic));
    remarks[0] = `Lines show the traffic of ${whose}, as wide as its load.`;
    for (const { from, to, load } of mainSegments(segments).slice(-1)) {
      const where = `between ${cellAddress(from)} and ${cellAddress(to)}`;
      remarks.push(`The busiest stretch, ${where}, carries ${measureText(load, page.units.flow)}.`);
    }
  }
  if (drawn.some((flow) => flow.amount < 0)) remarks.push("Dotted red: keep apart.");
  return { strokes, remark: flows.length ? remarks.join(" ") : "" };
}
