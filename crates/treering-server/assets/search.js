// A pattern's count over time, and the commits that changed it.

import { chart, highest } from "./chart.js";
import { api, dateFields, dateRange, field, form, notes, query, tick, url, waitFor } from "./common.js";
import { counted, day, filled, h } from "./dom.js";

/**
 * @typedef {{path: string, line: number, text: string}} Match
 * @typedef {{sha: string, commit_time: number, author_name: string, subject: string}} Commit
 * @typedef {Commit & {added: Match[], removed: Match[]}} Change
 * @typedef {Commit & {old: Match, new: Match}} Edit
 * @typedef {{commit_time: number, count: number}} Count
 */
/** @template T @typedef {{rows: T[], truncated: boolean, notes: string[]}} Searched */

/** The most bars in the chart, the commits or edits that are listed at first, and the same for one commit's. */
const [BARS, ROWS, MATCHES] = [100, 100, 6];
const DAY = 86400;

/** Each bar spans whole days. It has the count at their end, and leads to their commits. @param {Count[]} rows */
function counts(rows) {
  const days = rows.map((row) => Math.floor(row.commit_time / DAY));
  const [first, last] = [days.reduce((a, b) => Math.min(a, b)), days.reduce((a, b) => Math.max(a, b))];
  const width = Math.ceil((last - first + 1) / BARS);
  const length = Math.ceil((last - first + 1) / width);
  // A commit whose clock was wrong must not hold back those after it, so each change counts on its own day.
  const changes = Array.from({ length }, () => 0);
  rows.forEach(
    (row, at) => (changes[Math.floor((days[at] - first) / width)] += row.count - (rows[at - 1]?.count ?? 0)),
  );
  let count = 0;
  /** @type {import("./chart.js").Bar[]} */
  const bars = changes.map((change, at) => {
    const [since, until] = [first + at * width, first + (at + 1) * width - 1].map((own) => day(own * DAY));
    count += change;
    return {
      parts: [["move", Math.max(0, count)]],
      title: `${since} to ${until}: ${change < 0 ? "−" : "+"}${Math.abs(change)}, ending at ${count.toLocaleString("en")}`,
      href: url("/search", { ...query, since, until, all: "" }),
      label: at % Math.ceil(length / 5) === 0 && since,
      chosen: Boolean(query.since || query.until) && until >= (query.since ?? "") && since <= (query.until ?? "9"),
    };
  });
  const [now, top] = [count, highest(bars)].map((count) => count.toLocaleString("en"));
  const title = query.to ? "Matches of the first pattern over time" : "Matches over time";
  const scale = h("p", "dim", `${now} at the last commit of the main line; the top line is ${top}.`);
  return h("section", "card", h("h2", {}, title), scale, chart(title, bars));
}

/** @param {string} sha @param {Match} match @param {boolean} isNew */
function line(sha, { path, line, text }, isNew) {
  const href = url(`/commit/${sha}`, { path, line, side: !isNew && "old" });
  const code = h("code", isNew ? "insert" : "delete", `${isNew ? "+" : "−"} ${text.slice(0, 200)}`);
  return h("a", { className: "match", href, title: path }, code, h("span", "dim", `${path.split("/").pop()}:${line}`));
}

/** @param {(Change | Edit)[]} rows Those of one commit. */
function step(rows) {
  const { sha, commit_time, author_name, subject } = rows[0];
  // An edit is one item with two lines.
  const items = rows.flatMap(
    /** @returns {(() => HTMLElement)[]} */ (row) =>
      "old" in row
        ? [() => h("div", "edit", line(sha, row.old, false), line(sha, row.new, true))]
        : [
            ...row.removed.map((own) => () => line(sha, own, false)),
            ...row.added.map((own) => () => line(sha, own, true)),
          ],
  );
  const more = items.length - MATCHES;
  const rest = h(
    "details",
    {},
    h("summary", {}, `and ${query.to ? counted(more, "more edit") : counted(more, "more match", "more matches")}`),
  );
  rest.addEventListener(
    "toggle",
    () =>
      filled(
        rest,
        items.slice(MATCHES).map((draw) => draw()),
      ),
    { once: true },
  );
  const link = h("a", { className: "subject", href: url(`/commit/${sha}`) }, h("b", {}, subject || sha));
  const facts = h("p", "facts", link, h("span", {}, author_name), h("span", {}, `committed ${day(commit_time)}`));
  return h("section", "step", facts, ...items.slice(0, MATCHES).map((draw) => draw()), more > 0 && rest);
}

/** A field of several lines. @param {string} name @param {string} label @param {string} placeholder */
function code(name, label, placeholder) {
  const text = h("textarea", { name, placeholder, rows: 1, spellcheck: false, value: query[name] ?? "" });
  text.onkeydown = (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    text.form?.requestSubmit();
  };
  return h("label", `field code ${name}`, h("span", {}, label), text);
}

/** @param {Searched<Change | Edit>} found */
function heading({ rows, truncated }) {
  const total = (/** @type {"added" | "removed"} */ side) =>
    rows.reduce((sum, row) => sum + ("old" in row ? 0 : row[side].length), 0);
  const sums = query.to ? "" : `, which added ${total("added")} and removed ${total("removed")}`;
  const where = query.branches ? "on any branch" : "on the main line";
  const all = truncated && h("a", { href: url("/search", { ...query, all: "1" }) }, "List them all");
  const about = query.branches
    ? "The chart follows the main line, so it counts a branch's work when that was merged, and not if it was dropped."
    : "A merge counts with all that it brought.";
  return [
    h(
      "h2",
      {},
      `${truncated ? "The newest " : ""}${counted(rows.length, query.to ? "edit" : "commit")} ${where}${sums}`,
    ),
    h("p", "dim", `${about} `, all),
  ];
}

/** @param {HTMLElement} main */
export async function search(main) {
  const fields = [
    code("pattern", "Code with holes; Shift+Enter adds a line", "$A == null"),
    code("to", "Turned into", ""),
    code("inside", "Inside", ""),
    field("lang", "Language"),
    field("path", "Folder or file"),
    ...dateFields(),
    tick("branches", "Each branch's own commits"),
  ];
  main.append(h("h1", {}, "Search"), form("Search", ...fields));
  const { pattern, to, inside, lang, path, repo } = query;
  if (!pattern) {
    const help = "Write code with holes: $A is one subtree, $$$ARGS any number of them, and $_ one that is not kept.";
    return main.append(h("p", "empty", help));
  }
  const options = { repo, inside, languages: lang ? [lang] : [], paths: path ? [path] : [] };
  // A date that is not given is NaN, which JSON writes as null.
  const listed = { ...options, ...dateRange(), first_parent: !query.branches, limit: query.all ? null : ROWS };
  /** @type {[Searched<Count>, Searched<Change | Edit>]} */
  const [timeline, found] = await waitFor(main, "Searching", (signal) =>
    Promise.all([
      api("/api/search/timeline", signal, { pattern, options }),
      api(to ? "/api/search/edits" : "/api/search", signal, { pattern, to, options: listed }),
    ]),
  );
  filled(main, [...notes([...timeline.notes, ...found.notes]), timeline.rows.length > 0 && counts(timeline.rows)]);
  if (!found.rows.length) {
    const none = to ? "turned the one into the other" : "added or removed a match";
    return main.append(h("p", "empty", `No commit ${query.since || query.until ? "of those days " : ""}${none}.`));
  }
  /** @type {Map<string, (Change | Edit)[]>} */
  const commits = new Map();
  for (const row of found.rows) commits.get(row.sha)?.push(row) ?? commits.set(row.sha, [row]);
  filled(main, [...heading(found), ...[...commits.values()].map(step)]);
}
