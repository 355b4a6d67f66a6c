import { isMapping, isSequence } from "./inspect.ts";
import { isSecret } from "./marks.ts";
import { goQuote } from "./text.ts";
import type { Mismatch, ValuePath } from "./unify.ts";
import type { Value } from "./value.ts";

/**
 * A value does not convert to a type.
 * The message is a clause without a full stop, with the path before it: `[0].port: a number is required`.
 */
export class ConversionError extends Error {
  /** Ends where it would enter a sensitive value, whose keys are secret too. */
  readonly path: ValuePath;
  readonly problem: string;

  constructor(value: Value, { path, problem }: Mismatch) {
    const visible = visiblePart(value, path);
    super(visible.length === 0 ? problem : `${pathText(visible)}: ${problem}`);
    this.path = visible;
    this.problem = problem;
  }
}

/** The start of a path, up to where it would enter a secret part of the value. */
export function visiblePart(value: Value, path: ValuePath): ValuePath {
  let current: Value | undefined = value;
  for (const [depth, step] of path.entries()) {
    if (current === undefined) break;
    if (isSecret(current.marks)) return path.slice(0, depth);
    if (isMapping(current)) current = current.entries.get(String(step));
    else current = isSequence(current) ? current.items[Number(step)] : undefined;
  }
  return path;
}

/** A path as messages write it: `rules[0].port`, or `tags["a b"]`. */
export function pathText(path: ValuePath): string {
  const steps = path.map((step) => {
    if (typeof step === "number") return `[${step}]`;
    return /^[A-Za-z_][\w-]*$/.test(step) ? `.${step}` : `[${goQuote(step)}]`;
  });
  return steps.join("").replace(/^\./, "");
}
