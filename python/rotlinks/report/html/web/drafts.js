// Each layout of the report, as the reader has edited it.
import { kind, terms } from "./problem.js";

/** @typedef {{layout: unknown, pins: number[]}} Step */

export class Draft {
  /** @param {{title: string, layout: unknown, remark: string}} tab */
  constructor({ title, layout, remark }) {
    this.title = title;
    this.remark = remark;
    /** The first is the report's own. @type {Step[]} */
    this.steps = [{ layout, pins: [] }];
  }

  get step() {
    return this.steps[this.steps.length - 1];
  }

  get isMoved() {
    return kind.moved(this.step.layout, this.steps[0].layout).includes(true);
  }

  /** Unless it changes nothing. @param {Partial<Step>} change */
  edit(change) {
    const next = { ...this.step, ...change };
    if (JSON.stringify(next) !== JSON.stringify(this.step)) this.steps.push(next);
  }

  undo() {
    if (this.steps.length > 1) this.steps.pop();
  }

  /** It can be undone too. */
  reset() {
    this.edit(this.steps[0]);
  }

  /** The first pinned facility that this layout would take from its place. @param {unknown} layout */
  pinInTheWay(layout) {
    const { layout: before, pins } = this.step;
    if (!pins.length) return undefined;
    const [one, other] = [kind.measured(before), kind.measured(layout)];
    return pins.find((facility) => `${one.pin(facility)}` !== `${other.pin(facility)}`);
  }
}

/** Today's comes first, if there is one. */
export function allDrafts() {
  const before = terms.current ? [{ title: "Before", layout: terms.current, remark: "" }] : [];
  return [...before, ...terms.tabs].map((tab) => new Draft(tab));
}
