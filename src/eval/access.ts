import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import type { Range } from "../syntax/source.ts";
import { didYouMeanKey } from "../syntax/suggest.ts";
import { unknownValue } from "../values/build.ts";
import { hasDynamicType, isMapping } from "../values/inspect.ts";
import { originOnly, withMarks } from "../values/marking.ts";
import type { Marks } from "../values/marks.ts";
import { joinMarks, marksOfAttribute } from "../values/marks.ts";
import { isInteger, type Num, sign, toSafeInteger } from "../values/number.ts";
import { numberText } from "../values/number-text.ts";
import { goQuote } from "../values/text.ts";
import { NUMBER, STRING, type Type } from "../values/type.ts";
import { isCollectionType, isSequenceType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { type Frame, UNKNOWN, withOriginOf } from "./frame.ts";
import { describeValue, readOperand } from "./operand.ts";

const NULL_HINT = "Test for null first, or give a fallback with try().";
const MOST_NAMES_LISTED = 10;

/** `object.name`. */
export function getAttribute(frame: Frame, object: Value, name: string, range: Range): Value {
  const member = memberNamed(object, name);
  if (member !== undefined) return withMarks(member, marksOfMember(object, name));
  return frame.fail((secret) => noAttribute(object, name, range, secret), object);
}

function marksOfMember(object: Value, name: string): Marks | undefined {
  return object.kind === "object" ? marksOfAttribute(object.marks, object.resource, name) : object.marks;
}

function memberNamed(object: Value, name: string): Value | undefined {
  if (isMapping(object)) return object.entries.get(name);
  if (object.kind !== "unknown") return undefined;
  const { type } = object;
  if (type.kind === "dynamic") return UNKNOWN;
  if (type.kind === "map") return unknownValue(type.element);
  const attribute = type.kind === "object" ? type.attributes.get(name) : undefined;
  return attribute && unknownValue(attribute);
}

/** `collection[key]`. */
export function getElement(frame: Frame, collection: Value, key: Value, range: Range): Value {
  if (collection.kind === "null") return frame.fail(() => notIndexable(collection, range), collection, key);
  if (key.kind !== "null" && (hasDynamicType(key) || hasDynamicType(collection))) {
    return unknownElement(UNKNOWN, collection, key);
  }
  const kind = collection.kind === "unknown" ? collection.type.kind : collection.kind;
  const byPosition = kind === "list" || kind === "tuple";
  if (!byPosition && kind !== "map" && kind !== "object" && kind !== "dynamic") {
    return frame.fail(() => notIndexable(collection, range), collection, key);
  }
  const role = byPosition ? "An index" : "A key";
  const given = readOperand(frame, key, { type: byPosition ? NUMBER : STRING, range, summary: "Invalid index", role });
  if (given === undefined) return UNKNOWN;
  if (given.kind === "number") return elementAt(frame, collection, given.value, key, range);
  if (given.kind === "string" && isMapping(collection)) {
    const member = collection.entries.get(given.value);
    if (member === undefined)
      return frame.fail((secret) => noKey(collection, given.value, range, secret), collection, key);
    // Terraform forgets that the key of an object was sensitive.
    return withMarks(
      member,
      joinMarks(marksOfMember(collection, given.value), kind === "map" ? key.marks : originOnly(key.marks)),
    );
  }
  return unknownElement(kind === "tuple" || kind === "object" ? UNKNOWN : anyElement(collection.type), collection, key);
}

function elementAt(frame: Frame, sequence: Value, index: Num, key: Value, range: Range): Value {
  const at = toSafeInteger(index) ?? -1;
  let length: number;
  let element: Value | undefined;
  if (sequence.kind === "list" || sequence.kind === "tuple") {
    length = sequence.items.length;
    element = sequence.items[at];
  } else if (sequence.type.kind === "tuple") {
    length = sequence.type.elements.length;
    const type = sequence.type.elements[at];
    element = type && unknownValue(type);
  } else {
    return unknownElement(anyElement(sequence.type), sequence, key);
  }
  if (element !== undefined) return withMarks(element, joinMarks(sequence.marks, key.marks));
  return frame.fail((secret) => noPosition(index, length, range, secret), sequence, key);
}

function anyElement(type: Type): Value {
  return isCollectionType(type) ? unknownValue(type.element) : UNKNOWN;
}

/** It could be any of the elements. */
function unknownElement(element: Value, collection: Value, key: Value): Value {
  return withOriginOf(withOriginOf(withMarks(element, collection.marks), collection), key);
}

function noAttribute(object: Value, name: string, range: Range, secret: boolean): Diagnostic {
  const problem = (detail: string, hint?: string): Diagnostic => error("Unsupported attribute", detail, range, hint);
  if (object.kind === "null") return problem(`This value is null, so it has no attribute "${name}".`, NULL_HINT);
  const names = namesOf(object);
  if (names !== undefined) {
    const detail = object.kind === "map" ? `This map has no key "${name}".` : `This object has no attribute "${name}".`;
    return problem(detail, secret ? undefined : suggestName(name, names));
  }
  const detail = `This is ${describeValue(object)}, which has no attributes.`;
  if (!isSequenceType(object.type)) return problem(detail, `Remove .${name} if this is the value you want.`);
  const one = object.type.kind === "set" ? "" : `, or [0].${name} for that of the first`;
  return problem(detail, `Write [*].${name} for the attribute of every element${one}.`);
}

function namesOf(value: Value): ReadonlyMap<string, unknown> | undefined {
  if (isMapping(value)) return value.entries;
  return value.type.kind === "object" ? value.type.attributes : undefined;
}

function suggestName(name: string, names: ReadonlyMap<string, unknown>): string | undefined {
  if (names.size === 0) return "It is empty. If it may be, give a fallback with try().";
  if (names.has(`\ufeff${name}`)) {
    return 'It has that name after a byte-order mark, as spreadsheets write one. Save the file without it, or use trimprefix(text, "\\ufeff") before decoding.';
  }
  const keys = names.keys();
  const listed = Array.from({ length: Math.min(names.size, MOST_NAMES_LISTED) }, () =>
    goQuote(keys.next().value ?? ""),
  );
  const rest = names.size > listed.length ? ` and ${names.size - listed.length} more` : "";
  return didYouMeanKey(name, names) ?? `It has ${listed.join(", ")}${rest}.`;
}

function noKey(mapping: Value, key: string, range: Range, secret: boolean): Diagnostic {
  const detail = `This ${mapping.kind} has no ${secret ? "such key" : `key ${goQuote(key)}`}.`;
  const hint = secret
    ? "Keys are not shown, since a sensitive value is involved."
    : suggestName(key, namesOf(mapping) ?? new Map());
  return error("Invalid index", detail, range, hint);
}

function noPosition(index: Num, length: number, range: Range, secret: boolean): Diagnostic {
  const problem = (detail: string, hint?: string): Diagnostic => error("Invalid index", detail, range, hint);
  const guard = "Check length() first, or give a fallback with try().";
  if (secret) return problem("There is no element at this index.", guard);
  if (!isInteger(index)) return problem("An index must be a whole number.", "Round it with floor().");
  if (sign(index) < 0) return problem("An index cannot be negative.", "To count from the end, use element().");
  const size = length === 0 ? "the collection is empty" : `the last index is ${length - 1}`;
  return problem(`There is no element ${numberText(index)}: ${size}.`, guard);
}

function notIndexable(value: Value, range: Range): Diagnostic {
  const detail = `This is ${describeValue(value)}, which cannot be indexed.`;
  if (value.kind === "null") return error("Invalid index", detail, range, NULL_HINT);
  const forSet = "A set has no order. Loop over it with for, or make a list of it with tolist() or sort().";
  return error("Invalid index", detail, range, value.type.kind === "set" ? forSet : "Remove the index.");
}
