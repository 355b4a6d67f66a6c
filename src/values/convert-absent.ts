import { nullValue, unknownValue } from "./build.ts";
import { isNeverNull, lengthBounds, refine } from "./refinement.ts";
import { DYNAMIC, objectType, type Type, tupleType } from "./type.ts";
import { isCollectionType, memberTypes, withoutOptional } from "./type-relations.ts";
import { unify } from "./unify.ts";
import type { NullValue, UnknownValue, Value } from "./value.ts";

/** Converts a value that has no members to look at. The result has no marks. */
export function convertAbsent(value: NullValue | UnknownValue, to: Type): Value {
  const type = filledIn(withoutOptional(to), value.type);
  return value.kind === "null" ? nullValue(type) : unknownLike(value, type);
}

/** An unknown of another type, with what is still true of `value`: whether it can be null, and its length. */
function unknownLike(value: Value, type: Type): Value {
  const notNull = isNeverNull(value);
  if (!isCollectionType(type)) return notNull ? refine(unknownValue(type), { notNull }) : unknownValue(type);
  const { min, max } = lengthBounds(value);
  const minLength = type.kind === "set" ? Math.min(min, 1) : min;
  return refine(unknownValue(type), { notNull, minLength, maxLength: max });
}

/** `wanted`, with each `any` replaced by what `actual` has in that place. */
function filledIn(wanted: Type, actual: Type): Type {
  if (actual.kind === "dynamic") return wanted;
  if (wanted.kind === "dynamic") return actual;
  if (isCollectionType(wanted)) return { kind: wanted.kind, element: filledIn(wanted.element, elementOf(actual)) };
  if (wanted.kind === "tuple" && actual.kind === "tuple") {
    return tupleType(wanted.elements.map((element, at) => filledIn(element, actual.elements[at] ?? DYNAMIC)));
  }
  if (wanted.kind !== "object") return wanted;
  const actualAt = (name: string): Type =>
    actual.kind === "object" ? (actual.attributes.get(name) ?? DYNAMIC) : elementOf(actual);
  return objectType(new Map(Array.from(wanted.attributes, ([name, type]) => [name, filledIn(type, actualAt(name))])));
}

function elementOf(type: Type): Type {
  if (isCollectionType(type)) return type.element;
  return (type.kind === "tuple" || type.kind === "object" ? unify(memberTypes(type)) : undefined) ?? DYNAMIC;
}
