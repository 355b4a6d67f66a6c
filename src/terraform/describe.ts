// What a provider says of itself, as plain data that JSON can hold.

import { compareText } from "../values/text.ts";
import type { TypeJson } from "../values/type-json.ts";
import type { Plugin } from "./plugin.ts";
import { PluginError } from "./plugin.ts";
import type {
  Capabilities,
  WireAttribute,
  WireBlock,
  WireNesting,
  WireParameter,
  WireSchema,
} from "./protocol-schema.ts";
import type { FieldSpec, Nesting, SchemaSpec } from "./schema.ts";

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

type ByName<Item> = Readonly<Record<string, Item>>;

export interface ProviderSpec {
  readonly capabilities: Capabilities;
  readonly settings: SchemaSpec;
  readonly providerMeta?: SchemaSpec;
  readonly resources: ByName<SchemaSpec>;
  readonly dataSources: ByName<SchemaSpec>;
  readonly ephemeralResources: ByName<SchemaSpec>;
  readonly functions: ByName<SignatureSpec>;
}

/** Asks a provider for all its schemas. Rejects with a `PluginError`. */
export async function describeProvider(plugin: Plugin): Promise<ProviderSpec> {
  const response = await plugin.call(({ getSchema }) => getSchema, {});
  const problem = response.diagnostics.find(({ severity }) => severity === "ERROR");
  if (problem) throw new PluginError("it could not give its schema", `${problem.summary}\n${problem.detail}`.trim());
  const identities = (await plugin.tryCall(({ getIdentitySchemas }) => getIdentitySchemas, {}))?.identities;
  const { capabilities, provider, providerMeta } = response;
  return {
    capabilities,
    settings: schemaSpec(provider),
    providerMeta: providerMeta && schemaSpec(providerMeta),
    resources: byName(response.resources, (schema, name) => {
      const identity = identities?.get(name);
      const fields = identity?.attributes.map((each) => ({ ...each, type: typeJson(each), optional: !each.required }));
      return { ...schemaSpec(schema), identity: identity && fields && { version: identity.version, fields } };
    }),
    dataSources: byName(response.dataSources, schemaSpec),
    ephemeralResources: byName(response.ephemeralResources, schemaSpec),
    functions: byName(response.functions, ({ summary, parameters, variadic, returns }) => ({
      description: summary,
      parameters: parameters.map(parameterSpec),
      variadic: variadic && parameterSpec(variadic),
      returns: typeJson(returns),
    })),
  };
}

function byName<From, To>(items: ReadonlyMap<string, From>, convert: (item: From, name: string) => To): ByName<To> {
  return Object.fromEntries(
    [...items].sort(([a], [b]) => compareText(a, b)).map(([name, item]) => [name, convert(item, name)]),
  );
}

function typeJson({ type }: { readonly type: Uint8Array }): TypeJson {
  return JSON.parse(Buffer.from(type).toString());
}

function parameterSpec(parameter: WireParameter): ParameterSpec {
  return { ...parameter, type: typeJson(parameter) };
}

function schemaSpec({ version, block }: WireSchema): SchemaSpec {
  return { version, description: block.description || undefined, fields: fieldSpecs(block) };
}

// What is false, zero or empty is left out, which halves the size of a large schema.

function fieldSpecs({ attributes, blocks }: WireBlock): FieldSpec[] {
  const nested = blocks.map(({ name, block, nesting, minItems, maxItems }) => ({
    name,
    description: block.description || undefined,
    isBlock: true,
    nesting: nestingOf(nesting),
    minItems: minItems || undefined,
    maxItems: maxItems || undefined,
    fields: fieldSpecs(block),
  }));
  return [...attributes.map(attributeSpec), ...nested];
}

function attributeSpec(attribute: WireAttribute): FieldSpec {
  const { name, nested } = attribute;
  return {
    name,
    description: attribute.description || undefined,
    type: nested ? undefined : typeJson(attribute),
    nesting: nested && nestingOf(nested.nesting),
    fields: nested?.attributes.map(attributeSpec),
    required: attribute.required || undefined,
    optional: attribute.optional || undefined,
    computed: attribute.computed || undefined,
    sensitive: attribute.sensitive || undefined,
    writeOnly: attribute.writeOnly || undefined,
  };
}

function nestingOf(nesting: WireNesting): Nesting {
  if (nesting === "INVALID" || nesting === "UNRECOGNIZED")
    throw new PluginError("its schema nests objects in an unknown way");
  return nesting.toLowerCase() as Nesting;
}
