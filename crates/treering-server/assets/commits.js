// The lists of commits and tags, one commit, and two compared.

import { crossing } from "./blame.js";
import {
  api,
  chips,
  dateFields,
  dateRange,
  field,
  form,
  query,
  repos,
  settle,
  table,
  tick,
  url,
  waitFor,
} from "./common.js";
import { showDiff } from "./diff.js";
import { badges, day, h, lineCounts } from "./dom.js";
import { offering, suggesting } from "./finder.js";
import { offerAt } from "./names.js";

/**
 * @typedef {{sha: string, subject: string, author_name: string, commit_time: number, files: number, stats: number[],
 *   lines: number[], tags: string[], first_tag: string | null}} Line
 * @typedef {{name: string, sha: string, commit_time: number | null, previous: string | null}} Tag
 */

const PAGE = 50;

/** @param {string} sha */
const commitUrl = (sha) => url(`/commit/${sha}`);
/** @param {string} old @param {string} fresh */
const compareUrl = (old, fresh) => url("/compare", { old, new: fresh });

/** @param {Line} commit */
function row({ sha, subject, author_name, commit_time, files, stats, lines, tags }) {
  const link = h("a", { className: "subject", href: commitUrl(sha) }, subject || "(no message)");
  return h(
    "tr",
    {},
    h("td", "tight", h("a", { href: commitUrl(sha), tabIndex: -1 }, h("code", {}, sha.slice(0, 8)))),
    h("td", "lead", ...chips(tags), link),
    h("td", "tight dim", author_name),
    h("td", "tight dim", day(commit_time)),
    h("td", "tight dim minor", String(files)),
    h("td", "tight", lineCounts(lines)),
    h("td", "tight minor", badges(stats)),
  );
}

/** @param {HTMLElement} main */
export async function commits(main) {
  const author = suggesting(field("author", "Author"), ["authors"]);
  const fields = [
    field("q", "Message or id"),
    author,
    field("path", "Part of a changed path"),
    tick("exact", "The whole path"),
    ...dateFields(),
  ];
  main.append(h("h1", {}, "Commits"), form("Search", ...fields));
  const { q, path, offset } = query;
  const params = {
    message: q,
    author: query.author,
    path,
    exact: "exact" in query,
    ...dateRange(),
    offset,
    limit: PAGE,
  };
  /** @type {{commits: Line[], next: number | null}} */
  const page = await waitFor(main, "Listing", (signal) => api(url("/api/commits", params), signal));
  if (!page.commits.length) {
    const byAuthor = q && h("a", { href: url("/commits", { author: q }) }, "Look for an author of that name");
    return main.append(h("p", "empty", "No commit fits. Try fewer words or a wider range of dates. ", byAuthor));
  }
  const turn = (/** @type {string} */ text, /** @type {number} */ offset) =>
    h("a", { href: url("/commits", { ...query, offset }) }, text);
  const names = ["Commit", "Message", "Author", "Committed", "Files", "Lines", "Nodes"];
  main.append(
    h("div", "card stacking", table(names, page.commits.map(row))),
    h(
      "p",
      "facts",
      Number(offset) > 0 && turn("← Newer", Math.max(0, Number(offset) - PAGE)),
      page.next !== null && turn("Older →", page.next),
    ),
  );
}

/** What a diff between two revisions links to. @param {string[]} sides @returns {import("./diff.js").Options} */
export const links = (sides) => ({
  historyUrl: (target, side) => url("/history", { target, of: sides[side] }),
  blameUrl: (path, side) => url("/blame", { path, at: sides[side] }),
  onCode: (event, path, side, line) => offerAt(event, path, sides[side], line),
});

/** @param {string} address @param {import("./common.js").Params} ends */
const pagesOf =
  (address, ends) =>
  (/** @type {number} */ first, /** @type {AbortSignal | undefined} */ signal = undefined) =>
    api(
      url(address, { ...ends, first, matcher: query.matcher, hide_refactorings: "hide" in query, all: "all" in query }),
      signal,
    );

/** @param {HTMLElement} main */
export async function commit(main) {
  const rev = location.pathname.split("/")[2];
  if (query.blamed) {
    const from = { path: query.blamed, at: query.at, line: query.line };
    const { after } = await crossing(main, from, decodeURIComponent(rev));
    settle({ path: after.path, line: String(after.line) });
  }
  const more = pagesOf(`/api/commits/${rev}/view`, {});
  /** @param {AbortSignal} signal @returns {Promise<[import("./diff.js").View, {commits: Line[]}]>} */
  async function load(signal) {
    const view = await more(0, signal);
    const { sha, commit_time } = view.commit;
    return [view, await api(url("/api/commits", { q: sha, since: commit_time, until: commit_time }), signal)];
  }
  const [view, { commits }] = await waitFor(main, "Loading", load, offering(decodeURIComponent(rev), ["commits"]));
  const { sha = "", message = "" } = view.commit ?? {};
  document.title = `${message.split("\n")[0]} · treering`;
  const { tags = [], first_tag = null } = commits.find((line) => line.sha === sha) ?? {};
  const facts = tags.length || !first_tag ? chips(tags) : [h("span", {}, "first in ", ...chips([first_tag]))];
  return showDiff(main, view, { more, commitUrl, compareUrl, facts, ...links([`${sha}^`, sha]) });
}

/** @param {Tag} tag @param {number} _ @param {Tag[]} all */
function tagRow({ name, sha, commit_time, previous }, _, all) {
  const id = h("code", {}, sha.slice(0, 8));
  if (commit_time === null) {
    const place = repos.find((repo) => repo.name === query.repo)?.location;
    const mine = h("a", { href: url("/jobs", { location: place, rev: name, name: query.repo }) }, "Mine it");
    return h("tr", {}, h("td", "lead", name), h("td", {}, id), h("td", "dim", "not mined"), h("td", {}, mine));
  }
  const before = all.find((other) => other.name === previous);
  const sql = `SELECT name, change, breaking, detail, sha FROM api_changes('${before?.sha}', '${sha}') ORDER BY breaking DESC`;
  const changes = before && [
    h("a", { href: compareUrl(before.name, name) }, `since ${before.name}`),
    h("a", { href: url("/sql", { sql }) }, "public interface"),
  ];
  return h(
    "tr",
    {},
    h("td", "lead", name),
    h("td", {}, h("a", { href: commitUrl(sha) }, id)),
    h("td", "dim", day(commit_time)),
    h("td", {}, h("span", "facts", ...(changes ?? ["follows none"]))),
  );
}

/** @param {HTMLElement} main */
export async function tags(main) {
  main.append(h("h1", {}, "Tags"));
  /** @type {Tag[]} */
  const all = await waitFor(main, "Listing", (signal) => api(url("/api/tags"), signal));
  if (!all.length) return main.append(h("p", "empty", "This repository had no tag when it was mined."));
  main.append(
    h(
      "p",
      "dim",
      "Each release is compared with the nearest release among its ancestors, and any other tag with the nearest tag.",
    ),
    h("div", "card stacking", table(["Tag", "Commit", "Committed", "Changes"], all.map(tagRow))),
  );
}

/** @param {HTMLElement} main */
export async function compare(main) {
  const old = field("old", "Before", { placeholder: "A tag, an id or HEAD~10", required: true });
  main.append(h("h1", {}, "Compare"), form("Compare", old, field("new", "After", { placeholder: "HEAD" })));
  const lists = () =>
    h("p", "facts", h("a", { href: url("/tags") }, "Choose a tag"), h("a", { href: url("/commits") }, "Find a commit"));
  if (!query.old)
    return main.append(h("p", "empty", "Name two stored commits. Their diff is computed when you ask."), lists());
  const ends = { old: query.old, new: query.new ?? "HEAD" };
  const more = pagesOf("/api/compare/view", ends);
  const view = await waitFor(
    main,
    "Matching",
    (signal) => more(0, signal),
    (_, slot) => slot.append(lists()),
  );
  return showDiff(main, view, { more, ...links([ends.old, ends.new]) });
}
