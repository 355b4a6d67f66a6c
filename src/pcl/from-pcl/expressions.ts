// Translates by editing the PCL's own text, which keeps its layout and the comments inside it.
import { ANY_SHAPE, BOOL_SHAPE, NUMBER_SHAPE, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import { childrenOf } from "../../syntax/children.ts";
import { error } from "../../syntax/diagnostic.ts";
import { textOf } from "../../syntax/source.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { Conditional, Expression, Identifier, Template, TemplatePart } from "../../syntax/tree.ts";
import { translateCall } from "./calls.ts";
import { bindLoop, translateFor, translateObject, translateTuple } from "./collections.ts";
import { type Code, innerScope, type Scope } from "./scope.ts";
import { agreeing, withPulumiKeys } from "./shapes.ts";
import { type Edit, replacing, splice } from "./text.ts";
import { translateTraversal } from "./traversals.ts";

/**
 * Translates a PCL expression to HCL. With a `place`, the result has the keys that a value of that shape has in HCL.
 * Without one it has whichever keys its own shape says.
 */
export function translate(expression: Expression, scope: Scope, place?: Shape): Code {
  // Where Terraform has a list of at most one item, the item itself may be written.
  if (place?.kind === "single") return translate(expression, scope, place.element);
  switch (expression.kind) {
    case "object":
      return translateObject(expression, scope, place);
    case "tuple":
      return translateTuple(expression, scope, place);
    case "for":
      return translateFor(expression, scope, place);
    case "conditional":
      return translateConditional(expression, scope, place);
    case "call":
      return translateCall(expression, scope, place);
    case "parentheses": {
      const inner = translate(expression.inner, scope, place);
      return { text: withChildren(expression, [inner]), shape: inner.shape };
    }
    default:
      return fitted(translateOther(expression, scope), place);
  }
}

export function fitted(code: Code, place: Shape | undefined): Code {
  return place ? withPulumiKeys(code, place) : code;
}

/** Translates values that take each other's place, as the branches of a conditional do, so that their keys agree. */
export function translateAlternatives(
  expressions: readonly Expression[],
  scopeOf: (index: number) => Scope,
  place: Shape | undefined,
): { codes: readonly Code[]; shape: Shape } {
  const codes = expressions.map((expression, index) => translate(expression, scopeOf(index), place));
  return place && place.kind !== "any" ? { codes, shape: place } : agreeing(codes);
}

/** The expression's source, with these in the place of the expressions directly inside it. */
export function withChildren(expression: Expression, codes: readonly Code[]): string {
  const edits = childrenOf(expression).map(({ range }, index) => replacing(range, codes[index]?.text ?? ""));
  return splice(expression.range, edits);
}

/** The translation of an expression, made safe to stand before a step or after an operator. */
export function operandText({ kind }: Expression, text: string): string {
  return ["conditional", "binary", "unary", "splat"].includes(kind) ? `(${text})` : text;
}

function translateOther(expression: Expression, scope: Scope): Code {
  switch (expression.kind) {
    case "identifier":
      return lookUp(expression, scope);
    case "attribute":
    case "index":
    case "splat":
      return translateTraversal(expression, scope);
    case "template":
      return translateTemplate(expression, scope);
    case "binary": {
      const { left, right, operator } = expression;
      const rightScope = operator === "&&" || operator === "||" ? innerScope(scope) : scope;
      const { codes } = agreeing([translate(left, scope), translate(right, rightScope)]);
      return { text: withChildren(expression, codes), shape: /[-+*/%]/.test(operator) ? NUMBER_SHAPE : BOOL_SHAPE };
    }
    case "unary": {
      const shape = expression.operator === "-" ? NUMBER_SHAPE : BOOL_SHAPE;
      return { text: withChildren(expression, [translate(expression.operand, scope)]), shape };
    }
    case "number":
      return { text: expression.text, shape: NUMBER_SHAPE };
    default:
      return { text: textOf(expression.range), shape: expression.kind === "bool" ? BOOL_SHAPE : ANY_SHAPE };
  }
}

function lookUp({ name, range }: Identifier, { symbols, module }: Scope): Code {
  const found = symbols.get(name) ?? module.bindings.get(name);
  if (found) return found;
  const hint = didYouMean(name, [...symbols.keys(), ...module.bindings.keys()]);
  module.report(error("Unknown name", `"${name}" is not declared, or depends on itself.`, range, hint));
  return { text: name, shape: ANY_SHAPE };
}

function translateConditional(expression: Conditional, scope: Scope, place: Shape | undefined): Code {
  const { condition, whenTrue, whenFalse } = expression;
  const { codes, shape } = translateAlternatives([whenTrue, whenFalse], () => innerScope(scope), place);
  return { text: withChildren(expression, [translate(condition, scope), ...codes]), shape };
}

function translateTemplate({ parts, form, range }: Template, scope: Scope): Code {
  const [only] = parts;
  if (parts.length === 1 && only?.kind === "interpolation" && form === "quoted") {
    const { text, shape } = translate(only.expression, scope);
    return { text: operandText(only.expression, text), shape };
  }
  const text = splice(range, editsOfParts(parts, scope));
  return { text: form === "heredoc" ? `${text.trimEnd()}\n` : text, shape: STRING_SHAPE };
}

function editsOfParts(parts: readonly TemplatePart[], scope: Scope): Edit[] {
  const edit = (expression: Expression): Edit => replacing(expression.range, translate(expression, scope).text);
  return parts.flatMap((part) => {
    if (part.kind === "text") return [];
    if (part.kind === "interpolation") return [edit(part.expression)];
    if (part.kind === "if") {
      return [edit(part.condition), ...editsOfParts([...part.whenTrue, ...part.whenFalse], innerScope(scope))];
    }
    const loop = bindLoop(part, scope);
    return [...loop.edits, ...editsOfParts(part.body, loop.scope)];
  });
}
