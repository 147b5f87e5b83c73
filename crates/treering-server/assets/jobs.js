// Jobs: starting them, and watching them run.

import { api, button, download, field, inWords, problem, query, table, url, waitFor } from "./common.js";
import { filled, h } from "./dom.js";
import { describeExport, exportForm } from "./export.js";

/**
 * @typedef {{kind: string, location?: string, rev?: string, recipe?: string, options?: Record<string, unknown>}} Task
 * @typedef {{id: number, task: Task, state: string, message: string, done: number, total: number, files: string[],
 *   repo: string | null}} Job
 * @typedef {(parent: HTMLElement, address: string, body: object) => Promise<void>} Post
 */

/** @param {Job} job @param {HTMLElement} waits */
function downloads({ id, task, files }, waits) {
  const file = (/** @type {string} */ name) =>
    button(name, () =>
      download(waits, name.split("/").pop() ?? name, `/api/jobs/${id}/files/${encodeURIComponent(name)}`),
    );
  return [
    button("Download the dataset", () => download(waits, `${task.recipe}.zip`, `/api/jobs/${id}/archive`)),
    h("details", {}, h("summary", {}, "Single files"), h("div", "tools", ...files.map(file))),
  ];
}

/** A row that changes in place, so that it keeps the focus. @param {Job} first @param {Post} post */
function jobRow({ id, task }, post) {
  const [state, message, results, waits] = [h("span", "chip"), h("span"), h("div", "tools"), h("div")];
  const [progress, action] = [h("progress", { ariaLabel: "Progress" }), button("", () => {})];
  const about = task.options ? describeExport(task.options) : task.rev;
  const what = h("td", "lead", `${task.kind} `, h("code", {}, task.location ?? task.recipe), h("div", "dim", about));
  const result = h("td", "lead", message, " ", progress, results, waits);
  const element = h(
    "tr",
    {},
    h("td", "tight dim", `${id}`),
    what,
    h("td", "tight", state),
    result,
    h("td", "tight", action),
  );
  /** @param {Job} job */
  function show(job) {
    const [isOpen, hasProgress] = [["queued", "running"].includes(job.state), job.state === "running" && job.total > 0];
    state.textContent = job.state;
    message.textContent = inWords(job.message) + (hasProgress ? `: ${job.done} of ${job.total}` : "");
    Object.assign(progress, { hidden: !hasProgress, max: job.total || 1, value: job.done });
    action.textContent = isOpen ? "Cancel" : "Run again";
    action.onclick = () => (isOpen ? post(waits, `/api/jobs/${id}/cancel`, {}) : post(waits, "/api/jobs", task));
    if (results.firstChild || job.state !== "done") return;
    const open = job.repo && h("a", { href: url("/", { repo: job.repo }) }, "Open it");
    filled(results, job.files.length ? downloads(job, waits) : [open]);
  }
  return { element, show };
}

/** @param {string} title @param {string} label @param {HTMLElement[]} fields @param {() => object} task @param {Post} post */
function starter(title, label, fields, task, post) {
  const [form, waits] = [h("form", {}, ...fields, h("button", "button main", label)), h("div")];
  form.onsubmit = (event) => {
    event.preventDefault();
    post(waits, "/api/jobs", task());
  };
  return h("section", "card", h("h2", {}, title), form, waits);
}

/** @param {HTMLElement} main */
export async function jobs(main) {
  const [list, none, outage] = [table(["Id", "Job", "State", "Result", "Action"], []), h("p", "empty"), h("div")];
  /** @type {Map<number, ReturnType<typeof jobRow>>} */
  const rows = new Map();
  /** @param {Job[]} all Newest first. */
  function show(all) {
    outage.replaceChildren();
    none.textContent = all.length ? "" : "No jobs yet. Start one above.";
    list.hidden = !all.length;
    for (const [id, row] of rows) if (!all.some((job) => job.id === id) && rows.delete(id)) row.element.remove();
    for (const job of [...all].reverse()) {
      const row = rows.get(job.id) ?? jobRow(job, post);
      if (!rows.has(job.id)) list.tBodies[0].prepend(row.element);
      rows.set(job.id, row);
      row.show(job);
    }
  }
  const refresh = () =>
    api("/api/jobs").then(
      show,
      (error) => outage.firstChild ?? outage.append(problem(`${error.message}. This page keeps trying.`)),
    );
  /** @type {Post} */
  async function post(parent, address, body) {
    parent.replaceChildren();
    await waitFor(parent, "Sending", (signal) => api(address, signal, body));
    await refresh();
  }

  const fields = [
    field("location", "A path or URL", { required: true }),
    field("rev", "Revision", { placeholder: "HEAD" }),
  ];
  function mining() {
    const [location, rev] = fields.map((own) => own.querySelector("input")?.value.trim() || undefined);
    return { kind: "mine", location, rev, name: location === query.location ? query.name : undefined };
  }
  const dataset = exportForm();
  const starters = [
    starter("Add or update a repository", "Mine", fields, mining, post),
    starter("Export a dataset", "Export", dataset.elements, dataset.task, post),
  ];
  const card = h("section", "card stacking", h("h2", {}, "Jobs of all repositories"), none);
  main.append(h("h1", {}, "Jobs"), h("div", "cards", ...starters), outage, card);
  show(await waitFor(card, "Listing", (signal) => api("/api/jobs", signal)));
  card.append(list);
  const watch = () => setTimeout(() => refresh().then(watch), 1000);
  watch();
}
