// The editor: what each button, key and gesture does.
import { displayIn } from "./display.js";
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { download } from "./export.js";
import { listenToPointers } from "./gestures.js";
import { MAX_CURVES } from "./lines.js";
import { flows, kind, page } from "./problem.js";
import { allTabs } from "./tabs.js";
import { zoomIn } from "./zoom.js";

/** A dragged facility snaps to edges within this many pixels. */
const SNAP = 8;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const editor = find(document, ".editor");
const display = displayIn(editor);
const { handles } = display.stage;
const zoom = zoomIn(find(editor, ".floor"));
const tabs = allTabs();
/** @type {HTMLInputElement} */
const slider = find(editor, "input[name=hidden]");
const hasTraffic = Boolean(display.evaluation().traffic);
const maxShown = hasTraffic ? flows.length : Math.min(flows.length, MAX_CURVES);

let tab = tabs[page.current ? 1 : 0];
/** @type {number | null} */
let pointed = null;
/** @type {number | null} */
let selected = null;
/** @type {{facility: number, offset: Point, at: Point, layout: unknown} | null} */
let held = null;

function show(refusal = "") {
  const shown = maxShown - slider.valueAsNumber;
  const chosen = { pointed: held?.facility ?? pointed, selected, held, shown };
  display.show(tab, held?.layout ?? tab.step.layout, chosen, refusal);
}

/** Says why the editor refuses a layout; empty if it accepts it. @param {unknown} layout */
function refusalOf(layout) {
  const pinned = tab.movedPin(layout);
  return pinned === undefined ? "" : `'${page.names[pinned]}' is pinned; unpin it to move it.`;
}

/** @param {unknown} layout */
function propose(layout) {
  const refusal = refusalOf(layout);
  if (!refusal) tab.edit({ layout });
  show(refusal);
}

/** @param {number} facility @param {PointerEvent} grabbed @param {PointerEvent} now */
function drag(facility, grabbed, now) {
  const { layout } = tab.step;
  if (!held) {
    const [{ centre }, from] = [
      display.evaluation().boxes[facility],
      display.stage.pointAt(grabbed),
    ];
    held = { facility, offset: [centre[0] - from[0], centre[1] - from[1]], at: centre, layout };
    selected = facility;
  }
  const [x, y] = display.stage.pointAt(now);
  held.at = [x + held.offset[0], y + held.offset[1]];
  const earlier = [layout, tab.steps[0].layout, page.current].filter(Boolean);
  const reach = now.altKey ? 0 : display.stage.lengthOf(SNAP);
  const next = kind.dragged(layout, facility, held.at, reach, earlier);
  const refusal = refusalOf(next);
  if (refusal || !kind.moved(next, layout).includes(true)) held.layout = layout;
  else if (kind.moved(next, held.layout).includes(true)) held.layout = next;
  if (kind.movesFreely || tab.step.pins.includes(facility)) {
    held.at = kind.measured(held.layout).boxes[facility].centre;
  }
  show(refusal);
}

/** @type {Record<string, () => void>} */
const actions = {
  undo: () => tab.undo(),
  reset: () => tab.reset(),
  pin() {
    const others = tab.step.pins.filter((facility) => facility !== selected);
    const isNew = selected !== null && others.length === tab.step.pins.length;
    tab.edit({ pins: selected !== null && isNew ? [...others, selected] : others });
  },
  turn() {
    if (selected !== null && kind.turned) propose(kind.turned(tab.step.layout, selected));
  },
  download: () => download(display.evaluation(), tab.step.pins),
  in: () => zoom.by(1.4),
  out: () => zoom.by(1 / 1.4),
  fit: () => zoom.fit(),
  copy() {
    const command = find(editor, ".again pre");
    getSelection()?.selectAllChildren(command);
    // If the browser refuses to copy, the user can still copy the selected text.
    navigator.clipboard?.writeText(command.textContent ?? "").catch(() => {});
  },
};

/** @param {string} name */
function act(name) {
  if (held) return;
  actions[name]();
  if (name !== "turn") show();
}

function showTabs() {
  const bar = find(editor, ".tabs");
  bar.hidden = tabs.length < 2;
  setChildren(bar, "button", tabs, (button, entry) => {
    setText(button, entry.title);
    setAttributes(button, { type: "button", "aria-pressed": String(entry === tab) });
  });
}

showTabs();
[...find(editor, ".tabs").children].forEach((button, index) => {
  button.addEventListener("click", () => {
    tab = tabs[index];
    showTabs();
    show();
  });
});

for (const name of Object.keys(actions))
  display.button(name).addEventListener("click", () => act(name));
display.button("turn").hidden = !kind.turned;
slider.max = String(Math.max(maxShown - 1, 0));
slider.valueAsNumber = hasTraffic ? 0 : maxShown - page.view.curveCount;
slider.addEventListener("input", () => show());

listenToPointers(find(editor, ".viewport"), handles, {
  point(facility) {
    if (facility === pointed) return;
    pointed = facility;
    show();
  },
  select(facility) {
    selected = pointed = facility;
    show();
  },
  drag,
  drop(isKept) {
    if (held && isKept) tab.edit({ layout: held.layout });
    held = null;
    show();
  },
  pan: zoom.pan,
  zoom: zoom.by,
});

handles.forEach((handle, facility) => {
  setAttributes(handle, { tabindex: "0", role: "button", title: page.names[facility] });
  handle.addEventListener("focus", () => {
    selected = pointed = facility;
    show();
  });
  handle.addEventListener("blur", () => {
    if (pointed !== facility) return;
    pointed = null;
    show();
  });
  handle.addEventListener("keydown", (event) => {
    const [direction, action] = [
      ARROWS[event.key],
      { p: "pin", t: "turn" }[event.key.toLowerCase()],
    ];
    if (held || event.ctrlKey || event.metaKey || event.altKey || !(direction || action)) return;
    event.preventDefault();
    selected = pointed = facility;
    if (action) act(action);
    else propose(kind.stepped(tab.step.layout, facility, direction, event.shiftKey));
    handle.scrollIntoView({ block: "nearest", inline: "nearest" });
  });
});

// During a drag only the visible rows of the tables are written, and scrolling shows others.
window.addEventListener("scroll", () => held && show());

window.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z") act("undo");
});

show();
// The editor is shown last, so that the static report stays if anything above fails.
editor.hidden = false;
document.body.classList.add("live");
