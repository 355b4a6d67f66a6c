import type { Type } from "./type.ts";
import { isCollectionType, isPrimitiveType } from "./type-relations.ts";

/** Orders the candidates for a common type so that each comes after all that are more general than it. */
export function preferredFirst(types: readonly Type[]): Type[] {
  const candidates = types.map((type) => ({
    type,
    waitingFor: types.filter((other) => isPreferred(other, type)).length,
  }));
  const ordered = candidates.filter(({ waitingFor }) => waitingFor === 0);
  for (const { type } of ordered) {
    for (const later of candidates) {
      if (isPreferred(type, later.type) && --later.waitingFor === 0) ordered.push(later);
    }
  }
  return ordered.map(({ type }) => type);
}

const PREFERRED_KINDS: ReadonlySet<string> = new Set(["list tuple", "list set", "tuple set", "map object"]);

/** A partial order: of many pairs, neither is preferred. */
function isPreferred(a: Type, b: Type): boolean {
  if (a.kind !== b.kind) {
    return (
      b.kind === "dynamic" || (a.kind === "string" && isPrimitiveType(b)) || PREFERRED_KINDS.has(`${a.kind} ${b.kind}`)
    );
  }
  if (isCollectionType(a) && isCollectionType(b)) return isPreferred(a.element, b.element);
  const pairs = memberPairs(a, b);
  return pairs.some(([x, y]) => isPreferred(x, y)) && !pairs.some(([x, y]) => isPreferred(y, x));
}

/** Empty unless both are structures with the same keys. */
function memberPairs(a: Type, b: Type): (readonly [Type, Type])[] {
  if (a.kind === "tuple" && b.kind === "tuple" && a.elements.length === b.elements.length) {
    return a.elements.map((element, at) => [element, b.elements[at] ?? element]);
  }
  if (a.kind !== "object" || b.kind !== "object" || a.attributes.size !== b.attributes.size) return [];
  const pairs: [Type, Type][] = [];
  for (const [name, attribute] of a.attributes) {
    const other = b.attributes.get(name);
    if (other === undefined) return [];
    pairs.push([attribute, other]);
  }
  return pairs;
}
