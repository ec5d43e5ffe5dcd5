// Worked solution: the derivation, to print or download.

import { element, part, setHtml } from "./dom.js";
import { Pane } from "./pane.js";
import { nameDefaults, problem } from "./problem.js";

const plot = element("plot", HTMLInputElement);

export const solutionPane = new Pane(
  "solution",
  () => ({ problem: problem(), plot: plot.checked }),
  (reply) => {
    nameDefaults(reply?.defaults);
    setHtml(part("solution-body"), reply?.html ?? "");
  },
);

plot.addEventListener("change", () => {
  // The figure comes first, and the toolbar follows the reader down the page.
  if (plot.checked && part("solution-result").getBoundingClientRect().top < 0) part("solution-result").scrollIntoView();
  solutionPane.refresh();
});
part("print").addEventListener("click", () => {
  print();
});
for (const format of ["tex", "html"]) {
  part(`download-${format}`).addEventListener("click", () => void solutionPane.download("handout", format));
}
