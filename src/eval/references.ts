import { childrenOf } from "../syntax/children.ts";
import type { Diagnostic } from "../syntax/diagnostic.ts";
import type { Expression, Identifier, SplatStep, TemplatePart } from "../syntax/tree.ts";
import { chainOf, keysOf } from "./chain.ts";
import { plainName, RECOVERED_ERROR } from "./function-names.ts";
import { incompleteReference, readReference } from "./read-reference.ts";
import type { Reference } from "./scope.ts";

/**
 * Every reference in the expression, also inside `try` and in branches that are never taken, in source order. Reports
 * incomplete ones. `bound` are names that are not references here, such as a `dynamic` block's iterator.
 */
export function referencesOf(expression: Expression, diagnostics: Diagnostic[], bound?: Iterable<string>): Reference[] {
  const references: Reference[] = [];
  const onName = (root: Identifier, steps: readonly SplatStep[], inSight: readonly string[]): void => {
    const read = readReference(root, steps);
    if (read === undefined) diagnostics.push(incompleteReference(root, inSight));
    else references.push(read.reference);
  };
  visitFreeNames(expression, [...(bound ?? [])], { onName, diagnostics });
  return references;
}

export interface NameVisitor {
  onName(root: Identifier, steps: readonly SplatStep[], inSight: readonly string[]): void;
  /** Takes the errors of JSON strings that are not valid templates. */
  readonly diagnostics: Diagnostic[];
}

/** Visits each chain that starts with a name which neither `bound` nor a loop around it declares. */
export function visitFreeNames(expression: Expression, bound: readonly string[], visitor: NameVisitor): void {
  const visit = (child: Expression | undefined, names = bound): void => child && visitFreeNames(child, names, visitor);
  const { source, steps } = chainOf(expression);
  switch (source.kind) {
    case "identifier":
      if (!bound.includes(source.name)) visitor.onName(source, steps, bound);
      break;
    case "invalid":
      for (const diagnostic of source.diagnostics) visitor.diagnostics.push(diagnostic);
      break;
    case "jsonString":
      visit(source.template);
      break;
    case "template":
      visitParts(source.parts, bound, visitor);
      break;
    case "object":
      for (const { key, value } of source.items) {
        if (key.kind !== "identifier") visit(key);
        visit(value);
      }
      break;
    case "for":
      visit(source.collection);
      for (const clause of [source.key, source.value, source.condition]) visit(clause, boundInside(source, bound));
      break;
    case "call":
      for (const [position, argument] of source.arguments.entries()) {
        visit(argument, position === 1 && plainName(source.name) === "recover" ? [...bound, RECOVERED_ERROR] : bound);
      }
      break;
    default:
      for (const child of childrenOf(source)) visit(child);
  }
  for (const key of keysOf(steps)) visit(key);
}

function visitParts(parts: readonly TemplatePart[], bound: readonly string[], visitor: NameVisitor): void {
  for (const part of parts) {
    if (part.kind === "interpolation") {
      visitFreeNames(part.expression, bound, visitor);
    } else if (part.kind === "if") {
      visitFreeNames(part.condition, bound, visitor);
      visitParts(part.whenTrue, bound, visitor);
      visitParts(part.whenFalse, bound, visitor);
    } else if (part.kind === "for") {
      visitFreeNames(part.collection, bound, visitor);
      visitParts(part.body, boundInside(part, bound), visitor);
    }
  }
}

function boundInside(loop: { keyName?: string; valueName: string }, bound: readonly string[]): string[] {
  return bound.concat(loop.valueName, loop.keyName ?? []);
}
