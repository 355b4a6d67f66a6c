export type Type = PrimitiveType | DynamicType | CollectionType | TupleType | ObjectType | CapsuleType;

export interface PrimitiveType {
  readonly kind: "string" | "number" | "bool";
}

/** `any` in a constraint; in a value, a type that is not known yet or that a bare `null` never had. */
export interface DynamicType {
  readonly kind: "dynamic";
}

export interface CollectionType {
  readonly kind: "list" | "set" | "map";
  readonly element: Type;
}

export interface TupleType {
  readonly kind: "tuple";
  readonly elements: readonly Type[];
}

export interface ObjectType {
  readonly kind: "object";
  readonly attributes: ReadonlyMap<string, Type>;
  /** Only in a constraint: the attributes that a value may leave out. */
  readonly optional?: ReadonlySet<string>;
}

/** A value that HCL can pass around but not look into. */
export interface CapsuleType {
  readonly kind: "capsule";
  readonly name: "asset" | "archive";
}

export const STRING: PrimitiveType = { kind: "string" };
export const NUMBER: PrimitiveType = { kind: "number" };
export const BOOL: PrimitiveType = { kind: "bool" };
export const DYNAMIC: DynamicType = { kind: "dynamic" };
export const ASSET: CapsuleType = { kind: "capsule", name: "asset" };
export const ARCHIVE: CapsuleType = { kind: "capsule", name: "archive" };

export function listType(element: Type): CollectionType {
  return { kind: "list", element };
}

export function setType(element: Type): CollectionType {
  return { kind: "set", element };
}

export function mapType(element: Type): CollectionType {
  return { kind: "map", element };
}

export function tupleType(elements: readonly Type[]): TupleType {
  return { kind: "tuple", elements };
}

export function objectType(attributes: ReadonlyMap<string, Type>, optional?: ReadonlySet<string>): ObjectType {
  return { kind: "object", attributes, optional };
}
