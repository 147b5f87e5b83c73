// A file, with the commit of each statement beside it.

import { api, field, form, query, url } from "./common.js";
import { day, h } from "./diff.js";

/**
 * @typedef {{text: string, introduced: string | null, changed: string | null}} Line
 * @typedef {{path: string, sha: string, lines: Line[], note: string | null,
 *   commits: Record<string, {author_name: string, author_time: number, subject: string}>}} Blame
 */

/** @param {HTMLElement} main */
export async function blame(main) {
  main.append(form("Blame", field("path", "A file, or the end of its path"), field("at", "At: HEAD")));
  if (!query.path) return main.append(h("p", "empty", "Name a file, or follow a “blame” link in a commit."));
  /** @type {Blame} */
  const { path, sha, lines, commits, note } = await api(url("/api/blame", { path: query.path, at: query.at }));
  document.title = `${path} · treering`;
  /** @param {string | null} id @param {boolean} withSubject */
  function cell(id, withSubject) {
    if (!id) return h("div");
    const { author_name, author_time, subject } = commits[id];
    const link = { href: url(`/commit/${id}`), title: `${subject}\n${author_name}, ${day(author_time)}` };
    const label = `${id.slice(0, 8)} ${day(author_time)}`;
    return h("div", "who", h("a", link, label), withSubject && ` ${author_name}: ${subject}`);
  }
  const rows = h(
    "div",
    "code blame",
    h("div", "row head", ...["Last changed", "Introduced", "", ""].map((name) => h("div", "who", name))),
  );
  let last = "";
  lines.forEach(({ text, introduced, changed }, at) => {
    const isFirst = Boolean(changed) && `${introduced} ${changed}` !== last;
    if (isFirst) last = `${introduced} ${changed}`;
    const about = [cell(isFirst ? changed : null, true), cell(isFirst ? introduced : null, false)];
    rows.append(
      h("div", isFirst ? "row first" : "row", ...about, h("div", "line", String(at + 1)), h("div", "source", text)),
    );
  });
  const header = h(
    "header",
    {},
    h("span", "path", path),
    h("a", { href: url(`/commit/${sha}`) }, `at ${sha.slice(0, 8)}`),
  );
  const about = "Each line has the commits of its statement. Layout and moves change neither.";
  main.append(...(note ? [h("p", "problem", note)] : []), h("p", "dim", about), h("section", "file", header, rows));
}
