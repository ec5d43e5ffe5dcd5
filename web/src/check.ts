// Check: the text box, files, and the marked document.

import { element, part, say, setHtml } from "./dom.js";
import { against, hintsOnly } from "./exercise.js";
import { choose, visit } from "./marks.js";
import { Pane } from "./pane.js";
import { nameDefaults, problem } from "./problem.js";
import { recall, remember } from "./storage.js";

const PAUSE = 150;
const LONGEST_DRAFT = 2_000_000;
const editor = element("work", HTMLTextAreaElement);
const picker = element("picker", HTMLInputElement);
const marked = part("check-body");
const example = { text: editor.defaultValue, name: "" };

/** `name` is that of the file which the text came from, whose ending tells the format. */
let draft = recall("draft") ?? example;
let replaced: typeof draft | undefined;
/** A file that is no plain text. The box shows it as it was read, and the draft waits. */
let file: { name: string; data: Uint8Array } | undefined;

export const checkPane = new Pane(
  "check",
  () => ({
    ...(file ?? { name: draft.name, data: new TextEncoder().encode(draft.text) }),
    problem: against.checked ? problem() : {},
    hints: hintsOnly(),
  }),
  (reply) => {
    nameDefaults();
    setHtml(part("check-overview"), reply?.overview ?? "");
    if (setHtml(marked, reply?.html ?? "")) choose(marked.querySelector(".mark.wrong"));
    if (file) editor.value = reply?.text ?? "";
    part("download-marked").hidden = !reply?.markable;
    part("next-slip").hidden = slips().length < 2;
    part("advice").hidden = reply?.checked !== 0;
  },
);

const slips = () => [...marked.querySelectorAll(".mark:is(.wrong, .query)")];

function showSource(): void {
  editor.value = file ? "" : draft.text;
  editor.readOnly = Boolean(file);
  showTools();
}

function showTools(): void {
  const isExample = draft.text === example.text;
  const origin = draft.name || (isExample ? "An example with one slip. Edit it, or paste your own." : "");
  part("origin").textContent = file ? `${file.name}, as it was read` : origin;
  part("close-file").hidden = !file;
  part("undo").hidden = Boolean(file) || !replaced || replaced === draft;
  part("clear").hidden = Boolean(file) || !draft.text;
  part("example").hidden = Boolean(file) || draft.text !== "";
}

function setDraft(next: typeof draft, delay: number): void {
  draft = next;
  say(part("work-trouble"), remember("draft", draft) ? "" : "This browser cannot keep the draft over a reload.");
  checkPane.refresh(delay);
}

function replaceDraft(next: typeof draft): void {
  if (draft.text && draft.text !== example.text) replaced = draft;
  file = undefined;
  setDraft(next, 0);
  showSource();
}

/** The example solves a problem of its own, so it would be wrong all through against another. */
export function putExampleAway(): void {
  if (!file && draft.text === example.text) replaceDraft({ text: "", name: "" });
}

export async function openFile(chosen: File): Promise<void> {
  try {
    const data = new Uint8Array(await chosen.arrayBuffer());
    const text = /\.(pdf|docx|ipynb)$/i.test(chosen.name) ? undefined : plainText(data);
    if (text !== undefined) {
      replaceDraft({ text, name: chosen.name });
      return;
    }
    file = { name: chosen.name, data };
    say(part("work-trouble"), "");
    showSource();
    checkPane.refresh();
  } catch {
    say(part("work-trouble"), `${chosen.name} could not be opened. Choose one file, not a folder.`);
  }
}

/** Anything but UTF-8 goes to the package as bytes, to be read or refused there. */
function plainText(data: Uint8Array): string | undefined {
  try {
    const text = data.length > LONGEST_DRAFT ? "\0" : new TextDecoder("utf-8", { fatal: true }).decode(data);
    return text.includes("\0") ? undefined : text;
  } catch {
    return undefined;
  }
}

/** Lines and columns count characters from 1. */
function offset(line = 1, column = 1): number {
  const lines = editor.value.split("\n");
  const before = Array.from(lines[line - 1] ?? "").slice(0, column - 1);
  return [...lines.slice(0, line - 1), before.join("")].join("\n").length;
}

editor.addEventListener("beforeinput", () => {
  if (editor.selectionEnd - editor.selectionStart === editor.value.length) draft = { ...draft, name: "" };
});
editor.addEventListener("input", (event) => {
  const isKeystroke = event instanceof InputEvent && (event.data?.length === 1 || event.inputType.startsWith("delete"));
  replaced = undefined;
  setDraft({ ...draft, text: editor.value }, isKeystroke ? PAUSE : 0);
  showTools();
});
picker.addEventListener("change", () => {
  const [chosen] = picker.files ?? [];
  if (chosen) void openFile(chosen).then(() => (picker.value = ""));
});
marked.addEventListener("click", ({ target }) => {
  const span = target instanceof HTMLElement ? target.dataset.span?.split(" ").map(Number) : undefined;
  if (!span) return;
  const start = offset(span[0], span[1]);
  // A text box scrolls to a caret when it gains the focus, but not to a selection.
  editor.setSelectionRange(start, start);
  editor.focus();
  editor.setSelectionRange(start, offset(span[2], span[3]));
});

const actions: Record<string, () => void> = {
  open() {
    picker.click();
  },
  clear() {
    replaceDraft({ text: "", name: "" });
    editor.focus();
  },
  example() {
    if (against.checked) against.click();
    replaceDraft(example);
  },
  undo() {
    replaceDraft(replaced ?? draft);
  },
  "close-file"() {
    file = undefined;
    showSource();
    checkPane.refresh();
  },
  "download-marked"() {
    void checkPane.download("marked");
  },
  "next-slip"() {
    const marks = slips();
    const next = marks[(marks.findIndex((mark) => mark.ariaExpanded === "true") + 1) % marks.length];
    if (next) visit(next);
  },
};
for (const [id, action] of Object.entries(actions)) part(id).addEventListener("click", action);

// What was typed before this script arrived is newer than any draft.
if (editor.value !== example.text) draft = { text: editor.value, name: "" };
showSource();
