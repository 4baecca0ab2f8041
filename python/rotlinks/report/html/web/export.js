// What leaves the page: the edited plan, and the command that solves it again.
import { find } from "./elements.js";
import { terms } from "./problem.js";

/**
 * Each edit gets a name of its own. A browser would save a second download of one name as
 * "name (1)", and the command would then solve the first.
 * @param {Plan} plan @param {number[]} pins
 */
function fileName(plan, pins) {
  const text = JSON.stringify([plan.order.map((x) => [x, plan.place(x)]), pins]);
  let hash = 0;
  for (let k = 0; k < text.length; k++) hash = (hash * 31 + text.charCodeAt(k)) % 1_048_573;
  return `edited-plan-${hash.toString(16).padStart(5, "0")}.json`;
}

/** Saves the page's own problem with this layout and these pins. @param {Plan} plan @param {number[]} pins */
export function download(plan, pins) {
  const { format, version, unit, layout, problem } = JSON.parse(
    find(document, "#layout").textContent ?? "",
  );
  const sample = layout[terms.names[0]];
  /** A location's name, or the measures under the keys of the saved places. @param {number} x */
  const placeOf = (x) => {
    const measures = plan.place(x);
    if (typeof sample === "string") return measures[0];
    return Object.fromEntries(Object.keys(sample).map((key, k) => [key, measures[k]]));
  };
  const saved = {
    format,
    version,
    layout_format: plan.hasGaps ? terms.formats.withGaps : terms.formats.plain,
    unit,
    cost: plan.cost,
    layout: Object.fromEntries(plan.order.map((x) => [terms.names[x], placeOf(x)])),
    pins: pins.map((x) => terms.names[x]),
    problem,
  };
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(new Blob([JSON.stringify(saved)], { type: "application/json" })),
    download: fileName(plan, pins),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The advice and the command for solving again. @param {Plan} plan @param {number[]} pins */
export function solvingAgain(plan, pins) {
  const faulty = pins.find((x) => plan.faults.some((fault) => fault.facilities.includes(x)));
  let hint = pins.length ? "" : "Select a facility and press Pin to keep it where it is. ";
  if (faulty !== undefined) {
    hint = `'${terms.names[faulty]}' is pinned where it breaks a rule. A pin overrides its own fixed place or end of a row, but the solver refuses any other clash. `;
  }
  // The new report must not overwrite the one that is open.
  const out = location.pathname.endsWith("plan-again.html") ? "plan-again-2" : "plan-again";
  const alternatives = terms.tabs.length > 1 ? ` --alternatives ${terms.tabs.length}` : "";
  return {
    advice: `${hint}Press Download, and run this in the folder that the file is saved in:`,
    text: `rotlinks solve ${fileName(plan, pins)}${alternatives} --out ${out}.html`,
  };
}
