import { restored, storable } from "../../../engine/storable.ts";
import { quoteJson } from "../../../functions/codecs/json-encode.ts";
import { nullValue, objectValue, stringValue } from "../../../values/build.ts";
import { hasDynamicType, isMapping, membersOf } from "../../../values/inspect.ts";
import { isSensitive, withMarks } from "../../../values/marking.ts";
import { SENSITIVE } from "../../../values/marks.ts";
import { DYNAMIC, type Type } from "../../../values/type.ts";
import { typeFromJson } from "../../../values/type-json.ts";
import { isCollectionType, sortedAttributes } from "../../../values/type-relations.ts";
import type { Value } from "../../../values/value.ts";

// State holds untyped JSON, so a value of `terraform_data` is stored as `{type, value}`, the type being the text of
// cty's type JSON. This is a stored format, shared with the official Go host but for what `storable` changes.

/**
 * A value of any type as state holds it, beside its type.
 * A null without a type is stored bare, like a missing argument.
 */
export function encodeDynamic(value: Value | undefined): Value {
  return !value || (value.kind === "null" && hasDynamicType(value)) ? nullValue() : encodeWithType(value);
}

/** The same, but that no null is stored bare. */
export function encodeWithType(value: Value): Value {
  return objectValue([
    ["type", withMarks(stringValue(typeText(value.type)), hasSecretNames(value) ? SENSITIVE : undefined)],
    ["value", storable(value)],
  ]);
}

export function decodeDynamic(stored: Value): Value {
  if (!isMapping(stored)) return stored;
  const text = stored.entries.get("type");
  const type = text?.kind === "string" ? typeFromJson(JSON.parse(text.value)) : undefined;
  return withMarks(restored(stored.entries.get("value") ?? nullValue(), type ?? DYNAMIC), stored.marks);
}

/** Whether the value's type names the attributes of an object that is sensitive. */
function hasSecretNames(value: Value): boolean {
  if (!isSensitive(value)) return false;
  return value.marks?.sensitive ? typeText(value.type).includes("{") : [...membersOf(value)].some(hasSecretNames);
}

/** Byte for byte as Go writes it. `JSON.stringify` would put names that look like numbers first. */
function typeText(type: Type): string {
  if (isCollectionType(type)) return `["${type.kind}",${typeText(type.element)}]`;
  if (type.kind === "tuple") return `["tuple",[${type.elements.map(typeText).join(",")}]]`;
  if (type.kind !== "object") return `"${type.kind === "capsule" ? type.name : type.kind}"`;
  return `["object",{${sortedAttributes(type).map(([name, member]) => `${quoteJson(name)}:${typeText(member)}`)}}]`;
}
