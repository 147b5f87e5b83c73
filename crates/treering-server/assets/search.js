// A pattern's count over time, and the commits that changed it.

import { api, counted, field, form, query, url } from "./common.js";
import { day, h } from "./diff.js";

/**
 * @typedef {{path: string, line: number, text: string}} Match
 * @typedef {{sha: string, commit_time: number, author_name: string, subject: string}} Commit
 * @typedef {Commit & {added: Match[], removed: Match[]}} Change
 * @typedef {Commit & {old: Match, new: Match}} Edit
 * @typedef {{commit_time: number, count: number}} Count
 */
/** @template T @typedef {{rows: T[], truncated: boolean, notes: string[]}} Searched */

/** The bars in the chart, the most commits or edits, and the most matches that one commit lists. */
const BARS = 100;
const ROWS = 100;
const MATCHES = 12;

/** @param {number} seconds */
const date = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 10);

/** Each bar is the count at the end of its span, and leads to that span's commits. @param {Count[]} rows */
function chart(rows) {
  const first = rows[0].commit_time;
  const span = rows.reduce((last, row) => Math.max(last, row.commit_time), first) - first;
  const most = rows.reduce((most, row) => Math.max(most, row.count), 0);
  let next = 0;
  const bars = Array.from({ length: BARS }, (_, bar) => {
    const [start, end] = [bar, bar + 1].map((edge) => first + (span * edge) / BARS);
    while (next < rows.length && rows[next].commit_time <= end) next++;
    const [since, until, { count }] = [date(start), date(end), rows[next - 1]];
    const filled = h("div", "move");
    filled.style.height = `${(100 * count) / Math.max(most, 1)}%`;
    const label = bar % 20 === 0 && h("span", {}, since);
    const title = `${until}: ${count.toLocaleString("en")}`;
    return h("a", { href: url("/search", { ...query, since, until }), title }, filled, label);
  });
  const [now, top] = [rows[rows.length - 1].count, most].map((count) => count.toLocaleString("en"));
  const scale = h("p", "dim", `${now} at the last commit of the main line; the top line is ${top}.`);
  return h("section", "card", h("h2", {}, "Matches over time"), scale, h("div", "chart", ...bars));
}

/** @param {Commit} commit @param {[Match, boolean][]} matches Each with whether it is of the new side. */
function step({ sha, commit_time, author_name, subject }, matches) {
  const lines = matches.slice(0, MATCHES).map(([{ path, line, text }, isNew]) => {
    const href = url(`/commit/${sha}`, { path, line, side: isNew ? "new" : "old" });
    const code = h("code", isNew ? "insert" : "delete", `${isNew ? "+" : "−"} ${text.slice(0, 200)}`);
    return h(
      "a",
      { className: "match", href, title: path },
      code,
      h("span", "dim", `${path.split("/").pop()}:${line}`),
    );
  });
  const link = h("a", { className: "subject", href: url(`/commit/${sha}`) }, h("b", {}, subject || sha));
  const facts = h("p", "facts", link, h("span", {}, author_name), h("span", {}, day(commit_time)));
  const more = matches.length > MATCHES && h("p", "dim", `and ${matches.length - MATCHES} more`);
  return h("section", "step", facts, ...lines, more);
}

/** @param {(Change | Edit)[]} rows */
function steps(rows) {
  /** @type {Map<string, {commit: Commit, matches: [Match, boolean][]}>} */
  const commits = new Map();
  for (const row of rows) {
    const entry = commits.get(row.sha) ?? { commit: row, matches: [] };
    const [olds, news] = "old" in row ? [[row.old], [row.new]] : [row.removed, row.added];
    for (const match of olds) entry.matches.push([match, false]);
    for (const match of news) entry.matches.push([match, true]);
    commits.set(row.sha, entry);
  }
  return [...commits.values()].map(({ commit, matches }) => step(commit, matches));
}

/** @param {HTMLElement} main */
export async function search(main) {
  const code = [field("pattern", "Code with holes: $A == null"), field("to", "Turned into"), field("inside", "Inside")];
  for (const input of code) input.className = "pattern";
  const dates = [field("since", "From", "date"), field("until", "To", "date")];
  main.append(form("Search", ...code, field("lang", "Language"), field("path", "Folder or file"), ...dates));
  const { pattern, to, inside, lang, path, repo } = query;
  if (!pattern) {
    const help = "Write code with holes: $A is one subtree, $$$ARGS any number of them, and $_ one that is not kept.";
    return main.append(h("p", "empty", help));
  }
  const options = { repo, inside, languages: lang ? [lang] : [], paths: path ? [path] : [] };
  // A date that is not given is NaN, which JSON writes as null.
  const [since, until] = [Date.parse(query.since) / 1000, Date.parse(query.until) / 1000 + 86399];
  const waiting = main.appendChild(h("p", "empty", "Searching…"));
  /** @type {[Searched<Count>, Searched<Change | Edit>]} */
  const [counts, found] = await Promise.all([
    api("/api/search/timeline", { pattern, options }),
    api(to ? "/api/search/edits" : "/api/search", { pattern, to, options: { ...options, since, until, limit: ROWS } }),
  ]).finally(() => waiting.remove());
  for (const note of new Set([...counts.notes, ...found.notes])) main.append(h("p", "dim", `Note: ${note}.`));
  if (counts.rows.length) main.append(chart(counts.rows));
  if (!found.rows.length) {
    const none = to ? "No commit turned the one into the other." : "No commit added or removed a match.";
    return main.append(h("p", "empty", none));
  }
  const total = counted(found.rows.length, to ? "edit" : "commit");
  const heading = found.truncated ? `The newest ${total}. Choose a bar or dates for earlier ones.` : total;
  main.append(h("h2", {}, heading), ...steps(found.rows));
}
