// Jobs: starting them, and watching them run.

import { api, download, problem, send, table } from "./common.js";
import { h } from "./diff.js";
import { exportForm } from "./export.js";

/**
 * @typedef {{id: number, task: {kind: string, location?: string, recipe?: string}, state: string, message: string,
 *   done: number, total: number, files: string[]}} Job
 */

/** @param {HTMLElement} main */
export async function jobs(main) {
  const [list, notice] = [h("div", "card"), h("div")];
  const fail = (/** @type {unknown} */ error) => notice.replaceChildren(problem(error));
  const post = (/** @type {string} */ address, /** @type {object} */ body) =>
    api(address, body)
      .then(() => notice.replaceChildren())
      .then(refresh)
      .catch(fail);

  /** @param {Job} job */
  function row({ id, task, state, message, done, total, files }) {
    const file = (/** @type {string} */ name) => {
      const save = () =>
        send(`/api/jobs/${id}/files/${encodeURIComponent(name)}`).then((response) => download(response, name), fail);
      return h("button", { className: "button", onclick: save }, name);
    };
    const progress =
      state === "running" &&
      total > 0 &&
      h("div", {}, h("progress", { value: done, max: total }), ` ${done} of ${total}`);
    const cancellable = state === "queued" || (state === "running" && task.kind === "mine");
    const cancel =
      cancellable && h("button", { className: "button", onclick: () => post(`/api/jobs/${id}/cancel`, {}) }, "Cancel");
    const what = h("td", {}, `${task.kind} `, h("code", {}, task.location ?? task.recipe));
    const result = h("td", {}, message, progress, files.length > 0 && h("div", "tools", ...files.map(file)));
    return h(
      "tr",
      {},
      h("td", "tight dim", `${id}`),
      what,
      h("td", "tight", h("span", "chip", state)),
      result,
      h("td", "tight", cancel),
    );
  }

  let shown = "";
  async function refresh() {
    /** @type {Job[]} */
    const all = await api("/api/jobs");
    if (JSON.stringify(all) === shown) return;
    shown = JSON.stringify(all);
    list.replaceChildren(
      all.length
        ? table(["", "Job", "State", "Result", ""], all.map(row))
        : h("p", "empty", "No jobs yet. Start one above."),
    );
  }

  /** @param {string} title @param {string} label @param {HTMLElement[]} fields @param {() => object} task */
  function starter(title, label, fields, task) {
    const form = h("form", {}, ...fields, h("button", "button", label));
    form.onsubmit = (event) => {
      event.preventDefault();
      post("/api/jobs", task());
    };
    return h("section", "card", h("h2", {}, title), form);
  }

  const place = h("input", { placeholder: "A path or URL", ariaLabel: "A path or URL", required: true });
  const dataset = exportForm();
  const starters = [
    starter("Add or update a repository", "Mine", [place], () => ({ kind: "mine", location: place.value.trim() })),
    starter("Export a dataset", "Export", dataset.elements, dataset.task),
  ];
  main.append(h("div", "cards", ...starters), notice, list);
  await refresh();
  setInterval(() => refresh().catch(fail), 1000);
}
