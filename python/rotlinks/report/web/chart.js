// Distance against flow: moves the elements that page_chart.py wrote.
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { concerns, flows, terms } from "./problem.js";
import { measureText, numberText, roundLength } from "./wording.js";

const MOST_DOTS = 1000;
const STEPS = 4;

/** The end of an axis, which its steps divide into round numbers. @param {number} most */
function axisEnd(most) {
  const step = roundLength(most / STEPS || 1);
  return STEPS * step * ([1, 1.5, 2, 2.5].find((x) => STEPS * x * step >= most) ?? 3);
}

/** @param {HTMLElement} section */
export function chartIn(section) {
  const [left, top, width, height] = terms.view.plot;
  const dotted = [...flows.keys()].filter((k) => flows[k].amount > 0).slice(0, MOST_DOTS);
  const mostFlow = axisEnd(flows[dotted[0]].amount);
  const [dots, pointedDots] = section.querySelectorAll(".dots");
  const marks = [...section.querySelectorAll(".dear")];
  // It only grows, so that dots move and the axis does not.
  let mostWay = 0;

  /** @param {Plan} plan @param {Focus} focus */
  return ({ ways }, { pointed }) => {
    mostWay = Math.max(mostWay, axisEnd(Math.max(0, ...dotted.map((k) => ways[k]))));
    section.querySelectorAll(".way-mark").forEach((mark, step) => {
      setText(mark, numberText((mostWay * step) / STEPS));
    });
    /** @param {number} k */
    const place = (k) => {
      const y = top + height * (1 - Math.max(ways[k], 0) / mostWay);
      return `${(left + (width * flows[k].amount) / mostFlow).toFixed(1)} ${y.toFixed(1)}`;
    };
    /** Those that lie on each other are drawn once. @param {number[]} some */
    const path = (some) => [...new Set(some.map((k) => `M${place(k)}h0`))].join("");
    const own = pointed === null ? [] : dotted.filter((k) => concerns(flows[k], pointed));
    setAttributes(dots, { d: path(dotted) });
    setAttributes(pointedDots, { d: path(own) });
    const dearest = dotted.toSorted(
      (a, b) => flows[b].amount * ways[b] - flows[a].amount * ways[a],
    );
    setChildren(find(section, "ol"), "li", dearest.slice(0, marks.length), (item, k, rank) => {
      const { source, target, amount } = flows[k];
      const pair = [terms.names[source], terms.names[target]].join(terms.hasLinks ? " – " : " → ");
      setText(item, `${pair}: ${numberText(amount)} × ${measureText(ways[k], terms.units.length)}`);
      setAttributes(marks[rank], { transform: `translate(${place(k)})` });
    });
  };
}
