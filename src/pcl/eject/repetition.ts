// `count`, `for_each` and `lifecycle.enabled`: PCL's `range` option, or a loop around an invoke.
import type { Repetition } from "../../config/model.ts";
import { plainName } from "../../eval/function-names.ts";
import { NUMBER_SHAPE, type Shape, STRING_SHAPE } from "../../schema/shape.ts";
import type { Expression } from "../../syntax/tree.ts";
import { listShape, mapShape } from "../generate/shapes.ts";
import { asList, closeLoop, indexesTo, loopOver, openLoop } from "./access.ts";
import { asSet, type Code, conditionalCode, listCode, literalOf, NULL_CODE, recordCode } from "./code.ts";
import { convert } from "./expressions.ts";
import { withOwnKeys } from "./fit.ts";
import { type Scope, withSymbol } from "./scope.ts";
import { elementShape, isSequence, UNTYPED_NUMBER } from "./shapes.ts";

export interface Repeated {
  /** The `range` option. */
  readonly range?: Code;
  /** For the rest of the block. */
  readonly scope: Scope;
  /** What tells the instances apart: a number or a string. */
  readonly key?: Code;
  /** A reference to the block, from its name and the shape of one instance. */
  reference(name: string, instance: Shape): Code;
}

export function convertRepetition(repetition: Repetition | undefined, scope: Scope): Repeated {
  if (!repetition || repetition.kind === "enabled") {
    const range = repetition && convert(repetition.expression, scope);
    return { range, scope, reference: (text, shape) => ({ text, shape, isOptional: range !== undefined }) };
  }
  if (repetition.kind === "count") {
    const key = { text: "range.value", shape: NUMBER_SHAPE };
    const count = convert(repetition.expression, scope, NUMBER_SHAPE);
    // A `range` that PCL does not know for a number is taken for a collection.
    const isNumber =
      count.shape !== UNTYPED_NUMBER && (count.shape.kind === "number" || count.shape.kind === "integer");
    const range = isNumber ? count : indexesTo(count);
    return {
      range,
      key,
      scope: withIndex(scope, key),
      reference: (text, instance) => ({ text, shape: listShape(instance) }),
    };
  }
  const range = convertForEach(repetition.expression, scope);
  const key = { text: "range.key", shape: STRING_SHAPE };
  const inner = withEach(scope, key, { text: "range.value", shape: elementShape(range.shape) });
  return { range, key, scope: inner, reference: (text, instance) => ({ text, shape: mapShape(instance) }) };
}

/** For a block that becomes an expression. */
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

/** A list as `range` would number the instances, so a set becomes a map. */
function convertForEach(expression: Expression, scope: Scope): Code {
  const code = convertKeyed(expression, scope);
  if (code.shape.kind !== "set") return code;
  const entries = code.items?.map((item) => [literalOf(item), item] as const);
  if (entries?.every((entry): entry is [string, Code] => entry[0] !== undefined)) return recordCode(entries);
  return loopOver(code, scope, ({ value }) => ({ key: value, value }));
}

function withIndex(scope: Scope, index: Code): Scope {
  return withSymbol(scope, "count", recordCode([["index", index]]));
}

function withEach(scope: Scope, key: Code, value: Code): Scope {
  return withSymbol(scope, "each", recordCode(Object.entries({ key, value })));
}
