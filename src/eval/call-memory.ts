import { type Contents, contentsOf } from "../values/representation.ts";
import type { Value } from "../values/value.ts";

/** Below this many parts in every argument, calling again is cheaper than remembering. */
const WORTH_REMEMBERING = 64;

/**
 * The last result of one call in the source, for each big collection that it was given. Without it, a `values(other)`
 * that every instance of a resource evaluates would take quadratic time.
 */
export class CallMemory {
  readonly #calls = new WeakMap<Contents, { readonly args: readonly Value[]; readonly result: Value }>();

  recall(args: readonly Value[]): Value | undefined {
    const key = bigContents(args);
    const last = key && this.#calls.get(key);
    const isSameCall = last?.args.length === args.length && last.args.every((given, at) => isSame(given, args[at]));
    return isSameCall ? last.result : undefined;
  }

  remember(args: readonly Value[], result: Value): void {
    const key = bigContents(args);
    if (key !== undefined) this.#calls.set(key, { args, result });
  }
}

function bigContents(args: readonly Value[]): Contents | undefined {
  for (const argument of args) {
    const contents = contentsOf(argument);
    if (contents !== undefined && contents.size >= WORTH_REMEMBERING) return contents;
  }
  return undefined;
}

/** Reading a collection out of a marked object makes a new copy of it each time. */
function isSame(a: Value, b: Value | undefined): boolean {
  if (a === b) return true;
  return b !== undefined && a.marks === b.marks && contentsOf(a) !== undefined && contentsOf(a) === contentsOf(b);
}
