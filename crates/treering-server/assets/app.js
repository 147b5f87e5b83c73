// Chooses the view by the URL, and draws the frame around it.

import { blame } from "./blame.js";
import { commit, commits, compare, tags } from "./commits.js";
import { api, button, problem, query, repos, url, waitFor } from "./common.js";
import { h } from "./dom.js";
import { find, finder } from "./finder.js";
import { timeline } from "./history.js";
import { jobs } from "./jobs.js";
import { overview } from "./overview.js";
import { keepingPlace } from "./place.js";
import { search } from "./search.js";
import { sql } from "./sql.js";
import { uses } from "./uses.js";

/** @type {Record<string, (main: HTMLElement) => Promise<import("./place.js").Placed | void>>} */
const VIEWS = { "": overview, commits, commit, tags, compare, blame, history: timeline, uses, find, search, sql, jobs };
/** @type {Record<string, string>} */
const TABS = {
  "": "Overview",
  commits: "Commits",
  tags: "Tags",
  compare: "Compare",
  blame: "Blame",
  history: "History",
  search: "Search",
  sql: "SQL",
  jobs: "Jobs",
};

const name = location.pathname.split("/")[1];
const tab = { commit: "commits", uses: "history" }[name] ?? name;
const [nav, main] = ["nav", "main"].map((tag) => /** @type {HTMLElement} */ (document.querySelector(tag)));

function themeChoice() {
  const options = [
    ["", "System theme"],
    ["light", "Light"],
    ["dark", "Dark"],
  ];
  const select = h("select", { ariaLabel: "Theme" }, ...options.map(([value, text]) => h("option", { value }, text)));
  select.value = document.documentElement.style.colorScheme = localStorage.getItem("theme") ?? "";
  select.onchange = () => localStorage.setItem("theme", (document.documentElement.style.colorScheme = select.value));
  return select;
}

function repoChoice() {
  const select = h(
    "select",
    { ariaLabel: "Repository" },
    ...repos.map(({ name }) => h("option", { value: name }, name)),
  );
  // A query or a pattern makes sense in any repository, and a commit or a file does not.
  const kept = () => {
    const own = new URLSearchParams(location.search);
    return Object.fromEntries(["sql", "pattern", "to", "inside", "q"].map((name) => [name, own.get(name)]));
  };
  select.onchange = () => location.assign(url(`/${tab}`, { ...kept(), repo: select.value }));
  const show = () => (select.value = query.repo);
  addEventListener("pageshow", show);
  show();
  return select;
}

function askForToken() {
  const input = h("input", { type: "password", ariaLabel: "Token", placeholder: "Token", pattern: "[!-~]+" });
  const form = h("form", {}, input, h("button", "button main", "Open"));
  form.onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem("token", input.value);
    location.reload();
  };
  const said = sessionStorage.getItem("token") ? "That was not its token." : "Enter the one that it was started with.";
  main.replaceChildren(h("h1", {}, "This service needs a token"), h("p", "dim", said), form);
}

function unknownRepo() {
  const link = (/** @type {string} */ repo) => h("li", {}, h("a", { href: url(`/${tab}`, { repo }) }, repo));
  main.append(problem(`No repository is named \`${query.repo}\`. These are stored:`));
  main.append(h("ul", {}, ...repos.map(({ name }) => link(name))));
}

async function start() {
  const theme = themeChoice();
  const help = (/** @type {{status: number}} */ error) => error.status === 401 && askForToken();
  for (const repo of await waitFor(main, "Connecting", (signal) => api("/api/repos", signal), help)) repos.push(repo);
  query.repo ??= repos[0]?.name;
  document.title = `${TABS[tab] ?? "Find"} · treering`;
  nav.querySelector("a")?.setAttribute("href", url("/"));
  const link = (/** @type {[string, string]} */ [path, text]) =>
    h("a", { href: url(`/${path}`), ariaCurrent: path === tab ? "page" : null }, text);
  const right = h("div", "right", repos.length > 0 && finder(), repos.length > 0 && repoChoice(), theme);
  nav.append(...Object.entries(TABS).map(link), right);
  if (repos.length && !repos.some((repo) => repo.name === query.repo)) return unknownRepo();
  if (repos.length || name === "jobs" || name === "sql") return keepingPlace(() => VIEWS[name](main));
  const jobsLink = h("a", { href: "/jobs" }, "Add a repository");
  main.append(
    h("h1", {}, "Nothing is mined yet"),
    h("p", {}, jobsLink, ", or run ", h("code", {}, "treering mine"), " and reload."),
  );
}

start().catch((error) => {
  const retry = button("Try again", () => location.reload());
  main.append(problem(error), h("p", "tools", retry, h("a", { href: url(`/${tab}`) }, "Start anew")));
});
