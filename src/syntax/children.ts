import type { Expression, SplatStep, TemplatePart } from "./tree.ts";

/** The expressions directly inside one, in source order. */
export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "null":
    case "bool":
    case "number":
    case "identifier":
    case "invalid":
      return [];
    case "template":
      return expression.parts.flatMap(expressionsOfPart);
    case "jsonString":
      return [expression.template];
    case "attribute":
      return [expression.object];
    case "index":
      return [expression.collection, expression.key];
    case "splat":
      return [expression.source, ...expression.steps.flatMap(keysOfStep)];
    case "call":
      return expression.arguments;
    case "tuple":
      return expression.items;
    case "object":
      return expression.items.flatMap(({ key, value }) => [key, value]);
    case "for":
      return [expression.collection, expression.key, expression.value, expression.condition].filter((child) => !!child);
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "binary":
      return [expression.left, expression.right];
    case "unary":
      return [expression.operand];
    case "parentheses":
      return [expression.inner];
  }
}

function expressionsOfPart(part: TemplatePart): Expression[] {
  switch (part.kind) {
    case "text":
      return [];
    case "interpolation":
      return [part.expression];
    case "if":
      return [part.condition, ...[...part.whenTrue, ...part.whenFalse].flatMap(expressionsOfPart)];
    case "for":
      return [part.collection, ...part.body.flatMap(expressionsOfPart)];
  }
}

function keysOfStep(step: SplatStep): Expression[] {
  if (step.kind === "splat") return step.steps.flatMap(keysOfStep);
  return step.kind === "index" ? [step.key] : [];
}
