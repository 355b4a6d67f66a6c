import { listValue, mapValue, objectValue, setValue, tupleValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { originOnly, withMarks } from "../values/marking.ts";
import { isNeverNull, refineNotNull } from "../values/refinement.ts";
import type { Type } from "../values/type.ts";
import { hasDynamicPart } from "../values/type-relations.ts";
import { unify } from "../values/unify.ts";
import type { MappingValue, SequenceValue, Value } from "../values/value.ts";

/** The defaults of `optional(type, default)`, in the shape of the type. Parts that hold none are left out. */
export interface Defaults {
  /** The defaults of an object's own attributes, each already of its attribute's type. */
  readonly values?: ReadonlyMap<string, Value>;
  /** The defaults inside the attributes of an object, or inside the positions of a tuple. */
  readonly members?: ReadonlyMap<string | number, Defaults>;
  /** The defaults inside each element of a list, a set or a map. */
  readonly element?: Defaults;
}

/** Fills in missing and null attributes. A value of the wrong shape is left for the conversion to reject. */
export function applyDefaults(value: Value, defaults: Defaults | undefined): Value {
  if (defaults === undefined) return value;
  if (isSequence(value)) return withMarks(applyToSequence(value, defaults), value.marks);
  return isMapping(value) ? withMarks(applyToMapping(value, defaults), value.marks) : value;
}

function applyToSequence(value: SequenceValue, { element, members }: Defaults): Value {
  if (value.items.length === 0) return value;
  const items = value.items.map((item, at) => applyDefaults(item, element ?? members?.get(at)));
  const shared = value.kind === "tuple" ? undefined : ofOneType(items);
  if (shared === undefined) return tupleValue(items);
  return (value.kind === "set" ? setValue : listValue)(shared.type, shared.items);
}

function applyToMapping(value: MappingValue, { values, element, members }: Defaults): Value {
  const entries = new Map<string, Value>();
  for (const [key, member] of value.entries) entries.set(key, applyDefaults(member, element ?? members?.get(key)));
  for (const [key, fallback] of values ?? []) {
    const given = entries.get(key);
    if (given === undefined || given.kind === "null") {
      entries.set(key, withMarks(applyDefaults(fallback, members?.get(key)), originOnly(given?.marks)));
    } else if (isNeverNull(fallback)) {
      entries.set(key, refineNotNull(given));
    }
  }
  if (value.kind === "object") return objectValue(entries, value.resource);
  if (entries.size === 0) return value;
  const shared = ofOneType([...entries.values()]);
  if (shared === undefined) return objectValue(entries);
  const keys = [...entries.keys()];
  return mapValue(
    shared.type,
    shared.items.map((item, at) => [keys[at] ?? "", item]),
  );
}

function ofOneType(values: readonly Value[]): { readonly type: Type; readonly items: Value[] } | undefined {
  const type = unify(values.map((value) => value.type));
  if (type === undefined || hasDynamicPart(type)) return undefined;
  const items = values.map((value) => tryConvert(value, type));
  return items.every((item) => item !== undefined) ? { type, items } : undefined;
}
