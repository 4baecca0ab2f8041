// Zooms the floor by resizing it, and pans it by scrolling its viewport.
import { find } from "./elements.js";
import { page } from "./problem.js";

/** At first, three facilities in four are at least this many pixels long, to hold their names. */
const LEGIBLE = 34;
/** The greatest zoom, as a multiple of the floor's natural size. */
const LARGEST = 5;

/** @param {HTMLElement} figure */
export function zoomIn(figure) {
  const [viewport, stage] = [find(figure, ".viewport"), find(figure, ".stage")];
  const [width, height] = [0, 1].map((axis) => page.view.extent[axis] * page.view.scale[axis]);
  // Boxes in rows may all have one depth, so only their width counts.
  const sides = page.view.arch ? ["width"] : ["width", "height"];
  const shares = [...stage.querySelectorAll(".boxes rect")]
    .map((box) => Math.max(...sides.map((x) => Number(box.getAttribute(x)))) / width)
    .sort((a, b) => a - b);
  const legible = Math.min(LEGIBLE / shares[shares.length >> 2], width);
  let isZoomedByUser = false;

  /** The width at which the whole floor is visible. */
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

  /** Scrolls to the facilities, so that a mostly empty floor does not open on its empty part. */
  function showFacilities() {
    const boxes = [...stage.querySelectorAll(".facility")].map((x) => x.getBoundingClientRect());
    const frame = viewport.getBoundingClientRect();
    /** @param {"left" | "top"} edge */
    const offset = (edge) => Math.min(...boxes.map((box) => box[edge])) - frame[edge] - 2 * LEGIBLE;
    viewport.scrollBy(offset("left"), offset("top"));
  }

  let isOpen = false;
  new ResizeObserver(() => {
    if (isZoomedByUser || !viewport.offsetWidth) return;
    resize(Math.max(fitting(), legible));
    if (!isOpen) showFacilities();
    isOpen = true;
  }).observe(figure);

  return {
    /** @param {number} factor @param {Point} [about] The point on the screen that stays in place. */
    by(factor, about) {
      const [frame, before] = [viewport.getBoundingClientRect(), stage.getBoundingClientRect()];
      const [x, y] = about ?? [frame.left + frame.width / 2, frame.top + frame.height / 2];
      isZoomedByUser = true;
      resize(Math.min(Math.max(before.width * factor, 0.5 * fitting()), LARGEST * width));
      const after = stage.getBoundingClientRect();
      const grown = after.width / before.width;
      viewport.scrollBy(
        after.left + grown * (x - before.left) - x,
        after.top + grown * (y - before.top) - y,
      );
    },

    fit() {
      isZoomedByUser = true;
      resize(fitting());
    },

    /** @param {number} x @param {number} y */
    pan: (x, y) => viewport.scrollBy(-x, -y),
  };
}
