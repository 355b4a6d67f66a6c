import { boolValue, countValue, FALSE, listValue, nullValue, TRUE, unknownValue } from "../values/build.ts";
import { tryConvert } from "../values/convert.ts";
import { areEqual } from "../values/equality.ts";
import { isSequence, isWhollyKnown } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { fromCount, toSafeInteger } from "../values/number.ts";
import { lengthOf, refine } from "../values/refinement.ts";
import { BOOL, DYNAMIC, listType, NUMBER, type Type } from "../values/type.ts";
import { isMappingType, isSequenceType } from "../values/type-relations.ts";
import { unify } from "../values/unify.ts";
import type { ListValue, NumberValue, Value } from "../values/value.ts";
import {
  anyParameter,
  define,
  type Functions,
  listParameter,
  MARKED,
  machineInteger,
  numberParameter,
  UNKNOWN_OR_NULL,
  wholeNumber,
  wrongType,
} from "./define.ts";
import { FunctionError } from "./function.ts";
import { countCharacters } from "./text/graphemes.ts";
import { ValueIndex } from "./value-index.ts";

/** The functions that measure, search or choose from collections. */
export const searchFunctions: Functions = {
  alltrue: define({
    description: "Whether every element is true. An empty list gives true.",
    parameters: [listParameter("list", BOOL)],
    returns: BOOL,
    body([list]) {
      const other = list.items.find((item) => !isTrue(item));
      return other?.kind === "unknown" ? unknownValue(BOOL) : boolValue(other === undefined);
    },
  }),

  anytrue: define({
    description: "Whether any element is true. An empty list gives false.",
    parameters: [listParameter("list", BOOL)],
    returns: BOOL,
    body([list]) {
      if (list.items.some(isTrue)) return TRUE;
      return isWhollyKnown(list) ? FALSE : unknownValue(BOOL);
    },
  }),

  coalesce: define({
    description: "The first argument that is neither null nor an empty string.",
    parameters: [],
    variadic: anyParameter("vals", UNKNOWN_OR_NULL),
    returns: DYNAMIC,
    body(values) {
      if (values.length === 0) throw noArguments();
      const type = unify(values.map((value) => value.type));
      if (type === undefined) throw new FunctionError("All arguments must have the same type.");
      for (const [position, given] of values.entries()) {
        const value = tryConvert(given, type);
        if (value === undefined) throw new FunctionError("This does not fit the other arguments' type.", position);
        if (value.kind === "unknown") return unknownValue(type);
        if (value.kind !== "null" && !(type.kind === "string" && isEmptyString(value))) return value;
      }
      throw new FunctionError("Every argument is null or an empty string.");
    },
  }),

  coalescelist: define({
    description: "The first list that is not empty.",
    parameters: [],
    variadic: anyParameter("vals", UNKNOWN_OR_NULL),
    returns: DYNAMIC,
    body(lists) {
      if (lists.length === 0) throw noArguments();
      for (const [position, list] of lists.entries()) {
        if (list.kind === "unknown") break;
        if (!isOrdered(list)) throw wrongType("a list or a tuple", list, position);
      }
      for (const [position, list] of lists.entries()) {
        if (list.kind === "unknown") return unknownValue();
        if (list.kind !== "null" && !isSequence(list)) throw wrongType("a list or a tuple", list, position);
        if (isSequence(list) && list.items.length > 0) return list;
      }
      throw new FunctionError("Every argument is null or an empty list.");
    },
  }),

  contains: define({
    description: "Whether a list, a set or a tuple has an element equal to a value.",
    parameters: [anyParameter("list"), anyParameter("value")],
    returns: BOOL,
    body([list, wanted]) {
      if (!isSequence(list)) throw wrongType("a list, a set or a tuple", list, 0);
      if (wanted.kind === "string" && list.items.length > INDEX_THRESHOLD && isWhollyKnown(list)) {
        return boolValue(firstPositions(list.items).has(wanted.value));
      }
      let isCertain = true;
      for (const item of list.items) {
        const same = areEqual(wanted, item);
        if (same) return TRUE;
        isCertain &&= same === false;
      }
      return isCertain ? FALSE : unknownValue(BOOL);
    },
  }),

  element: define({
    description: "The element at an index, wrapping around at either end.",
    parameters: [anyParameter("list", MARKED), numberParameter("index")],
    returns: DYNAMIC,
    neverNull: false,
    resultType([list, index]) {
      const { type } = list;
      if (type.kind === "list") return type.element;
      if (type.kind !== "tuple") throw wrongType("a list or a tuple", list, 0);
      return index.kind === "unknown" ? DYNAMIC : wrappedElement(type.elements, index);
    },
    body([list, index]) {
      if (list.kind !== "list" && list.kind !== "tuple") throw wrongType("a list or a tuple", list, 0);
      return withMarks(wrappedElement(list.items, index), list.marks);
    },
  }),

  index: define({
    description: "The index of the first element equal to a value.",
    parameters: [anyParameter("list"), anyParameter("value")],
    returns: NUMBER,
    body([list, wanted]) {
      if (list.kind !== "list" && list.kind !== "tuple") throw wrongType("a list or a tuple", list, 0);
      const found =
        wanted.kind === "string" && list.items.length > INDEX_THRESHOLD && isWhollyKnown(list)
          ? (firstPositions(list.items).get(wanted.value) ?? -1)
          : list.items.findIndex((item) => areEqual(item, wanted) !== false);
      const item = list.items[found];
      if (item === undefined) throw new FunctionError("The list has no element equal to this value.", 1);
      return areEqual(item, wanted) ? countValue(found) : unknownValue(NUMBER);
    },
  }),

  length: define({
    description: "The number of elements in a collection, or of characters in a string.",
    parameters: [anyParameter("value", { allowUnknown: true, allowDynamicType: true, allowMarked: true })],
    returns: NUMBER,
    body([value]) {
      if (value.kind === "string") return withMarks(countValue(countCharacters(value.value)), value.marks);
      const kind = value.kind === "unknown" ? value.type.kind : value.kind;
      if (kind === "number" || kind === "bool" || kind === "capsule") {
        throw wrongType("a string or a collection", value, 0);
      }
      if (value.kind !== "unknown" || isSequenceType(value.type) || isMappingType(value.type)) return lengthOf(value);
      const min = kind === "string" ? fromCount(countCharacters(value.refinement?.prefix ?? "")) : undefined;
      return withMarks(refine(unknownValue(NUMBER), { min }), value.marks);
    },
  }),

  matchkeys: define({
    description: "The values whose counterparts in `keys` are in `searchset`.",
    parameters: [listParameter("values"), listParameter("keys"), listParameter("searchset")],
    returns: listType(DYNAMIC),
    resultType([values, keys, searched]) {
      commonListType(keys, searched);
      return values.type;
    },
    body: ([values, keys, searched]) => matchKeys(values, keys, searched),
  }),

  one: define({
    description: "The only element of a collection, or null if it is empty.",
    parameters: [anyParameter("list")],
    returns: DYNAMIC,
    neverNull: false,
    resultType: ([list]) => onlyElementType(list),
    body([list]) {
      const type = onlyElementType(list);
      const items = isSequence(list) ? list.items : [];
      if (items.length <= 1) return items[0] ?? nullValue(type);
      if (list.kind === "set" && !isWhollyKnown(list)) return unknownValue(type);
      throw tooManyElements();
    },
  }),
};

export function noArguments(): FunctionError {
  return new FunctionError("At least one argument is required.");
}

/** Whether the value is a list or a tuple, be it null or unknown. */
export function isOrdered(value: Value): boolean {
  const kind = value.kind === "null" || value.kind === "unknown" ? value.type.kind : value.kind;
  return kind === "list" || kind === "tuple";
}

export function isEmptyString(value: Value): boolean {
  return value.kind === "string" && value.value === "";
}

function isTrue(value: Value): boolean {
  return value.kind === "bool" && value.value;
}

/** A longer list is indexed, since a program may search it once for each of its elements. */
const INDEX_THRESHOLD = 64;
const positionsByList = new WeakMap<readonly Value[], ReadonlyMap<string, number>>();

function firstPositions(items: readonly Value[]): ReadonlyMap<string, number> {
  const remembered = positionsByList.get(items);
  if (remembered !== undefined) return remembered;
  const positions = new Map<string, number>();
  for (const [position, item] of items.entries()) {
    if (item.kind === "string" && !positions.has(item.value)) positions.set(item.value, position);
  }
  positionsByList.set(items, positions);
  return positions;
}

function wrappedElement<T>(items: readonly T[], index: NumberValue): T {
  machineInteger(index, 1);
  if (items.length === 0) throw new FunctionError("The list is empty, so it has no element to give.", 0);
  const small = toSafeInteger(index.value) ?? Number(wholeNumber(index.value, 1) % BigInt(items.length));
  return items.at(small % items.length) as T;
}

function commonListType(keys: Value, searched: Value): Type {
  const type = unify([keys.type, searched.type]);
  if (type === undefined) throw keysDiffer();
  return type;
}

function keysDiffer(): FunctionError {
  return new FunctionError('The elements of "keys" and "searchset" must have the same type.', 2);
}

function matchKeys(values: ListValue, givenKeys: ListValue, givenSearched: ListValue): Value {
  const type = commonListType(givenKeys, givenSearched);
  if (values.items.length !== givenKeys.items.length) {
    throw new FunctionError('"values" and "keys" must have the same length.', 1);
  }
  const keys = tryConvert(givenKeys, type);
  const searched = tryConvert(givenSearched, type);
  if (keys?.kind !== "list" || searched?.kind !== "list") throw keysDiffer();
  if (searched.items.length === 0 || keys.items.length === 0) return listValue(values.type.element, []);
  if (![values, keys, searched].every(isWhollyKnown)) return unknownValue(values.type);
  const wanted = new ValueIndex();
  for (const key of searched.items) wanted.add(key);
  const matches = values.items.filter((_, index) => wanted.has(keys.items[index] as Value));
  return listValue(values.type.element, matches);
}

function onlyElementType(list: Value): Type {
  const { type } = list;
  if (type.kind === "list" || type.kind === "set") return type.element;
  if (type.kind !== "tuple") throw wrongType("a list, a set or a tuple", list, 0);
  if (type.elements.length > 1) throw tooManyElements();
  return type.elements[0] ?? DYNAMIC;
}

function tooManyElements(): FunctionError {
  return new FunctionError("The collection must have one element or none, but it has more.", 0);
}
