// What the views share: the API, addresses, waits and forms.

import { filled, h } from "./dom.js";

/** @typedef {Record<string, string | number | boolean | null | undefined>} Params */

/** The parameters of this view. */
export const query = Object.fromEntries([...new URLSearchParams(location.search)].filter(([, value]) => value));

/** @type {{name: string, location: string, commits: number}[]} The stored repositories. */
export const repos = [];

export class Refusal extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** A URL in the current repository. @param {string} path @param {Params} [params] */
export function url(path, params = {}) {
  const given = Object.entries({ repo: query.repo, ...params }).filter(([, value]) => value);
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return search ? `${path}?${search}` : path;
}

/** Gives this view other parameters, which say the same more plainly. @param {Record<string, string>} params */
export function settle(params) {
  for (const name of Object.keys(query)) if (name !== "repo") delete query[name];
  history.replaceState(history.state, "", url(location.pathname, Object.assign(query, params)));
}

/** Sends a GET, or with a body a POST. @param {string} address @param {AbortSignal} [signal] @param {unknown} [body] */
export async function send(address, signal, body) {
  const token = sessionStorage.getItem("token");
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const request = body ? { method: "POST", body: JSON.stringify(body), headers, signal } : { headers, signal };
  const response = await fetch(address, request).catch(() => {
    throw new Refusal("The service does not answer. It may be restarting, or may have ended", 0);
  });
  if (response.ok) return response;
  const failure = await response.json().catch(() => ({ error: `The answer had the status ${response.status}` }));
  throw new Refusal(failure.error, response.status);
}

/** An integer that a number cannot hold keeps its digits, as text.
 * @param {string} _ @param {unknown} value @param {{source?: string}} [context] */
const exactly = (_, value, context) =>
  Number.isInteger(value) && !Number.isSafeInteger(value) ? (context?.source ?? value) : value;

/** @param {string} address @param {AbortSignal} [signal] @param {unknown} [body] */
export const api = async (address, signal, body) =>
  JSON.parse(await (await send(address, signal, body)).text(), exactly);

/** The service's messages are also the command line's. These are its flags, as the pages call them. */
const FLAGS = {
  ", or raise --max-work": "",
  "--at": "“At”",
  "--to": "“Turned into”",
  "--inside": "“Inside”",
  "--max-per-commit": "“Most rows of a commit”",
  "--per-repo": "“Within each repository”",
  "--context": "“With context”",
  "--dedupe": "“Duplicates”",
  "--split": "“Split by”",
};

/** @param {string} message */
export const inWords = (message) =>
  message.replace(
    new RegExp(`\`[^\`]*\`|(?:${Object.keys(FLAGS).join("|")})\\b`, "g"),
    (found) => /** @type {Record<string, string>} */ (FLAGS)[found] ?? found,
  );

/** @param {unknown} error */
export const problem = (error) =>
  h("p", { className: "problem", role: "alert" }, inWords(error instanceof Error ? error.message : String(error)));

/** What an answer lacks. @param {(string | null | undefined)[]} texts */
export const notes = (texts) =>
  [...new Set(texts)].flatMap((text) => (text ? h("p", "note", `Note: ${inWords(text)}.`) : []));

/** @param {string} label @param {() => unknown} onclick */
export const button = (label, onclick) => h("button", { className: "button", type: "button", onclick }, label);

/**
 * Shows a wait with a way to stop it, and a failure with a way to try again. It gives the first result.
 * @template T
 * @param {HTMLElement} parent
 * @param {string} doing
 * @param {(signal: AbortSignal) => Promise<T>} work
 * @param {(error: Refusal, slot: HTMLElement) => unknown} [help] Adds other ways on from a refusal.
 * @returns {Promise<T>}
 */
export function waitFor(parent, doing, work, help) {
  const slot = parent.appendChild(h("div", "slot"));
  /** @param {...HTMLElement} parts */
  function show(...parts) {
    const hadFocus = slot.contains(document.activeElement);
    slot.replaceChildren(...parts);
    if (hadFocus) slot.querySelector("button")?.focus();
  }
  return new Promise((resolve) => {
    async function attempt() {
      const stopper = new AbortController();
      const stop = button("Stop", () => stopper.abort());
      show(h("p", { className: "wait", role: "status" }, `${doing}… `, stop));
      try {
        resolve(await work(stopper.signal));
        slot.remove();
      } catch (error) {
        show(stopper.signal.aborted ? h("p", "empty", "Stopped.") : problem(error), button("Try again", attempt));
        if (error instanceof Refusal && !stopper.signal.aborted) help?.(error, slot);
      }
    }
    attempt();
  });
}

/** @param {HTMLElement} parent For the wait. @param {string} name @param {string} address @param {unknown} [body] */
export async function download(parent, name, address, body) {
  const blob = await waitFor(parent, `Fetching ${name}`, async (signal) => (await send(address, signal, body)).blob());
  const link = h("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A labelled field for a parameter. @param {string} name @param {string} label @param {object} [props] */
export const field = (name, label, props = {}) =>
  h("label", "field", h("span", {}, label), h("input", { name, ...props, value: query[name] ?? "" }));

/** @param {string} name @param {string} label */
export const tick = (name, label) =>
  h("label", "tick", h("input", { name, type: "checkbox", value: "1", checked: name in query }), ` ${label}`);

export const dateFields = () => [
  field("since", "Committed from", { type: "date" }),
  field("until", "Committed until", { type: "date" }),
];

/** The seconds at which the days of `dateFields` start and end. */
export function dateRange() {
  const [since, until] = [query.since, query.until].map((text) => {
    if (text && isNaN(Date.parse(text))) throw new Error(`\`${text}\` is no date; write it as 2024-03-01`);
    return text ? Math.floor(Date.parse(text) / 1000) : NaN;
  });
  return { since, until: until + 86399 };
}

/** A form that loads this view again with its fields. @param {string} label @param {...HTMLElement} fields */
export function form(label, ...fields) {
  const element = h("form", {}, ...fields, h("button", "button main", label));
  element.onsubmit = (event) => {
    event.preventDefault();
    /** @type {Params} */
    const params = {};
    // The lines of a pattern keep their indentation.
    new FormData(element).forEach(
      (value, name) => (params[name] = `${value}`.includes("\n") ? `${value}` : `${value}`.trim()),
    );
    location.assign(url(location.pathname, params));
  };
  return element;
}

/** @param {string[]} names @param {HTMLElement[]} rows */
export const table = (names, rows) =>
  h("table", {}, h("thead", {}, h("tr", {}, ...names.map((name) => h("th", {}, name)))), filled(h("tbody"), rows));

/** @param {string[]} names */
export const chips = (names) => names.map((name) => h("span", "chip", name));
