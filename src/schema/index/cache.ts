import { createHash, randomUUID } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync, rmSync } from "node:fs";
import { mkdir, open, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Environment } from "../../sources/home.ts";
import { pulumiHome } from "../../sources/home.ts";
import { DiagnosticError, error } from "../../syntax/diagnostic.ts";
import { Document, type Table } from "./document.ts";

/*
 * An entry is one file: the document exactly as the engine gave it, its table, and a footer of fixed size. Checking
 * the document itself would mean reading all of it, so the footer records the file's modification time instead:
 * whatever writes to the file afterwards changes that.
 */
const FORMAT = 1;
const FOOTER_SIZE = 256;
const ABANDONED_AFTER_MS = 60 * 60 * 1000;

interface Footer {
  readonly tableStart: number;
  readonly tableDigest: string;
  readonly modifiedSeconds: number;
}

/**
 * Where the cache keeps a document.
 * `key` holds all that the document depends on, and `label` is for people who look into the directory.
 */
export function entryPath(directory: string, label: string, key: string): string {
  return join(directory, `${label.replace(/[^\w.-]/g, "_")}-${digest(`${FORMAT} ${key}`).slice(0, 24)}.index`);
}

/** Opens a cached document. Undefined when there is no entry, or a damaged one. */
export function openEntry(path: string): Document | undefined {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    return documentOnDisk(path, file, readTable(file));
  } catch {
    if (file !== undefined) closeSync(file);
    return undefined;
  }
}

function readTable(file: number): Table {
  const { size, mtimeMs } = fstatSync(file);
  const footer: Footer = JSON.parse(readText(file, size - FOOTER_SIZE, size));
  if (mtimeMs !== footer.modifiedSeconds * 1000) throw new Error("the entry was written to");
  const text = readText(file, footer.tableStart, size - FOOTER_SIZE);
  if (digest(text) !== footer.tableDigest) throw new Error("the table has changed");
  return JSON.parse(text);
}

/** The file stays open, so another run may replace or remove the entry meanwhile. */
function documentOnDisk(path: string, file: number, table: Table): Document {
  let closed = false;
  return new Document(table, {
    read: (start, end) => {
      if (closed) throw new Error(`${path} is read after it was closed`);
      return readText(file, start, end);
    },
    reject: () => {
      rmSync(path, { force: true });
      const detail = `${path} could not be read, and has been removed.`;
      throw new DiagnosticError(error("Damaged schema index", detail, undefined, "Run the command again."));
    },
    close: () => {
      if (!closed) closeSync(file);
      closed = true;
    },
  });
}

function readText(file: number, start: number, end: number): string {
  const bytes = Buffer.allocUnsafe(end - start);
  return bytes.toString("utf8", 0, readSync(file, bytes, 0, bytes.length, start));
}

/**
 * Caches a document, so that a reader sees the whole entry or none.
 * Failing only makes the next run slower, so it is no error.
 */
export async function writeEntry(path: string, bytes: Buffer, table: Table): Promise<void> {
  const temporary = `${path}.${randomUUID()}.tmp`;
  const text = JSON.stringify(table);
  // In the past, so that a write in this very second is noticed too. Even, since some file systems round to that.
  const modifiedSeconds = 2 * Math.floor(Date.now() / 2000) - 2;
  const footer: Footer = { tableStart: bytes.length, tableDigest: digest(text), modifiedSeconds };
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(temporary, "wx");
    try {
      await file.writeFile(bytes);
      await file.writeFile(text + JSON.stringify(footer).padEnd(FOOTER_SIZE));
      await file.utimes(modifiedSeconds, modifiedSeconds);
    } finally {
      await file.close();
    }
    await rename(temporary, path);
    await removeAbandoned(dirname(path));
  } catch {
    await rm(temporary, { force: true }).catch(() => {});
  }
}

/** What runs that were killed in mid-write left behind. */
async function removeAbandoned(directory: string): Promise<void> {
  for (const name of await readdir(directory)) {
    const path = join(directory, name);
    if (name.endsWith(".tmp") && Date.now() - (await stat(path)).mtimeMs > ABANDONED_AFTER_MS) await rm(path);
  }
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

export function schemaIndexDirectory(environment: Environment): string {
  return join(pulumiHome(environment), "hcl", "schemas");
}
