// A Terraform provider's schemas as a Pulumi package schema, for the CLI and for other languages.
// Every property has the name and the nesting under which the driver takes and stores it.

import type { Body, Field, Schema } from "../terraform/schema.ts";
import { isReadOnly, isSingle } from "../terraform/schema.ts";
import { remembered } from "../values/memoize.ts";
import type { Type } from "../values/type.ts";
import type { Parameterization } from "./descriptor.ts";
import type { ProviderSchemas } from "./provider-schemas.ts";
import type { ObjectSpec, PluginSpec, PropertySpec, TypeSpec } from "./spec.ts";
import { hasRequiredName } from "./terraform-package.ts";
import { pascalCase, TerraformTokens, tokenNamed } from "./terraform-tokens.ts";

const ANY: TypeSpec = { $ref: "pulumi.json#/Any" };
const PRIMITIVES = { string: "string", number: "number", bool: "boolean" } as const;
const SDK_LANGUAGES = ["csharp", "go", "nodejs", "python"];

/** In other languages these are the resource's ID and URN, whatever attributes it has. */
const RESOURCE_KEYS = ["id", "urn"];

/** A nested type is named after no more than this many fields, since some SDKs make a file of that name. */
const MOST_NAME_PARTS = 3;

/** Whether Pulumi's schema can have a property of this name. */
function isPropertyName(name: string): boolean {
  return name !== "pulumi" && /[a-z]/i.test(name);
}

/** The JSON of the schema of the package that a parameter makes of the driver's plugin. */
export function terraformPackageSchema(
  baseProvider: PluginSpec,
  { name, version, value }: Parameterization,
  source: string,
  schemas: ProviderSchemas,
): string {
  const tokens = new TerraformTokens(name, schemas);
  const membersOf = (kind: "resources" | "dataSources"): [string, Schema][] =>
    schemas.names(kind).flatMap((type): [string, Schema][] => {
      const schema = schemas.find(kind, type);
      return schema ? [[tokens.tokenOf(kind, type), schema]] : [];
    });
  const [resources, functions] = [membersOf("resources"), membersOf("dataSources")];
  const types = new NamedTypes(
    name,
    [...resources, ...functions].map(([token]) => token),
  );
  const described = (members: [string, Schema][], describe: (schema: Schema, writer: TypeWriter) => object): object =>
    Object.fromEntries(members.map(([token, schema]) => [token, describe(schema, new TypeWriter(types, token))]));
  // The engine has a `version` of its own among the settings. One that is required may come from the environment.
  const { properties: settings } = new TypeWriter(types, "Provider").object(
    fieldsOf(schemas.settings).filter((field) => field.name !== "version"),
    () => false,
  );
  return JSON.stringify({
    name,
    version,
    description: `The Terraform provider ${source}.`,
    meta: { moduleFormat: "(.*)(?:/[^/]*)", supportPack: true },
    parameterization: {
      baseProvider,
      parameter: Buffer.from(value).toString("base64"),
    },
    language: Object.fromEntries(SDK_LANGUAGES.map((language) => [language, { respectSchemaVersion: true }])),
    config: { variables: settings },
    provider: { inputProperties: settings, properties: withoutKeys(settings, RESOURCE_KEYS) },
    resources: described(resources, resourceSpec),
    functions: described(functions, functionSpec),
    types: Object.fromEntries(types.specs),
  });
}

function resourceSpec(schema: Schema, writer: TypeWriter): object {
  const fields = fieldsOf(schema);
  const isMadeUp = (field: Field): boolean => field.name === "name" && hasRequiredName(schema);
  const inputs = writer.object(argumentsAmong(fields), (field) => isRequired(field) && !isMadeUp(field));
  const stored = fields.filter(({ name, writeOnly }) => !writeOnly && !RESOURCE_KEYS.includes(name));
  return {
    description: schema.description,
    inputProperties: inputs.properties,
    requiredInputs: inputs.required,
    ...writer.object(stored, isAlwaysSet),
    stateInputs: { type: "object", ...writer.object(stored, () => false) },
  };
}

function functionSpec(schema: Schema, writer: TypeWriter): object {
  const fields = fieldsOf(schema);
  return {
    description: schema.description,
    inputs: { type: "object", ...writer.object(argumentsAmong(fields), isRequired) },
    outputs: { type: "object", ...writer.object(fields, isAlwaysSet) },
  };
}

function fieldsOf({ fields }: Body): Field[] {
  return [...fields.values()].filter(({ name }) => isPropertyName(name));
}

function argumentsAmong(fields: readonly Field[]): Field[] {
  return fields.filter((field) => !isReadOnly(field));
}

function isRequired({ required, minItems = 0 }: Field): boolean {
  return required === true || minItems > 0;
}

function isAlwaysSet(field: Field): boolean {
  const { computed, isBlock, nested } = field;
  return isRequired(field) || computed === true || (isBlock === true && nested?.nesting !== "single");
}

function withoutKeys(properties: ObjectSpec["properties"] = {}, keys: readonly string[]): object {
  return Object.fromEntries(Object.entries(properties).filter(([name]) => !keys.includes(name)));
}

function memberOf(token: string): string {
  return pascalCase(token.slice(token.lastIndexOf(":") + 1));
}

/** The object types of a package. */
class NamedTypes {
  readonly specs = new Map<string, object>();
  readonly #packageName: string;
  /** In lower case, as Pulumi compares tokens. */
  readonly #taken: Set<string>;

  /** SDKs name classes after each of the `members`, and no type may have one of those names. */
  constructor(packageName: string, members: readonly string[]) {
    const classes = ["Provider", ...members.map(memberOf)].flatMap((name) =>
      ["", "Args", "State", "Result"].map((suffix) => name + suffix),
    );
    this.#packageName = packageName;
    this.#taken = new Set(classes.map((name) => name.toLowerCase()));
  }

  /** Gives its token. */
  add(wanted: string, spec: ObjectSpec): string {
    let name = wanted;
    for (let variant = 2; this.#taken.has(name.toLowerCase()); variant++) name = `${wanted}V${variant}`;
    this.#taken.add(name.toLowerCase());
    const token = tokenNamed(this.#packageName, name);
    this.specs.set(token, { type: "object", ...spec });
    return token;
  }
}

/**
 * Writes the types of one resource or function. Objects that are alike share a type: a provider spells out a recursive
 * type level by level, which makes thousands of copies of a few objects.
 */
class TypeWriter {
  readonly #types: NamedTypes;
  readonly #owner: string;
  /** By the JSON of the type. */
  readonly #tokens = new Map<string, string>();
  readonly #fields = new Map<Field, TypeSpec>();

  constructor(types: NamedTypes, ownerToken: string) {
    this.#types = types;
    this.#owner = memberOf(ownerToken);
  }

  object(fields: readonly Field[], requires: (field: Field) => boolean, path: readonly string[] = []): ObjectSpec {
    const properties = fields.map((field): [string, PropertySpec & Pick<Field, "description">] => [
      field.name,
      {
        ...remembered(this.#fields, field, () => this.#field(field, [...path, field.name])),
        description: field.description || undefined,
        // An SDK then keeps a write-only value out of the engine's logs too.
        secret: field.sensitive || field.writeOnly || undefined,
      },
    ]);
    const required = fields.filter(requires).map(({ name }) => name);
    return { properties: Object.fromEntries(properties), required: required.length > 0 ? required : undefined };
  }

  #field({ nested, type }: Field, path: readonly string[]): TypeSpec {
    if (!nested) return this.#type(type, path);
    const object = this.#named(fieldsOf(nested.body), path);
    return isSingle(nested.nesting) ? object : collectionOf(nested.nesting, object);
  }

  #type(type: Type, path: readonly string[]): TypeSpec {
    switch (type.kind) {
      case "string":
      case "number":
      case "bool":
        return { type: PRIMITIVES[type.kind] };
      case "list":
      case "set":
      case "map":
        return collectionOf(type.kind, this.#type(type.element, path));
      case "tuple":
        return collectionOf("list", ANY);
      case "object": {
        const fields = Array.from(type.attributes, ([name, member]) => ({ name, type: member }));
        return fields.every(({ name }) => isPropertyName(name)) ? this.#named(fields, path) : collectionOf("map", ANY);
      }
      default:
        return ANY;
    }
  }

  #named(fields: readonly Field[], path: readonly string[]): TypeSpec {
    const spec = this.object(fields, isRequired, path);
    const words = path.slice(-MOST_NAME_PARTS).map((name) => pascalCase(name.replace(/\W/g, "_")));
    const token = remembered(this.#tokens, JSON.stringify(spec), () =>
      this.#types.add(this.#owner + words.join(""), spec),
    );
    return { $ref: `#/types/${token}` };
  }
}

function collectionOf(kind: "list" | "set" | "map", element: TypeSpec): TypeSpec {
  return kind === "map" ? { type: "object", additionalProperties: element } : { type: "array", items: element };
}
