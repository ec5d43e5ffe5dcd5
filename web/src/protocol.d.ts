// What passes between the page and the worker. exactopt/page/jobs.py answers the requests.

export type Values = Record<string, string>;

/** Written by build.py. Paths are relative to index.html. */
export interface Manifest {
  app: string;
  runtime: string;
  sizes: Record<string, number>;
  optional: { path: string; label: string; modules: string[] }[];
}

export interface Download {
  name: string;
  data: Uint8Array<ArrayBuffer>;
}

export interface Replies {
  check: { html: string; overview: string; checked: number; text: string; markable: boolean };
  marked: Download;
  paper: { html: string; overview: string; results: Values; defaults: Values };
  solution: { html: string; defaults: Values };
  handout: Download;
}

export type Job = keyof Replies;

export interface Request<J extends Job = Job> {
  job: J;
  problem: Values;
  data?: Uint8Array;
  name?: string;
  answers?: Values;
  hints?: boolean;
  plot?: boolean;
  format?: string;
}

export interface Failure {
  error: string;
  key?: string;
}

export type ToWorker = { manifest: Manifest; base: string } | { request: Request };

export type FromWorker =
  | { kind: "progress"; text: string; share?: number }
  | { kind: "loaded" }
  | { kind: "reply"; reply: Replies[Job] | Failure }
  | { kind: "crashed"; cause: string };
