// Redraws the chart of distance against flow, by moving the elements that chart.py wrote.
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { flows, flowsOf, page } from "./problem.js";
import { measureText, numberText, roundLength } from "./wording.js";

const MAX_DOTS = 1000;
const STEPS = 4;

/** The end of an axis, which its steps divide into round numbers. @param {number} most */
function axisEnd(most) {
  const step = roundLength(most / STEPS || 1);
  return STEPS * step * ([1, 1.5, 2, 2.5].find((x) => STEPS * x * step >= most) ?? 3);
}

/** The indices of the greatest values, in order. @param {number[]} values @param {number} count */
function greatest(values, count) {
  const rest = [...values];
  return Array.from({ length: count }, () => {
    const at = rest.indexOf(Math.max(...rest));
    rest[at] = Number.NEGATIVE_INFINITY;
    return at;
  });
}

/** An SVG path of dots, in which equal places are drawn once. @param {string[]} places */
function dotsAt(places) {
  return places.length ? `M${[...new Set(places)].join("h0M")}h0` : "";
}

/** @param {HTMLElement} section */
export function chartIn(section) {
  const [left, top, width, height] = page.view.plot;
  const dotted = [...flows.keys()].filter((k) => flows[k].amount > 0).slice(0, MAX_DOTS);
  const mostFlow = axisEnd(flows[dotted[0]].amount);
  const [dots, pointedDots] = section.querySelectorAll(".dots");
  const marks = [...section.querySelectorAll(".costly")];
  // The distance axis never shrinks, so that the dots move and the axis does not.
  let mostDistance = 0;
  /** Each flow's share of that axis, and its dot's place as text, which is kept until it moves. */
  const [shares, places] = [flows.map(() => -1), flows.map(() => "")];

  /** @param {Evaluation} evaluation @param {Focus} focus */
  return ({ distances }, { pointed }) => {
    mostDistance = Math.max(mostDistance, axisEnd(Math.max(0, ...dotted.map((k) => distances[k]))));
    section.querySelectorAll(".distance-mark").forEach((mark, step) => {
      setText(mark, numberText((mostDistance * step) / STEPS));
    });
    for (const k of dotted) {
      const share = Math.max(distances[k], 0) / mostDistance;
      if (share === shares[k]) continue;
      const [x, y] = [left + (width * flows[k].amount) / mostFlow, top + height * (1 - share)];
      [shares[k], places[k]] = [share, `${x.toFixed(1)} ${y.toFixed(1)}`];
    }
    const own = pointed === null ? [] : flowsOf[pointed].map((k) => places[k]).filter(Boolean);
    setAttributes(dots, { d: dotsAt(dotted.map((k) => places[k])) });
    setAttributes(pointedDots, { d: dotsAt(own) });
    const costs = dotted.map((k) => flows[k].amount * distances[k]);
    const costliest = greatest(costs, marks.length).map((at) => dotted[at]);
    setChildren(find(section, "ol"), "li", costliest, (item, k, rank) => {
      const { source, target, amount } = flows[k];
      const pair = [page.names[source], page.names[target]].join(page.isDirected ? " → " : " – ");
      setText(
        item,
        `${pair}: ${numberText(amount)} × ${measureText(distances[k], page.units.length)}`,
      );
      setAttributes(marks[rank], { transform: `translate(${places[k]})` });
    });
  };
}
