// Chooses the view by the URL, and draws the frame around it.

import { blame } from "./blame.js";
import { commit, commits, compare, tags } from "./commits.js";
import { api, problem, query, Refusal, url } from "./common.js";
import { h } from "./diff.js";
import { timeline } from "./history.js";
import { jobs } from "./jobs.js";
import { overview } from "./overview.js";
import { search } from "./search.js";
import { sql } from "./sql.js";

/** @type {Record<string, (main: HTMLElement) => Promise<void>>} */
const VIEWS = { "": overview, commits, commit, tags, compare, blame, history: timeline, search, sql, jobs };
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

function askForToken() {
  const input = h("input", { type: "password", ariaLabel: "Token", placeholder: "Token", pattern: "[!-~]+" });
  const form = h("form", {}, input, h("button", "button", "Open"));
  form.onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem("token", input.value);
    location.reload();
  };
  const said = sessionStorage.getItem("token") ? "That was not its token." : "Enter the one that it was started with.";
  main.replaceChildren(h("h1", {}, "This service needs a token"), h("p", "dim", said), form);
}

async function start() {
  const right = h("div", "right", themeChoice());
  /** @type {{name: string}[]} */
  const repos = await api("/api/repos");
  query.repo ??= repos[0]?.name;
  for (const [path, text] of Object.entries(TABS)) {
    const current = path === (name === "commit" ? "commits" : name);
    if (current) document.title = `${text} · treering`;
    nav.append(h("a", { href: url(`/${path}`), ariaCurrent: current ? "page" : null }, text));
  }
  const choice = h(
    "select",
    { ariaLabel: "Repository" },
    ...repos.map((repo) => h("option", { value: repo.name }, repo.name)),
  );
  choice.value = query.repo;
  choice.onchange = () => location.assign(url(name === "commit" ? "/commits" : `/${name}`, { repo: choice.value }));
  if (repos.length) right.prepend(choice);
  nav.append(right);
  if (repos.length || name === "jobs" || name === "sql") return VIEWS[name](main);
  const jobsLink = h("a", { href: "/jobs" }, "Add a repository");
  main.append(
    h("h1", {}, "Nothing is mined yet"),
    h("p", {}, jobsLink, ", or run ", h("code", {}, "treering mine"), " and reload."),
  );
}

start().catch((error) => {
  if (error instanceof Refusal && error.status === 401) askForToken();
  else main.append(problem(error), h("p", {}, h("a", { href: "/commits" }, "Go to the commits")));
});
