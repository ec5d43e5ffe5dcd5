// Work on paper: the boxes, and a verdict beside each.

import { part, setHtml } from "./dom.js";
import { hintsOnly } from "./exercise.js";
import { choose } from "./marks.js";
import { Pane } from "./pane.js";
import { nameDefaults, problem } from "./problem.js";
import type { Values } from "./protocol.js";
import { recall, remember } from "./storage.js";

// Long enough that half a fraction is seldom judged.
const PAUSE = 700;
const MOST_SHEETS = 30;
const sheet = part("paper-body");
const boxes = () => [...sheet.querySelectorAll("input")];

const sheets = new Map(recall("sheets"));
/** The problem whose boxes are on show, which lags behind the form. */
let shownProblem = "";

/** Asking for more steps, or for the other matrix, keeps the answers so far. */
const identity = () => JSON.stringify({ ...problem(), steps: undefined, form: undefined });

export const paperPane = new Pane(
  "paper",
  () => ({ problem: problem(), answers: sheets.get(identity()) ?? {}, hints: hintsOnly() }),
  (reply) => {
    nameDefaults(reply?.defaults);
    setHtml(part("paper-overview"), reply?.overview ?? "");
    if (setHtml(sheet, reply?.html ?? "") || shownProblem !== identity()) {
      shownProblem = identity();
      for (const box of boxes()) box.value = sheets.get(shownProblem)?.[box.name] ?? "";
    }
    for (const box of boxes()) {
      const result = part(`result-${box.name}`);
      const hasChanged = setHtml(result, reply?.results[box.name] ?? "");
      const notable = result.querySelector(".mark:is(.wrong, .query, .unchecked)");
      box.ariaInvalid = String(result.querySelector(".mark.wrong, .unread") !== null);
      if (hasChanged && notable) choose(notable);
    }
    part("clear-boxes").hidden = !boxes().some((box) => box.value);
  },
);

function setAnswers(answers: Values, delay: number): void {
  sheets.delete(shownProblem);
  sheets.set(shownProblem, answers);
  remember("sheets", [...sheets].slice(-MOST_SHEETS));
  paperPane.refresh(delay);
}

sheet.addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement) setAnswers({ ...sheets.get(shownProblem), [target.name]: target.value }, PAUSE);
});
sheet.addEventListener("change", () => {
  paperPane.refresh();
});
sheet.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target instanceof HTMLInputElement) boxes()[boxes().indexOf(target) + 1]?.focus();
});
part("clear-boxes").addEventListener("click", () => {
  if (!confirm("Empty every box of this problem?")) return;
  for (const box of boxes()) box.value = "";
  setAnswers({}, 0);
});
