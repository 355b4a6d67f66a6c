import type { Attribute, Block, Nesting, Parameter, ProviderSchema } from "../terraform/protocol.ts";
import { DYNAMIC, type Type } from "../values/type.ts";
import { type TypeJson, typeFromJson } from "../values/type-json.ts";
import { TERRAFORM_TYPES, type TerraformSchema } from "./mapping.ts";
import type { Dictionary } from "./spec.ts";

export interface ParameterSpec {
  readonly name: string;
  readonly type: TypeJson;
  readonly allowNull: boolean;
}

export interface SignatureSpec {
  readonly description: string;
  readonly parameters: readonly ParameterSpec[];
  readonly variadic?: ParameterSpec;
  readonly returns: TypeJson;
}

/** A provider's own schema, laid out as a mapping's `provider` is, with the signatures of its functions. */
export function printProviderSchema({ provider, resources, dataSources, functions }: ProviderSchema): Buffer {
  const document = {
    provider: {
      schema: fromBlock(provider.block),
      resources: dictionary(resources, ({ block }) => fromBlock(block)),
      dataSources: dictionary(dataSources, ({ block }) => fromBlock(block)),
    },
    functions: dictionary(
      functions,
      ({ summary, parameters, variadic, returns }): SignatureSpec => ({
        description: summary,
        parameters: parameters.map(fromParameter),
        variadic: variadic && fromParameter(variadic),
        returns: typeOf(returns),
      }),
    ),
  };
  return Buffer.from(JSON.stringify(document));
}

function dictionary<T, U>(entries: Iterable<readonly [string, T]>, convert: (item: T) => U): Dictionary<U> {
  return Object.fromEntries(Array.from(entries, ([name, item]) => [name, convert(item)]));
}

function typeOf({ type }: { readonly type: Uint8Array }): TypeJson {
  return JSON.parse(Buffer.from(type).toString());
}

function fromParameter(parameter: Parameter): ParameterSpec {
  return { name: parameter.name, type: typeOf(parameter), allowNull: parameter.allowNull };
}

function fromBlock({ attributes, blocks }: Block): Dictionary<TerraformSchema> {
  const nested = blocks.map(({ name, block, nesting, minItems, maxItems }) => {
    const schema = { ...nest(nesting, fromBlock(block)), isBlock: true, optional: minItems === 0, maxItems };
    return [name, schema] as const;
  });
  return { ...fromAttributes(attributes), ...Object.fromEntries(nested) };
}

function fromAttributes(attributes: readonly Attribute[]): Dictionary<TerraformSchema> {
  const schemas = attributes.map((attribute) => {
    const { name, nested, optional, computed } = attribute;
    const schema = nested
      ? nest(nested.nesting, fromAttributes(nested.attributes))
      : fromType(typeFromJson(typeOf(attribute)) ?? DYNAMIC, computed);
    return [name, { ...schema, isBlock: false, optional, computed }] as const;
  });
  return Object.fromEntries(schemas);
}

function nest(nesting: Nesting, resource: Dictionary<TerraformSchema>): TerraformSchema {
  if (nesting === "LIST") return { type: TERRAFORM_TYPES.list, element: { resource } };
  if (nesting === "SET") return { type: TERRAFORM_TYPES.set, element: { resource } };
  const object = { type: TERRAFORM_TYPES.map, element: { resource } };
  return nesting === "MAP" ? { type: TERRAFORM_TYPES.map, element: { schema: object } } : object;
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
