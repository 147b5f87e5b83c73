// The SQL console.

import { api, counted, download, problem, query, send, table, url } from "./common.js";
import { h } from "./diff.js";

/** @typedef {{columns: string[], rows: (string | number | null)[][], truncated: boolean}} Result */

/** The most rows on the page. */
const SHOWN = 500;

const EXAMPLES = {
  "Common changes":
    "SELECT op, kind, count(*) AS n\nFROM edits WHERE matcher = 'auto' GROUP BY 1, 2 ORDER BY n DESC LIMIT 20",
  "Renamed names":
    "SELECT old_label, new_label, count(DISTINCT sha) AS commits\nFROM edits WHERE matcher = 'auto' AND op = 'update' AND kind = 'identifier'\nGROUP BY 1, 2 ORDER BY commits DESC LIMIT 20",
  "Extracted methods":
    "SELECT repo, sha, old_name AS source, new_name AS extracted\nFROM declaration_changes WHERE change = 'extracted' LIMIT 50",
  "Moved code":
    "SELECT repo, sha, new_path, source(new_blob, new_start, new_end) AS code\nFROM edits WHERE matcher = 'auto' AND op = 'move' AND size >= 10 LIMIT 20",
  Problems: "SELECT repo, sha, path, reason FROM problems LIMIT 100",
};

/** @param {Result} result */
function rows({ columns, rows, truncated }) {
  const cells = (/** @type {Result["rows"][0]} */ row) =>
    row.map((value, at) => {
      if (value === null) return h("td", "dim", "null");
      const repo = String(row[columns.indexOf("repo")] ?? query.repo);
      const link =
        columns[at] === "sha" &&
        h("a", { href: url(`/commit/${encodeURIComponent(value)}`, { repo }) }, String(value).slice(0, 12));
      return h("td", {}, h("div", {}, link || String(value)));
    });
  const said = truncated ? `The first ${SHOWN} rows; download for more.` : counted(rows.length, "row");
  return h(
    "div",
    "card result",
    h("h2", {}, said),
    table(
      columns,
      rows.map((row) => h("tr", {}, ...cells(row))),
    ),
  );
}

async function schema() {
  /** @type {Result} */
  const views = await api("/api/sql", {
    sql: "SELECT v.name, group_concat(c.name, ', ') FROM sqlite_schema v, pragma_table_info(v.name) c WHERE v.type = 'view' AND v.name NOT GLOB '_*' GROUP BY 1",
  });
  const all = views.rows.map(([name, columns]) =>
    h("details", {}, h("summary", {}, String(name)), h("p", {}, String(columns))),
  );
  return h(
    "aside",
    "card",
    h("h2", {}, "Tables"),
    ...all,
    h("p", "dim", h("code", {}, "source(blob, start, end)"), " gives stored text."),
  );
}

/** @param {HTMLElement} main */
export async function sql(main) {
  const text = h("textarea", { value: query.sql ?? EXAMPLES["Common changes"], spellcheck: false, ariaLabel: "SQL" });
  const output = h("div");
  const fail = (/** @type {unknown} */ error) => output.replaceChildren(problem(error));
  function run() {
    history.replaceState(null, "", url("/sql", { sql: text.value }));
    const waiting = h("p", "empty", "Running…");
    output.replaceChildren(waiting);
    api("/api/sql", { sql: text.value, limit: SHOWN })
      .then(rows, problem)
      .then((result) => waiting.replaceWith(result));
  }
  const save = (/** @type {string} */ format) => () =>
    send("/api/sql", { sql: text.value, format }).then((response) => download(response, `result.${format}`), fail);
  const button = (/** @type {string} */ label, /** @type {() => void} */ onclick) =>
    h("button", { className: "button", onclick }, label);
  const examples = h("select", { ariaLabel: "Examples" }, h("option", { value: "" }, "Examples"));
  examples.append(...Object.entries(EXAMPLES).map(([name, value]) => h("option", { value }, name)));
  examples.onchange = () => {
    text.value = examples.value || text.value;
    run();
  };
  text.onkeydown = (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  };
  const hint = h("span", "keys dim", "Ctrl+Enter runs it. Read-only, at most 10 seconds.");
  const tools = h(
    "div",
    "tools",
    button("Run", run),
    examples,
    button("Download CSV", save("csv")),
    button("Download JSON", save("json")),
    hint,
  );
  main.append(h("div", "console", h("div", {}, text, tools, output), await schema()));
  if (query.sql) run();
}
