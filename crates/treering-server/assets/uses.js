// The code that uses a declaration.

import { api, field, form, notes, query, url, waitFor } from "./common.js";
import { counted, filled, h } from "./dom.js";
import { offering } from "./finder.js";

/** @typedef {{path: string, line: number, relation: string, certainty: string, declaration_name: string | null,
 *   text: string}} Use */

/** @param {Use} use */
function line({ path, line, relation, certainty, declaration_name, text }) {
  const facts = `${certainty === "likely" ? "likely " : ""}${relation} in ${declaration_name ?? "the file"}, line ${line}`;
  const href = url("/blame", { path, at: query.at, line });
  return h("a", { className: "match", href }, h("code", {}, text), h("span", "dim", facts));
}

/** @param {HTMLElement} main */
export async function uses(main) {
  const name = field("target", "A declaration", { placeholder: "Class.method, or PATH:LINE" });
  main.append(h("h1", {}, "Uses"), form("Show", name, field("at", "At", { placeholder: "HEAD" })));
  const { target, at } = query;
  if (!target) return main.append(h("p", "empty", "Name a method, field or type, or click a name in code."));
  /** @type {{target_name: string, target_path: string, rows: Use[], notes: string[]}} */
  const found = await waitFor(
    main,
    "Looking",
    (signal) => api(url("/api/uses", { target, at }), signal),
    offering(target, ["declarations"]),
  );
  document.title = `Uses of ${found.target_name} · treering`;
  /** @type {Map<string, HTMLElement>} */
  const files = new Map();
  for (const use of found.rows) {
    if (!files.has(use.path)) files.set(use.path, h("section", "card", h("h3", "path", use.path)));
    files.get(use.path)?.append(line(use));
  }
  const count = `${counted(found.rows.length, "use")} in ${counted(files.size, "file")}, at ${at?.replace(/^([\da-f]{12})[\da-f]+/, "$1") ?? "HEAD"}`;
  const history = h("a", { href: url("/history", { target, of: at ?? "HEAD" }) }, "History");
  filled(main, [
    h("h2", "subject", found.target_name),
    h("p", "facts", h("span", {}, count), h("span", {}, found.target_path), history),
    ...notes(found.notes),
    ...files.values(),
  ]);
}
