// Downloads the edited plan, and writes the command that solves it again.
import { find } from "./elements.js";
import { page } from "./problem.js";

/**
 * Each edit gets its own file name. A browser would save a second download of one name as
 * "name (1)", and the command would then solve the first.
 * @param {Evaluation} evaluation @param {number[]} pins
 */
function fileName(evaluation, pins) {
  const text = JSON.stringify([evaluation.order.map((x) => [x, evaluation.place(x)]), pins]);
  let hash = 0;
  for (let k = 0; k < text.length; k++) hash = (hash * 31 + text.charCodeAt(k)) % 1_048_573;
  return `edited-plan-${hash.toString(16).padStart(5, "0")}.json`;
}

/**
 * Saves the page's problem with this layout and these pins.
 * @param {Evaluation} evaluation @param {number[]} pins
 */
export function download(evaluation, pins) {
  const { format, version, unit, layout, problem } = JSON.parse(
    find(document, "#layout").textContent ?? "",
  );
  const sample = layout[page.names[0]];
  /** A location's name, or numbers under the same keys as the saved places. @param {number} x */
  const placeOf = (x) => {
    const measures = evaluation.place(x);
    if (typeof sample === "string") return measures[0];
    return Object.fromEntries(Object.keys(sample).map((key, k) => [key, measures[k]]));
  };
  const saved = {
    format,
    version,
    layout_format: evaluation.format ?? page.layoutFormat,
    unit,
    cost: evaluation.cost,
    layout: Object.fromEntries(evaluation.order.map((x) => [page.names[x], placeOf(x)])),
    pins: pins.map((x) => page.names[x]),
    problem,
  };
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(new Blob([JSON.stringify(saved)], { type: "application/json" })),
    download: fileName(evaluation, pins),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * The command for solving again, and the advice that goes with it.
 * @param {Evaluation} evaluation @param {number[]} pins
 */
export function solveCommand(evaluation, pins) {
  const faulty = pins.find((x) => evaluation.faults.some((fault) => fault.facilities.includes(x)));
  let hint = pins.length ? "" : "Select a facility and press Pin to keep it where it is. ";
  if (faulty !== undefined) {
    hint = `'${page.names[faulty]}' is pinned where it breaks a rule. The solver will move free facilities out of its way, but refuses a clash with a wall or a fixed one. `;
  }
  // The new report must not overwrite the one that is open.
  const out = location.pathname.endsWith("plan-again.html") ? "plan-again-2" : "plan-again";
  const alternatives = page.tabs.length > 1 ? ` --alternatives ${page.tabs.length}` : "";
  return {
    advice: `${hint}Press Download, and run this in the folder that the file is saved in:`,
    text: `rotlinks solve ${fileName(evaluation, pins)}${alternatives} --out ${out}.html`,
  };
}
