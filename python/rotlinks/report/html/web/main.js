// The editor: what each button, key and gesture does.
import { displayIn } from "./display.js";
import { allDrafts } from "./drafts.js";
import { find, setAttributes, setChildren, setText } from "./elements.js";
import { download } from "./export.js";
import { listenToPointers } from "./gestures.js";
import { MOST_CURVES } from "./lines.js";
import { flows, kind, terms } from "./problem.js";
import { zoomIn } from "./zoom.js";

/** A rectangle snaps to what is within so many pixels. */
const SNAP = 8;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const editor = find(document, ".editor");
const display = displayIn(editor);
const { handles } = display.stage;
const zoom = zoomIn(find(editor, ".floor"));
const drafts = allDrafts();
/** @type {HTMLInputElement} */
const slider = find(editor, "input[name=hidden]");
const isWalked = Boolean(display.plan().traffic);
const mostShown = isWalked ? flows.length : Math.min(flows.length, MOST_CURVES);

let draft = drafts[terms.current ? 1 : 0];
/** @type {number | null} */
let pointed = null;
/** @type {number | null} */
let selected = null;
/** @type {{facility: number, offset: Point, at: Point, layout: unknown} | null} */
let held = null;

function show(objection = "") {
  const shown = mostShown - slider.valueAsNumber;
  const chosen = { pointed: held?.facility ?? pointed, selected, held, shown };
  display.show(draft, held?.layout ?? draft.step.layout, chosen, objection);
}

/** Why a layout cannot be had; empty if it can. @param {unknown} layout */
function objectionTo(layout) {
  const pinned = draft.pinInTheWay(layout);
  return pinned === undefined ? "" : `'${terms.names[pinned]}' is pinned; unpin it to move it.`;
}

/** @param {unknown} layout */
function propose(layout) {
  const objection = objectionTo(layout);
  if (!objection) draft.edit({ layout });
  show(objection);
}

/** @param {number} facility @param {PointerEvent} grabbed @param {PointerEvent} now */
function drag(facility, grabbed, now) {
  const { layout } = draft.step;
  if (!held) {
    const [{ centre }, from] = [display.plan().boxes[facility], display.stage.pointAt(grabbed)];
    held = { facility, offset: [centre[0] - from[0], centre[1] - from[1]], at: centre, layout };
    selected = facility;
  }
  const [x, y] = display.stage.pointAt(now);
  held.at = [x + held.offset[0], y + held.offset[1]];
  const homes = [layout, draft.steps[0].layout, terms.current].filter(Boolean);
  const reach = now.altKey ? 0 : display.stage.lengthOf(SNAP);
  const next = kind.dragged(layout, facility, held.at, reach, homes);
  const objection = objectionTo(next);
  if (objection || !kind.moved(next, layout).includes(true)) held.layout = layout;
  else if (kind.moved(next, held.layout).includes(true)) held.layout = next;
  if (kind.isFree || draft.step.pins.includes(facility)) {
    held.at = kind.measured(held.layout).boxes[facility].centre;
  }
  show(objection);
}

/** @type {Record<string, () => void>} */
const actions = {
  undo: () => draft.undo(),
  reset: () => draft.reset(),
  pin() {
    const others = draft.step.pins.filter((facility) => facility !== selected);
    const isNew = selected !== null && others.length === draft.step.pins.length;
    draft.edit({ pins: selected !== null && isNew ? [...others, selected] : others });
  },
  turn() {
    if (selected !== null && kind.turned) propose(kind.turned(draft.step.layout, selected));
  },
  download: () => download(display.plan(), draft.step.pins),
  in: () => zoom.by(1.4),
  out: () => zoom.by(1 / 1.4),
  fit: () => zoom.fit(),
  copy() {
    const command = find(editor, ".again pre");
    getSelection()?.selectAllChildren(command);
    // Where the browser refuses, the text is selected all the same.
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
  const tabs = find(editor, ".tabs");
  tabs.hidden = drafts.length < 2;
  setChildren(tabs, "button", drafts, (tab, own) => {
    setText(tab, own.title);
    setAttributes(tab, { type: "button", "aria-pressed": String(own === draft) });
  });
}

showTabs();
[...find(editor, ".tabs").children].forEach((tab, index) => {
  tab.addEventListener("click", () => {
    draft = drafts[index];
    showTabs();
    show();
  });
});

for (const name of Object.keys(actions))
  display.button(name).addEventListener("click", () => act(name));
display.button("turn").hidden = !kind.turned;
slider.max = String(Math.max(mostShown - 1, 0));
slider.valueAsNumber = isWalked ? 0 : mostShown - terms.view.curves;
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
    if (held && isKept) draft.edit({ layout: held.layout });
    held = null;
    show();
  },
  pan: zoom.pan,
  zoom: zoom.by,
});

handles.forEach((handle, facility) => {
  setAttributes(handle, { tabindex: "0", role: "button", title: terms.names[facility] });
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
    const [way, action] = [ARROWS[event.key], { p: "pin", t: "turn" }[event.key.toLowerCase()]];
    if (held || event.ctrlKey || event.metaKey || event.altKey || !(way || action)) return;
    event.preventDefault();
    selected = pointed = facility;
    if (action) act(action);
    else propose(kind.stepped(draft.step.layout, facility, way, event.shiftKey));
    handle.scrollIntoView({ block: "nearest", inline: "nearest" });
  });
});

// More of the tables may have come into sight.
window.addEventListener("scroll", () => held && show());

window.addEventListener("keydown", (event) => {
  if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z") act("undo");
});

show();
// Last of all, so that a browser which cannot run this keeps the whole report.
editor.hidden = false;
document.body.classList.add("live");
