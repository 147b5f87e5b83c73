// One file of a diff: its rows, with the unchanged ones folded.

import { badges, counted, h, jump, lineCounts, OPS, SIGNS } from "./dom.js";

/**
 * @typedef {[text: string, colour: number, edit: number]} Piece
 * @typedef {{sides: Piece[][][], rows: number[][], affected: number[], changed: number[], differing: number[]}} Body
 * @typedef {{status: string, old_path: string | null, new_path: string | null, plain: boolean,
 *   skipped: string | null, remarks: string[], lines: number[] | null, edits: number[]}} Head
 * @typedef {{lines: number[], changed: boolean, differs?: boolean}} Row One that only differs has no marked change.
 */

const COLOURS = ["", "keyword", "comment", "string", "number", "type", "annotation", "declared", "word"];
/** Rows around a change, and rows drawn at a time. */
const [CONTEXT, CHUNK] = [3, 1000];

/** @param {Head} head */
export const pathOf = (head) => head.new_path ?? head.old_path ?? "";

/** Sets each run of changed rows as its old lines, then its new ones. @param {Row[]} rows */
function unified(rows) {
  const [all, waiting] = /** @type {Row[][]} */ ([[], []]);
  for (const row of rows) {
    const [old, fresh] = row.lines;
    const isSplit = row.changed || row.differs;
    if (!isSplit) while (waiting.length) all.push(...waiting.splice(0, CHUNK));
    if (!isSplit) all.push(row);
    if (isSplit && old >= 0) all.push({ ...row, lines: [old, -1] });
    if (isSplit && fresh >= 0) waiting.push({ ...row, lines: [-1, fresh] });
  }
  return all.concat(waiting);
}

export class FileView {
  /** @param {import("./diff.js").Diff} diff @param {number} index */
  constructor(diff, index) {
    const head = (this.head = diff.view.files[index]);
    this.diff = diff;
    this.index = index;
    this.sides = head.status === "added" ? [1] : head.status === "deleted" ? [0] : [0, 1];
    this.hasEdits = (head.plain ? (head.lines ?? []) : head.edits).some(Boolean);
    /** @type {Row[]} The rows as they are drawn. */
    this.layout = [];
    /** @type {Map<HTMLElement, [number, number]>} */
    this.folds = new Map();
    /** @type {Map<number, HTMLElement>} */
    this.drawn = new Map();
    /** @type {number[]} The rows at which a change starts. */
    this.starts = [];
    /** @type {Promise<void> | undefined} */
    this.opened = undefined;
    this.code = this.hasEdits ? h("div", "code waiting", "Loading…") : h("div");
    const isRelaid = !this.hasEdits && !head.plain && head.lines?.some(Boolean) && head.status === "modified";
    const remarks = [head.status, head.skipped, isRelaid && "no change of syntax", ...head.remarks].filter(Boolean);
    const { blameUrl, bare } = diff.options;
    const name = head.status === "renamed" ? `${head.old_path} → ${head.new_path}` : pathOf(head);
    const header = h(
      "header",
      {},
      bare ? h("span", "path", name) : diff.link({ className: "path" }, [index, 1, 0], name),
      h("span", "dim", remarks.join(", ")),
      !bare && !head.skipped && blameUrl && h("a", { href: blameUrl(pathOf(head), head.new_path ? 1 : 0) }, "blame"),
      !bare && h("span", "counts", !head.plain && badges(head.edits), head.lines && lineCounts(head.lines)),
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
    const { view, options } = this.diff;
    this.code.className = "";
    this.code.replaceChildren();
    // Where only some edits are marked, the reader has asked not to see the others.
    const isPartial = options.bare || view.hidden_edits > 0;
    if (!this.body) {
      const cause = isPartial ? "Refactorings or formatting explain all of it." : "Its lines have the same text.";
      if (this.hasEdits) this.code.append(h("p", "remark dim", cause));
      return;
    }
    const { sides } = this.body;
    const [affected, touched, differing] = [this.body.affected, this.body.changed, this.body.differing].map(
      (all) => new Set(all),
    );
    const hasEdit = (/** @type {number} */ line, /** @type {number} */ side) =>
      sides[side][line]?.some((piece) => piece[2] >= 0);
    const paired = this.body.rows.map((lines, at) => ({
      lines,
      changed: touched.has(at) || affected.has(lines[1]) || lines.some(hasEdit),
      differs: differing.has(at),
    }));
    const rows = (this.layout = this.diff.unified ? unified(paired) : paired);
    const changed = rows.map((row) => row.changed);
    this.folds.clear();
    this.drawn.clear();
    const near = rows.map(
      (row, at) =>
        (row.differs && !isPartial) || changed.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).includes(true),
    );
    this.starts = changed.flatMap((is, at) => (is && !changed[at - 1] ? [at] : []));
    this.code.className = this.sides.length === 1 ? "code single" : this.diff.unified ? "code unified" : "code";
    for (let from = 0, to = 0; from < rows.length; from = to) {
      while (to < rows.length && near[to] === near[from]) to++;
      const what = rows.slice(from, to).some((row) => row.differs) ? "other" : "unchanged";
      this.code.append(...(near[from] || to - from < 3 ? this.rows(from, to) : [this.fold(from, to, what)]));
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
    const fold = h("button", "fold", `⋯ ${counted(to - from, `${what} line`)}`);
    fold.onclick = () => {
      const [rows, hadFocus] = [this.rows(from, to), document.activeElement === fold];
      this.folds.delete(fold);
      fold.replaceWith(...rows);
      if (hadFocus) Object.assign(rows[0], { tabIndex: -1 }).focus({ preventScroll: true });
    };
    this.folds.set(fold, [from, to]);
    return fold;
  }

  /** @param {number} side @param {number} line From 0. @param {string} [sign] */
  number(side, line, sign) {
    const { diff, index } = this;
    const go = () => diff.goToLine([index, side, line + 1], false);
    const link = () => jump({ href: diff.addressOf([index, side, line + 1]), tabIndex: -1 }, go, String(line + 1));
    return h("div", "line", line >= 0 && (diff.options.bare ? String(line + 1) : link()), h("b", {}, sign));
  }

  /** @param {number} at @returns {HTMLElement} */
  row(at) {
    const [row, { lines, changed, differs }] = [h("div", "row"), this.layout[at]];
    const isUnified = this.diff.unified && this.sides.length === 2;
    if (isUnified) row.append(this.number(0, lines[1] >= 0 ? lines[0] : -1));
    for (const side of isUnified ? [lines[1] < 0 ? 0 : 1] : this.sides) {
      const line = lines[side];
      const pieces = this.body.sides[side][line] ?? [];
      const edited = OPS.findIndex((name) => pieces.some((piece) => this.diff.view.edits[piece[2]]?.op === name));
      const op = this.head.plain && changed && line >= 0 ? 1 - side : edited;
      const affected = side === 1 && op < 0 && this.body.affected.includes(line);
      const other = differs || (changed && lines.includes(-1)) ? "other" : "";
      const kind = line < 0 ? "none" : affected ? "affected" : (OPS[op] ?? other);
      const text = h("div", `text ${kind}`);
      if (affected) text.title = "The text is the same, and its values may differ";
      // What wraps stays to the right of the line's own indentation.
      const indent = pieces[0]?.[0].match(/^[ \t]*/)?.[0].replaceAll("\t", "    ").length ?? 0;
      text.style.setProperty("--hang", `${Math.min(indent, 24) + 4}ch`);
      let [parent, last] = [/** @type {HTMLElement} */ (text), -1];
      for (const [piece, colour, edit] of pieces) {
        if (edit !== last) parent = edit < 0 ? text : text.appendChild(this.diff.mark(edit, side));
        last = edit;
        parent.append(colour ? h(COLOURS[colour] === "word" ? "mark" : "span", COLOURS[colour], piece) : piece);
      }
      const path = side ? this.head.new_path : this.head.old_path;
      if (path && !this.head.plain) {
        text.onclick = (event) => event.defaultPrevented || this.diff.options.onCode?.(event, path, side, line + 1);
      }
      const number = this.number(side, line, affected ? "!" : kind === "other" ? "‹›"[side] : SIGNS[op]);
      if (kind) number.classList.add(kind);
      row.append(number, text);
    }
    this.drawn.set(at, row);
    return row;
  }

  /** The row with this index, unfolded if need be. @param {number} at @returns {HTMLElement} */
  reveal(at) {
    for (const [fold, [from, to]] of this.folds) if (from <= at && at < to) fold.click();
    return this.drawn.get(at) ?? this.element;
  }

  /** The first row that ends below `y` in the window, or else one past the last. @param {number} y */
  rowAt(y) {
    let first = this.layout.length;
    for (const [at, row] of this.drawn) if (at < first && row.getBoundingClientRect().bottom > y) first = at;
    return first;
  }
}
