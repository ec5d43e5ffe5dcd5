// Completes the cache that workers/service.ts serves from, and says how much works offline.

import { manifest, part, say } from "./dom.js";

const PATIENCE = 1000;
const scope = new URL(".", document.baseURI).href;
const address = (path: string) => new URL(path, scope).href;
const optional = manifest.optional.map((bundle) => bundle.path);
const essential = Object.keys(manifest.sizes).filter((path) => !optional.includes(path));
const status = part("offline");
const rest = part("keep-all");

async function register(): Promise<void> {
  const { serviceWorker } = navigator;
  if (serviceWorker.controller) return;
  const inControl = new Promise((resolve) => {
    serviceWorker.addEventListener("controllerchange", resolve);
    setTimeout(resolve, PATIENCE);
  });
  await serviceWorker.register("service.js", { type: "module" });
  await inControl;
}

/** What is fetched after this is kept as it passes, and so is not downloaded twice. */
export const watched = register().then(
  () => true,
  () => false,
);

async function complete(paths: string[]): Promise<string[]> {
  const cache = await caches.open(scope);
  const kept = new Set((await cache.keys()).map((request) => request.url));
  await cache.addAll(paths.filter((path) => !kept.has(address(path))));
  // The page comes after its files and before the old ones go, so that the one in the cache is always whole.
  await cache.add(new Request(scope, { cache: "no-cache" }));
  const current = new Set([scope, ...Object.keys(manifest.sizes).map(address)]);
  for (const url of kept) if (!current.has(url)) await cache.delete(url);
  return optional.filter((path) => !paths.includes(path) && !kept.has(address(path)));
}

export async function keep(paths = essential): Promise<void> {
  try {
    // Plain HTTP and some private windows have no service worker.
    if (!(await watched)) throw new Error("no service worker");
    const bytes = (await complete(paths)).reduce((sum, path) => sum + (manifest.sizes[path] ?? 0), 0);
    say(status, bytes ? "Saved for use offline." : "All saved for use offline.");
    say(rest, bytes ? `Also save algebra, PDF, Word and plots (${Math.ceil(bytes / 1e6).toFixed()} MB)` : "");
  } catch {
    const isKept = paths === essential && (await watched) && (await caches.match(scope)) !== undefined;
    say(status, isKept ? "Saved for use offline." : "Could not be saved for use offline.");
  }
}

rest.addEventListener("click", () => {
  say(status, "Saving…");
  rest.hidden = true;
  void keep([...essential, ...optional]);
});
