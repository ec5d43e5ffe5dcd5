import type { Download, Manifest } from "./protocol.js";
import { watchScrollers } from "./scrolling.js";

export function element<E extends HTMLElement>(id: string, kind: new () => E): E {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no #${id}`);
  return found;
}

export const part = (id: string) => element(id, HTMLElement);

export const manifest = JSON.parse(document.body.dataset.manifest ?? "") as Manifest;

const shown = new WeakMap<Element, string>();

/** Only for HTML from the package, which escapes what users write. What is unchanged keeps its focus and state. */
export function setHtml(target: Element, html: string): boolean {
  if (shown.get(target) === html) return false;
  shown.set(target, html);
  target.innerHTML = html;
  watchScrollers(target);
  return true;
}

/** The element says this, or is hidden if there is nothing to say. */
export function say(target: HTMLElement, text: string): void {
  target.textContent = text;
  target.hidden = !text;
}

export function save({ name, data }: Download): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([data], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
  }, 60_000);
}
