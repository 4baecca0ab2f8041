// The editor's tabs. Each has one layout of the report, and the history of its edits.
import { kind, page } from "./problem.js";

/** @typedef {{layout: unknown, pins: number[]}} Step */

export class Tab {
  /** @param {{title: string, layout: unknown, remark: string}} tab */
  constructor({ title, layout, remark }) {
    this.title = title;
    this.remark = remark;
    /** The undo history, which starts with the unedited layout. @type {Step[]} */
    this.steps = [{ layout, pins: [] }];
  }

  get step() {
    return this.steps[this.steps.length - 1];
  }

  get isMoved() {
    return kind.moved(this.step.layout, this.steps[0].layout).includes(true);
  }

  /** Adds a step to the history, unless it changes nothing. @param {Partial<Step>} change */
  edit(change) {
    const next = { ...this.step, ...change };
    if (JSON.stringify(next) !== JSON.stringify(this.step)) this.steps.push(next);
  }

  undo() {
    if (this.steps.length > 1) this.steps.pop();
  }

  /** Returns to the unedited layout, as a step that can be undone. */
  reset() {
    this.edit(this.steps[0]);
  }

  /** The first pinned facility that this layout would move. @param {unknown} layout */
  movedPin(layout) {
    const { layout: before, pins } = this.step;
    if (!pins.length) return undefined;
    const [one, other] = [kind.measured(before), kind.measured(layout)];
    return pins.find((facility) => `${one.pin(facility)}` !== `${other.pin(facility)}`);
  }
}

/** The current layout has the first tab, if there is one. */
export function allTabs() {
  const before = page.current ? [{ title: "Before", layout: page.current, remark: "" }] : [];
  return [...before, ...page.tabs].map((tab) => new Tab(tab));
}
