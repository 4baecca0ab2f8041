// Redraws the floor, by moving the elements that floor.py wrote.
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { linesOf } from "./lines.js";
import { flows, flowsOf, kind, page } from "./problem.js";

/** The side of a door's mark, in pixels. */
const DOOR = 12;

/** @param {HTMLElement} figure */
export function stageIn(figure) {
  const { low, extent, scale, gap } = page.view;
  const whole = [0, 1].map((axis) => extent[axis] * scale[axis]);
  const rectangles = [...find(figure, ".boxes").children];
  const handles = /** @type {HTMLElement[]} */ ([...find(figure, ".names").children]);
  const [lines, about] = [find(figure, ".lines"), find(figure, ".about-lines")];
  const longestWords = page.names.map((name) =>
    Math.max(...name.split(/\s+/).map((x) => x.length)),
  );
  /** What each facility looked like when it was last drawn. @type {unknown[][]} */
  const drawn = page.names.map(() => []);
  /** The state for which the lines were last drawn. @type {unknown[]} */
  let linesState = [];

  /** @param {number} facility @param {Box} box The box in pixels. @param {string[]} traits */
  function drawFacility(facility, { centre, sides }, traits) {
    const wanted = [traits.join(), ...centre, ...sides];
    if (wanted.every((x, k) => x === drawn[facility][k])) return;
    drawn[facility] = wanted;
    const isDoor = !(sides[0] && sides[1]);
    const own = sides.map((side, axis) => Math.max(side - gap * scale[axis], isDoor ? DOOR : 0));
    const isUpright = !isDoor && own[1] > 1.5 * own[0] && own[0] < 7 * longestWords[facility] + 6;
    const classes = [...traits, isDoor ? "door" : isUpright ? "upright" : ""]
      .filter(Boolean)
      .join(" ");
    const [x, y] = centre.map((at, axis) => at - own[axis] / 2);
    setAttributes(rectangles[facility], { class: classes, x, y, width: own[0], height: own[1] });
    const { style } = handles[facility];
    handles[facility].className = `facility ${classes}`;
    style.left = `${(100 * (x - low[0] * scale[0])) / whole[0]}%`;
    style.top = `${(100 * (y - low[1] * scale[1])) / whole[1]}%`;
    style.width = `${(100 * own[0]) / whole[0]}%`;
    style.height = `${(100 * own[1]) / whole[1]}%`;
    // Smaller facilities lie on top, so that they can be grabbed when they overlap others.
    const share = traits.includes("held") ? 0 : (own[0] * own[1]) / (whole[0] * whole[1]);
    if (kind.movesFreely) style.zIndex = `${Math.round(1e6 * (1 - share))}`;
    style.setProperty("--width", `${own[0] / whole[0]}`);
    style.setProperty("--height", `${own[1] / whole[0]}`);
  }

  /** @param {Point} point @returns {Point} */
  const inPixels = ([x, y]) => [x * scale[0], y * scale[1]];

  return {
    handles,

    /** @param {Evaluation} evaluation @param {Focus} focus */
    draw(evaluation, focus) {
      const { pointed, selected, held, pins, roles } = focus;
      const boxes = evaluation.boxes.map((x) => ({
        centre: inPixels(x.centre),
        sides: inPixels(x.sides),
      }));
      const faulty = new Set(evaluation.faults.flatMap((fault) => fault.facilities));
      const own = pointed === null ? [] : flowsOf[pointed].map((k) => flows[k]);
      const partners = new Set([pointed, ...own.flatMap((flow) => [flow.source, flow.target])]);
      boxes.forEach((box, facility) => {
        const isHeld = facility === held?.facility;
        drawFacility(facility, isHeld ? { ...box, centre: inPixels(held.at) } : box, [
          roles[facility],
          faulty.has(facility) ? "faulty" : "",
          pins.includes(facility) ? "pinned" : "",
          facility === selected ? "selected" : "",
          isHeld ? "held" : "",
          pointed !== null && !partners.has(facility) ? "dimmed" : "",
        ]);
      });
      const wanted = [evaluation, pointed, focus.shown, !held];
      if (wanted.some((x, k) => x !== linesState[k])) {
        const { strokes, remark } = linesOf(evaluation, boxes, focus);
        setChildren(lines, "path", strokes, setAttributes);
        setText(about, remark);
        linesState = wanted;
      }
      for (const role of ["stays", "moves", "fixed"]) {
        find(figure, `.key.${role}`).hidden = !roles.includes(role);
      }
    },

    /** The pointer's place in drawing units. @param {PointerEvent} event @returns {Point} */
    pointAt({ clientX, clientY }) {
      const { left, top, width, height } = find(figure, ".stage").getBoundingClientRect();
      return [
        low[0] + (extent[0] * (clientX - left)) / width,
        low[1] + (extent[1] * (clientY - top)) / height,
      ];
    },

    /** Converts pixels of the screen to drawing units. @param {number} pixels */
    lengthOf: (pixels) => (pixels * extent[0]) / find(figure, ".stage").clientWidth,
  };
}
