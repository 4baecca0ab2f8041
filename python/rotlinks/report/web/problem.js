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
function kindOf(/** @type {Terms} */ { problem, names, units }) {
  if (problem.kind === "cells") return cellKind(problem, names);
  return problem.kind === "rows"
    ? rowKind(problem, names)
    : blockKind(problem, names, units.length);
}

export const kind = kindOf(terms);

/** @param {unknown} layout @returns {Plan} */
export function planOf(layout) {
  const arrangement = kind.measured(layout);
  const moved = kind.moved(layout, terms.current ?? layout);
  const moveCost = (terms.moveCosts ?? []).reduce((sum, x, k) => sum + (moved[k] ? x : 0), 0);
  const ways = new Float64Array(flows.length);
  let cost = arrangement.siteCost + moveCost;
  for (let k = 0; k < flows.length; k++) {
    ways[k] = arrangement.distance(flows[k].source, flows[k].target);
    cost += flows[k].amount * ways[k];
  }
  return { ...arrangement, cost, moveCost, moved, ways };
}

export const today = terms.current ? planOf(terms.current) : null;
