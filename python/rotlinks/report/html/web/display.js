// Shows a tab's layout in all parts of the editor.
import { chartIn } from "./chart.js";
import { find, setChildren, setText } from "./elements.js";
import { solveCommand } from "./export.js";
import { evaluate, kind, page } from "./problem.js";
import { stageIn } from "./stage.js";
import { facilityText, showFigures, tablesIn } from "./tables.js";
import { counted } from "./wording.js";

/** @import { Tab } from "./tabs.js" */

const MAX_FAULTS = 12;
/** With more facilities than this, parts off the screen are updated only when a drag ends. */
const FEW_FACILITIES = 40;
const HINT =
  "Drag a facility, or select one and use the arrow keys. Point at one to see its flows.";

/** Makes the object that redraws the floor, chart and tables. @param {HTMLElement} editor */
export function displayIn(editor) {
  const stage = stageIn(find(editor, ".floor"));
  const chart = editor.querySelector(".chart");
  const drawChart = chart ? chartIn(find(editor, ".chart")) : () => {};
  const tables = tablesIn(editor);
  const [status, faults] = [find(editor, ".status"), find(editor, ".faults")];
  /** The layout to which `evaluation` belongs. @type {unknown} */
  let evaluated = null;
  let evaluation = evaluate(page.tabs[0].layout);

  /** @param {string} name @returns {HTMLButtonElement} */
  const button = (name) => find(editor, `button[name=${name}]`);

  /** Each facility's role sets its colour. @param {unknown} layout @param {number[]} pins */
  function rolesIn(layout, pins) {
    // The current layout is coloured by what the first proposed layout would move.
    const moved =
      layout === page.current ? kind.moved(page.tabs[0].layout, layout) : evaluation.moved;
    const isFixed = (/** @type {number} */ x) => page.fixed.includes(x) || pins.includes(x);
    return moved.map((moves, facility) =>
      moves ? "moves" : isFixed(facility) ? "fixed" : "stays",
    );
  }

  /** @param {Tab} tab @param {number | null} selected */
  function showTools(tab, selected) {
    const { pins } = tab.step;
    button("undo").disabled = tab.steps.length < 2;
    button("reset").disabled = !tab.isMoved && !pins.length;
    button("pin").disabled = button("turn").disabled = selected === null;
    setText(button("pin"), selected !== null && pins.includes(selected) ? "Unpin" : "Pin");
    const { advice, text } = solveCommand(evaluation, pins);
    setText(find(editor, ".again p"), advice);
    setText(find(editor, ".again pre"), text);
    setText(find(editor, ".remark"), tab.isMoved ? `${tab.title}, edited by hand.` : tab.remark);
    editor.classList.toggle("edited", tab.isMoved || pins.length > 0);
  }

  return {
    stage,
    button,
    evaluation: () => evaluation,

    /**
     * @param {Tab} tab @param {unknown} layout The tab's layout, or one that a drag would make.
     * @param {Omit<Focus, "pins" | "roles">} chosen What is pointed at, selected and dragged.
     * @param {string} refusal Why the last move was refused, or "".
     */
    show(tab, layout, chosen, refusal) {
      const isPartial = chosen.held && page.names.length > FEW_FACILITIES;
      const viewports = isPartial ? tables.map((table) => table.measure()) : [];
      const isChartShown =
        !isPartial || (chart?.getBoundingClientRect().top ?? 0) < window.innerHeight;
      // During a drag the list of faults never shrinks, so that the tables below it do not jump.
      faults.style.minHeight = chosen.held ? `${faults.offsetHeight}px` : "";
      if (layout !== evaluated) {
        [evaluated, evaluation] = [layout, evaluate(layout)];
        showFigures(find(editor, ".figures"), evaluation);
        const texts = evaluation.faults.slice(0, MAX_FAULTS).map((fault) => fault.text);
        if (evaluation.faults.length > MAX_FAULTS)
          texts.push(`And ${evaluation.faults.length - MAX_FAULTS} more.`);
        setChildren(faults, "li", texts, setText);
      }
      const { pins } = tab.step;
      const focus = { ...chosen, pins, roles: rolesIn(layout, pins) };
      stage.draw(evaluation, focus);
      tables.forEach((table, k) => {
        table.show(evaluation, viewports[k]);
      });
      if (isChartShown) drawChart(evaluation, focus);
      const { pointed } = chosen;
      const fault = evaluation.faults.find(
        (x) => pointed === null || x.facilities.includes(pointed),
      );
      const alarm = fault && `${counted(evaluation.faults.length, "rule")} broken. ${fault.text}`;
      const about = pointed === null ? "" : facilityText(evaluation, pointed);
      setText(status, refusal || [alarm, about].filter(Boolean).join(" ") || HINT);
      status.classList.toggle("alarm", Boolean(refusal || alarm));
      if (!chosen.held) showTools(tab, chosen.selected);
    },
  };
}
