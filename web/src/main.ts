// The three views, and what they share.

import { checkPane, openFile, putExampleAway } from "./check.js";
import { element, part } from "./dom.js";
import { against, hintsOnly, readAddress, type View, VIEWS, writeAddress } from "./exercise.js";
import { paperPane } from "./paper.js";
import { form } from "./problem.js";
import { share } from "./sharing.js";
import { solutionPane } from "./solution.js";

const PAUSE = 350;
const panes = { check: checkPane, paper: paperPane, solution: solutionPane };
let view: View = "check";

function show(next: View, delay = 0): void {
  view = next === "solution" && hintsOnly() ? "paper" : next;
  for (const name of VIEWS) {
    const tab = part(`tab-${name}`);
    tab.ariaSelected = String(name === view);
    tab.tabIndex = name === view ? 0 : -1;
  }
  for (const each of document.querySelectorAll<HTMLElement>("[data-view]")) each.hidden = each.dataset.view !== view;
  part("view").setAttribute("aria-labelledby", `tab-${view}`);
  part("view").className = view;
  part("tab-solution").hidden = hintsOnly();
  part("problem").hidden = view === "check" && !against.checked;
  writeAddress(view);
  panes[view].refresh(delay);
}

function followAddress(): void {
  const linked = readAddress();
  if (against.checked) putExampleAway();
  // On a phone the open form would hide the boxes and the solution.
  element("problem", HTMLDetailsElement).open = !matchMedia("(max-width: 52rem)").matches;
  show(linked);
}

for (const name of VIEWS) {
  const tab = part(`tab-${name}`);
  tab.addEventListener("click", () => {
    show(name);
  });
  tab.addEventListener("keydown", ({ key }) => {
    const offered = VIEWS.filter((each) => !part(`tab-${each}`).hidden);
    const at = offered.indexOf(name);
    const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % offered.length, Home: 0, End: -1 }[key];
    if (to === undefined) return;
    show(offered.at(to) ?? name);
    part(`tab-${view}`).focus();
  });
}
form.addEventListener("input", () => {
  show(view, PAUSE);
});
against.addEventListener("change", () => {
  element("problem", HTMLDetailsElement).open = true;
  show(view);
});
part("share").addEventListener("click", () => {
  share(view);
});
part("hinting").addEventListener("close", () => {
  if (hintsOnly()) return;
  show(view);
  // The badge, to which the focus would return, is gone.
  part(`tab-${view}`).focus();
});
addEventListener("hashchange", followAddress);

for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    const [dropped] = event.dataTransfer.files;
    if (type !== "drop" || !dropped) return;
    void openFile(dropped).then(() => {
      show("check");
    });
  });
}

followAddress();
