import { evaluate } from "../../../src/eval/evaluate.ts";
import type { FunctionContext } from "../../../src/functions/function.ts";
import type { Diagnostic } from "../../../src/syntax/diagnostic.ts";
import { renderDiagnostics } from "../../../src/syntax/render.ts";
import { showValue } from "../../../src/values/show.ts";
import type { Value } from "../../../src/values/value.ts";
import { expressionOf, scopeWith } from "../../support/evaluation.ts";

/** The value as the console shows it, on one line, or else the errors. */
export function outcome(text: string, symbols: Record<string, Value> = {}, context: Partial<FunctionContext> = {}) {
  const diagnostics: Diagnostic[] = [];
  const scope = scopeWith(symbols);
  const value = evaluate(expressionOf(text), { ...scope, context: { ...scope.context, ...context } }, diagnostics);
  return diagnostics.length > 0 ? renderDiagnostics(diagnostics) : showValue(value).replace(/\n\s*/g, " ");
}
