// The queue before the worker, and the bar that shows what it is doing.

import { element, manifest, part } from "./dom.js";
import { keep, watched } from "./offline.js";
import type { Failure, FromWorker, Job, Replies, Request, ToWorker } from "./protocol.js";

interface Task {
  request: Request;
  settle(reply: Replies[Job] | Failure | undefined): void;
}

const PATIENCE = 1000;
const bar = part("activity");
const meter = element("activity-meter", HTMLProgressElement);
const stop = part("stop");

const waiting = new Map<Job, Task>();
let running: Task | undefined;
let worker: Worker | undefined;
let isStarted = false;
/** Whether anything was loaded since the last reply. */
let hasLoaded = false;
let slow: number | undefined;

/** Resolves to nothing if a later request for the same job takes this one's place in the queue. */
export async function ask<J extends Job>(request: Request<J>): Promise<Replies[J] | Failure | undefined> {
  await watched;
  return new Promise((settle) => {
    waiting.get(request.job)?.settle(undefined);
    waiting.set(request.job, { request, settle: settle as Task["settle"] });
    advance();
  });
}

function start(): void {
  if (worker) return;
  worker = new Worker(new URL("workers/python.js", import.meta.url), { type: "module" });
  worker.onmessage = (event: MessageEvent<FromWorker>) => {
    hear(event.data);
  };
  worker.onerror = () => {
    hear({ kind: "crashed", cause: "its script could not be loaded" });
  };
  send({ manifest, base: document.baseURI });
  show("Loading the checker");
}

function send(message: ToWorker): void {
  worker?.postMessage(message);
}

function advance(): void {
  start();
  const [next] = waiting.values();
  if (running || !isStarted || !next) return;
  waiting.delete(next.request.job);
  running = next;
  send({ request: next.request });
  slow = setTimeout(show, PATIENCE, "Working");
}

function hear(message: FromWorker): void {
  switch (message.kind) {
    case "progress":
      clearTimeout(slow);
      show(message.text, message.share);
      return;
    case "loaded":
      isStarted = true;
      show(running ? "Working" : "");
      hasLoaded = true;
      break;
    case "reply":
      finish(message.reply);
      if (hasLoaded) void keep();
      hasLoaded = false;
      break;
    case "crashed":
      abandon(`The checker ${isStarted ? "failed" : "could not start"}: ${message.cause}`);
  }
  if (waiting.size) advance();
}

function finish(reply: Replies[Job] | Failure): void {
  clearTimeout(slow);
  show("");
  running?.settle(reply);
  running = undefined;
}

/** Python cannot be interrupted without headers that a plain web space lacks, so its worker is ended. */
function abandon(error: string): void {
  if (!isStarted) {
    for (const task of waiting.values()) task.settle({ error });
    waiting.clear();
  }
  worker?.terminate();
  worker = undefined;
  isStarted = false;
  finish({ error });
}

function show(text: string, share?: number): void {
  const label = part("activity-text");
  if (label.textContent !== text) label.textContent = text;
  bar.classList.toggle("idle", !text);
  stop.hidden = !running || !text;
  if (share === undefined) meter.removeAttribute("value");
  else meter.value = share;
}

stop.addEventListener("click", () => {
  abandon("Stopped.");
  advance();
});
