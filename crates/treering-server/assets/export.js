// The form that starts an export.

import { query, repos } from "./common.js";
import { day as dateOf, h } from "./dom.js";

const RECIPES = [
  "method-pairs",
  "bug-fixes",
  "bug-origins",
  "file-pairs",
  "refactorings",
  "patterns",
  "fix-tasks",
  "commit-features",
  "api-changes",
  "tables",
];
const ALL = "all repositories";
const DAY_SECONDS = 86400;

/** @typedef {{element: HTMLElement, read: () => unknown}} Field What is left empty reads as `undefined`. */

/** @param {string} label @param {string[]} names @param {(name: string) => unknown} [meaning] @returns {Field} */
function choice(label, names, meaning = (name) => name) {
  const select = h("select", { ariaLabel: label }, ...names.map((value) => h("option", { value }, value)));
  return { element: h("label", {}, `${label} `, select), read: () => meaning(select.value) };
}

/** @param {string} label @returns {Field} */
function box(label) {
  const input = h("input", { type: "checkbox" });
  return { element: h("label", {}, input, ` ${label}`), read: () => input.checked };
}

/** @param {string} label @param {object} props @param {(input: HTMLInputElement) => unknown} meaning @returns {Field} */
function entry(label, props, meaning) {
  const input = h("input", props);
  return { element: h("label", {}, `${label} `, input), read: () => (input.value.trim() ? meaning(input) : undefined) };
}

/** @param {string} label @param {number} min */
const number = (label, min) => entry(label, { type: "number", min }, (input) => input.valueAsNumber);

/** @param {string} label @param {number} seconds Those of the day that have passed. */
const day = (label, seconds) => entry(label, { type: "date" }, (input) => input.valueAsNumber / 1000 + seconds);

/** @param {string} label @param {string} placeholder */
const list = (label, placeholder) =>
  entry(label, { placeholder }, (input) => input.value.split(",").flatMap((item) => item.trim() || []));

/** The form's elements, and a function that gives the task which they describe. */
export function exportForm() {
  const recipe = choice("Recipe", RECIPES);
  const others = repos.map((repo) => repo.name).filter((name) => name !== query.repo);
  const scope = choice("Of", repos.length ? [query.repo, ...others, ALL] : [ALL], (name) =>
    name === ALL ? [] : [name],
  );
  const format = choice("Format", ["parquet", "jsonl", "csv"]);
  const context = box("With context");
  const filters = {
    languages: list("Languages", "java, go"),
    paths: list("Paths", "src, *.java"),
    exclude: list("Exclude", "vendor"),
    tests: choice("Tests", ["with", "without", "only"], (name) => (name === "with" ? undefined : name === "only")),
    verdict: choice("Verdict", ["any", "textual", "semantic"], (name) => (name === "any" ? undefined : name)),
    since: day("Since", 0),
    until: day("Until", DAY_SECONDS - 1),
    min_size: number("Fewest bytes", 0),
    max_size: number("Most bytes", 0),
    no_generated: box("No generated code"),
    no_bots: box("No bots"),
    no_trivial: box("No trivial changes"),
    no_refactorings: box("No refactorings"),
  };
  const splits = {
    split: choice("Split by", ["time", "repo", "declaration", "both", "none"]),
    dedupe: choice("Duplicates", ["exact", "renaming", "none"]),
    max_per_commit: number("Most rows of a commit", 1),
    seed: number("Seed", 0),
    per_repo: box("Within each repository"),
  };
  /** @param {string} title @param {Record<string, Field>} fields */
  const group = (title, fields) =>
    h("details", {}, h("summary", {}, title), h("div", "tools", ...Object.values(fields).map((own) => own.element)));
  const settings = Object.entries({ format, repos: scope, context, ...filters, ...splits });
  return {
    elements: [
      recipe.element,
      scope.element,
      format.element,
      context.element,
      group("Filters", filters),
      group("Splits", splits),
    ],
    task: () => ({
      kind: "export",
      recipe: recipe.read(),
      options: Object.fromEntries(settings.map(([name, field]) => [name, field.read()])),
    }),
  };
}

/** What an export holds, in a few words. @param {Record<string, unknown>} options */
export function describeExport({ repos, format, split, dedupe, tests, since, until, ...rest }) {
  const shown = [
    "languages",
    "paths",
    "exclude",
    "verdict",
    "min_size",
    "max_size",
    "max_per_commit",
    "seed",
    "per_repo",
    "context",
  ];
  const set = Object.entries(rest).filter(
    ([name, value]) => (shown.includes(name) || name.startsWith("no_")) && value && `${value}`,
  );
  return [
    `${repos ?? ""}` || ALL,
    format,
    split === "none" ? "not split" : `split by ${split}`,
    dedupe !== "exact" && `duplicates: ${dedupe}`,
    typeof tests === "boolean" && (tests ? "only tests" : "no tests"),
    typeof since === "number" && `since ${dateOf(since)}`,
    typeof until === "number" && `until ${dateOf(until)}`,
    ...set.map(([name, value]) => name.replaceAll("_", " ") + (value === true ? "" : `: ${value}`)),
  ]
    .filter(Boolean)
    .join(" · ");
}
