import { hasDynamicType } from "./inspect.ts";
import { deepMarks, deepUnmarked } from "./marking.ts";
import { joinMarks, type Marks, type ResourceIdentity } from "./marks.ts";
import { spendOnText } from "./memory.ts";
import { fromCount, type Num } from "./number.ts";
import { fromDecimalDouble } from "./number-text.ts";
import { rawMapping, rawSequence } from "./representation.ts";
import { inSetOrder } from "./set-order.ts";
import { compareText, normalizeText } from "./text.ts";
import { BOOL, type CapsuleType, DYNAMIC, listType, mapType, NUMBER, STRING, setType, type Type } from "./type.ts";
import type {
  BoolValue,
  CapsuleContent,
  CapsuleValue,
  ListValue,
  MapValue,
  NullValue,
  NumberValue,
  ObjectValue,
  SetValue,
  StringValue,
  TupleValue,
  UnknownValue,
  Value,
} from "./value.ts";

// A collection may keep the array or `Map` that it is given, so the caller must not change it afterwards.
// Nesting past `MAX_VALUE_DEPTH` throws a `LimitError`.

/** The keys and values of a map or an object. Of two entries with one key, the later wins. */
export type Entries = Iterable<readonly [string, Value]>;

export const TRUE: BoolValue = { kind: "bool", type: BOOL, marks: undefined, value: true };
export const FALSE: BoolValue = { kind: "bool", type: BOOL, marks: undefined, value: false };

export function boolValue(value: boolean): BoolValue {
  return value ? TRUE : FALSE;
}

export function stringValue(text: string): StringValue {
  return { kind: "string", type: STRING, marks: undefined, value: spendOnText(normalizeText(text)) };
}

/** Any double but NaN will do: it is read as its shortest decimal text. */
export function numberValue(number: Num): NumberValue {
  const value = typeof number === "number" ? fromDecimalDouble(number) : number;
  return { kind: "number", type: NUMBER, marks: undefined, value };
}

/** A length or an index, such as `count.index`, with the 64-bit precision that Terraform gives those. */
export function countValue(count: number): NumberValue {
  return numberValue(fromCount(count));
}

export function nullValue(type: Type = DYNAMIC): NullValue {
  return { kind: "null", type, marks: undefined };
}

/** An unknown of which nothing but the type is known. `refine` adds more facts. */
export function unknownValue(type: Type = DYNAMIC): UnknownValue {
  return { kind: "unknown", type, marks: undefined, refinement: undefined };
}

export function capsuleValue(type: CapsuleType, content: CapsuleContent): CapsuleValue {
  return { kind: "capsule", type, marks: undefined, content };
}

export function tupleValue(items: readonly Value[]): TupleValue {
  return rawSequence("tuple", items, undefined);
}

/** Each item must have the element type already, or be a null or an unknown of no type, which is given it. */
export function listValue(elementType: Type, items: readonly Value[]): ListValue {
  return rawSequence("list", allTyped(items, elementType), listType(elementType));
}

/**
 * Sorts the items, drops repeats, and moves all marks to the set.
 * Each item must have the element type already, or be a null or an unknown of no type, which is given it.
 */
export function setValue(elementType: Type, items: readonly Value[]): SetValue {
  let marks: Marks | undefined;
  for (const item of items) marks = joinMarks(marks, deepMarks(item));
  const members = allTyped(marks === undefined ? items : items.map(deepUnmarked), elementType);
  return rawSequence("set", inSetOrder(members), setType(elementType), marks);
}

/** Each value must have the element type already, or be a null or an unknown of no type, which is given it. */
export function mapValue(elementType: Type, entries: Entries): MapValue {
  let members = inKeyOrder(entries);
  if (someLacksType(members.values())) {
    members = new Map(Array.from(members, ([key, member]) => [key, typed(member, elementType)]));
  }
  return rawMapping("map", members, mapType(elementType));
}

export function objectValue(entries: Entries, resource?: ResourceIdentity): ObjectValue {
  return rawMapping("object", inKeyOrder(entries), undefined, resource);
}

function someLacksType(values: Iterable<Value>): boolean {
  for (const value of values) if (hasDynamicType(value)) return true;
  return false;
}

function typed(value: Value, type: Type): Value {
  return hasDynamicType(value) ? ({ ...value, type } as NullValue | UnknownValue) : value;
}

function allTyped(items: readonly Value[], type: Type): readonly Value[] {
  return items.some(hasDynamicType) ? items.map((item) => typed(item, type)) : items;
}

function inKeyOrder(entries: Entries): ReadonlyMap<string, Value> {
  const given: ReadonlyMap<string, Value> = entries instanceof Map ? entries : new Map(entries);
  let previous = "";
  let ordered = true;
  for (const key of given.keys()) {
    if (normalizeText(key) !== key) {
      return inKeyOrder(Array.from(given, ([name, member]) => [normalizeText(name), member] as const));
    }
    ordered &&= compareText(previous, key) <= 0;
    previous = key;
  }
  if (ordered) return given;
  const sorted = new Map<string, Value>();
  for (const key of [...given.keys()].sort(compareText)) sorted.set(key, given.get(key) as Value);
  return sorted;
}
