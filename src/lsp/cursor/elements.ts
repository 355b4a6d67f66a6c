import { unknownValue } from "../../values/build.ts";
import { isMapping } from "../../values/inspect.ts";
import { deepMarks, withMarks } from "../../values/marking.ts";
import { isSecret } from "../../values/marks.ts";
import { DYNAMIC, NUMBER, objectType, STRING, type Type } from "../../values/type.ts";
import { isCollectionType, isMappingType, memberTypes, typesEqual } from "../../values/type-relations.ts";
import type { Value } from "../../values/value.ts";

/** An unknown that has all the attributes of any element. */
export function anyElement(collection: Value): Value {
  const { type } = collection;
  if (hidesKeys(collection)) return withMarks(unknownValue(), collection.marks);
  const types = isCollectionType(type)
    ? [type.element]
    : type.kind === "tuple" || type.kind === "object"
      ? memberTypes(type)
      : [];
  const marks = deepMarks(collection);
  // The keys of a sensitive element are part of its type.
  const mayTell = isSecret(marks) && collection.kind !== "unknown" && !isCollectionType(type);
  return withMarks(unknownValue(mayTell ? DYNAMIC : joined(types)), marks);
}

export function anyKey({ type }: Value): Value {
  if (type.kind === "set") return unknownValue(type.element);
  return unknownValue(type.kind === "dynamic" ? DYNAMIC : isMappingType(type) ? STRING : NUMBER);
}

/** What may follow a dot. */
export function namedParts(value: Value): ReadonlyMap<string, Value> {
  if (hidesKeys(value)) return new Map();
  if (isMapping(value)) return value.entries;
  const { type } = value;
  return new Map(
    Array.from(type.kind === "object" ? type.attributes : [], ([name, member]) => [name, unknownValue(member)]),
  );
}

export function attributeOf(value: Value, name: string): Value {
  const found = namedParts(value).get(name) ?? (value.type.kind === "map" ? anyElement(value) : unknownValue());
  return withMarks(found, value.marks);
}

function hidesKeys(value: Value): boolean {
  return value.kind !== "unknown" && isSecret(value.marks);
}

function joined(types: readonly Type[]): Type {
  const [first = DYNAMIC] = types;
  if (types.every((type) => typesEqual(type, first))) return first;
  const attributes = types.flatMap((type) => (type.kind === "object" ? [...type.attributes] : []));
  return attributes.length > 0 ? objectType(new Map(attributes)) : DYNAMIC;
}
