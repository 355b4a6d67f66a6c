import {
  countValue,
  listValue,
  mapValue,
  objectValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { isMapping, isSequence, isWhollyKnown } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { joinMarks, readingOf } from "../values/marks.ts";
import { DYNAMIC, listType, mapType, objectType, STRING, type Type, tupleType } from "../values/type.ts";
import { sortedAttributes, typesEqual } from "../values/type-relations.ts";
import type { ListValue, MappingValue, MapValue, Value } from "../values/value.ts";
import { ownMarks, unknownFrom } from "./call.ts";
import {
  AS_GIVEN,
  anyParameter,
  define,
  type Functions,
  listParameter,
  MARKED,
  pendingStringParameter,
  STRING_LIST,
  stringList,
  type TypedParameter,
  textsOf,
  UNKNOWN_OR_MARKED,
  wrongType,
} from "./define.ts";
import { FunctionError, QuotingError } from "./function.ts";

const A_MAPPING = "a map or an object";
const MAP_OF_LISTS: TypedParameter<MapValue> = { name: "values", type: mapType(STRING_LIST) };

export const mapFunctions: Functions = {
  entries: define({
    description: "The `{ key, value }` pairs of a map or an object, or of a list, whose keys are its indexes.",
    parameters: [anyParameter("collection", MARKED)],
    returns: DYNAMIC,
    body([collection]) {
      const pairs = pairsOf(collection).map(([key, value]) => objectValue(Object.entries({ key, value })));
      const type = pairs[0]?.type ?? DYNAMIC;
      const isUniform = pairs.every((pair) => typesEqual(pair.type, type));
      return withMarks(isUniform ? listValue(type, pairs) : tupleValue(pairs), collection.marks);
    },
  }),

  keys: define({
    description: "The keys of a map or an object, in order.",
    parameters: [anyParameter("inputMap", UNKNOWN_OR_MARKED)],
    returns: DYNAMIC,
    body: ([mapping]) => withMarks(keysOf(mapping), mapping.marks),
  }),

  lookup: define({
    description: "The value for a key, or the default if there is no such key.",
    parameters: [anyParameter("inputMap", UNKNOWN_OR_MARKED), pendingStringParameter("key", MARKED)],
    variadic: anyParameter("default", AS_GIVEN),
    returns: DYNAMIC,
    neverNull: false,
    body: ([mapping, key, ...defaults]) =>
      withMarks(lookUp(mapping, key, fallbackFor(mapping, defaults)), joinMarks(mapping.marks, key.marks)),
  }),

  renamekeys: define({
    description:
      "A value with the attributes of its objects renamed at any depth, by a table of new names. Maps keep their keys.",
    parameters: [anyParameter("value", AS_GIVEN), { name: "names", type: mapType(STRING) } as TypedParameter<MapValue>],
    returns: DYNAMIC,
    neverNull: false,
    body: ([value, names]) => (isWhollyKnown(names) ? renamed(value, names.entries) : unknownFrom([value])),
  }),

  transpose: define({
    description: "Swaps the keys and the values of a map of lists of strings.",
    parameters: [MAP_OF_LISTS],
    returns: MAP_OF_LISTS.type,
    body([map]) {
      if (!isWhollyKnown(map)) return unknownValue(MAP_OF_LISTS.type);
      const keysByText = new Map<string, string[]>();
      for (const [key, list] of map.entries) {
        if (list.kind !== "list") throw new QuotingError(key, (quoted) => `The list for ${quoted} is null.`, 0);
        for (const text of textsOf(list, 0)) {
          const keys = keysByText.get(text) ?? [];
          keys.push(key);
          keysByText.set(text, keys);
        }
      }
      const swapped = Array.from(keysByText, ([text, keys]) => [text, stringList(keys)] as const);
      return mapValue(STRING_LIST, swapped);
    },
  }),

  values: define({
    description: "The values of a map or an object, in the order of their keys.",
    parameters: [anyParameter("mapping", MARKED)],
    returns: DYNAMIC,
    resultType([mapping]) {
      const { type } = mapping;
      if (type.kind === "map") return listType(type.element);
      if (type.kind !== "object") throw wrongType(A_MAPPING, mapping, 0);
      return tupleType(sortedAttributes(type).map(([, attribute]) => attribute));
    },
    body([mapping]) {
      if (!isMapping(mapping)) throw wrongType(A_MAPPING, mapping, 0);
      return withMarks(sequenceFor(mapping, [...mapping.entries.values()]), mapping.marks);
    },
  }),

  zipmap: define({
    description: "A map from a list of keys and a list of values.",
    parameters: [listParameter("keys", STRING, MARKED), anyParameter("values", MARKED)],
    returns: DYNAMIC,
    resultType: ([keys, values]) => zippedType(keys, values),
    body([keys, values]) {
      const marks = joinMarks(keys.marks, values.marks);
      if (!isWhollyKnown(keys)) return withMarks(unknownFrom([keys, values], zippedType(keys, values)), marks);
      if (values.kind !== "list" && values.kind !== "tuple") throw wrongType("a list or a tuple", values, 1);
      const entries = zip(keys, values.items);
      const zipped = values.kind === "list" ? mapValue(values.type.element, entries) : objectValue(entries);
      return withMarks(zipped, joinMarks(marks, ownMarks(keys.items)));
    },
  }),
};

function pairsOf(collection: Value): [Value, Value][] {
  if (isMapping(collection)) return Array.from(collection.entries, ([key, value]) => [stringValue(key), value]);
  if (!isSequence(collection)) throw wrongType("a map, an object or a list", collection, 0);
  return collection.items.map((item, index) => [collection.kind === "set" ? item : countValue(index), item]);
}

/** A list for a map, and a tuple for an object. */
function sequenceFor(mapping: MappingValue, items: readonly Value[], element?: Type): Value {
  return mapping.kind === "map" ? listValue(element ?? mapping.type.element, items) : tupleValue(items);
}

function keysOf(mapping: Value): Value {
  if (isMapping(mapping)) return sequenceFor(mapping, Array.from(mapping.entries.keys(), stringValue), STRING);
  if (mapping.type.kind === "map") return unknownValue(STRING_LIST);
  if (mapping.type.kind !== "object") throw wrongType(A_MAPPING, mapping, 0);
  return tupleValue(sortedAttributes(mapping.type).map(([name]) => stringValue(name)));
}

function lookUp(mapping: Value, key: Value, fallback: Value | undefined): Value {
  if (isMapping(mapping) && key.kind === "string") {
    const found = mapping.entries.get(key.value) ?? fallback ?? missingKey(key.value);
    return withMarks(found, readingOf(mapping.kind === "object" ? mapping.resource : undefined, key.value));
  }
  const inputs = fallback === undefined ? [mapping] : [mapping, fallback];
  const { type } = mapping;
  if (type.kind === "map") return unknownFrom(inputs, type.element);
  if (type.kind !== "object") throw wrongType(A_MAPPING, mapping, 0);
  if (key.kind !== "string") return unknownFrom(inputs);
  return unknownFrom(inputs, type.attributes.get(key.value) ?? fallback?.type ?? missingKey(key.value));
}

/** A map's default must fit its elements, even when the key is there. */
function fallbackFor(mapping: Value, defaults: readonly Value[]): Value | undefined {
  if (defaults.length > 1) throw new FunctionError("It takes two or three arguments.", 3);
  const [given] = defaults;
  if (given === undefined || mapping.kind === "object" || mapping.type.kind !== "map") return given;
  const fallback = tryConvert(given, mapping.type.element);
  if (fallback === undefined) throw new FunctionError("The default must have the type of the map's elements.", 2);
  return fallback;
}

function missingKey(key: string): never {
  throw new QuotingError(key, (quoted) => `There is no key ${quoted}. Give a default as the third argument.`, 1);
}

function zippedType(keys: Value, values: Value): Type {
  const { type } = values;
  if (type.kind === "list") return mapType(type.element);
  if (type.kind !== "tuple") throw wrongType("a list or a tuple", values, 1);
  return keys.kind === "list" && isWhollyKnown(keys) ? objectType(zip(keys, type.elements)) : DYNAMIC;
}

function zip<T>(keys: ListValue, members: readonly T[]): Map<string, T> {
  if (keys.items.length !== members.length) {
    throw new FunctionError(`There are ${keys.items.length} keys for ${members.length} values.`);
  }
  return new Map(textsOf(keys, 0).map((key, index) => [key, members[index] as T]));
}

/** Collections become tuples and objects, whose members need not have one type. */
function renamed(value: Value, names: ReadonlyMap<string, Value>): Value {
  if (value.kind === "unknown") return withMarks(unknownValue(), value.marks);
  if (isSequence(value)) return withMarks(tupleValue(value.items.map((item) => renamed(item, names))), value.marks);
  if (!isMapping(value) || (value.kind === "object" && value.resource)) return value;
  const entries = new Map<string, Value>();
  for (const [key, member] of value.entries) {
    const chosen = value.kind === "object" ? names.get(key) : undefined;
    const name = chosen?.kind === "string" ? chosen.value : key;
    if (entries.has(name)) throw new QuotingError(name, (quoted) => `Two attributes would be named ${quoted}.`, 1);
    entries.set(name, renamed(member, names));
  }
  return withMarks(objectValue(entries), value.marks);
}
