import { error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { asKeyName, asTraversal } from "../syntax/static.ts";
import type { Expression, ObjectConstructor, TupleConstructor } from "../syntax/tree.ts";
import { objectValue, stringValue, tupleValue } from "../values/build.ts";
import { withMarks } from "../values/marking.ts";
import { joinMarks, type Marks } from "../values/marks.ts";
import { rawMapping } from "../values/representation.ts";
import { compareText, goQuote } from "../values/text.ts";
import { STRING } from "../values/type.ts";
import type { Value } from "../values/value.ts";
import type { Compiler } from "./compiler.ts";
import { constantEvaluator, type Evaluator, type Frame, UNKNOWN, withinSizeLimit, withOriginOf } from "./frame.ts";
import { type Operand, readOperand } from "./operand.ts";

export function compileTuple(expression: TupleConstructor, compiler: Compiler): Evaluator {
  const items = expression.items.map((item) => compiler.compile(item));
  const constants = items.map((item) => item.constant);
  if (constants.every((constant) => constant !== undefined)) return constantEvaluator(tupleValue(constants));
  return (frame) => withinSizeLimit(tupleValue(items.map((item) => item(frame))));
}

interface Item {
  readonly key: Evaluator;
  readonly keyOperand: Operand;
  readonly value: Evaluator;
}

export function compileObject(expression: ObjectConstructor, compiler: Compiler): Evaluator {
  const items = expression.items.map(({ key, value }) => ({
    key: compileKey(key, compiler),
    keyOperand: keyOperand(key),
    value: compiler.compile(value),
  }));
  const fixed = new Map<string, Evaluator>();
  for (const { key, value } of items) if (key.constant?.kind === "string") fixed.set(key.constant.value, value);
  if (fixed.size === items.length) return objectWithFixedKeys([...fixed].sort(([a], [b]) => compareText(a, b)));
  const isJson = expression.items[0]?.key.kind === "jsonString";
  return (frame) => objectWithComputedKeys(frame, items, isJson);
}

export function keyOperand({ range }: Expression): Operand {
  return { type: STRING, range, summary: "Invalid object key", role: "A key" };
}

function compileKey(key: Expression, compiler: Compiler): Evaluator {
  if (key.kind === "jsonString") return compiler.compile(key);
  const name = asKeyName(key);
  if (name !== undefined) return constantEvaluator(stringValue(name));
  if (asTraversal(key) === undefined) return compiler.compile(key);
  const diagnostic = error(
    "Ambiguous object key",
    "This key could be a reference, or a name with dots or brackets in it.",
    key.range,
    "Put it in parentheses to use the value it refers to, or in quotes to use it as written.",
  );
  return (frame) => frame.fail(() => diagnostic);
}

/** The keys are in order already. */
function objectWithFixedKeys(items: readonly (readonly [string, Evaluator])[]): Evaluator {
  const constants = items.flatMap(([key, { constant }]) => (constant ? [[key, constant] as const] : []));
  if (constants.length === items.length) return constantEvaluator(objectValue(constants));
  return (frame) => {
    const entries = new Map<string, Value>();
    for (const [key, value] of items) entries.set(key, value(frame));
    return withinSizeLimit(rawMapping("object", entries, undefined));
  };
}

/** In the native syntax, the later of two equal keys wins. */
function objectWithComputedKeys(frame: Frame, items: readonly Item[], rejectsRepeats: boolean): Value {
  const entries = new Map<string, Value>();
  let marks: Marks | undefined;
  let unknown: Value | undefined;
  for (const item of items) {
    const key = readOperand(frame, item.key(frame), item.keyOperand);
    const value = item.value(frame);
    marks = joinMarks(marks, key?.marks);
    if (key?.kind !== "string") unknown = withOriginOf(unknown ?? UNKNOWN, value);
    else if (rejectsRepeats && entries.has(key.value))
      failRepeatedKey(frame, key, item.keyOperand.range, "Remove one.");
    else entries.set(key.value, value);
  }
  const object = withinSizeLimit(objectValue(entries));
  return withMarks(unknown === undefined ? object : withOriginOf(unknown, object), marks);
}

export function failRepeatedKey(frame: Frame, key: Value, range: Range, hint: string): void {
  frame.fail((secret) => {
    const which = secret || key.kind !== "string" ? "the same key" : `the key ${goQuote(key.value)}`;
    return error("Duplicate object key", `Two items have ${which}.`, range, hint);
  }, key);
}
