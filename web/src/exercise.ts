// The address's fragment holds the exercise: the view, the problem with its notation, and hints-only.

import { element, part, say } from "./dom.js";
import { EXAMPLE, problem, setProblem } from "./problem.js";
import { recall, remember } from "./storage.js";

export const VIEWS = ["check", "paper", "solution"] as const;
export type View = (typeof VIEWS)[number];

export const against = element("against", HTMLInputElement);
const badge = part("hints-badge");

/** Whether this page holds back the answers, as it does after a link that says so. */
export const hintsOnly = () => !badge.hidden;

function fragment(view: View, withProblem: boolean, hints: boolean): string {
  const values = { view, ...(withProblem ? problem() : {}), ...(hints ? { hints: "only" } : {}) };
  return new URLSearchParams(values).toString();
}

export function address(view: View, hints: boolean): string {
  const url = new URL(location.href);
  const shown = fragment(view, view !== "check" || against.checked, hints);
  url.hash = shown === "view=check" ? "" : shown;
  return url.href;
}

export function writeAddress(view: View): void {
  history.replaceState(null, "", address(view, hintsOnly()));
  remember("place", fragment(view, true, false));
}

/** Sets the form from the address, or else to the problem last worked on, and returns the view to open. */
export function readAddress(): View {
  const { view, hints, ...keys } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const hasProblem = Object.keys(keys).length > 0;
  const last = recall("place");
  const unknown = setProblem(hasProblem ? keys : last ? Object.fromEntries(new URLSearchParams(last)) : EXAMPLE);
  const lost = hasProblem && unknown.length ? `These parts of the link could not be used: ${unknown.join(", ")}.` : "";
  say(part("link-trouble"), lost);
  badge.hidden = hints === undefined;
  against.checked = hasProblem && view === "check";
  return VIEWS.find((name) => name === view) ?? (hasProblem ? "paper" : "check");
}

badge.addEventListener("click", () => {
  element("hinting", HTMLDialogElement).showModal();
});
part("hints-off").addEventListener("click", () => {
  badge.hidden = true;
});
