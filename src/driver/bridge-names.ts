// The names that Pulumi's bridge gives to attributes: in camel case, and in the plural for a list.

import { camelCase } from "../schema/names.ts";
import { pluralOf } from "../schema/plural.ts";
import type { Body, Field } from "../terraform/schema.ts";
import { isSingle } from "../terraform/schema.ts";
import { objectValue } from "../values/build.ts";
import { isMapping } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { withChangedMembers } from "../values/paths.ts";
import type { Type } from "../values/type.ts";
import { isCollectionType } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";

/** The field that a key stands for, in Terraform's spelling or in the bridge's. */
export function fieldNamed(key: string, { fields }: Body): Field | undefined {
  const all = [...fields.values()];
  const isMany = ({ type, maxItems }: Field): boolean =>
    (type.kind === "list" || type.kind === "set") && maxItems !== 1;
  return (
    fields.get(key) ??
    all.find(({ name }) => camelCase(name) === key) ??
    all.find((field) => isMany(field) && camelCase(pluralOf(field.name)) === key)
  );
}

/** The value of a field with Terraform's name for every attribute in it. The keys of maps stay as they are. */
export function withTerraformNames(value: Value, field: Field): Value {
  const nested = field.nested ?? objectsOfType(field.type);
  if (!nested) return value;
  const renamed = (object: Value): Value => objectWithTerraformNames(object, nested.body);
  // The bridge writes a list of at most one object as that object.
  const isOne = isSingle(nested.nesting) || (nested.nesting !== "map" && isMapping(value));
  return isOne ? renamed(value) : withChangedMembers(value, renamed);
}

/** An object with Terraform's name for every attribute in it. A key that names no attribute stays. */
export function objectWithTerraformNames(object: Value, body: Body): Value {
  if (!isMapping(object)) return object;
  const entries = Array.from(object.entries, ([key, member]): [string, Value] => {
    const field = fieldNamed(key, body);
    return field ? [field.name, withTerraformNames(member, field)] : [key, member];
  });
  return withMarks(objectValue(entries), object.marks);
}

function objectsOfType(type: Type): Field["nested"] {
  const element = isCollectionType(type) ? type.element : type;
  if (element.kind !== "object") return undefined;
  const fields = new Map(Array.from(element.attributes, ([name, member]) => [name, { name, type: member }]));
  return { nesting: isCollectionType(type) ? type.kind : "single", body: { fields, type: element } };
}
