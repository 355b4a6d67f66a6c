import { type Diagnostic, error, hasErrors } from "./diagnostic.ts";
import { jsonStringInput } from "./json-string.ts";
import { readExpression } from "./parse-input.ts";
import type { Range } from "./source.ts";
import type { Expression, ObjectItem } from "./tree.ts";

/** `a.b[0]["c"]`: a name, then attributes and literal keys. */
export interface Traversal {
  readonly root: string;
  readonly rootRange: Range;
  readonly steps: readonly TraversalStep[];
  readonly range: Range;
}

export type TraversalStep = { readonly range: Range } & (
  | { readonly kind: "attribute"; readonly name: string }
  /** `key` is a string's text, or a number as written. */
  | { readonly kind: "index"; readonly key: string; readonly keyType: "string" | "number" }
);

/**
 * An expression for a place that looks at its form and not its value. JSON writes those as strings (`"list(string)"`),
 * so such a string is read again as an expression; when it is not one, the result is `invalid` and says why.
 */
export function asWritten(expression: Expression): Expression {
  if (expression.kind !== "jsonString") return expression;
  const { expression: written, diagnostics } = readExpression(jsonStringInput(expression.range));
  return hasErrors(diagnostics) ? { kind: "invalid", diagnostics, range: expression.range } : written;
}

/** A single bare word, such as `destroy` or `all`. */
export function asKeyword(expression: Expression): string | undefined {
  return wordOf(asWritten(expression));
}

/** The text of a string that has no interpolation or directive. Any JSON string counts, as it stands. */
export function asLiteralString(expression: Expression): string | undefined {
  if (expression.kind === "jsonString") return expression.text;
  if (expression.kind !== "template" || expression.parts.length > 1) return undefined;
  const [part] = expression.parts;
  if (!part) return "";
  return part.kind === "text" ? part.text : undefined;
}

/** The name that an object's key spells out, as a bare word or a literal string. */
export function asKeyName(key: Expression): string | undefined {
  return wordOf(key) ?? asLiteralString(key);
}

export function asTraversal(expression: Expression): Traversal | undefined {
  const steps: TraversalStep[] = [];
  let node = asWritten(expression);
  const { range } = node;
  while (node.kind === "attribute" || node.kind === "index") {
    const step: TraversalStep | undefined =
      node.kind === "attribute"
        ? { kind: "attribute", name: node.name, range: node.stepRange }
        : indexStep(node.key, node.stepRange);
    if (!step) return undefined;
    steps.push(step);
    node = node.kind === "attribute" ? node.object : node.collection;
  }
  const root = wordOf(node);
  return root === undefined ? undefined : { root, rootRange: node.range, steps: steps.reverse(), range };
}

/** The items of `[…]`. */
function asList(expression: Expression): readonly Expression[] | undefined {
  return expression.kind === "tuple" ? expression.items : undefined;
}

/** The items of `{…}`. */
export function asObject(expression: Expression): readonly ObjectItem[] | undefined {
  return expression.kind === "object" ? expression.items : undefined;
}

/** Reads an expression as names and literal keys, such as `a.b["c"]`. Reports any other form, and gives undefined. */
export function readTraversal(expression: Expression, diagnostics: Diagnostic[]): Traversal | undefined {
  const wanted = 'a plain reference, made of names and literal keys only, such as a.b["c"]';
  return asTraversal(expression) ?? reportForm(expression, "Reference required", wanted, diagnostics);
}

/** The items of a list written out in brackets. Reports any other form, and gives no items for it. */
export function readList(expression: Expression, diagnostics: Diagnostic[]): readonly Expression[] {
  const wanted = "a list written out in brackets, such as [a, b]";
  return asList(expression) ?? reportForm(expression, "List required", wanted, diagnostics) ?? [];
}

/** The items of an object written out in braces. Reports any other form, and gives no items for it. */
export function readObject(expression: Expression, diagnostics: Diagnostic[]): readonly ObjectItem[] {
  const wanted = "an object written out in braces, such as { a = b }";
  return asObject(expression) ?? reportForm(expression, "Object required", wanted, diagnostics) ?? [];
}

function reportForm(expression: Expression, summary: string, wanted: string, diagnostics: Diagnostic[]): undefined {
  if (expression.kind === "invalid") return;
  diagnostics.push(error(summary, `This is read without being evaluated, so it must be ${wanted}.`, expression.range));
}

function wordOf(expression: Expression): string | undefined {
  if (expression.kind === "identifier") return expression.name;
  if (expression.kind === "bool") return String(expression.value);
  return expression.kind === "null" ? "null" : undefined;
}

function indexStep(key: Expression, range: Range): TraversalStep | undefined {
  if (key.kind === "number") return { kind: "index", key: key.text, keyType: "number", range };
  const text = asLiteralString(key);
  return text === undefined ? undefined : { kind: "index", key: text, keyType: "string", range };
}
