// A file, with the commit of each statement beside it.

import { api, field, form, notes, query, settle, url, waitFor } from "./common.js";
import { day, filled, h, jump } from "./dom.js";
import { offering, suggesting } from "./finder.js";
import { declarationUrl, namesOf, offer } from "./names.js";

/**
 * @typedef {{text: string, introduced: string | null, changed: string | null}} Line
 * @typedef {{path: string, sha: string, lines: Line[], note: string | null,
 *   commits: Record<string, {author_name: string, author_time: number, subject: string}>}} Blame
 * @typedef {{sha: string, path: string, line: number}} LineAt
 */

/** Where a blamed line's statement stood after one of its commits, and before.
 * @param {HTMLElement} parent @param {import("./common.js").Params} from @param {string} commit
 * @returns {Promise<{after: LineAt, before: LineAt | null}>} */
export const crossing = (parent, from, commit) =>
  waitFor(
    parent,
    "Following the statement",
    (signal) => api(url("/api/blame/crossing", { ...from, commit }), signal),
    (_, slot) => slot.append(h("p", {}, h("a", { href: url(`/commit/${commit}`) }, "Open the commit"))),
  );

/** @param {Blame} blame @param {string | null} id @param {number} line @param {boolean} isChange */
function cell({ path, sha, commits }, id, line, isChange) {
  if (!id) return h("div", "who");
  const { author_name, author_time, subject } = commits[id];
  const title = `${subject}\n${author_name}, authored ${day(author_time)}`;
  const link = h(
    "a",
    { href: url(`/commit/${id}`, { blamed: path, at: sha, line }), title },
    `${id.slice(0, 8)} ${day(author_time)}`,
  );
  if (!isChange) return h("div", "who origin", link);
  const before = { href: url("/blame", { path, at: sha, line, before: id }), ariaLabel: "Blame before this commit" };
  return h(
    "div",
    "who",
    link,
    h("a", { ...before, title: before.ariaLabel }, "before"),
    h("span", {}, `${author_name}: ${subject}`),
  );
}

/** Makes links of the names in the lines. @param {Blame} blame @param {HTMLElement[]} sources @param {import("./names.js").Name[]} names */
function linkNames({ sha, lines }, sources, names) {
  for (let next = 0; next < names.length;) {
    const { line } = names[next];
    const [signs, parts] = [[...(lines[line - 1]?.text ?? "")], /** @type {(Node | string)[]} */ ([])];
    let done = 0;
    for (; names[next]?.line === line; next++) {
      const name = names[next];
      const [start, end] = [name.column - 1, name.column - 1 + [...name.name].length];
      if (start < done || !name.name || signs.slice(start, end).join("") !== name.name) continue;
      const link = jump(
        { className: "name", href: declarationUrl(name, sha) },
        () => offer(link, name, sha),
        name.name,
      );
      parts.push(signs.slice(done, start).join(""), link);
      done = end;
    }
    sources[line - 1]?.replaceChildren();
    if (sources[line - 1]) filled(sources[line - 1], [...parts, signs.slice(done).join("")]);
  }
}

/** A link to a file as it is now, or else to those of its name. @param {string} path */
function today(path) {
  const link = h("a");
  const show = (/** @type {import("./finder.js").Candidates} */ { files }) =>
    files.rows.some((own) => own.path === path && !own.last_sha)
      ? Object.assign(link, { href: url("/blame", { path }), text: "at HEAD" })
      : Object.assign(link, {
          href: url("/find", { q: path.split("/").pop(), kind: "files" }),
          text: "gone at HEAD; find its name",
        });
  api(url("/api/find", { q: path })).then(show, () => link.remove());
  return link;
}

/** @param {HTMLElement} main @param {Blame} found */
function draw(main, found) {
  const { path, sha, lines } = found;
  const sources = lines.map(({ text }) => h("div", "source", text));
  /** @param {number} line */
  function choose(line) {
    main.querySelector(".current")?.classList.remove("current");
    rows[line - 1]?.classList.add("current");
    settle({ ...query, line: String(line) });
  }
  let last = "";
  const rows = lines.map(({ introduced, changed }, at) => {
    const [line, isFirst] = [at + 1, Boolean(changed) && `${introduced} ${changed}` !== last];
    if (isFirst) last = `${introduced} ${changed}`;
    const about = [
      cell(found, isFirst ? changed : null, line, true),
      cell(found, isFirst ? introduced : null, line, false),
    ];
    const number = jump(
      { href: url("/blame", { path, at: sha, line }), tabIndex: -1 },
      () => choose(line),
      String(line),
    );
    return h("div", isFirst ? "row first" : "row", ...about, h("div", "line", number), sources[at]);
  });
  const names = ["Last changed, authored", "Introduced, authored"].map((name) => h("div", "who", name));
  const header = h(
    "header",
    {},
    h("span", "path", path),
    h("a", { href: url(`/commit/${sha}`) }, `at ${sha.slice(0, 8)}`),
    query.at && today(path),
    h("a", { href: url("/commits", { path, exact: 1 }) }, "its commits"),
  );
  const about =
    "Each line has the commits of its statement. Layout and moves change neither. A name leads to its declaration, uses and history.";
  const code = filled(h("div", "code blame", h("div", "row head", ...names)), rows);
  main.append(...notes([found.note]), h("p", "dim", about), h("section", "file", header, code));
  if (query.line) choose(Math.min(Number(query.line) || 1, rows.length));
  main.querySelector(".current")?.scrollIntoView({ block: "center" });
  waitFor(header, "Binding names", (signal) => namesOf(path, sha, signal)).then((all) =>
    linkNames(found, sources, all),
  );
}

/** @param {HTMLElement} main */
export async function blame(main) {
  const fields = () => [
    suggesting(field("path", "A file, or a part of its path"), ["files"]),
    field("at", "At", { placeholder: "HEAD" }),
  ];
  const first = form("Blame", ...fields());
  main.append(h("h1", {}, "Blame"), first);
  if (!query.path) return main.append(h("p", "empty", "Name a file, or follow a “blame” link in a commit."));
  if (query.before) {
    const { after, before } = await crossing(main, { path: query.path, at: query.at, line: query.line }, query.before);
    const { sha, path, line } = before ?? after;
    settle({ path, at: sha, line: String(line) });
    first.replaceWith(form("Blame", ...fields()));
    if (!before)
      main.append(h("p", "note", "No mined commit has this file before that one. This is the file as it first was."));
  }
  const { path, at } = query;
  /** @type {Blame} */
  const found = await waitFor(
    main,
    "Blaming",
    (signal) => api(url("/api/blame", { path, at }), signal),
    offering(path, ["files"]),
  );
  document.title = `${found.path} · treering`;
  draw(main, found);
}
