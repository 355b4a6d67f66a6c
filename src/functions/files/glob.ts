// Terraform's patterns are smaller than any glob library's: "(", "!" and "+" are ordinary, and dot files are not
// hidden.

import { readdirSync, realpathSync, statSync } from "node:fs";
import platformPaths, { join, type PlatformPath, relative, resolve, sep } from "node:path";
import { FunctionError } from "../function.ts";
import { errorCode } from "./error-code.ts";
import { workingDirectory } from "./paths.ts";
import { cleanPath } from "./read.ts";

const SPECIAL = /[*?[{\\]/;
const ELEMENT = /\\(.)|\[(\^?)((?:\\.|[^\]\\])+)\]?|./gsu;
const CLASS_MEMBER = /(?:\\(.)|([^-]))(?:-(?:\\(.)|([^-])))?|-/gsu;
const MAX_ALTERNATIVES = 10_000;

/** The regular files that match, relative to `directory`, which may have wildcards too. */
export function findFiles(baseDirectory: string, directory: string, pattern: string): string[] {
  const base = workingDirectory(baseDirectory);
  const found = new Set<string>();
  const { start, alternatives } = planSearch(base, directory, pattern);
  for (const steps of alternatives) collect(start, steps, new Set(), found);
  const origin = resolve(base, directory);
  return Array.from(found, (path) => relative(origin, path).replaceAll(sep, "/") || ".");
}

/** Where a search starts, and the names and wildcards that lead from there. On Windows a backslash is a separator. */
export function planSearch(
  baseDirectory: string,
  directory: string,
  pattern: string,
  paths: PlatformPath = platformPaths,
): { start: string; alternatives: string[][] } {
  // A drive or a share is no step, and holds no wildcard.
  const { root } = paths.parse(directory);
  const rest = `./${directory.slice(root.length)}/${pattern}`.replaceAll(paths.sep, "/");
  const alternatives = expandBraces(cleanPath(rest)).map((alternative) => alternative.split("/"));
  return { start: paths.resolve(baseDirectory, root), alternatives };
}

function expandBraces(pattern: string): string[] {
  const expanded: string[] = [];
  const pending = [pattern];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const [open, ...ends] = innermostBraces(next);
    if (open === undefined) expanded.push(next);
    let start = open ?? 0;
    for (const end of ends) {
      pending.push(next.slice(0, open) + next.slice(start + 1, end) + next.slice((ends.at(-1) as number) + 1));
      start = end;
    }
    if (expanded.length > MAX_ALTERNATIVES) throw badPattern(`it has more than ${MAX_ALTERNATIVES} alternatives`);
  }
  return expanded;
}

/** The offsets of the opening brace, the commas and the closing brace, or none. */
function innermostBraces(pattern: string): number[] {
  let offsets: number[] = [];
  for (const { 0: element, index } of pattern.matchAll(ELEMENT)) {
    if (element === "{") offsets = [index];
    else if (offsets.length > 0 && element === ",") offsets.push(index);
    else if (offsets.length > 0 && element === "}") return [...offsets, index];
  }
  return [];
}

/** `entered` holds the directories that `**` has gone down through, so that a link to one of them ends the walk. */
function collect(path: string, steps: readonly string[], entered: ReadonlySet<string>, found: Set<string>): void {
  const [step, ...rest] = steps;
  if (step === undefined) {
    if (isFile(path)) found.add(path);
  } else if (!SPECIAL.test(step)) {
    collect(join(path, step), rest, entered, found);
  } else if (step === "**") {
    const names = namesIn(path);
    if (names.length === 0 || entered.has(realpathSync(path))) return;
    collect(path, rest.length === 0 ? ["*"] : rest, new Set(), found);
    const below = new Set(entered).add(realpathSync(path));
    for (const name of names) collect(join(path, name), steps, below, found);
  } else {
    const names = namesIn(path);
    if (names.length === 0) return;
    const matcher = nameMatcher(step);
    for (const name of names) if (matcher.test(name)) collect(join(path, name), rest, entered, found);
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch (error) {
    return absent(error, false);
  }
}

function namesIn(path: string): string[] {
  try {
    return readdirSync(path);
  } catch (error) {
    return absent(error, []);
  }
}

/** A directory that cannot be read is an error: leaving out its files could delete the resources made from them. */
function absent<T>(error: unknown, nothing: T): T {
  const code = errorCode(error);
  if (code === "ENOENT" || code === "ENOTDIR" || code === "ELOOP") return nothing;
  throw new FunctionError(`A directory that the pattern reaches cannot be read: the system reports ${code}.`);
}

function nameMatcher(step: string): RegExp {
  const source = step.replace(ELEMENT, (element, escaped?: string, not?: string, set?: string) => {
    if (set !== undefined && element === `[${not}${set}]`) return `[${not}${set.replace(CLASS_MEMBER, classMember)}]`;
    if (element === "*") return ".*";
    if (element === "?") return ".";
    if (/^[[{]/.test(element)) throw badPattern(`a ${element.charAt(0)} is never closed`);
    return literal(escaped ?? element);
  });
  return new RegExp(`^${source}$`, "su");
}

function classMember(
  _: string,
  escapedLow?: string,
  bareLow?: string,
  escapedHigh?: string,
  bareHigh?: string,
): string {
  const low = escapedLow ?? bareLow;
  if (low === undefined) throw badPattern("a - in brackets must stand between two characters");
  const high = escapedHigh ?? bareHigh ?? low;
  return (high.codePointAt(0) as number) < (low.codePointAt(0) as number) ? "" : `${literal(low)}-${literal(high)}`;
}

function literal(character: string): string {
  return `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

function badPattern(problem: string): FunctionError {
  return new FunctionError(`The pattern is not valid: ${problem}.`, 1);
}
