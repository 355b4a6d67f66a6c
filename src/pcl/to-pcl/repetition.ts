// `count`, `for_each` and `lifecycle.enabled`: PCL's `range` option, or a loop around an invoke.
import type { Repetition } from "../../config/model.ts";
import { plainName } from "../../eval/function-names.ts";
import { NUMBER_SHAPE, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import type { Expression } from "../../syntax/tree.ts";
import { listShape, mapShape } from "../from-pcl/shapes.ts";
import { asList, closeLoop, indexesTo, loopOver, openLoop } from "./access.ts";
import { asSet, type Code, conditionalCode, listCode, NULL_CODE, recordCode } from "./code.ts";
import { convert } from "./expressions.ts";
import { withOwnKeys } from "./fit.ts";
import { type Scope, withSymbol } from "./scope.ts";
import { elementShape, isNumber, isSequence, UNTYPED_NUMBER } from "./shapes.ts";
import { addLocal } from "./values.ts";

export interface Repeated {
  /** The `range` option. */
  readonly range?: Code;
  /** The scope of the rest of the block. */
  readonly scope: Scope;
  /** What tells the instances apart: a number or a string. */
  readonly key?: Code;
  /** A reference to the block, from its name and the shape of one instance. */
  reference(name: string, instance: Shape): Code;
}

/** Converts `count`, `for_each` or `enabled` to a `range` option. `name` is the block's name in PCL. */
export function convertRepetition(repetition: Repetition | undefined, name: string, scope: Scope): Repeated {
  if (!repetition || repetition.kind === "enabled") {
    const range = repetition && convert(repetition.expression, scope);
    return { range, scope, reference: (text, shape) => ({ text, shape, isOptional: range !== undefined }) };
  }
  if (repetition.kind === "count") {
    const key = { text: "range.value", shape: NUMBER_SHAPE };
    const count = convert(repetition.expression, scope, NUMBER_SHAPE);
    // A `range` that PCL does not know for a number is taken for a collection.
    const range = isNumber(count.shape) && count.shape !== UNTYPED_NUMBER ? count : countedList(count, scope);
    return {
      range,
      key,
      scope: withIndex(scope, key),
      reference: (text, instance) => ({ text, shape: listShape(instance) }),
    };
  }
  const map = convertForEach(repetition.expression, scope);
  // Python's generator drops the quotes of strings that are written inside `range`.
  const isName = /^[\w.]+$/.test(map.text);
  const range = isName
    ? map
    : addLocal(scope.module.names.claim(`${name}_instances`), map, repetition.expression.range, scope);
  const key = { text: "range.key", shape: STRING_SHAPE };
  const inner = withEach(scope, key, { text: "range.value", shape: elementShape(range.shape) });
  return { range, key, scope: inner, reference: (text, instance) => ({ text, shape: mapShape(instance) }) };
}

/** The value of all the instances of a block that becomes an expression, given the code of one instance. */
export function repeatedValue(
  repetition: Repetition | undefined,
  scope: Scope,
  instance: (scope: Scope) => Code,
): Code {
  if (!repetition) return instance(scope);
  const { kind, expression } = repetition;
  if (kind === "enabled") return conditionalCode(convert(expression, scope), instance(scope), NULL_CODE);
  if (kind === "count") {
    const loop = openLoop(indexesTo(convert(expression, scope, NUMBER_SHAPE)), scope, "index");
    return closeLoop(loop, { value: instance(withIndex(loop.scope, loop.value)) });
  }
  const loop = openLoop(convertKeyed(expression, scope), scope, "value");
  return closeLoop(loop, { key: loop.key, value: instance(withEach(loop.scope, loop.key, loop.value)) });
}

/** What is looped over. Here a `toset` only makes each item its own key, which a list can do too. */
export function convertCollection(expression: Expression, scope: Scope): Code {
  const isToSet = expression.kind === "call" && plainName(expression.name) === "toset" && !expression.expandsLast;
  const list = isToSet ? expression.arguments[0] : undefined;
  if (!list) return convert(expression, scope);
  const code = asList(convert(list, scope));
  return asSet(code.items ? listCode([...new Map(code.items.map((item) => [item.text, item])).values()]) : code);
}

/** A map or a set. A value of which nothing is known is taken for a map. */
function convertKeyed(expression: Expression, scope: Scope): Code {
  const code = withOwnKeys(convertCollection(expression, scope), scope, expression.range);
  return isSequence(code.shape) ? asSet(code) : code;
}

/** Only a `range` that PCL knows for a map gives a map of instances. An object or a list would give a list. */
function convertForEach(expression: Expression, scope: Scope): Code {
  const code = convertKeyed(expression, scope);
  return code.shape.kind === "map" ? code : loopOver(code, scope, ({ key, value }) => ({ key, value }));
}

/** A count as a list, for `range`. TypeScript's generator gives invalid code for a bare call of `range` there. */
export function countedList(count: Code, scope: Scope): Code {
  const loop = openLoop(indexesTo(count), scope, "index");
  return closeLoop(loop, { value: loop.value });
}

function withIndex(scope: Scope, index: Code): Scope {
  return withSymbol(scope, "count", recordCode([["index", index]]));
}

function withEach(scope: Scope, key: Code, value: Code): Scope {
  return withSymbol(scope, "each", recordCode(Object.entries({ key, value })));
}
