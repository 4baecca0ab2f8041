// The problem of this page, whatever its kind, and the cost of a layout.
import { blockKind } from "./blocks.js";
import { cellKind } from "./cells.js";
import { find } from "./elements.js";
import { rowKind } from "./rows.js";

/** @type {PageData} */
export const page = JSON.parse(find(document, "#page-data").textContent ?? "");

/** @type {Flow[]} */
export const flows = page.flows[2].map((amount, k) => ({
  source: page.flows[0][k],
  target: page.flows[1][k],
  amount,
}));

/** For each facility, the indices of its flows in `flows`. @type {number[][]} */
export const flowsOf = page.names.map(() => []);
flows.forEach(({ source, target }, k) => {
  for (const facility of new Set([source, target])) flowsOf[facility].push(k);
});

/** @returns {Kind<unknown>} */
function kindOf(/** @type {PageData} */ { problem, names, units, current }) {
  if (problem.kind === "cells") return cellKind(problem, names);
  return problem.kind === "rows"
    ? rowKind(problem, names, units.length, /** @type {RowLayout | null} */ (current))
    : blockKind(problem, names, units.length);
}

export const kind = kindOf(page);

/** @param {unknown} layout @returns {Evaluation} */
export function evaluate(layout) {
  const measured = kind.measured(layout);
  const moved = kind.moved(layout, page.current ?? layout);
  const moveCost = (page.moveCosts ?? []).reduce((sum, x, k) => sum + (moved[k] ? x : 0), 0);
  const distances = new Float64Array(flows.length);
  let [travel, score] = [0, 0];
  for (let k = 0; k < flows.length; k++) {
    distances[k] = measured.distance(flows[k].source, flows[k].target);
    if (flows[k].amount > 0) travel += flows[k].amount * distances[k];
    else score -= flows[k].amount * distances[k];
  }
  const cost = measured.placementCost + moveCost + travel - score;
  return { ...measured, cost, travel, score, moveCost, moved, distances };
}

export const today = page.current ? evaluate(page.current) : null;
