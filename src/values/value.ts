import type { Marks, ResourceIdentity } from "./marks.ts";
import type { Num } from "./number.ts";
import type { CapsuleType, CollectionType, ObjectType, PrimitiveType, TupleType, Type } from "./type.ts";

/** An immutable HCL value. Build one with the functions of `build.ts`, which keep the promises that each kind makes. */
export type Value =
  NullValue | UnknownValue | BoolValue | NumberValue | StringValue | SequenceValue | MappingValue | CapsuleValue;

interface Typed<T extends Type> {
  readonly type: T;
  /** This value's own marks. Its elements may have others. */
  readonly marks: Marks | undefined;
}

export interface NullValue extends Typed<Type> {
  readonly kind: "null";
}

export interface UnknownValue extends Typed<Type> {
  readonly kind: "unknown";
  readonly refinement: Refinement | undefined;
}

/** What is known about an unknown value. All bounds are inclusive, and hold unless the value is null. */
export interface Refinement {
  readonly notNull?: boolean;
  /** What a string starts with. It must be a prefix that later text cannot change: see `safePrefix`. */
  readonly prefix?: string;
  /** The least that a number may be. */
  readonly min?: Num;
  readonly max?: Num;
  /** The fewest elements that a list, a set or a map may have. */
  readonly minLength?: number;
  readonly maxLength?: number;
}

export interface BoolValue extends Typed<PrimitiveType> {
  readonly kind: "bool";
  readonly value: boolean;
}

export interface NumberValue extends Typed<PrimitiveType> {
  readonly kind: "number";
  readonly value: Num;
}

export interface StringValue extends Typed<PrimitiveType> {
  readonly kind: "string";
  /** In NFC. */
  readonly value: string;
}

export type SequenceValue = ListValue | SetValue | TupleValue;

export interface ListValue extends Typed<CollectionType> {
  readonly kind: "list";
  readonly items: readonly Value[];
}

export interface SetValue extends Typed<CollectionType> {
  readonly kind: "set";
  /** Distinct, in Terraform's order, and unmarked: their marks are the set's. */
  readonly items: readonly Value[];
}

export interface TupleValue extends Typed<TupleType> {
  readonly kind: "tuple";
  readonly items: readonly Value[];
}

export type MappingValue = MapValue | ObjectValue;

export interface MapValue extends Typed<CollectionType> {
  readonly kind: "map";
  /** Keys are in NFC, and in the order of their UTF-8 bytes. */
  readonly entries: ReadonlyMap<string, Value>;
}

export interface ObjectValue extends Typed<ObjectType> {
  readonly kind: "object";
  /** Keys are in NFC, and in the order of their UTF-8 bytes. */
  readonly entries: ReadonlyMap<string, Value>;
  /** Set when this object is a whole resource or module instance. It survives marking, but nothing derived has it. */
  readonly resource: ResourceIdentity | undefined;
}

export interface CapsuleValue extends Typed<CapsuleType> {
  readonly kind: "capsule";
  readonly content: CapsuleContent;
}

/** An asset has text, a path or a URI; an archive has a path, a URI or members. */
export type CapsuleContent =
  | { readonly from: "text" | "path" | "uri"; readonly source: string }
  | { readonly from: "members"; readonly members: ReadonlyMap<string, CapsuleValue> };
