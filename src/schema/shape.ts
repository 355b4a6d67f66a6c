import type { Schema } from "../terraform/schema.ts";

/** What a value looks like on both sides: in HCL, and in Pulumi's property bags. */
export type Shape =
  PrimitiveShape | OpaqueShape | CollectionShape | SingleShape | ObjectShape | UnionShape | ReferenceShape;

export type Primitive = string | number | boolean;

export interface PrimitiveShape {
  readonly kind: "string" | "number" | "integer" | "bool";
  /** The values of an enum. */
  readonly allowed?: readonly Primitive[];
}

/** Passed through with no key renamed. */
export interface OpaqueShape {
  readonly kind: "any" | "asset" | "archive";
  /** Terraform has a string here: a file's path, or the content itself. */
  readonly fromString?: "path" | "text";
}

export interface CollectionShape {
  readonly kind: "list" | "set" | "map";
  readonly element: Shape;
  /** It has at most one item, which may be written without the brackets. */
  readonly takesItem?: boolean;
}

/** MaxItemsOne: in HCL a list or set of at most one item, in Pulumi that item. */
export interface SingleShape {
  readonly kind: "single";
  readonly collection: "list" | "set";
  readonly element: Shape;
}

export interface ObjectShape {
  readonly kind: "object";
  /** By HCL name. Read from the schema on first use, so a type may hold itself. */
  readonly properties: ReadonlyMap<string, Property>;
  /** The schema's token, when the object is a named type. */
  readonly token?: string;
  /** The object is under a mapping that lists only some of Terraform's names. */
  readonly isPartlyMapped?: boolean;
  /** As in Terraform, an object may have more keys than this, even one that is written out. They are left out. */
  readonly dropsExtraKeys?: boolean;
}

export interface UnionShape {
  readonly kind: "union";
  readonly members: readonly Shape[];
  /** The Pulumi name of the property that tells the members apart, and the token that each of its values picks. */
  readonly discriminator?: { readonly pulumiName: string; readonly tokens: ReadonlyMap<string, string> };
}

/** A whole resource, which travels as a reference. */
export interface ReferenceShape {
  readonly kind: "reference";
  readonly token: string;
}

export interface Property {
  readonly name: string;
  readonly pulumiName: string;
  readonly shape: Shape;
  readonly description?: string;
  readonly required?: boolean;
  readonly secret?: boolean;
  /** Whether the provider may fill it in. Only a Terraform schema tells. */
  readonly computed?: boolean;
  /** Terraform gives an empty collection for it, not null, when it is not set. */
  readonly emptyWhenAbsent?: boolean;
  /**
   * The bridge has a default of its own for it, such as a generated name, which only a null on the wire keeps out.
   * Says when one is sent: if the program writes it, or also if the argument is left out.
   */
  readonly sendsNull?: "written" | "always";
  readonly replaceOnChanges?: boolean;
  readonly constant?: Primitive;
  readonly default?: Primitive;
  /** Tried in order, ahead of `default`. */
  readonly defaultVariables?: readonly string[];
  /** The provider's advice, when the property is deprecated. */
  readonly deprecated?: string;
}

export interface ResourceShape {
  readonly token: string;
  readonly description?: string;
  /** Present when the driver runs it. */
  readonly terraform?: Schema;
  /** Built by its provider: a remote component. */
  readonly isComponent: boolean;
  readonly inputs: ObjectShape;
  /** Holds `id` or `urn` only where the provider has an attribute of its own by that name, which then wins. */
  readonly outputs: ObjectShape;
  /** What may be given beside the ID when an existing resource is read. */
  readonly stateInputs: ObjectShape;
  /** The Pulumi names of the outputs that are secret. */
  readonly secretOutputs: readonly string[];
  /** The paths that the schema asks every program to send as `replaceOnChanges`. */
  readonly replaceOnChanges: readonly string[];
  /** The tokens that this type had in earlier versions, to be sent as aliases. */
  readonly aliases: readonly string[];
  /** By HCL name. Their inputs leave out `__self__`. */
  readonly methods: ReadonlyMap<string, FunctionShape>;
}

export interface FunctionShape {
  readonly token: string;
  readonly description?: string;
  /** Present when the driver runs it. */
  readonly terraform?: Schema;
  readonly inputs: ObjectShape;
  /** Empty when the function `returns` one value. */
  readonly outputs: ObjectShape;
  /** The shape of a result that is no object of outputs. `resultFromPulumi` reads both kinds. */
  readonly returns?: Shape;
  /** The inputs in order, for a function that is called in an expression. */
  readonly parameters?: readonly Property[];
  /** The last parameter is a list that takes all remaining arguments. */
  readonly variadic?: boolean;
}

export const ANY_SHAPE: OpaqueShape = { kind: "any" };
export const STRING_SHAPE: PrimitiveShape = { kind: "string" };
export const NUMBER_SHAPE: PrimitiveShape = { kind: "number" };
export const BOOL_SHAPE: PrimitiveShape = { kind: "bool" };

/** A shape for a built-in. A property's Pulumi name is its HCL name unless it is given. */
export function objectShape(
  properties: readonly (Omit<Property, "pulumiName"> & { readonly pulumiName?: string })[],
): ObjectShape {
  return {
    kind: "object",
    properties: new Map(properties.map((property) => [property.name, { pulumiName: property.name, ...property }])),
  };
}

export function lazyObjectShape(read: () => Iterable<Property>, token?: string, isPartlyMapped?: boolean): ObjectShape {
  let properties: ReadonlyMap<string, Property> | undefined;
  return {
    kind: "object",
    token,
    isPartlyMapped,
    get properties(): ReadonlyMap<string, Property> {
      properties ??= new Map(Array.from(read(), (property) => [property.name, property]));
      return properties;
    },
  };
}

/** Whether its names and types are those of a Terraform schema. */
export function isTerraformObject(shape: ObjectShape): boolean {
  return [...shape.properties.values()].some(({ computed }) => computed !== undefined);
}

const byPulumiName = new WeakMap<ObjectShape, ReadonlyMap<string, Property>>();

export function propertiesByPulumiName(shape: ObjectShape): ReadonlyMap<string, Property> {
  let properties = byPulumiName.get(shape);
  if (!properties) {
    properties = new Map(Array.from(shape.properties.values(), (property) => [property.pulumiName, property]));
    byPulumiName.set(shape, properties);
  }
  return properties;
}
