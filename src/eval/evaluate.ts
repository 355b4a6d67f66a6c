import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Expression } from "../syntax/tree.ts";
import { LimitError } from "../values/limits.ts";
import { withinMemoryLimit } from "../values/memory.ts";
import type { Value } from "../values/value.ts";
import { compile } from "./compile.ts";
import type { Compiler } from "./compiler.ts";
import { type Evaluator, Frame, LimitReached, UNKNOWN } from "./frame.ts";
import type { Scope } from "./scope.ts";

/** In a program with more expressions than this, few are evaluated often, and compiled ones take much memory. */
const MOST_EVALUATORS = 30_000;
let evaluators = new WeakMap<Expression, Evaluator>();
let evaluatorCount = 0;

/**
 * Never throws for a user's mistake: it adds to `diagnostics` and gives an unknown. The expression is compiled on first
 * use, and each reference in it is looked up at most once per call, also in a branch that is not taken.
 */
export function evaluate(expression: Expression, scope: Scope, diagnostics: Diagnostic[]): Value {
  return evaluateAs("module", expression, scope, diagnostics);
}

export function evaluateAs(
  mode: Compiler["mode"],
  expression: Expression,
  scope: Scope,
  diagnostics: Diagnostic[],
): Value {
  const frame = new Frame(scope, diagnostics);
  try {
    const evaluator = mode === "module" ? sharedEvaluator(expression) : compile(expression, mode);
    const value = withinMemoryLimit(() => evaluator(frame));
    if (frame.problems.length === 0) return value;
    for (const problem of frame.problems) diagnostics.push(problem.describe());
  } catch (thrown) {
    diagnostics.push(asLimit(thrown, expression).diagnostic);
  }
  return UNKNOWN;
}

function sharedEvaluator(expression: Expression): Evaluator {
  let evaluator = evaluators.get(expression);
  if (evaluator === undefined) {
    evaluator = compile(expression, "module");
    if (++evaluatorCount % MOST_EVALUATORS === 0) evaluators = new WeakMap();
    evaluators.set(expression, evaluator);
  }
  return evaluator;
}

/** Rethrows anything else. The engine's own limits catch what several of ours, each near its edge, add up to. */
export function asLimit(thrown: unknown, { range }: Expression): LimitReached {
  if (thrown instanceof LimitReached) return thrown;
  if (thrown instanceof LimitError) return new LimitReached(thrown.message, range);
  if (thrown instanceof RangeError && /call stack|Invalid (string|array) length/.test(thrown.message)) {
    return new LimitReached("This expression nests too deeply, or its value is too large.", range);
  }
  throw thrown;
}
