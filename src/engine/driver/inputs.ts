// The inputs of a block that the driver runs.

import type { Ignored } from "../../terraform/change/ignore-changes.ts";
import type { Complain } from "../../terraform/conform.ts";
import { conform } from "../../terraform/conform.ts";
import type { Body, Field } from "../../terraform/schema.ts";
import { absentValue, isSingle, withoutWriteOnly, withSchemaMarks } from "../../terraform/schema.ts";
import { objectValue, tupleValue } from "../../values/build.ts";
import { isMapping, isSequence } from "../../values/inspect.ts";
import { deepUnmarked, unmarked, withMarks } from "../../values/marking.ts";
import { isSecret, SENSITIVE } from "../../values/marks.ts";
import { areIdentical, withChangedMembers } from "../../values/paths.ts";
import { typesEqual } from "../../values/type-relations.ts";
import type { Value } from "../../values/value.ts";
import type { CallbackAddress, Properties } from "../monitor.ts";
import { storable } from "../storable.ts";
import type { Notes } from "./properties.ts";
import { fromProperties, jsonNote, jsonNoteIn, noteIn, toProperties } from "./properties.ts";
import type { Reads } from "./reads.ts";

/** What the host says of a block, for the present run alone. The driver takes it out before the inputs are stored. */
export interface HostNote {
  readonly callback: CallbackAddress;
  /** What the block is called in a question to the host. */
  readonly id: string;
  /** Its file and line. */
  readonly place: string;
  readonly preview: boolean;
  /** It has write-only or ephemeral values, which the driver must ask for. */
  readonly withholds?: boolean;
  /** It has a `name` argument, even if that is null. */
  readonly writesName?: boolean;
  readonly secretOutputs?: readonly string[];
  /** Its triggers have fired. */
  readonly mustReplace?: boolean;
  /** The host is to be told if the resource is to change. */
  readonly isWatched?: boolean;
}

/** A block as its provider is to see it. */
export interface Configuration {
  readonly config: Value;
  readonly ignored?: Ignored;
  /** The module's `provider_meta`. */
  readonly meta?: Value;
  readonly reads?: Reads;
}

/** Write-only arguments are left out. */
export function toInputs(
  { config, ignored = [], meta, reads = {} }: Configuration,
  schema: Body,
  notes: Notes = {},
): Map<string, Value> {
  return toProperties(writtenPart(withoutWriteOnly(config, schema), schema), schema.type, {
    ...notes,
    ignore: ignored.length > 0 ? jsonNote(ignored) : undefined,
    meta: meta && storable(meta),
    reads: Object.keys(reads).length > 0 ? jsonNote(reads) : undefined,
  });
}

export function fromInputs(inputs: Properties, schema: Body, complain: Complain): Configuration {
  return {
    config: conform(fromProperties(inputs), schema, complain),
    ignored: jsonNoteIn(inputs, "ignore"),
    meta: noteIn(inputs, "meta"),
    reads: jsonNoteIn(inputs, "reads"),
  };
}

export function hostNoteIn(inputs: Properties): HostNote | undefined {
  return jsonNoteIn(inputs, "host");
}

/** The object without the fields that are as if left out, and with the marks of the schema. `conform` undoes this. */
export function writtenPart(object: Value, body: Body, isBlock = true): Value {
  if (!isMapping(object)) return object;
  const written = [...body.fields.values()].flatMap((field): [string, Value][] => {
    const value = object.entries.get(field.name);
    const absent = absentValue(field);
    // An attribute's object must have each required attribute, even one that is null.
    const mayBeLeftOut = isBlock || !field.required;
    if (!value || (mayBeLeftOut && areIdentical(value, absent) && typesEqual(value.type, absent.type))) return [];
    return [[field.name, withMarks(withWrittenObjects(value, field), field.sensitive ? SENSITIVE : undefined)]];
  });
  return withMarks(objectValue(written), object.marks);
}

/** The objects may each be left with other attributes, so they make a tuple or an object and no collection. */
function withWrittenObjects(value: Value, { nested, type, isBlock = false }: Field): Value {
  if (!nested) return value;
  // A value whose type goes with it must stay of that type.
  if (type.kind === "dynamic") return withChangedMembers(value, (object) => withSchemaMarks(object, nested.body));
  if (isSingle(nested.nesting)) return writtenPart(value, nested.body, isBlock);
  const part = (object: Value): Value => writtenPart(object, nested.body, isBlock);
  if (isSequence(value)) return withMarks(tupleValue(value.items.map(part)), value.marks);
  if (!isMapping(value)) return value;
  return withMarks(objectValue(Array.from(value.entries, ([key, object]) => [key, part(object)])), value.marks);
}

/** The value with no origins, and sensitive wherever it is sensitive or ephemeral. */
export function withOnlySecrecy(value: Value): Value {
  if (isSecret(value.marks)) return withMarks(deepUnmarked(value), SENSITIVE);
  return withChangedMembers(unmarked(value), withOnlySecrecy);
}
