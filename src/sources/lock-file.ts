import { rm } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../functions/files/error-code.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import { readOptionalText, writeAtomically } from "./files.ts";
import { member, parseJson, textMember } from "./json.ts";

export const LOCK_FILE_NAME = "pulumi-hcl.lock.json";

/** Raise it for any change that an older release would misread, and go on reading the older formats. */
const FORMAT_VERSION = 2;

/** What one package, asked for with one constraint, resolved to. */
export interface Pin {
  readonly source: string;
  readonly constraint?: string;
  /** The release that a registry gave. */
  readonly version?: string;
  /** `git:<commit>` or `sha256:<digest of the unpacked files>`. */
  readonly content: string;
  /** Where in `content` the server said the package's module is. */
  readonly directory?: string;
}

/** The entries of a lock file, by `pinKey`. */
export type Pins = ReadonlyMap<string, Pin>;

export interface Lock {
  /** In format 1, `path.module` points into the cache. Stacks hold that value, so only an upgrade raises the format. */
  readonly format: 1 | 2;
  readonly pins: Pins;
}

/** That of a project with no lock file. */
export const EMPTY_LOCK: Lock = { format: FORMAT_VERSION, pins: new Map() };

const CONTENT = /^(?:git:[\da-f]{40}|sha256:[\da-f]{64})$/;

export function pinKey({ source, constraint }: Pick<Pin, "source" | "constraint">): string {
  return `${source}\n${constraint ?? ""}`;
}

function lockError(summary: string, detail: string, hint: string): DiagnosticError {
  return new DiagnosticError(error(summary, detail, undefined, hint));
}

/** Undefined when the file is damaged. */
export async function readLock(projectDirectory: string): Promise<Lock | undefined> {
  const text = await readOptionalText(join(projectDirectory, LOCK_FILE_NAME));
  if (text === undefined) return EMPTY_LOCK;
  const document = parseJson(text);
  const format = member(document, "formatVersion");
  if (typeof format === "number" && format > FORMAT_VERSION) {
    throw lockError(
      "Lock file from a newer release",
      `${LOCK_FILE_NAME} has format ${format}, and this release reads up to format ${FORMAT_VERSION}.`,
      "Install a newer pulumi-hcl.",
    );
  }
  const entries = member(document, "modules");
  if ((format !== 1 && format !== 2) || !Array.isArray(entries)) return undefined;
  const pins = entries.map(readPin);
  if (!pins.every((pin) => pin !== undefined)) return undefined;
  const byKey = new Map(pins.map((pin) => [pinKey(pin), pin]));
  return byKey.size === pins.length ? { format, pins: byKey } : undefined;
}

export async function readIntactLock(projectDirectory: string): Promise<Lock> {
  const lock = await readLock(projectDirectory);
  if (lock !== undefined) return lock;
  throw lockError(
    "Damaged lock file",
    `${LOCK_FILE_NAME} is not a valid lock file. A merge conflict is the usual cause.`,
    "Restore it from version control, or run `pulumi-hcl upgrade` to choose every module's version afresh.",
  );
}

export function readPin(entry: unknown): Pin | undefined {
  const source = textMember(entry, "source");
  const content = textMember(entry, "content");
  if (source === undefined || content === undefined || !CONTENT.test(content)) return undefined;
  return {
    source,
    constraint: textMember(entry, "constraint"),
    version: textMember(entry, "version"),
    content,
    directory: textMember(entry, "directory"),
  };
}

function printLock({ format, pins }: Lock): string {
  const modules = [...pins]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { source, constraint, version, content, directory }]) => ({
      source,
      constraint,
      version,
      content,
      directory,
    }));
  return `${JSON.stringify({ formatVersion: format, modules }, null, 2)}\n`;
}

/** Writes the lock file, unless it says the same already. Removes it when there is nothing to pin. */
export async function writeLock(projectDirectory: string, lock: Lock): Promise<void> {
  const path = join(projectDirectory, LOCK_FILE_NAME);
  const text = printLock(lock);
  const current = await readLock(projectDirectory);
  if (current !== undefined && printLock(current) === text) return;
  try {
    await (lock.pins.size === 0 ? rm(path, { force: true }) : writeAtomically(path, text));
  } catch (cause) {
    throw lockError(
      "Cannot write the lock file",
      `Writing ${path} failed with ${errorCode(cause) ?? String(cause)}.`,
      "Run `pulumi install` where the project can be written to, and commit the file.",
    );
  }
}
