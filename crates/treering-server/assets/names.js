// From a name in code to its declaration, uses and history.

import { api, url, waitFor } from "./common.js";
import { h } from "./dom.js";

/** @typedef {{line: number, column: number, name: string, target_name: string, target_path: string,
 *   target_line: number, target: string, declaration: string | null}} Name */

/** @type {Map<string, Name[]>} */
const known = new Map();

/** @param {string} path @param {string} at @param {AbortSignal} [signal] */
export async function namesOf(path, at, signal) {
  const address = url("/api/names", { path, at });
  if (!known.has(address)) known.set(address, await api(address, signal));
  return known.get(address) ?? [];
}

/** @param {Name} name @param {string} at */
export const declarationUrl = (name, at) => url("/blame", { path: name.target_path, at, line: name.target_line });

/** @param {number} x @param {number} y */
function menuAt(x, y) {
  const menu = document.body.appendChild(
    h("div", { className: "menu", popover: "auto", role: "dialog", ariaLabel: "Name" }),
  );
  menu.style.left = `${Math.max(8, Math.min(x, innerWidth - 310))}px`;
  menu.style.top = `${Math.min(y + 8, innerHeight - 130)}px`;
  menu.ontoggle = () => menu.matches(":popover-open") || menu.remove();
  menu.showPopover();
  return menu;
}

/** @param {HTMLElement} menu @param {Name} name @param {string} at */
function fill(menu, name, at) {
  const first = h("a", { href: declarationUrl(name, at) }, "Declaration");
  const uses = h("a", { href: url("/uses", { target: name.target, at }) }, "Uses");
  const history = name.declaration && h("a", { href: url("/history", { declaration: name.declaration }) }, "History");
  menu.append(h("code", {}, name.target_name), h("p", "facts", first, uses, history));
  first.focus({ preventScroll: true });
}

/** @param {HTMLElement} element @param {Name} name @param {string} at */
export function offer(element, name, at) {
  const { left, bottom } = element.getBoundingClientRect();
  fill(menuAt(left, bottom), name, at);
}

/** The same for the word under a click on a line.
 * @param {MouseEvent} event @param {string} path @param {string} at @param {number} line */
export async function offerAt({ clientX, clientY, currentTarget }, path, at, line) {
  const caret = document.caretPositionFromPoint?.(clientX, clientY);
  if (!caret || !getSelection()?.isCollapsed || !(currentTarget instanceof Node)) return;
  const range = new Range();
  range.setStart(currentTarget, 0);
  range.setEnd(caret.offsetNode, caret.offset);
  const [before, text] = [`${range}`, currentTarget.textContent ?? ""];
  if (!/[\p{L}\p{N}_$]/u.test(text.slice(before.length, before.length + 1) + before.slice(-1))) return;
  const [menu, column] = [menuAt(clientX, clientY), [...before].length + 1];
  const names = await waitFor(menu, "Looking", (signal) => namesOf(path, at, signal));
  const name = names.find(
    (own) => own.line === line && own.column <= column && column <= own.column + [...own.name].length,
  );
  if (name) fill(menu, name, at);
  else menu.append("No declaration of this repository is known for that word. It may be local, or a library's.");
}
