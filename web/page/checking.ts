// Checks files in a worker, so that the page goes on while it runs.

import type { Answer, Files, Request } from "./protocol.ts";

export class Checking {
  private readonly checker: Promise<WebAssembly.Module>;
  private readonly source = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  private worker = new Worker(this.source);
  private isRunning = false;
  private latest = 0;

  /** `packed` is the checker, compressed and in base 64. */
  constructor(packed: string) {
    const bytes = Uint8Array.from(atob(packed), (byte) => byte.charCodeAt(0));
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    this.checker = new Response(unpacked).arrayBuffer().then((code) => WebAssembly.compile(code));
  }

  /** Ends the check that is running, whose answer would be about an older text. */
  cancel(): void {
    this.latest += 1;
    if (!this.isRunning) return;
    this.worker.terminate();
    this.worker = new Worker(this.source);
    this.isRunning = false;
  }

  /** `done` is not called if the check is cancelled. */
  async check(files: Files, done: (answer: Answer) => void): Promise<void> {
    this.cancel();
    const own = this.latest;
    const finish = (answer: Answer): void => {
      if (own !== this.latest) return;
      this.isRunning = false;
      done(answer);
    };
    try {
      const request: Request = { checker: await this.checker, files };
      if (own !== this.latest) return;
      this.isRunning = true;
      this.worker.onmessage = (event: MessageEvent<Answer>) => finish(event.data);
      this.worker.onerror = (event) => finish({ failure: `the check ended with an error: ${event.message}` });
      this.worker.postMessage(request);
    } catch (error) {
      finish({ failure: `this browser cannot run the checker: ${String(error)}` });
    }
  }
}
