// What stands above and beside a diff: the commit, and the lists of refactorings, files and declarations.

import { badges, counted, day, filled, h, lineCounts, OPS, PAST, SIGNS } from "./dom.js";
import { pathOf } from "./file.js";

/**
 * @typedef {import("./diff.js").Diff} Diff
 * @typedef {{text: string, target: string | null, path: string, side: number, line: number,
 *   verdict: string | null}} Headline
 * @typedef {{path: string, line: number}} End
 * @typedef {{type: string, description: string, old: End, new: End}} Refactoring
 * @typedef {{sha: string, parents: string[], author_name: string, author_time: number, commit_time: number,
 *   committer_name: string | null, message: string}} Commit
 */

/** The problems that are open from the start. */
const PROBLEMS = 5;

/** @param {Diff} diff @param {Commit} commit */
function facts({ options }, { sha, parents, author_name, author_time, committer_name, commit_time }) {
  const committer = committer_name && committer_name !== author_name ? ` by ${committer_name}` : "";
  /** @param {string} sha */
  const parent = (sha) =>
    options.commitUrl ? h("a", { href: options.commitUrl(sha) }, sha.slice(0, 8)) : sha.slice(0, 8);
  return [
    h("span", {}, h("b", {}, author_name), ` authored ${day(author_time)}`),
    h("span", {}, `committed ${day(commit_time)}${committer}`),
    h("code", {}, sha.slice(0, 12)),
    ...parents.map((sha) => h("span", {}, "parent ", parent(sha))),
  ];
}

/** @param {Diff} diff @param {Commit} commit */
function mergeNote({ options, files }, { sha, parents }) {
  const { compareUrl } = options;
  /** @param {string} parent @param {number} at */
  const link = (parent, at) =>
    compareUrl && h("a", { href: compareUrl(parent, sha) }, `All files against parent ${at + 1}`);
  const said = files.length
    ? "This is a merge, against its first parent. Files that it took whole from another parent may be left out."
    : "This merge took every file from one of its parents.";
  return h("p", "note facts", h("span", {}, said), ...parents.map(link));
}

/** @param {Diff} diff */
export function header(diff) {
  const { view, options } = diff;
  const { commit, stats, files } = view;
  const [subject, ...rest] = commit?.message.trimEnd().split("\n") ?? [];
  const clicks = `click moved or updated code${options.onCode ? ", or a name" : ""}`;
  const keys = h("span", "keys", h("kbd", {}, "n"), " next and ", h("kbd", {}, "p"), ` previous change; ${clicks}`);
  const legend = OPS.map((op, at) => h("span", op, h("b", "badge", SIGNS[at]), " ", h("mark", op, PAST[at])));
  const isHiding = diff.address().has("hide");
  const hiding = { className: "switch", href: diff.addressWith({ hide: isHiding ? "" : "1", line: "" }) };
  const problems = view.problems.map(({ path, reason }) => h("p", "problem", path ? `${path}: ${reason}` : reason));
  const further = h("summary", {}, counted(problems.length - PROBLEMS, "more problem"));
  const isMerge = commit !== null && commit.parents.length > 1;
  return h(
    "div",
    "about",
    commit && h("h1", {}, subject || "(no message)"),
    h(
      "p",
      "facts",
      ...(commit ? facts(diff, commit) : []),
      ...(options.facts ?? []),
      badges(stats, true),
      lineCounts([0, 1].map((side) => files.reduce((sum, head) => sum + (head.lines?.[side] ?? 0), 0))),
    ),
    h(
      "p",
      "facts legend",
      ...legend,
      h("span", {}, h("b", "badge", "‹ ›"), " differs with no edit marked, as in layout"),
      keys,
      h("button", { className: "switch", onclick: () => diff.choose(!diff.unified) }, "Unified or side by side"),
      options.more && h("a", hiding, isHiding ? "Show refactorings" : "Hide refactorings"),
    ),
    rest.length > 0 && h("pre", { className: "message", tabIndex: 0 }, rest.join("\n").trim()),
    isMerge && mergeNote(diff, commit),
    (isHiding || view.hidden_edits > 0) &&
      h("p", "note", `Edits that refactorings or formatting explain are not marked: ${view.hidden_edits}.`),
    ...problems.slice(0, PROBLEMS),
    problems.length > PROBLEMS && filled(h("details", {}, further), problems.slice(PROBLEMS)),
    !files.length && !isMerge && h("p", "empty", "No file changed."),
  );
}

/** The files under their folders, with a field that filters them. @param {Diff} diff */
function tree(diff) {
  const { files, filter } = diff;
  const [title, list] = [h("h2", { ariaLive: "polite" }), h("ul", "tree")];
  function draw() {
    const folders = /** @type {Map<string, HTMLElement[]>} */ (new Map());
    for (const { head, index, element } of files) {
      const path = pathOf(head);
      element.hidden = !`${head.old_path ?? ""}\n${path}`.toLowerCase().includes(filter.value.trim().toLowerCase());
      if (element.hidden) continue;
      const cut = path.lastIndexOf("/") + 1;
      const name = diff.link({ title: path }, [index, 1, 0], path.slice(cut));
      const entries = folders.get(path.slice(0, cut)) ?? [];
      entries.push(h("li", {}, name, head.lines ? lineCounts(head.lines) : h("span", "unit", head.skipped)));
      folders.set(path.slice(0, cut), entries);
    }
    /** @param {[string, HTMLElement[]]} folder */
    function folder([path, entries]) {
      const details = h("details", { open: true }, h("summary", { title: path }, h("bdi", {}, path)));
      return path ? [h("li", "folder", filled(details, [filled(h("ul"), entries)]))] : entries;
    }
    const shown = files.filter((file) => !file.element.hidden).length;
    title.textContent = `Files (${shown < files.length ? `${shown} of ` : ""}${files.length})`;
    list.replaceChildren();
    filled(list, [...folders].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(folder));
  }
  filter.addEventListener("input", draw);
  draw();
  return h("div", {}, title, (files.length > 1 || filter.value) && filter, list);
}

/** Its words lead to the new code, and two links to either end. @param {Diff} diff @param {Refactoring} found */
function refactoring(diff, found) {
  const [before, after] = [found.old, found.new].map(({ path, line }, side) => diff.spotOf(path, side, line));
  const words = [h("div", {}, found.type), h("div", "dim", found.description.slice(found.type.length + 1))];
  return h(
    "li",
    "refactoring",
    diff.link({}, after, ...words),
    diff.link({ className: "end", title: `${found.old.path}:${found.old.line}` }, before, "old"),
    diff.link({ className: "end", title: `${found.new.path}:${found.new.line}` }, after, "new"),
  );
}

/** @param {Diff} diff @param {Headline} headline */
function declaration(diff, { text, path, side, line, verdict }) {
  const { historyUrl } = diff.options;
  const [, name, changes] = text.match(/^\w+ (.*): (.*)$/s) ?? ["", text, ""];
  const judged = verdict && h("b", `verdict ${verdict === "textual" ? "" : "affected"}`, verdict.split(":")[0]);
  const words = [h("div", {}, name), h("div", "dim", judged, changes)];
  return h(
    "li",
    {},
    diff.link({ title: verdict ? `${text}\n${verdict}` : text }, diff.spotOf(path, side, line), ...words),
    historyUrl && h("a", { className: "end", href: historyUrl(`${path}:${line}`, side) }, "history"),
  );
}

/** @param {Diff} diff */
export function index(diff) {
  const { view } = diff;
  /** @param {string} title @param {HTMLElement[]} items @param {number} more */
  const list = (title, items, more) =>
    items.length > 0 &&
    h(
      "details",
      { open: true, className: "list" },
      h("summary", {}, h("h2", {}, `${title} (${items.length + more})`)),
      filled(h("ul"), items),
      more > 0 && h("p", {}, h("a", { href: diff.addressWith({ all: "1" }) }, `List the other ${more}`)),
    );
  return h(
    "aside",
    {},
    list(
      "Refactorings",
      view.refactorings.map((found) => refactoring(diff, found)),
      view.more_refactorings,
    ),
    view.files.length > 0 && tree(diff),
    list(
      "Declarations",
      view.declarations.map((own) => declaration(diff, own)),
      view.more_declarations,
    ),
  );
}
