// A schema's objects have snake_case keys in HCL, while PCL sees Pulumi's names. This tells where that shows.
import { ANY_SHAPE, type Property, propertiesByPulumiName, type Shape } from "../../schema/shape.ts";
import { quoteString } from "../../syntax/print.ts";
import type { Code } from "./scope.ts";
import { keyText } from "./text.ts";

export function listShape(element: Shape): Shape {
  return { kind: "list", element };
}

export function mapShape(element: Shape): Shape {
  return { kind: "map", element };
}

/** The shapes that a value may have, with unions spread out. */
function alternatives(shape: Shape): readonly Shape[] {
  return shape.kind === "union" ? shape.members.flatMap(alternatives) : [shape];
}

export function propertyOf(shape: Shape, pulumiName: string): Property | undefined {
  const objects = alternatives(shape).filter((each) => each.kind === "object");
  return objects.map((object) => propertiesByPulumiName(object).get(pulumiName)).find(Boolean);
}

export function elementOf(shape: Shape): Shape {
  const elements = alternatives(shape).flatMap((each) => ("element" in each ? [each.element] : []));
  return elements.length > 1 ? { kind: "union", members: elements } : (elements[0] ?? ANY_SHAPE);
}

function mayBeObject(shape: Shape): boolean {
  return alternatives(shape).some(({ kind }) => kind === "object");
}

/**
 * Renames a value's keys to Pulumi's, for a place that no schema renames, such as a stack output, or for the parts of
 * `place` that are such.
 */
export function withPulumiKeys(code: Code, place: Shape = ANY_SHAPE): Code {
  const names = [...renamedKeys(code.shape, place)];
  if (names.length === 0) return code;
  const items = names.map(([name, pulumiName]) => `${keyText(name)} = ${quoteString(pulumiName)}`);
  const table = items.length > 2 ? `{\n${items.join("\n")}\n}` : `{ ${items.join(", ")} }`;
  return { text: `renamekeys(${code.text}, ${table})`, shape: withoutObjects(code.shape) };
}

/**
 * Renames keys to Pulumi's only if the value may be an object: for a use that shows its own keys, not its elements'.
 */
export function withOwnPulumiKeys(code: Code): Code {
  return mayBeObject(code.shape) ? withPulumiKeys(code) : code;
}

/** Makes values that take each other's place, as the branches of a conditional do, agree on their keys. */
export function agreeing(codes: readonly Code[]): { codes: readonly Code[]; shape: Shape } {
  const [first, ...others] = codes.filter(({ text }) => text !== "null");
  if (others.every(({ shape }) => shape === first?.shape)) return { codes, shape: first?.shape ?? ANY_SHAPE };
  const plain = codes.map((code) => withPulumiKeys(code));
  const shapes = plain.filter(({ text }) => text !== "null").map(({ shape }) => shape);
  const [model = ANY_SHAPE] = shapes;
  if (shapes.some(({ kind }) => kind !== model.kind)) return { codes: plain, shape: ANY_SHAPE };
  return { codes: plain, shape: model.kind === "reference" ? { kind: "union", members: shapes } : model };
}

/** The token of the resource that a value is, when that is known. */
export function resourceTokenOf(shape: Shape): string | undefined {
  return alternatives(shape).find((each) => each.kind === "reference")?.token;
}

function withoutObjects(shape: Shape): Shape {
  return "element" in shape ? { ...shape, element: withoutObjects(shape.element) } : ANY_SHAPE;
}

function renamedKeys(root: Shape, rootPlace: Shape): Map<string, string> {
  const names = new Map<string, string>();
  const seen = new Map<Shape, Set<Shape>>();
  const pending: [Shape, Shape][] = [[root, rootPlace]];
  for (const [shape, place] of pending) {
    const places = seen.get(shape) ?? new Set();
    if (places.has(place)) continue;
    seen.set(shape, places.add(place));
    if (shape.kind === "union") for (const member of shape.members) pending.push([member, place]);
    else if ("element" in shape) pending.push([shape.element, place.kind === "union" ? place : elementOf(place)]);
    else if (shape.kind === "object" && !mayBeObject(place)) {
      for (const { name, pulumiName, shape: inner } of shape.properties.values()) {
        if (name !== pulumiName) names.set(name, pulumiName);
        pending.push([inner, ANY_SHAPE]);
      }
    }
  }
  return names;
}
