import { BOOL, DYNAMIC, NUMBER, objectType, STRING, type Type } from "../values/type.ts";
import type { ObjectShape, Shape } from "./shape.ts";

/** No real schema nests this deep without holding itself. */
const MAX_DEPTH = 100;

/** Null for an object that holds itself, or that holds one which does. HCL has no type for those. */
const objectTypes = new WeakMap<ObjectShape, Type | null>();

/** The HCL type of a shape's values, as far as the shape decides it. */
export function typeOfShape(shape: Shape): Type {
  return finiteType(shape, 0) ?? DYNAMIC;
}

function finiteType(shape: Shape, depth: number): Type | null {
  switch (shape.kind) {
    case "string":
      return STRING;
    case "number":
    case "integer":
      return NUMBER;
    case "bool":
      return BOOL;
    case "asset":
    case "archive":
      return shape.fromString ? STRING : DYNAMIC;
    case "list":
    case "set":
    case "map":
    case "single": {
      const element = finiteType(shape.element, depth);
      return element && { kind: shape.kind === "single" ? shape.collection : shape.kind, element };
    }
    case "object":
      return finiteObjectType(shape, depth + 1);
    default:
      return DYNAMIC;
  }
}

function finiteObjectType(shape: ObjectShape, depth: number): Type | null {
  const known = objectTypes.get(shape);
  if (known !== undefined) return known;
  objectTypes.set(shape, null);
  if (depth > MAX_DEPTH) return null;
  const attributes = new Map<string, Type>();
  for (const { name, shape: inner } of shape.properties.values()) {
    const type = finiteType(inner, depth);
    if (!type) return null;
    attributes.set(name, type);
  }
  const type = objectType(attributes);
  objectTypes.set(shape, type);
  return type;
}
