// Keeps what no address holds, for Reload and Back: how far the window was scrolled, and what was typed.

/** @typedef {{place: () => unknown, restore: (place: any) => unknown}} Placed A view whose height changes as it is read. */

/** The views that are remembered. */
const KEPT = 50;

history.scrollRestoration = "manual";
if (!history.state) history.replaceState(Math.random(), "");

/** @returns {{id: number, y: number, place: unknown, typed: (string | boolean)[]}[]} */
const all = () => JSON.parse(sessionStorage.getItem("places") ?? "[]");
const saved = all().find((own) => own.id === history.state);

const fields = () =>
  /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("main :is(form :is(input, select), textarea)")]);

/** @type {Placed | void} */
let view;
let isDrawn = false;
/** A form that was sent belongs to the next view, and this one keeps the values that it shows results for. */
let isSent = false;

addEventListener("submit", () => (isSent = true));
addEventListener("input", () => (isSent = false));
addEventListener("pageshow", () => isSent && location.reload());
addEventListener("pagehide", () => {
  const typed = fields().map((own) =>
    own.type === "checkbox" ? own.checked : own.type === "password" ? "" : own.value,
  );
  const place = isDrawn ? { y: scrollY, place: scrollY > 0 && view?.place() } : saved;
  const own = { ...place, id: history.state, typed: isSent ? [] : typed.length ? typed : (saved?.typed ?? []) };
  sessionStorage.setItem("places", JSON.stringify([own, ...all().filter(({ id }) => id !== own.id)].slice(0, KEPT)));
});

/** Draws a view, which makes its fields before it first waits. @param {() => Promise<Placed | void>} draw */
export async function keepingPlace(draw) {
  const drawing = draw();
  fields().forEach((own, at) => {
    const typed = saved?.typed[at];
    if (typeof typed === "boolean") own.checked = typed;
    else if (typed !== undefined) own.value = typed;
  });
  view = await drawing;
  if (view && saved?.place) await view.restore(saved.place);
  else if (saved?.y !== undefined) scrollTo(0, saved.y);
  isDrawn = true;
}
