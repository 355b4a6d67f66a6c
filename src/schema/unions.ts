import { isMapping, isSequence } from "../values/inspect.ts";
import { toDouble } from "../values/number.ts";
import type { MappingValue, Value } from "../values/value.ts";
import {
  type ObjectShape,
  type Primitive,
  type Property,
  propertiesByPulumiName,
  type Shape,
  type UnionShape,
} from "./shape.ts";

/** The property whose value says which object of a union is meant. */
export interface Tag {
  readonly property: Property;
  readonly members: ReadonlyMap<Primitive, ObjectShape>;
}

const tags = new WeakMap<UnionShape, Tag | undefined>();

/** The declared discriminator, or else a constant that differs in every object. */
export function tagOf(union: UnionShape): Tag | undefined {
  if (!tags.has(union)) tags.set(union, findTag(union));
  return tags.get(union);
}

function findTag({ members, discriminator }: UnionShape): Tag | undefined {
  const objects = members.filter((member) => member.kind === "object");
  if (objects.length < 2) return undefined;
  const declared = Array.from(discriminator?.tokens ?? [], ([value, token]) => ({ value, token }));
  for (const property of objects[0]?.properties.values() ?? []) {
    const choices = new Map<Primitive, ObjectShape>();
    for (const object of objects) {
      const constant = propertiesByPulumiName(object).get(property.pulumiName)?.constant;
      if (constant !== undefined) choices.set(constant, object);
      if (property.pulumiName !== discriminator?.pulumiName) continue;
      for (const { value, token } of declared) if (token === object.token) choices.set(value, object);
    }
    if (new Set(choices.values()).size === objects.length) return { property, members: choices };
  }
  return undefined;
}

export function primitiveOf(value: Value | undefined): Primitive | undefined {
  if (value?.kind === "number") return toDouble(value.value);
  return value?.kind === "string" || value?.kind === "bool" ? value.value : undefined;
}

/** Whether a known value is of the shape's own kind, with no conversion. */
export function isOfKind(value: Value, shape: Shape): boolean {
  switch (shape.kind) {
    case "any":
      return true;
    case "integer":
      return value.kind === "number";
    case "asset":
    case "archive":
      return value.kind === "capsule";
    case "list":
    case "set":
    case "single":
      return isSequence(value);
    case "map":
    case "object":
      return isMapping(value) && !(value.kind === "object" && value.resource);
    case "reference":
      return value.kind === "object" && value.resource !== undefined;
    default:
      return value.kind === shape.kind;
  }
}

/** The member that a value from a provider belongs to. Objects are preferred to maps. */
export function memberOfOutput(value: Value, union: UnionShape): Shape | undefined {
  const candidates = union.members.filter((member) => isOfKind(value, member));
  if (!isMapping(value) || candidates.length < 2) return candidates[0];
  const tag = tagOf(union);
  const tagged = tag?.members.get(primitiveOf(value.entries.get(tag.property.pulumiName)) ?? Number.NaN);
  const objects = candidates.filter((member) => member.kind === "object");
  const roomy = objects.filter((object) => strangers(value, object) === 0);
  return (
    tagged ??
    roomy.find((object) => hasAllRequired(value, object)) ??
    roomy[0] ??
    candidates.find((member) => member.kind !== "object") ??
    objects.sort((a, b) => strangers(value, a) - strangers(value, b))[0]
  );
}

function strangers(value: MappingValue, shape: ObjectShape): number {
  const properties = propertiesByPulumiName(shape);
  return [...value.entries.keys()].filter((key) => !properties.has(key)).length;
}

function hasAllRequired(value: MappingValue, shape: ObjectShape): boolean {
  return [...shape.properties.values()].every(({ required, pulumiName }) => !required || value.entries.has(pulumiName));
}
