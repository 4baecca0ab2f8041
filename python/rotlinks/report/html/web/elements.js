// Finds and updates elements. The user's text is only ever set as text, never as HTML.

/**
 * @template {Element} [Found=HTMLElement]
 * @param {ParentNode} parent @param {string} selector @returns {Found}
 */
export function find(parent, selector) {
  const found = parent.querySelector(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return /** @type {Found} */ (found);
}

/**
 * Leaves an unchanged text alone, so that the browser has less to lay out.
 * @param {Element} element @param {string} text
 */
export function setText(element, text) {
  const own = element.firstChild;
  if (!(own instanceof Text) || own.nextSibling) element.textContent = text;
  else if (own.data !== text) own.data = text;
}

/** @param {Element} element @param {Record<string, string | number>} attributes */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    const text = typeof value === "number" ? value.toFixed(2) : value;
    if (element.getAttribute(name) !== text) element.setAttribute(name, text);
  }
}

/**
 * Gives an element a child for each entry, and reuses the children that it has.
 * @template Entry
 * @param {Element} parent @param {string} tag @param {Entry[]} entries
 * @param {(child: Element, entry: Entry, index: number) => void} fill
 */
export function setChildren(parent, tag, entries, fill) {
  const children = [...parent.children];
  for (const spare of children.slice(entries.length)) spare.remove();
  entries.forEach((entry, index) => {
    const child =
      children[index] ?? parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
    fill(child, entry, index);
  });
}
