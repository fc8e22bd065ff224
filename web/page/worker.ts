// Runs one check in a new instance of the checker, for each request.

import type { Answer, Request } from "./protocol.ts";

/** The functions of `checker/lib.rs`. */
interface Checker {
  memory: WebAssembly.Memory;
  reserve(length: number): void;
  buffer_start(): number;
  buffer_length(): number;
  add_file(pathLength: number): void;
  check(): void;
}

/** The clock of a dependency brings imports along. None is ever called, and none reaches the browser. */
function refusingImports(checker: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module, name } of WebAssembly.Module.imports(checker)) {
    imports[module] ??= {};
    imports[module][name] = () => {
      throw new Error(`the checker called ${name}`);
    };
  }
  return imports;
}

function buffer(checker: Checker): Uint8Array {
  // An address past 2 GiB comes back as a negative number.
  return new Uint8Array(checker.memory.buffer, checker.buffer_start() >>> 0, checker.buffer_length());
}

function failure(error: unknown, cause: string): string {
  if (cause.includes(" limit ")) return `${cause} on the command line`;
  if (cause) return `lvec crashed, which is a bug in it, so nothing is decided: ${cause}`;
  const isTooDeep = /stack|recursion|out of bounds/i.test(String(error));
  const limit = isTooDeep ? "the browser's limit on nesting depth" : "the browser's limit on memory";
  return `${limit} was reached, so nothing is decided; the command line goes further`;
}

async function answer({ checker: module, files }: Request): Promise<Answer> {
  const instance = await WebAssembly.instantiate(module, refusingImports(module));
  const checker = instance.exports as unknown as Checker;
  const text = (): string => new TextDecoder().decode(buffer(checker));
  for (const [path, content] of files) {
    const name = new TextEncoder().encode(path);
    checker.reserve(name.length + content.length);
    buffer(checker).set(name);
    buffer(checker).set(content, name.length);
    checker.add_file(name.length);
  }
  try {
    checker.check();
  } catch (error) {
    return { failure: failure(error, text()) };
  }
  return { report: JSON.parse(text()) };
}

addEventListener("message", async (event: MessageEvent<Request>) => {
  postMessage(await answer(event.data).catch((error) => ({ failure: failure(error, "") })));
});
