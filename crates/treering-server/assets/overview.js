// One repository at a glance.

import { chart, highest, ranking } from "./chart.js";
import { api, query, url, waitFor } from "./common.js";
import { badges, counted, filled, h, OPS } from "./dom.js";
import { ownership } from "./ownership.js";

/**
 * @typedef {{month: string, commits: number, stats: number[]}} Month
 * @typedef {{name: string, count: number, key: string}} Count
 * @typedef {{months: Month[], files: Count[], methods: Count[], problems: Count[]}} Overview
 */

/** The most bars in the chart, and the length of a list that is not opened. */
const [BARS, HOT] = [100, 12];

/** @param {number[]} numbers */
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
/** @param {Month[]} months */
const totals = (months) => OPS.map((_, op) => sum(months.map((month) => month.stats[op])));
/** Months since the year 0. @param {Month} month */
const ordinal = ({ month }) => parseInt(month) * 12 + Number(month.slice(-2)) - 1;
/** @param {number} at An ordinal. @param {number} date */
const dateOf = (at, date) => new Date(Date.UTC(Math.floor(at / 12), at % 12, date)).toISOString().slice(0, 10);

/** @param {Month[]} months */
function changes(months) {
  const [first, last] = [ordinal(months[0]), ordinal(months[months.length - 1])];
  const width = [1, 3, 6].find((n) => last - first < n * BARS) ?? 12 * Math.ceil((last - first + 1) / 12 / BARS);
  const labelEvery = last - first < 14 ? 1 : 12 * Math.ceil((last - first) / 12 / 14);
  /** @type {import("./chart.js").Bar[]} */
  const bars = [];
  for (let at = first - (first % width); at <= last; at += width) {
    const stats = totals(months.filter((month) => ordinal(month) >= at && ordinal(month) < at + width));
    const [since, until] = [dateOf(at, 1), dateOf(at + width, 0)];
    bars.push({
      parts: stats.map((count, op) => [OPS[op], count]),
      title: `${since} to ${until}: ${stats.map((count, op) => `${OPS[op]} ${count.toLocaleString("en")}`).join(", ")}`,
      href: url("/commits", { since, until }),
      label:
        at % labelEvery === 0 && (labelEvery === 1 || at < last - 2 * width) && since.slice(0, labelEvery > 1 ? 4 : 7),
    });
  }
  const span = width === 1 ? "month" : `${width} months`;
  const scale = `Nodes changed in each ${span}, by commit date and without merges; the top line is ${highest(bars).toLocaleString("en")}.`;
  const legend = h("p", "facts", badges(totals(months), true), h("span", "keys", scale));
  return h("section", "card", h("h2", {}, "Change over time"), legend, chart("Change over time", bars));
}

/** @param {string} title @param {Count[]} counts @param {(count: Count) => string} link @param {string} none
 * @param {string} [kind] The value of `all` that opens it in full. */
function list(title, counts, link, none, kind) {
  const bars = ranking(counts.map((own) => ({ ...own, title: own.name, href: link(own) })));
  const more =
    kind && !query.all && counts.length >= HOT && h("p", {}, h("a", { href: url("/", { all: kind }) }, `All ${kind}`));
  return filled(h("section", `card ${kind ?? ""}`, h("h2", {}, title)), [
    ...bars,
    more,
    !bars.length && h("p", "empty", none),
  ]);
}

/** @param {Count} cause */
function problemsUrl({ name }) {
  const sql = `SELECT sha, path, reason FROM problems WHERE instr(reason, '${name.replaceAll("'", "''")}') = 1`;
  return url("/sql", { sql });
}

/** @param {HTMLElement} main */
export async function overview(main) {
  main.append(h("h1", {}, query.repo));
  /** @type {Overview} */
  const { months, files, methods, problems } = await waitFor(main, "Counting", (signal) =>
    api(url("/api/overview", { limit: query.all && 1e9 }), signal),
  );
  if (!months.length) return main.append(h("p", "empty", "It has no commits yet. Reload when its job has begun."));
  const span = `${counted(sum(months.map((month) => month.commits)), "commit")}, from ${months[0].month} to ${months[months.length - 1].month}`;
  const unparsed = "No file of a parsed language changed.";
  const hotFiles = () =>
    list(
      "Hot files, by commits without merges",
      files,
      (own) => url("/commits", { path: own.key, exact: 1 }),
      unparsed,
      "files",
    );
  const hotMethods = () =>
    list(
      "Hot methods, by changes of body or signature",
      methods,
      (own) => url("/history", { declaration: own.key }),
      "No method changed.",
      "methods",
    );
  if (query.all) return main.append(query.all === "files" ? hotFiles() : hotMethods());
  const cards = [
    hotFiles(),
    hotMethods(),
    list("Problems", problems, problemsUrl, "None: everything was diffed in full."),
  ];
  main.append(h("p", "dim", span), changes(months), h("div", "cards", ...cards));
  await ownership(main.appendChild(h("div")));
}
