import { rm } from "node:fs/promises";
import { join } from "node:path";
import { errorCode } from "../functions/files/error-code.ts";
import { DiagnosticError, error } from "../syntax/diagnostic.ts";
import { readOptionalText, writeAtomically } from "./files.ts";
import { member, parseJson, textMember } from "./json.ts";

export const LOCK_FILE_NAME = "pulumi-hcl.lock.json";

/** Raise it for any change that an older release would misread, and go on reading the older formats. */
const FORMAT_VERSION = 1;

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

const CONTENT = /^(?:git:[\da-f]{40}|sha256:[\da-f]{64})$/;

export function pinKey({ source, constraint }: Pick<Pin, "source" | "constraint">): string {
  return `${source}\n${constraint ?? ""}`;
}

function lockError(summary: string, detail: string, hint: string): DiagnosticError {
  return new DiagnosticError(error(summary, detail, undefined, hint));
}

/** The pins in a project's lock file, and none if there is no such file. Undefined when it is damaged. */
export async function readPins(projectDirectory: string): Promise<Pins | undefined> {
  const text = await readOptionalText(join(projectDirectory, LOCK_FILE_NAME));
  if (text === undefined) return new Map();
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
  if (format !== FORMAT_VERSION || !Array.isArray(entries)) return undefined;
  const pins = entries.map(readPin);
  if (!pins.every((pin) => pin !== undefined)) return undefined;
  const byKey = new Map(pins.map((pin) => [pinKey(pin), pin]));
  return byKey.size === pins.length ? byKey : undefined;
}

export async function readIntactPins(projectDirectory: string): Promise<Pins> {
  const pins = await readPins(projectDirectory);
  if (pins !== undefined) return pins;
  throw lockError(
    "Damaged lock file",
    `${LOCK_FILE_NAME} is not a valid lock file. A merge conflict is the usual cause.`,
    "Restore it from version control, or run `pulumi-hcl upgrade` to choose every module's version afresh.",
  );
}

function readPin(entry: unknown): Pin | undefined {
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

function printPins(pins: Pins): string {
  const modules = [...pins]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { source, constraint, version, content, directory }]) => ({
      source,
      constraint,
      version,
      content,
      directory,
    }));
  return `${JSON.stringify({ formatVersion: FORMAT_VERSION, modules }, null, 2)}\n`;
}

/** Writes the lock file, unless it says the same already. Removes it when there is nothing to pin. */
export async function writePins(projectDirectory: string, pins: Pins): Promise<void> {
  const path = join(projectDirectory, LOCK_FILE_NAME);
  const text = printPins(pins);
  const current = await readPins(projectDirectory);
  if (current !== undefined && printPins(current) === text) return;
  try {
    await (pins.size === 0 ? rm(path) : writeAtomically(path, text));
  } catch (cause) {
    throw lockError(
      "Cannot write the lock file",
      `Writing ${path} failed with ${errorCode(cause) ?? String(cause)}.`,
      "Run `pulumi install` where the project can be written to, and commit the file.",
    );
  }
}
