// A provider's schema. Attributes and nested blocks obey nearly the same rules, so both are a `Field`.

import { listValue, mapValue, nullValue, objectValue, setValue, tupleValue } from "../values/build.ts";
import { withMarks } from "../values/marking.ts";
import { SENSITIVE } from "../values/marks.ts";
import { withChangedMembers } from "../values/paths.ts";
import type { ObjectType, Type } from "../values/type.ts";
import { DYNAMIC, objectType } from "../values/type.ts";
import type { TypeJson } from "../values/type-json.ts";
import { typeFromJson } from "../values/type-json.ts";
import { hasDynamicPart } from "../values/type-relations.ts";
import type { ValuePath } from "../values/unify.ts";
import type { Value } from "../values/value.ts";

export type Nesting = "single" | "group" | "list" | "set" | "map";

interface Traits {
  readonly name: string;
  readonly description?: string;
  readonly isBlock?: boolean;
  readonly required?: boolean;
  readonly optional?: boolean;
  readonly computed?: boolean;
  readonly sensitive?: boolean;
  readonly writeOnly?: boolean;
  readonly minItems?: number;
  readonly maxItems?: number;
}

/** A field as JSON holds it: with a type, or with nested fields. */
export interface FieldSpec extends Traits {
  readonly type?: TypeJson;
  readonly nesting?: Nesting;
  readonly fields?: readonly FieldSpec[];
}

/** A resource type, a data source or a provider's settings, as JSON holds them. */
export interface SchemaSpec {
  readonly version?: number;
  readonly description?: string;
  readonly fields: readonly FieldSpec[];
  readonly identity?: SchemaSpec;
}

/** An attribute or a nested block. */
export interface Field extends Traits {
  /** The type of its value on the wire. */
  readonly type: Type;
  /** Present for a nested block and for an attribute of a nested type. */
  readonly nested?: { readonly nesting: Nesting; readonly body: Body };
}

/** The fields of an object. */
export interface Body {
  readonly fields: ReadonlyMap<string, Field>;
  readonly type: ObjectType;
}

/** A resource type, a data source, an ephemeral resource or a provider's settings. */
export interface Schema extends Body {
  /** As a program writes it: `aws_vpc`. */
  readonly name: string;
  readonly version: number;
  readonly description?: string;
  /** What identifies a resource's object, where the provider says. */
  readonly identity?: Schema;
}

export function readSchema(name: string, { version = 0, description, fields, identity }: SchemaSpec): Schema {
  return { ...readFields(fields), name, version, description, identity: identity && readSchema(name, identity) };
}

function readFields(specs: readonly FieldSpec[]): Body {
  const fields = new Map(specs.map((spec) => [spec.name, readField(spec)]));
  return { fields, type: objectType(new Map(Array.from(fields, ([name, { type }]) => [name, type]))) };
}

function readField({ type, nesting, fields = [], ...traits }: FieldSpec): Field {
  if (!nesting) return { ...traits, type: typeFromJson(type) ?? DYNAMIC };
  const body = readFields(fields);
  const nested = { nesting, body };
  if (isSingle(nesting)) return { ...traits, nested, type: body.type };
  // Blocks that may each have another type make a tuple or an object, which only `any` describes.
  const mayDiffer = traits.isBlock && nesting !== "set" && hasDynamicPart(body.type);
  return { ...traits, nested, type: mayDiffer ? DYNAMIC : { kind: nesting, element: body.type } };
}

/** Whether a field of this nesting holds one object, and not a collection of them. */
export function isSingle(nesting: Nesting): nesting is "single" | "group" {
  return nesting === "single" || nesting === "group";
}

/** What a field is when nothing is written for it: null, or no blocks. */
export function absentValue({ isBlock, nested, type }: Field): Value {
  if (!isBlock || !nested || nested.nesting === "single") return nullValue(type);
  if (nested.nesting === "group") return emptyObject(nested.body);
  if (nested.nesting === "map") return type.kind === "map" ? mapValue(type.element, []) : objectValue([]);
  if (type.kind === "set") return setValue(type.element, []);
  return type.kind === "list" ? listValue(type.element, []) : tupleValue([]);
}

/** The object that an empty block stands for. */
function emptyObject({ fields }: Body): Value {
  return objectValue(Array.from(fields, ([name, field]) => [name, absentValue(field)]));
}

/** Changes each field of a known object. A null or an unknown stays as it is. */
export function withChangedFields(object: Value, body: Body, change: (value: Value, field: Field) => Value): Value {
  return withChangedMembers(object, (value, name) => {
    const field = body.fields.get(String(name));
    return field ? change(value, field) : value;
  });
}

/** Changes each object that a nested field holds. The key is absent where it holds just one. */
export function withChangedObjects(
  value: Value,
  { nested }: Field,
  change: (object: Value, body: Body, key?: string | number) => Value,
): Value {
  if (!nested) return value;
  if (isSingle(nested.nesting)) return change(value, nested.body);
  return withChangedMembers(value, (object, key) => change(object, nested.body, key));
}

/** Changes the value of each field that the test picks, at any depth. */
function withPickedFields(
  object: Value,
  body: Body,
  picks: (field: Field) => boolean | undefined,
  change: (value: Value, field: Field) => Value,
): Value {
  if (!hasField(body, picks)) return object;
  return withChangedFields(object, body, (value, field) =>
    picks(field)
      ? change(value, field)
      : withChangedObjects(value, field, (inner, innerBody) => withPickedFields(inner, innerBody, picks, change)),
  );
}

function hasField({ fields }: Body, picks: (field: Field) => boolean | undefined): boolean {
  for (const field of fields.values())
    if (picks(field) || (field.nested && hasField(field.nested.body, picks))) return true;
  return false;
}

/** The innermost field that a path goes through. */
export function fieldAt(body: Body, path: ValuePath): Field | undefined {
  const field = body.fields.get(String(path[0]));
  if (!field?.nested) return field;
  return fieldAt(field.nested.body, path.slice(isSingle(field.nested.nesting) ? 1 : 2)) ?? field;
}

/** Marks all that the schema calls sensitive. */
export function withSchemaMarks(object: Value, body: Body): Value {
  return withPickedFields(
    object,
    body,
    ({ sensitive }) => sensitive,
    (value) => withMarks(value, SENSITIVE),
  );
}

/** The object as state may hold it: every write-only argument is null. */
export function withoutWriteOnly(object: Value, body: Body): Value {
  return withPickedFields(
    object,
    body,
    ({ writeOnly }) => writeOnly,
    (_, { type }) => nullValue(type),
  );
}

export function isReadOnly({ computed, optional, required }: Field): boolean {
  return computed === true && !optional && !required;
}
