// What leaves the page: the edited layout, and the command that solves again.
import { kind, terms } from "./problem.js";

const FILE = "edited-layout.csv";

/** As data.py writes a cell, so that no spreadsheet takes a name for a formula. */
/** @param {string | number} value */
function csvCell(value) {
  if (typeof value === "number") return String(value);
  const text = /^[=+\-@\t\r']/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {Plan} plan @param {number[]} pins */
export function download(plan, pins) {
  const { headings } = terms.saved;
  const format = plan.hasGaps ? terms.saved.formatWithGaps : terms.saved.format;
  const rows = plan.order.map((x) => [
    terms.names[x],
    ...plan.place(x),
    pins.includes(x) ? "yes" : "",
    format,
  ]);
  const lines = [["Facility", ...headings, "Fixed", "Format"], ...rows].map((row) =>
    row.map(csvCell),
  );
  // Excel needs the byte-order mark to see UTF-8.
  const file = new Blob([`\ufeff${lines.join("\n")}\n`], { type: "text/csv" });
  const link = Object.assign(document.createElement("a"), {
    href: URL.createObjectURL(file),
    download: FILE,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Double quotes suit every shell, unless the word has what they let through. @param {string} word */
function quoted(word) {
  if (/^[\w./:,=+-]+$/.test(word) && !word.startsWith("=")) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}

/**
 * What to do, and the command or the Python for it. It starts from the layout shown, if that is
 * valid, and so ends no worse.
 * @param {Plan} plan @param {number[]} pins @param {unknown} layout
 */
export function solvingAgain(plan, pins, layout) {
  /** @param {unknown} other */
  const isSame = (other) => other && !kind.moved(layout, other).includes(true);
  const isSaved = isSame(terms.tabs[0].layout);
  // The search knows today's layout already.
  const starts = !plan.faults.length && !isSame(terms.current);
  const first =
    starts && !isSaved
      ? `Download the layout, move ${FILE} to your working folder, and then`
      : pins.length
        ? "Now"
        : "Then";
  const faulty = pins.find((x) => plan.faults.some((fault) => fault.facilities.includes(x)));
  let hint = pins.length ? "" : "Select a facility and press Pin to keep it where it is. ";
  if (faulty !== undefined) {
    hint = `'${terms.names[faulty]}' is pinned where it breaks a rule. A pin overrides its own fixed place or end of a row, but the solver refuses any other clash. `;
  }
  // Never over the report that is open.
  const out = [location.pathname, terms.file].some((x) => x.endsWith("plan-again.html"))
    ? "plan-again-2.html"
    : "plan-again.html";
  if (!terms.command) {
    const fixed = pins.map(
      (x) => `${JSON.stringify(terms.names[x])}: ${JSON.stringify(plan.pin(x))}`,
    );
    const start = starts
      ? `, start=${isSaved ? "result.layout" : `rl.read_layout("${FILE}")`}`
      : "";
    return {
      advice: `${hint}${first} build the problem as before, with these among its fixed facilities:`,
      text: `problem = rl.${kind.name}(..., fixed={${fixed.join(", ")}})\nrl.solve(problem${start}).save("${out}")`,
    };
  }
  const kept = terms.command.filter(([facility]) => facility === null || !pins.includes(facility));
  const words = [
    ...kept.flatMap(([, own]) => own),
    ...pins.flatMap((x) => ["--fix", `${terms.names[x]}=${plan.pin(x)}`]),
    ...(starts ? ["--start", isSaved ? terms.file : FILE] : []),
    ...["--out", out],
  ];
  return {
    advice: `${hint}${first} run this in a folder that has the files it names:`,
    text: words.map(quoted).join(" "),
  };
}
