import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { homedir } from "node:os";
import { posix } from "node:path";
import { type FunctionContext, FunctionError, QuotingError } from "../function.ts";
import { checkTextLength } from "../limits.ts";
import { errorCode } from "./error-code.ts";
import { asInProgram, resolveFrom } from "./paths.ts";

// In all of these, the path is the call's first argument.

const CHUNK_SIZE = 65536;

/** The path without `.`, `..`, or a repeated or final slash. Symbolic links are not looked at. */
export function cleanPath(path: string): string {
  return posix.normalize(path).replace(/(?<=.)\/$/s, "");
}

export function expandHome(path: string): string {
  if (!path.startsWith("~")) return path;
  if (!/^~(?:[/\\]|$)/.test(path))
    throw new FunctionError("Only ~ and ~/ can be expanded, not another user's home.", 0);
  return cleanPath(`${homedir()}/${path.slice(1)}`);
}

function locate(path: string, context: FunctionContext): string {
  return resolveFrom(context.baseDirectory, asInProgram(expandHome(path), context));
}

/** The status of the file at a path. Undefined if nothing is there. */
export function statusOf(path: string, context: FunctionContext): Stats | undefined {
  const location = locate(path, context);
  try {
    return statSync(location);
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw unreadable(path, error);
  }
}

/** Reads a file in chunks that share one buffer, so each is overwritten by the next. */
export function* readChunks(path: string, context: FunctionContext): Generator<Buffer> {
  const location = locate(path, context);
  const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(location, "r");
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      yield buffer.subarray(0, size);
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function readBytes(path: string, context: FunctionContext): Buffer {
  const chunks: Buffer[] = [];
  let length = 0;
  for (const chunk of readChunks(path, context)) {
    length += chunk.length;
    checkTextLength(length);
    chunks.push(Buffer.from(chunk));
  }
  return Buffer.concat(chunks);
}

/** A byte-order mark and carriage returns stay in the text, as in Terraform. */
export function readText(path: string, context: FunctionContext): string {
  const bytes = readBytes(path, context);
  if (isUtf8(bytes)) return bytes.toString();
  const problem = /^(?:fffe|feff)/.test(bytes.toString("hex", 0, 2))
    ? 'is in UTF-16. Save it as UTF-8, or read it with textdecodebase64(filebase64(path), "UTF-16").'
    : 'is not UTF-8. If it is text, save it as UTF-8, or name its encoding: textdecodebase64(filebase64(path), "ISO-8859-1"). If it is binary, use filebase64().';
  throw new QuotingError(path, (quoted) => `The file ${quoted} ${problem}`, 0);
}

const REASONS: ReadonlyMap<string | undefined, string> = new Map([
  [
    "ENOENT",
    "there is no such file. A relative path starts in the program's directory; in a module, start it with ${path.module}",
  ],
  ["EISDIR", "it is a directory"],
  ["ENOTDIR", "a part of the path is not a directory"],
  ["EACCES", "permission is denied"],
]);

/** The system's own message is left out, since it quotes the path. */
function unreadable(path: string, error: unknown): FunctionError {
  const reason = REASONS.get(errorCode(error)) ?? `the system reports ${errorCode(error)}`;
  return new QuotingError(path, (quoted) => `Cannot read ${quoted}: ${reason}.`, 0);
}
