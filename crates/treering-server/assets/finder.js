// One box that finds declarations, files, commits and authors. Every candidate is a link.

import { api, field, form, problem, query, url, waitFor } from "./common.js";
import { counted, day, filled, h } from "./dom.js";

/** @template T @typedef {{rows: T[], total: number}} Best */
/**
 * @typedef {{declaration: string, name: string, kind: string, path: string, was: string | null, is_gone: boolean,
 *   commit_time: number}} Named
 * @typedef {{declarations: Best<Named>, files: Best<{path: string, last_sha: string | null}>,
 *   authors: Best<{name: string, email: string, commits: number}>}} Candidates
 */

const KINDS = ["declarations", "files", "commits", "authors"];
/** The milliseconds after a key in which another may follow. */
const PAUSE = 120;

/** @param {string} href @param {string} text @param {...(string | false | null)} facts */
const candidate = (href, text, ...facts) =>
  h(
    "a",
    { className: "candidate", href },
    h("span", {}, text),
    " ",
    h("span", "dim", facts.filter(Boolean).join(" · ")),
  );

/** @param {string} q @param {string[]} kinds @param {number} limit @param {AbortSignal} signal */
async function candidates(q, kinds, limit, signal) {
  /** @type {[Candidates, {commits: import("./commits.js").Line[], next: number | null} | false]} */
  const [found, page] = await Promise.all([
    api(url("/api/find", { q, limit }), signal),
    kinds.includes("commits") && api(url("/api/commits", { message: q, limit }), signal),
  ]);
  /** @param {string} kind @param {HTMLElement[]} links @param {number} total */
  const group = (kind, links, total, rest = url("/find", { q, kind })) =>
    links.length > 0 &&
    filled(h("section", {}, h("h2", {}, kind)), [
      ...links,
      total > links.length &&
        h("a", { className: "candidate all", href: rest }, `All ${total < Infinity ? `${total} ` : ""}${kind}`),
    ]);
  const line = q.match(/:(\d+)$/)?.[1];
  const declarations = found.declarations.rows.map(({ declaration, name, kind, path, was, is_gone, commit_time }) =>
    candidate(
      url("/history", { declaration }),
      name,
      is_gone ? `${kind}, gone after ${day(commit_time)}` : kind,
      was && `was ${was}`,
      path,
    ),
  );
  const files = found.files.rows.map(({ path, last_sha }) =>
    candidate(url("/blame", { path, at: last_sha, line }), path, last_sha && "gone"),
  );
  const commits = (page ? page.commits : []).map(({ sha, subject, author_name, commit_time }) =>
    candidate(url(`/commit/${sha}`), subject, sha.slice(0, 8), author_name, `committed ${day(commit_time)}`),
  );
  const authors = found.authors.rows.map(({ name, email, commits }) =>
    candidate(url("/commits", { author: `${name} ${email}` }), name, email, counted(commits, "commit")),
  );
  const groups = [
    group("declarations", declarations, found.declarations.total),
    group("files", files, found.files.total),
    group("commits", commits, page && page.next ? Infinity : 0, url("/commits", { q })),
    group("authors", authors, found.authors.total),
  ];
  const shown = kinds.flatMap((kind) => groups[KINDS.indexOf(kind)] || []);
  return shown.length ? shown : [h("p", "empty", `Nothing in ${query.repo} has a name like that.`)];
}

/** Appends the candidates for some words. @param {HTMLElement} parent @param {string} q */
export async function listCandidates(parent, q, kinds = KINDS, limit = 20) {
  const found = await waitFor(parent, "Looking", (signal) => candidates(q, kinds, limit, signal));
  parent.append(h("div", "card candidates", ...found));
}

/** Answers a name that is unknown or ambiguous with candidates, in place of the service's list.
 * @param {string} q @param {string[]} kinds */
export const offering =
  (q, kinds) => (/** @type {import("./common.js").Refusal} */ error, /** @type {HTMLElement} */ slot) => {
    if (error.status !== 404) return;
    slot.firstChild?.replaceWith(
      problem(error.message.split(/; (?:give|did you|another)| of:\n/)[0].replace(/ any$/, " several files")),
    );
    listCandidates(slot, q, kinds);
  };

/** Has a field's input list candidates as one types. @param {HTMLElement} holder @param {string[]} [kinds] */
export function suggesting(holder, kinds = KINDS) {
  const input = /** @type {HTMLInputElement} */ (holder.querySelector("input"));
  const list = h("div", { className: "suggestions candidates", hidden: true, ariaLive: "polite" });
  const box = h("div", "suggesting", holder, list);
  let asking = new AbortController();
  input.autocomplete = "off";
  async function ask() {
    asking.abort();
    const [q, { signal }] = [input.value.trim(), (asking = new AbortController())];
    list.hidden = !q;
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    if (!q || signal.aborted) return;
    list.replaceChildren();
    const found = await waitFor(list, "Looking", (stop) => candidates(q, kinds, 5, AbortSignal.any([signal, stop])));
    if (!signal.aborted) list.replaceChildren(...found);
  }
  input.oninput = ask;
  box.onkeydown = (event) => {
    const stops = [input, ...list.querySelectorAll("a")];
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") input.focus();
    if (event.key === "Escape") list.hidden = true;
    if (!by) return;
    event.preventDefault();
    if (list.hidden) ask();
    else stops.at((stops.findIndex((own) => own === document.activeElement) + by) % stops.length)?.focus();
  };
  for (const kind of ["pointerdown", "focusin"]) {
    addEventListener(kind, (event) => event.composedPath().includes(box) || (list.hidden = true));
  }
  return box;
}

/** The box in the frame. `/` goes to it. */
export function finder() {
  const input = h("input", { ariaLabel: "Find", placeholder: "Find a name, file, commit or author" });
  const element = h("form", { role: "search" }, suggesting(h("div", {}, input)));
  element.onsubmit = (event) => {
    event.preventDefault();
    location.assign(url("/find", { q: input.value.trim() }));
  };
  addEventListener("keydown", (event) => {
    if (event.key !== "/" || (event.target instanceof Element && event.target.matches("input, select, textarea")))
      return;
    event.preventDefault();
    input.focus();
  });
  return element;
}

/** @param {HTMLElement} main */
export async function find(main) {
  main.append(h("h1", {}, "Find"), form("Find", field("q", "A part of a name, path, message or address")));
  const isOne = KINDS.includes(query.kind) && query.kind !== "commits";
  if (query.q) await listCandidates(main, query.q, isOne ? [query.kind] : KINDS, isOne ? 1e6 : 20);
}
