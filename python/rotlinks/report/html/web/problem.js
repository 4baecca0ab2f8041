// The problem of this page, whatever its kind, and the cost of a layout.
import { blockKind } from "./blocks.js";
import { cellKind } from "./cells.js";
import { find } from "./elements.js";
import { rowKind } from "./rows.js";

/** @type {Terms} */
export const terms = JSON.parse(find(document, "#terms").textContent ?? "");

/** @type {Flow[]} */
export const flows = terms.flows[2].map((amount, k) => ({
  source: terms.flows[0][k],
  target: terms.flows[1][k],
  amount,
}));

/** For each facility, the numbers of its flows. @type {number[][]} */
export const flowsOf = terms.names.map(() => []);
flows.forEach(({ source, target }, k) => {
  for (const facility of new Set([source, target])) flowsOf[facility].push(k);
});

/** @returns {Kind<unknown>} */
function kindOf(/** @type {Terms} */ { problem, names, units, current }) {
  if (problem.kind === "cells") return cellKind(problem, names);
  return problem.kind === "rows"
    ? rowKind(problem, names, units.length, /** @type {RowLayout | null} */ (current))
    : blockKind(problem, names, units.length);
}

export const kind = kindOf(terms);

/** @param {unknown} layout @returns {Plan} */
export function planOf(layout) {
  const arrangement = kind.measured(layout);
  const moved = kind.moved(layout, terms.current ?? layout);
  const moveCost = (terms.moveCosts ?? []).reduce((sum, x, k) => sum + (moved[k] ? x : 0), 0);
  const ways = new Float64Array(flows.length);
  let [travel, score] = [0, 0];
  for (let k = 0; k < flows.length; k++) {
    ways[k] = arrangement.distance(flows[k].source, flows[k].target);
    if (flows[k].amount > 0) travel += flows[k].amount * ways[k];
    else score -= flows[k].amount * ways[k];
  }
  const cost = arrangement.siteCost + moveCost + travel - score;
  return { ...arrangement, cost, travel, score, moveCost, moved, ways };
}

export const today = terms.current ? planOf(terms.current) : null;
