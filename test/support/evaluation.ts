import { evaluate } from "../../src/eval/evaluate.ts";
import type { Scope } from "../../src/eval/scope.ts";
import { type Diagnostic, error } from "../../src/syntax/diagnostic.ts";
import { parseExpression } from "../../src/syntax/parse.ts";
import { renderDiagnostics } from "../../src/syntax/render.ts";
import { unknownValue } from "../../src/values/build.ts";
import type { Value } from "../../src/values/value.ts";

export function expressionOf(text: string) {
  const { expression, diagnostics } = parseExpression({ name: "main.hcl", text });
  if (diagnostics.length > 0) throw new Error(renderDiagnostics(diagnostics));
  return expression;
}

/** A scope in which each of `symbols` is a bare name, and nothing is declared. */
export function scopeWith(symbols: Record<string, Value> = {}): Scope {
  return {
    context: { baseDirectory: "/", preview: false, startedAt: new Date(0) },
    symbols: new Map(Object.entries(symbols)),
    lookUp(reference, diagnostics) {
      diagnostics.push(error("Undeclared", "Nothing is declared.", reference.range));
      return unknownValue();
    },
  };
}

export function tryEvaluating(text: string, symbols?: Record<string, Value>) {
  const diagnostics: Diagnostic[] = [];
  const value = evaluate(expressionOf(text), scopeWith(symbols), diagnostics);
  return { value, diagnostics };
}

/** Throws when there is any diagnostic. */
export function evaluated(text: string, symbols?: Record<string, Value>) {
  const { value, diagnostics } = tryEvaluating(text, symbols);
  if (diagnostics.length > 0) throw new Error(renderDiagnostics(diagnostics));
  return value;
}
