// The attributes that a provider would compute, as a mock makes them up.

import { createHash } from "node:crypto";
import type { Body } from "../../terraform/schema.ts";
import { withChangedFields, withChangedObjects } from "../../terraform/schema.ts";
import {
  boolValue,
  listValue,
  mapValue,
  nullValue,
  numberValue,
  objectValue,
  setValue,
  stringValue,
  tupleValue,
  unknownValue,
} from "../../values/build.ts";
import { tryConvert } from "../../values/convert.ts";
import { isMapping, isSequence } from "../../values/inspect.ts";
import { withMarks } from "../../values/marking.ts";
import { isSecret } from "../../values/marks.ts";
import { memberAt } from "../../values/paths.ts";
import type { Type } from "../../values/type.ts";
import { describeType } from "../../values/type-name.ts";
import type { Value } from "../../values/value.ts";

const LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789";
const TEXT_LENGTH = 8;

/** Where computed attributes come from. */
export interface Source {
  /** An object that gives some of them. A nested block has one object for all its instances. */
  readonly given: Value | undefined;
  /** The same seed gives the same strings, so that an apply keeps what its plan has shown. */
  readonly seed: string;
  /** Makes the error for a given value that does not fit. */
  misfit(path: string, problem: string): Error;
}

/** The object with an unknown for each computed attribute that is not set. */
export function withUnknownComputed(object: Value, body: Body): Value {
  return withChangedFields(object, body, (value, field) =>
    field.computed && value.kind === "null"
      ? unknownValue(field.type)
      : withChangedObjects(value, field, withUnknownComputed),
  );
}

/** The object with a value for each computed attribute that is not set: the given one, or else a made-up one. */
export function withComputed(object: Value, body: Body, source: Source, path = ""): Value {
  const { given } = source;
  if (given && given.kind !== "null" && !isMapping(given)) {
    throw source.misfit(path, `it must be an object${path && ", which stands for every block of this name"}`);
  }
  return withChangedFields(object, body, (value, field) => {
    const place = path ? `${path}.${field.name}` : field.name;
    const member = memberAt(given, field.name);
    const inner = { ...source, given: member && withMarks(member, given?.marks), seed: `${source.seed}.${field.name}` };
    if (field.computed && value.kind === "null") return filled(field.type, inner, place);
    if (!field.nested || !hasComputed(field.nested.body)) return value;
    return withChangedObjects(value, field, (each, body, key) =>
      withComputed(each, body, { ...inner, seed: `${inner.seed}[${key}]` }, place),
    );
  });
}

function hasComputed({ fields }: Body): boolean {
  return [...fields.values()].some(({ computed, nested }) => computed || (nested && hasComputed(nested.body)));
}

/** The given value as one of the type, with whatever its objects lack made up. */
function filled(type: Type, source: Source, path: string): Value {
  const { given, seed } = source;
  if (!given) return madeUp(type, seed);
  const inner = (type: Type, member: Value | undefined, key: string | number): Value =>
    filled(type, { ...source, given: member, seed: `${seed}.${key}` }, isSecret(given.marks) ? path : `${path}.${key}`);
  let value = given;
  if (type.kind === "object" && isMapping(given)) {
    value = objectValue(
      Array.from(type.attributes, ([name, each]) => [name, inner(each, given.entries.get(name), name)]),
    );
  } else if (type.kind === "map" && isMapping(given)) {
    value = objectValue(Array.from(given.entries, ([key, member]) => [key, inner(type.element, member, key)]));
  } else if ((type.kind === "list" || type.kind === "set") && isSequence(given)) {
    value = tupleValue(given.items.map((item, at) => inner(type.element, item, at)));
  }
  const converted = tryConvert(value, type);
  if (converted) return withMarks(converted, given.marks);
  throw source.misfit(path, `it must be ${describeType(type)}, not ${describeType(given.type)}`);
}

export function madeUp(type: Type, seed: string): Value {
  switch (type.kind) {
    case "string": {
      const bytes = createHash("sha256").update(seed).digest().subarray(0, TEXT_LENGTH);
      return stringValue(Array.from(bytes, (byte) => LETTERS[byte % LETTERS.length]).join(""));
    }
    case "number":
      return numberValue(0);
    case "bool":
      return boolValue(false);
    case "list":
      return listValue(type.element, []);
    case "set":
      return setValue(type.element, []);
    case "map":
      return mapValue(type.element, []);
    case "object":
      return objectValue(Array.from(type.attributes, ([name, each]) => [name, madeUp(each, `${seed}.${name}`)]));
    default:
      return nullValue(type);
  }
}
