import { remembered } from "../values/memoize.ts";
import type { Document } from "./index/document.ts";
import {
  elementOf,
  type Field,
  type Fields,
  fieldsByPulumiName,
  fieldsOf,
  isMaxItemsOne,
  isSequence,
  type NamedField,
  TERRAFORM_TYPES,
} from "./mapping.ts";
import { snakeCase } from "./names.ts";
import { replaceOnChangesPaths } from "./paths.ts";
import {
  ANY_SHAPE,
  type FunctionShape,
  lazyObjectShape,
  type ObjectShape,
  type PrimitiveShape,
  type Property,
  propertiesByPulumiName,
  type ResourceShape,
  type Shape,
} from "./shape.ts";
import type { FunctionSpec, NamedTypeSpec, ObjectSpec, PropertySpec, ResourceSpec, TypeSpec } from "./spec.ts";

const PRIMITIVES: ReadonlyMap<string | undefined, PrimitiveShape> = new Map([
  ["string", { kind: "string" }],
  ["number", { kind: "number" }],
  ["integer", { kind: "integer" }],
  ["boolean", { kind: "bool" }],
]);

/** Gives the reader of a package that this one refers to as `<name>/v<version>`. */
export type ImportedReader = (name: string) => ShapeReader;

/** Turns the entries of one schema into shapes, as they are needed. With `Fields`, names are Terraform's. */
export class ShapeReader {
  readonly #schema: Document;
  readonly #imported: ImportedReader;
  readonly #typeSpecs = new Map<string, NamedTypeSpec | undefined>();
  readonly #namedTypes = new Map<string, Shape>();

  constructor(schema: Document, imported: ImportedReader) {
    this.#schema = schema;
    this.#imported = imported;
  }

  resource(token: string, spec: ResourceSpec, fields?: Fields): ResourceShape {
    const methods = Object.entries(spec.methods ?? {}).flatMap(([name, method]) => {
      const methodSpec = this.#schema.get<FunctionSpec>("functions", method);
      return methodSpec ? [[snakeCase(name), this.function(method, methodSpec)] as const] : [];
    });
    const outputs = this.#object(spec, fields);
    return {
      token,
      description: spec.description,
      isComponent: spec.isComponent === true,
      inputs: this.#object({ properties: spec.inputProperties, required: spec.requiredInputs }, fields),
      outputs,
      stateInputs: this.#object(spec.stateInputs ?? { properties: spec.properties }, fields),
      secretOutputs: Object.entries(spec.properties ?? {}).flatMap(([name, { secret }]) => (secret ? [name] : [])),
      replaceOnChanges: this.#schema.hasReplaceOnChanges ? replaceOnChangesPaths(outputs) : [],
      aliases: (spec.aliases ?? []).flatMap((alias) => (typeof alias === "string" ? alias : (alias.type ?? []))),
      methods: new Map(methods),
    };
  }

  function(token: string, spec: FunctionSpec, fields?: Fields): FunctionShape {
    const { __self__: _receiver, ...properties } = spec.inputs?.properties ?? {};
    const inputs = this.#object({ properties, required: spec.inputs?.required }, fields);
    const result = spec.outputs ?? {};
    const isSingle = !result.properties && (result.type !== "object" || result.additionalProperties !== undefined);
    return {
      token,
      description: spec.description,
      inputs,
      outputs: this.#object(result, fields),
      returns: isSingle && (result.type || result.$ref || result.oneOf) ? this.#shape(result) : undefined,
      parameters: spec.multiArgumentInputs?.flatMap((name) => propertiesByPulumiName(inputs).get(name) ?? []),
    };
  }

  #object(spec: ObjectSpec, fields?: Fields, token?: string): ObjectShape {
    const isPartlyMapped = fields !== undefined && fields.schemas === undefined;
    const read = (): Property[] => {
      const specs = spec.properties ?? {};
      const mapped = fields ? fieldsByPulumiName(fields, specs) : new Map<string, NamedField>();
      const names = hclNames(Object.keys(specs), mapped);
      const required = new Set(spec.required);
      return Object.entries(specs).map(([pulumiName, property]) => {
        const field = mapped.get(pulumiName);
        const shape = this.#mappedShape(
          property.language?.hcl?.type ?? property,
          field ?? (isPartlyMapped ? {} : undefined),
        );
        return {
          name: names.get(pulumiName) ?? pulumiName,
          pulumiName,
          shape,
          ...traitsOf(property, shape, field),
          // A bridged type may serve as an output too, and then also requires what the provider computes.
          required: required.has(pulumiName) && !field?.schema?.computed && !field?.schema?.optional,
        };
      });
    };
    return lazyObjectShape(read, token, isPartlyMapped);
  }

  #mappedShape(spec: TypeSpec, field: Field | undefined): Shape {
    if (!field) return this.#shape(spec);
    const collection = field.schema?.type === TERRAFORM_TYPES.set ? "set" : "list";
    const element = elementOf(field);
    // The schema has the last word on whether a list is flattened, since the mapping may be of another version.
    const isSingle = spec.type === "array" ? isMaxItemsOne(field) && isSequence(element) : isFlattened(spec, field);
    if (isSingle) return { kind: "single", collection, element: this.#mappedShape(spec, element) };
    if (spec.type === "array") return { kind: collection, element: this.#mappedShape(spec.items ?? {}, element) };
    if (spec.type === "object" && !spec.$ref && spec.additionalProperties) {
      return { kind: "map", element: this.#mappedShape(spec.additionalProperties, element) };
    }
    if (spec.oneOf) return this.#union(spec, (member) => this.#mappedShape(member, field));
    const shape = this.#shape(spec);
    if (shape.kind === "asset" || shape.kind === "archive") {
      // The bridge's kinds are a file asset, a text asset, and then archives.
      return field.schema ? { ...shape, fromString: field.override?.asset?.Kind === 1 ? "text" : "path" } : shape;
    }
    // Pulumi's list of a Terraform attribute's values may lag behind, and the provider checks them anyway.
    if ("allowed" in shape && field.schema) return { kind: shape.kind };
    const named = shape.kind === "object" && this.#typeSpec(shape.token ?? "");
    return named ? this.#object(named, fieldsOf(field), shape.token) : shape;
  }

  #shape(spec: TypeSpec): Shape {
    if (spec.$ref) return this.#reference(spec.$ref, spec);
    if (spec.oneOf) return this.#union(spec, (member) => this.#shape(member));
    if (spec.type === "array") return { kind: "list", element: this.#shape(spec.items ?? {}) };
    if (spec.type === "object") {
      return { kind: "map", element: this.#shape(spec.additionalProperties ?? { type: "string" }) };
    }
    return PRIMITIVES.get(spec.type) ?? ANY_SHAPE;
  }

  #union({ oneOf = [], discriminator }: TypeSpec, read: (member: TypeSpec) => Shape): Shape {
    const choices = Object.entries(discriminator?.mapping ?? {});
    const tokens = new Map(choices.map(([value, target]) => [value, splitReference(target).token]));
    return {
      kind: "union",
      members: oneOf.map(read).flatMap((member) => (member.kind === "union" ? member.members : [member])),
      discriminator: discriminator && { pulumiName: discriminator.propertyName, tokens },
    };
  }

  #reference(reference: string, spec: TypeSpec): Shape {
    if (reference === "pulumi.json#/Asset") return { kind: "asset" };
    if (reference === "pulumi.json#/Archive") return { kind: "archive" };
    const { from, section, token } = splitReference(reference);
    if (section === "resources" || section === "provider") return { kind: "reference", token };
    if (section !== "types") return ANY_SHAPE;
    const isOwn = from === undefined || this.#schema.has("types", token);
    // A token that names no type stands for the primitive beside it.
    return (isOwn ? this : this.#imported(from)).#namedType(token) ?? PRIMITIVES.get(spec.type) ?? ANY_SHAPE;
  }

  /** Under a mapping, one type has a shape for each place that it is used in. */
  #typeSpec(token: string): NamedTypeSpec | undefined {
    return remembered(this.#typeSpecs, token, () => this.#schema.get("types", token));
  }

  #namedType(token: string): Shape | undefined {
    const known = this.#namedTypes.get(token);
    if (known) return known;
    const spec = this.#typeSpec(token);
    if (!spec) return undefined;
    const primitive = PRIMITIVES.get(spec.type);
    const shape = primitive
      ? { ...primitive, allowed: spec.enum?.map(({ value }) => value) }
      : this.#object(spec, undefined, token);
    this.#namedTypes.set(token, shape);
    return shape;
  }
}

function isFlattened(spec: TypeSpec, field: Field): boolean {
  if (isMaxItemsOne(field)) return true;
  return isSequence(field) && !spec.oneOf && !spec.$ref?.startsWith("pulumi.json#/");
}

/** The bridge would make up a name where a Terraform provider, whose own schema we have, needs none. */
function isUnnamedInTerraform({ schema, override }: Field): boolean {
  return override?.default?.autonamed === true && schema?.isBlock !== undefined && schema.optional === true;
}

function traitsOf(spec: PropertySpec, shape: Shape, field: Field | undefined): Partial<Property> {
  const schema = field?.schema;
  const isBlock = schema?.isBlock ?? (schema?.element?.resource !== undefined && !schema.computed);
  const isBlockList = isBlock && (shape.kind === "list" || shape.kind === "set");
  return {
    description: spec.description,
    secret: spec.secret,
    computed: schema && schema.computed === true,
    emptyWhenAbsent: shape.kind === "single" ? shape.element.kind === "object" : isBlockList,
    sendsNull: schema && field.override?.default && (isUnnamedInTerraform(field) ? "always" : "written"),
    replaceOnChanges: spec.replaceOnChanges,
    constant: spec.const,
    default: spec.default,
    defaultVariables: spec.defaultInfo?.environment,
    deprecated: spec.deprecationMessage,
  };
}

/** Where two properties would share an HCL name, the one that needs converting keeps its Pulumi name. */
function hclNames(pulumiNames: readonly string[], mapped: ReadonlyMap<string, NamedField>): Map<string, string> {
  const names = new Map(Array.from(mapped, ([pulumiName, { name }]) => [pulumiName, name]));
  const taken = new Set([...names.values(), ...pulumiNames.filter((name) => !names.has(name))]);
  // Fewer capitals first, so that `podIp` keeps `pod_ip` when a later version adds `podIP`.
  const unmapped = pulumiNames.filter((name) => !names.has(name)).sort((a, b) => (a < b ? 1 : -1));
  for (const pulumiName of unmapped) {
    const wanted = snakeCase(pulumiName);
    const name = taken.has(wanted) ? pulumiName : wanted;
    taken.add(name);
    names.set(pulumiName, name);
  }
  return names;
}

/** Reads `#/types/<token>` or `/aws/v6.0.0/schema.json#/resources/<token>`. A bare token is a type's. */
function splitReference(reference: string): { from?: string; section: string; token: string } {
  const [, document = "", section = "types", token = reference] = /^([^#]*)#\/([^/]*)\/?(.*)$/.exec(reference) ?? [];
  const from = /([^/]+\/v[^/]*)\/schema\.json$/.exec(document)?.[1];
  return { from, section, token: token.replace(/(?:%[0-9a-f]{2})+/gi, decodeURIComponent) };
}
