import { SIGNATURE_KEY } from "../../../engine/signatures.ts";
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
} from "../../../values/build.ts";
import { hasDynamicType, isMapping, isSequence } from "../../../values/inspect.ts";
import { withMarks } from "../../../values/marking.ts";
import { isInfinite, toDouble, toSafeInteger } from "../../../values/number.ts";
import { numberText, parseNumber } from "../../../values/number-text.ts";
import { DYNAMIC, type Type } from "../../../values/type.ts";
import { typeFromJson } from "../../../values/type-json.ts";
import { isCollectionType, sortedAttributes, typesEqual } from "../../../values/type-relations.ts";
import type { MappingValue, NumberValue, SequenceValue, Value } from "../../../values/value.ts";

// State holds untyped JSON, so a value of `terraform_data` is stored as `{type, value}`, the type being the text of
// cty's type JSON. This is a stored format, shared with the official Go host but for what that host cannot hold: a
// number that a double would round is its decimal text, and Pulumi's signature key gets one more underscore.

const SIGNATURE_LIKE = new RegExp(`^${SIGNATURE_KEY}_*$`);

/**
 * A value of any type as state holds it, beside its type.
 * A null without a type is stored bare, like a missing argument.
 */
export function encodeDynamic(value: Value | undefined): Value {
  if (!value || (value.kind === "null" && hasDynamicType(value))) return nullValue();
  return objectValue([
    ["type", stringValue(typeText(value.type))],
    ["value", storable(value)],
  ]);
}

export function decodeDynamic(stored: Value): Value {
  if (!isMapping(stored)) return stored;
  const text = stored.entries.get("type");
  const type = text?.kind === "string" ? typeFromJson(JSON.parse(text.value)) : undefined;
  return withMarks(restored(stored.entries.get("value") ?? nullValue(), type ?? DYNAMIC), stored.marks);
}

/** Byte for byte as Go writes it. `JSON.stringify` would put names that look like numbers first. */
function typeText(type: Type): string {
  if (isCollectionType(type)) return `["${type.kind}",${typeText(type.element)}]`;
  if (type.kind === "tuple") return `["tuple",[${type.elements.map(typeText).join(",")}]]`;
  if (type.kind !== "object") return `"${type.kind === "capsule" ? type.name : type.kind}"`;
  return `["object",{${sortedAttributes(type).map(([name, member]) => `${nameText(name)}:${typeText(member)}`)}}]`;
}

function nameText(name: string): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(name).replace(/[<>&\u2028\u2029]/g, escaped);
}

function storable(value: Value): Value {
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

function fitsDouble({ value }: NumberValue): boolean {
  if (toSafeInteger(value) !== undefined) return true;
  const double = toDouble(value);
  return Number.isFinite(double) && !isInfinite(value) && numberText(numberValue(double).value) === numberText(value);
}

/** `ignore_changes` can leave a stored value that its stored type does not describe. Such a part keeps its own. */
function restored(stored: Value, type: Type): Value {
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
