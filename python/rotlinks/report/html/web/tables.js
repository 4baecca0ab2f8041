// The key figures and the tables, as headline.py and tables.py write them.
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { liveTable } from "./live_table.js";
import { flows, flowsOf, page, today } from "./problem.js";
import { counted, measureText, numberText, shareText } from "./wording.js";

const keepsApart = flows.some((flow) => flow.amount < 0);
/** A cost has no unit if a keep-apart score is subtracted from the travel. */
const costUnit = keepsApart ? "" : page.units.travel;

/** @param {HTMLElement} list @param {Evaluation} evaluation */
export function showFigures(list, evaluation) {
  /** Each has a label, an amount, a unit and a suffix. @type {[string, number, string, string][]} */
  const figures = [];
  /** @param {string} label @param {"travel" | "score" | "cost"} key @param {string} unit */
  function compare(label, key, unit, rest = "") {
    if (today) figures.push([`${label} before`, today[key], unit, ""]);
    figures.push([today ? `${label} after` : label, evaluation[key], unit, rest]);
  }
  if (keepsApart) {
    const share = today?.travel ? 1 - evaluation.travel / today.travel : null;
    const rest =
      share === null ? "" : ` (${shareText(Math.abs(share))} ${share < 0 ? "more" : "less"})`;
    compare("Travel", "travel", page.units.travel, rest);
    compare("Keep-apart score", "score", "");
  }
  compare("Cost", "cost", costUnit);
  if (today) {
    const { cost, moveCost, moved } = evaluation;
    if (page.moveCosts) figures.push(["Of which moving", moveCost, page.units.travel, ""]);
    const saving = Math.abs(today.cost - cost) < 1e-12 * Math.abs(cost) ? 0 : today.cost - cost;
    const share = today.cost > 0 ? ` (${shareText(saving / today.cost)})` : "";
    figures.push(["Saving", saving, costUnit, share]);
    figures.push(["Facilities to move", moved.filter(Boolean).length, "", ` of ${moved.length}`]);
  }
  setChildren(list, "div", figures, (figure, [label, amount, own, rest]) => {
    const value = find(figure, "dd");
    if (!value.querySelector("data")) {
      value.replaceChildren(...["data", "small", "span"].map((tag) => document.createElement(tag)));
    }
    [numberText(amount), own && ` ${own}`, rest].forEach((text, k) => {
      setText(value.children[k], text);
    });
    setAttributes(value.children[0], { value: String(amount) });
    setText(find(figure, "dt"), label);
  });
}

/** @param {HTMLElement} editor */
export function tablesIn(editor) {
  const { names, moveCosts, listedFlows } = page;
  return [
    liveTable(
      find(editor, ".listing.moves"),
      (evaluation) => [...names.keys()].filter((x) => evaluation.moved[x]),
      (evaluation, x) => [
        names[x],
        today?.placeText(x) ?? "",
        evaluation.placeText(x),
        ...(moveCosts ? [moveCosts[x]] : []),
      ],
    ),
    liveTable(
      find(editor, ".listing.flows"),
      () => [...flows.slice(0, listedFlows).keys()],
      ({ distances }, k) => {
        const { source, target, amount } = flows[k];
        const both = [...(today ? [today.distances[k]] : []), distances[k]];
        return [names[source], names[target], amount, ...both, amount * distances[k]];
      },
    ),
    liveTable(
      find(editor, ".listing.places"),
      (evaluation) => evaluation.order,
      (evaluation, x, row) => {
        const own = evaluation.tableCells(x);
        return [...(own.length > 1 ? [row + 1] : []), names[x], ...own];
      },
    ),
  ];
}

/** Says what a facility's flows cost. @param {Evaluation} evaluation @param {number} facility */
export function facilityText(evaluation, facility) {
  const own = flowsOf[facility].filter((k) => flows[k].amount > 0);
  const cost = own.reduce((sum, k) => sum + flows[k].amount * evaluation.distances[k], 0);
  const [whole, name] = keepsApart ? [evaluation.travel, "travel"] : [evaluation.cost, "cost"];
  const share = whole > 0 ? `, ${shareText(cost / whole)} of the ${name}` : "";
  const amount = measureText(cost, page.units.travel);
  return `${page.names[facility]} · ${evaluation.placeText(facility)} · ${counted(own.length, "flow")}, ${amount}${share}.`;
}
