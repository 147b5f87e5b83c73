// Draws a diff side by side. All data goes into the document as text, never as markup.

/**
 * @typedef {[text: string, colour: number, edit: number]} Piece
 * @typedef {[file: number, line: number]} Place
 * @typedef {{op: string, kind: string, old: Place | null, new: Place | null}} Edit
 * @typedef {{sides: Piece[][][], rows: number[][], affected: number[]}} Body
 * @typedef {{status: string, old_path: string | null, new_path: string | null, parsed: boolean, edits: number[]}} Head
 * @typedef {{text: string, target: string | null, path: string, side: number, line: number,
 *   verdict: string | null}} Headline
 * @typedef {{sha: string, parents: string[], author_name: string, author_time: number, message: string}} Commit
 * @typedef {{commit: Commit | null, stats: number[], problems: {path: string | null, reason: string}[],
 *   declarations: Headline[], more_declarations: number, files: Head[], bodies: Record<number, Body>,
 *   edits: Record<number, Edit>}} View
 * @typedef {object} Options
 * @property {(first: number) => Promise<View>} [more] Fetches the lines of ten more files.
 * @property {(target: string) => string} [historyUrl]
 * @property {(sha: string) => string} [commitUrl]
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
  return h("span", "badges", ...all);
}

/** @param {Head} head */
const pathOf = (head) => head.new_path ?? head.old_path ?? "";

/** One file: its rows, with those far from a change folded. */
class FileView {
  /** @param {Diff} diff @param {number} index */
  constructor(diff, index) {
    const head = diff.view.files[index];
    this.diff = diff;
    this.index = index;
    this.sides = head.status === "added" ? [1] : head.status === "deleted" ? [0] : [0, 1];
    this.hasEdits = head.edits.some(Boolean);
    /** @type {Map<HTMLElement, [number, number]>} */
    this.folds = new Map();
    /** @type {Map<number, HTMLElement>} */
    this.drawn = new Map();
    /** @type {number[]} The rows at which a change starts. */
    this.starts = [];
    /** @type {Promise<void> | undefined} */
    this.opened = undefined;
    this.code = h("div", this.hasEdits ? "code waiting" : "");
    const remark = !head.parsed
      ? ", not parsed"
      : !this.hasEdits && head.status === "modified"
        ? ", no change of syntax"
        : "";
    const name = head.status === "renamed" ? `${head.old_path} → ${head.new_path}` : pathOf(head);
    const header = h(
      "header",
      {},
      h("span", "path", name),
      h("span", "dim", head.status + remark),
      !diff.options.bare && badges(head.edits),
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
    const { rows, sides } = this.body;
    const affected = new Set(this.body.affected);
    const changed = rows.map(
      (row) => affected.has(row[1]) || row.some((line, side) => sides[side][line]?.some((piece) => piece[2] >= 0)),
    );
    const near = changed.map((_, at) => changed.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).includes(true));
    this.starts = changed.flatMap((is, at) => (is && !changed[at - 1] ? [at] : []));
    this.code.className = this.sides.length === 1 ? "code single" : "code";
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
    const row = h("div", "row");
    for (const side of this.sides) {
      const line = this.body.rows[at][side];
      const pieces = this.body.sides[side][line] ?? [];
      const op = OPS.findIndex((name) => pieces.some((piece) => this.diff.view.edits[piece[2]]?.op === name));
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
    this.goTo(file, this.files[file].body?.rows.findIndex((row) => row[side] === line - 1) ?? -1);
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
    return h(
      "header",
      "about",
      commit && h("h1", {}, subject),
      h(
        "p",
        "facts",
        ...about.map((fact) => h("span", {}, fact)),
        ...(commit?.parents ?? []).map(parent),
        badges(stats, true),
        keys,
      ),
      rest.length > 0 && h("pre", "message", rest.join("\n").trim()),
      ...problems.slice(0, 20).map(({ path, reason }) => h("p", "problem", path ? `${path}: ${reason}` : reason)),
      problems.length > 20 && h("p", "problem", `${problems.length - 20} more problems are not listed.`),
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
    /** @param {Head} head @param {number} index */
    const file = (head, index) => {
      const props = { title: pathOf(head), onclick: () => this.goToLine(index, 0, -1) };
      return h("li", {}, h("button", props, pathOf(head).split("/").pop()), badges(head.edits));
    };
    const list = (/** @type {string} */ title, /** @type {HTMLElement[]} */ items) =>
      items.length > 0 && h("div", {}, h("h2", {}, `${title} (${items.length})`), h("ul", {}, ...items));
    const rest = more > 0 && h("p", "dim", `${more} more declarations are not listed. The diff's JSON has all.`);
    return h("aside", {}, list("Declarations", declarations.map(declaration)), rest, list("Files", files.map(file)));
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
  document.addEventListener("keydown", (event) => {
    const by = { n: 1, j: 1, p: -1, k: -1 }[event.key];
    const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
    if (by && !typing && !event.ctrlKey && !event.metaKey && !event.altKey) diff.step(by);
  });
}
