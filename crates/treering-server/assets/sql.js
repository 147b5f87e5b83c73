// The SQL console.

import { api, button, download, notes, query, repos, table, url, waitFor } from "./common.js";
import { counted, h } from "./dom.js";

/**
 * @typedef {{columns: string[], rows: (string | number | null)[][], truncated: boolean, notes?: string[]}} Result
 * @typedef {{sql: string, repo: string | undefined}} Question
 */

/** The rows on the page at first, and the most that the service gives. */
const [SHOWN, MOST] = [500, 100_000];

const OWN = "JOIN commits USING (repo, sha)\nWHERE NOT is_merge";
const EXAMPLES = {
  "Common changes": `SELECT op, kind, count(*) AS n\nFROM edits ${OWN} AND matcher = 'auto'\nGROUP BY 1, 2 ORDER BY n DESC LIMIT 20`,
  "Renamed names": `SELECT old_label, new_label, count(DISTINCT sha) AS commits\nFROM edits ${OWN} AND matcher = 'auto' AND op = 'update' AND kind = 'identifier'\nGROUP BY 1, 2 ORDER BY commits DESC LIMIT 20`,
  "Extracted methods": `SELECT repo, sha, old_name AS source, new_name AS extracted\nFROM declaration_changes ${OWN} AND change = 'extracted' LIMIT 50`,
  "Moved code": `SELECT repo, sha, new_path, source(new_blob, new_start, new_end) AS code\nFROM edits ${OWN} AND matcher = 'auto' AND op = 'move' AND size >= 10 LIMIT 20`,
  Problems: "SELECT repo, sha, path, reason FROM problems LIMIT 100",
};
const FUNCTIONS = [
  "declarations_at",
  "references_at",
  "files_at",
  "blame_at",
  "tests_at",
  "api_changes",
  "releases",
  "commit_features",
  "aliases",
  "search",
];

/** @param {Result} result @param {Question} question @param {() => void} more */
function rows({ columns, rows, truncated, notes: lacks = [] }, question, more) {
  const cells = (/** @type {Result["rows"][0]} */ row) =>
    row.map((value, at) => {
      if (value === null) return h("td", "dim", "null");
      const repo = row[columns.indexOf("repo")] ?? question.repo;
      const link = columns[at] === "sha" && repo && url(`/commit/${encodeURIComponent(value)}`, { repo });
      const text = String(value);
      if (link) return h("td", {}, h("div", {}, h("a", { href: link }, text.slice(0, 12))));
      // A long text scrolls, which a keyboard must be able to do.
      return h(
        "td",
        {},
        h("div", text.length > 300 || text.split("\n").length > 6 ? { className: "long", tabIndex: 0 } : {}, text),
      );
    });
  const waits = h("div");
  const save = (/** @type {string} */ format) =>
    button(`Download ${format.toUpperCase()}`, () =>
      download(waits, `result.${format}`, "/api/sql", { ...question, format }),
    );
  const said = `${truncated ? "The first " : ""}${counted(rows.length, "row")} of ${question.repo ?? "all repositories"}`;
  const lines = rows.map((row) => h("tr", {}, ...cells(row)));
  return h(
    "div",
    "card result",
    h(
      "div",
      "tools",
      h("h2", { role: "status" }, said),
      truncated && rows.length < MOST && button("Show more", more),
      save("csv"),
      save("json"),
    ),
    waits,
    ...notes(lacks),
    h("div", { className: "scrolling", tabIndex: 0, role: "region", ariaLabel: "Rows" }, table(columns, lines)),
  );
}

/** @param {HTMLElement} aside */
async function schema(aside) {
  const sql = `SELECT v.name, group_concat(c.name, ', ')
    FROM (SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT GLOB '_*' UNION SELECT value FROM json_each('${JSON.stringify(FUNCTIONS)}')) v,
    pragma_table_info(v.name) c GROUP BY 1`;
  /** @type {Result} */
  const views = await waitFor(aside, "Listing", (signal) => api("/api/sql", signal, { sql }));
  const all = views.rows.map(([name, columns]) =>
    h(
      "details",
      {},
      h("summary", {}, FUNCTIONS.includes(`${name}`) ? `${name}(…)` : `${name}`),
      h("p", {}, String(columns)),
    ),
  );
  aside.append(...all, h("p", "dim", h("code", {}, "source(blob, start, end)"), " gives stored text."));
}

/** @param {HTMLElement} main */
export async function sql(main) {
  const text = h("textarea", { value: query.sql ?? EXAMPLES["Common changes"], spellcheck: false, ariaLabel: "SQL" });
  const scope = h(
    "select",
    { ariaLabel: "Scope" },
    h("option", { value: "" }, `Only ${query.repo}`),
    h("option", { value: "all" }, "All repositories"),
  );
  scope.value = query.scope === "all" ? "all" : "";
  const output = h("div");
  let running = new AbortController();
  /** @param {Question} question @param {number} limit */
  async function ask(question, limit) {
    running.abort();
    const { signal } = (running = new AbortController());
    output.replaceChildren();
    const result = await waitFor(output, "Running", (stop) =>
      api("/api/sql", AbortSignal.any([signal, stop]), { ...question, limit }),
    );
    if (!signal.aborted) output.append(rows(result, question, () => ask(question, Math.min(limit * 10, MOST))));
  }
  const question = (/** @type {string} */ sql) => ({ sql, repo: scope.value ? undefined : query.repo });
  function run() {
    const address = url("/sql", { sql: text.value, scope: scope.value });
    if (address !== location.pathname + location.search) history.pushState(Math.random(), "", address);
    ask(question(text.value), SHOWN);
  }
  addEventListener("popstate", () => {
    const params = new URLSearchParams(location.search);
    [text.value, scope.value] = [params.get("sql") ?? text.value, params.get("scope") ?? ""];
    running.abort();
    output.replaceChildren();
    if (params.has("sql")) ask(question(text.value), SHOWN);
  });
  const examples = h("select", { ariaLabel: "Examples" }, h("option", { value: "" }, "Examples"));
  examples.append(...Object.entries(EXAMPLES).map(([name, value]) => h("option", { value }, name)));
  examples.onchange = () => {
    text.value = examples.value || text.value;
    run();
  };
  scope.onchange = run;
  text.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  };
  const hint = h("span", "keys dim", "Ctrl+Enter runs it. Read-only, at most 10 seconds.");
  const start = Object.assign(button("Run", run), { className: "button main" });
  const [tools, aside] = [
    h("div", "tools", start, repos.length > 1 && scope, examples, hint),
    h("aside", "card", h("h2", {}, "Tables")),
  ];
  main.append(h("h1", {}, "SQL"), h("div", "console", h("div", {}, text, tools, output), aside));
  await Promise.all([schema(aside), query.sql && ask(question(query.sql), SHOWN)]);
}
