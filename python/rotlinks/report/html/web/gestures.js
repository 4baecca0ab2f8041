// Mouse, pen and touch on the floor: one pointer drags a facility or pans, and two pinch.

/**
 * @typedef {object} Handlers
 * @property {(facility: number | null) => void} point
 * @property {(facility: number | null) => void} select
 * @property {(facility: number, grabbed: PointerEvent, now: PointerEvent) => void} drag
 * @property {(isKept: boolean) => void} drop
 * @property {(x: number, y: number) => void} pan
 * @property {(factor: number, about: Point) => void} zoom
 */

/** A pointer that moves fewer pixels than this has clicked, and not dragged. */
const CLICK_PIXELS = 4;

/** @param {HTMLElement} viewport @param {HTMLElement[]} handles @param {Handlers} handlers */
export function listenToPointers(viewport, handles, handlers) {
  /** @type {Map<number, PointerEvent>} */
  const down = new Map();
  /** @type {{event: PointerEvent, facility: number | null, hasMoved: boolean} | null} */
  let grab = null;

  /** @param {Event} event */
  function facilityAt({ target }) {
    const found = handles.findIndex((x) => target instanceof Node && x.contains(target));
    return found < 0 ? null : found;
  }

  /** @param {PointerEvent} a @param {PointerEvent} b */
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

  /** @param {boolean} isKept */
  function release(isKept) {
    if (grab?.hasMoved && grab.facility !== null) handlers.drop(isKept);
    else if (grab && isKept && !grab.hasMoved) handlers.select(grab.facility);
    grab = null;
  }

  viewport.addEventListener("pointerdown", (event) => {
    const isOnScrollBar =
      event.target === viewport &&
      (event.offsetX > viewport.clientWidth || event.offsetY > viewport.clientHeight);
    if (event.button || isOnScrollBar) return;
    down.set(event.pointerId, event);
    if (down.size > 1) release(false);
    else grab = { event, facility: facilityAt(event), hasMoved: false };
  });

  viewport.addEventListener("pointerover", (event) => {
    if (!down.size) handlers.point(facilityAt(event));
  });
  viewport.addEventListener("pointerleave", (event) => {
    if (!down.size && event.pointerType !== "touch") handlers.point(null);
  });

  window.addEventListener("pointermove", (event) => {
    const last = down.get(event.pointerId);
    if (!last) return;
    down.set(event.pointerId, event);
    const [x, y] = [event.clientX - last.clientX, event.clientY - last.clientY];
    const other = [...down.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) {
      handlers.zoom(apart(event, other) / (apart(last, other) || 1), [
        other.clientX,
        other.clientY,
      ]);
      handlers.pan(x / 2, y / 2);
    } else if (grab && (grab.hasMoved || apart(event, grab.event) > CLICK_PIXELS)) {
      // Capturing the pointer spares the browser a hit test on every move.
      if (!grab.hasMoved && grab.facility !== null)
        handles[grab.facility].setPointerCapture(event.pointerId);
      grab.hasMoved = true;
      if (grab.facility !== null) handlers.drag(grab.facility, grab.event, event);
      // For touch, the browser does the scrolling.
      else if (event.pointerType !== "touch") handlers.pan(x, y);
    }
  });

  for (const name of /** @type {const} */ (["pointerup", "pointercancel"])) {
    window.addEventListener(name, (event) => {
      if (down.delete(event.pointerId)) release(name === "pointerup");
    });
  }
  window.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    if (grab) release(false);
    else handlers.select(null);
  });

  /** @param {WheelEvent} event */
  function wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    handlers.zoom(Math.exp(-event.deltaY / 300), [event.clientX, event.clientY]);
  }
  viewport.addEventListener("wheel", wheel, { passive: false });
}
