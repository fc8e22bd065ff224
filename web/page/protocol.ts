// What the page and its worker say to each other.

import type { Report } from "../../src/export/report.js";

/** The content of each file, by its path. */
export type Files = Map<string, Uint8Array>;

export interface Request {
  checker: WebAssembly.Module;
  files: Files;
}

/** `failure` says what ended the check before it had a verdict. */
export type Answer = { report: Report } | { failure: string };
