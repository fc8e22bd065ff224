// Puts the page, its scripts and the compiled checker into one file. Usage: node bundle.js CHECKER.wasm

import { build } from "esbuild";
import { mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

/** @type {(path: string) => string} */
const read = (path) => readFileSync(path, "utf8");

/** @type {(entry: string, define: Record<string, string>) => Promise<{code: string, inputs: string[]}>} */
async function bundled(entry, define) {
  const result = await build({
    entryPoints: [entry], define, bundle: true, minify: true, write: false, metafile: true, format: "iife",
    loader: { ".tex": "text", ".lvec": "text" }, logOverride: { "empty-import-meta": "silent" },
  });
  return { code: result.outputFiles[0].text, inputs: Object.keys(result.metafile.inputs) };
}

/**
 * The licence of each package that is part of the page, as those ask.
 * @param {string[]} inputs
 */
function licences(inputs) {
  const folders = new Set(inputs.flatMap((path) => path.match(/^node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const texts = [...folders].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace("node_modules/", "")}\n\n${read(`${folder}/${file}`)}`;
  });
  return texts.join("\n\n").replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

const worker = await bundled("page/worker.ts", {});
const page = await bundled("page/main.ts", { WORKER_SOURCE: JSON.stringify(worker.code) });
/** @type {Record<string, string>} */
const parts = {
  style: ["../src/export/page.css", "../src/export/report.css", "page/page.css"].map(read).join(""),
  checker: gzipSync(readFileSync(process.argv[2]), { level: 9 }).toString("base64"),
  licences: licences(page.inputs),
  // In a script element, `<!--` changes how its end is found.
  script: page.code.replaceAll("<!--", "<\\x21--"),
};
const html = read("page/index.html").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]);
mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.new", html);
renameSync("dist/index.new", "dist/index.html");
console.log(`web/dist/index.html: ${(Buffer.byteLength(html) / 1e6).toFixed(1)} MB`);
