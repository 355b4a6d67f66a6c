import { countValue, listValue, mapValue, numberValue, setValue, unknownValue } from "./build.ts";
import { isMapping, isSequence, isWhollyKnown } from "./inspect.ts";
import { withMarks } from "./marking.ts";
import { compareNumbers, fromBigInt, fromCount, isInfinite, type Num } from "./number.ts";
import { numbersEqual } from "./number-text.ts";
import { normalizeText } from "./text.ts";
import { NUMBER, type Type } from "./type.ts";
import type { Refinement, Value } from "./value.ts";

export interface Bounds<T> {
  readonly min: T;
  readonly max: T;
}

/**
 * Adds facts to an unknown of a known type, and leaves any other value as it is. The result is known when the facts
 * leave one choice: a list that is not null and has two elements is a known list of two unknowns.
 */
export function refine(value: Value, facts: Refinement): Value {
  if (value.kind !== "unknown" || value.type.kind === "dynamic") return value;
  const refinement = value.refinement === undefined ? facts : combined(value.refinement, facts);
  const only = refinement.notNull ? onlyChoice(value.type, refinement) : undefined;
  return only === undefined ? { ...value, refinement } : withMarks(only, value.marks);
}

const NOT_NULL: Refinement = { notNull: true };

export function refineNotNull(value: Value): Value {
  return refine(value, NOT_NULL);
}

/** An unknown that will not be null, as the result of most operations is. */
export function unknownNotNull(type: Type): Value {
  return refineNotNull(unknownValue(type));
}

function combined(a: Refinement, b: Refinement): Refinement {
  return {
    notNull: a.notNull || b.notNull,
    prefix: tighter(a.prefix, b.prefix, (x, y) => x.length > y.length),
    min: tighter(a.min, b.min, (x, y) => compareNumbers(x, y) > 0),
    max: tighter(a.max, b.max, (x, y) => compareNumbers(x, y) < 0),
    minLength: tighter(a.minLength, b.minLength, (x, y) => x > y),
    maxLength: tighter(a.maxLength, b.maxLength, (x, y) => x < y),
  };
}

function tighter<T>(a: T | undefined, b: T | undefined, beats: (a: T, b: T) => boolean): T | undefined {
  return a !== undefined && (b === undefined || beats(a, b)) ? a : b;
}

function onlyChoice(type: Type, { min, max, minLength = 0, maxLength }: Refinement): Value | undefined {
  if (type.kind === "number") {
    const isFixed = min !== undefined && max !== undefined && !isInfinite(min) && numbersEqual(min, max);
    return isFixed ? numberValue(min) : undefined;
  }
  if (minLength !== maxLength) return undefined;
  const unknowns = (element: Type): Value[] => new Array<Value>(minLength).fill(unknownValue(element));
  if (type.kind === "list") return listValue(type.element, unknowns(type.element));
  if (type.kind === "set" && minLength <= 1) return setValue(type.element, unknowns(type.element));
  return type.kind === "map" && minLength === 0 ? mapValue(type.element, []) : undefined;
}

export function isNeverNull(value: Value): boolean {
  return value.kind === "unknown" ? value.refinement?.notNull === true : value.kind !== "null";
}

/** The least and the most that a number, known or not, may be. They are infinite where nothing is known. */
export function numberBounds(value: Value): Bounds<Num> {
  if (value.kind === "number") return { min: value.value, max: value.value };
  const refinement = value.kind === "unknown" ? value.refinement : undefined;
  return { min: refinement?.min ?? -Infinity, max: refinement?.max ?? Infinity };
}

/**
 * The fewest and the most members that a collection or a structure, known or not, may have.
 * Unknown members of a set may turn out to be the same.
 */
export function lengthBounds(value: Value): Bounds<number> {
  if (isMapping(value)) return exactly(value.entries.size);
  if (value.kind === "set" && !isWhollyKnown(value)) return { min: 1, max: value.items.length };
  if (isSequence(value)) return exactly(value.items.length);
  if (value.type.kind === "tuple") return exactly(value.type.elements.length);
  if (value.type.kind === "object") return exactly(value.type.attributes.size);
  const refinement = value.kind === "unknown" ? value.refinement : undefined;
  return { min: refinement?.minLength ?? 0, max: refinement?.maxLength ?? Infinity };
}

function exactly(length: number): Bounds<number> {
  return { min: length, max: length };
}

const LONGEST_COLLECTION = fromBigInt(2n ** 63n - 1n);

/** The number of members, or an unknown within the bounds of that number. It has the value's own marks. */
export function lengthOf(value: Value): Value {
  const { min, max } = lengthBounds(value);
  if (min === max) return withMarks(countValue(min), value.marks);
  const facts = { notNull: true, min: fromCount(min), max: max === Infinity ? LONGEST_COLLECTION : fromCount(max) };
  return withMarks(refine(unknownValue(NUMBER), facts), value.marks);
}

const ENDS_IN_DELIMITER = /[-_:;/\\,.(){}[\]|?!~ \t@#$%^&*+"']$/;
const ASCII = /^[ -~]*$/;

/** The start of `text` that stays as it is whatever follows: its last character could combine with an accent. */
export function safePrefix(text: string): string {
  const prefix = normalizeText(text);
  if (ENDS_IN_DELIMITER.test(prefix)) return prefix;
  if (ASCII.test(prefix)) return prefix.slice(0, -1);
  return prefix.slice(0, new Intl.Segmenter().segment(prefix).containing(prefix.length - 1)?.index);
}
