// From loosely typed values, as a program or a stack gives them, to exactly the object that a schema describes.

import { nullValue, objectValue, tupleValue, unknownValue } from "../values/build.ts";
import { ConversionError } from "../values/conversion-error.ts";
import { convert, tryConvert } from "../values/convert.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { isSecret } from "../values/marks.ts";
import { keyedMembersOf } from "../values/paths.ts";
import { lengthBounds } from "../values/refinement.ts";
import type { Type } from "../values/type.ts";
import { objectType } from "../values/type.ts";
import { describeType } from "../values/type-name.ts";
import { hasDynamicPart, isCollectionType, memberType } from "../values/type-relations.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";
import type { Body, Field } from "./schema.ts";
import { absentValue, isSingle } from "./schema.ts";

/** What is wrong with a part of a value. The text follows "The value of <path>", and quotes none of the value. */
export type Complain = (path: ValuePath, complaint: string) => void;

/**
 * Converts each field, and fills in those that are left out. Marks stay where they are, but rise to the top of a set.
 * A part that does not fit is complained of, and counts as left out.
 */
export function conform(given: Value, body: Body, complain: Complain): Value {
  return conformObject(given, body, [], complain, true);
}

function conformObject(given: Value, body: Body, path: ValuePath, complain: Complain, isBlock: boolean): Value {
  if (given.kind === "unknown") return withMarks(unknownValue(body.type), given.marks);
  if (!isMapping(given)) {
    if (given.kind !== "null") complain(path, `must be an object, but is ${describeType(given.type)}`);
    return withMarks(nullValue(body.type), given.marks);
  }
  // Terraform drops what an attribute's object has too much of, and modules pass such objects on.
  for (const [name, { kind }] of isBlock ? given.entries : []) {
    if (body.fields.has(name) || name === "//" || kind === "null") continue;
    if (isSecret(given.marks)) complain(path, "has a key that is not expected there");
    else complain([...path, name], "is not expected here");
  }
  const entries = new Map<string, Value>();
  for (const [name, field] of body.fields) {
    const value = given.entries.get(name);
    if (!value && field.required && !isBlock) complain(path, `needs the attribute "${name}"`);
    entries.set(name, conformField(value ?? nullValue(), field, [...path, name], complain));
  }
  return withMarks(objectValue(entries), given.marks);
}

function conformField(given: Value, field: Field, path: ValuePath, complain: Complain): Value {
  if (given.kind === "null" && (field.nested || given.type.kind === "dynamic"))
    return withMarks(absentValue(field), given.marks);
  if (!field.nested) return conformAttribute(given, field, path, complain);
  if (given.kind === "unknown") return withMarks(unknownValue(field.type), given.marks);
  const { nesting, body } = field.nested;
  const isBlock = field.isBlock === true;
  if (isSingle(nesting)) {
    // JSON may write a single block as a list of one.
    const only = isBlock && isSequence(given) && given.items.length < 2 ? (given.items[0] ?? nullValue()) : undefined;
    return only
      ? conformField(withMarks(only, given.marks), field, path, complain)
      : conformObject(given, body, path, complain, isBlock);
  }
  // Keys inside a secret are secret too, so a path ends there.
  const inside: Complain = isSecret(given.marks)
    ? (_, complaint) => complain(path, `has a part that ${complaint}`)
    : complain;
  const object = (member: Value, key: string | number): Value =>
    conformObject(member, body, [...path, key], inside, isBlock);
  const collection = nesting === "map" ? mapOf(given, field, object) : sequenceOf(given, field, object);
  if (!collection) {
    complain(path, `must be a ${nesting} of objects of one type`);
    return absentValue(field);
  }
  checkCount(collection, field, path, complain);
  return withMarks(collection, given.marks);
}

type ObjectConversion = (member: Value, key: string | number) => Value;

function mapOf(given: Value, { type }: Field, object: ObjectConversion): Value | undefined {
  if (!isMapping(given)) return undefined;
  return tryConvert(objectValue(Array.from(given.entries, ([key, member]) => [key, object(member, key)])), type);
}

/** One object stands for a list of one, as JSON and Pulumi's other languages write it. */
function sequenceOf(given: Value, { type, isBlock }: Field, object: ObjectConversion): Value | undefined {
  const items = isSequence(given) ? given.items : isBlock && isMapping(given) ? [given] : undefined;
  return items && tryConvert(tupleValue(items.map(object)), type);
}

function checkCount(
  collection: Value,
  { minItems = 0, maxItems = Infinity }: Field,
  path: ValuePath,
  complain: Complain,
): void {
  const { min, max } = lengthBounds(collection);
  const blocks = (count: number): string => (count === 1 ? "1 block" : `${count} blocks`);
  if (max < minItems) complain(path, `needs at least ${blocks(minItems)}`);
  if (min > maxItems) complain(path, `may have at most ${blocks(maxItems)}`);
}

function conformAttribute(given: Value, { type }: Field, path: ValuePath, complain: Complain): Value {
  const isOneOfMany =
    isMapping(given) && (type.kind === "list" || type.kind === "set") && type.element.kind === "object";
  try {
    const value = convert(isOneOfMany ? tupleValue([given]) : given, withOptionalAttributes(type));
    if (!holdsCapsule(value, type)) return value;
    complain(path, "cannot be an asset or an archive");
  } catch (cause) {
    if (!(cause instanceof ConversionError)) throw cause;
    complain([...path, ...cause.path], `does not fit: ${cause.problem}`);
  }
  return nullValue(type);
}

function holdsCapsule(value: Value, type: Type): boolean {
  if (value.kind === "capsule") return true;
  return (
    hasDynamicPart(type) &&
    [...keyedMembersOf(value)].some(([key, member]) => holdsCapsule(member, memberType(type, key)))
  );
}

const lenientTypes = new WeakMap<Type, Type>();

/** An attribute that holds objects may be written as blocks, which leave out what they do not set. */
function withOptionalAttributes(type: Type): Type {
  if (!isCollectionType(type) && type.kind !== "object") return type;
  let lenient = lenientTypes.get(type);
  if (!lenient) {
    lenient = isCollectionType(type)
      ? { kind: type.kind, element: withOptionalAttributes(type.element) }
      : objectType(
          new Map(Array.from(type.attributes, ([name, member]) => [name, withOptionalAttributes(member)])),
          new Set(type.attributes.keys()),
        );
    lenientTypes.set(type, lenient);
  }
  return lenient;
}
