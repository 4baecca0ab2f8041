// The size of the floor in its window. To pan is to scroll.
import { find } from "./elements.js";
import { terms } from "./problem.js";

/** A floor opens so that three facilities in four are so many pixels long, to hold their names. */
const LEGIBLE = 34;
/** Of a floor's natural size. */
const LARGEST = 5;

/** @param {HTMLElement} figure */
export function zoomIn(figure) {
  const [viewport, stage] = [find(figure, ".viewport"), find(figure, ".stage")];
  const [width, height] = [0, 1].map((axis) => terms.view.extent[axis] * terms.view.scale[axis]);
  // In a row, only the length tells facilities apart.
  const sides = terms.view.arch ? ["width"] : ["width", "height"];
  const shares = [...stage.querySelectorAll(".boxes rect")]
    .map((box) => Math.max(...sides.map((x) => Number(box.getAttribute(x)))) / width)
    .sort((a, b) => a - b);
  const legible = Math.min(LEGIBLE / shares[shares.length >> 2], width);
  let isChosen = false;

  /** The width at which all of it shows. */
  function fitting() {
    const style = getComputedStyle(viewport);
    const margin = Number.parseFloat(style.paddingLeft) + Number.parseFloat(style.paddingRight) + 4;
    const room = Number.parseFloat(style.maxHeight) - margin;
    return Math.min(viewport.offsetWidth - margin, (room * width) / height, 1.5 * width);
  }

  /** @param {number} pixels */
  function resize(pixels) {
    stage.style.width = `${pixels}px`;
  }

  /** A floor that is mostly empty must not open on its empty part. */
  function showFacilities() {
    const boxes = [...stage.querySelectorAll(".facility")].map((x) => x.getBoundingClientRect());
    const frame = viewport.getBoundingClientRect();
    /** @param {"left" | "top"} edge */
    const way = (edge) => Math.min(...boxes.map((box) => box[edge])) - frame[edge] - 2 * LEGIBLE;
    viewport.scrollBy(way("left"), way("top"));
  }

  let isOpen = false;
  new ResizeObserver(() => {
    if (isChosen || !viewport.offsetWidth) return;
    resize(Math.max(fitting(), legible));
    if (!isOpen) showFacilities();
    isOpen = true;
  }).observe(figure);

  return {
    /** @param {number} factor @param {Point} [about] What stays in place, on the screen. */
    by(factor, about) {
      const [frame, before] = [viewport.getBoundingClientRect(), stage.getBoundingClientRect()];
      const [x, y] = about ?? [frame.left + frame.width / 2, frame.top + frame.height / 2];
      isChosen = true;
      resize(Math.min(Math.max(before.width * factor, 0.5 * fitting()), LARGEST * width));
      const after = stage.getBoundingClientRect();
      const grown = after.width / before.width;
      viewport.scrollBy(
        after.left + grown * (x - before.left) - x,
        after.top + grown * (y - before.top) - y,
      );
    },

    fit() {
      isChosen = true;
      resize(fitting());
    },

    /** @param {number} x @param {number} y */
    pan: (x, y) => viewport.scrollBy(-x, -y),
  };
}
