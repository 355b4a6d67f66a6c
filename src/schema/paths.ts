import type { Located, PropertyPath } from "../config/model.ts";
import { type Diagnostic, error } from "../syntax/diagnostic.ts";
import { blockFormOf } from "./blocks.ts";
import { describeShape, suggestProperty } from "./problems.ts";
import { type ObjectShape, propertiesByPulumiName, type Shape } from "./shape.ts";

const WILDCARD = "*";

/** The engine's text for a path in HCL names. It goes by the first of the shapes that has the whole path. */
export function pulumiPath(
  path: Located<PropertyPath>,
  shapes: readonly ObjectShape[],
  diagnostics: Diagnostic[],
): string | undefined {
  const starts = shapes.filter(({ properties }) => properties.has(String(path.value[0])));
  const outcomes = (starts.length > 0 ? starts : [shapes[0]]).map((shape) => translate(path.value, shape));
  const found = outcomes.find((outcome) => typeof outcome === "string") ?? outcomes[0];
  if (typeof found !== "object") return found;
  diagnostics.push(error("Invalid property path", found.detail, path.range, found.hint));
  return undefined;
}

function translate(path: PropertyPath, start: Shape | undefined): string | Mistake {
  const translated: (string | number)[] = [];
  let shape = start;
  for (const key of path) {
    const next: Move | Mistake = shape ? follow(shape, key) : { key, shape };
    if ("detail" in next) return next;
    if (next.key !== undefined) translated.push(next.key);
    shape = next.shape;
  }
  return printPropertyPath(translated);
}

interface Move {
  /** Absent where Pulumi has no such level. */
  readonly key?: string | number;
  /** Absent where the schema says no more. */
  readonly shape: Shape | undefined;
}

interface Mistake {
  readonly detail: string;
  readonly hint?: string;
}

function follow(shape: Shape, key: string | number): Move | Mistake {
  const isIndex = key === WILDCARD || /^\d+$/.test(String(key));
  switch (shape.kind) {
    case "any":
      return { key, shape };
    case "map":
      return { key: String(key), shape: shape.element };
    case "single":
      return isIndex ? { shape: shape.element } : follow(shape.element, key);
    case "list":
    case "set":
      if (isIndex) return { key: key === WILDCARD ? key : Number(key), shape: shape.element };
      return { detail: `"${key}" stands where an index of a list belongs.`, hint: "Put [0] or [*] before it." };
    case "object": {
      if (key === WILDCARD) return { key, shape: undefined };
      const property = shape.properties.get(String(key));
      if (property) return { key: property.pulumiName, shape: property.shape };
      return { detail: `There is no attribute named "${key}" here.`, hint: suggestProperty(String(key), shape) };
    }
    case "union": {
      const form = blockFormOf(shape);
      const moves = [...(form?.nesting === "one" ? [form.content] : []), ...shape.members].map((each) =>
        follow(each, key),
      );
      return moves.find((move) => !("detail" in move)) ?? moves[0] ?? { key, shape: undefined };
    }
    default:
      return { detail: `The path goes on after ${describeShape(shape)}, which has no parts.` };
  }
}

/**
 * Whether a path leads into a block that the inputs lack.
 * Terraform modules ignore changes inside blocks that they may not make, and the engine complains of such a path.
 */
export function entersAbsentBlock(path: string, shape: ObjectShape, inputs: ReadonlyMap<string, unknown>): boolean {
  const property = propertiesByPulumiName(shape).get(/^\w+(?=[.[])/.exec(path)?.[0] ?? "");
  return property?.emptyWhenAbsent === true && !inputs.has(property.pulumiName);
}

/** The paths of the properties that the schema marks `replaceOnChanges`, at any depth. */
export function replaceOnChangesPaths(shape: ObjectShape): string[] {
  const known = new Map<Shape, readonly PropertyPath[]>();
  const pathsIn = (inner: Shape): readonly PropertyPath[] => {
    if (inner.kind === "single") return pathsIn(inner.element);
    if ("element" in inner) return pathsIn(inner.element).map((path) => [WILDCARD, ...path]);
    if (inner.kind !== "object" || known.has(inner)) return known.get(inner) ?? [];
    known.set(inner, []);
    const paths = [...inner.properties.values()].flatMap(({ pulumiName, shape: own, replaceOnChanges }) =>
      (replaceOnChanges ? [[]] : pathsIn(own)).map((path) => [pulumiName, ...path]),
    );
    known.set(inner, paths);
    return paths;
  };
  return pathsIn(shape).map(printPropertyPath).sort();
}

export function printPropertyPath(path: PropertyPath): string {
  const parts = path.map((key, position) => {
    if (typeof key === "number") return `[${key}]`;
    if (key === WILDCARD) return position === 0 ? key : "[*]";
    if (/^[A-Za-z_]\w*$/.test(key)) return position === 0 ? key : `.${key}`;
    return `["${key.replaceAll('"', '\\"')}"]`;
  });
  return parts.join("");
}
