// Reaching into a value, and rebuilding it with other members.

import { listValue, mapValue, nullValue, objectValue, setValue, tupleValue } from "./build.ts";
import { areEqual } from "./equality.ts";
import { isMapping, isSequence } from "./inspect.ts";
import { isSensitive, withMarks } from "./marking.ts";
import { SENSITIVE } from "./marks.ts";
import type { Type } from "./type.ts";
import { hasDynamicPart } from "./type-relations.ts";
import type { Value } from "./value.ts";

/** The member of a known sequence or mapping, without the marks of the whole. */
export function memberAt(value: Value | undefined, key: string | number): Value | undefined {
  if (value && isMapping(value)) return value.entries.get(String(key));
  return value && isSequence(value) && typeof key === "number" ? value.items[key] : undefined;
}

/** The members of a known sequence or mapping, each with its index or key. Anything else has none. */
export function keyedMembersOf(value: Value): Iterable<readonly [string | number, Value]> {
  if (isMapping(value)) return value.entries;
  return isSequence(value) ? value.items.entries() : [];
}

/** A value of the same kind and with the same marks, whose members are changed. One with no members stays as it is. */
export function withChangedMembers(value: Value, change: (member: Value, key: string | number) => Value): Value {
  if (isMapping(value) && value.entries.size > 0) {
    const entries = new Map(Array.from(value.entries, ([key, member]) => [key, change(member, key)]));
    const rebuilt =
      value.kind === "map"
        ? mapValue(elementType(entries.values(), value.type.element), entries)
        : objectValue(entries);
    return withMarks(rebuilt, value.marks);
  }
  if (!isSequence(value) || value.items.length === 0) return value;
  const items = value.items.map(change);
  if (value.kind === "tuple") return withMarks(tupleValue(items), value.marks);
  const build = value.kind === "list" ? listValue : setValue;
  return withMarks(build(elementType(items, value.type.element), items), value.marks);
}

/** The element type of a collection of these members, where the declared one may have `any` in it. */
export function elementType(members: Iterable<Value>, declared: Type): Type {
  if (!hasDynamicPart(declared)) return declared;
  const types = Array.from(members, ({ type }) => type);
  return types.find((type) => !hasDynamicPart(type)) ?? types.find(({ kind }) => kind !== "dynamic") ?? declared;
}

/** Makes each part of `value` sensitive that is so at the same path in `model`. */
export function asSensitiveAs(model: Value | undefined, value: Value): Value {
  if (!model || !isSensitive(model)) return value;
  if (model.marks?.sensitive || value.kind === "unknown" || value.kind === "set") return withMarks(value, SENSITIVE);
  return withChangedMembers(value, (member, key) => asSensitiveAs(memberAt(model, key), member));
}

/** Replaces each part that the test picks by an unmarked null of its type. */
export function withNullsWhere(value: Value, picks: (part: Value) => boolean): Value {
  return picks(value) ? nullValue(value.type) : withChangedMembers(value, (member) => withNullsWhere(member, picks));
}

/** Whether two values are written alike, ignoring marks. Unlike with `==`, an unknown is the same as an unknown. */
export function areIdentical(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind) return false;
  if (a.kind === "unknown") return true;
  if (isSequence(a) && isSequence(b)) {
    return a.items.length === b.items.length && a.items.every((item, at) => areIdentical(item, b.items[at] as Value));
  }
  if (!isMapping(a) || !isMapping(b)) return areEqual(a, b) === true;
  if (a.entries.size !== b.entries.size) return false;
  for (const [key, member] of a.entries) {
    const other = b.entries.get(key);
    if (!other || !areIdentical(member, other)) return false;
  }
  return true;
}
