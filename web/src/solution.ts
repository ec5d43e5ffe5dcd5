// Worked solution: the derivation, and its downloads.

import { element, part, setHtml } from "./dom.js";
import { Pane } from "./pane.js";
import { problem } from "./problem.js";

const plot = element("plot", HTMLInputElement);
/** The figure is at the end of a long page, so asking for it leads there. */
let seeksFigure = false;

export const solutionPane = new Pane(
  "solution",
  () => ({ problem: problem(), plot: plot.checked }),
  (reply) => {
    const body = part("solution-body");
    setHtml(body, reply?.html ?? "");
    if (seeksFigure) void showFigure(body);
    seeksFigure = false;
  },
);

/** The last block is the figure, or says why there is none. */
async function showFigure(body: Element): Promise<void> {
  await body.querySelector("img")?.decode();
  body.querySelector(".exactopt > :last-child")?.scrollIntoView({ block: "center" });
}

plot.addEventListener("change", () => {
  seeksFigure = plot.checked;
  solutionPane.refresh();
});
for (const format of ["tex", "html"]) {
  part(`download-${format}`).addEventListener("click", () => void solutionPane.download("handout", format));
}
