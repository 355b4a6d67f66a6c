import {
  FALSE,
  listValue,
  mapValue,
  nullValue,
  numberValue,
  objectValue,
  setValue,
  stringValue,
  TRUE,
  tupleValue,
  unknownValue,
} from "./build.ts";
import { ConversionError } from "./conversion-error.ts";
import { convertAbsent } from "./convert-absent.ts";
import { isMapping, isSequence, isWhollyKnown } from "./inspect.ts";
import { LimitError } from "./limits.ts";
import { originOnly, unmarked, withMarks } from "./marking.ts";
import { readingOf } from "./marks.ts";
import { numberText, parseNumber } from "./number-text.ts";
import { contentsOf } from "./representation.ts";
import { type CollectionType, DYNAMIC, listType, type ObjectType, type Type } from "./type.ts";
import {
  distinctTypes,
  hasDynamicPart,
  isCollectionType,
  isPrimitiveType,
  typesEqual,
  withoutOptional,
} from "./type-relations.ts";
import { elementTypeFor, findMismatch, MIXED_ELEMENTS, missingAttribute, unify } from "./unify.ts";
import type { MappingValue, SequenceValue, Value } from "./value.ts";

export { ConversionError };

/** Below this many values, converting again is cheaper than remembering. */
const WORTH_REMEMBERING = 32;
const REMEMBERED_CONVERSIONS = 4;

/** Converts as Terraform does for an argument or a variable, keeping marks. Throws a `ConversionError`. */
export function convert(value: Value, type: Type): Value {
  const result = attempt(value, type);
  if (result instanceof Failure) throw new ConversionError(value, result);
  return result;
}

/** Converts as Terraform does for an argument or a variable, keeping marks. Undefined if the value does not convert. */
export function tryConvert(value: Value, type: Type): Value | undefined {
  const result = attempt(value, type);
  return result instanceof Failure ? undefined : result;
}

/** Returned, not thrown: `try` and `can` make failing conversions common, and an exception is slow. */
class Failure {
  readonly path: (string | number)[];
  readonly problem: string;

  constructor(problem: string, path: readonly (string | number)[] = []) {
    this.problem = problem;
    this.path = [...path];
  }

  within(key: string | number): this {
    this.path.unshift(key);
    return this;
  }
}

/** A big value that each of many instances converts is converted once. */
function attempt(value: Value, type: Type): Value | Failure {
  if (type.kind === "dynamic") return value;
  if (type.kind === "list" && value.kind === "tuple" && value.items.length < WORTH_REMEMBERING) {
    // The commonest conversion of all, as for the argument of `join`, needs no look at types.
    const { element } = type;
    if (isPrimitiveType(element) && value.items.every(({ kind }) => kind === element.kind)) {
      return withMarks(listValue(element, value.items), value.marks);
    }
  }
  const contents = contentsOf(value);
  if (contents === undefined || contents.size < WORTH_REMEMBERING) return checkAndConvert(value, type);
  const remembered = contents.conversions?.find((conversion) => typesEqual(conversion.type, type));
  const result = remembered?.result ?? checkAndConvert(unmarked(value), type);
  if (result instanceof Failure) return result;
  if (remembered === undefined) {
    contents.conversions = [{ type, result }, ...(contents.conversions ?? [])].slice(0, REMEMBERED_CONVERSIONS);
  }
  return withMarks(result, value.marks);
}

function checkAndConvert(value: Value, type: Type): Value | Failure {
  if (type.kind === "dynamic" || value.type === type || typesEqual(value.type, withoutOptional(type))) return value;
  const mismatch = findMismatch(value.type, type);
  return mismatch === undefined ? convertMarked(value, type) : new Failure(mismatch.problem, mismatch.path);
}

// From here on the types are known to be convertible.

function convertMember(value: Value, type: Type): Value | Failure {
  const width = isSequence(value) ? value.items.length : isMapping(value) ? value.entries.size : 0;
  if (width >= WORTH_REMEMBERING) return attempt(value, type);
  return type.kind === "dynamic" || typesEqual(value.type, type) ? value : convertMarked(value, type);
}

function convertMarked(value: Value, type: Type): Value | Failure {
  const result = convertContent(value, type);
  return result instanceof Failure ? result : withMarks(result, value.marks);
}

function convertContent(value: Value, type: Type): Value | Failure {
  if (value.kind === "null" || value.kind === "unknown") return convertAbsent(value, type);
  if (value.kind === "string") return type.kind === "number" ? readNumber(value.value) : readBool(value.value);
  if (value.kind === "number") return stringValue(numberText(value.value));
  if (value.kind === "bool") return stringValue(String(value.value));
  if (isMapping(value) && type.kind === "object") return toObject(value, type);
  if (isMapping(value) && type.kind === "map") return toMap(value, type);
  if (isSequence(value) && isCollectionType(type)) return toListOrSet(value, type);
  if (value.kind !== "tuple" || type.kind !== "tuple") return unmarked(value);
  const items = convertItems(value.items, (at) => type.elements[at] ?? DYNAMIC);
  return items instanceof Failure ? items : tupleValue(items);
}

function readNumber(text: string): Value | Failure {
  try {
    const number = parseNumber(text);
    return number === undefined ? new Failure("a number is required, and this text is not one") : numberValue(number);
  } catch (thrown) {
    if (thrown instanceof LimitError) return new Failure("this number is too large or too small");
    throw thrown;
  }
}

function readBool(text: string): Value | Failure {
  if (text === "true" || text === "1") return TRUE;
  if (text === "false" || text === "0") return FALSE;
  return new Failure('a bool is required, and this text is neither "true" nor "false"');
}

function convertItems(items: readonly Value[], typeAt: (at: number) => Type): Value[] | Failure {
  const converted: Value[] = [];
  for (const item of items) {
    const result = convertMember(item, typeAt(converted.length));
    if (result instanceof Failure) return result.within(converted.length);
    converted.push(result);
  }
  return converted;
}

/** Most conversions of a collection make its null members anew, and so lose their sensitivity. */
function remakeNull(member: Value): Value {
  if (member.kind !== "null" || member.marks === undefined) return member;
  return withMarks(unmarked(member), originOnly(member.marks));
}

interface Elements {
  readonly type: Type;
  readonly items: readonly Value[];
}

/** Converts the members of a collection or a structure, and settles the type that they then share. */
function convertElements(from: Type, members: readonly Value[], to: CollectionType): Elements | Failure {
  const isStructure = from.kind === "tuple" || from.kind === "object";
  const wanted = (isStructure ? elementTypeFor(from, to) : undefined) ?? to.element;
  if (members.length === 0) {
    return {
      type: wanted.kind === "dynamic" && isCollectionType(from) ? from.element : withoutOptional(wanted),
      items: [],
    };
  }
  const items = convertItems(members, () => wanted);
  if (items instanceof Failure) return items;
  if (!hasDynamicPart(wanted)) return { type: withoutOptional(wanted), items };
  // Each member has filled in `any` in its own way. Only these conversions then look for a common type.
  const unifies =
    to.kind === "map" ? wanted.kind === "object" || isCollectionType(wanted) : to.kind === "list" && isStructure;
  if (!unifies) return withSharedType(items);
  const common = unify(items.map((item) => item.type));
  const unified = common === undefined ? new Failure(MIXED_ELEMENTS) : convertItems(items, () => common);
  return unified instanceof Failure ? unified : withSharedType(unified);
}

function withSharedType(items: readonly Value[]): Elements | Failure {
  const [type = DYNAMIC, other] = distinctTypes(items.map((item) => item.type)).filter(
    ({ kind }) => kind !== "dynamic",
  );
  return other === undefined ? { type, items } : new Failure(MIXED_ELEMENTS);
}

function toListOrSet(value: SequenceValue, type: CollectionType): Value | Failure {
  if (value.kind === "set" && type.kind === "list" && value.items.length > 1 && !isWhollyKnown(value)) {
    return unknownValue(listType(type.element.kind === "dynamic" ? value.type.element : withoutOptional(type.element)));
  }
  const elements = convertElements(value.type, value.items, type);
  if (elements instanceof Failure) return elements;
  if (type.kind === "set") return setValue(elements.type, elements.items.map(remakeNull));
  return listValue(elements.type, value.kind === "tuple" ? elements.items : elements.items.map(remakeNull));
}

function toMap(value: MappingValue, type: CollectionType): Value | Failure {
  const keys = [...value.entries.keys()];
  const elements = convertElements(value.type, [...value.entries.values()], type);
  if (elements instanceof Failure) {
    const [position, ...rest] = elements.path;
    return position === undefined ? elements : new Failure(elements.problem, [keys[Number(position)] ?? "", ...rest]);
  }
  return mapValue(
    elements.type,
    elements.items.map((item, at) => [keys[at] ?? "", item]),
  );
}

function toObject(value: MappingValue, type: ObjectType): Value | Failure {
  const entries = new Map<string, Value>();
  const resource = value.kind === "object" ? value.resource : undefined;
  const keepsAttributes = resource && [...value.entries.keys()].every((name) => type.attributes.has(name));
  for (const [name, wanted] of type.attributes) {
    const member = value.entries.get(name);
    if (member === undefined) {
      if (!type.optional?.has(name)) return new Failure(missingAttribute(name));
      entries.set(name, nullValue(withoutOptional(wanted)));
      continue;
    }
    // A map's element type need not suit an optional attribute, until the map turns out to have that key.
    const result = value.kind === "map" ? checkAndConvert(member, wanted) : convertMember(member, wanted);
    if (result instanceof Failure) return result.within(name);
    entries.set(name, withMarks(remakeNull(result), keepsAttributes ? undefined : readingOf(resource, name)));
  }
  return objectValue(entries, keepsAttributes ? resource : undefined);
}
