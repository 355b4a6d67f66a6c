// A Terraform object as Pulumi's properties: its attributes under their own names, and notes under one reserved key.
// This is a stored format, which docs/stored-formats.md describes.

import { containerJson, toTerraformJson } from "../../terraform/json.ts";
import { nullValue, numberValue, objectValue, stringValue } from "../../values/build.ts";
import { tryConvert } from "../../values/convert.ts";
import { hasDynamicType, isMapping, isSequence } from "../../values/inspect.ts";
import { deepMarks, withMarks } from "../../values/marking.ts";
import { isSecret, SENSITIVE } from "../../values/marks.ts";
import { toDouble } from "../../values/number.ts";
import { keyedMembersOf, memberAt, withChangedMembers } from "../../values/paths.ts";
import { unicodeEscape } from "../../values/text.ts";
import type { Type } from "../../values/type.ts";
import { DYNAMIC, NUMBER } from "../../values/type.ts";
import { typeFromJson, typeToJson } from "../../values/type-json.ts";
import { memberType } from "../../values/type-relations.ts";
import type { Value } from "../../values/value.ts";
import type { Properties } from "../monitor.ts";
import { EngineError } from "../monitor.ts";
import { fitsDouble, restored, storable } from "../storable.ts";

export const RESERVED_KEY = "__hcl";
const FORMAT = 1;

/** A note that is undefined is left out. */
export type Notes = Readonly<Record<string, Value | undefined>>;

/**
 * What JSON does not tell of a value, laid out as the value is: `LONG_NUMBER` where text stands for a number, and the
 * text of cty's type JSON where the schema says `any`.
 */
type Hint = string | { readonly [key: string]: Hint };

const LONG_NUMBER = "number";

export function toProperties(object: Value, type: Type, notes: Notes = {}): Map<string, Value> {
  const hint = hintFor(object, type);
  const types =
    hint === undefined ? undefined : withMarks(jsonNote(hint), showsSecret(hint, object) ? SENSITIVE : undefined);
  return withNotes(attributesOf(storable(object)), { ...notes, types });
}

/** The object in the properties. Only its schema can say which of its tuples and objects are lists, sets and maps. */
export function fromProperties(properties: Properties): Value {
  return withHint(bareObject(properties), jsonNoteIn(properties, "types"));
}

/** The object as Terraform's state has it. This takes no schema, since the one that it was stored by may be gone. */
export function stateJson(properties: Properties): string {
  const json = (value: Value, hint: Hint | undefined): string => {
    if (typeof hint === "string")
      return toTerraformJson(withHint(value, hint), hint === LONG_NUMBER ? NUMBER : DYNAMIC);
    if (!isSequence(value) && !isMapping(value))
      return value.kind === "null" ? "null" : toTerraformJson(value, value.type);
    return containerJson(value, (member, key) => json(member, partOf(hint, key)));
  };
  return json(bareObject(properties), jsonNoteIn(properties, "types"));
}

function bareObject(properties: Properties): Value {
  return restored(objectValue([...properties].filter(([name]) => name !== RESERVED_KEY)), DYNAMIC);
}

function hintFor(value: Value, type: Type): Hint | undefined {
  if (type.kind === "dynamic") return hasDynamicType(value) ? undefined : JSON.stringify(typeToJson(value.type));
  if (value.kind === "number") return fitsDouble(value) ? undefined : LONG_NUMBER;
  const parts: [string | number, Hint][] = [];
  for (const [key, member] of keyedMembersOf(value)) {
    const hint = hintFor(member, memberType(type, key));
    if (hint !== undefined) parts.push([key, hint]);
  }
  return parts.length === 0 ? undefined : Object.fromEntries(parts);
}

/** A hint has the keys of the value that it is for. */
function showsSecret(hint: Hint, value: Value): boolean {
  if (typeof hint === "string") return hint !== LONG_NUMBER && isSecret(deepMarks(value));
  if (isSecret(value.marks)) return true;
  return [...keyedMembersOf(value)].some(([key, member]) => {
    const part = partOf(hint, key);
    return part !== undefined && showsSecret(part, member);
  });
}

function withHint(value: Value, hint: Hint | undefined): Value {
  if (hint === undefined) return value;
  if (typeof hint !== "string") return withChangedMembers(value, (member, key) => withHint(member, partOf(hint, key)));
  return tryConvert(value, hint === LONG_NUMBER ? NUMBER : (typeFromJson(JSON.parse(hint)) ?? DYNAMIC)) ?? value;
}

function partOf(hint: Hint | undefined, key: string | number): Hint | undefined {
  return typeof hint === "object" && Object.hasOwn(hint, key) ? hint[key] : undefined;
}

/** Whether the properties are in this format. Throws if they are in a later one, which would be misread. */
export function isDriverForm(properties: Properties): boolean {
  refuseNewerFormat(noteIn(properties, "format"), FORMAT);
  return properties.has(RESERVED_KEY);
}

export function refuseNewerFormat(format: Value | undefined, known: number): void {
  if (format?.kind !== "number" || toDouble(format.value) <= known) return;
  throw new EngineError("The stack was written by a newer version of pulumi-hcl. Upgrade pulumi-hcl to use it.", false);
}

/** The same properties with more notes. */
export function withNotes(properties: Properties, notes: Notes): Map<string, Value> {
  const all = attributesOf(properties.get(RESERVED_KEY) ?? nullValue()).set("format", numberValue(FORMAT));
  for (const [name, note] of Object.entries(notes)) if (note) all.set(name, note);
  return new Map(properties).set(RESERVED_KEY, objectValue(all));
}

export function onlyNotes(notes: Notes): Map<string, Value> {
  return withNotes(new Map(), notes);
}

export function noteIn(properties: Properties, name: string): Value | undefined {
  return memberAt(properties.get(RESERVED_KEY), name);
}

export function textNoteIn(properties: Properties, name: string): string | undefined {
  const note = noteIn(properties, name);
  return note?.kind === "string" ? note.value : undefined;
}

/** The text is ASCII, since a string value is normalized and JSON is not. */
export function jsonNote(content: unknown): Value {
  return stringValue(JSON.stringify(content).replace(/[^ -~]/g, unicodeEscape));
}

export function jsonNoteIn<Content>(properties: Properties, name: string): Content | undefined {
  const text = textNoteIn(properties, name);
  return text === undefined ? undefined : (JSON.parse(text) as Content);
}

/** The attributes of an object, each with the marks of the whole. */
export function attributesOf(object: Value): Map<string, Value> {
  return new Map(Array.from(keyedMembersOf(object), ([name, value]) => [String(name), withMarks(value, object.marks)]));
}
