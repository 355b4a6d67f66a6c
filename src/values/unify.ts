import { goQuote } from "./text.ts";
import {
  type CollectionType,
  DYNAMIC,
  type ObjectType,
  objectType,
  type TupleType,
  type Type,
  tupleType,
} from "./type.ts";
import { describeType } from "./type-name.ts";
import { preferredFirst } from "./type-preference.ts";
import { distinctTypes, isCollectionType, isPrimitiveType, memberType, memberTypes } from "./type-relations.ts";

// Unification and convertibility are defined in terms of each other, so they share this file.

/** Attribute names, map keys and positions, from the outside in. */
export type ValuePath = readonly (string | number)[];

/** Why no value of one type converts to another. */
export interface Mismatch {
  readonly path: ValuePath;
  /** A clause without a full stop. It names nothing but types and the wanted type's attributes. */
  readonly problem: string;
}

/** The type that all of `types` convert to, if there is one. */
export function unify(types: readonly Type[]): Type | undefined {
  const distinct = distinctTypes(types);
  if (distinct.length <= 1) return distinct[0];
  const kinds = new Set(distinct.map((type) => type.kind));
  const hasDynamic = kinds.delete("dynamic");
  if (kinds.size === 1 && distinct.some(hasMembers)) return hasDynamic ? DYNAMIC : unifyOneKind(distinct);
  if (kinds.has("object") && kinds.has("tuple")) return undefined;
  if (kinds.size === 2 && !hasDynamic) {
    const collection = unifyWithStructures(distinct, kinds);
    if (collection !== undefined) return collection;
  }
  return preferredFirst(distinct).find((candidate) => allConvert(distinct, candidate));
}

function hasMembers(type: Type): boolean {
  return isCollectionType(type) || isStructure(type);
}

function isStructure(type: Type): type is TupleType | ObjectType {
  return type.kind === "tuple" || type.kind === "object";
}

function allConvert(types: readonly Type[], target: Type): boolean {
  return types.every((type) => canConvert(type, target));
}

function ifAllConvert(types: readonly Type[], target: Type | undefined): Type | undefined {
  return target !== undefined && allConvert(types, target) ? target : undefined;
}

function unifyOneKind(types: readonly Type[]): Type | undefined {
  const collections = types.filter(isCollectionType);
  if (collections[0] !== undefined) {
    const element = unify(collections.map((type) => type.element));
    return ifAllConvert(types, element && { kind: collections[0].kind, element });
  }
  const structures = types.filter(isStructure);
  if (!haveSameKeys(structures)) return asOneCollection(structures);
  const structure = unifyMemberwise(structures);
  return structure && (ifAllConvert(types, structure) ?? asOneCollection(structures));
}

function haveSameKeys([first, ...others]: readonly (TupleType | ObjectType)[]): boolean {
  return others.every((other) => {
    if (first?.kind === "tuple") return other.kind === "tuple" && other.elements.length === first.elements.length;
    if (other.kind !== "object" || other.attributes.size !== first?.attributes.size) return false;
    return [...other.attributes.keys()].every((name) => first.attributes.has(name));
  });
}

function unifyMemberwise(types: readonly (TupleType | ObjectType)[]): Type | undefined {
  const across = (key: string | number): Type | undefined => unify(types.map((type) => memberType(type, key)));
  const [first] = types;
  if (first?.kind === "tuple") {
    const elements = first.elements.map((_, at) => across(at));
    return elements.every((element) => element !== undefined) ? tupleType(elements) : undefined;
  }
  const attributes = new Map<string, Type>();
  for (const name of first?.attributes.keys() ?? []) {
    const attribute = across(name);
    if (attribute === undefined) return undefined;
    attributes.set(name, attribute);
  }
  return objectType(attributes);
}

/** Tuples as one list, or objects as one map. */
function asOneCollection(types: readonly (TupleType | ObjectType)[]): Type | undefined {
  const element = unify(types.flatMap(memberTypes));
  return ifAllConvert(types, element && { kind: types[0]?.kind === "tuple" ? "list" : "map", element });
}

/** Lists with tuples, or maps with objects. */
function unifyWithStructures(types: readonly Type[], kinds: ReadonlySet<Type["kind"]>): Type | undefined {
  if (!(kinds.has("list") && kinds.has("tuple")) && !(kinds.has("map") && kinds.has("object"))) return undefined;
  const collection = asOneCollection(types.filter(isStructure));
  return collection && unify(types.map((type) => (isStructure(type) ? collection : type)));
}

/** Whether some values of `from` convert to `to`. Others may not: only some strings are numbers. */
export function canConvert(from: Type, to: Type): boolean {
  return findMismatch(from, to) === undefined;
}

export function findMismatch(from: Type, to: Type): Mismatch | undefined {
  if (from === to || from.kind === "dynamic" || to.kind === "dynamic") return undefined;
  if (isPrimitiveType(from) && isPrimitiveType(to)) {
    return from.kind === to.kind || from.kind === "string" || to.kind === "string" ? undefined : wrongKind(from, to);
  }
  if (isCollectionType(to)) return collectionMismatch(from, to);
  if (to.kind === "object" && from.kind === "object") return objectMismatch(from, to);
  if (to.kind === "object" && from.kind === "map") {
    const required = [...to.attributes].filter(([name]) => !to.optional?.has(name));
    return firstMismatch(required, (attribute) => findMismatch(from.element, attribute));
  }
  if (to.kind === "tuple" && from.kind === "tuple") {
    if (from.elements.length === to.elements.length) {
      return firstMismatch(from.elements.entries(), (element, at) => findMismatch(element, to.elements[at] ?? DYNAMIC));
    }
    return mismatch(`a tuple of length ${to.elements.length} is required, not one of length ${from.elements.length}`);
  }
  return from.kind === "capsule" && to.kind === "capsule" && from.name === to.name ? undefined : wrongKind(from, to);
}

function mismatch(problem: string): Mismatch {
  return { path: [], problem };
}

function wrongKind(from: Type, to: Type): Mismatch {
  return mismatch(`${describeType(to)} is required, not ${describeType(from)}`);
}

export function missingAttribute(name: string): string {
  return `the attribute ${goQuote(name)} is required`;
}

export const MIXED_ELEMENTS = "all elements must have the same type";

function firstMismatch<K extends string | number>(
  members: Iterable<readonly [K, Type]>,
  check: (member: Type, key: K) => Mismatch | undefined,
): Mismatch | undefined {
  for (const [key, member] of members) {
    const found = check(member, key);
    if (found !== undefined) return { path: [key, ...found.path], problem: found.problem };
  }
  return undefined;
}

function objectMismatch(from: ObjectType, to: ObjectType): Mismatch | undefined {
  for (const name of to.attributes.keys()) {
    if (!from.attributes.has(name) && !to.optional?.has(name)) return mismatch(missingAttribute(name));
  }
  return firstMismatch(to.attributes, (wanted, name) => findMismatch(from.attributes.get(name) ?? DYNAMIC, wanted));
}

function collectionMismatch(from: Type, to: CollectionType): Mismatch | undefined {
  if (isCollectionType(from) && (from.kind === "map") === (to.kind === "map")) {
    const found = findMismatch(from.element, to.element);
    return found && mismatch(`in each element, ${found.problem}`);
  }
  if (!isStructure(from) || (from.kind === "object") !== (to.kind === "map")) return wrongKind(from, to);
  const element = elementTypeFor(from, to);
  if (element === undefined) return mismatch(MIXED_ELEMENTS);
  if (allConvert(memberTypes(from), element)) return undefined;
  const members: Iterable<[string | number, Type]> = from.kind === "tuple" ? from.elements.entries() : from.attributes;
  return firstMismatch(members, (member) => findMismatch(member, element));
}

/** What the members of a structure become in the collection: its element type, or for `any` their common type. */
export function elementTypeFor(from: TupleType | ObjectType, to: CollectionType): Type | undefined {
  if (to.element.kind !== "dynamic") return to.element;
  const members = memberTypes(from);
  if (members.length === 0) return DYNAMIC;
  const common = unify(members);
  return common?.kind === "dynamic" && members.length > 1 && from.kind === "tuple" ? undefined : common;
}
