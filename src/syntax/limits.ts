import { type Diagnostic, error } from "./diagnostic.ts";
import type { Range } from "./source.ts";

/**
 * How many levels a tree may have, so that every pass may recurse over it. Blocks, brackets, strings and directives
 * each add a level, and so does each link of a chain such as `a + b + c` or `a.b.c`.
 */
export const MAX_DEPTH = 1000;

/** A file with more syntax errors than this is probably not HCL at all, so parsing stops. */
export const MAX_SYNTAX_ERRORS = 100;

export function tooDeep(range: Range): Diagnostic {
  return error(
    "Nesting too deep",
    `Blocks, brackets and chains of operators or attributes may go at most ${MAX_DEPTH} levels deep.`,
    range,
    "Check for brackets that are never closed, or split this into several local values.",
  );
}
