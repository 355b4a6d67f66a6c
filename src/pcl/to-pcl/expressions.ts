import { ANY_SHAPE, type Shape } from "../../schema/shape.ts";
import { type Range, spanning, textOf } from "../../syntax/source.ts";
import { asKeyName } from "../../syntax/static.ts";
import type {
  BinaryOperation,
  Conditional,
  Expression,
  ForExpression,
  ObjectConstructor,
  TemplateFor,
  TupleConstructor,
} from "../../syntax/tree.ts";
import { mapShape } from "../from-pcl/shapes.ts";
import { keyText } from "../from-pcl/text.ts";
import { closeLoop, type Loop, openLoop } from "./access.ts";
import { convertCall } from "./calls.ts";
import {
  binaryCode,
  boolCode,
  bracedText,
  type Code,
  conditionalCode,
  listCode,
  type Member,
  NULL_CODE,
  numberCode,
  objectCode,
  stringCode,
  unaryCode,
} from "./code.ts";
import { agreeing, counterpart, fit, takesItem, withOwnKeys } from "./fit.ts";
import { convertChain } from "./references.ts";
import { commented, notImplemented, type Scope, withSymbol } from "./scope.ts";
import { commonShape, elementShape, isPrimitive, NO_SHAPE, objectIn } from "./shapes.ts";
import { convertTemplate } from "./templates.ts";

/**
 * Converts an HCL expression to PCL.
 * With a `place`, the result has the keys that a value there has in PCL. Without one, its shape tells which it has.
 */
export function convert(expression: Expression, scope: Scope, place?: Shape): Code {
  const code = convertUnfitted(expression, scope, place);
  return place ? fit(code, place, scope, expression.range) : code;
}

/** What is written out takes the keys of its place at once, so that its layout and comments stay. */
function convertUnfitted(expression: Expression, scope: Scope, place: Shape | undefined): Code {
  switch (expression.kind) {
    case "null":
      return NULL_CODE;
    case "bool":
      return boolCode(expression.value);
    case "number":
      return numberCode(expression.text);
    case "jsonString":
      return convertUnfitted(expression.template, scope, place);
    case "parentheses":
      return convertUnfitted(expression.inner, scope, place);
    case "template":
      return convertTemplate(expression, scope, place);
    case "tuple":
      return convertTuple(expression, scope, place);
    case "object":
      return convertObject(expression, scope, place);
    case "for":
      return convertFor(expression, scope, place);
    case "call":
      return convertCall(expression, scope, place);
    case "conditional":
      return convertConditional(expression, scope, place);
    case "binary":
      return convertBinary(expression, scope);
    case "unary":
      return unaryCode(expression.operator, convert(expression.operand, scope));
    case "invalid":
      return notImplemented(scope, expression.range, "This is not a valid expression.");
    default:
      return convertChain(expression, scope);
  }
}

/** Converts values that take each other's place, as the branches of a conditional do, so that their keys agree. */
export function convertAlternatives(
  expressions: readonly Expression[],
  scope: Scope,
  place: Shape | undefined,
  range: Range,
): Code[] {
  const codes = expressions.map((expression) => convert(expression, scope, place));
  return place ? codes : agreeing(codes, scope, range);
}

/** Marks a value whose parts have been fitted to its place. */
export function placed(code: Code, place: Shape | undefined): Code {
  return place && place.kind !== "any" && !isPrimitive(place) ? { ...code, shape: place } : code;
}

function convertConditional(expression: Conditional, scope: Scope, place: Shape | undefined): Code {
  const branches = convertAlternatives([expression.whenTrue, expression.whenFalse], scope, place, expression.range);
  // HCL makes a number or a bool a string when the other branch is one.
  const isText =
    branches.every(({ shape }) => isPrimitive(shape)) && branches.some(({ shape }) => shape.kind === "string");
  const [whenTrue = NULL_CODE, whenFalse = NULL_CODE] = isText
    ? branches.map((branch) => stringCode(branch))
    : branches;
  return placed(conditionalCode(convert(expression.condition, scope), whenTrue, whenFalse), place);
}

function convertBinary({ left, operator, right, range }: BinaryOperation, scope: Scope): Code {
  const [first = NULL_CODE, second = NULL_CODE] = convertAlternatives([left, right], scope, undefined, range);
  return binaryCode(first, operator, second);
}

function convertTuple({ items, range }: TupleConstructor, scope: Scope, place: Shape | undefined): Code {
  const codes = convertAlternatives(items, scope, place && elementShape(place), range);
  const decorate = (line: string, index: number): string => commented(scope, items[index]?.range ?? range, line);
  return listCode(codes, spansLines(range, items[0]?.range) ? decorate : undefined);
}

function convertObject({ items, range }: ObjectConstructor, scope: Scope, given: Shape | undefined): Code {
  // JSON writes a block as an object, also where there may be several, and may have comments in it.
  const isJson = range.file.name.endsWith(".json");
  const isBlock =
    given?.kind === "single" || takesItem(given) || (isJson && (given?.kind === "list" || given?.kind === "set"));
  const place = given && isBlock ? elementShape(given) : given;
  const object = place && objectIn(place);
  const members = items.flatMap(({ key, value }): (Member & { key: string; isComputed: boolean })[] => {
    const name = asKeyName(key.kind === "jsonString" ? key.template : key);
    if (isJson && name === "//" && object) return [];
    const property = name === undefined ? undefined : object && counterpart(object, name);
    const code = convert(
      value,
      scope,
      property?.shape ?? (place && (place.kind === "object" ? NO_SHAPE : elementShape(place))),
    );
    const decorate = (line: string): string => commented(scope, spanning(key.range, value.range), line);
    const pulumiName = property?.pulumiName ?? name ?? "";
    const isComputed = name === undefined;
    const member = { name: property?.name ?? name ?? "", pulumiName, value: code, isComputed };
    return [
      {
        ...member,
        key: isComputed ? computedKey(key, scope) : keyText(pulumiName),
        decorate: spansLines(range, items[0]?.key.range) ? decorate : undefined,
      },
    ];
  });
  const code = members.some(({ isComputed }) => isComputed)
    ? { text: bracedText(members), shape: mapShape(commonShape(members.map(({ value }) => value.shape))) }
    : objectCode(members);
  return isBlock && given?.kind !== "single" ? listCode([code]) : code;
}

function computedKey(key: Expression, scope: Scope): string {
  const { text, parts } = convert(key, scope);
  return parts ? text : `(${text})`;
}

/** Whether the first item starts a line of its own. */
function spansLines(whole: Range, first: Range | undefined): boolean {
  return first !== undefined && textOf({ ...whole, end: first.start }).includes("\n");
}

function convertFor(expression: ForExpression, scope: Scope, place: Shape | undefined): Code {
  const { key, value, condition, groups } = expression;
  const loop = bindLoop(expression, scope);
  const element = place && (place.kind === "object" ? ANY_SHAPE : elementShape(place));
  return closeLoop(loop, {
    key: key && convert(key, loop.scope),
    value: convert(value, loop.scope, element && groups ? elementShape(element) : element),
    condition: condition && convert(condition, loop.scope),
    groups,
  });
}

/** A loop whose scope knows the variables that the source names. */
export function bindLoop({ collection, keyName, valueName }: ForExpression | TemplateFor, outer: Scope): Loop {
  const loop = openLoop(withOwnKeys(convert(collection, outer), outer, collection.range), outer, valueName, keyName);
  const scope = withSymbol(loop.scope, valueName, loop.value);
  return { ...loop, scope: keyName === undefined ? scope : withSymbol(scope, keyName, loop.key) };
}
