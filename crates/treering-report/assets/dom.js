// Makes elements. All data goes into the document as text, never as markup.

export const OPS = ["insert", "delete", "update", "move"];
export const SIGNS = ["+", "−", "~", "⇄"];
export const PAST = ["inserted", "deleted", "updated", "moved"];

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]> | string} [props] Its properties, or its class.
 * @param {...Child} children
 */
export function h(tag, props = {}, ...children) {
  const element = Object.assign(document.createElement(tag), typeof props === "string" ? { className: props } : props);
  for (const child of children) if (child) element.append(child);
  return /** @type {HTMLElementTagNameMap[K]} */ (element);
}

/** Appends any number of children, which is more than a call may have arguments.
 * @template {HTMLElement} E @param {E} parent @param {Child[]} children */
export function filled(parent, children) {
  for (const child of children) if (child) parent.append(child);
  return parent;
}

/** A link that a plain click follows without leaving the page.
 * @param {Partial<HTMLAnchorElement>} props @param {() => void} go @param {...Child} children */
export function jump(props, go, ...children) {
  const link = h("a", props, ...children);
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go();
  };
  return link;
}

/** The date in UTC. @param {number} seconds */
export function day(seconds) {
  const date = new Date(seconds * 1000);
  return isNaN(date.getTime()) ? String(seconds) : date.toISOString().split("T")[0];
}

/** @param {number} count @param {string} noun @param {string} [plural] */
export const counted = (count, noun, plural = `${noun}s`) =>
  `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;

/** @param {number[]} counts By operation. @param {boolean} [inWords] */
export function badges(counts, inWords) {
  /** @param {number} op */
  const text = (op) => `${SIGNS[op]}${counts[op].toLocaleString("en")}${inWords ? ` ${PAST[op]}` : ""}`;
  const all = OPS.map(
    (name, op) => counts[op] > 0 && h("span", { className: `badge ${name}`, title: PAST[op] }, text(op)),
  );
  return h("span", "badges", ...all, all.some(Boolean) && h("span", "unit", "nodes"));
}

/** @param {number[]} counts Added, then deleted. */
export function lineCounts(counts) {
  const [added, deleted] = counts.map((count) => count.toLocaleString("en"));
  return h(
    "span",
    "badges",
    h("span", "badge insert", `+${added}`),
    h("span", "badge delete", `−${deleted}`),
    h("span", "unit", "lines"),
  );
}
