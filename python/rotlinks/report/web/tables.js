// The headline figures and the tables, as plan.py has them.
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { listingIn } from "./listing.js";
import { flows, flowsOf, terms, today } from "./problem.js";
import { counted, measureText, numberText, shareText } from "./wording.js";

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
    const told = find(figure, "dd");
    if (!told.querySelector("data")) {
      told.replaceChildren(...["data", "small", "span"].map((tag) => document.createElement(tag)));
    }
    [numberText(amount), own && ` ${own}`, rest].forEach((text, k) => {
      setText(told.children[k], text);
    });
    setAttributes(told.children[0], { value: String(amount) });
    setText(find(figure, "dt"), label);
  });
}

/** @param {HTMLElement} editor */
export function tablesIn(editor) {
  const { names, moveCosts, listedFlows } = terms;
  return [
    listingIn(
      find(editor, ".listing.moves"),
      (plan) => [...names.keys()].filter((x) => plan.moved[x]),
      (plan, x) => [
        names[x],
        today?.told(x) ?? "",
        plan.told(x),
        ...(moveCosts ? [moveCosts[x]] : []),
      ],
    ),
    listingIn(
      find(editor, ".listing.flows"),
      () => [...flows.slice(0, listedFlows).keys()],
      ({ ways }, k) => {
        const { source, target, amount } = flows[k];
        const both = [...(today ? [today.ways[k]] : []), ways[k]];
        return [names[source], names[target], amount, ...both, amount * ways[k]];
      },
    ),
    listingIn(
      find(editor, ".listing.places"),
      (plan) => plan.order,
      (plan, x, line) => {
        const own = plan.listed(x);
        return [...(own.length > 1 ? [line + 1] : []), names[x], ...own];
      },
    ),
  ];
}

/** What a facility's flows cost. @param {Plan} plan @param {number} facility */
export function facilityText(plan, facility) {
  const own = flowsOf[facility];
  const cost = own.reduce((sum, k) => sum + flows[k].amount * plan.ways[k], 0);
  const share = plan.cost > 0 ? `, ${shareText(cost / plan.cost)} of the cost` : "";
  const amount = measureText(cost, terms.units.cost);
  return `${terms.names[facility]} · ${plan.told(facility)} · ${counted(own.length, "flow")}, ${amount}${share}.`;
}
