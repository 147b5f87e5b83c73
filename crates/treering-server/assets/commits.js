// The lists of commits and tags, one commit, and two compared.

import { api, field, form, query, table, url } from "./common.js";
import { badges, day, h, lineCounts, showDiff } from "./diff.js";

/** @typedef {{sha: string, subject: string, author_name: string, commit_time: number, files: number, stats: number[],
 *   lines: number[], tags: string[], first_tag: string | null}} Line */

const PAGE = 50;

/** @param {string} sha */
const commitUrl = (sha) => url(`/commit/${sha}`);

/** @param {string[]} names */
const chips = (names) => names.map((name) => h("span", "chip", name));

/** @param {Line} commit */
function row({ sha, subject, author_name, commit_time, files, stats, lines, tags }) {
  const link = h("a", { className: "subject", href: commitUrl(sha) }, subject || "(no message)");
  const rest = [author_name, day(commit_time), String(files)].map((text) => h("td", "tight dim", text));
  const id = h("td", "tight", h("a", { href: commitUrl(sha) }, h("code", {}, sha.slice(0, 8))));
  return h(
    "tr",
    {},
    id,
    h("td", {}, ...chips(tags), link),
    ...rest,
    h("td", "tight", lineCounts(lines)),
    h("td", "tight", badges(stats)),
  );
}

/** @param {HTMLElement} main */
export async function commits(main) {
  const dates = [field("since", "From", "date"), field("until", "To", "date")];
  main.append(form("Search", field("q", "Message, author or id"), field("path", "Path of a changed file"), ...dates));
  const { q, path, offset } = query;
  const [since, until] = [Date.parse(query.since) / 1000, Date.parse(query.until) / 1000 + 86399];
  /** @type {{commits: Line[], next: number | null}} */
  const page = await api(url("/api/commits", { q, path, since, until, offset, limit: PAGE }));
  if (!page.commits.length)
    return main.append(h("p", "empty", "No commit fits. Try fewer words or a wider range of dates."));
  const turn = (/** @type {string} */ text, /** @type {number} */ offset) =>
    h("a", { href: url("/commits", { ...query, offset }) }, text);
  main.append(
    h("div", "card", table(["Commit", "Message", "Author", "Date", "Files", "Lines", "Nodes"], page.commits.map(row))),
    h(
      "p",
      "facts",
      Number(offset) > 0 && turn("← Newer", Math.max(0, Number(offset) - PAGE)),
      page.next !== null && turn("Older →", page.next),
    ),
  );
}

/** @param {HTMLElement} main */
export async function commit(main) {
  const rev = location.pathname.split("/")[2];
  const more = (/** @type {number} */ first) => api(url(`/api/commits/${rev}/view`, { first, matcher: query.matcher }));
  const view = await more(0);
  document.title = `${view.commit.message.split("\n")[0]} · treering`;
  const { sha, commit_time } = view.commit;
  /** @type {{commits: Line[]}} */
  const { commits } = await api(url("/api/commits", { q: sha, since: commit_time, until: commit_time }));
  const { tags = [], first_tag = null } = commits.find((line) => line.sha === sha) ?? {};
  const facts = tags.length || !first_tag ? chips(tags) : [h("span", {}, "first in ", ...chips([first_tag]))];
  const start = { path: query.path, line: Number(query.line), side: query.side === "old" ? 0 : 1 };
  showDiff(main, view, { more, commitUrl, facts, start, ...links(sha) });
}

/** @param {string} at */
const links = (at) => ({
  historyUrl: (/** @type {string} */ target) => url("/history", { target, at }),
  blameUrl: (/** @type {string} */ path) => url("/blame", { path, at }),
});

/** @param {HTMLElement} main */
export async function tags(main) {
  /** @type {{name: string, sha: string, commit_time: number | null}[]} */
  const all = await api(url("/api/tags"));
  if (!all.length) return main.append(h("p", "empty", "This repository had no tag when it was mined."));
  const rows = all.map(({ name, sha, commit_time }, at) => {
    const id = h("code", {}, sha.slice(0, 8));
    if (commit_time === null)
      return h(
        "tr",
        "dim",
        h("td", {}, name),
        h("td", {}, id),
        h("td", { colSpan: 2 }, "not mined; `treering mine --all` adds it"),
      );
    const before = all.slice(at + 1).find((other) => other.commit_time !== null && other.sha !== sha);
    const compared =
      before && h("a", { href: url("/compare", { old: before.name, new: name }) }, `since ${before.name}`);
    return h(
      "tr",
      {},
      h("td", {}, name),
      h("td", {}, h("a", { href: commitUrl(sha) }, id)),
      h("td", "dim", day(commit_time)),
      h("td", {}, compared),
    );
  });
  main.append(h("div", "card", table(["Tag", "Commit", "Date", "Changes"], rows)));
}

/** @param {HTMLElement} main */
export async function compare(main) {
  main.append(form("Compare", field("old", "Before: a tag, an id or HEAD~10"), field("new", "After: HEAD")));
  if (!query.old) return main.append(h("p", "empty", "Name two stored commits. Their diff is computed when you ask."));
  const ends = { old: query.old, new: query.new ?? "HEAD" };
  const more = (/** @type {number} */ first) =>
    api(url("/api/compare/view", { ...ends, first, matcher: query.matcher }));
  const waiting = main.appendChild(h("p", "empty", "Matching…"));
  const view = await more(0).finally(() => waiting.remove());
  showDiff(main, view, { more, ...links(ends.new) });
}
