// Draws a diff side by side. All data goes into the document as text, never as markup.

/**
 * @typedef {[text: string, colour: number, edit: number]} Piece
 * @typedef {[file: number, line: number]} Place
 * @typedef {{op: string, kind: string, old: Place | null, new: Place | null}} Edit
 * @typedef {{sides: Piece[][][], rows: number[][], affected: number[], changed: number[]}} Body
 * @typedef {{status: string, old_path: string | null, new_path: string | null, plain: boolean,
 *   skipped: string | null, lines: number[] | null, edits: number[]}} Head
 * @typedef {{text: string, target: string | null, path: string, side: number, line: number,
 *   verdict: string | null}} Headline
 * @typedef {{path: string, line: number}} End
 * @typedef {{type: string, description: string, old: End, new: End}} Refactoring
 * @typedef {{sha: string, parents: string[], author_name: string, author_time: number, message: string}} Commit
 * @typedef {{commit: Commit | null, stats: number[], problems: {path: string | null, reason: string}[],
 *   declarations: Headline[], more_declarations: number, files: Head[], bodies: Record<number, Body>,
 *   edits: Record<number, Edit>, refactorings: Refactoring[], more_refactorings: number, hidden_edits: number}} View
 * @typedef {object} Options
 * @property {(first: number) => Promise<View>} [more] Fetches the lines of ten more files.
 * @property {End & {side: number}} [start] The line to go to at once.
 * @property {(target: string) => string} [historyUrl]
 * @property {(sha: string) => string} [commitUrl]
 * @property {(path: string) => string} [blameUrl]
 * @property {(Node | string)[]} [facts] More for the header.
 * @property {boolean} [bare] Only the files that have lines, with no header and no keys.
 */

export const OPS = ["insert", "delete", "update", "move"];
const SIGNS = ["+", "−", "~", "⇄"];
const PAST = ["inserted", "deleted", "updated", "moved"];
const COLOURS = ["", "keyword", "comment", "string", "number", "type", "annotation", "declared"];
/** Files in one fetch, rows around a change, and rows drawn at a time. */
const [PAGE, CONTEXT, CHUNK] = [10, 3, 1000];

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]> | string} [props] Its properties, or its class.
 * @param {...(Node | string | null | undefined | false)} children
 */
export function h(tag, props = {}, ...children) {
  const element = Object.assign(document.createElement(tag), typeof props === "string" ? { className: props } : props);
  for (const child of children) if (child) element.append(child);
  return /** @type {HTMLElementTagNameMap[K]} */ (element);
}

/** @param {number} seconds */
export function day(seconds) {
  const date = new Date(seconds * 1000);
  return isNaN(date.getTime()) ? String(seconds) : date.toISOString().split("T")[0];
}

/** @param {number[]} counts By operation. @param {boolean} [inWords] */
export function badges(counts, inWords) {
  /** @param {number} op */
  const text = (op) => `${SIGNS[op]}${counts[op].toLocaleString("en")}${inWords ? ` ${PAST[op]}` : ""}`;
  const all = OPS.map(
    (name, op) => counts[op] > 0 && h("span", { className: `badge ${name}`, title: PAST[op] }, text(op)),
  );
  return h("span", "badges", ...all, all.some(Boolean) && h("span", "unit", "nodes"));
}

/** @param {number[]} counts Added, then deleted. */
export function lineCounts(counts) {
  const [added, deleted] = counts.map((count) => count.toLocaleString("en"));
  return h(
    "span",
    "badges",
    h("span", "badge insert", `+${added}`),
    h("span", "badge delete", `−${deleted}`),
    h("span", "unit", "lines"),
  );
}

/** Too narrow for two versions side by side. */
const NARROW = matchMedia("(max-width: 900px)");

/** @param {Head} head */
const pathOf = (head) => head.new_path ?? head.old_path ?? "";

/** Sets each run of changed rows as its old lines, then its new ones. @param {{lines: number[], changed: boolean}[]} rows */
function unified(rows) {
  const [all, waiting] = /** @type {(typeof rows)[]} */ ([[], []]);
  for (const row of rows) {
    const [old, fresh] = row.lines;
    if (!row.changed) while (waiting.length) all.push(...waiting.splice(0, CHUNK));
    if (!row.changed) all.push(row);
    if (row.changed && old >= 0) all.push({ lines: [old, -1], changed: true });
    if (row.changed && fresh >= 0) waiting.push({ lines: [-1, fresh], changed: true });
  }
  return all.concat(waiting);
}

/** One file: its rows, with those far from a change folded. */
class FileView {
  /** @param {Diff} diff @param {number} index */
  constructor(diff, index) {
    const head = diff.view.files[index];
    this.diff = diff;
    this.index = index;
    this.sides = head.status === "added" ? [1] : head.status === "deleted" ? [0] : [0, 1];
    this.hasEdits = (head.plain ? (head.lines ?? []) : head.edits).some(Boolean);
    /** @type {{lines: number[], changed: boolean}[]} The rows as they are drawn. */
    this.layout = [];
    /** @type {Map<HTMLElement, [number, number]>} */
    this.folds = new Map();
    /** @type {Map<number, HTMLElement>} */
    this.drawn = new Map();
    /** @type {number[]} The rows at which a change starts. */
    this.starts = [];
    /** @type {Promise<void> | undefined} */
    this.opened = undefined;
    this.code = h("div", this.hasEdits ? "code waiting" : "");
    const unchanged = !this.hasEdits && !head.plain && head.status === "modified" && "no change of syntax";
    const remark = head.skipped || unchanged ? `, ${head.skipped || unchanged}` : "";
    const { blameUrl } = diff.options;
    const name = head.status === "renamed" ? `${head.old_path} → ${head.new_path}` : pathOf(head);
    const header = h(
      "header",
      {},
      h("span", "path", name),
      h("span", "dim", head.status + remark),
      !diff.options.bare &&
        head.new_path &&
        !head.skipped &&
        blameUrl &&
        h("a", { href: blameUrl(head.new_path) }, "blame"),
      !diff.options.bare &&
        h("span", "counts", !head.plain && badges(head.edits), head.lines && lineCounts(head.lines)),
    );
    this.element = h("section", "file", header, this.code);
  }

  get body() {
    return this.diff.view.bodies[this.index];
  }

  open() {
    this.opened ??= (this.hasEdits ? this.diff.fetch(this.index) : Promise.resolve()).then(
      () => this.draw(),
      (/** @type {Error} */ error) => {
        this.opened = undefined;
        this.code.replaceChildren(
          h("button", { className: "fold", onclick: () => this.open() }, `${error.message}. Try again`),
        );
      },
    );
    return this.opened;
  }

  draw() {
    this.code.className = "";
    if (!this.body) return;
    const { sides } = this.body;
    const [affected, differing] = [new Set(this.body.affected), new Set(this.body.changed)];
    const hasEdit = (/** @type {number} */ line, /** @type {number} */ side) =>
      sides[side][line]?.some((piece) => piece[2] >= 0);
    const paired = this.body.rows.map((lines, at) => ({
      lines,
      changed: differing.has(at) || affected.has(lines[1]) || lines.some(hasEdit),
    }));
    const rows = (this.layout = this.diff.unified ? unified(paired) : paired);
    const changed = rows.map((row) => row.changed);
    this.folds.clear();
    this.drawn.clear();
    const near = changed.map((_, at) => changed.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).includes(true));
    this.starts = changed.flatMap((is, at) => (is && !changed[at - 1] ? [at] : []));
    this.code.className = this.sides.length === 1 ? "code single" : this.diff.unified ? "code unified" : "code";
    this.code.replaceChildren();
    for (let from = 0, to = 0; from < rows.length; from = to) {
      while (to < rows.length && near[to] === near[from]) to++;
      const shown = near[from] || to - from < 3;
      this.code.append(
        ...(shown ? this.rows(from, to) : [this.fold(from, to, this.diff.options.bare ? "other" : "unchanged")]),
      );
    }
  }

  /** @param {number} from @param {number} to */
  rows(from, to) {
    const end = Math.min(to, from + CHUNK);
    const rows = Array.from({ length: end - from }, (_, at) => this.row(from + at));
    return end < to ? [...rows, this.fold(end, to, "more")] : rows;
  }

  /** @param {number} from @param {number} to @param {string} what @returns {HTMLElement} */
  fold(from, to, what) {
    const fold = h("button", "fold", `⋯ ${(to - from).toLocaleString("en")} ${what} lines`);
    fold.onclick = () => {
      this.folds.delete(fold);
      fold.replaceWith(...this.rows(from, to));
    };
    this.folds.set(fold, [from, to]);
    return fold;
  }

  /** @param {number} at @returns {HTMLElement} */
  row(at) {
    const [row, { lines, changed }] = [h("div", "row"), this.layout[at]];
    const isPlain = this.diff.view.files[this.index].plain;
    const isUnified = this.diff.unified && this.sides.length === 2;
    if (isUnified) row.append(h("div", "line", lines[1] >= 0 && lines[0] >= 0 && String(lines[0] + 1)));
    for (const side of isUnified ? [lines[1] < 0 ? 0 : 1] : this.sides) {
      const line = this.layout[at].lines[side];
      const pieces = this.body.sides[side][line] ?? [];
      const edited = OPS.findIndex((name) => pieces.some((piece) => this.diff.view.edits[piece[2]]?.op === name));
      const op = isPlain && changed && line >= 0 ? 1 - side : edited;
      const affected = side === 1 && op < 0 && this.body.affected.includes(line);
      const kind = line < 0 ? "none" : affected ? "affected" : (OPS[op] ?? "");
      const text = h("div", `text ${kind}`);
      if (affected) text.title = "The text is the same, and its values may differ";
      // What wraps stays to the right of the line's own indentation.
      const indent = pieces[0]?.[0].match(/^[ \t]*/)?.[0].replaceAll("\t", "    ").length ?? 0;
      text.style.setProperty("--hang", `${Math.min(indent, 24) + 4}ch`);
      let [parent, last] = [/** @type {HTMLElement} */ (text), -1];
      for (const [piece, colour, edit] of pieces) {
        if (edit !== last) parent = edit < 0 ? text : text.appendChild(this.diff.mark(edit, side));
        last = edit;
        parent.append(colour ? h("span", COLOURS[colour], piece) : piece);
      }
      row.append(h("div", `line ${kind}`, line >= 0 && String(line + 1), h("b", {}, affected ? "!" : SIGNS[op])), text);
    }
    this.drawn.set(at, row);
    return row;
  }

  /** The row with this index, unfolded if need be. @param {number} at @returns {HTMLElement} */
  reveal(at) {
    for (const [fold, [from, to]] of this.folds) if (from <= at && at < to) fold.click();
    return this.drawn.get(at) ?? this.element;
  }
}

class Diff {
  /** @param {View} view @param {Options} options */
  constructor(view, options) {
    this.view = view;
    this.options = options;
    /** @type {Map<number, Promise<void>>} */
    this.pages = new Map([[0, Promise.resolve()]]);
    /** @type {FileView[]} */
    this.files = view.files.map((_, index) => new FileView(this, index));
    this.unified = NARROW.matches;
    /** The file and the row that the reader is at. */
    this.at = [0, -1];
  }

  /** @param {number} file */
  async fetch(file) {
    const first = file - (file % PAGE);
    if (this.options.more && !this.pages.has(first)) {
      const page = this.options.more(first).then(({ bodies, edits }) => {
        Object.assign(this.view.bodies, bodies);
        Object.assign(this.view.edits, edits);
      });
      page.catch(() => this.pages.delete(first));
      this.pages.set(first, page);
    }
    await this.pages.get(first);
  }

  /** @param {number} id @param {number} side */
  mark(id, side) {
    const edit = this.view.edits[id];
    const [here, there] = side ? [edit.new, edit.old] : [edit.old, edit.new];
    const mark = h("mark", { className: edit.op, title: `${edit.kind} ${PAST[OPS.indexOf(edit.op)]}` });
    mark.dataset.edit = `${id}-${side}`;
    if (here && there) {
      const file = here[0] === there[0] ? "line " : `${pathOf(this.view.files[there[0]])}:`;
      mark.title += ` ${side ? "from" : "to"} ${file}${there[1]}`;
      mark.onclick = async () => {
        await this.goToLine(there[0], 1 - side, there[1]);
        const partners = this.files[there[0]].element.querySelectorAll(`[data-edit="${id}-${1 - side}"]`);
        for (const partner of partners) partner.classList.add("current");
      };
    }
    return mark;
  }

  /** @param {number} file @param {number} row */
  goTo(file, row) {
    this.at = [file, row];
    for (const old of document.querySelectorAll(".diff .current")) old.classList.remove("current");
    const element = this.files[file].reveal(row);
    element.classList.add("current");
    element.scrollIntoView({ block: row < 0 ? "start" : "center" });
  }

  /** @param {number} file @param {number} side @param {number} line */
  async goToLine(file, side, line) {
    await this.files[file].open();
    this.goTo(
      file,
      this.files[file].layout.findIndex((row) => row.lines[side] === line - 1),
    );
  }

  /** Goes to the next change, or with -1 to the one before. @param {number} by */
  async step(by) {
    const [from, row] = this.at;
    for (let index = from; this.files[index]; index += by) {
      await this.files[index].open();
      const ahead = this.files[index].starts.filter((start) => index !== from || (start - row) * by > 0);
      if (ahead.length) return this.goTo(index, ahead[by > 0 ? 0 : ahead.length - 1]);
    }
  }

  /** @param {boolean} unified */
  setUnified(unified) {
    this.unified = unified;
    for (const file of this.files) if (file.layout.length) file.draw();
  }

  /** The files under their folders, with a field that filters them. */
  tree() {
    const list = h("ul", "tree");
    const filter = h("input", { type: "search", placeholder: "Filter files", ariaLabel: "Filter files" });
    const draw = () => {
      const folders = /** @type {Map<string, HTMLElement[]>} */ (new Map());
      this.view.files.forEach((head, index) => {
        const path = pathOf(head);
        this.files[index].element.hidden = !path.toLowerCase().includes(filter.value.trim().toLowerCase());
        if (this.files[index].element.hidden) return;
        const cut = path.lastIndexOf("/") + 1;
        const name = h("button", { title: path, onclick: () => this.goToLine(index, 0, -2) }, path.slice(cut));
        const entry = h("li", {}, name, head.lines ? lineCounts(head.lines) : h("span", "unit", head.skipped));
        folders.set(path.slice(0, cut), [...(folders.get(path.slice(0, cut)) ?? []), entry]);
      });
      const folder = (/** @type {[string, HTMLElement[]]} */ [path, entries]) =>
        path
          ? [
              h(
                "li",
                "folder",
                h(
                  "details",
                  { open: true },
                  h("summary", { title: path }, h("bdi", {}, path)),
                  h("ul", {}, ...entries),
                ),
              ),
            ]
          : entries;
      list.replaceChildren(...[...folders].sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(folder));
    };
    filter.oninput = draw;
    draw();
    return h("div", {}, h("h2", {}, `Files (${this.files.length})`), this.files.length > 1 && filter, list);
  }

  header() {
    const { commit, stats, problems } = this.view;
    const { commitUrl } = this.options;
    const [subject, ...rest] = commit?.message.trimEnd().split("\n") ?? [];
    /** @param {string} sha */
    const parent = (sha) =>
      h("span", {}, "parent ", commitUrl ? h("a", { href: commitUrl(sha) }, sha.slice(0, 8)) : sha.slice(0, 8));
    const about = commit
      ? [h("b", {}, commit.author_name), day(commit.author_time), h("code", {}, commit.sha.slice(0, 12))]
      : [];
    const keys = h(
      "span",
      "keys",
      h("kbd", {}, "n"),
      " next and ",
      h("kbd", {}, "p"),
      " previous change; click moved or updated code",
    );
    const legend = OPS.map((op, at) => h("span", op, h("b", "badge", SIGNS[at]), " ", h("mark", op, PAST[at])));
    const layout = h("button", "switch", "Unified or side by side");
    layout.onclick = () => this.setUnified(!this.unified);
    NARROW.addEventListener("change", () => this.setUnified(NARROW.matches));
    return h(
      "header",
      "about",
      commit && h("h1", {}, subject),
      h(
        "p",
        "facts",
        ...about.map((fact) => h("span", {}, fact)),
        ...(commit?.parents ?? []).map(parent),
        ...(this.options.facts ?? []),
        badges(stats, true),
        lineCounts([0, 1].map((side) => this.view.files.reduce((sum, head) => sum + (head.lines?.[side] ?? 0), 0))),
      ),
      h("p", "facts legend", ...legend, keys, layout),
      rest.length > 0 && h("pre", "message", rest.join("\n").trim()),
      ...problems.slice(0, 20).map(({ path, reason }) => h("p", "problem", path ? `${path}: ${reason}` : reason)),
      problems.length > 20 && h("p", "problem", `and ${problems.length - 20} more problems`),
      !this.files.length &&
        h(
          "p",
          "empty",
          (commit?.parents.length ?? 0) > 1
            ? "This merge took every file from one of its parents."
            : "No file changed.",
        ),
    );
  }

  /** Its words lead to the new code, and two buttons to either end. @param {Refactoring} found */
  refactoring(found) {
    const [before, after] = [found.old, found.new].map(({ path, line }, side) => () => {
      const file = this.view.files.findIndex((head) => (side ? head.new_path : head.old_path) === path);
      this.goToLine(file, side, line);
    });
    const words = [h("div", {}, found.type), h("div", "dim", found.description.slice(found.type.length + 1))];
    /** @param {string} text @param {End} end @param {() => void} onclick */
    const end = (text, { path, line }, onclick) =>
      h("button", { className: "end", title: `${path}:${line}`, onclick }, text);
    const label = h("button", { title: found.description, onclick: after }, ...words);
    return h("li", "refactoring", label, end("old", found.old, before), end("new", found.new, after));
  }

  index() {
    const { declarations, more_declarations: more, files } = this.view;
    const { historyUrl } = this.options;
    /** @param {Headline} headline */
    const declaration = ({ text, target, path, side, line, verdict }) => {
      const file = files.findIndex((head) => (side ? head.new_path : head.old_path) === path);
      const history = target && historyUrl && h("a", { href: historyUrl(target) }, "history");
      const [, name, changes] = text.match(/^\w+ (.*): (.*)$/s) ?? ["", text, ""];
      const label = h(
        "button",
        { title: verdict ? `${text}\n${verdict}` : text, onclick: () => this.goToLine(file, side, line) },
        h("div", {}, name),
        h(
          "div",
          "dim",
          verdict && h("b", `verdict ${verdict === "textual" ? "" : "affected"}`, verdict.split(":")[0]),
          changes,
        ),
      );
      return h("li", {}, label, history);
    };
    const list = (/** @type {string} */ title, /** @type {HTMLElement[]} */ items) =>
      items.length > 0 && h("div", {}, h("h2", {}, `${title} (${items.length})`), h("ul", {}, ...items));
    const rest = more > 0 && h("p", "dim", `${more} more declarations are not listed. The diff's JSON has all.`);
    const refactorings = list(
      "Refactorings",
      this.view.refactorings.map((found) => this.refactoring(found)),
    );
    const cut = this.view.more_refactorings;
    const others = cut > 0 && h("p", "dim", `${cut} more refactorings are not listed. The diff's JSON has all.`);
    const hidden = this.view.hidden_edits;
    return h(
      "aside",
      {},
      refactorings,
      others,
      hidden > 0 && h("p", "dim", `Edits that refactorings or formatting explain are not marked: ${hidden}.`),
      files.length > 0 && this.tree(),
      list("Declarations", declarations.map(declaration)),
      rest,
    );
  }
}

/** Appends a diff to `parent`. @param {HTMLElement} parent @param {View} view @param {Options} [options] */
export function showDiff(parent, view, options = {}) {
  const diff = new Diff(view, options);
  const files = diff.files.filter((file) => !options.bare || file.body);
  const elements = h("div", "files", ...files.map((file) => file.element));
  if (options.bare) {
    for (const file of files) file.open();
    return parent.append(h("div", "diff", files.length ? elements : h("p", "empty", "Its own text did not change.")));
  }
  parent.append(h("div", "diff", diff.header(), h("div", "columns", diff.index(), elements)));
  const byElement = new Map(files.map((file) => [/** @type {Element} */ (file.element), file]));
  const observer = new IntersectionObserver(
    (entries) => entries.forEach((entry) => entry.isIntersecting && byElement.get(entry.target)?.open()),
    { rootMargin: "0px 0px 1200px" },
  );
  for (const file of files) observer.observe(file.element);
  const { start } = options;
  const first = view.files.findIndex((head) => (start?.side ? head.new_path : head.old_path) === start?.path);
  if (start && first >= 0) diff.goToLine(first, start.side, start.line);
  document.addEventListener("keydown", (event) => {
    const by = { n: 1, j: 1, p: -1, k: -1 }[event.key];
    const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
    if (by && !typing && !event.ctrlKey && !event.metaKey && !event.altKey) diff.step(by);
  });
}
