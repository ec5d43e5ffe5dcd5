// Runs the package under Pyodide, one request at a time.

import type { PyodideAPI } from "pyodide";
import type { PyProxy } from "pyodide/ffi";
import type { Failure, FromWorker, Job, Manifest, Replies, Request, ToWorker } from "../protocol.js";

interface Bundles {
  absent: { set(module: string, path: string): void; delete(module: string): void };
  attempt(request: string, data: Uint8Array): PyProxy;
}

const PACKAGES = "/packages";

function tell(message: FromWorker): void {
  postMessage(message);
}

class Python {
  private constructor(
    private readonly manifest: Manifest,
    private readonly base: string,
    private readonly pyodide: PyodideAPI,
    private readonly bundles: Bundles,
  ) {}

  static async start(manifest: Manifest, base: string): Promise<Python> {
    const { app, runtime } = manifest;
    const indexURL = new URL(`${runtime}/`, base).href;
    const paths = ["interpreter.bin", "python_stdlib.zip", "core.zip"].map((name) => `${runtime}/${name}`);
    const [{ loadPyodide }, [wasm, library, ...zips]] = await Promise.all([
      import(`${indexURL}pyodide.mjs`) as Promise<typeof import("pyodide")>,
      download(manifest, base, [...paths, `${app}/exactopt.zip`], "the checker"),
    ]);
    tell({ kind: "progress", text: "Starting the checker" });
    const inflated = new Response(wasm).body?.pipeThrough(new DecompressionStream("gzip"));
    supply({
      [`${indexURL}pyodide.asm.wasm`]: new Response(inflated, { headers: { "Content-Type": "application/wasm" } }),
      [`${indexURL}python_stdlib.zip`]: new Response(library),
    });
    const pyodide = await loadPyodide({ indexURL, env: { PYTHONPATH: PACKAGES } });
    unpack(pyodide, zips);
    const bundles = pyodide.pyimport("bundles") as Bundles;
    for (const { path, modules } of manifest.optional) {
      for (const module of modules) bundles.absent.set(module, path);
    }
    tell({ kind: "loaded" });
    return new Python(manifest, base, pyodide, bundles);
  }

  async answer({ data = new Uint8Array(), ...request }: Request): Promise<Replies[Job] | Failure> {
    for (;;) {
      const proxy = this.bundles.attempt(JSON.stringify(request), data);
      const reply = proxy.toJs({ dict_converter: Object.fromEntries }) as Replies[Job] | Failure | { needs: string };
      proxy.destroy();
      if (!("needs" in reply)) return reply;
      const failure = await this.load(reply.needs);
      if (failure) return failure;
    }
  }

  private async load(path: string): Promise<Failure | undefined> {
    const { label = path, modules = [] } = this.manifest.optional.find((bundle) => bundle.path === path) ?? {};
    const zips = await download(this.manifest, this.base, [path], label).catch(() => undefined);
    if (!zips) return { error: `This needs ${label}, which could not be downloaded. Go online, and try again.` };
    unpack(this.pyodide, zips);
    for (const module of modules) this.bundles.absent.delete(module);
    tell({ kind: "loaded" });
    return undefined;
  }
}

/** Pyodide takes its own files only from `fetch`, which would show no progress and inflate nothing. */
function supply(responses: Record<string, Response>): void {
  const ordinary = fetch;
  self.fetch = async (input, options) => responses[new Request(input).url] ?? ordinary(input, options);
}

function unpack(pyodide: PyodideAPI, zips: ArrayBuffer[]): void {
  for (const zip of zips) pyodide.unpackArchive(zip, "zip", { extractDir: PACKAGES });
  (pyodide.pyimport("importlib") as { invalidate_caches(): void }).invalidate_caches();
}

async function download(manifest: Manifest, base: string, paths: string[], label: string): Promise<ArrayBuffer[]> {
  const total = paths.reduce((sum, path) => sum + (manifest.sizes[path] ?? 0), 0);
  let received = 0;
  const counter = () =>
    new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, output) {
        received += chunk.length;
        tell({ kind: "progress", text: `Loading ${label}`, share: received / total });
        output.enqueue(chunk);
      },
    });
  return Promise.all(
    paths.map(async (path) => {
      const response = await fetch(new URL(path, base));
      if (!response.ok) throw new Error(`${path}: ${response.statusText}`);
      return new Response(response.body?.pipeThrough(counter())).arrayBuffer();
    }),
  );
}

let python: Promise<Python> | undefined;

async function handle(message: ToWorker): Promise<void> {
  if ("manifest" in message) await (python = Python.start(message.manifest, message.base));
  else if (python) tell({ kind: "reply", reply: await (await python).answer(message.request) });
}

addEventListener("message", (event: MessageEvent<ToWorker>) => {
  handle(event.data).catch((error: unknown) => {
    tell({ kind: "crashed", cause: String(error) });
  });
});
