import type { Defaults } from "../eval/type-defaults.ts";
import { objectValue, tupleValue } from "../values/build.ts";
import { isMapping, isSequence } from "../values/inspect.ts";
import { withMarks } from "../values/marking.ts";
import { DYNAMIC, type ObjectType, type Type } from "../values/type.ts";
import { distinctTypes } from "../values/type-relations.ts";
import type { Value } from "../values/value.ts";
import { isFieldName, pulumiNames } from "./names.ts";

/** An HCL type as a package shows it. The schema and the renaming of values both follow it, so they cannot differ. */
export type ExposedType =
  | { readonly kind: "string" | "number" | "bool" | "dynamic" | "asset" | "archive" | "provider or settings" }
  | { readonly kind: "array" | "map"; readonly element: ExposedType }
  | ExposedObject;

export interface ExposedObject {
  readonly kind: "object";
  readonly fields: readonly Field[];
}

export interface Field {
  readonly name: string;
  readonly pulumiName: string;
  readonly type: ExposedType;
  /** The type that it has for an HCL program, where that differs. */
  readonly typeInHcl?: ExposedType;
  readonly required: boolean;
  readonly default?: Value;
  readonly description?: string;
  readonly deprecated?: string;
  readonly secret?: boolean;
}

/** A field that has a Pulumi name only if the author has chosen one. */
export type FieldDraft = Omit<Field, "pulumiName"> & { readonly pulumiName?: string };

export function exposedObject(drafts: readonly FieldDraft[]): ExposedObject {
  const names = pulumiNames(drafts.map(({ name }) => name));
  const fields = drafts.map((draft) => ({
    ...draft,
    pulumiName: draft.pulumiName ?? names.get(draft.name) ?? draft.name,
  }));
  return { kind: "object", fields };
}

/**
 * How a package shows an HCL type. Any attribute of an output may be null, so only those of an input are ever required.
 */
export function exposedType(type: Type, role: "input" | "output", defaults?: Defaults): ExposedType {
  switch (type.kind) {
    case "capsule":
      return { kind: type.name };
    case "list":
    case "set":
      return { kind: "array", element: exposedType(type.element, role, defaults?.element) };
    case "map":
      return { kind: "map", element: exposedType(type.element, role, defaults?.element) };
    case "tuple":
      return { kind: "array", element: exposedType(commonType(type.elements), role) };
    case "object":
      return exposedAttributes(type, role, defaults);
    default:
      return { kind: type.kind };
  }
}

function exposedAttributes(type: ObjectType, role: "input" | "output", defaults: Defaults | undefined): ExposedType {
  const attributes = [...type.attributes];
  if (attributes.length === 0 || !attributes.every(([name]) => isFieldName(name))) {
    return { kind: "map", element: exposedType(commonType(type.attributes.values()), role) };
  }
  return exposedObject(
    attributes.map(([name, attribute]) => ({
      name,
      type: exposedType(attribute, role, defaults?.members?.get(name)),
      required: role === "input" && !type.optional?.has(name),
      default: defaults?.values?.get(name),
    })),
  );
}

function commonType(types: Iterable<Type>): Type {
  const [first = DYNAMIC, second] = distinctTypes(types);
  return second === undefined ? first : DYNAMIC;
}

/** Which of a field's two names a value has, and which it gets. */
export interface Renaming {
  readonly from: "name" | "pulumiName";
  readonly to: "name" | "pulumiName";
}

export const TO_HCL: Renaming = { from: "pulumiName", to: "name" };
export const TO_PULUMI: Renaming = { from: "name", to: "pulumiName" };

/** Renames an object's keys between HCL's names and Pulumi's, at any depth. Keys that the type does not name stay. */
export function renameFields(
  entries: ReadonlyMap<string, Value>,
  { fields }: ExposedObject,
  renaming: Renaming,
): Map<string, Value> {
  const byKey = new Map(fields.map((field) => [field[renaming.from], field]));
  return new Map(
    Array.from(entries, ([key, value]) => {
      const field = byKey.get(key);
      return field ? [field[renaming.to], rename(value, field.type, renaming)] : [key, value];
    }),
  );
}

/** A value that does not fit its type is left for the variable's conversion to report. */
function rename(value: Value, type: ExposedType, renaming: Renaming): Value {
  if (!hasFields(type)) return value;
  let renamed: Value | undefined;
  if (type.kind === "array" && isSequence(value)) {
    renamed = tupleValue(value.items.map((item) => rename(item, type.element, renaming)));
  } else if (type.kind === "map" && isMapping(value)) {
    renamed = objectValue(Array.from(value.entries, ([key, item]) => [key, rename(item, type.element, renaming)]));
  } else if (type.kind === "object" && isMapping(value)) {
    renamed = objectValue(renameFields(value.entries, type, renaming));
  }
  return renamed ? withMarks(renamed, value.marks) : value;
}

export function hasFields(type: ExposedType): boolean {
  return "element" in type ? hasFields(type.element) : type.kind === "object";
}
