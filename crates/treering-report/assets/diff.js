// A diff side by side, and the reader's place in it, which its address holds.

import { filled, h, jump, OPS, PAST } from "./dom.js";
import { FileView, pathOf } from "./file.js";
import { header, index } from "./summary.js";

/**
 * @typedef {[file: number, line: number]} Place
 * @typedef {[file: number, side: number, line: number]} Spot Line 0 is the file itself.
 * @typedef {{op: string, kind: string, old: Place | null, new: Place | null}} Edit
 * @typedef {{commit: import("./summary.js").Commit | null, stats: number[],
 *   problems: {path: string | null, reason: string}[], declarations: import("./summary.js").Headline[],
 *   more_declarations: number, files: import("./file.js").Head[], bodies: Record<number, import("./file.js").Body>,
 *   edits: Record<number, Edit>, refactorings: import("./summary.js").Refactoring[], more_refactorings: number,
 *   hidden_edits: number}} View
 * @typedef {object} Options
 * @property {(first: number) => Promise<View>} [more] Fetches the lines of ten more files. Only the service has it.
 * @property {(target: string, side: number) => string} [historyUrl]
 * @property {(sha: string) => string} [commitUrl]
 * @property {(old: string, fresh: string) => string} [compareUrl]
 * @property {(path: string, side: number) => string} [blameUrl]
 * @property {(event: MouseEvent, path: string, side: number, line: number) => void} [onCode] A click on a line.
 * @property {(Node | string)[]} [facts] More for the header.
 * @property {boolean} [bare] Only the files that have lines, with no header, keys or address.
 */

/** Files in one fetch, and the pixels that a file's header covers. */
const [PAGE, COVERED] = [10, 40];
/** Too narrow for two versions side by side. */
const NARROW = matchMedia("(max-width: 900px)");

export class Diff {
  /** @param {View} view @param {Options} options */
  constructor(view, options) {
    this.view = view;
    this.options = options;
    /** @type {Map<number, Promise<void>>} */
    this.pages = new Map([[0, Promise.resolve()]]);
    this.unified = this.wantsUnified();
    this.filter = h("input", { type: "search", placeholder: "Filter files", ariaLabel: "Filter files" });
    this.filter.value = this.address().get("filter") ?? "";
    this.filter.oninput = () => this.note({ filter: this.filter.value });
    /** @type {FileView[]} */
    this.files = view.files.map((_, index) => new FileView(this, index));
    /** The file and the row that were last gone to. */
    this.at = [0, -1];
    /** The steps that keys asked for, which run in turn. */
    this.steps = Promise.resolve();
  }

  /** A standalone file has no query, so there the fragment serves. */
  address() {
    return new URLSearchParams(this.options.more ? location.search : location.hash.slice(1));
  }

  /** @param {Record<string, string>} changes An empty value takes its name away. */
  addressWith(changes) {
    const all = this.address();
    for (const [name, value] of Object.entries(changes)) all[value ? "set" : "delete"](name, value);
    return `${this.options.more ? "?" : "#"}${all}`;
  }

  /** @param {Record<string, string>} changes */
  note(changes) {
    if (!this.options.bare) history.replaceState(history.state, "", this.addressWith(changes));
  }

  /** @param {Spot} spot @returns {Record<string, string>} */
  namesOf([file, side, line]) {
    const head = this.view.files[file];
    const path = head ? ((side ? head.new_path : head.old_path) ?? pathOf(head)) : "";
    return { path, line: line ? String(line) : "", side: side ? "" : "old" };
  }

  /** @param {Spot} spot */
  addressOf(spot) {
    return this.addressWith(this.namesOf(spot));
  }

  /** @param {string} path @param {number} side @param {number} line @returns {Spot} */
  spotOf(path, side, line) {
    const find = (/** @type {number} */ side) =>
      this.view.files.findIndex((head) => (side ? head.new_path : head.old_path) === path);
    return find(side) >= 0 ? [find(side), side, line] : [find(1 - side), 1 - side, line];
  }

  /** @param {Partial<HTMLAnchorElement>} props @param {Spot} spot @param {...import("./dom.js").Child} children */
  link(props, spot, ...children) {
    return jump({ ...props, href: this.addressOf(spot) }, () => this.goToLine(spot), ...children);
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
      mark.onclick = async (event) => {
        event.preventDefault();
        await this.goToLine([there[0], 1 - side, there[1]]);
        const partners = this.files[there[0]].element.querySelectorAll(`[data-edit="${id}-${1 - side}"]`);
        for (const partner of partners) partner.classList.add("current");
      };
    }
    return mark;
  }

  /** @param {number} file @param {number} row @returns {Spot} */
  spotAt(file, row) {
    const [old, fresh] = this.files[file].layout[row]?.lines ?? [-1, -1];
    return fresh < 0 && old >= 0 ? [file, 0, old + 1] : [file, 1, fresh + 1];
  }

  /** Loads a spot's file, and gives its row there or -1. @param {Spot} spot */
  async rowOf([file, side, line]) {
    await this.files[file].open();
    return line ? this.files[file].layout.findIndex((row) => row.lines[side] === line - 1) : -1;
  }

  /** @param {Spot} spot @param {boolean} [scrolls] */
  async goToLine(spot, scrolls = true) {
    const file = this.files[spot[0]];
    if (!file) return;
    if (file.element.hidden) Object.assign(this.filter, { value: "" }).dispatchEvent(new Event("input"));
    const row = await this.rowOf(spot);
    this.at = [file.index, row];
    for (const old of document.querySelectorAll(".diff .current")) old.classList.remove("current");
    const element = file.reveal(row);
    element.classList.add("current");
    if (scrolls) element.scrollIntoView({ block: row < 0 ? "start" : "center" });
    this.note(this.namesOf(spot));
  }

  /** The file and the row at the top of the window. */
  top() {
    const file = this.files.find(({ element }) => !element.hidden && element.getBoundingClientRect().bottom > COVERED);
    return file ? [file.index, file.rowAt(COVERED)] : [this.files.length, 0];
  }

  /** What brings the window back to where it is. */
  place() {
    const [file, row] = this.top();
    const element = this.files[file]?.drawn.get(row) ?? this.files[file]?.element;
    return element && { spot: this.spotAt(file, row), y: element.getBoundingClientRect().top };
  }

  /** @param {{spot: Spot, y: number}} place */
  async restore({ spot, y }) {
    const file = this.files[spot[0]];
    if (file) scrollBy(0, file.reveal(await this.rowOf(spot)).getBoundingClientRect().top - y);
  }

  /** Goes to the next change from what is on screen, or with -1 to the one before. @param {number} by */
  async step(by) {
    const last = this.files[this.at[0]]?.drawn.get(this.at[1])?.getBoundingClientRect();
    const [file, top] = this.top();
    const isSeen = last && last.bottom > 0 && last.top < innerHeight;
    const [from, row] = isSeen ? this.at : [file, top - 0.5];
    for (let index = Math.min(from, this.files.length - 1); this.files[index]; index += by) {
      if (this.files[index].element.hidden) continue;
      await this.files[index].open();
      const ahead = this.files[index].starts.filter((start) => index !== from || (start - row) * by > 0);
      if (ahead.length) return this.goToLine(this.spotAt(index, ahead[by > 0 ? 0 : ahead.length - 1]));
    }
  }

  wantsUnified() {
    return (this.address().get("layout") ?? (NARROW.matches ? "unified" : "")) === "unified";
  }

  /** @param {boolean} unified */
  choose(unified) {
    this.note({ layout: unified ? "unified" : "split" });
    this.redraw();
  }

  redraw() {
    const place = scrollY > 0 && !this.options.bare && this.place();
    this.unified = this.wantsUnified();
    for (const file of this.files) if (file.layout.length) file.draw();
    if (place) this.restore(place);
  }

  /** Goes to the file or line that the address names. */
  async start() {
    const [path, side, line] = ["path", "side", "line"].map((name) => this.address().get(name));
    if (path) await this.goToLine(this.spotOf(path, side === "old" ? 0 : 1, Number(line) || 0));
  }
}

/** Calls `step` with 1 for `n`, and with -1 for `p`. @param {(by: number) => unknown} step */
export function onStep(step) {
  document.addEventListener("keydown", (event) => {
    const by = { n: 1, j: 1, p: -1, k: -1 }[event.key];
    const isTyping = event.target instanceof Element && event.target.matches("input, select, textarea");
    if (by && !isTyping && !event.ctrlKey && !event.metaKey && !event.altKey) step(by);
  });
}

/** Appends a diff to `parent`. @param {HTMLElement} parent @param {View} view @param {Options} [options] */
export async function showDiff(parent, view, options = {}) {
  const diff = new Diff(view, options);
  const files = diff.files.filter((file) => !options.bare || file.body);
  const elements = filled(
    h("div", "files"),
    files.map((file) => file.element),
  );
  NARROW.addEventListener("change", () => diff.redraw());
  if (options.bare) {
    parent.append(h("div", "diff", files.length ? elements : h("p", "empty", "Its own text did not change.")));
    await Promise.all(files.map((file) => file.open()));
    return diff;
  }
  parent.append(h("div", "diff", header(diff), h("div", "columns", index(diff), elements)));
  const byElement = new Map(files.map((file) => [/** @type {Element} */ (file.element), file]));
  const observer = new IntersectionObserver(
    (entries) => entries.forEach((entry) => entry.isIntersecting && byElement.get(entry.target)?.open()),
    { rootMargin: "0px 0px 1200px" },
  );
  for (const file of files) observer.observe(file.element);
  addEventListener("hashchange", () => diff.start());
  onStep((by) => (diff.steps = diff.steps.then(() => diff.step(by))));
  await diff.start();
  return diff;
}
