import type { Primitive } from "../schema/shape.ts";
import type { PropertySpec, TypeSpec } from "../schema/spec.ts";
import { toDouble } from "../values/number.ts";
import { numberText } from "../values/number-text.ts";
import type { ExposedObject, ExposedType, Field } from "./exposed-type.ts";
import type { PackageIdentity } from "./layout.ts";
import { pascalCase } from "./names.ts";
import type { Signature } from "./signature.ts";

export interface DescribedComponent extends Signature {
  readonly module: string;
  readonly name: string;
}

interface ObjectSchema {
  readonly type: "object";
  readonly properties: Record<string, PropertySpec & { readonly description?: string }>;
  readonly required?: readonly string[];
}

const SIMPLE_TYPES = {
  string: { type: "string" },
  number: { type: "number" },
  bool: { type: "boolean" },
  dynamic: { $ref: "pulumi.json#/Any" },
  asset: { $ref: "pulumi.json#/Asset" },
  archive: { $ref: "pulumi.json#/Archive" },
  "provider or settings": {
    oneOf: [{ $ref: "#/provider" }, { type: "object", additionalProperties: { $ref: "pulumi.json#/Any" } }],
  },
} as const;

const SDK_LANGUAGES = ["csharp", "go", "nodejs", "python"];

/** Pulumi's package schema, as JSON. */
export function packageSchema(
  { name, version, description, parameterization }: PackageIdentity,
  components: readonly DescribedComponent[],
): string {
  const types = new Map<string, ObjectSchema>();
  const resources = components.map((component) => {
    const prefix = `${name}:${component.module}:`;
    const writer = new TypeWriter(prefix, component.name, types);
    const inputs = writer.object(component.inputs, "");
    const resource = {
      isComponent: true,
      inputProperties: inputs.properties,
      requiredInputs: inputs.required,
      ...writer.object(component.outputs, ""),
    };
    return [prefix + component.name, resource];
  });
  return JSON.stringify({
    name,
    version,
    description,
    meta: parameterization && { supportPack: true },
    parameterization,
    resources: Object.fromEntries(resources),
    types: Object.fromEntries(types),
    language: Object.fromEntries(SDK_LANGUAGES.map((language) => [language, { respectSchemaVersion: true }])),
  });
}

/** Writes the types of one component. An object becomes a named type, called after the path that leads to it. */
class TypeWriter {
  readonly #prefix: string;
  readonly #componentName: string;
  readonly #types: Map<string, ObjectSchema>;
  /** The definition of each name, in lower case since Pulumi compares tokens so. SDKs take the first ones. */
  readonly #definitions: Map<string, string>;

  constructor(prefix: string, componentName: string, types: Map<string, ObjectSchema>) {
    this.#prefix = prefix;
    this.#componentName = componentName;
    this.#types = types;
    const taken = [componentName, pascalCase(componentName), "provider"].flatMap((name) => [name, `${name}Args`]);
    this.#definitions = new Map(taken.map((name) => [name.toLowerCase(), ""]));
  }

  object({ fields }: ExposedObject, path: string): ObjectSchema {
    const properties = fields.map((field) => {
      const property = {
        ...this.#type(field.type, path + pascalCase(field.name)),
        description: field.description,
        default: primitiveDefault(field),
        deprecationMessage: field.deprecated,
        secret: field.secret || undefined,
        language: field.typeInHcl && { hcl: { type: this.#type(field.typeInHcl, path) } },
      };
      return [field.pulumiName, property];
    });
    const required = fields.filter((field) => field.required).map((field) => field.pulumiName);
    return {
      type: "object",
      properties: Object.fromEntries(properties),
      required: required.length > 0 ? required.sort() : undefined,
    };
  }

  #type(type: ExposedType, path: string): TypeSpec {
    switch (type.kind) {
      case "array":
        return { type: "array", items: this.#type(type.element, `${path}Item`) };
      case "map":
        return { type: "object", additionalProperties: this.#type(type.element, `${path}Value`) };
      case "object":
        return { $ref: `#/types/${this.#define(this.object(type, path), path)}` };
      default:
        return SIMPLE_TYPES[type.kind];
    }
  }

  #define(schema: ObjectSchema, path: string): string {
    const definition = JSON.stringify(schema);
    for (let attempt = 0; ; attempt++) {
      const name = attempt === 0 ? path : `${pascalCase(this.#componentName)}${path}${attempt > 1 ? attempt : ""}`;
      const claim = name + definition;
      if ((this.#definitions.get(name.toLowerCase()) ?? claim) !== claim) continue;
      this.#definitions.set(name.toLowerCase(), claim);
      this.#types.set(this.#prefix + name, schema);
      return this.#prefix + name;
    }
  }
}

/** SDKs send a schema's default as if the caller had, so one that JSON would round is left to the component. */
function primitiveDefault({ default: value, type }: Field): Primitive | undefined {
  if (value?.kind !== type.kind) return undefined;
  if (value.kind === "string" || value.kind === "bool") return value.value;
  if (value.kind !== "number") return undefined;
  const double = toDouble(value.value);
  return String(double) === numberText(value.value) ? double : undefined;
}
