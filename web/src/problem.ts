// The problem's form. Its fields, and the methods that each belongs to, come from the package.

import { element, part } from "./dom.js";
import type { Values } from "./protocol.js";

type Control = HTMLInputElement | HTMLSelectElement;

export const form = element("problem-form", HTMLFormElement);
export const EXAMPLE: Values = { f: "x1^2 + x1*x2 + 2x2^2 - 4x1", x0: "(0, 0)", method: "cg", steps: "2" };

const controls = [...form.querySelectorAll<Control>(".field > :is(input, select)")];
const objective = form.elements.namedItem("objective") as RadioNodeList;
const conditions = (field: HTMLElement | null) => new URLSearchParams(field?.dataset.when);

/** The keys that are in view and filled. */
export function problem(): Values {
  const used = controls.filter((each) => each.value.trim() && !each.parentElement?.hidden);
  return Object.fromEntries(used.map((each) => [each.name, each.value]));
}

/** Returns the keys that the form has no place for. */
export function setProblem(values: Values): string[] {
  for (const each of controls) each.value = values[each.name] ?? "";
  const kinds = controls.filter((each) => each.value).map((each) => conditions(each.parentElement).get("objective"));
  objective.value = kinds.find(Boolean) ?? "f";
  showFields();
  const taken = problem();
  element("more", HTMLDetailsElement).open = controls.some((each) => each.name in taken && each.closest("#more"));
  return Object.keys(values).filter((key) => values[key] && taken[key] !== values[key]);
}

/** Mark the field of this key alone as wrong, and return its label. */
export function blame(key: string | undefined): string {
  for (const each of controls) each.ariaInvalid = String(each.name === key);
  const culprit = controls.find((each) => each.name === key);
  if (!culprit) return "";
  for (const id of ["problem", "more"]) if (part(id).contains(culprit)) element(id, HTMLDetailsElement).open = true;
  return culprit.labels?.[0]?.textContent ?? culprit.name;
}

/** Say what a list's default is for the problem in hand, where that is known. */
export function nameDefaults(names: Values = {}): void {
  for (const each of controls) {
    const empty = each.querySelector("option");
    if (empty) empty.label = names[each.name] ?? empty.text;
  }
}

/** A field comes after those that it depends on. */
function showFields(): void {
  for (const field of form.querySelectorAll<HTMLElement>(".field")) {
    const allowed = conditions(field);
    const values: Values = { ...problem(), objective: objective.value };
    const { needs } = field.dataset;
    const rulesOut = (key: string) => key in values && !allowed.getAll(key).includes(values[key] ?? "");
    field.hidden = [...allowed.keys()].some(rulesOut) || Boolean(needs && !(needs in values));
  }
}

form.addEventListener("input", showFields);
form.addEventListener("submit", (event) => {
  event.preventDefault();
});
