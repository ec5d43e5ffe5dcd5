// The address's fragment holds the exercise: the view, the problem with its notation, and hints-only.

import { element, part, say } from "./dom.js";
import { EXAMPLE, problem, setProblem } from "./problem.js";
import { recall, remember } from "./storage.js";

export const VIEWS = ["check", "paper", "solution"] as const;
export type View = (typeof VIEWS)[number];

export const hintsOnly = element("hints-only", HTMLInputElement);
export const against = element("against", HTMLInputElement);
const link = element("link", HTMLInputElement);

function fragment(view: View, withProblem: boolean): string {
  const values = { view, ...(withProblem ? problem() : {}), ...(hintsOnly.checked ? { hints: "only" } : {}) };
  return new URLSearchParams(values).toString();
}

export function writeAddress(view: View): void {
  const shown = fragment(view, view !== "check" || against.checked);
  history.replaceState(null, "", shown === "view=check" ? location.pathname + location.search : `#${shown}`);
  remember("place", fragment(view, true));
  link.value = location.href;
  part("hints-badge").hidden = !hintsOnly.checked;
}

/** Sets the form from the address, or else to the problem last worked on, and returns the view to open. */
export function readAddress(): View {
  const { view, hints, ...keys } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const hasProblem = Object.keys(keys).length > 0;
  const last = recall("place");
  const unknown = setProblem(hasProblem ? keys : last ? Object.fromEntries(new URLSearchParams(last)) : EXAMPLE);
  const lost = hasProblem && unknown.length ? `These parts of the link could not be used: ${unknown.join(", ")}.` : "";
  say(part("link-trouble"), lost);
  hintsOnly.checked = hints !== undefined;
  against.checked = hasProblem && view === "check";
  return VIEWS.find((name) => name === view) ?? (hasProblem ? "paper" : "check");
}

part("share").addEventListener("click", () => {
  part("copied").textContent = "";
  element("sharing", HTMLDialogElement).showModal();
});

async function copy(): Promise<void> {
  link.select();
  try {
    await navigator.clipboard.writeText(link.value);
    part("copied").textContent = "Copied.";
  } catch {
    part("copied").textContent = "The link is selected: copy it from there.";
  }
}

part("copy").addEventListener("click", () => void copy());
