import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Expression } from "../syntax/tree.ts";
import type { Value } from "../values/value.ts";
import { evaluateAs } from "./evaluate.ts";
import { UNKNOWN } from "./frame.ts";
import type { Scope } from "./scope.ts";

/** Never consulted: names and calls are refused when a constant is compiled. */
const NO_SCOPE: Scope = {
  context: { baseDirectory: "/", preview: false, startedAt: new Date(0) },
  lookUp: () => UNKNOWN,
};

/** Evaluates an expression that may use no references or functions, such as a default. JSON strings are plain text. */
export function evaluateConstant(expression: Expression, diagnostics: Diagnostic[]): Value {
  return evaluateAs("constant", expression, NO_SCOPE, diagnostics);
}
