// What Pulumi's state cannot hold as it is. This is a stored format: a number that a double would round is its decimal
// text, and Pulumi's signature key gets one more underscore.

import {
  listValue,
  mapValue,
  nullValue,
  numberValue,
  objectValue,
  setValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../values/build.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { isInfinite, toDouble, toSafeInteger } from "../values/number.ts";
import { numberText, parseNumber } from "../values/number-text.ts";
import type { Type } from "../values/type.ts";
import { DYNAMIC } from "../values/type.ts";
import { typesEqual } from "../values/type-relations.ts";
import type { MappingValue, NumberValue, SequenceValue, Value } from "../values/value.ts";
import { SIGNATURE_KEY } from "./signatures.ts";

const SIGNATURE_LIKE = new RegExp(`^${SIGNATURE_KEY}_*$`);

/** The value as state can hold it. Its types are lost, and its marks are kept. */
export function storable(value: Value): Value {
  if (value.kind === "number")
    return fitsDouble(value) ? value : withMarks(stringValue(numberText(value.value)), value.marks);
  if (isSequence(value)) return withMarks(tupleValue(value.items.map(storable)), value.marks);
  if (!isMapping(value)) return value;
  const entries = Array.from(value.entries, ([key, item]): [string, Value] => [
    SIGNATURE_LIKE.test(key) ? `${key}_` : key,
    storable(item),
  ]);
  return withMarks(objectValue(entries), value.marks);
}

/** Whether a double holds the number with the same digits. */
export function fitsDouble({ value }: NumberValue): boolean {
  if (toSafeInteger(value) !== undefined) return true;
  const double = toDouble(value);
  return Number.isFinite(double) && !isInfinite(value) && numberText(numberValue(double).value) === numberText(value);
}

/**
 * Undoes `storable`, given the type. A part that the type does not describe, as `ignore_changes` may leave, keeps its
 * own.
 */
export function restored(stored: Value, type: Type): Value {
  const value = restoredContent(stored, type);
  return value === stored ? stored : withMarks(value, stored.marks);
}

function restoredContent(stored: Value, type: Type): Value {
  if (stored.kind === "null") return nullValue(type);
  if (stored.kind === "unknown") return unknownValue(type);
  if (isSequence(stored)) return restoredSequence(stored, type);
  if (isMapping(stored)) return restoredMapping(stored, type);
  const number = stored.kind === "string" && type.kind === "number" ? parseNumber(stored.value) : undefined;
  return number === undefined ? stored : numberValue(number);
}

function restoredSequence({ items }: SequenceValue, type: Type): Value {
  if (type.kind !== "list" && type.kind !== "set") {
    const types = type.kind === "tuple" ? type.elements : [];
    return tupleValue(items.map((item, position) => restored(item, types[position] ?? DYNAMIC)));
  }
  const members = items.map((item) => restored(item, type.element));
  if (!members.every((member) => typesEqual(member.type, type.element))) return tupleValue(members);
  return type.kind === "list" ? listValue(type.element, members) : setValue(type.element, members);
}

function restoredMapping({ entries }: MappingValue, type: Type): Value {
  const members = Array.from(entries, ([storedKey, item]): [string, Value] => {
    const key = SIGNATURE_LIKE.test(storedKey) ? storedKey.slice(0, -1) : storedKey;
    const memberType = type.kind === "object" ? type.attributes.get(key) : type.kind === "map" ? type.element : DYNAMIC;
    return [key, restored(item, memberType ?? DYNAMIC)];
  });
  const isMap = type.kind === "map" && members.every(([, member]) => typesEqual(member.type, type.element));
  return isMap ? mapValue(type.element, members) : objectValue(members);
}
