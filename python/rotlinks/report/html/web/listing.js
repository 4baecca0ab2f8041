// One table. The browser lays out all its lines for any change, so a drag keeps only those in sight.
import { find, setChildren, setText } from "./elements.js";
import { numberText } from "./wording.js";

/** No line is lower, in pixels. */
const LINE = 24;
/** What is above the table may shrink. */
const SPARE = 2;

/**
 * @param {HTMLElement} section
 * @param {(plan: Plan) => number[]} entriesOf
 * @param {(plan: Plan, entry: number, line: number) => (string | number)[]} valuesOf
 */
export function listingIn(section, entriesOf, valuesOf) {
  const body = find(section, "tbody");
  const heads = [...section.querySelectorAll("th")];
  /** What each line has. @type {WeakMap<Element, (string | number)[]>} */
  const written = new WeakMap();
  /** @type {Plan | null} */
  let whole = null;

  /** @param {Element} line @param {(string | number)[]} values */
  function write(line, values) {
    if (written.get(line)?.every((value, k) => value === values[k])) return;
    written.set(line, values);
    setChildren(line, "td", values, (cell, value) => {
      setText(cell, typeof value === "number" ? numberText(value) : value);
      if (typeof value === "number" && !cell.className) cell.className = "number";
    });
  }

  return {
    /** To be called before the page is changed, as it would have to be laid out for this. */
    measure: () => ({
      lines: Math.ceil((window.innerHeight - body.getBoundingClientRect().top) / LINE) + SPARE,
      height: section.offsetHeight,
      widths: heads.map((head) => Number.parseFloat(getComputedStyle(head).width)),
    }),

    /**
     * @param {Plan} plan
     * @param {{lines: number, height: number, widths: number[]}} [room] For the lines in sight alone.
     */
    show(plan, room) {
      if (plan === whole || (room && room.lines < 1)) return;
      const entries = entriesOf(plan);
      // The table keeps its size, so that nothing jumps.
      if (whole || !room) {
        section.style.minHeight = room ? `${room.height}px` : "";
        heads.forEach((head, k) => {
          head.style.minWidth = room?.widths[k] ? `${room.widths[k]}px` : "";
        });
      }
      whole = room ? null : plan;
      section.hidden = !entries.length;
      setChildren(body, "tr", entries.slice(0, room?.lines), (line, entry, at) =>
        write(line, valuesOf(plan, entry, at)),
      );
    },
  };
}
