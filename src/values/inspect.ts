import { contentsOf } from "./representation.ts";
import type { MappingValue, SequenceValue, Value } from "./value.ts";

/** A known list, set or tuple. */
export function isSequence(value: Value): value is SequenceValue {
  return value.kind === "tuple" || value.kind === "list" || value.kind === "set";
}

/** A known map or object. */
export function isMapping(value: Value): value is MappingValue {
  return value.kind === "object" || value.kind === "map";
}

/** Whether no part of the value is unknown, in constant time. */
export function isWhollyKnown(value: Value): boolean {
  return value.kind !== "unknown" && contentsOf(value)?.hasUnknown !== true;
}

/** A bare `null`, or an unknown whose type is unknown too. Unlike reading `type`, this never builds one. */
export function hasDynamicType(value: Value): boolean {
  return (value.kind === "null" || value.kind === "unknown") && value.type.kind === "dynamic";
}

/** The items of a sequence or the values of a mapping, without the marks of the whole. Anything else has none. */
export function membersOf(value: Value): Iterable<Value> {
  if (isMapping(value)) return value.entries.values();
  return isSequence(value) ? value.items : [];
}

/** The number of values in it, itself included, in constant time. */
export function sizeOf(value: Value): number {
  return contentsOf(value)?.size ?? 1;
}
