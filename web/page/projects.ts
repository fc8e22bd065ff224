// From what is dropped or chosen to the files of a project.

import { BlobReader, ZipReader, configure } from "@zip.js/zip.js/lib/zip-core-native.js";
import type { Files } from "./protocol.ts";

const MOST_MEGABYTES = 100;
const MOST_FILES = 20_000;
/** Pictures, fonts, and what TeX or an archiver leaves behind. No document inputs these as text. */
const IGNORED = /\.(pdf|png|jpe?g|gif|eps|ps|svg|tiff?|bmp|webp|dvi|[ot]tf|pfb|gz|mp4|log)$|(^|\/)(__MACOSX|\.git|\.DS_Store)(\/|$)/i;

configure({ useWebWorkers: false });

/** A file with its path in the project. */
export interface Chosen {
  path: string;
  file: File;
}

class Gathering {
  readonly files: Files = new Map();
  private bytes = 0;

  count(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > MOST_MEGABYTES * 1e6) {
      throw new Error(`it unpacks to more than ${MOST_MEGABYTES} MB, which is the limit of this page`);
    }
  }

  add(path: string, content: Uint8Array): void {
    const normal = normalised(path);
    if (normal === null) throw new Error(`the path ${path} leads out of the project`);
    if (this.files.has(normal)) throw new Error(`it has two files named ${normal}`);
    if (this.files.size >= MOST_FILES) throw new Error(`it has more than ${MOST_FILES} files, which is the limit of this page`);
    this.files.set(normal, content);
  }

  /** The sizes that a zip states are counted first, and then whatever comes out beyond them. */
  async unpack(zip: File): Promise<void> {
    const entries = await new ZipReader(new BlobReader(zip)).getEntries();
    for (const entry of entries) this.count(entry.uncompressedSize);
    for (const entry of entries) {
      if (entry.directory || IGNORED.test(entry.filename)) continue;
      const chunks: Uint8Array<ArrayBuffer>[] = [];
      this.count(-entry.uncompressedSize);
      const write = (chunk: Uint8Array<ArrayBuffer>): void => {
        this.count(chunk.length);
        chunks.push(chunk);
      };
      await entry.getData(new WritableStream({ write }), { checkSignature: true });
      this.add(entry.filename, new Uint8Array(await new Blob(chunks).arrayBuffer()));
    }
  }
}

/** Without `.` and `..`, or `null` if it leads out of the project. */
export function normalised(path: string): string | null {
  const segments: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === "..") {
      if (segments.pop() === undefined) return null;
    } else if (segment !== "" && segment !== ".") {
      segments.push(segment);
    }
  }
  return segments.join("/");
}

/** A zip is unpacked if it comes by itself, and not in a folder. */
export async function readProject(chosen: Chosen[]): Promise<Files> {
  const gathering = new Gathering();
  for (const { path, file } of chosen) {
    const isZip = /\.zip$/i.test(path);
    if (isZip && !path.includes("/")) {
      await gathering.unpack(file);
    } else if (!isZip && !IGNORED.test(path)) {
      gathering.count(file.size);
      gathering.add(path, new Uint8Array(await file.arrayBuffer()));
    }
  }
  if (gathering.files.size === 0) throw new Error("it has no LaTeX, source or certificate in it");
  return gathering.files;
}

async function walk(entry: FileSystemEntry): Promise<Chosen[]> {
  const path = entry.fullPath.slice(1);
  if (IGNORED.test(path)) return [];
  if (entry.isFile) {
    return [{ path, file: await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)) }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Chosen[][] = [];
  for (;;) {
    // A reader gives a hundred entries at a time.
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return found.flat();
    found.push(...await Promise.all(batch.map(walk)));
  }
}

/** It must be called during the event, after which the browser forgets the items. */
export async function dropped(transfer: DataTransfer): Promise<Chosen[]> {
  const found = [...transfer.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    return entry?.isDirectory ? walk(entry) : file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(found)).flat();
}

/** For the editor. Until a file is edited, the checker gets its bytes and decodes them itself. */
export function decoded(content: Uint8Array): string {
  const marks: Record<string, string> = { "255,254": "utf-16le", "254,255": "utf-16be" };
  try {
    return new TextDecoder(marks[content.slice(0, 2).join()] ?? "utf-8", { fatal: true }).decode(content);
  } catch {
    return new TextDecoder("latin1").decode(content);
  }
}
