// The overview's plots of how old the code is, and whose.

import { chart, highest, ranking } from "./chart.js";
import { api, button, notes, query, repos, url, waitFor } from "./common.js";
import { counted, filled, h } from "./dom.js";

/** @typedef {{years: {year: string, lines: number}[], truck_factor: number, notes: string[],
 *   owners: {name: string, email: string, lines: number, files: number}[]}} Ownership */

/** The owners that are listed at first, and the commits above which the work waits to be asked for. */
const [SHOWN, LONG] = [10, 20_000];

/** @param {Ownership["years"]} years */
function survival(years) {
  const known = new Map(
    years.filter(({ year }) => /^\d{4}$/.test(year)).map(({ year, lines }) => [Number(year), lines]),
  );
  const [first, last] = [Math.min(...known.keys()), Math.max(...known.keys())];
  const all = last - first < 100 ? Array.from({ length: last - first + 1 }, (_, at) => first + at) : [...known.keys()];
  /** @type {import("./chart.js").Bar[]} */
  const bars = all.map((year, at) => ({
    parts: [["move", known.get(year) ?? 0]],
    title: `${year}: ${counted(known.get(year) ?? 0, "line")}`,
    href: url("/commits", { since: `${year}-01-01`, until: `${year}-12-31` }),
    label: at % Math.ceil(all.length / 9) === 0 && String(year),
  }));
  const about = `Today's lines of code, by the year in which their statement was authored. The top line is ${highest(bars).toLocaleString("en")}.`;
  return h("section", "card", h("h2", {}, "Surviving code"), h("p", "dim", about), chart("Surviving code", bars));
}

/** @param {Ownership} ownership */
function owners({ owners, truck_factor }) {
  const bars = ranking(
    owners.map(({ name, email, lines, files }) => ({
      name,
      title: `${email}: ${counted(lines, "line")}`,
      count: files,
      href: url("/commits", { author: email }),
    })),
  );
  const joins = h("input", { type: "checkbox", checked: "aliases" in query });
  joins.onchange = () => location.replace(url("/", { ...query, aliases: joins.checked && "1" }));
  const rest = h("details", {}, h("summary", {}, `The other ${bars.length - SHOWN}`));
  return h(
    "section",
    "card",
    h("h2", {}, "Owners, by files"),
    h(
      "p",
      "dim",
      h("b", {}, `The truck factor is ${truck_factor}`),
      ": so many own over half of the files. A file's owner last changed most of its lines.",
    ),
    ...bars.slice(0, SHOWN),
    bars.length > SHOWN && filled(rest, bars.slice(SHOWN)),
    h("p", {}, h("label", {}, joins, " Join authors who seem to be one person")),
  );
}

/** @param {HTMLElement} parent */
export async function ownership(parent) {
  if ((repos.find((repo) => repo.name === query.repo)?.commits ?? 0) > LONG && !query.aliases) {
    await new Promise((resolve) =>
      parent.append(
        h(
          "p",
          {},
          button("Work out the code's age and owners", () => resolve(0)),
        ),
      ),
    );
    parent.replaceChildren();
  }
  /** @type {Ownership} */
  const found = await waitFor(parent, "Working out the code's age and owners", (signal) =>
    api(url("/api/ownership", { aliases: "aliases" in query }), signal),
  );
  if (found.years.length) parent.append(h("div", "cards", survival(found.years), owners(found)));
  parent.append(...notes(found.notes));
}
