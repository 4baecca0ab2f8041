// The headline figures and the tables, as plan.py has them.
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { listingIn } from "./listing.js";
import { flows, flowsOf, terms, today } from "./problem.js";
import { counted, measureText, numberText, shareText } from "./wording.js";

const keepsApart = flows.some((flow) => flow.amount < 0);
/** Travel less a score is no length. */
const costUnit = keepsApart ? "" : terms.units.travel;

/** @param {HTMLElement} list @param {Plan} plan */
export function showFigures(list, plan) {
  /** Label, amount, unit and what follows it. @type {[string, number, string, string][]} */
  const figures = [];
  /** @param {string} label @param {"travel" | "score" | "cost"} key @param {string} unit */
  function compare(label, key, unit, rest = "") {
    if (today) figures.push([`${label} before`, today[key], unit, ""]);
    figures.push([today ? `${label} after` : label, plan[key], unit, rest]);
  }
  if (keepsApart) {
    const share = today?.travel ? 1 - plan.travel / today.travel : null;
    const rest =
      share === null ? "" : ` (${shareText(Math.abs(share))} ${share < 0 ? "more" : "less"})`;
    compare("Travel", "travel", terms.units.travel, rest);
    compare("Keep-apart score", "score", "");
  }
  compare("Cost", "cost", costUnit);
  if (today) {
    const { cost, moveCost, moved } = plan;
    if (terms.moveCosts) figures.push(["Of which moving", moveCost, terms.units.travel, ""]);
    const saving = Math.abs(today.cost - cost) < 1e-12 * Math.abs(cost) ? 0 : today.cost - cost;
    const share = today.cost > 0 ? ` (${shareText(saving / today.cost)})` : "";
    figures.push(["Saving", saving, costUnit, share]);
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
  const own = flowsOf[facility].filter((k) => flows[k].amount > 0);
  const cost = own.reduce((sum, k) => sum + flows[k].amount * plan.ways[k], 0);
  const [whole, name] = keepsApart ? [plan.travel, "travel"] : [plan.cost, "cost"];
  const share = whole > 0 ? `, ${shareText(cost / whole)} of the ${name}` : "";
  const amount = measureText(cost, terms.units.travel);
  return `${terms.names[facility]} · ${plan.told(facility)} · ${counted(own.length, "flow")}, ${amount}${share}.`;
}
