// What is known of a value while it is converted: its kind, and what each language calls its keys.
import { blockFormOf } from "../../schema/blocks.ts";
import type { Package } from "../../schema/package.ts";
import {
  ANY_SHAPE,
  lazyObjectShape,
  type ObjectShape,
  objectShape,
  type Property,
  type ResourceShape,
  type Shape,
} from "../../schema/shape.ts";
import { remembered } from "../../values/memoize.ts";
import type { Type } from "../../values/type.ts";
import { packageOf } from "../from-pcl/catalog.ts";
import { listShape, mapShape } from "../from-pcl/shapes.ts";

/** The shape of null, of the elements of an empty list, and of a value that has whichever keys its place wants. */
export const NO_SHAPE: Shape = { kind: "any" };

export const UNTYPED_NUMBER: Shape = { kind: "number" };

/** A whole resource or component. It is passed on as it is, and not rebuilt under other keys. */
interface ResourceObject extends ObjectShape {
  readonly isResource: true;
}

export function resourceShape(properties: () => ReadonlyMap<string, Property>, token?: string): ResourceObject {
  return {
    kind: "object",
    isResource: true,
    token,
    get properties() {
      return properties();
    },
  };
}

export function isResource(shape: Shape): boolean {
  return shape.kind === "reference" || "isResource" in shape;
}

/** A resource of the driver is just its attributes in HCL, so it can be rebuilt as an object. */
export function isRecord(shape: Shape): boolean {
  return "isRecord" in shape && shape.isRecord === true;
}

/** The schema of the resource that a value is, if the program uses its package. */
export function schemaOf(shape: Shape, packages: Iterable<Package>): ResourceShape | undefined {
  const token = isResource(shape) && "token" in shape ? shape.token : undefined;
  if (token === undefined) return undefined;
  return [...packages].find(({ name }) => name === packageOf(token))?.resourceByToken(token);
}

export function isSequence({ kind }: Shape): boolean {
  return kind === "list" || kind === "set" || kind === "single";
}

export function shapeOfType(type: Type): Shape {
  switch (type.kind) {
    case "list":
    case "set":
    case "map":
      return { kind: type.kind, element: shapeOfType(type.element) };
    case "tuple":
      return listShape(commonShape(type.elements.map(shapeOfType)));
    case "object":
      return objectShape(
        Array.from(type.attributes, ([name, member]) => ({
          name,
          shape: shapeOfType(member),
          required: !type.optional?.has(name),
        })),
      );
    case "dynamic":
    case "capsule":
      return ANY_SHAPE;
    default:
      return { kind: type.kind };
  }
}

/** The object that a value of this shape may be. For a union, the properties of all its objects. */
export function objectIn(shape: Shape): ObjectShape | undefined {
  if (shape.kind !== "union") return shape.kind === "object" ? shape : undefined;
  const objects = shape.members.flatMap((member) => objectIn(member) ?? []);
  return objects.length > 0 ? objectIn(commonShape(objects)) : undefined;
}

/** The shape of a collection's elements, or the one common to all the attributes of an object. */
export function elementShape(shape: Shape): Shape {
  if ("element" in shape) return shape.element;
  if (shape.kind === "object") return commonShape(Array.from(shape.properties.values(), (each) => each.shape));
  if (shape.kind !== "union") return shape === NO_SHAPE ? shape : ANY_SHAPE;
  const elements = shape.members.flatMap((member) => ("element" in member ? [member.element] : []));
  const form = blockFormOf(shape);
  return form && form.nesting !== "one" ? form.content : elements.length > 0 ? commonShape(elements) : ANY_SHAPE;
}

/** A shape for values that take each other's place. Where they call a key differently, Pulumi's name wins. */
export function commonShape(shapes: readonly Shape[]): Shape {
  const [first, ...others] = new Set(shapes.filter((shape) => shape !== NO_SHAPE));
  if (!first || others.length === 0) return first ?? NO_SHAPE;
  const all = [first, ...others];
  if (all.every(isResource)) return all.every(({ kind }) => kind === "object") ? commonObject(all) : first;
  if (all.every(({ kind }) => kind === "object")) return commonObject(all);
  const elements = (): Shape => commonShape(all.map(elementShape));
  if (all.every(({ kind }) => kind === "map" || kind === "object")) return mapShape(elements());
  if (all.every(isSequence))
    return { kind: all.some(({ kind }) => kind === "set") ? "set" : "list", element: elements() };
  if (all.every(isNumber)) return first;
  return all.every(({ kind }) => kind === first.kind) ? first : ANY_SHAPE;
}

/** A value's shape once it has passed through a place of any type, after which PCL no longer knows a number for one. */
export function untyped(shape: Shape): Shape {
  if (isNumber(shape)) return UNTYPED_NUMBER;
  if ("element" in shape) return { ...shape, element: untyped(shape.element) };
  if (shape.kind !== "object" || shape.token !== undefined || isResource(shape)) return shape;
  return lazyObjectShape(() =>
    Array.from(shape.properties.values(), (each) => ({ ...each, shape: untyped(each.shape) })),
  );
}

export function isNumber({ kind }: Shape): boolean {
  return kind === "number" || kind === "integer";
}

export function isPrimitive({ kind }: Shape): boolean {
  return kind === "string" || kind === "number" || kind === "integer" || kind === "bool";
}

interface Merges {
  readonly next: WeakMap<Shape, Merges>;
  shape?: Shape;
}

/** The same objects give the same result, so that a walk over types that hold themselves comes to an end. */
const merges: Merges = { next: new WeakMap() };

function commonObject(shapes: readonly Shape[]): Shape {
  let known = merges;
  for (const shape of shapes) {
    const next = known.next.get(shape) ?? { next: new WeakMap() };
    known.next.set(shape, next);
    known = next;
  }
  if (!known.shape) {
    const merged = lazyObjectShape(() => commonProperties(shapes.flatMap((shape) => objectIn(shape) ?? [])));
    known.shape = shapes.every(isResource) ? resourceShape(() => merged.properties) : merged;
  }
  return known.shape;
}

function commonProperties(objects: readonly ObjectShape[]): Property[] {
  const byName = new Map<string, Property[]>();
  for (const { properties } of objects) {
    for (const property of properties.values()) remembered(byName, property.name, () => []).push(property);
  }
  return Array.from(byName, ([name, found]) => ({
    name,
    pulumiName: found.find(({ pulumiName }) => pulumiName !== name)?.pulumiName ?? name,
    shape: commonShape(found.map(({ shape }) => shape)),
    required: found.length === objects.length && found.every(({ required }) => required),
  }));
}
