// A bar chart that is one tab stop. The arrow keys go from bar to bar.

import { h } from "./dom.js";

/** @typedef {{parts: [string, number][], title: string, href: string, label?: string | false, chosen?: boolean}} Bar */

/** @param {Bar} bar */
const heightOf = (bar) => bar.parts.reduce((sum, part) => sum + part[1], 0);

/** @param {Bar[]} bars */
export const highest = (bars) => Math.max(0, ...bars.map(heightOf));

/** @param {string} name @param {Bar[]} bars Each part has its class and its value. */
export function chart(name, bars) {
  const [most, readout] = [Math.max(1, highest(bars)), h("p", "readout dim")];
  let labels = 0;
  const links = bars.map(({ parts, title, href, label, chosen }, at) => {
    const link = h("a", { href, title, ariaLabel: title, tabIndex: at ? -1 : 0, className: chosen ? "chosen" : "" });
    for (const [kind, value] of parts) link.appendChild(h("div", kind)).style.height = `${(100 * value) / most}%`;
    if (label) link.append(h("span", labels++ % 3 ? "minor" : "", label));
    link.onfocus = link.onpointerenter = () => (readout.textContent = title);
    return link;
  });
  const element = h(
    "div",
    { className: "chart", role: "group", ariaLabel: `${name}; arrow keys choose a bar` },
    ...links,
  );
  element.onkeydown = (event) => {
    const at = links.findIndex((link) => link === event.target);
    const next = links[{ ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: links.length - 1 }[event.key] ?? -1];
    if (!next) return;
    event.preventDefault();
    for (const link of links) link.tabIndex = link === next ? 0 : -1;
    next.focus();
  };
  return h("div", "plot", element, readout);
}

/** Rows with a bar behind each. @param {{name: string, title: string, count: number, href: string}[]} rows */
export const ranking = (rows) =>
  rows.map(({ name, title, count, href }) => {
    const bar = h(
      "a",
      { className: "bar", href, title },
      h("span", {}, h("bdi", {}, name)),
      h("b", {}, count.toLocaleString("en")),
    );
    bar.style.setProperty("--share", `${(100 * count) / Math.max(1, rows[0].count)}%`);
    return bar;
  });
