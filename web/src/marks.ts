// Opening a mark's note, and highlighting the premises of its witness. One note is open at a time.

import { part } from "./dom.js";

const all = (selector: string) => document.querySelectorAll<HTMLElement>(selector);

/** The mark that the user opened, which a second click closes. The first never closes what the page opened. */
let visited: Element | undefined;

export function choose(chosen: Element | null): void {
  visited = undefined;
  for (const mark of [...all('.mark[aria-expanded="true"]'), ...(chosen ? [chosen] : [])]) {
    mark.ariaExpanded = String(mark === chosen);
    noteOf(mark).hidden = mark !== chosen;
  }
  highlight();
}

/** As a user's own choice: the note is brought into view, and the next Tab leads into it. */
export function visit(mark: Element): void {
  choose(mark);
  visited = mark;
  const note = noteOf(mark);
  note.tabIndex = -1;
  note.focus({ preventScroll: true });
  for (const each of [mark, note]) each.scrollIntoView({ block: "nearest" });
}

function noteOf(mark: Element): HTMLElement {
  return part(mark.getAttribute("aria-controls") ?? "");
}

function highlight(): void {
  const witness = document.querySelector<HTMLElement>(".note:not([hidden]) [data-cites][open]");
  const cites = witness?.dataset.cites?.split(" ") ?? [];
  for (const each of all("[data-cited]")) {
    const isCited = each.dataset.cited?.split(" ").some((number) => cites.includes(number));
    each.classList.toggle("premise", isCited && each.closest(".result-pane")?.contains(witness) === true);
  }
}

document.addEventListener("toggle", highlight, true);
document.addEventListener("click", ({ target }) => {
  const mark = target instanceof Element ? target.closest(".mark") : null;
  if (mark === visited) choose(null);
  else if (mark) visit(mark);
});
document.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Escape" || !(target instanceof Element) || !target.closest(".note, .mark")) return;
  all('.mark[aria-expanded="true"]')[0]?.focus();
  choose(null);
});
