import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { errorCode } from "../functions/files/error-code.ts";
import { relativeFrom } from "../functions/files/paths.ts";
import { decodeSource } from "../syntax/decode.ts";
import { type Diagnostic, error, hasErrors } from "../syntax/diagnostic.ts";
import { parseFile } from "../syntax/parse.ts";
import type { Range, SourceFile } from "../syntax/source.ts";
import type { Body } from "../syntax/tree.ts";
import { movedTo, withoutSecretDefaults } from "./secrets.ts";

export interface ParsedFile {
  /** Without its directory. */
  readonly baseName: string;
  readonly source: SourceFile;
  readonly body: Body;
  /** Why it could not be read, decoded or parsed. They count only if the file turns out to be ours. */
  readonly diagnostics: readonly Diagnostic[];
}

export interface Directory {
  /** Absolute. */
  readonly path: string;
  /** What messages put before the name of a file in it: empty for the root, else ending in a slash. */
  readonly prefix: string;
  /** In the order of their bytes, without hidden files and editors' leftovers. */
  readonly names: readonly string[];
  readonly unsaved?: UnsavedFiles;
}

/** Text that takes the place of files, which need not exist, by absolute path. */
export type UnsavedFiles = ReadonlyMap<string, string>;

/** The summary of the error about a file that cannot be opened. */
export const UNREADABLE_FILE = "Unreadable file";

const REASONS: ReadonlyMap<string | undefined, string> = new Map([
  ["ENOENT", "it does not exist"],
  ["ENOTDIR", "it is not a directory"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["ELOOP", "its symbolic links form a loop"],
]);

/** Why a file operation failed, to follow "cannot be read: ". */
export function reasonOf(cause: unknown): string {
  return REASONS.get(errorCode(cause)) ?? (cause instanceof Error ? cause.message : String(cause));
}

/** Lists the files of a directory, which messages will name from `root`. Throws what the file system throws. */
export function openDirectory(directory: string, root: string, unsaved?: UnsavedFiles): Directory {
  const relative = relativeFrom(root, directory);
  const added = [...(unsaved?.keys() ?? [])].filter((file) => path.dirname(file) === directory);
  const names = [...new Set([...readdirSync(directory), ...added.map((file) => path.basename(file))])]
    .filter((name) => !name.startsWith(".") && !name.endsWith("~") && !/^#.*#$/s.test(name))
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  return { path: directory, prefix: relative === "." ? "" : `${relative}/`, names, unsaved };
}

export function startOf(file: SourceFile): Range {
  return { file, start: 0, end: 0 };
}

export function isBroken(file: ParsedFile): boolean {
  return hasErrors(file.diagnostics);
}

/** Reads and parses a file. Undefined if the name is a directory's. With `secret`, no message quotes the file. */
export function readFile(directory: Directory, baseName: string, secret = false): ParsedFile | undefined {
  const name = directory.prefix + baseName;
  const absolute = path.join(directory.path, baseName);
  const text = directory.unsaved?.get(absolute);
  if (text !== undefined) return parsedOnce(absolute, baseName, { name, path: absolute, text, secret, concealed: [] });
  const unreadable = (reason: string): ParsedFile => unreadableFile(directory, baseName, reason);
  let bytes: Uint8Array;
  try {
    const stats = statSync(absolute);
    if (stats.isDirectory()) return undefined;
    if (!stats.isFile()) return unreadable("it is not a regular file");
    bytes = readFileSync(absolute);
  } catch (cause) {
    return unreadable(
      errorCode(cause) === "ENOENT" ? "it is a symbolic link whose target is missing" : reasonOf(cause),
    );
  }
  const { file, diagnostics } = decodeSource(bytes, name, absolute);
  const source = {
    ...(file ?? diagnostics[0]?.range?.file ?? { name, path: absolute, text: "" }),
    secret,
    concealed: [],
  };
  if (!file) return unparsed(baseName, source, withoutSecretDefaults(movedTo(source, diagnostics)));
  return parsedOnce(absolute, baseName, source);
}

export function unreadableFile(directory: Directory, baseName: string, reason: string): ParsedFile {
  const name = directory.prefix + baseName;
  const hint = "Repair or remove it. Going on without it could delete the resources that it declares.";
  const problem = error(UNREADABLE_FILE, `${name} cannot be read: ${reason}.`, undefined, hint);
  return unparsed(baseName, { name, path: path.join(directory.path, baseName), text: "" }, [problem]);
}

/** Reads a file that the user named by a path from `root`. Undefined if there is no such file. */
export function readNamedFile(root: string, written: string, secret: boolean): ParsedFile | undefined {
  const absolute = path.resolve(root, written);
  const baseName = path.basename(absolute);
  const directory = {
    path: path.dirname(absolute),
    prefix: written.slice(0, written.lastIndexOf(baseName)),
    names: [],
  };
  return existsSync(absolute) ? readFile(directory, baseName, secret) : undefined;
}

function unparsed(baseName: string, source: SourceFile, diagnostics: readonly Diagnostic[]): ParsedFile {
  const body: Body = { syntax: "native", attributes: [], blocks: [], range: startOf(source) };
  return { baseName, source, diagnostics, body };
}

/** By absolute path. The engine has a program read for its packages, and a moment later for the run. */
const lastParsed = new Map<string, WeakRef<ParsedFile>>();

function parsedOnce(absolute: string, baseName: string, source: SourceFile): ParsedFile {
  const last = lastParsed.get(absolute)?.deref();
  const { name, text, secret } = source;
  if (!secret && last?.source.name === name && last.source.text === text) return last;
  const { body, diagnostics } = parseFile(source);
  const parsed = { baseName, source, body, diagnostics: withoutSecretDefaults(diagnostics) };
  if (!secret) lastParsed.set(absolute, new WeakRef(parsed));
  return parsed;
}
