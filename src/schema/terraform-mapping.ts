import type { ProviderSpec } from "../terraform/describe.ts";
import type { FieldSpec, Nesting } from "../terraform/schema.ts";
import { DYNAMIC, type Type } from "../values/type.ts";
import { typeFromJson } from "../values/type-json.ts";
import { TERRAFORM_TYPES, type TerraformSchema } from "./mapping.ts";
import type { Dictionary } from "./spec.ts";

/** A provider's own schema, laid out as a mapping's `provider` is, with the signatures of its functions. */
export function printProviderSchema({ settings, resources, dataSources, functions }: ProviderSpec): Buffer {
  const fromAll = (schemas: ProviderSpec["resources"]): object =>
    dictionary(Object.entries(schemas), ({ fields }) => fromFields(fields));
  const provider = {
    schema: fromFields(settings.fields),
    resources: fromAll(resources),
    dataSources: fromAll(dataSources),
  };
  return Buffer.from(JSON.stringify({ provider, functions }));
}

function fromFields(fields: readonly FieldSpec[]): Dictionary<TerraformSchema> {
  return dictionary(
    fields.map((field) => [field.name, field] as const),
    fromField,
  );
}

function fromField(field: FieldSpec): TerraformSchema {
  const { nesting, optional = false, computed = false, minItems = 0, maxItems = 0 } = field;
  const schema = nesting
    ? nest(nesting, fromFields(field.fields ?? []))
    : fromType(typeFromJson(field.type) ?? DYNAMIC, computed);
  return field.isBlock
    ? { ...schema, isBlock: true, optional: minItems === 0, maxItems }
    : { ...schema, isBlock: false, optional, computed };
}

function nest(nesting: Nesting, resource: Dictionary<TerraformSchema>): TerraformSchema {
  if (nesting === "list" || nesting === "set") return { type: TERRAFORM_TYPES[nesting], element: { resource } };
  const object = { type: TERRAFORM_TYPES.map, element: { resource } };
  return nesting === "map" ? { type: TERRAFORM_TYPES.map, element: { schema: object } } : object;
}

function dictionary<T, U>(entries: Iterable<readonly [string, T]>, convert: (item: T) => U): Dictionary<U> {
  return Object.fromEntries(Array.from(entries, ([name, item]) => [name, convert(item)]));
}

/** Which primitive a value is, Pulumi's schema says too. */
function fromType(type: Type, computed: boolean): TerraformSchema {
  if ("element" in type)
    return { type: TERRAFORM_TYPES[type.kind], element: { schema: fromType(type.element, computed) } };
  if (type.kind !== "object") return { type: TERRAFORM_TYPES.other };
  const traits = { isBlock: false, optional: true, computed };
  const resource = dictionary(type.attributes, (member) => ({ ...fromType(member, computed), ...traits }));
  return { type: TERRAFORM_TYPES.map, element: { resource } };
}
