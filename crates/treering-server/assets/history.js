// A declaration's timeline, with each step's diff.

import { api, counted, field, form, problem, query, url } from "./common.js";
import { day, h, showDiff } from "./diff.js";

/**
 * @typedef {{sha: string, changes: string[], refactorings: string[], name: string, signature: string, path: string,
 *   line: number, declaration: string, author_name: string, commit_time: number, subject: string, note?: string,
 *   restores: string | null}} Entry
 */

/** @param {Entry} entry */
function step({ sha, changes, refactorings, declaration, author_name, commit_time, subject, restores }) {
  const body = h("div", "waiting");
  const observer = new IntersectionObserver((seen) => seen.some((entry) => entry.isIntersecting) && load(), {
    rootMargin: "600px",
  });
  async function load() {
    observer.disconnect();
    try {
      showDiff(body, await api(url(`/api/commits/${sha}/view`, { declaration })), { bare: true });
    } catch (error) {
      body.append(problem(error));
    }
    body.className = "";
  }
  observer.observe(body);
  const chips = h("span", {}, ...changes.map((change) => h("span", "chip", change)));
  const link = h("a", { href: url(`/commit/${sha}`) }, h("b", {}, subject || sha));
  return h(
    "section",
    "step",
    h("p", "facts", link, chips, h("span", {}, author_name), h("span", {}, day(commit_time))),
    ...refactorings.map((description) => h("p", "dim", description)),
    ...(restores ? [h("p", "dim", `It came back after ${restores.slice(0, 10)} had removed it.`)] : []),
    body,
  );
}

/** @param {HTMLElement} main */
export async function timeline(main) {
  main.append(form("Show", field("target", "Class.method, or PATH:LINE")));
  const { target, declaration, at } = query;
  if (!target && !declaration) {
    return main.append(h("p", "empty", "Name a method, field or type, or follow a “history” link in a commit."));
  }
  /** @type {Entry[]} */
  const entries = await api(url("/api/history", { target, declaration, at }));
  if (!entries.length)
    return main.append(h("p", "empty", "No mined commit changed it. Mine more of the history to see its start."));
  const { name, signature, path, line, note } = entries[0];
  document.title = `${name} · treering`;
  main.append(
    h("h1", {}, name + signature),
    h("p", "dim", `${counted(entries.length, "commit")} · ${path}:${line}`),
    ...(note ? [h("p", "problem", note)] : []),
    ...entries.map(step),
  );
}
