// A table that follows the edits. The browser lays out every row after any change, so during a
// drag the table has only the rows that are visible.
import { find, setChildren, setText } from "./elements.js";
import { numberText } from "./wording.js";

/** The least height of a row, in pixels. */
const ROW_PIXELS = 24;
/** These extra rows are written because the content above the table may shrink. */
const SPARE_ROWS = 2;

/**
 * @param {HTMLElement} section
 * @param {(evaluation: Evaluation) => number[]} entriesOf
 * @param {(evaluation: Evaluation, entry: number, row: number) => (string | number)[]} valuesOf
 */
export function liveTable(section, entriesOf, valuesOf) {
  const body = find(section, "tbody");
  const heads = [...section.querySelectorAll("th")];
  /** The values last written to each row. @type {WeakMap<Element, (string | number)[]>} */
  const written = new WeakMap();
  /** The evaluation that the table shows in full, if any. @type {Evaluation | null} */
  let complete = null;

  /** @param {Element} row @param {(string | number)[]} values */
  function write(row, values) {
    if (written.get(row)?.every((value, k) => value === values[k])) return;
    written.set(row, values);
    setChildren(row, "td", values, (cell, value) => {
      setText(cell, typeof value === "number" ? numberText(value) : value);
      if (typeof value === "number" && !cell.className) cell.className = "number";
    });
  }

  return {
    /** Measures the visible part. Call it before any change, or it forces an extra page layout. */
    measure: () => ({
      rows:
        Math.ceil((window.innerHeight - body.getBoundingClientRect().top) / ROW_PIXELS) +
        SPARE_ROWS,
      height: section.offsetHeight,
      widths: heads.map((head) => Number.parseFloat(getComputedStyle(head).width)),
    }),

    /**
     * @param {Evaluation} evaluation
     * @param {{rows: number, height: number, widths: number[]}} [viewport] Limits the rows.
     */
    show(evaluation, viewport) {
      if (evaluation === complete || (viewport && viewport.rows < 1)) return;
      const entries = entriesOf(evaluation);
      // The table keeps its size, so that nothing jumps.
      if (complete || !viewport) {
        section.style.minHeight = viewport ? `${viewport.height}px` : "";
        heads.forEach((head, k) => {
          head.style.minWidth = viewport?.widths[k] ? `${viewport.widths[k]}px` : "";
        });
      }
      complete = viewport ? null : evaluation;
      section.hidden = !entries.length;
      setChildren(body, "tr", entries.slice(0, viewport?.rows), (row, entry, at) =>
        write(row, valuesOf(evaluation, entry, at)),
      );
    },
  };
}
