// A declaration's timeline, with each step's diff.

import { links } from "./commits.js";
import { api, chips, field, form, notes, query, settle, url, waitFor } from "./common.js";
import { onStep, showDiff } from "./diff.js";
import { counted, day, filled, h } from "./dom.js";
import { offering, suggesting } from "./finder.js";

/**
 * @typedef {{sha: string, changes: string[], refactorings: string[], name: string, signature: string, path: string,
 *   line: number, declaration: string, author_name: string, commit_time: number, subject: string, note?: string,
 *   restores: string | null}} Entry
 */

const KINDS = ["declarations", "files"];

/** @param {Entry} entry */
function step({ sha, changes, refactorings, declaration, author_name, commit_time, subject, restores, path, line }) {
  const body = h("div", "waiting");
  /** @type {Promise<void> | undefined} */
  let loading;
  async function fetchAndDraw() {
    observer.disconnect();
    const view = await waitFor(body, "Loading", (signal) =>
      api(url(`/api/commits/${sha}/view`, { declaration }), signal),
    );
    await showDiff(body, view, { bare: true, ...links([`${sha}^`, sha]) });
    body.className = "";
  }
  const load = () => (loading ??= fetchAndDraw());
  const observer = new IntersectionObserver((seen) => seen.some((entry) => entry.isIntersecting) && load(), {
    rootMargin: "600px",
  });
  observer.observe(body);
  const href = url(`/commit/${sha}`, { path, line, side: changes.includes("removed") && "old" });
  const facts = [
    h("span", {}, ...chips(changes)),
    h("span", {}, author_name),
    h("span", {}, `committed ${day(commit_time)}`),
  ];
  const removal = restores && h("a", { href: url(`/commit/${restores}`) }, restores.slice(0, 10));
  const element = h(
    "section",
    sha === query.step ? "step chosen" : "step",
    h("p", "facts", h("a", { href }, h("b", {}, subject || sha)), ...facts),
    ...refactorings.map((description) => h("p", "dim", description)),
    removal && h("p", "dim", "It came back after ", removal, " had removed it."),
    body,
  );
  return { sha, element, load };
}

/** @param {Entry[]} entries */
function heading([{ name, signature, path, line, sha, changes, declaration, note }, ...rest]) {
  const at = changes.includes("removed") ? `${sha}^` : sha;
  const whole = h("a", { href: url("/history", { declaration }) }, "Show its whole history");
  return [
    h("h2", "subject", name + signature),
    h(
      "p",
      "facts",
      h("span", {}, `${counted(rest.length + 1, "commit")}${query.declaration ? " on all mined branches" : ""}`),
      h("a", { href: url("/blame", { path, at, line }) }, `${path}:${line}`),
      h("a", { href: url("/uses", { target: `${path}:${name}${signature}`, at: at === sha ? query.at : at }) }, "Uses"),
    ),
    query.at && h("p", "note", `This ends at ${query.at}. `, whole),
    ...notes([note]),
  ];
}

/** @param {HTMLElement} main */
export async function timeline(main) {
  const name = suggesting(
    field("target", "A declaration", { placeholder: "Class.method, a part of a name, or PATH:LINE" }),
    KINDS,
  );
  const first = form("Show", name, field("at", "At", { placeholder: "HEAD" }));
  main.append(h("h1", {}, "History"), first);
  if (!query.target && !query.declaration) {
    return main.append(h("p", "empty", "Name a method, field or type, or follow a “history” link in a commit."));
  }
  /** @param {string | undefined} at @returns {Promise<Entry[]>} */
  const fetchAt = (at, { target, declaration } = query) =>
    waitFor(
      main,
      "Loading",
      (signal) => api(url("/api/history", { target, declaration, at }), signal),
      target ? offering(target, KINDS) : undefined,
    );
  // A commit names a declaration as it was there, and its later life counts too.
  if (query.of) {
    const [[newest], of] = [await fetchAt(query.of), query.of];
    if (newest) settle({ declaration: newest.declaration, step: of.replace("^", "") });
    first.reset();
  }
  const entries = await fetchAt(query.of ?? query.at);
  if (!entries.length)
    return main.append(h("p", "empty", "No mined commit changed it. Mine more of the history to see its start."));
  document.title = `${entries[0].name} · treering`;
  const steps = entries.map(step);
  filled(main, [...heading(entries), ...steps.map((own) => own.element)]);
  /** @param {{sha: string, y: number}} place */
  async function restore({ sha, y }) {
    const own = steps.find((own) => own.sha === sha);
    await own?.load();
    if (own) scrollBy(0, own.element.getBoundingClientRect().top - y);
  }
  if (query.step && query.step !== steps[0].sha) await restore({ sha: query.step, y: 80 });
  onStep((by) => {
    const ahead = steps.filter(({ element }) => (element.getBoundingClientRect().top - 20) * by > 2);
    const next = ahead.at(by > 0 ? 0 : -1);
    if (next) restore({ sha: next.sha, y: 20 });
  });
  function place() {
    const own = steps.find(({ element }) => element.getBoundingClientRect().bottom > 0);
    return own && { sha: own.sha, y: own.element.getBoundingClientRect().top };
  }
  return { place, restore };
}
