// Shows one draft in all parts of the editor.
import { chartIn } from "./chart.js";
import { find, setChildren, setText } from "./elements.js";
import { solvingAgain } from "./export.js";
import { kind, planOf, terms } from "./problem.js";
import { stageIn } from "./stage.js";
import { facilityText, showFigures, tablesIn } from "./tables.js";
import { counted } from "./wording.js";

/** @import { Draft } from "./drafts.js" */

const MOST_FAULTS = 12;
/** With more facilities, what is off the screen catches up only when a drag ends. */
const FEW = 40;
const HINT =
  "Drag a facility, or select one and use the arrow keys. Point at one to see its flows.";

/** @param {HTMLElement} editor */
export function displayIn(editor) {
  const stage = stageIn(find(editor, ".floor"));
  const chart = editor.querySelector(".chart");
  const drawChart = chart ? chartIn(find(editor, ".chart")) : () => {};
  const tables = tablesIn(editor);
  const [status, faults] = [find(editor, ".status"), find(editor, ".faults")];
  /** The layout that `plan` is of. @type {unknown} */
  let planned = null;
  let plan = planOf(terms.tabs[0].layout);

  /** @param {string} name @returns {HTMLButtonElement} */
  const button = (name) => find(editor, `button[name=${name}]`);

  /** @param {unknown} layout @param {number[]} pins */
  function rolesIn(layout, pins) {
    // Today's layout shows what the first proposal would move.
    const moved = layout === terms.current ? kind.moved(terms.tabs[0].layout, layout) : plan.moved;
    const isHeld = (/** @type {number} */ x) => terms.bound.includes(x) || pins.includes(x);
    return moved.map((moves, facility) => (moves ? "moves" : isHeld(facility) ? "fixed" : "stays"));
  }

  /** @param {Draft} draft @param {number | null} selected */
  function showTools(draft, selected) {
    const { pins } = draft.step;
    button("undo").disabled = draft.steps.length < 2;
    button("reset").disabled = !draft.isMoved && !pins.length;
    button("pin").disabled = button("turn").disabled = selected === null;
    setText(button("pin"), selected !== null && pins.includes(selected) ? "Unpin" : "Pin");
    const { advice, text } = solvingAgain(plan, pins);
    setText(find(editor, ".again p"), advice);
    setText(find(editor, ".again pre"), text);
    setText(
      find(editor, ".remark"),
      draft.isMoved ? `${draft.title}, edited by hand.` : draft.remark,
    );
    editor.classList.toggle("edited", draft.isMoved || pins.length > 0);
  }

  return {
    stage,
    button,
    plan: () => plan,

    /**
     * @param {Draft} draft @param {unknown} layout Its own, or one that a drag would make.
     * @param {Omit<Focus, "pins" | "roles">} chosen @param {string} objection
     */
    show(draft, layout, chosen, objection) {
      const isHurried = chosen.held && terms.names.length > FEW;
      const rooms = isHurried ? tables.map((table) => table.measure()) : [];
      const isChartDue =
        !isHurried || (chart?.getBoundingClientRect().top ?? 0) < window.innerHeight;
      // In a drag the list only grows, so that the tables below it do not jump to and fro.
      faults.style.minHeight = chosen.held ? `${faults.offsetHeight}px` : "";
      if (layout !== planned) {
        [planned, plan] = [layout, planOf(layout)];
        showFigures(find(editor, ".figures"), plan);
        const texts = plan.faults.slice(0, MOST_FAULTS).map((fault) => fault.text);
        if (plan.faults.length > MOST_FAULTS)
          texts.push(`And ${plan.faults.length - MOST_FAULTS} more.`);
        setChildren(faults, "li", texts, setText);
      }
      const { pins } = draft.step;
      const focus = { ...chosen, pins, roles: rolesIn(layout, pins) };
      stage.draw(plan, focus);
      tables.forEach((table, k) => {
        table.show(plan, rooms[k]);
      });
      if (isChartDue) drawChart(plan, focus);
      const { pointed } = chosen;
      const fault = plan.faults.find((x) => pointed === null || x.facilities.includes(pointed));
      const broken = fault && `${counted(plan.faults.length, "rule")} broken. ${fault.text}`;
      const about = pointed === null ? "" : facilityText(plan, pointed);
      setText(status, objection || [broken, about].filter(Boolean).join(" ") || HINT);
      status.classList.toggle("alarm", Boolean(objection || broken));
      if (!chosen.held) showTools(draft, chosen.selected);
    },
  };
}
