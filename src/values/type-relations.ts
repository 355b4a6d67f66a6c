import { compareText } from "./text.ts";
import {
  type CollectionType,
  DYNAMIC,
  type ObjectType,
  objectType,
  type TupleType,
  type Type,
  tupleType,
} from "./type.ts";

export function isPrimitiveType(type: Type): boolean {
  return type.kind === "string" || type.kind === "number" || type.kind === "bool";
}

export function isCollectionType(type: Type): type is CollectionType {
  return type.kind === "list" || type.kind === "set" || type.kind === "map";
}

/** A list, a set or a tuple. */
export function isSequenceType(type: Type): boolean {
  return type.kind === "list" || type.kind === "set" || type.kind === "tuple";
}

/** A map or an object. */
export function isMappingType(type: Type): boolean {
  return type.kind === "map" || type.kind === "object";
}

export function typesEqual(a: Type, b: Type): boolean {
  return a === b || (sameOptionalAttributes(a, b) && sameShape(a, b, typesEqual));
}

/** Whether `type` is what `constraint` describes, without any conversion. */
export function conformsTo(type: Type, constraint: Type): boolean {
  return type === constraint || constraint.kind === "dynamic" || sameShape(type, constraint, conformsTo);
}

function sameShape(a: Type, b: Type, partsMatch: (a: Type, b: Type) => boolean): boolean {
  if (a.kind !== b.kind) return false;
  if (isCollectionType(a) && isCollectionType(b)) return partsMatch(a.element, b.element);
  if (a.kind === "tuple" && b.kind === "tuple") {
    const others = b.elements;
    return a.elements.length === others.length && a.elements.every((type, at) => partsMatch(type, others[at] ?? type));
  }
  if (a.kind === "object" && b.kind === "object") {
    if (a.attributes.size !== b.attributes.size) return false;
    for (const [name, type] of a.attributes) {
      const other = b.attributes.get(name);
      if (other === undefined || !partsMatch(type, other)) return false;
    }
  }
  return a.kind !== "capsule" || (b.kind === "capsule" && a.name === b.name);
}

function sameOptionalAttributes(a: Type, b: Type): boolean {
  if (a.kind !== "object" || b.kind !== "object" || a.optional === b.optional) return true;
  const names = [...(a.optional ?? [])];
  return names.length === (b.optional?.size ?? 0) && names.every((name) => b.optional?.has(name));
}

/** Whether `any` appears in the type, at any depth. */
export function hasDynamicPart(type: Type): boolean {
  if (isCollectionType(type)) return hasDynamicPart(type.element);
  if (type.kind === "tuple" || type.kind === "object") return memberTypes(type).some(hasDynamicPart);
  return type.kind === "dynamic";
}

const memberTypesByType = new WeakMap<Type, readonly Type[]>();

/** The distinct types of the elements or attributes. Remembered, since a big tuple is asked once per instance. */
export function memberTypes(type: TupleType | ObjectType): readonly Type[] {
  const members = (): readonly Type[] =>
    distinctTypes(type.kind === "tuple" ? type.elements : type.attributes.values());
  if ((type.kind === "tuple" ? type.elements.length : type.attributes.size) < 16) return members();
  const known = memberTypesByType.get(type) ?? members();
  memberTypesByType.set(type, known);
  return known;
}

/** The types without repeats, in order of first appearance. */
export function distinctTypes(types: Iterable<Type>): Type[] {
  const distinct: Type[] = [];
  const fewEnoughToScan = 8;
  let laterKeys: Set<string> | undefined;
  next: for (const type of types) {
    for (let at = Math.min(distinct.length, fewEnoughToScan) - 1; at >= 0; at--) {
      if (typesEqual(type, distinct[at] ?? type)) continue next;
    }
    if (distinct.length >= fewEnoughToScan) {
      laterKeys ??= new Set();
      const key = typeKey(type);
      if (laterKeys.has(key)) continue;
      laterKeys.add(key);
    }
    distinct.push(type);
  }
  return distinct;
}

function typeKey(type: Type): string {
  if (isCollectionType(type)) return `${type.kind}(${typeKey(type.element)})`;
  if (type.kind === "tuple") return `[${type.elements.map(typeKey).join()}]`;
  if (type.kind !== "object") return type.kind === "capsule" ? type.name : type.kind;
  return `{${sortedAttributes(type).map(([name, member]) => JSON.stringify(name) + typeKey(member))}}`;
}

export function sortedAttributes(type: ObjectType): [string, Type][] {
  return [...type.attributes].sort(([a], [b]) => compareText(a, b));
}

const plainByConstraint = new WeakMap<Type, Type>();

/** The type of the values that a constraint gives: the same, with no attribute optional. */
export function withoutOptional(constraint: Type): Type {
  if (isCollectionType(constraint)) {
    const element = withoutOptional(constraint.element);
    return element === constraint.element ? constraint : { kind: constraint.kind, element };
  }
  if (constraint.kind !== "tuple" && constraint.kind !== "object") return constraint;
  let plain = plainByConstraint.get(constraint);
  if (plain === undefined) {
    plain = membersWithoutOptional(constraint);
    plainByConstraint.set(constraint, plain);
  }
  return plain;
}

function membersWithoutOptional(constraint: TupleType | ObjectType): Type {
  if (constraint.kind === "tuple") return tupleType(constraint.elements.map(withoutOptional));
  return objectType(new Map(Array.from(constraint.attributes, ([name, type]) => [name, withoutOptional(type)])));
}

/** The type of one member of a collection or a structure. Undefined where the type does not say. */
export function declaredMemberType(type: Type, key: string | number): Type | undefined {
  if (type.kind === "tuple") return type.elements[Number(key)];
  if (type.kind === "object") return type.attributes.get(String(key));
  return isCollectionType(type) ? type.element : undefined;
}

/** The same, but `any` where the type does not say. */
export function memberType(type: Type, key: string | number): Type {
  return declaredMemberType(type, key) ?? DYNAMIC;
}
