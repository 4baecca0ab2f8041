// The headline figures and the tables, as plan.py has them.
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { flows, flowsOf, terms, today } from "./problem.js";
import { counted, measureText, numberText, shareText } from "./wording.js";

/** @param {HTMLElement} section @param {(string | number)[][]} rows */
function setRows(section, rows) {
  section.hidden = !rows.length;
  setChildren(find(section, "tbody"), "tr", rows, (line, values) => {
    setChildren(line, "td", values, (cell, value) => {
      setText(cell, typeof value === "number" ? numberText(value) : value);
      if (typeof value === "number" && !cell.className) cell.className = "number";
    });
  });
}

/** @param {HTMLElement} list @param {Plan} plan */
export function showFigures(list, { cost, moveCost, moved }) {
  /** Label, amount, unit and what follows it. @type {[string, number, string, string][]} */
  const figures = [];
  const unit = terms.units.cost;
  if (today) figures.push(["Cost before", today.cost, unit, ""]);
  figures.push([today ? "Cost after" : "Cost", cost, unit, ""]);
  if (today && terms.moveCosts) figures.push(["Of which moving", moveCost, unit, ""]);
  if (today) {
    const saving = Math.abs(today.cost - cost) < 1e-12 * Math.abs(cost) ? 0 : today.cost - cost;
    figures.push([
      "Saving",
      saving,
      unit,
      today.cost > 0 ? ` (${shareText(saving / today.cost)})` : "",
    ]);
    figures.push(["Facilities to move", moved.filter(Boolean).length, "", ` of ${moved.length}`]);
  }
  setChildren(list, "div", figures, (figure, [label, amount, own, rest]) => {
    const [value, small] = [document.createElement("data"), document.createElement("small")];
    setText(value, numberText(amount));
    setAttributes(value, { value: String(amount) });
    setText(small, own && ` ${own}`);
    setText(find(figure, "dt"), label);
    find(figure, "dd").replaceChildren(value, small, rest);
  });
}

/** @param {HTMLElement} editor @param {Plan} plan */
export function showTables(editor, plan) {
  const { names, moveCosts, listedFlows } = terms;
  const moves = [...names.keys()]
    .filter((x) => plan.moved[x])
    .map((x) => [
      names[x],
      today?.told(x) ?? "",
      plan.told(x),
      ...(moveCosts ? [moveCosts[x]] : []),
    ]);
  setRows(find(editor, ".listing.moves"), moves);
  const heaviest = flows.slice(0, listedFlows).map(({ source, target, amount }, k) => {
    const ways = [...(today ? [today.ways[k]] : []), plan.ways[k]];
    return [names[source], names[target], amount, ...ways, amount * plan.ways[k]];
  });
  setRows(find(editor, ".listing.flows"), heaviest);
  const places = plan.order.map((x, k) => {
    const own = plan.listed(x);
    return [...(own.length > 1 ? [k + 1] : []), names[x], ...own];
  });
  setRows(find(editor, ".listing.places"), places);
}

/** What a facility's flows cost. @param {Plan} plan @param {number} facility */
export function facilityText(plan, facility) {
  const own = flowsOf[facility];
  const cost = own.reduce((sum, k) => sum + flows[k].amount * plan.ways[k], 0);
  const share = plan.cost > 0 ? `, ${shareText(cost / plan.cost)} of the cost` : "";
  const amount = measureText(cost, terms.units.cost);
  return `${terms.names[facility]} · ${plan.told(facility)} · ${counted(own.length, "flow")}, ${amount}${share}.`;
}
