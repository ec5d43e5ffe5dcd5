// What survives a reload. It stays in this browser.

import type { Values } from "./protocol.js";

interface Kept {
  draft: { text: string; name: string };
  /** The fragment of the last address. */
  place: string;
  /** What is in the boxes, by problem, the latest last. */
  sheets: [string, Values][];
}

const named = (key: string) => `exactopt ${new URL(".", document.baseURI).pathname} ${key}`;

export function recall<K extends keyof Kept>(key: K): Kept[K] | undefined {
  try {
    return (JSON.parse(localStorage.getItem(named(key)) ?? "null") as Kept[K] | null) ?? undefined;
  } catch {
    return undefined;
  }
}

/** False if the browser forbids storage, or has no room. */
export function remember<K extends keyof Kept>(key: K, value: Kept[K]): boolean {
  try {
    localStorage.setItem(named(key), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
