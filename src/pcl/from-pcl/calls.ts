import { ANY_SHAPE, BOOL_SHAPE, NUMBER_SHAPE, objectShape, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import { error } from "../../syntax/diagnostic.ts";
import { didYouMean } from "../../syntax/suggest.ts";
import type { Call, Expression } from "../../syntax/tree.ts";
import { CONTEXT_REFERENCES, FUNCTION_NAMES } from "../names.ts";
import { indexable } from "./collections.ts";
import { fitted, operandText, translate, translateAlternatives } from "./expressions.ts";
import { translateExists, translateInvoke, translateMethodCall } from "./invokes.ts";
import { expressionsIn } from "./program.ts";
import { type Code, innerScope, type Scope, untranslated } from "./scope.ts";
import { elementOf, listShape, withOwnPulumiKeys } from "./shapes.ts";
import { replacing, splice } from "./text.ts";

const RESULT_SHAPES: ReadonlyMap<string, Shape> = new Map([
  ["length", NUMBER_SHAPE],
  ["max", NUMBER_SHAPE],
  ["min", NUMBER_SHAPE],
  ["range", listShape(NUMBER_SHAPE)],
  ["split", listShape(STRING_SHAPE)],
]);

export function translateCall(call: Call, scope: Scope, place: Shape | undefined): Code {
  switch (call.name) {
    case "secret":
    case "unsecret":
    case "try":
    case "recover":
      return translatePassingOn(call, scope, place);
    default:
      return fitted(translateComputing(call, scope), place);
  }
}

/** Whether the expression uses something that the program itself made secret. */
export function usesSecret(root: Expression, { module }: Scope): boolean {
  return expressionsIn(root).some((expression) =>
    expression.kind === "call"
      ? expression.name === "secret"
      : expression.kind === "identifier" && module.bindings.get(expression.name)?.secret,
  );
}

/** The functions whose result is one of their arguments. */
function translatePassingOn(call: Call, scope: Scope, place: Shape | undefined): Code {
  const scopeOf = (index: number): Scope => {
    if (call.name !== "try" && call.name !== "recover") return scope;
    return innerScope(
      scope,
      call.name === "recover" && index > 0 ? [["error", { text: "error", shape: STRING_SHAPE }]] : [],
    );
  };
  const { codes, shape } = translateAlternatives(call.arguments, scopeOf, place);
  return { text: callText(call, codes), shape };
}

function translateComputing(call: Call, scope: Scope): Code {
  const reference = CONTEXT_REFERENCES.get(call.name);
  if (reference) return { text: reference, shape: STRING_SHAPE };
  const [first, second] = call.arguments;
  switch (call.name) {
    case "rootDirectory": {
      const { pathToProject } = scope.module;
      return {
        text: `abspath(${pathToProject ? `"\${path.root}/${pathToProject}"` : "path.root"})`,
        shape: STRING_SHAPE,
      };
    }
    case "invoke":
      return translateInvoke(call, scope);
    case "call":
      return translateMethodCall(call, scope);
    case "resourceExists":
      return translateExists(call, scope);
    case "getOutput":
      if (!first || !second) break;
      return {
        text: `try(${translate(first, scope).text}.outputs[${translate(second, scope).text}], null)`,
        shape: ANY_SHAPE,
      };
    case "can":
      if (first) return translateCan(call, first, scope);
      break;
    case "element":
    case "singleOrNone":
    case "entries":
    case "lookup":
      if (first) return translateSelecting(call, first, scope);
      break;
  }
  if (!FUNCTION_NAMES.has(call.name)) {
    const hint = didYouMean(call.name, [...FUNCTION_NAMES.keys(), ...CONTEXT_REFERENCES.keys()]);
    const detail = `PCL has no function "${call.name}" that takes these arguments.`;
    return untranslated(call.range, error("Unknown function", detail, call.nameRange, hint), scope);
  }
  const codes = call.arguments.map((argument) =>
    translate(argument, scope, call.name === "toJSON" ? ANY_SHAPE : undefined),
  );
  return { text: callText(call, codes), shape: RESULT_SHAPES.get(call.name) ?? ANY_SHAPE };
}

/** What PCL's `can` says of a secret is secret. HCL's drops the mark, but a comparison keeps it. */
function translateCan(call: Call, argument: Expression, scope: Scope): Code {
  const code = translate(argument, innerScope(scope));
  const operand = operandText(argument, code.text);
  const text = usesSecret(argument, scope) ? `try(${operand} == ${operand}, false)` : callText(call, [code]);
  return { text, shape: BOOL_SHAPE };
}

/** The functions that give elements of their first argument. */
function translateSelecting(call: Call, first: Expression, scope: Scope): Code {
  const collection = indexable(withOwnPulumiKeys(translate(first, scope)));
  const element = elementOf(collection.shape);
  const others = call.arguments
    .slice(1)
    .map((argument, index) => translate(argument, scope, index > 0 ? element : undefined));
  const text = callText(call, [collection, ...others]);
  if (call.name !== "entries") return { text, shape: element };
  const entry = objectShape([
    { name: "key", shape: ANY_SHAPE },
    { name: "value", shape: element },
  ]);
  return { text, shape: listShape(entry) };
}

function callText(call: Call, codes: readonly Code[]): string {
  const edits = call.arguments.map(({ range }, index) => replacing(range, codes[index]?.text ?? ""));
  return splice(call.range, [replacing(call.nameRange, FUNCTION_NAMES.get(call.name) ?? call.name), ...edits]);
}
