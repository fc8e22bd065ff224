// The page: an editor and its files on one side, and the report on the other.

import { type Place, type Report, ReportView, element, visible } from "../../src/export/report.js";
import deduction from "../examples/deduction.tex";
import hadamard from "../examples/hadamard.lvec";
import mistake from "../examples/mistake.tex";
import ownRules from "../examples/own-rules.tex";
import { Checking } from "./checking.ts";
import { Editor, type Marked } from "./editor.ts";
import { type Chosen, decoded, dropped, normalised, readProject } from "./projects.ts";
import type { Answer, Files } from "./protocol.ts";

const EXAMPLES = [
  { title: "A typing with a mistake", text: mistake },
  { title: "Hadamard, with its audit", text: hadamard },
  { title: "Natural deduction", text: deduction },
  { title: "Rules of your own", text: ownRules },
];
/** The name of a text that is no file. With no extension, its content says what it is. */
const PASTED = "input";
/** A check starts once the keys have been still for this many milliseconds. */
const PAUSE = 80;

function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

const examples = byId<HTMLSelectElement>("example");
const fileChoice = byId<HTMLSelectElement>("file");
const results = byId("report");
const checking = new Checking(byId("checker").textContent ?? "");
const view = new ReportView(results, follow);
const editor = new Editor(byId("editor"), edited);

let files: Files = new Map();
let current = PASTED;
let latest: Report | null = null;
let hasEdits = false;
let timer: ReturnType<typeof setTimeout> | undefined;

/** The file that the report means by a name. */
function pathOf(name: string | null): string {
  return files.size === 1 ? current : normalised(name ?? "") ?? "";
}

function markFaults(): void {
  const marked = (latest?.documents ?? []).flatMap((checked): Marked[] => [
    ...checked.faults.map((fault): Marked => ({ fault, severity: "error" })),
    ...checked.trees.filter((tree) => !tree.isExpected).flatMap((tree) => (
      tree.faults.map((fault): Marked => ({ fault, severity: tree.status === "wrong" ? "error" : "warning" })))),
  ]);
  editor.mark(marked.filter(({ fault }) => fault.line !== null && pathOf(fault.file) === current));
}

function show(answer: Answer): void {
  results.ariaBusy = "false";
  latest = "report" in answer ? answer.report : null;
  if ("report" in answer) {
    view.show(answer.report);
  } else {
    results.replaceChildren(element("h1", "counts limit", element("span", "status", "no verdict")), element("p", "fault limit", answer.failure));
  }
  byId("state").textContent = latest ? "Checked. Click a step for its rule, or a line number to go there." : "The check ended early. The next edit starts a new one.";
  markFaults();
}

function recheck(pause: number): void {
  results.ariaBusy = "true";
  byId("state").textContent = "Checking…";
  checking.cancel();
  clearTimeout(timer);
  timer = setTimeout(() => checking.check(files, show), pause);
}

function edited(text: string): void {
  hasEdits = true;
  files.set(current, new TextEncoder().encode(text));
  recheck(PAUSE);
}

function openFile(path: string): void {
  current = path;
  fileChoice.value = path;
  editor.open(decoded(files.get(path) ?? new Uint8Array()));
  markFaults();
}

function follow(place: Place): void {
  const path = pathOf(place.file);
  if (!files.has(path)) return;
  if (path !== current) openFile(path);
  editor.goTo(place);
}

/** The page keeps nothing, so it asks before it drops what was typed. */
function mayReplace(): boolean {
  return !hasEdits || confirm("Replace the text that you have edited?");
}

function openProject(project: Files): void {
  files = project;
  latest = null;
  hasEdits = false;
  const paths = [...files.keys()].sort();
  const documents = paths.filter((path) => /\.(tex|ltx|latex|lvec)$/i.test(path));
  const root = documents.find((path) => decoded(files.get(path) ?? new Uint8Array()).includes("\\documentclass"));
  fileChoice.replaceChildren(...paths.map((path) => new Option(visible(path), path)));
  byId("file-choice").hidden = paths.length === 1;
  byId("refusal").hidden = true;
  openFile(root ?? documents[0] ?? paths[0]);
  recheck(0);
}

async function openChosen(chosen: Promise<Chosen[]> | Chosen[]): Promise<void> {
  try {
    const project = await readProject(await chosen);
    if (!mayReplace()) return;
    examples.selectedIndex = -1;
    openProject(project);
  } catch (error) {
    byId("refusal").textContent = `That was not opened: ${visible(error instanceof Error ? error.message : String(error))}.`;
    byId("refusal").hidden = false;
  }
}

function openExample(): void {
  if (!mayReplace()) {
    examples.selectedIndex = -1;
    return;
  }
  openProject(new Map([[PASTED, new TextEncoder().encode(EXAMPLES[examples.selectedIndex].text)]]));
}

for (const kind of ["files", "folder"]) {
  const input = byId<HTMLInputElement>(kind);
  byId(`open-${kind}`).addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const chosen = [...input.files ?? []].map((file) => ({ path: file.webkitRelativePath || file.name, file }));
    input.value = "";
    if (chosen.length > 0) void openChosen(chosen);
  });
}

// These come before the editor's own, which would paste a dropped file into the text.
addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
}, true);
addEventListener("dragleave", () => document.body.classList.remove("dropping"), true);
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation();
  void openChosen(dropped(event.dataTransfer));
}, true);
addEventListener("beforeunload", (event) => {
  if (hasEdits) event.preventDefault();
});

examples.append(...EXAMPLES.map(({ title }) => new Option(title)));
examples.addEventListener("change", openExample);
fileChoice.addEventListener("change", () => openFile(fileChoice.value));
openExample();
