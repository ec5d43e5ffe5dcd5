// The dialog that makes a link. What is chosen in it changes the link alone.

import { element, part } from "./dom.js";
import { address, hintsOnly, type View } from "./exercise.js";

const hints = element("hints-only", HTMLInputElement);
const link = element("link", HTMLInputElement);

export function share(view: View): void {
  const writeLink = () => {
    link.value = address(view, hints.checked);
    part("copied").textContent = "";
  };
  hints.checked ||= hintsOnly();
  hints.onchange = writeLink;
  writeLink();
  element("sharing", HTMLDialogElement).showModal();
}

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
